"""Searches for a loop that goes round a few times and ends, which chance alone seldom gives.

First it finds a *step*: an item that gives a variable a new value each time that it is repeated.
Then it puts the step and a test of the variable into slots that endless runs have repeated.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from typing import Any

from proofs.growth.edits import Edit, Editor
from proofs.growth.grower import Grower, Try
from proofs.growth.idioms import Idiom
from proofs.growth.plant import DONE, Gap, Plant, Spot, stamped
from proofs.growth.proposals import Tagged
from proofs.growth.repertoire import Slot
from semantics.syntax.tree import Node, all_nodes

TRIED_STEPS, TRIED_LOOPS, REPEATS = 12, 15, 3
STORED_SHARE = 0.8
UNLIKE_TEST = 5
"""How much likelier a test is if its value is not of the counter's class."""


def promise_as_counter(variable: Spot) -> float:
    return 5 if type(variable.value) in (int, float) else float(_is_plain(variable.value))


def _is_plain(value: Any) -> bool:
    return isinstance(value, int | float | str | tuple | Node) and type(value) is not bool


class LoopSearch:
    """One search, in which a variable of a plant is to be the counter."""

    def __init__(self, grower: Grower, plant: Plant, variable: Spot, gap: Gap) -> None:
        self.grower, self.plant, self.variable, self.gap = grower, plant, variable, gap
        self.choices, self.experience = grower.choices, grower.experience
        self.repertoire, self.editor = grower.habitat.repertoire, Editor(grower, plant)
        self.proposer = self.editor.at(gap.owner, gap.position)
        self.operations = self.experience.operations.get(variable.tag or "", {})

    def tries(self) -> Iterator[Try]:
        keys = [
            key for key, idioms in self.operations.items() if idioms[0].gives == self.variable.tag
        ]
        for _ in range(TRIED_STEPS if keys and self._frames() else 0):
            key = self._chosen("moves", keys)
            step, store = self._step(self.choices.pick(self.operations[key]))
            if step:
                twins = [stamped(step) for _ in range(REPEATS)]
                yield (tried := self._tried(twins, twins[-1]))
                moves = bool(tried.plant and _moves(tried.plant, twins))
                self.experience.note([("moves", key), ("stores", store)], moves)
                if moves:
                    yield from self._around(step, store)
                    return

    def _chosen(self, purpose: str, keys: list[Any], weights: Any = None) -> Any:
        trusts = [self.experience.rate((purpose, key), 0.3) for key in keys]
        return self.choices.weighted(
            keys, [t * w for t, w in zip(trusts, weights or [1] * len(keys), strict=True)]
        )

    def _tried(self, items: list[Node], new: Node) -> Try:
        return self.grower.tried(self.plant, Edit(self.gap.filled(*items), new))

    def _applied(self, idiom: Idiom) -> Tagged:
        node = self.grower.idioms.filled(idiom, stamped(self.variable.node), self.grower.drawer)
        return Tagged(node, idiom.gives)

    def _step(self, idiom: Idiom) -> tuple[Node | None, Any]:
        """Return an item that computes from the variable and may store into it, and how it stores."""
        phrase, forms, variable = self._applied(idiom), self.grower.forms, self.variable
        stores = {
            (value.key, place.key): (value, place)
            for value in self.repertoire.holders(idiom.constructor)
            for place in forms[value.constructor].slots
            if place is not value and not (place.is_list or value.is_list)
            if place.names or variable.form.name in place.admits
        }
        store = None
        if stores and self.choices.chance(STORED_SHARE):
            weights = [
                forms[a.constructor].bulk ** -3 * (1 + 3 * bool(b.names))
                for a, b in stores.values()
            ]
            value, place = stores[store := self._chosen("stores", list(stores), weights)]
            name = getattr(variable.node, variable.form.named[0].field)
            target = Tagged(name if place.names else stamped(variable.node), variable.tag)
            phrase = self.proposer.built(
                forms[value.constructor], 0, {place: target, value: phrase}
            )
        return self.editor.within(self.proposer, phrase, self.gap.slot.admits), store

    def _frames(self) -> list[tuple[Slot, Slot]]:
        """Return the pairs of slots of one node that may repeat a step and a test."""
        forms = [self.grower.forms[name] for name in self.gap.slot.admits]
        slots = [[s for s in form.nested if s.key in self.experience.repeated] for form in forms]
        pairs = [pair for own in slots for pair in itertools.permutations(own, 2)]
        return [(a, b) for a, b in pairs if self.variable.form.name in b.admits and not b.is_list]

    def _around(self, step: Node, store: Any) -> Iterator[Try]:
        frames, keys, forms = self._frames(), list(self.operations), self.grower.forms
        unlike = [UNLIKE_TEST ** (self.operations[k][0].gives != self.variable.tag) for k in keys]
        for _ in range(TRIED_LOOPS):
            curiosity = self.experience.curiosity
            weights = [
                curiosity(("ends", a.key, b.key)) * forms[a.constructor].bulk ** -2
                for a, b in frames
            ]
            body, condition = self.choices.weighted(frames, weights)
            test = self._applied(
                self.choices.pick(self.operations[key := self._chosen("ends", keys, unlike)])
            )
            if inner := self.editor.within(self.proposer, Tagged(step, DONE), body.admits):
                given = {body: Tagged(inner, DONE), condition: test}
                loop = self.proposer.built(forms[body.constructor], 0, given).value
                yield (tried := self._tried([loop], step))
                ends = bool(tried.plant and tried.plant.by_stamp[id(step.span)].runs > 1)
                self.experience.note([("ends", key), ("ends", body.key, condition.key)], ends)
                if ends:
                    return
        self.experience.note([("stores", store)] * REPEATS, False)  # it may only declare anew


def _moves(plant: Plant, twins: list[Node]) -> bool:
    """True if the same part of each twin has had another value, of the same class."""
    for parts in zip(*map(all_nodes, twins), strict=True):
        spots = [plant.by_stamp[id(part.span)] for part in parts]
        values = [spot.value for spot in spots]
        differ = all(map(_is_plain, values)) and values[0] != values[1] != values[2] != values[0]
        if differ and len({spot.tag for spot in spots}) == 1:
            return True
    return False
