"""EULER with `explode`, `implode`, and `while` with `next` and `break` (Exercises 5.2 and 5.7)."""

from pathlib import Path

from languages import euler
from languages.euler.plus import compiler, domains, generator, syntax

HERE = Path(__file__).parent

language = euler.language.extend(
    "euler-plus",
    summary="EULER with explode, implode, while, next and break",
    grammar=HERE / "grammar.lark",
    nodes=[syntax.Explode, syntax.Implode, syntax.While, syntax.Next, syntax.Break],
    builder=syntax.Building,
    printer=syntax.Printing,
    checker=syntax.Checking,
    rules=HERE / "plus.rules",
    domains=[domains.Restart, domains.Leave],
    compiler=compiler.Compiling,
    instructions=[compiler.explode, compiler.implode, compiler.popto],
    generator=generator.Generating,
    examples=HERE / "examples",
    busy=["Round-True"],
)
