"""A cheap record of a short run: each judgment, with its rule and its result."""

from __future__ import annotations

import itertools
from typing import Any

from semantics.runtime.outcomes import Limit

LARGEST_VALUE = 600
"""The most characters, items or bytes that a result of a traced run may have."""
UNWEIGHED = 50
"""A value cannot grow huge within this many judgments."""
MOST_PARTS = 4
SIZED = (str, list, tuple, dict, set, bytes)


class Trace(list[list[Any]]):
    """The judgments of a run, in the order that they began.

    Each is a list of the judgment's name, the subject, the rule, the result, and the length of the
    trace when it was concluded. The rule is None if the judgment was left by an abrupt outcome.
    """

    __slots__ = ()

    def concluded(self, entry: list[Any], rule: str, result: Any) -> Any:
        entry[2:] = rule, result, (length := len(self))
        # A loop that doubles a value exhausts memory long before it exhausts its steps.
        if length > UNWEIGHED and _weight(result, 2) > LARGEST_VALUE:
            raise Limit("value size", LARGEST_VALUE)
        return result


def _weight(value: Any, depth: int) -> int:
    """Return the size of a value or, if it wraps a few others, that of the largest."""
    if (cls := type(value)) is int:
        return int(value.bit_length() // 8)
    if cls in SIZED and (cls is not tuple or len(value) > MOST_PARTS):
        return len(value)
    if not depth or cls is float or cls is bool or value is None:
        return 0
    if cls is not tuple:
        names = getattr(cls, "__match_args__", None) or getattr(value, "__dict__", ())
        value = [getattr(value, name, None) for name in itertools.islice(names, MOST_PARTS)]
    return max([_weight(part, depth - 1) for part in value], default=0)
