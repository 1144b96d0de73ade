"""What has worked so far: a count of successes and of tries for each kind of decision."""

from __future__ import annotations

import copy
from collections.abc import Hashable, Iterable

import attrs

from proofs.growth.idioms import Idiom, Routine

PRIOR_TRIES = 2
FLOOR = 0.002
"""The least weight of any choice, so that early failures do not rule it out for ever."""


@attrs.define
class Experience:
    """Its keys are tuples of plain values, so that it can travel to other processes."""

    counts: dict[Hashable, tuple[int, int]] = attrs.Factory(dict)
    yields: dict[Hashable, str] = attrs.Factory(dict)
    """The tag that a node last had, by its constructor and the tags of its fields."""
    words: dict[str, None] = attrs.Factory(dict)
    """The quoted names that have proved to mean something."""
    printer: Idiom | None = None
    """The smallest statement that prints what is in its hole."""
    routine: Routine | None = None
    traps: list[Idiom] = attrs.Factory(list)
    """Operands that fault wherever they stand, such as `1 / 0`."""
    operations: dict[str, dict[Hashable, tuple[Idiom, ...]]] = attrs.Factory(dict)
    """For each tag, the idioms that take it, by their operators."""
    richness: dict[str, int] = attrs.Factory(dict)
    """For each tag, how many of those compute a new value of the same tag."""
    samples: dict[str, tuple[Idiom, ...]] = attrs.Factory(dict)
    """For each tag, some phrases that have it wherever they stand."""
    changes: dict[str, tuple[Idiom, ...]] = attrs.Factory(dict)
    """For each tag, the idioms that take it and give nothing, and so may be there for an effect."""
    declaring: dict[str, bool] = attrs.Factory(dict)
    """For each slot for a name that has been used, whether it has held a name's first mention."""
    skipped: dict[str, None] = attrs.Factory(dict)
    """The slots that a run has skipped, such as the branches of an `if`."""
    repeated: dict[str, None] = attrs.Factory(dict)
    """The slots that an endless run has repeated."""

    passed: dict[str, bool] = attrs.Factory(dict)
    """For each label of a statement's result, whether the next statement has ever run after it."""

    @property
    def signals(self) -> list[str]:
        """The labels of the results that the rules pass on as they would an exception."""
        return [label for label, is_passed in self.passed.items() if not is_passed]

    def copy(self) -> Experience:
        new = Experience(*map(copy.copy, attrs.astuple(self, recurse=False)))
        new.operations = {tag: idioms.copy() for tag, idioms in self.operations.items()}
        return new

    def rate(self, key: Hashable, prior: float = 0.5) -> float:
        if (count := self.counts.get(key)) is None:
            return prior
        return (count[0] + PRIOR_TRIES * prior) / (count[1] + PRIOR_TRIES)

    def trust(self, key: Hashable, prior: float = 0.5) -> float:
        """Return the weight of a choice for somebody who wants it to work."""
        return self.rate(key, prior) ** 2 + FLOOR

    def curiosity(self, key: Hashable, prior: float = 0.5) -> float:
        """Return the weight of a choice for somebody who wants what has seldom worked yet."""
        wins, tries = self.counts.get(key, (0, 0))
        rate = (wins + PRIOR_TRIES * prior) / (tries + PRIOR_TRIES)
        return float((rate + FLOOR) * (1 + wins) ** -0.5)

    def note(self, keys: Iterable[Hashable], has_worked: bool) -> None:
        counts = self.counts
        for key in keys:
            wins, tries = counts.get(key, (0, 0))
            counts[key] = wins + has_worked, tries + 1
