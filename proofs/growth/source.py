"""The source of a campaign's grown cases.

The nursery lives with the campaign, and explores in bursts between two orders. An order takes along
a copy of the experience and some donors, so a case depends on its seed and its number alone.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Sequence

import attrs

from proofs.comparison.generated import Specimen
from proofs.growth.donors import Donors
from proofs.growth.experience import Experience
from proofs.growth.habitat import Habitat
from proofs.growth.nursery import Nursery
from proofs.growth.orders import Grown
from proofs.growth.pilots import LEAST_SHARE, PILOT_STEPS, PILOTS, Pilots
from proofs.search import Order, Source
from proofs.variation.packing import Packed
from semantics.runtime.choices import Seeded
from semantics.runtime.limits import deep_recursion
from semantics.syntax.tree import Node, size

FIRST_TRIES, MORE_TRIES, LEAST_TRIES = 4000, 1100, 100
"""By the nth grown program the nursery has had FIRST + MORE * sqrt(n) tries, times the share."""
BURST_RATIO, SHORTEST_BURST, PATIENCE = 1.4, 8, 1500
"""The nursery explores at ever longer intervals, and no more once it finds nothing for so long."""
GROWN_PILOTS = 4
"""How many grown programs are measured after each of the first bursts."""
GRAFTED_SHARE, TRIES_PER_NODE, TOUCH_UP = 0.65, 0.5, 0.2
FAULT_SHARE = 0.09
LIVELY, LARGEST_SEED, MOST_SEEDS = 0.7, 600, 200


class Growth(Source):
    """Takes a share of the numbers. The less the generator's programs do, the larger it is."""

    def __init__(
        self, habitat: Habitat, seed: int, given: Sequence[Specimen], keeps_to_floor: bool = False
    ) -> None:
        """If it `keeps_to_floor`, it takes the least share without measuring the generator."""
        self.habitat, self.given, self.choices = habitat, given, Seeded(f"{seed} nursery")
        self.nursery = Nursery(habitat, self.choices)
        self.pilots, self.donors = Pilots(self.nursery.grower), Donors(self.nursery)
        self.sources: list[Source] = [Defects(self.nursery), self]
        self.experience = Experience()
        self.ordered = self.next_burst = 0
        self.keeps_to_floor = keeps_to_floor

    def order(self, number: int) -> Order | None:
        with deep_recursion():
            self.share = self.share or self._share()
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
        tries = TRIES_PER_NODE * nodes
        # Where the generator does well, a few edits of one of its programs are the better buy.
        if self.pilots.generated and self.choices.chance(1 - 2 * self.share):
            plants = [self.choices.pick(self.pilots.generated), *self.donors.chosen(1)]
            nodes, tries = plants[0].size + nodes, TOUCH_UP * tries
        else:
            plants = self.donors.chosen(round(GRAFTED_SHARE * nodes))
        trees = _packed(each.tree for each in plants or [self.nursery.archive["start",].plant])
        return Grown(number, trees, self.experience, nodes, math.ceil(tries))

    def _burst(self) -> None:
        nursery = self.nursery
        if not self.next_burst:
            self._sow()
        self.next_burst = max(round(self.ordered * BURST_RATIO), self.ordered + SHORTEST_BURST)
        due = max((FIRST_TRIES + MORE_TRIES * math.sqrt(self.next_burst)) * self.share, LEAST_TRIES)
        while nursery.archive and nursery.tries < min(due, nursery.latest_find + PATIENCE):
            nursery.explore(nursery.tries + LEAST_TRIES)
        self.experience = nursery.experience.copy()
        if nursery.archive and self.share > LEAST_SHARE and len(self.pilots.grown) < PILOTS:
            self._measure()

    def _sow(self) -> None:
        """Start from the cleanest small program, from lively generated ones, and from files."""
        nursery = self.nursery
        nursery.sow(self.pilots.smallest())
        nursery.sow([each for each in self.pilots.generated if each.live >= LIVELY * each.size])
        for each in self.given[:MOST_SEEDS]:
            if size(tree := self.habitat.unpacked(each.tree)) <= LARGEST_SEED:
                nursery.sow([nursery.grower.planted(tree, each.input, PILOT_STEPS)])

    def _measure(self) -> None:
        for _ in range(GROWN_PILOTS):
            trees = self._order(0).trees_in(self.habitat, self.choices)
            self.pilots.grown += itertools.starmap(
                self.nursery.grower.planted, itertools.islice(trees, 1)
            )
        self.share = self._share()

    def _share(self) -> float:
        return LEAST_SHARE if self.keeps_to_floor else self.pilots.share()


class Defects(Source):
    """Orders each tree on which the nursery has met a new kind of defect, so none is hidden."""

    def __init__(self, nursery: Nursery) -> None:
        self.nursery, self.reported = nursery, 0

    def order(self, number: int) -> Order | None:
        if not (tries := list(self.nursery.defects.values())[self.reported :]):
            return None
        self.reported += 1
        return Grown(number, _packed([tries[0].edit.tree]), input=tries[0].input)


def _packed(trees: Iterable[Node]) -> tuple[bytes, ...]:
    return tuple([Packed(tree).data or b"" for tree in trees])
