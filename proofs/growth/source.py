"""The source of a campaign's grown cases.

The nursery lives with the campaign, and explores in bursts between two orders. An order takes along
a copy of the experience and some donors, so a case depends on its seed and its number alone.
"""

from __future__ import annotations

import math
import statistics
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import attrs

from proofs.growth.experience import Experience
from proofs.growth.grower import Grower, Try
from proofs.growth.habitat import Habitat
from proofs.growth.nursery import Nursery
from proofs.growth.plant import Plant
from proofs.search import Order, Source
from proofs.variation.packing import Packed
from semantics.runtime.choices import Choices, Seeded
from semantics.runtime.limits import deep_recursion
from semantics.runtime.outcomes import Ending
from semantics.syntax.tree import Node, rebuilt

PILOTS, GROWN_PILOTS = 12, 3
"""How many generated and grown programs are measured to share the campaign between the two."""
LEAST_SHARE, MOST_SHARE = 0.02, 0.96
EXPECTED_REACH, LIVELY = 0.5, 0.7
SMALL_SIZES, MOST_SMALL_DRAWS = (1, 2, 3, 5, 8, 12), 300
FIRST_TRIES, MORE_TRIES, LEAST_TRIES = 4000, 1000, 100
"""After n grown programs, the nursery has had FIRST_TRIES + MORE_TRIES * sqrt(n), times the share."""
BURST_RATIO, PATIENCE = 1.5, 2000
GRAFTED_SHARE, TRIES_PER_NODE = 0.65, 0.5
FAULT_SHARE = 0.04
SEED_STEPS, LARGEST_SEED = 20_000, 800


@attrs.frozen
class Grown(Order):
    """An order to grow a case from the first of some packed trees, with grafts of the others."""

    trees: tuple[bytes, ...]
    input: str
    experience: Experience = attrs.field(factory=Experience, repr=False)
    size: int = 0
    tries: int = 0
    origin = "grown"

    def cases(self, subject: Any) -> Iterable[Any]:
        cases: Iterable[Any] = subject.grown(self)
        return cases

    def trees_in(self, habitat: Habitat, choices: Choices) -> Iterator[Node]:
        """Yield the grown tree and then, in case it will not do, some of its earlier stages."""
        start, *donors = map(habitat.unpacked, self.trees)
        grower = Grower(habitat, self.experience, choices)
        habitat.input = self.input
        with deep_recursion():
            tries = grower.grown(grower.planted(start), donors, self.size, self.tries)
        stages = [each.edit.tree for each in _finals(habitat, tries, choices)]
        return (rebuilt(tree, _unstamped) for tree in (*stages, start) if habitat.has_text(tree))


def _finals(habitat: Habitat, tries: list[Try], choices: Choices) -> list[Try]:
    kept, bad = [t for t in reversed(tries) if t.plant], [t for t in tries[-8:] if not t.plant]
    if habitat.seeks_defects:
        return [*[t for t in bad if t.outcome.ending is Ending.DEFECT], *kept]
    faults = [each for each in bad if each.outcome.ending is Ending.FAULT]
    faults.sort(key=lambda each: -each.outcome.steps)
    return [*(faults[:1] if choices.chance(FAULT_SHARE) else ()), *kept[:2], *kept[2::4]]


def _unstamped(phrase: Node) -> Node:
    return attrs.evolve(phrase, span=None)


