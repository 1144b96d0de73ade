"""Unbounded integers, for rules. Machines must not use these: each side has its own arithmetic."""

from __future__ import annotations

from semantics.runtime.limits import bounded, spend_on_pair


def product(m: int, n: int) -> int:
    spend_on_pair(m, n)
    return bounded(m * n)


def quotient(m: int, n: int) -> int:
    """Return `m / n` truncated towards zero. Python's `//` rounds down instead."""
    spend_on_pair(m, n)
    magnitude = bounded(abs(m) // abs(n))
    return magnitude if (m < 0) == (n < 0) else -magnitude
