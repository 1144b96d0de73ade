"""EULER, by Wirth and Weber, as Thomas Christopher gives it: an ALGOL in which all is a value."""

from pathlib import Path

from languages.euler import domains, syntax
from languages.euler.check import EulerChecker
from languages.euler.compiler import EulerCompiler
from languages.euler.generator import EulerGenerator
from languages.euler.inputs import EulerInputs
from languages.euler.portable import EulerPortability
from languages.euler.text import EulerBuilder, EulerPrinter
from semantics.definition.language import Language

HERE = Path(__file__).parent

language = Language(
    name="euler",
    summary="Dynamic types; lists, references, labels and procedures as values",
    suffixes=[".euler", ".eul"],
    grammar=HERE / "grammar.lark",
    nodes=syntax,
    builder=EulerBuilder,
    printer=EulerPrinter,
    checker=EulerChecker,
    rules=HERE / "euler.rules",
    domains=domains,
    targets={"euler": EulerCompiler},
    generator=EulerGenerator,
    inputs=EulerInputs,
    portable=EulerPortability,
    examples=HERE / "examples",
    busy=["Apply", "Body-Resumes"],
    equivalent_mutants=HERE / "equivalent-mutants.toml",
)
