from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).parent.parent

Figures = Iterator[tuple[bool, str]]
"""Each figure, and whether it meets its target."""
