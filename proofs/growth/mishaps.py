"""Keeps small programs that end in each kind of fault, since an implementation may miss a check."""

from __future__ import annotations

import collections
from collections.abc import Hashable

from proofs.growth.features import outline, shade
from proofs.growth.plant import Plant
from proofs.growth.scene import Scene
from proofs.growth.spots import Spot
from semantics.runtime.choices import Choices

MOST_OPERANDS = 3


class Mishaps:
    """A *fault* is told by the guilty node and its rule, a *circumstance* by its operands."""

    def __init__(self, choices: Choices) -> None:
        self.choices = choices
        self.plants: dict[Hashable, dict[Hashable, Plant]] = {}
        """The smallest plant for each circumstance of each fault."""
        self._turns = collections.Counter[Hashable]()

    def admit(self, plant: Plant) -> None:
        if guilty := plant.guilty:
            fault = outline(guilty, False), guilty.rule, plant.outcome.kind
            known, circumstance = self.plants.setdefault(fault, {}), _circumstance(plant, guilty)
            if circumstance not in known or plant.clutter < known[circumstance].clutter:
                known[circumstance] = plant

    def next(self) -> Plant:
        """Choose a fault that has had few turns for its variety, and a circumstance that has."""
        faults, turns = list(self.plants), self._turns
        weights = [len(self.plants[each]) ** 0.5 / (1 + turns[each]) ** 2 for each in faults]
        fault = self.choices.weighted(faults, weights)
        known = self.choices.sample(list(self.plants[fault]), len(self.plants[fault]))
        circumstance = min(known, key=lambda each: turns[fault, each])
        turns.update([fault, (fault, circumstance)])
        return self.plants[fault][circumstance]


def _circumstance(plant: Plant, guilty: Spot) -> Hashable:
    """Return the shades of a node's operands, or where else the name that it uses is mentioned."""
    names = [each.name for each in plant.mentions if each.spot is guilty]
    relations = Scene(plant, guilty.owner or guilty, guilty.number).relations
    others = [each for each in plant.mentions if each.name in names and each.spot is not guilty]
    places = [(each.slot.key, relations[each.spot.number]) for each in others[:1]]
    return *places, *map(shade, guilty.children[:MOST_OPERANDS])
