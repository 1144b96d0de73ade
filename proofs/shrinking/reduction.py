"""Turns a disagreement into a finding: shrinks it, and saves it if a folder is given."""

from __future__ import annotations

from pathlib import Path

from proofs.comparison import generated
from proofs.comparison.diff import DiffReport
from proofs.comparison.harness import Contest
from proofs.comparison.program import Program
from proofs.comparison.verdicts import ROUND_TRIP, STAGES, TIER_DIFFERS, Comparison
from proofs.shrinking.findings import Finding, saved
from proofs.shrinking.shrinker import PATIENCE, Counterexample, Shrinker, disagreement
from semantics.runtime.io import WholeInput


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
    ) -> None:
        self.contest = contest.with_tier() if found.other.kind == TIER_DIFFERS else contest
        self.original = program
        self.start = Counterexample(program, found)
        # Edits make plain text of an input, so whether its end is meant is settled here.
        self.invented = invented and not isinstance(found.input, WholeInput)
        self.seconds = seconds
        self.shrinker: Shrinker | None = None

    @classmethod
    def of(cls, report: DiffReport, seconds: float) -> Reduction:
        """Return a reduction of the quickest run that disagrees in the same way as the first."""
        first = report.disagreements[0]
        alike = [comparison for comparison in report.disagreements if comparison.kind == first.kind]
        found = min(alike, key=lambda comparison: comparison.reference.steps)
        return cls(report.contest, report.program, found, report.invented, seconds)

    def run(self) -> Reduction:
        found = self.start.comparison
        if found.rival == ROUND_TRIP and found.other.kind != "Python exception":
            self.shrinker = Shrinker(self.start, generated.misprinted, self.seconds, reparse=False)
        elif found.rival not in STAGES:
            test = disagreement(self.contest, found, self.invented)
            # With a faulty printer, reparsing would reject every candidate.
            reparse = not generated.misprinted(self.original, "")
            self.shrinker = Shrinker(self.start, test, self.seconds, reparse)
        if self.shrinker:
            self.shrinker.shrink()
        return self

    def finding(
        self, folder: Path | None = None, number: int | None = None, seed: int = 0
    ) -> Finding:
        finding = Finding.of(
            self.shrinker.best if self.shrinker else self.start, self.original, number
        )
        return saved(finding, self.contest, folder, seed) if folder else finding
