"""Turns a disagreement into a finding: shrinks it, and saves it if a folder is given."""

from __future__ import annotations

import contextlib
from pathlib import Path

import attrs

from proofs.comparison import generated
from proofs.comparison.commands import CANNOT_START
from proofs.comparison.diff import DiffReport
from proofs.comparison.external import LEAST_SECONDS, SLACK
from proofs.comparison.harness import Contest
from proofs.comparison.program import Program
from proofs.comparison.verdicts import ROUND_TRIP, STAGES, TIER_DIFFERS, Comparison
from proofs.shrinking.findings import Finding, saved
from proofs.shrinking.sameness import Disagreement
from proofs.shrinking.shrinker import PATIENCE, Counterexample, Shrinker
from semantics.runtime.choices import Simplest
from semantics.runtime.io import WholeInput
from semantics.text.diagnostics import Rejected

FLAKY = (
    "the difference did not come back when the same program was run again, so the command does not "
    "always behave alike, and a replay may agree"
)
SLOW = "a smaller program was slow too, but ended in time, so the command may not hang at all"


class Reduction:
    """The shrinking of one disagreement.

    `finding()` returns the smallest case so far, so it is useful even if `run()` was interrupted.
    """

    def __init__(
        self,
        contest: Contest,
        program: Program,
        found: Comparison,
        invented: bool,
        seconds: float = PATIENCE,
        jobs: int = 1,
    ) -> None:
        self.contest = contest.with_tier() if found.other.kind == TIER_DIFFERS else contest
        self.original = program
        self.start = Counterexample(program, found)
        # Edits make plain text of an input, so whether its end is meant is settled here.
        self.invented = invented and not isinstance(found.input, WholeInput)
        self.seconds, self.jobs = seconds, jobs
        self.shrinker: Shrinker | None = None
        self.recurs = True
        """False if the difference did not come back when the program was run again."""
        self.is_merely_slow = False

    @classmethod
    def of(cls, report: DiffReport, seconds: float, jobs: int = 1) -> Reduction:
        """Return a reduction of the quickest run that disagrees in the same way as the first."""
        first = report.disagreements[0]
        alike = [comparison for comparison in report.disagreements if comparison.kind == first.kind]
        found = min(alike, key=lambda comparison: comparison.reference.steps)
        return cls(report.contest, report.program, found, report.invented, seconds, jobs)

    def run(self, avoided: frozenset[str] = frozenset()) -> Reduction:
        """Shrink. `avoided` are the features of known flaws that the program must not slip into."""
        found = self.start.comparison
        if found.rival == ROUND_TRIP and found.other.kind != "Python exception":
            self.shrinker = Shrinker(self.start, generated.misprinted, self.seconds, reparse=False)
        elif found.rival not in STAGES and found.other.kind != CANNOT_START:
            test = Disagreement(self.contest, found, self.invented, self.original)
            test.avoided = avoided
            if found.is_outside and not found.has_timed_out and not self._comes_back(test):
                self.recurs = False
                return self
            # With a faulty printer, reparsing would reject every candidate.
            reparse = not generated.misprinted(self.original, "")
            check = not self.contest.ill_formed
            self.shrinker = Shrinker(self.start, test, self.seconds, reparse, check)
            if found.is_outside:
                return self._with_command(test, self.shrinker)
        if self.shrinker:
            self.shrinker.shrink()
        return self

    def _with_command(self, test: Disagreement, shrinker: Shrinker) -> Reduction:
        """Shrink against a command, which may be slow, and which a hang gets far less time for."""
        test.jobs = self.jobs
        if not self.start.comparison.other.finished and not self.contest.ill_formed:
            self._try_the_simplest(test, shrinker)
        best = shrinker.shrink()
        if best.comparison.has_timed_out:  # so it may be merely slow
            again, _ = test.compared_on(test.contest, best.program, best.input)
            is_confirmed = again.kind == best.comparison.kind
            shrinker.best = Counterexample(best.program, again) if is_confirmed else self.start
            self.is_merely_slow = not is_confirmed
        return self

    def _try_the_simplest(self, test: Disagreement, shrinker: Shrinker) -> None:
        """Start from the simplest program, if that fails. Or else learn how long a run takes."""
        with contextlib.suppress(Rejected):  # there may be no generator
            simplest = Program.generated(self.contest.language, Simplest())
            if test.compared(simplest, simplest.input or "")[0].has_timed_out:
                test.slowest = LEAST_SECONDS / SLACK
            shrinker.start_from(simplest.tree, simplest.input or "")

    def _comes_back(self, test: Disagreement) -> bool:
        """True if a second run gives the same verdict, as an outside command's may not."""
        again, _ = test.compared_on(test.contest, self.original, self.start.input)
        return again.verdict is self.start.comparison.verdict or self.start.comparison.is_unverified

    @property
    def note(self) -> str:
        if not self.recurs:
            return FLAKY
        if self.is_merely_slow:
            return SLOW
        if self.shrinker and not self.shrinker.is_finished:
            return f"shrinking was stopped before it had finished (it gets {self.seconds:g} s)"
        return ""

    def finding(
        self, folder: Path | None = None, number: int | None = None, seed: int = 0
    ) -> Finding:
        smallest = self.shrinker.best if self.shrinker else self.start
        finding = Finding.of(smallest, self.original, number)
        finding = attrs.evolve(finding, note=self.note)
        return saved(finding, self.contest, folder, seed) if folder else finding
