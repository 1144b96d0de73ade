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
from semwb.outside import Outside, outside_contest
from semwb.registry import LanguageLike, language

if TYPE_CHECKING:
    from proofs.shrinking.findings import Finding


def contest(
    lang: LanguageLike,
    target: str | None = None,
    optimize: bool = False,
    against: str | None = None,
    versus: LanguageLike | None = None,
    timeout: float = 10,
    check_jit: bool = False,
    **outside: Unpack[Outside],
) -> Contest:
    """Return the harness that compares a language's rules with the chosen implementations."""
    definition, other = language(lang).validate(), None if versus is None else language(versus)
    if check_jit and (against or versus or outside.get("against_code")):
        raise error("--check-jit is about a machine, whose place --against or --versus has taken")
    sides = outside_contest(
        Contest.of(definition, target, optimize, against, other, timeout), timeout, outside
    )
    return sides.with_tier() if check_jit else sides


def diff(
    program: Program,
    inputs: Iterable[str] = (),
    *,
    target: str | None = None,
    optimize: bool = False,
    against: str | None = None,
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
    report: DiffReport, *, out: PathLike | None = None, seconds: float = 120
) -> Finding | None:
    """Shrink the first disagreement of a `diff`, if there is one, and save it if `out` is given."""
    from proofs.shrinking.reduction import Reduction

    if not report.disagreements:
        return None
    return Reduction.of(report, seconds).run().finding(None if out is None else Path(out))
