"""Runs fuzzing campaigns: compares many random programs, and measures what they exercised."""

from __future__ import annotations

import functools
import time
from collections.abc import Callable
from pathlib import Path

import attrs

from proofs.campaigns.orders import Workshop
from proofs.campaigns.report import FIGURES as FIGURES
from proofs.campaigns.report import FuzzReport as FuzzReport
from proofs.campaigns.report import shortfalls as shortfalls
from proofs.campaigns.triage import Triage
from proofs.comparison.generated import Sample, Sampler
from proofs.comparison.program import Program
from proofs.comparison.verdicts import Verdict
from proofs.evidence import Shown
from proofs.search import BATCH, CLUSTER_BATCH, Budget, Source, search
from proofs.shrinking.reduction import Reduction
from proofs.variation import steering
from proofs.workers import Pool
from semantics.runtime.limits import roomy
from semantics.text.diagnostics import Rejected

MOST_FINDINGS = 3


@attrs.frozen(slots=False)
class Campaign:
    """The settings of a fuzzing run: what to test, where to run, and when to stop."""

    sampler: Sampler
    programs: int | None
    seconds: float | None = None
    jobs: int = 1
    out: Path | None = None
    stop_after: int | None = None
    """The number of disagreements after which the campaign stops."""
    pool: Pool | None = None
    """The workers to run on, such as a cluster's. None means this machine."""
    varies: bool = True
    """Whether some programs are variants of earlier ones. If not, all are generated."""
    findings: int | None = None
    """How many different causes to look for. None means MOST_FINDINGS."""
    shrinks: bool = True
    ignored: tuple[tuple[Path, Program], ...] = ()
    """Saved findings, whose causes are to be set aside."""
    show: int = 0

    @functools.cached_property
    def workshop(self) -> Workshop:
        return Workshop(self.sampler)

    def run(self, progress: Callable[[FuzzReport], object] | None = None) -> FuzzReport:
        """Run the campaign and return its report. After Ctrl-C, return the report so far."""
        sampler, began = self.sampler, time.monotonic()
        report = FuzzReport(sampler.contest, sampler.seed, workshop=self.workshop)
        report.showcase.most = self.show
        most = MOST_FINDINGS if self.findings is None else self.findings
        sorter = functools.partial(Triage, most=most, shrinks=self.shrinks, jobs=self.jobs)
        triage, marking = sorter(report, sampler, self.out), None
        if sampler.contest.is_class:
            from proofs.campaigns.marking import Marking

            marking = Marking(report, sampler, self.program, sorter, self.out)

        def tell() -> None:
            report.seconds = time.monotonic() - began
            if progress:
                progress(report)

        def take(sample: Sample) -> bool:
            report.add(sample)
            is_marked = marking and marking.note(sample)
            found = next((c for c in sample.comparisons if c.verdict.is_disagreement), None)
            if found and not is_marked:
                triage.sort(sample, self.program(sample), found)
            elif self.show and not found:
                self._offer(sample, report)
            if not marking:  # a wrong submission may well end where the rules go on
                self._note_outlasted(sample, report)
            tell()
            return bool(self.stop_after and report.disagreements >= self.stop_after)

        try:
            with self.workshop.probes.installed():
                roomy(lambda: triage.set_aside(() if marking else self.ignored))
                report.interrupted = roomy(lambda: search(*self.plan(), take)).interruption
        except Rejected as rejected:
            if not report.disagreements:
                raise
            report.interrupted = rejected.diagnostics[0].message  # and the findings are not lost
        if marking:
            roomy(lambda: marking.sort(self.ignored, tell))
        report.seconds = time.monotonic() - began
        in_corpus = sum(specimen.is_from_corpus for specimen in sampler.given)
        report.corpus_left = max(
            in_corpus - (report.generated if sampler.is_suite else report.given), 0
        )
        return report

    def plan(self) -> tuple[Workshop, list[Source], Budget]:
        """Return the subject, the sources and the budget of the campaign's search."""
        sampler, sources = self.sampler, [Source()]
        if sampler.is_suite:
            sources = [steering.Suite(sampler.given)]
        elif self.varies and not sampler.contest.ill_formed:
            branches, growth = self.workshop.probes.branches, self.workshop.growth()
            sources = steering.sources(sampler.seed, sampler.given, branches, growth)
        batch = 1 if sampler.is_read_as_text else CLUSTER_BATCH if self.pool else BATCH
        budget = Budget(self.programs, self.seconds, self.pool or self.jobs, batch)
        return self.workshop, sources, budget

    def program(self, sample: Sample) -> Program:
        if sample.specimen and (sample.origin != "generated" or sample.is_for_class):
            return self.workshop.unpacked(sample.specimen)
        return self.sampler.generated(sample.number)

    def _offer(self, sample: Sample, report: FuzzReport) -> None:
        reasons = [c.reason for c in sample.comparisons if c.verdict is Verdict.UNDECIDED]
        first = sample.comparisons[0]
        note = f"is undecided ({reasons[0]})" if reasons else f"agrees ({first.reference.summary})"

        def shown() -> Shown:
            return Shown(sample.number, note, self.program(sample).source, first.input)

        report.showcase.offer(note, not reasons, shown)

    def _note_outlasted(self, sample: Sample, report: FuzzReport) -> None:
        """Shrink and save the first program on which the rules seem to loop."""
        found = next((c for c in sample.comparisons if c.is_outlasted), None)
        if found and report.outlasted and not report.first_outlasted:
            contest, program = self.sampler.contest, self.program(sample)
            reduction = Reduction(contest, program, found, invented=True, seconds=10)
            if self.shrinks:
                reduction.run()
            report.first_outlasted = reduction.finding(self.out, sample.number, self.sampler.seed)
