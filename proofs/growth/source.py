"""The source of a campaign's grown cases.

The nursery lives with the campaign, and explores in bursts between two orders. An order takes along
a copy of the experience and some donors, so a case depends on its seed and its number alone.
"""

from __future__ import annotations

import functools
import itertools
import math
import statistics
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import Any

import attrs

from proofs.comparison.generated import Specimen
from proofs.comparison.watchdog import Hang
from proofs.growth.cultivation import Cultivation
from proofs.growth.donors import Donors
from proofs.growth.experience import Experience
from proofs.growth.grower import Grower
from proofs.growth.habitat import Habitat
from proofs.growth.nursery import Nursery
from proofs.growth.plant import Plant
from proofs.search import Order, Source
from proofs.variation.packing import Packed
from semantics.runtime.choices import Choices, Seeded
from semantics.runtime.limits import deep_recursion
from semantics.syntax.tree import Node, rebuilt, size

PILOTS, GROWN_PILOTS = 12, 3
"""How many generated programs are measured at the start, and how many grown ones after a burst."""
LEAST_SHARE, MOST_SHARE = 0.02, 0.96
GOOD_ENOUGH, POOR = 0.65, 0.35
"""At first, growth gets its least share if the generator scores this well, and its most below that."""
LEAD, LIVELY = 1.4, 0.7
SMALL_SIZES, MOST_SMALL_DRAWS, MOST_FAILURES = (1, 2, 3, 5, 8, 12), 300, 12
FIRST_TRIES, MORE_TRIES, LEAST_TRIES = 4000, 1100, 100
"""By the nth grown program the nursery has had FIRST + MORE * sqrt(n) tries, times the share."""
BURST_RATIO, SHORTEST_BURST, PATIENCE = 1.4, 8, 1500
"""The nursery explores at ever longer intervals, and no more once it finds nothing for so long."""
GRAFTED_SHARE, TRIES_PER_NODE, TOUCH_UP = 0.65, 0.5, 0.2
FAULT_SHARE = 0.09
SEED_STEPS, LARGEST_SEED, MOST_SEEDS = 10_000, 600, 200


@attrs.frozen
class Grown(Order):
    """An order to grow a case from the first of some packed trees, with grafts of the others."""

    trees: tuple[bytes, ...]
    experience: Experience = attrs.field(factory=Experience, repr=False)
    size: int = 0
    tries: int = 0
    input: str | None = None
    """None to draw one."""
    mishap: bytes = b""
    """A packed tree that faults, with which the case is to end."""
    origin = "grown"

    def cases(self, subject: Any) -> Iterable[Any]:
        cases: Iterable[Any] = subject.grown(self)
        return cases

    def trees_in(self, habitat: Habitat, choices: Choices) -> Iterator[tuple[Node, str]]:
        """Yield the grown tree and then, in case it will not do, some of its earlier stages.

        Each comes with its input.
        """
        tree, *donors = map(habitat.unpacked, self.trees)
        grower = Grower(habitat, self.experience, choices)
        with deep_recursion():
            crop = Cultivation(grower, start := grower.planted(tree, self.input))
            if self.tries:
                crop.grow(donors, self.size, self.tries)
            if self.mishap:
                crop.end_in(habitat.unpacked(self.mishap))
        latest = crop.stages[::-1]
        trees = filter(None, [crop.defect, *latest[:2], *latest[2:-1:4], *latest[2:][-1:]])
        return ((rebuilt(t, _unstamped), start.input) for t in trees if habitat.has_text(t))


def _unstamped(phrase: Any) -> Any:
    return attrs.evolve(phrase, span=None)


