"""A cheap record of a short run: each judgment, with its rule and its result."""

from __future__ import annotations

import itertools
from typing import Any

from semantics.rules.notation import DONE
from semantics.runtime.choices import Seeded
from semantics.runtime.outcomes import Abrupt, Fault, Limit

LARGEST_VALUE = 600
"""The most characters, items or bytes that a result of a traced run may have."""
WEIGHED = list(map(Seeded(0).chance, [0.2] * 1021))
"""Weighing is slow, so only a sample of the results is weighed, in no rhythm that a loop has."""
MOST_PARTS = 4
SIZED = (str, list, tuple, dict, set, bytes)


class Trace(list[list[Any]]):
    """The judgments of a run, in the order that they began.

    Each is a list of the judgment's name, the subject, the rule, the result, the length of the
    trace when it was concluded, and how much it printed. If an abrupt outcome has left the
    judgment, its rule is None and the rest means nothing.
    """

    faults = 0
    """How often a rule has caught a fault."""

    def caught(self, outcome: Abrupt) -> None:
        self.faults += isinstance(outcome, Fault)

    def concluded(self, entry: list[Any], rule: str, result: Any, printed: int) -> Any:
        entry[2:] = rule, result, (length := len(self)), printed - entry[5]
        # A loop that doubles a value exhausts memory long before it exhausts its steps.
        if WEIGHED[length % len(WEIGHED)] and _weight(result, 2) > LARGEST_VALUE:
            raise Limit("value size", LARGEST_VALUE)
        return result


def _weight(value: Any, depth: int) -> int:
    """Return the size of a value or, if it wraps a few others, that of the largest."""
    if (cls := type(value)) is int:
        return int(value.bit_length() // 8)
    if cls in SIZED and (cls is not tuple or len(value) > MOST_PARTS):
        return len(value)
    if not depth or cls is float or cls is bool or value is None or value is DONE:
        return 0
    if cls is not tuple:
        names = getattr(cls, "__match_args__", None) or getattr(value, "__dict__", ())
        value = [getattr(value, name, None) for name in itertools.islice(names, MOST_PARTS)]
    return max([_weight(part, depth - 1) for part in value], default=0)
