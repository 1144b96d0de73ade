"""CALC, from Kaiser's *Fun With Programming Languages*: straight-line mixed-mode arithmetic."""

from pathlib import Path

from languages import kaiser
from languages.calc import domains, syntax
from languages.calc.check import CalcChecker
from languages.calc.compiler import CalcCompiler
from languages.calc.generator import CalcGenerator
from languages.calc.text import CalcBuilder, CalcPrinter
from languages.kaiser import domains as numbers
from languages.kaiser.inputs import NumberInputs
from languages.kaiser.portable import KaiserPortability
from semantics.definition.language import Language

HERE = Path(__file__).parent

language = Language(
    name="calc",
    summary="Straight-line arithmetic on 64-bit integers and reals",
    suffixes=[".calc"],
    grammar=[HERE / "grammar.lark", kaiser.TOKENS],
    nodes=syntax,
    builder=CalcBuilder,
    printer=CalcPrinter,
    checker=CalcChecker,
    rules=[kaiser.ARITHMETIC, HERE / "calc.rules"],
    domains=[numbers, domains],
    targets={"kbox": CalcCompiler},
    generator=CalcGenerator,
    inputs=NumberInputs,
    portable=KaiserPortability,
    examples=HERE / "examples",
    equivalent_mutants=HERE / "equivalent-mutants.toml",
)
