"""skeme, Kaiser's dialect of Scheme, in which macros and special forms are values."""

from pathlib import Path

from languages.skeme import domains, syntax
from languages.skeme.check import SkemeChecker
from languages.skeme.compiler import SkemeCompiler
from languages.skeme.generator import SkemeGenerator
from languages.skeme.hints.spelling import hinted
from languages.skeme.inputs import SkemeInputs
from languages.skeme.text import SkemeBuilder, SkemePrinter
from semantics.definition.language import Language
from semantics.rules.derivation import Derivation
from semantics.runtime.io import IO
from semantics.runtime.limits import Limits
from semantics.runtime.outcomes import Outcome
from semantics.syntax.tree import Node
from semantics.text.source import Source

HERE = Path(__file__).parent


class Skeme(Language):
    """It adds hints to messages, and lowers the limit on depth wherever the rules run."""

    def parse(self, source: Source | str) -> Node:
        with hinted():
            return super().parse(source)

    def run(self, tree: Node, io: IO, limits: Limits, used: set[str] | None = None) -> Outcome:
        return domains.with_hint(super().run(tree, io, domains.shallower(limits), used), io)

    def derive(
        self, tree: Node, io: IO, limits: Limits, most: int
    ) -> tuple[Outcome, Derivation | None]:
        outcome, derivation = super().derive(tree, io, domains.shallower(limits), most)
        return domains.with_hint(outcome, io), derivation


language = Skeme(
    name="skeme",
    summary="A Scheme with first-class macros and special forms, eval, and promises",
    suffixes=[".scm"],
    grammar=HERE / "grammar.lark",
    nodes=syntax,
    builder=SkemeBuilder,
    printer=SkemePrinter,
    checker=SkemeChecker,
    rules=HERE / "skeme.rules",
    domains=domains,
    targets={"secd": SkemeCompiler},
    generator=SkemeGenerator,
    inputs=SkemeInputs,
    examples=HERE / "examples",
    busy=["Call-Lambda"],
    equivalent_mutants=HERE / "equivalent-mutants.toml",
)
