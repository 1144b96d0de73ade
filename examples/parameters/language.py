"""EPL with value and reference parameters: `proc Add(n, var total);` is called as `Add(1, x)`."""

from pathlib import Path

import attrs

import semwb

from . import compiler, syntax
from .check import Checking
from .generator import Generating

HERE = Path(__file__).parent


@attrs.define(eq=False)
class Closure:
    parameters: tuple[syntax.Parameter, ...]
    block: object = attrs.field(repr=False)
    home: dict[str, object] = attrs.field(repr=False)


language = semwb.language("epl").extend(
    "epl-parameters",
    summary="EPL with value and reference parameters",
    grammar=HERE / "grammar.lark",
    nodes=syntax,
    builder=syntax.Building,
    printer=syntax.Printing,
    checker=Checking,
    rules=HERE / "parameters.rules",
    domains=[Closure],
    instructions=[compiler.ADDR, compiler.LOADI, compiler.STOREI],
    compiler=compiler.Compiling,
    generator=Generating,
    examples=HERE / "examples",
)
