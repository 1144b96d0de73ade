"""Sets of characters, kept as ranges because ANY has over a million members."""

from __future__ import annotations

import functools
import sys
from collections.abc import Iterable

import attrs

from languages.cocol.runtime.scanner import folded

LAST_CASED = 0x1FFFF


@attrs.frozen
class CharSet:
    """Sorted, separate ranges of code points. Each includes both of its ends."""

    ranges: tuple[tuple[int, int], ...] = ()

    @staticmethod
    def spanning(ranges: Iterable[tuple[int, int]]) -> CharSet:
        merged: list[tuple[int, int]] = []
        for low, high in sorted(ranges):
            if merged and low <= merged[-1][1] + 1:
                merged[-1] = merged[-1][0], max(high, merged[-1][1])
            elif low <= high:
                merged.append((low, high))
        return CharSet(tuple(merged))

    @staticmethod
    def of(characters: Iterable[str]) -> CharSet:
        return CharSet.spanning((ord(c), ord(c)) for c in characters)

    def __contains__(self, character: str) -> bool:
        return any(low <= ord(character) <= high for low, high in self.ranges)

    def __or__(self, other: CharSet) -> CharSet:
        return CharSet.spanning(self.ranges + other.ranges)

    def __invert__(self) -> CharSet:
        starts = [0, *(high + 1 for _, high in self.ranges)]
        ends = [*(low - 1 for low, _ in self.ranges), sys.maxunicode]
        return CharSet.spanning(zip(starts, ends, strict=True))

    def __sub__(self, other: CharSet) -> CharSet:
        return ~(~self | other)

    def in_either_case(self) -> CharSet:
        """Return the set with both cases of each of its letters."""
        size = sum(high - low + 1 for low, high in self.ranges)
        cases = _cases()
        members = (chr(code) for low, high in self.ranges for code in range(low, high + 1))
        letters = members if size < len(cases) else (c for c in cases if c in self)
        return self | CharSet.of(other for letter in letters for other in cases.get(letter, ""))


@functools.cache
def _cases() -> dict[str, set[str]]:
    """Map each letter that has cases to all of them."""
    cases: dict[str, set[str]] = {}
    for letter in map(chr, range(LAST_CASED)):
        if letter.lower() != letter and (lower := folded(letter)) != letter:
            cases[letter] = cases.setdefault(lower, {lower})
            cases[letter].add(letter)
    return cases


EVERY_CHARACTER = CharSet(((1, sys.maxunicode),))
"""The set ANY. It lacks CHR(0), which stands for the end of the input."""
