"""Measures the generator on a few programs, to say which share of a campaign is to be grown."""

from __future__ import annotations

import functools
import itertools
import statistics
from collections.abc import Collection, Iterable, Iterator

from proofs.comparison.watchdog import Hang
from proofs.growth.grower import Grower
from proofs.growth.plant import Plant
from semantics.runtime.outcomes import Ending

PILOTS, PILOT_STEPS = 12, 10_000
LEAST_SHARE, MOST_SHARE = 0.02, 0.96
GOOD_ENOUGH, POOR = 0.65, 0.35
"""The scores of the generator at which growth starts with its least share, and with its most."""
LEAD = 1.4
"""Growth's share, for each part by which the generator's programs fall short of the grown ones."""
SMALL_SIZES, MOST_SMALL_DRAWS, MOST_FAILURES = (1, 2, 3, 5, 8, 12), 300, 12


class Pilots:
    def __init__(self, grower: Grower) -> None:
        self.grower, self.habitat, self.failures = grower, grower.habitat, 0
        self.grown: list[Plant] = []

    @functools.cached_property
    def generated(self) -> list[Plant]:
        """Those of some generated programs of the usual size that end well."""
        return [plant for plant in self._drawn([None] * PILOTS) if plant.ends_well]

    def smallest(self) -> list[Plant]:
        """Return the cleanest of some very small generated programs that end well, if any does."""
        found: list[Plant] = []
        sizes = itertools.islice(itertools.cycle(SMALL_SIZES), MOST_SMALL_DRAWS)
        self.failures = 0 if self.failures < MOST_FAILURES * 2 else self.failures
        for draws, plant in enumerate(self._drawn(sizes)):
            found += [plant] if plant.ends_well else []
            if found and draws >= 2 * len(SMALL_SIZES):
                break
        return sorted(found, key=lambda plant: plant.clutter)[:1]

    def _drawn(self, sizes: Iterable[int | None]) -> Iterator[Plant]:
        """Yield generated plants, until too many in a row have not been made, or have not ended.

        A failure is not reported here, since the campaign's own generated programs will meet it.
        """
        for size in itertools.takewhile(lambda _: self.failures < MOST_FAILURES, sizes):
            try:
                tree = self.habitat.generated(self.grower.choices, size)
            except Exception as failure:
                tree = None
                self.failures += 2 * MOST_FAILURES * isinstance(failure, Hang)
            plants = [self.grower.planted(tree, steps=PILOT_STEPS)] if tree else []
            has_ended = any(plant.outcome.ending is not Ending.LIMIT for plant in plants)
            self.failures = 0 if has_ended else self.failures + 1
            yield from plants

    def share(self) -> float:
        """Return growth's share: by the generator's score, and by how much further it gets."""
        live = sum(plant.live / plant.size for plant in self.generated) / PILOTS
        score = live * self._applied({rule for plant in self.generated for rule in plant.rules})
        shares = [(GOOD_ENOUGH - score) / (GOOD_ENOUGH - POOR)]
        if grown := sum(map(self._reach, self.grown)) / max(len(self.grown), 1):
            shares.append(LEAD * (1 - sum(map(self._reach, self.generated)) / PILOTS / grown))
        return statistics.fmean([min(max(each, LEAST_SHARE), MOST_SHARE) for each in shares])

    def _reach(self, plant: Plant) -> float:
        """Return how far a program gets: its share of live nodes times its share of the rules."""
        return plant.ends_well * self._applied(plant.rules) * plant.live / plant.size

    def _applied(self, rules: Collection[str]) -> float:
        return statistics.fmean([rule in rules for rule in self.habitat.rules] or [1])
