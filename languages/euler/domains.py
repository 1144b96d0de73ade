"""What EULER's rules compute with. Numbers, Booleans, symbols and lists are Python's own."""

from __future__ import annotations

import enum
from typing import Any

import attrs

from languages.euler.arithmetic import (
    alike,
    comparable,
    fitted,
    multiplied,
    power,
    real,
    truncated_remainder,
)
from languages.euler.syntax import Expression, Formal
from semantics.rules.arithmetic import quotient
from semantics.runtime.costs import (
    spend_on_digits,
    spend_on_items,
    spend_on_links,
    spend_on_reading,
)
from semantics.runtime.numerals import numeral
from semantics.runtime.outcomes import Abrupt, Fault

__all__ = [
    "UNDEF",
    "Activation",
    "Argument",
    "Cell",
    "Destination",
    "Jump",
    "Procedure",
    "Reference",
    "Site",
    "alike",
    "comparable",
    "deref",
    "fitted",
    "multiplied",
    "number",
    "power",
    "printed",
    "quotient",
    "real",
    "same",
    "spend_on_items",
    "truncated_remainder",
    "wanted",
]

# Environments


@attrs.define(eq=False)
class Activation:
    """One entry into a block or a procedure, which is the environment of all inside it."""

    outer: Activation | None = attrs.field(repr=False)
    names: dict[str, object] = attrs.Factory(dict)
    positions: dict[str, int] = attrs.field(factory=dict, repr=False)
    """For each label, the statement that it marks."""
    live: bool = attrs.field(default=True, repr=False)

    def find(self, name: str) -> object:
        """What a name means here. The search may not pass through an activation that has ended."""
        scope: Any = self
        passed = 0
        while name not in scope.names:
            scope, passed = scope.outer, passed + 1
            if not scope.live:
                detail = f"'{name}' is reached through a block or call that has ended"
                raise Fault("dangling name", detail)
        spend_on_links(passed)
        return scope.names[name]


@attrs.define(eq=False)
class Cell:
    """What `new` declares: a list of one element, so that a reference can point into it."""

    content: list[object]


@attrs.define(eq=False)
class Argument:
    """What `formal` declares."""

    value: object


@attrs.define(eq=False)
class Site:
    """What `label` declares."""

    home: Activation = attrs.field(repr=False)


# Values


class Undefinedness(enum.Enum):
    UNDEF = "undef"

    def __str__(self) -> str:
        return "undef"


UNDEF = Undefinedness.UNDEF


@attrs.define(eq=False)
class Reference:
    elements: list[object]
    index: int


@attrs.define(eq=False)
class Destination:
    """A label as a value."""

    name: str
    home: Activation = attrs.field(repr=False)


@attrs.define(eq=False)
class Procedure:
    formals: tuple[Formal, ...] = attrs.field(repr=False)
    body: Expression
    home: Activation = attrs.field(repr=False)


@attrs.define(eq=False)
class Jump(Abrupt):
    """The outcome of a `goto`, on its way out to the block of the label."""

    home: Activation = attrs.field(repr=False)
    position: int


TYPE_NAMES: dict[type, str] = {
    Undefinedness: "undef",
    bool: "Boolean",
    int: "number",
    float: "number",
    str: "symbol",
    list: "list",
    Reference: "reference",
    Destination: "label",
    Procedure: "procedure",
}


def wanted(noun: str, value: object) -> Fault:
    """The fault of finding a value where one of another type is needed."""
    return Fault(f"not a {noun}", f"the operand's type is {TYPE_NAMES[type(value)]}")


def number(value: Any) -> Any:
    if type(value) not in {int, float}:
        raise wanted("number", value)
    return value


def deref(value: object) -> object:
    """One step only: the content may be a reference again."""
    return value.elements[value.index] if type(value) is Reference else value


def same(v: object, w: object) -> bool:
    if type(v) in {int, float, str}:
        spend_on_reading(v)
        return type(v) is type(w) and v == w
    return v is w


def printed(value: object) -> str:
    if type(value) is int:
        spend_on_digits(value)
        return numeral(value)
    if type(value) is float:
        digits = "0" if value == 0 else f"{value:.10g}"
        return digits if "." in digits or "e" in digits else f"{digits}.0"
    if type(value) is bool:
        return str(value).lower()
    return value if type(value) is str else TYPE_NAMES[type(value)]
