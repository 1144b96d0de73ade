"""Keeps the smallest witness of each feature."""

from __future__ import annotations

import collections
import math
from collections.abc import Callable, Collection
from typing import NamedTuple

from proofs.growth.features import Feature, features
from proofs.growth.grower import Grower
from proofs.growth.lessons import Lessons
from proofs.growth.plant import Plant
from proofs.growth.spots import Spot

UNSEEN_COST, RISK_COST = 8, 14
"""What it costs a witness if its feature's value is not printed, and for a dead statement."""
RIVALS = 6
"""A feature is chosen as the rarest of this many."""
SYNTACTIC, LAST_RESORT = ("shape", "dormant", "declaration"), 1e-9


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


class Archive(dict[Feature, Witness]):
    def __init__(self, grower: Grower, on_find: Callable[[Feature], object]) -> None:
        self.habitat, self.experience = grower.habitat, grower.experience
        self.choices, self.on_find = grower.choices, on_find
        self.lessons = Lessons(grower.habitat, grower.experience)
        self.families: dict[str, list[Feature]] = {}
        self.hits = collections.Counter[Feature]()
        """How often each feature has been met or explored from."""
        self._groups: dict[str, dict[Feature, list[Feature]]] = {}
        """Each family by its features' second items, so that a prolific node gets no more turns."""
        self._costs: dict[Feature, int] = {}

    def admit(self, plant: Plant) -> None:
        """Let a plant that ends well be the witness of each feature for which it is the best."""
        witness, costs = Witness(plant, self._features(plant)), self._costs
        self.hits.update(witness.features.keys())
        clutter, printer = self._clutter(plant), self.experience.printer
        better = [each for each in witness.features if clutter < costs.get(each, math.inf)]
        own = {each: clutter + UNSEEN_COST * witness.features[each].is_unseen for each in better}
        better = [each for each in better if own[each] < costs.get(each, math.inf)]
        # Printing is slow, and a tree without a text mostly has a node where none has been.
        if any(each[0] in SYNTACTIC for each in better) and not self.habitat.has_text(plant.tree):
            return
        for feature in better:
            if feature not in self:
                self._add(feature)
            self[feature], costs[feature] = witness, own[feature]
            self.lessons.of_feature(feature, plant, witness.features[feature])
        self.lessons.of_output(plant)
        if self.experience.printer is not printer:
            for feature, (old, spots) in self.items():
                costs[feature] = self._clutter(old) + UNSEEN_COST * spots[feature].is_unseen

    def _clutter(self, plant: Plant) -> int:
        """A body that has not run had best only print, since any other may fail when it does."""
        if not (printer := self.experience.printer):
            return plant.clutter
        dead = [spot for spot in plant.spots if spot.slot.is_body and not spot.is_live]
        return plant.clutter + RISK_COST * sum([not printer.is_like(spot) for spot in dead])

    def _features(self, plant: Plant) -> dict[Feature, Spot]:
        own, start = features(plant, self.experience.words), self.get(("start",))
        if plant.faults or (plant.stops_short and start and not start.plant.stops_short):
            # Whatever is built on such a plant would seem to work, or would never run.
            return {each: spot for each, spot in own.items() if each[0] in ("rule", "caught")}
        return own

    def _add(self, feature: Feature) -> None:
        family = str(feature[0])
        self.families.setdefault(family, []).append(feature)
        self._groups.setdefault(family, {}).setdefault(feature[1:2], []).append(feature)
        self.on_find(feature)

    def rare(
        self,
        counts: collections.Counter[Feature],
        is_graft: bool = False,
        among: Collection[str] = FAMILIES,
    ) -> Feature:
        """Choose a family, and in it a feature with a low count, which is then raised."""
        weighted, pick = self.choices.weighted, self.choices.pick
        families = [each for each in self.families if each in among]
        family = weighted(families, [FAMILIES[each][is_graft] or LAST_RESORT for each in families])
        groups = list(self._groups[family].values())
        group = weighted(groups, [len(each) ** 0.3 for each in groups])
        rivals = [pick(group if len(group) > 1 else pick(groups)) for _ in range(RIVALS)]
        counts[feature := min(rivals, key=counts.__getitem__)] += 1
        return feature
