"""Expr: integer expressions with `let`, compiled in four ways."""

from pathlib import Path

from languages.expr import compiler, domains, syntax
from languages.expr.check import ExprChecker
from languages.expr.generator import ExprGenerator
from languages.expr.inputs import ExprInputs
from languages.expr.relation import ExprRelation
from languages.expr.text import ExprBuilder, ExprPrinter
from semantics.definition.language import Language

HERE = Path(__file__).parent

language = Language(
    name="expr",
    summary="Integer expressions with sequential let-bindings",
    suffixes=[".expr"],
    grammar=HERE / "grammar.lark",
    nodes=syntax,
    builder=ExprBuilder,
    printer=ExprPrinter,
    checker=ExprChecker,
    rules=HERE / "expr.rules",
    domains=domains,
    targets={
        "stack": compiler.StackCompiler,
        "indexed": compiler.IndexedCompiler,
        "rpn": compiler.RpnCompiler,
        "postscript": compiler.PostScriptCompiler,
    },
    generator=ExprGenerator,
    inputs=ExprInputs,
    relation=ExprRelation,
    examples=HERE / "examples",
    equivalent_mutants=HERE / "equivalent-mutants.toml",
)
