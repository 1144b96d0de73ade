"""A machine's state as something to draw: registers, a stack, and frames with their links."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

RECENT_FRAMES, MOST_FRAMES = 6, 14
MOST_CELLS = 24

Cell = tuple[str, str]
"""A label, which may be empty, and a value."""


class Frame(NamedTuple):
    """An activation record to draw. `static` and `dynamic` are the keys of linked frames."""

    key: int
    """The number by which static and dynamic links refer to this frame."""
    title: str
    cells: tuple[Cell, ...]
    static: int | None = None
    dynamic: int | None = None
    resume: int | None = None
    """The return address, which is used to find the call that made this frame."""


class Diagram(NamedTuple):
    registers: tuple[Cell, ...] = ()
    stack: tuple[str, ...] | None = None
    """The operand stack, with its top last, if the machine keeps it apart from the frames."""
    frames: tuple[Frame, ...] = ()
    """The frames to draw, with the newest first."""


def few_cells(count: int, cell: Callable[[int], Cell]) -> tuple[Cell, ...]:
    """Return cells 0 to count - 1. If there are too many, a note replaces the middle ones."""
    if count <= MOST_CELLS:
        return tuple(map(cell, range(count)))
    half = MOST_CELLS // 2
    gap = (f"{count - MOST_CELLS:,} more", "…")
    return (*map(cell, range(half)), gap, *map(cell, range(count - half, count)))


def topmost(stack: Sequence[object], show: Callable[[object], str]) -> tuple[str, ...]:
    """Return the top values of a stack as text, after an ellipsis if any are left out."""
    shown = tuple(map(show, stack[-MOST_CELLS:]))
    return ("…", *shown) if len(stack) > MOST_CELLS else shown


def linked_frames(top: int, frame_at: Callable[[int], Frame | None]) -> list[Frame]:
    """Return the frames of the latest calls, and those that their static links lead to.

    The number of frames is bounded, however deep the stack is. `frame_at` must return None for a
    key that is not a frame's, because faulty code may link to anything.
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
