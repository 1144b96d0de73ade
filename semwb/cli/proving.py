"""The command that proves: one program for all inputs, or a compiler for all programs."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import click

from semantics.text.diagnostics import counted
from semwb import api
from semwb.cli import console, options
from semwb.cli.console import Status

if TYPE_CHECKING:
    from proofs.induction.report import CompilerProof
    from proofs.symbolic.report import Proof

# The gravest result comes first. Several files get the status of the gravest among them.
STATUSES = {
    "rejected": Status.DIFFERENCE,
    "counterexample": Status.DIFFERENCE,
    "unreadable": Status.REJECTED,
    "incomplete": Status.UNDECIDED,
    "failed": Status.UNDECIDED,
    "bounded": Status.UNDECIDED,
    "unknown": Status.UNDECIDED,
    "verified": Status.FINE,
    "equivalent": Status.FINE,
    "proved": Status.FINE,
}


@click.command()
@click.argument("file", metavar="FILE | --all LANG", required=False)
@click.option("--all", "for_all", is_flag=True, help="Prove a language's compiler, rule by rule.")
@click.option(
    "--bound",
    type=click.IntRange(min=0),
    metavar="K",
    help="Only follow paths, each through at most K branches that depend on the input.",
)
@options.compiler
@click.option("--steps", type=options.POSITIVE, metavar="N", help="Steps of the rules on one path.")
@options.duration("--seconds", api.PROOF_SECONDS, "Stop searching after this long.")
@options.duration("--solver-seconds", api.SOLVER_SECONDS, "Give up on one query after this long.")
@options.as_json
@options.lang
def prove(
    file: str | None, for_all: bool, as_json: bool, lang: str | None, **settings: Any
) -> Status:
    """Prove that the two sides agree for all inputs, with Z3.

    \b
    Example:
      semwb prove factorial.epl
      semwb prove factorial.epl --bound 10
      semwb prove --all expr
    """
    from semwb.render import proofs

    found: Proof | CompilerProof
    if for_all:
        found = _compiler(options.one_language(file, lang), **settings)
        data, text = (
            proofs.compiler_proof_data(found),
            proofs.compiler_proof(found, console.paint()),
        )
    elif file is None:
        raise click.UsageError("Name a program's file, or a language with --all.")
    else:
        found = _program(file, lang, **settings)
        data, text = proofs.proof_data(found), proofs.proof(found, console.paint())
    if as_json:
        console.print_json(data)
    else:
        print(text)
    return Status.INTERRUPTED if found.interrupted else STATUSES[found.result]


def _program(file: str, lang: str | None, **settings: Any) -> Proof:
    def show(proof: Proof) -> None:
        if (cut := proof.induction) and cut.total and not (cut.reason or cut.is_shown):
            bar.show(cut.pieces / cut.total, f"{cut.pieces:,} of {cut.total:,} pieces")
        else:
            bar.show(proof.seconds / settings["seconds"], f"{proof.paths:,} paths agree")

    with console.Progress() as bar:
        return api.prove(api.load(file, lang, free=True), progress=show, **settings)


def _compiler(
    lang: str, bound: int | None, steps: int | None, optimize: bool, **settings: Any
) -> CompilerProof:
    def show(proof: CompilerProof) -> None:
        bar.show(proof.done, f"{counted(len(proof.rows), 'rule')}, {counted(proof.cases, 'case')}")

    if optimize:
        raise click.UsageError("--all proves only code that is compiled without -O.")
    if bound is not None or steps is not None:
        raise click.UsageError("--bound and --steps are for one program, and not for --all.")
    with console.Progress() as bar:
        return api.prove_all(lang, progress=show, **settings)
