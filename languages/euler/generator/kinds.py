"""What the generator knows: the kind of each value, and how long labels and procedures are good."""

from __future__ import annotations

import enum
from collections.abc import Iterator
from typing import NamedTuple

import attrs

FUEL = "fuel"
"""The variable that every backward jump and recursive call counts down."""


class Simple(enum.Enum):
    INTEGER = enum.auto()
    REAL = enum.auto()
    NUMBER = enum.auto()
    BOOLEAN = enum.auto()
    SYMBOL = enum.auto()
    UNDEF = enum.auto()
    LABEL = enum.auto()
    ANY = enum.auto()  # but a procedure, which a mention would run


INTEGER, REAL, NUMBER, BOOLEAN, SYMBOL, UNDEF, LABEL, ANY = Simple


@attrs.frozen
class Row:
    """A list."""

    element: Kind
    length: int


@attrs.frozen
class Pointer:
    target: Kind


@attrs.frozen
class Parameter:
    kind: Kind
    is_place: bool
    """Whether its argument must lead to a variable."""


@attrs.frozen
class Routine:
    parameters: tuple[Parameter, ...]
    result: Kind


Kind = Simple | Row | Pointer | Routine


def sort_for(kind: Kind) -> object:
    """Under which the generator's cases for a kind are filed."""
    return kind if isinstance(kind, Simple) else type(kind)


def fits(kind: Kind, wanted: Kind) -> bool:
    if wanted is ANY:
        return not isinstance(kind, Routine)
    return kind == wanted or (wanted is NUMBER and kind in (INTEGER, REAL))


def is_lasting(kind: Kind) -> bool:
    """Whether such a value stays good when the block that made it ends."""
    if isinstance(kind, Row):
        return is_lasting(kind.element)
    if isinstance(kind, Pointer):
        return is_lasting(kind.target)
    return kind is not LABEL and not isinstance(kind, Routine)


def is_printable(kind: Kind) -> bool:
    content = kind.target if isinstance(kind, Pointer) else kind
    return content is not ANY and not isinstance(content, Row)


@attrs.define
class Path:
    """A name, with a subscript for each list and a dot for each reference on the way to a value."""

    name: str
    level: int
    """Of its declaration. What it holds is good for as long as that block lasts."""
    kind: Kind
    is_place: bool
    steps: tuple[Row | Pointer, ...] = ()
    is_own: bool = False
    """Whether it is a plain variable, and no alias of one that might last longer."""
    is_ahead: bool = False
    """Whether it is a label that is placed further on."""

    def with_extensions(self) -> Iterator[Path]:
        yield self
        match self.kind:
            case Row(_, 0):
                pass
            case (Row(inner, _) | Pointer(inner)) as step:
                longer = Path(self.name, self.level, inner, True, (*self.steps, step))
                yield from longer.with_extensions()


class Names:
    """The paths that may be used inside one block or procedure."""

    def __init__(self, outer: Names | None) -> None:
        self.level: int = outer.level + 1 if outer else 0
        self.paths: list[Path] = list(outer.paths) if outer else []
        self.marks: set[str] = set(outer.marks) if outer else set()
        """What else is within reach: the fuel, or whatever an extension adds."""

    def inner(self) -> Names:
        return Names(self)

    def hide(self, names: list[str]) -> None:
        self.paths = [path for path in self.paths if path.name not in names]

    def add(self, path: Path) -> None:
        self.paths += path.with_extensions()


class Context(NamedTuple):
    """Where an expression will stand, and what is asked of it."""

    names: Names
    wanted: Kind = ANY
    horizon: int = 0
    """The level of the block that a label or procedure in its value must last as long as."""
    is_wary: bool = False
    """Whether a call from here might lead back here."""
    quote_level: int = 0
    """Of the innermost procedure. Labels outside it may have been passed by the time it runs."""

    def wanting(self, kind: Kind) -> Context:
        """For a value that is used on the spot."""
        return Context(self.names, kind, self.names.level, self.is_wary, self.quote_level)

    def keeping(self, kind: Kind) -> Context:
        """For a part of this value."""
        return Context(self.names, kind, self.horizon, self.is_wary, self.quote_level)

    def inside(self) -> Context:
        """For the last expression of a block, whose value leaves it."""
        horizon = min(self.horizon, self.names.level)
        return self._replace(names=self.names.inner(), horizon=horizon)

    def may_keep(self, path: Path) -> bool:
        return path.level <= self.horizon or is_lasting(self.wanted)
