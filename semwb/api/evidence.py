"""Evidence beyond random testing: verified code, every small program, and proofs."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING

import attrs

from machines.core.code import Code
from proofs.comparison.program import Program
from semantics.syntax.tree import size as tree_size
from semantics.text.diagnostics import error
from semwb import running
from semwb.api.comparing import contest
from semwb.api.reading import PathLike
from semwb.extras import require
from semwb.registry import LanguageLike, language

if TYPE_CHECKING:
    from proofs.exhaustive.search import ExhaustReport
    from proofs.induction.report import CompilerProof
    from proofs.symbolic.report import Proof
    from proofs.verify import Verification

NAMES, CONSTANTS = ("x", "y"), (-1, 0, 1, 2)
EXHAUST_STEPS = 1000
BOUND = 32
PROOF_STEPS, STEPS_PER_NODE = 100_000, 10
PROOF_SECONDS, SOLVER_SECONDS = 60.0, 10.0


def verify(
    program: Program | Code, *, target: str | None = None, optimize: bool = False
) -> Verification:
    """Check jumps and stack heights in machine code without running it.

    A source program is compiled first.
    """
    from proofs.verify import verify

    return verify(
        program if isinstance(program, Code) else running.code_of(program, target, optimize)
    )


def exhaust(
    lang: LanguageLike,
    size: int,
    *,
    names: Iterable[str] = NAMES,
    constants: Iterable[int] = CONSTANTS,
    target: str | None = None,
    optimize: bool = False,
    versus: LanguageLike | None = None,
    steps: int = EXHAUST_STEPS,
    verify: bool = True,
    jobs: int = 1,
    out: PathLike | None = None,
    progress: Callable[[ExhaustReport, float], object] | None = None,
) -> ExhaustReport:
    """Compare the two definitions on every well-formed program of up to `size` nodes."""
    from proofs.exhaustive.search import Share, exhaust

    sides = attrs.evolve(contest(lang, target, optimize, versus=versus), allowance=steps)
    share = Share(
        sides, tuple(dict.fromkeys(names)), tuple(dict.fromkeys(constants)), steps, verify
    )
    return exhaust(share, size, jobs, None if out is None else Path(out), progress)


def prove(
    program: Program,
    *,
    bound: int | None = None,
    target: str | None = None,
    optimize: bool = False,
    steps: int | None = None,
    seconds: float = PROOF_SECONDS,
    solver_seconds: float = SOLVER_SECONDS,
    progress: Callable[[Proof], object] | None = None,
) -> Proof:
    """Run both sides on symbolic integers, to prove that they agree for all inputs.

    If the search of paths does not finish, the program is cut at its loops and calls. With a
    `bound` on the branches of a path, there is only the search.
    """
    require("z3", "prove", "SimpleSolver")
    from proofs.induction.one_program import prove_program
    from proofs.symbolic.child_process import supervised
    from proofs.symbolic.paths import Budget
    from proofs.symbolic.prove import Prover
    from proofs.symbolic.variables import Unknowns

    sides, budget = (
        contest(program.language, target, optimize),
        Budget(BOUND if bound is None else bound, solver_seconds, seconds),
    )
    if sides.passes and (not program.language.targets or program.language.free_names(program.tree)):
        # The rules of a pass would take a symbolic number for no number at all.
        raise error("with passes, a proof needs a final compiler, and a program without free names")
    steps = steps or PROOF_STEPS + STEPS_PER_NODE * tree_size(program.tree)
    prover = Prover(sides, Unknowns.of(program), budget, steps)
    return (prove_program if bound is None else supervised)(prover, progress)


def prove_all(
    lang: LanguageLike,
    *,
    target: str | None = None,
    seconds: float = PROOF_SECONDS,
    solver_seconds: float = SOLVER_SECONDS,
    progress: Callable[[CompilerProof], object] | None = None,
) -> CompilerProof:
    """Prove a compiler right for all programs, by an induction with a case for each rule."""
    require("z3", "prove", "SimpleSolver")
    from proofs.induction.all_programs import prove_compiler
    from proofs.symbolic.paths import Budget

    return prove_compiler(language(lang), target, Budget(BOUND, solver_seconds, seconds), progress)
