"""EPL, the Example Programming Language: integers, loops, and nested recursive procedures."""

from pathlib import Path

from languages.epl import domains, syntax
from languages.epl.check import EplChecker
from languages.epl.compiler import EplCompiler
from languages.epl.generator import EplGenerator
from languages.epl.inputs import EplInputs
from languages.epl.relation import EplRelation
from languages.epl.text import EplBuilder, EplPrinter
from semantics.definition.language import Language

HERE = Path(__file__).parent

language = Language(
    name="epl",
    summary="Integers, loops, and nested recursive procedures with static scope",
    suffixes=[".epl"],
    grammar=HERE / "grammar.lark",
    nodes=syntax,
    builder=EplBuilder,
    printer=EplPrinter,
    checker=EplChecker,
    rules=HERE / "epl.rules",
    domains=domains,
    targets={"am": EplCompiler},
    generator=EplGenerator,
    inputs=EplInputs,
    relation=EplRelation,
    examples=HERE / "examples",
    busy=["While-True", "Call"],
    equivalent_mutants=HERE / "equivalent-mutants.toml",
)
