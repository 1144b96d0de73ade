"""What the stack holds. Numbers, Booleans, symbols and lists are Python's; undef is None."""

from __future__ import annotations

from typing import Any, TypeVar

import attrs

from semantics.runtime.outcomes import Fault

T = TypeVar("T")


@attrs.define(eq=False)
class Link:
    """The stack index of a record. Slots are reused, so each record has a link of its own, and a
    link is good only while the record in its slot is the one that owns it."""

    index: int


@attrs.define(eq=False)
class Record:
    """The activation record of a block or a call."""

    link: Link
    block: int
    dynamic: Link | None
    static: Link | None
    storage: list[Any]
    resume: int | None
    """The return address of a call."""


@attrs.define(eq=False)
class Reference:
    storage: list[Any]
    position: int
    """From 1."""


@attrs.define(eq=False)
class ProgramLabel:
    home: Link
    address: int


@attrs.define(eq=False)
class Procedure:
    block: int
    home: Link
    entry: int


NOUNS: dict[type, str] = {
    type(None): "undef",
    int: "number",
    float: "number",
    bool: "Boolean",
    str: "symbol",
    list: "list",
    Reference: "reference",
    ProgramLabel: "label",
    Procedure: "procedure",
    Record: "record",
}


def deref(v: Any) -> Any:
    return v.storage[v.position - 1] if type(v) is Reference else v


def mismatch(v: object, wanted: type) -> Fault:
    return Fault(f"not a {NOUNS[wanted]}", f"the operand's type is {NOUNS[type(v)]}")


def checked(v: object, wanted: type[T]) -> T:
    if type(v) is not wanted:
        raise mismatch(v, wanted)
    return v


def numeric(v: object) -> int | float:
    if type(v) is int or type(v) is float:
        return v
    raise mismatch(v, int)


def decimal(x: float) -> str:
    """A real to ten digits, in a form that no integer has."""
    text = format(x or 0.0, ".10g")  # negative zero loses its sign
    return text + ".0" if text.lstrip("-").isdigit() else text
