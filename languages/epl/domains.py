"""What EPL's rules compute with."""

from __future__ import annotations

import attrs

from languages.epl.syntax import Block, Var
from semantics.rules.arithmetic import product, quotient
from semantics.runtime.limits import bounded
from semantics.runtime.numerals import numeral

__all__ = [
    "Constant",
    "Procedure",
    "Variable",
    "bounded",
    "in_out",
    "numeral",
    "product",
    "quotient",
]


@attrs.define(eq=False)
class Constant:
    value: int


@attrs.define(eq=False)
class Variable:
    """A place in the store. It lasts as long as some environment can reach it."""

    value: int


@attrs.define(eq=False)
class Procedure:
    block: Block = attrs.field(repr=False)
    home: dict[str, object] = attrs.field(repr=False)


def in_out(variables: tuple[Var, ...], values: list[int]) -> dict[str, object]:
    """The outermost environment."""
    return {x.name: Variable(z) for x, z in zip(variables, values, strict=True)}
