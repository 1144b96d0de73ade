"""Judges whether a campaign that found nothing has shown much, and keeps cases to look at."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from typing import NamedTuple

import attrs

from semantics.text.diagnostics import listed

MOST_CASES, MANY_RULES = 0.5, 0.25
"""Evidence is thin past these shares of cases that say little, and of rules that none applied."""
MOST_NAMED = 3


def wasted(total: int, counts: Mapping[str, int], noun: str) -> list[str]:
    """Return a reason if most cases say little. The keys of `counts` say what they did instead."""
    if sum(counts.values()) <= MOST_CASES * total:
        return []
    ranked = sorted(counts.items(), key=lambda pair: -pair[1])
    shares = [(f"{count / total:.0%}", what) for what, count in ranked if count >= total / 20]
    parts = [
        f"{share}{'' if at else f' of the {noun}'} {what}"
        for at, (share, what) in enumerate(shares)
    ]
    return [listed(parts)]


def unapplied(rules: Collection[str], applied: Collection[str]) -> list[str]:
    """Return a reason if many of the rules that the cases could reach were never applied."""
    missed = [name for name in rules if name not in applied]
    if len(missed) < max(MANY_RULES * len(rules), 2):
        return []
    names = ", ".join(missed[:MOST_NAMED]) + (", ..." if missed[MOST_NAMED:] else "")
    return [f"{len(missed)} of {len(rules)} rules were never applied ({names})"]


class Shown(NamedTuple):
    number: int
    note: str
    """What became of the case."""
    source: str
    input: str = ""


@attrs.define
class Showcase:
    """Keeps the first case for each reason of being undecided, and others up to `most` in all."""

    most: int = 0
    _undecided: dict[str, Shown] = attrs.Factory(dict)
    _others: list[Shown] = attrs.Factory(list)

    def offer(self, note: str, is_decided: bool, make: Callable[[], Shown]) -> None:
        if self.most and not is_decided and note not in self._undecided:
            self._undecided[note] = make()
        elif len(self._others) < self.most:
            self._others.append(make())

    @property
    def cases(self) -> list[Shown]:
        room = max(self.most - len(self._undecided), 0)
        return sorted([*self._undecided.values(), *self._others[:room]])
