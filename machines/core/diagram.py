"""A machine's state as something to draw: registers, a stack, and frames with their links."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

RECENT_FRAMES, MOST_FRAMES = 6, 14
MOST_CELLS = 24

Cell = tuple[str, str]
"""A label, which may be empty, and a value."""


class Frame(NamedTuple):
    key: int
    """What links call it."""
    title: str
    cells: tuple[Cell, ...]
    static: int | None = None
    dynamic: int | None = None
    resume: int | None = None
    """Its return address, by which its call can be found."""


class Diagram(NamedTuple):
    registers: tuple[Cell, ...] = ()
    stack: tuple[str, ...] | None = None
    """An operand stack that is apart from the frames, with its top last."""
    frames: tuple[Frame, ...] = ()
    """The newest first."""


def few_cells(count: int, cell: Callable[[int], Cell]) -> tuple[Cell, ...]:
    """Cells 0 to count - 1; of very many, those at both ends."""
    if count <= MOST_CELLS:
        return tuple(map(cell, range(count)))
    half = MOST_CELLS // 2
    gap = (f"{count - MOST_CELLS:,} more", "…")
    return (*map(cell, range(half)), gap, *map(cell, range(count - half, count)))


def topmost(stack: Sequence[object], show: Callable[[object], str]) -> tuple[str, ...]:
    return ("…",) * (len(stack) > MOST_CELLS) + tuple(map(show, stack[-MOST_CELLS:]))


def linked_frames(top: int, frame_at: Callable[[int], Frame | None]) -> list[Frame]:
    """The latest calls, and what their static links lead to, however deep the stack is.

    `frame_at` gives None for a key that is no frame, as faulty code may link to anything.
    """
    found: dict[int, Frame] = {}
    key: int | None = top
    while key is not None and key not in found and len(found) < RECENT_FRAMES:
        if (frame := frame_at(key)) is None:
            break
        found[key], key = frame, frame.dynamic
    frames = list(found.values())
    for frame in frames:
        key = frame.static
        if key is None or key in found or len(found) >= MOST_FRAMES:
            continue
        if outer := frame_at(key):
            found[key] = outer
            frames.append(outer)
    return frames
