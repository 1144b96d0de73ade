"""Lox's scopes, values and primitives. nil, booleans, numbers and strings are Python's own."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any, Literal

import attrs

from semwb.kit import Abrupt, Undefined, spend

MOST_ARGUMENTS = 255
MOST_CALLS = 63  # clox has 64 frames, and the program takes one


@attrs.frozen
class Scope:
    """What the static rules know of a place in a program."""

    names: frozenset[str] | None = None  # the innermost block's; None at the top level
    unready: str | None = None  # the local variable whose initializer this is
    function: Literal["function", "initializer"] | None = None
    klass: Literal["class", "subclass"] | None = None
    strict: bool = False  # whether to refuse what only clox refuses

    def but(self, **changes: Any) -> Scope:
        """Return this scope with some fields changed."""
        return attrs.evolve(self, **changes)

    def block(self, *names: str) -> Scope:
        """Return the scope of an inner block, which begins with these names."""
        return self.but(names=frozenset(names))


@attrs.define(eq=False)
class Cell:
    """A variable. Closures share cells, and so see each other's assignments."""

    value: Value = None


@attrs.frozen(eq=False)
class Env:
    """The local variables in sight. Only the top level is not `local`, and it has none."""

    cells: Mapping[str, Cell] = attrs.Factory(dict)
    local: bool = False

    def plus(self, cells: Mapping[str, Cell]) -> Env:
        """Return a local environment in which these variables hide those of the same names."""
        return Env({**self.cells, **cells}, local=True)

    def __repr__(self) -> str:
        return "{" + ", ".join(self.cells) + "}"


@attrs.frozen(eq=False)
class Closure:
    """A function or a method, with the variables that it sees."""

    name: str
    parameters: tuple[str, ...]
    body: tuple[Any, ...]
    env: Env
    initializer: bool = False

    def bind(self, this: Instance) -> Closure:
        """Return this method as a new function, whose `this` is the instance."""
        return attrs.evolve(self, env=self.env.plus({"this": Cell(this)}))

    def __repr__(self) -> str:
        return f"<fn {self.name}>"


@attrs.frozen(eq=False)
class Class:
    """A class, with its inherited methods as well as its own."""

    name: str
    methods: Mapping[str, Closure]

    def __repr__(self) -> str:
        return self.name


@attrs.frozen(eq=False)
class Instance:
    """An object. It gains a field when the field is first set."""

    klass: Class
    fields: dict[str, Value] = attrs.Factory(dict)

    def __repr__(self) -> str:
        return f"{self.klass.name} instance"


@attrs.frozen(eq=False)
class Clock:
    """The only native function."""

    def __repr__(self) -> str:
        return "<native fn>"


Value = bool | float | str | Closure | Class | Instance | Clock | None


@attrs.define
class Returned(Abrupt):
    """The outcome of `return`, which the call catches."""

    value: Value


def truthy(v: Value) -> bool:
    """Return whether a value counts as true. All do but nil and false."""
    return v is not None and v is not False


def equal(v: Value, w: Value) -> bool:
    """Compare numbers, strings and booleans by value, and all else by identity."""
    if isinstance(v, float) and isinstance(w, float):
        # jlox compares the bits, and clox follows IEEE 754.
        if math.isnan(v) and math.isnan(w):
            raise Undefined("NaN is compared with NaN")
        if v == w == 0 and math.copysign(1, v) != math.copysign(1, w):
            raise Undefined("0 is compared with -0")
    return type(v) is type(w) and v == w


def at_most(m: float, n: float) -> bool:
    """Return `m <= n`. clox computes `!(m > n)`, which is another thing for NaN."""
    if math.isnan(m) or math.isnan(n):
        raise Undefined("NaN is an operand of <= or >=")
    return m <= n


def quotient(m: float, n: float) -> float:
    """Divide as IEEE 754 does, where a zero divisor gives an infinity or NaN."""
    return m / n if n != 0 else m * math.copysign(math.inf, n)


def concatenation(s: str, t: str) -> str:
    """Join two strings, at a cost in steps, so that a limit on steps bounds memory too."""
    spend((len(s) + len(t)) // 16)
    return s + t


def show(v: Value) -> str:
    """Return what `print` writes for a value."""
    if v is None:
        return "nil"
    if isinstance(v, bool):
        return "true" if v else "false"
    if isinstance(v, float):
        # clox rounds to six digits, and each has its own exponents, infinities and NaN.
        text = f"{v:g}"
        if float(text) != v or not (v == 0 or 1e-3 <= abs(v) < 1e6):
            raise Undefined("a number is printed that has no agreed form")
        return text
    return str(v)
