"""Keeps the smallest witness of each feature."""

from __future__ import annotations

import collections
from collections.abc import Callable, Collection
from typing import NamedTuple

from proofs.growth.features import Feature, features
from proofs.growth.grower import MOST_STEPS, Grower
from proofs.growth.idioms import idiom
from proofs.growth.plant import ABRUPT, DONE, Plant, Spot, stamped
from semantics.rules.trace import Trace

UNSEEN_COST = 8
"""What it costs a witness if its feature's value is not printed."""
RIVALS = 6
"""A feature is chosen as the rarest of this many."""
MOST_ALIKE, MOST_SAMPLES, LARGEST_PRINTER, LARGEST_MODEL = 3, 8, 4, 15


class Attention(NamedTuple):
    """How often the witnesses of a family of features are explored from, and are grafted."""

    explored: float
    grafted: float


FAMILIES = {
    "rule": Attention(3, 3),
    "body": Attention(1.5, 0.3),
    "value": Attention(2, 0.5),
    "declaration": Attention(1, 0),
    "call": Attention(2, 1.5),
    "loop": Attention(1, 3),
    "recursion": Attention(0.7, 0.8),
    "exit": Attention(1, 1),
    "name": Attention(1, 0.7),
    "scope": Attention(1.5, 1.5),
    "order": Attention(2, 2),
    "alias": Attention(1.5, 1.5),
    "effect": Attention(1.5, 1.5),
    "echo": Attention(0.3, 2),
    "word": Attention(1.5, 1),
    "flow": Attention(1.5, 1.5),
    "within": Attention(1, 0.7),
    "shape": Attention(1, 1),
    "operation": Attention(1.5, 3),
    "counter": Attention(0.3, 0),
    "caught": Attention(0.5, 0.7),
    "start": Attention(0.3, 0),
    "dormant": Attention(0.3, 0),
}


class Witness(NamedTuple):
    plant: Plant
    features: dict[Feature, Spot]

    def cost(self, feature: Feature) -> int:
        return self.plant.clutter + UNSEEN_COST * self.features[feature].is_unseen


