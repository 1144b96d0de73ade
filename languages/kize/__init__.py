"""KIZE, from Kaiser's *Fun With Programming Languages*: a small Pascal, with pointers."""

from pathlib import Path

from languages import kaiser
from languages.kaiser import domains as numbers
from languages.kize import domains, syntax
from languages.kize.check import KizeChecker
from languages.kize.compiler import KizeCompiler
from languages.kize.generator import KizeGenerator
from languages.kize.inputs import KizeInputs
from languages.kize.portable import KizePortability
from languages.kize.text import KizeBuilder, KizePrinter
from semantics.definition.language import Language

HERE = Path(__file__).parent

language = Language(
    name="kize",
    summary="Procedures, arrays, records and pointers, over 64-bit integers and reals",
    suffixes=[".kize"],
    grammar=[HERE / "grammar.lark", kaiser.TOKENS],
    nodes=syntax,
    builder=KizeBuilder,
    printer=KizePrinter,
    checker=KizeChecker,
    rules=[kaiser.ARITHMETIC, HERE / "kize.rules"],
    domains=[numbers, domains],
    targets={"kbox": KizeCompiler},
    generator=KizeGenerator,
    inputs=KizeInputs,
    portable=KizePortability,
    examples=HERE / "examples",
    busy=["Pass-Ends", "Pass-Next", "Pass-Break", "Invoke"],
    equivalent_mutants=HERE / "equivalent-mutants.toml",
)
