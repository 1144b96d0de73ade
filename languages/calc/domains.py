"""What CALC's rules compute with, besides the numbers that it shares with KIZE."""

from __future__ import annotations

import attrs

ZERO = {"int": 0, "real": 0.0}


@attrs.define(eq=False)
class Cell:
    type: str
    value: int | float
