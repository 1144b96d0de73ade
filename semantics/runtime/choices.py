"""The source of a generator's decisions.

Every decision is a number below some bound, and 0 should be the simplest answer. So one generator
can be driven by `random.Random`, by Hypothesis, or by zeros to get the smallest program.
"""

from __future__ import annotations

import abc
import math
import random
from collections.abc import Sequence
from typing import TypeVar

T = TypeVar("T")

# The powers of two at which machine words overflow, or a double stops holding every integer.
POWERS = (7, 8, 15, 16, 31, 32, 53, 63, 64, 100)

# Counts that pass the usual thresholds of a compiler: registers, small tables and one-byte fields.
# The large ones are rare, because they cost the most to run.
COUNTS = {(5, 12): 12, (15, 20): 5, (31, 36): 2, (63, 70): 1, (127, 135): 1, (255, 270): 4}


class Choices(abc.ABC):
    """A source of decisions. Subclasses implement `below`, and the other methods build on it."""

    landmarks: Sequence[Sequence[int]] = ()
    """Groups of the numbers that the compiler and the machine mention, where those are known."""
    longest = 300
    """The largest count that `many` gives."""
    largest: float = math.inf
    """The largest number that `boundary` gives."""

    @abc.abstractmethod
    def below(self, bound: int) -> int:
        """Return a number from 0 up to, but not including, `bound`."""

    def between(self, low: int, high: int) -> int:
        """Return a number from `low` to `high`, both included."""
        return low + self.below(high - low + 1)

    def chance(self, probability: float) -> bool:
        return self.below(1000) >= 1000 - round(1000 * probability)

    def pick(self, options: Sequence[T]) -> T:
        return options[self.below(len(options))]

    def weighted(self, options: Sequence[T], weights: Sequence[float]) -> T:
        total = sum(weights)
        rest = self.below(total) if isinstance(total, int) else self.below(10**6) * total / 10**6
        for option, weight in zip(options, weights, strict=True):
            rest -= weight
            if rest < 0:
                return option
        raise ValueError("no option has a positive weight")

    def sample(self, options: Sequence[T], count: int) -> list[T]:
        """Return up to `count` options, drawn without replacement."""
        left = list(options)
        return [left.pop(self.below(len(left))) for _ in range(min(count, len(left)))]

    def split(self, size: int, parts: int) -> list[int]:
        """Split `size` at random into `parts` numbers that add up to it."""
        cuts = sorted([self.below(max(size, 0) + 1) for _ in range(parts - 1)])
        return [high - low for low, high in zip([0, *cuts], [*cuts, size], strict=True)]

    def natural(self) -> int:
        """Return a natural number: usually a small one, sometimes one at a word-size boundary."""
        kind = self.below(20)
        if kind < 15:
            return self.below(10)
        if kind < 18:
            return self.below(100 if kind < 17 else 100_000)
        return self.boundary()

    def boundary(self) -> int:
        """Return a natural number near a power of two, or near one of the `landmarks`."""
        if self.landmarks and self.chance(0.35):
            edge = self.pick(self.pick(self.landmarks))
        else:
            edge = 1 << (self.between(2, 33) if self.chance(0.5) else self.pick(POWERS))
        number = edge + (self.below(edge) if self.chance(0.15) else self.pick((0, -1, 1, 0)))
        return number if number <= self.largest else number % int(self.largest)

    def many(self, most: int = 300) -> int:
        """Return a count up to `most`, just past a threshold such as 8, 16, 256 or a landmark."""
        most = min(most, self.longest)
        if self.landmarks and self.chance(0.25):
            edges = [edge for edge in self.pick(self.landmarks) if 3 < edge < most]
            if edges:
                edge = self.pick(edges)
                counts = (edge + 1, edge, edge + 2, edge + 3, 2 * edge, 2 * edge)
                return min(self.pick(counts), most)
        ranges = [each for each in COUNTS if each[0] <= most] or list(COUNTS)[:1]
        return min(self.between(*self.weighted(ranges, [COUNTS[each] for each in ranges])), most)

    def integer(self) -> int:
        magnitude = self.natural()
        return -magnitude if self.chance(0.3) else magnitude


class Seeded(Choices):
    """Pseudo-random choices. A seed gives the same ones on any machine and version of Python."""

    def __init__(self, seed: int | str, landmarks: Sequence[Sequence[int]] = ()) -> None:
        self.landmarks = landmarks
        self._random = random.Random(seed).random  # the only method with a guaranteed sequence

    def below(self, bound: int) -> int:
        return int(self._random() * bound)

    # These two give what the inherited ones would. They are the commonest calls of a campaign.

    def chance(self, probability: float) -> bool:
        return self._random() * 1000 >= 1000 - round(1000 * probability)

    def pick(self, options: Sequence[T]) -> T:
        return options[int(self._random() * len(options))]


class Simplest(Choices):
    """Choices that are always 0, which make a generator produce its smallest program."""

    def below(self, bound: int) -> int:
        return 0
