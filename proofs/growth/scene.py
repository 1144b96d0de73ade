"""The names and the phrases that are at hand at one place of a plant.

Nothing here knows a language's rules of scope. Each name and phrase has a *relation* to the place,
and experience tells from which relations they can be used.
"""

from __future__ import annotations

import functools
from typing import Any, NamedTuple

from proofs.growth.plant import Plant
from proofs.growth.spots import Spot
from proofs.growth.tags import ABRUPT

AROUND, BEFORE, AFTER, OWN, WORD = "around", "before", "after", "own", "word"
LARGEST_COPY, MOST_COPIES = 7, 16


class Name(NamedTuple):
    text: str
    terminal: str
    source: str
    """The slot in which it is mentioned."""
    relation: str
    trait: tuple[Any, ...]


class Scene:
    """The place is inside `owner`, just before the spot whose number is `position`."""

    def __init__(self, plant: Plant, owner: Spot, position: int) -> None:
        self.plant, self.position, self.ancestry = plant, position, owner.ancestry()
        self.enclosing = list(dict.fromkeys([spot.form.name for spot in self.ancestry]))

    @functools.cached_property
    def relations(self) -> list[str]:
        """For a spot inside an earlier neighbour, the relation is that neighbour's slot."""
        around, found = set(self.ancestry), list[str]()
        for spot in self.plant.spots[: self.position]:
            if spot in around or not spot.owner:
                found.append(AROUND)
            else:
                outer = found[spot.owner.number]
                found.append(
                    BEFORE if outer == AROUND else spot.slot.key if outer == BEFORE else outer
                )
        return found + [AFTER] * (self.plant.size - len(found))

    @functools.cached_property
    def names(self) -> list[Name]:
        relations, latest = self.relations, {}
        for text, spot, slot, trait in self.plant.mentions:
            latest[text, slot.names or "", slot.key, relations[spot.number]] = trait
        return [Name(*key, trait) for key, trait in latest.items()]

    @functools.cached_property
    def phrases(self) -> list[tuple[Spot, str]]:
        """The nearest small phrases that have run before, each with its relation."""
        found = []
        for spot in reversed(self.plant.spots[: self.position]):
            if 1 < spot.size <= LARGEST_COPY and spot.tag and spot.tag != ABRUPT:
                if (relation := self.relations[spot.number]) != AROUND:
                    found.append((spot, relation))
                if len(found) == MOST_COPIES:
                    break
        return found