class Growth(Source):
    """Takes a share of the numbers. The less the generator's programs do, the larger it is."""

    def __init__(self, habitat: Habitat, seed: int, given: Sequence[bytes]) -> None:
        self.habitat, self.seed, self.given = habitat, seed, given
        self.choices = Seeded(f"{seed} nursery")
        self.nursery = Nursery(habitat, self.choices)
        self.has_begun = False
        self.ordered = self.reported = self.next_burst = 0
        self.experience, self.input = Experience(), ""
        self.pilots: list[Plant] = []
        self.grown_reaches: list[float] = []

    def order(self, number: int) -> Order | None:
        with deep_recursion():
            if not self.has_begun:
                self._begin()
            if not (self.nursery.archive and self.choices.chance(self.share)):
                return None
            if self.ordered >= self.next_burst:
                self._burst()
            self.ordered += 1
            if defects := list(self.nursery.defects.values())[self.reported :]:
                self.reported += 1
                return Grown(number, _packed(defects[:1]), self.input)
            return self._order(number)

    def _order(self, number: int) -> Grown:
        size, share = self.choices.pick(self.habitat.sizes), self.share
        plants, tries = self.nursery.donors(round(GRAFTED_SHARE * size)), TRIES_PER_NODE * size
        # Where the generator does well, a few edits of one of its programs are the better buy.
        if (good := [p for p in self.pilots if p.ends_well]) and self.choices.chance(1 - 2 * share):
            plants = [self.choices.pick(good), *plants[:1]]
            size, tries = plants[0].size + size // 4, tries / 8
        trees = _packed([plant.tree for plant in plants or self.pilots[:1]])
        return Grown(number, trees, self.input, self.experience, size, round(tries))

    def _begin(self) -> None:
        habitat, grower, self.has_begun = self.habitat, self.nursery.grower, True
        trees = list(filter(None, [habitat.generated(self.choices) for _ in range(PILOTS)]))
        if trees:
            self.input = habitat.input = habitat.input_for(trees[0], self.choices)
        self.pilots = [grower.planted(tree, SEED_STEPS) for tree in trees]
        self._divide()
        # What a poor generator makes is full of dead code, which would spoil the witnesses.
        self.nursery.sow(sorted(self._small_plants(), key=lambda plant: plant.clutter)[:1])
        self.nursery.sow([plant for plant in self.pilots if plant.live >= LIVELY * plant.size])
        given = [grower.planted(habitat.unpacked(tree), SEED_STEPS) for tree in self.given]
        self.nursery.sow([plant for plant in given if plant.size <= LARGEST_SEED])

    def _small_plants(self) -> list[Plant]:
        found: list[Plant] = []
        for draws in range(MOST_SMALL_DRAWS):
            if tree := self.habitat.generated(self.choices, SMALL_SIZES[draws % len(SMALL_SIZES)]):
                found += [p for p in [self.nursery.grower.planted(tree)] if p.ends_well]
            if found and draws >= 2 * len(SMALL_SIZES):
                break
        return found

    def _divide(self) -> None:
        generated = statistics.fmean([*map(self._reach, self.pilots)] or [0])
        grown = statistics.fmean(self.grown_reaches or [EXPECTED_REACH])
        lead = 1 - generated / grown if grown else 0
        self.share = min(max(1.4 * lead, LEAST_SHARE), MOST_SHARE)

    def _reach(self, plant: Plant) -> float:
        """Return how far a program gets: its share of live nodes times its share of the rules."""
        rules = self.habitat.rules
        applied = sum(rule in plant.rules for rule in rules) / max(len(rules), 1)
        return plant.ends_well * applied * plant.live / plant.size

    def _burst(self) -> None:
        nursery = self.nursery
        self.next_burst = max(round(self.ordered * BURST_RATIO), self.ordered + 8)
        due = (FIRST_TRIES + MORE_TRIES * math.sqrt(self.next_burst)) * self.share
        while (
            nursery.tries < max(due, LEAST_TRIES) and nursery.tries - nursery.latest_find < PATIENCE
        ):
            nursery.explore(nursery.tries + LEAST_TRIES)
        self.experience = nursery.experience.copy()
        for _ in range(GROWN_PILOTS if self.share != LEAST_SHARE else 0):
            tree = next(self._order(0).trees_in(self.habitat, self.choices), None)
            self.grown_reaches += [self._reach(nursery.grower.planted(tree))] if tree else []
        self._divide()


def _packed(trees: Sequence[Node]) -> tuple[bytes, ...]:
    return tuple([Packed(tree).data or b"" for tree in trees])
