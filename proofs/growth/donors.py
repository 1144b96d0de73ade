"""Chooses the witnesses from which a whole program is put together."""

from __future__ import annotations

import collections

from proofs.growth import showing
from proofs.growth.archive import FAMILIES
from proofs.growth.editor import Editor
from proofs.growth.features import Feature
from proofs.growth.nursery import Nursery
from proofs.growth.plant import Plant

THEMED_SHARE, THEME_RIVALS = 0.5, 6
"""In a program with a theme, the donors have variables of the same tags, and so can share them."""
STAPLES = {"loop": 0.35, "call": 0.25}
"""The share of the programs that are sure to get a donor of each of these families."""
USUAL_SIZE = 16
"""A larger witness is taken less often, since most of it is beside the point."""
INSTRUMENTS = (*[showing.instrument] * 4, *[showing.salvage] * 3, showing.dump_at_end)


class Donors:
    def __init__(self, nursery: Nursery) -> None:
        self.nursery, self.archive, self.choices = nursery, nursery.archive, nursery.choices
        self._grafts = collections.Counter[Feature]()
        self._instrumented: dict[Plant, Plant] = {}

    def chosen(self, nodes: int) -> list[Plant]:
        """Return witnesses with about this many nodes in all, of features seldom grafted."""
        chosen, theme, chance = list[Plant](), set[str | None](), self.choices.chance
        is_themed = chance(THEMED_SHARE)
        staples = [
            f for f, share in STAPLES.items() if f in self.archive.families and chance(share)
        ]
        for _ in range(nodes):
            plant, features = self.nursery.witness(self._feature(theme, staples[-1:]))
            if chance(self.nursery.habitat.repertoire.scarcity(plant) * USUAL_SIZE / plant.size):
                del staples[-1:]
                chosen.append(self._instrument(plant))
                theme = theme or (_variables(plant) if is_themed else theme)
                self._grafts.update(features.keys())
                if (nodes := nodes - chosen[-1].size) <= 0:
                    break
        return chosen

    def _feature(self, theme: set[str | None], families: list[str]) -> Feature:
        archive, count = self.archive, THEME_RIVALS if theme else 1
        rivals = [archive.rare(self._grafts, True, families or FAMILIES) for _ in range(count)]
        self._grafts.subtract(rivals)
        return next((f for f in rivals if theme & _variables(archive[f].plant)), rivals[0])

    def _instrument(self, plant: Plant) -> Plant:
        """Return a witness that prints in each body, and prints its variables at its end."""
        if plant not in self._instrumented:
            new = plant
            for move in INSTRUMENTS:
                if edit := move(Editor(self.nursery.grower, new)):
                    new = self.nursery.attempt(new, edit) or new
            self._instrumented[plant] = new
        return self._instrumented[plant]


def _variables(plant: Plant) -> set[str | None]:
    """Return the tags of a plant's variables, callees aside."""
    return {spot.tag for _, spot, _, _ in plant.mentions if not (spot.children or spot.is_callee)}