class Growth(Source):
    """Takes a share of the numbers. The less the generator's programs do, the larger it is."""

    def __init__(self, habitat: Habitat, seed: int, given: Sequence[Specimen]) -> None:
        self.habitat, self.given, self.choices = habitat, given, Seeded(f"{seed} nursery")
        self.nursery = Nursery(habitat, self.choices)
        self.donors = Donors(self.nursery)
        self.sources: list[Source] = [Defects(self.nursery), self]
        self.experience = Experience()
        self.ordered = self.next_burst = self.failures = 0
        self.grown_reaches: list[float] = []

    def order(self, number: int) -> Order | None:
        with deep_recursion():
            self.share = self.share or self._first_share()
            if not self.choices.chance(self.share):
                return None
            if self.ordered >= self.next_burst:
                self._burst()
            self.ordered += 1
            if not self.nursery.archive:
                return None
            order, mishaps = self._order(number), self.nursery.mishaps
            if mishaps.plants and self.choices.chance(FAULT_SHARE):
                return attrs.evolve(order, mishap=_packed([mishaps.next().tree])[0])
            return order

    def _order(self, number: int) -> Grown:
        nodes = self.choices.pick(self.habitat.sizes)
        good = [plant for plant in self.pilots if plant.ends_well]
        # Where the generator does well, a few edits of one of its programs are the better buy.
        if good and self.choices.chance(1 - 2 * self.share):
            plants = [self.choices.pick(good), *self.donors.chosen(1)]
            nodes, tries = plants[0].size + nodes, TOUCH_UP * TRIES_PER_NODE * nodes
        else:
            plants, tries = (
                self.donors.chosen(round(GRAFTED_SHARE * nodes)),
                TRIES_PER_NODE * nodes,
            )
        trees = _packed([each.tree for each in plants or [self.nursery.archive["start",].plant]])
        return Grown(number, trees, self.experience, nodes, math.ceil(tries))

    # Measuring the sources

    @functools.cached_property
    def pilots(self) -> list[Plant]:
        """Some generated programs, with their runs."""
        return list(self._generated([None] * PILOTS))

    def _first_share(self) -> float:
        """Judge the generator by how much of its programs runs, and by the rules that they reach."""
        good = [plant for plant in self.pilots if plant.ends_well]
        live = sum(plant.live / plant.size for plant in good) / PILOTS
        score = live * self._applied({rule for plant in good for rule in plant.rules})
        return _bounded((GOOD_ENOUGH - score) / (GOOD_ENOUGH - POOR))

    def _later_share(self) -> float:
        """Give growth as much as its programs get further than the generator's."""
        for _ in range(GROWN_PILOTS):
            for tree, input in itertools.islice(
                self._order(0).trees_in(self.habitat, self.choices), 1
            ):
                self.grown_reaches.append(self._reach(self.nursery.grower.planted(tree, input)))
        generated = sum(map(self._reach, self.pilots)) / PILOTS
        grown = statistics.fmean(self.grown_reaches or [0])
        return _bounded(LEAD * (1 - generated / grown) if grown else 0)

    def _reach(self, plant: Plant) -> float:
        """Return how far a program gets: its share of live nodes times its share of the rules."""
        return plant.ends_well * self._applied(plant.rules) * plant.live / plant.size

    def _applied(self, rules: Collection[str]) -> float:
        return statistics.fmean([rule in rules for rule in self.habitat.rules] or [1])

    # The nursery

    def _burst(self) -> None:
        nursery = self.nursery
        if not self.next_burst:
            self._sow()
        self.next_burst = max(round(self.ordered * BURST_RATIO), self.ordered + SHORTEST_BURST)
        due = max((FIRST_TRIES + MORE_TRIES * math.sqrt(self.next_burst)) * self.share, LEAST_TRIES)
        while nursery.archive and nursery.tries < min(due, nursery.latest_find + PATIENCE):
            nursery.explore(nursery.tries + LEAST_TRIES)
        self.experience = nursery.experience.copy()
        is_open = self.share > LEAST_SHARE and len(self.grown_reaches) < PILOTS
        if nursery.archive and is_open:
            self.share = self._later_share()

    def _sow(self) -> None:
        """Start from the cleanest small program, from lively generated ones, and from files."""
        nursery = self.nursery
        nursery.sow(sorted(self._small_plants(), key=lambda plant: plant.clutter)[:1])
        nursery.sow([plant for plant in self.pilots if plant.live >= LIVELY * plant.size])
        for each in self.given[:MOST_SEEDS]:
            if size(tree := self.habitat.unpacked(each.tree)) <= LARGEST_SEED:
                nursery.sow([nursery.grower.planted(tree, each.input, SEED_STEPS)])

    def _small_plants(self) -> list[Plant]:
        found: list[Plant] = []
        sizes = itertools.islice(itertools.cycle(SMALL_SIZES), MOST_SMALL_DRAWS)
        for draws, plant in enumerate(self._generated(sizes)):
            found += [plant] if plant.ends_well else []
            if found and draws >= 2 * len(SMALL_SIZES):
                break
        return found

    def _generated(self, sizes: Iterable[int | None]) -> Iterator[Plant]:
        """Yield generated plants, until the generator has failed too often.

        A failure is not reported here, since the campaign's own generated programs will meet it.
        """
        for each in sizes:
            if self.failures >= MOST_FAILURES:
                return
            try:
                tree = self.habitat.generated(self.choices, each)
            except Exception as failure:
                tree, self.failures = (
                    None,
                    self.failures + MOST_FAILURES * isinstance(failure, Hang),
                )
            self.failures = 0 if tree else self.failures + 1
            yield from [self.nursery.grower.planted(tree, steps=SEED_STEPS)] if tree else []


class Defects(Source):
    """Orders each tree on which the nursery has met a new kind of defect, so that none is hidden."""

    def __init__(self, nursery: Nursery) -> None:
        self.nursery, self.reported = nursery, 0

    def order(self, number: int) -> Order | None:
        if not (tries := list(self.nursery.defects.values())[self.reported :]):
            return None
        self.reported += 1
        return Grown(number, _packed([tries[0].edit.tree]), input=tries[0].input)


def _bounded(share: float) -> float:
    return min(max(share, LEAST_SHARE), MOST_SHARE)


def _packed(trees: Sequence[Node]) -> tuple[bytes, ...]:
    return tuple([Packed(tree).data or b"" for tree in trees])
