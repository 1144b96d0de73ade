"""What KIZE's rules compute with: places that have the shape of their type, and no addresses."""

from __future__ import annotations

import attrs

from languages.kize.syntax import Goto
from semantics.runtime.limits import spend
from semantics.runtime.outcomes import Abrupt, Limit, Undefined

# A little more than KBOX has words, so that the rules can run whatever the machine can.
MOST_CELLS = 2**20
STEPS_PER_CELL = 4

STEPS = {"upto": 1, "downto": -1}


@attrs.define(eq=False)
class Extent:
    """Places that come and go together: the globals, one call's variables, or one NEW."""

    whole: Place | None = attrs.field(default=None, repr=False)
    """The place that NEW made, if it did."""
    ended: str = ""
    """Why using one of the places is now undefined; empty while they last."""
    cells: int = 0


@attrs.define(eq=False)
class Store:
    """Keeps count of the cells in use, to stop a run that would fill the computer."""

    cells: int = 0

    def cell(self, type: str, extent: Extent) -> Cell:
        spend(STEPS_PER_CELL)
        self.cells += 1
        extent.cells += 1
        if self.cells > MOST_CELLS:
            raise Limit("memory", MOST_CELLS, "cells")
        return Cell(type, extent)

    def release(self, frame: Extent) -> None:
        frame.ended = "a variable is used after its procedure has returned"
        self.cells -= frame.cells


@attrs.define(eq=False)
class Cell:
    """A place for a number or a pointer."""

    type: str
    extent: Extent = attrs.field(repr=False)
    value: object = None
    """None until it is set."""


@attrs.define(eq=False)
class Structure:
    """An array, whose places go by index, or a record, whose places go by name."""

    extent: Extent = attrs.field(repr=False)
    places: dict[int | str, Place]


Place = Cell | Structure


@attrs.define(eq=False)
class Pointer:
    place: Place | None
    """None for null."""

    def __repr__(self) -> str:
        return "null" if self.place is None else "<pointer>"


@attrs.define(eq=False)
class Value:
    """What the name of a constant denotes."""

    value: object


def live(place: Place) -> Place:
    """A place, if it is still there."""
    if place.extent.ended:
        raise Undefined(place.extent.ended)
    return place


def comparable(p: Place | None, q: Place | None) -> bool:
    """Not if one is a variable that is gone, since the other may now be where it was."""
    return not (p and q and any(e.ended and not e.whole for e in (p.extent, q.extent)))


@attrs.define
class Jump(Abrupt):
    goto: Goto


@attrs.define
class Returned(Abrupt):
    value: object
    """None after a bare RETURN."""


class NextPass(Abrupt):
    pass


class LeaveLoop(Abrupt):
    pass
