"""Spells out the texts that a terminal of a grammar matches."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterable
from typing import Any

MOST = 64
"""A terminal with more texts than this is only sampled."""
LONGEST_SAMPLE = 3
CHARACTERS = [chr(code) for code in range(33, 127)]


def spellings(pattern: str) -> tuple[list[str], bool]:
    """Return texts that a regular expression matches, and whether those are all that it does."""
    speller = Speller()
    texts = speller.sequence(re._parser.parse(pattern), "(?i" in pattern)
    return [text for text in texts if re.fullmatch(pattern, text)], speller.is_complete


class Speller:
    def __init__(self) -> None:
        self.is_complete = True

    def sequence(self, parts: Any, any_case: bool) -> list[str]:
        return self._joined([self._part(str(kind), of, any_case) for kind, of in parts])

    def _part(self, kind: str, of: Any, any_case: bool) -> list[str]:
        match kind:
            case "LITERAL":
                return self._few([chr(of), *[chr(of).swapcase()] * any_case])
            case "RANGE":
                codes = range(of[0], min(of[1], of[0] + MOST) + 1)
                return self._few(t for code in codes for t in self._part("LITERAL", code, any_case))
            case "IN" if str(of[0][0]) != "NEGATE":
                return self._few(t for item in of for t in self.sequence([item], any_case))
            case "BRANCH":
                return self._few(t for parts in of[1] for t in self.sequence(parts, any_case))
            case "SUBPATTERN":
                return self.sequence(of[-1], any_case)
            case "AT" | "ASSERT" | "ASSERT_NOT":
                return [""]
            case "MAX_REPEAT" | "MIN_REPEAT" | "POSSESSIVE_REPEAT":
                least, most, once = of[0], of[1], self.sequence(of[2], any_case)
                counts = range(least, min(most, least + LONGEST_SAMPLE) + 1)
                self.is_complete &= most in counts
                return self._few(t for count in counts for t in self._joined([once] * count))
        self.is_complete = False
        return CHARACTERS

    def _joined(self, choices: list[list[str]]) -> list[str]:
        return self._few(map("".join, itertools.product(*choices)))

    def _few(self, texts: Iterable[str]) -> list[str]:
        first = list(itertools.islice(texts, MOST + 1))
        self.is_complete &= len(first) <= MOST
        return list(dict.fromkeys(first))
