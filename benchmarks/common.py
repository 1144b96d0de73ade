from __future__ import annotations

import statistics
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).parent.parent

Figures = Iterator[tuple[bool, str]]
"""Each figure, and whether it meets its target."""


def spread(values: list[int]) -> str:
    return f"{statistics.median(values):g} (median of {len(values)} seeds), {max(values)} at worst"
