"""The data that the SECD machine computes with. Code is data too: a form is a value.

Integers, reals, strings and booleans are Python's own.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import attrs

from machines.secd.printing import Printable as Printable
from machines.secd.printing import Punctuation
from semantics.runtime.io import IO
from semantics.runtime.limits import spend
from semantics.runtime.outcomes import Limit
from semantics.text.source import Span

Value = Any

LONGEST_LIST = 2**21
STEPS_PER_ITEM = 4


@attrs.frozen
class Symbol(Printable):
    name: str
    span: Span | None = attrs.field(default=None, kw_only=True, eq=False, repr=False)

    def spelling(self) -> str:
        return self.name


@attrs.frozen
class Character(Printable):
    text: str

    def spelling(self) -> str:
        return f"#\\{self.text}"


class Empty(Printable):
    """The type of the empty list."""

    length = 0

    def spelling(self) -> str:
        return "()"


EMPTY = Empty()


class List(Printable):
    """A list that is not empty. It never changes, so lists share their tails."""

    __match_args__ = ("first", "rest")
    __slots__ = ("first", "length", "rest", "span")

    def __init__(self, first: Value, rest: List | Empty) -> None:
        self.first = first
        self.rest: Any = rest
        self.length: int = rest.length + 1
        self.span: Span | None = None
        if self.length > LONGEST_LIST:
            raise Limit("list length", LONGEST_LIST, "items")

    def parts(self) -> Iterator[Value]:
        yield from (Punctuation("("), self.first)
        rest = self.rest
        while rest is not EMPTY:
            yield from (Punctuation(" "), rest.first)
            rest = rest.rest
        yield Punctuation(")")


@attrs.define(eq=False, repr=False)
class Pair(Printable):
    """Two values, of which the second is no list."""

    first: Value
    rest: Value

    def parts(self) -> Iterator[Value]:
        yield from (Punctuation("["), self.first, Punctuation(" . "), self.rest, Punctuation("]"))


@attrs.define(eq=False, repr=False)
class Promise(Printable):
    """What `body` and `frame` hold is up to whoever runs the program."""

    body: Any
    frame: Any = attrs.field(repr=False)
    value: Value = None
    """None until the promise is forced."""


class Procedure(Printable):
    __slots__ = ()


@attrs.define(eq=False)
class Primitive(Procedure):
    """A function from values to a value, which checks its own arguments."""

    name: str
    call: Callable[[IO, Sequence[Value]], Value] = attrs.field(repr=False)
    is_standard: bool = attrs.field(default=False, init=False, repr=False)
    """If so, `call` is for the rules alone, and the machine has an operation of this name."""

    def spelling(self) -> str:
        return f"#<primitive {self.name}>"


@attrs.define(eq=False)
class Control(Procedure):
    """A primitive that needs its caller's frame or decides what runs next, such as `eval`."""

    name: str
    arity: int
    call: Any = attrs.field(default=None, repr=False)
    """Its first-order part, if it has one: from `io` and a file's name or a frame, to a value."""

    def spelling(self) -> str:
        return f"#<primitive {self.name}>"


@attrs.define(eq=False)
class SpecialForm(Procedure):
    name: str

    def spelling(self) -> str:
        return f"#<special-form {self.name}>"


@attrs.define(eq=False, repr=False)
class Closure(Procedure):
    """What the fields hold is up to whoever runs the program."""

    formals: Any
    body: Any
    frame: Any = attrs.field(repr=False)


class Lambda(Closure):
    __slots__ = ()


class Macro(Closure):
    __slots__ = ()


def items(values: Any) -> list[Value]:
    """The items of a list."""
    found = []
    while values is not EMPTY:
        found.append(values.first)
        values = values.rest
    if len(found) > STEPS_PER_ITEM:
        spend(len(found))
    return found


def list_of(values: Sequence[Value], tail: List | Empty = EMPTY) -> Any:
    """The list of some values, in front of a tail."""
    if len(values) > STEPS_PER_ITEM:
        spend(STEPS_PER_ITEM * len(values))
    for value in reversed(values):
        tail = List(value, tail)
    return tail
