"""The source of a generator's decisions.

Every decision is a number below some bound, and 0 should be the simplest answer. So one generator
can be driven by `random.Random`, by Hypothesis, or by zeros to get the smallest program.
"""

from __future__ import annotations

import abc
import random
from collections.abc import Sequence
from typing import TypeVar

T = TypeVar("T")

# Where word sizes end, and where a double stops holding every integer.
POWERS = (7, 8, 15, 16, 31, 32, 53, 63, 64, 100)


class Choices(abc.ABC):
    @abc.abstractmethod
    def below(self, bound: int) -> int:
        """A number from 0 up to, but not including, the bound."""

    def between(self, low: int, high: int) -> int:
        """A number from low to high, both included."""
        return low + self.below(high - low + 1)

    def chance(self, probability: float) -> bool:
        return self.below(1000) >= 1000 - round(1000 * probability)

    def pick(self, options: Sequence[T]) -> T:
        return options[self.below(len(options))]

    def weighted(self, options: Sequence[T], weights: Sequence[int]) -> T:
        rest = self.below(sum(weights))
        for option, weight in zip(options, weights, strict=True):
            rest -= weight
            if rest < 0:
                return option
        raise ValueError("no option has a positive weight")

    def sample(self, options: Sequence[T], count: int) -> list[T]:
        """Up to `count` different options, in any order."""
        left = list(options)
        return [left.pop(self.below(len(left))) for _ in range(min(count, len(left)))]

    def natural(self) -> int:
        """Mostly a small number; now and then one at the edge of a word size."""
        kind = self.below(20)
        if kind < 15:
            return self.below(10)
        if kind < 18:
            return self.below(100 if kind < 17 else 100_000)
        return (1 << self.pick(POWERS)) + self.pick((0, -1, 1))

    def integer(self) -> int:
        magnitude = self.natural()
        return -magnitude if self.chance(0.3) else magnitude


class Seeded(Choices):
    """The same choices for the same seed, on any machine and any version of Python."""

    def __init__(self, seed: int | str) -> None:
        self._random = random.Random(seed).random  # the one method whose sequence Python promises

    def below(self, bound: int) -> int:
        return int(self._random() * bound)


class Simplest(Choices):
    def below(self, bound: int) -> int:
        return 0