class Archive(dict[Feature, Witness]):
    def __init__(self, grower: Grower, on_find: Callable[[Feature], object]) -> None:
        self.habitat, self.experience, self.choices = (
            grower.habitat,
            grower.experience,
            grower.choices,
        )
        self.on_find = on_find
        self.families: dict[str, list[Feature]] = {}
        self.groups: dict[str, dict[Feature, list[Feature]]] = {}
        """Each family by its features' second items, so that a prolific node gets no more turns."""
        self.hits = collections.Counter[Feature]()
        """How often each feature has been met or explored from."""

    def admit(self, plant: Plant) -> Witness:
        """Let a plant that ends well be the witness of each feature for which it is the best."""
        own, start = features(plant, self.experience.words), self.get(("start",))
        if plant.faults or (plant.stops_short and start and not start.plant.stops_short):
            # Whatever is built on such a plant would seem to work, or would never run.
            own = {f: spot for f, spot in own.items() if f[0] in ("rule", "caught")}
        witness = Witness(plant, own)
        self.hits.update(own.keys())
        clutter, get = plant.clutter - UNSEEN_COST, self.get
        open_ = [f for f in own if (old := get(f)) is None or clutter < old.plant.clutter]
        better = [f for f in open_ if f not in self or witness.cost(f) < self[f].cost(f)]
        # Printing is slow, and a tree without a text mostly has a node where none has been.
        if any(
            f[0] in ("shape", "dormant", "declaration") for f in better
        ) and not self.habitat.has_text(plant.tree):
            return witness
        for feature in better:
            if feature not in self:
                self.families.setdefault(str(feature[0]), []).append(feature)
                self.groups.setdefault(str(feature[0]), {}).setdefault(feature[1:2], []).append(
                    feature
                )
                self.on_find(feature)
            self[feature] = witness
            if feature[0] == "operation":
                self._note_idioms(plant, own[feature])
            elif feature[0] in ("declaration", "scope"):
                declaring, slot = self.experience.declaring, str(feature[1])
                # A body may use a name that is declared after it, and before the body is called.
                is_sure = not any(each.is_called for each in own[feature].ancestry())
                declaring[slot] = declaring.get(slot, False) or (
                    is_sure and feature[0] == "declaration"
                )
            elif feature[0] == "call":
                self._note_callee(own[feature].caller)
            elif feature[0] == "dormant" and own[feature].children[0].judgment:
                self.experience.skipped[str(feature[1])] = None
        if plant.outcome.output and plant.size <= LARGEST_MODEL and not plant.faults:
            for spot in [each for each in plant.spots if each.prints_itself]:
                self._note_printer(plant, spot)
        return witness

    def rare(
        self,
        counts: collections.Counter[Feature],
        is_graft: bool = False,
        among: Collection[str] = FAMILIES,
    ) -> Feature:
        """Choose a family, and in it a feature with a low count, which is then raised."""
        families = [each for each in self.families if each in among]
        family = self.choices.weighted(
            families, [FAMILIES[each][is_graft] or 1e-9 for each in families]
        )
        groups, pick = list(self.groups[family].values()), self.choices.pick
        group = self.choices.weighted(groups, [len(each) ** 0.3 for each in groups])
        rivals = [pick(group if len(group) > 1 else pick(groups)) for _ in range(RIVALS)]
        counts[feature := min(rivals, key=counts.__getitem__)] += 1
        return feature

    # What the witnesses teach

    def _note_idioms(self, plant: Plant, spot: Spot) -> None:
        if spot.tag in (None, ABRUPT) or not spot.form.nested:
            return
        if spot.tag == DONE or spot.value is None:
            return self._note_change(plant, spot)
        experience, words = self.experience, self.experience.words
        if sample := not spot.prints and idiom(plant, spot, None, words):
            known = experience.samples.get(spot.tag or "", ())
            experience.samples[spot.tag or ""] = (
                *sorted(known, key=lambda i: i.size)[:MOST_SAMPLES],
                sample,
            )
        callees = [m for m in plant.mentions if m.name in words and spot in (m.spot, m.spot.owner)][
            :1
        ]
        constants = [getattr(spot.node, slot.field) for slot in spot.form.choices]
        key = spot.form.name, *constants, *[each.name for each in callees], spot.tag
        for hole in spot.children:
            is_operand = hole.tag not in (None, ABRUPT, DONE) and not any(
                m.spot is hole for m in callees
            )
            if found := is_operand and idiom(plant, spot, hole, words):
                alike = experience.operations.setdefault(hole.tag or "", {})
                alike[key] = (
                    *sorted(alike.get(key, ()), key=lambda i: (not i.computes, i.size))[
                        :MOST_ALIKE
                    ],
                    found,
                )

    def _note_change(self, plant: Plant, spot: Spot) -> None:
        operands = [s for s in spot.children if s.slot.has_atoms and s.tag]
        holes = [
            s
            for s in operands
            if not any(m.spot is s and m.name in self.experience.words for m in plant.mentions)
        ]
        is_simple = len(holes) > 1 and len(operands) == len(spot.children) and not spot.prints
        if found := is_simple and idiom(plant, spot, holes[0], self.experience.words):
            known = self.experience.changes.get(tag := holes[0].tag or "", ())
            self.experience.changes[tag] = (*known[-MOST_SAMPLES:], found)

    def _note_callee(self, call: Spot | None) -> None:
        if call and call.form.lists and not call.form.has_body:
            slots = call.form.named or [each.slot for each in call.children if each.is_callee]
            self.experience.callees |= {slot.key: None for slot in slots[:1]}

    def _note_printer(self, plant: Plant, spot: Spot) -> None:
        """Keep the smallest statement that prints a literal, as the model for printing anything."""
        item = next((each for each in spot.ancestry() if each.slot.holds_steps), spot)
        hole, old = plant.inside(spot)[-1], self.experience.printer
        is_literal = hole is not spot and hole.tag and not hole.form.named and hole.slot.has_atoms
        is_smaller = not old or item.size - 1 < old.size
        found = is_literal and is_smaller and idiom(plant, item, hole, self.experience.words)
        if found and found.size <= LARGEST_PRINTER and self._prints_again(plant, item):
            self.experience.printer = found

    def _prints_again(self, plant: Plant, item: Spot) -> bool:
        """False for a statement such as `return print(1)`, whose twin after it would not run."""
        if not (item.slot.is_list and item.owner):
            return bool(item.owner) and item.tag != ABRUPT
        twice = item.replaced([item.node, stamped(item.node)])
        outcome = self.habitat.tried(twice, plant.input, Trace(), MOST_STEPS).outcome
        return len(outcome.output) >= len(plant.outcome.output) + item.prints > 0
