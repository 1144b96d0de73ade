"""Comparing the two sides on one program, and shrinking a difference."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Unpack

from proofs.comparison import diff as differing
from proofs.comparison.diff import DiffReport
from proofs.comparison.harness import Contest
from proofs.comparison.program import Program
from semantics.text.diagnostics import error
from semwb.api.reading import PathLike
from semwb.api.runs import input_text
from semwb.outside import Commands, Outside, entries_of, outside_contest, with_modes
from semwb.registry import LanguageLike, language

if TYPE_CHECKING:
    from proofs.shrinking.findings import Finding


def contest(
    lang: LanguageLike,
    target: str | None = None,
    optimize: bool = False,
    against: Commands = None,
    versus: LanguageLike | None = None,
    timeout: float = 10,
    check_jit: bool = False,
    **outside: Unpack[Outside],
) -> Contest:
    """Return the harness that compares a language's rules with the chosen implementations."""
    definition, other = language(lang).validate(), None if versus is None else language(versus)
    entries = entries_of(against, outside)
    if check_jit and (entries or versus):
        raise error("--check-jit is about a machine, whose place --against or --versus has taken")
    if entries and (versus or optimize):
        raise error(
            "a command takes the compiler's place: give no other rival beside it, and no -O"
        )
    if entries:
        sides = outside_contest(definition, entries, target, timeout, outside)
    else:
        sides = Contest.of(definition, target, optimize, versus=other)
    sides = with_modes(sides, outside)
    return sides.with_tier() if check_jit else sides


def diff(
    program: Program,
    inputs: Iterable[str] = (),
    *,
    target: str | None = None,
    optimize: bool = False,
    against: Commands = None,
    versus: LanguageLike | None = None,
    timeout: float = 10,
    seed: int = 0,
    steps: int | None = None,
    check_jit: bool = False,
    **outside: Unpack[Outside],
) -> DiffReport:
    """Run a program on both sides, and compare the outcomes for each of `inputs`.

    If none are given, use a generated program's own input, or else invent some.
    """
    if not isinstance(program, Program):
        raise TypeError("diff takes a Program, from semwb.load or semwb.parse")
    sides = contest(
        program.language, target, optimize, against, versus, timeout, check_jit, **outside
    )
    return differing.diff(
        sides,
        program,
        [inputs] if isinstance(inputs, str) else [input_text(text) for text in inputs],
        seed,
        steps,
    )


def reduce(
    report: DiffReport, *, out: PathLike | None = None, seconds: float = 120, jobs: int = 1
) -> Finding | None:
    """Shrink the first disagreement of a `diff`, if there is one, and save it if `out` is given."""
    from proofs.shrinking.reduction import Reduction

    if not report.disagreements:
        return None
    return Reduction.of(report, seconds, jobs).run().finding(None if out is None else Path(out))
