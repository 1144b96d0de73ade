"""Typed three-address code: its own rules, its optimisations, and its compiler to RISC-V."""

from pathlib import Path

from languages.c.tac import analyses, domains
from languages.c.tac.compiler import ToRiscV
from semantics.definition.language import Language
from semantics.passes.record import pass_in

HERE = Path(__file__).parent
OPTIMISATIONS = ("fold.pass", "propagate.pass", "dead-stores.pass")

language = Language(
    name="tac",
    summary="Typed three-address code, between C and RISC-V",
    grammar=HERE / "grammar.lark",
    rules=HERE / "tac.rules",
    domains=domains,
    passes=[pass_in(HERE / name, analyses) for name in OPTIMISATIONS],
    targets={"rv64": ToRiscV},
)
