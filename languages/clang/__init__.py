"""Clang: arrays, nested routines with parameters, and processes with semaphores."""

from pathlib import Path

from languages.clang import domains, syntax
from languages.clang.check import ClangChecker
from languages.clang.compiler import DisplayCompiler, StaticLinkCompiler
from languages.clang.inputs import ClangInputs
from languages.clang.portable import ClangPortability
from languages.clang.process_generator import ClangGenerator
from languages.clang.text import ClangBuilder, ClangPrinter
from semantics.definition.language import Language

HERE = Path(__file__).parent

language = Language(
    name="clang",
    summary="Arrays, nested routines with parameters, and processes with semaphores",
    suffixes=[".cln"],
    grammar=HERE / "grammar.lark",
    nodes=syntax,
    builder=ClangBuilder,
    printer=ClangPrinter,
    checker=ClangChecker,
    rules=HERE / "clang.rules",
    domains=domains,
    targets={"display": DisplayCompiler, "static-link": StaticLinkCompiler},
    generator=ClangGenerator,
    inputs=ClangInputs,
    portable=ClangPortability,
    examples=HERE / "examples",
    busy=["While-True", "Activate"],
    equivalent_mutants=HERE / "equivalent-mutants.toml",
)
