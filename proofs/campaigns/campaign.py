"""Runs fuzzing campaigns: compares many random programs, and measures what they exercised."""

from __future__ import annotations

import contextlib
import itertools
import time
from collections.abc import Callable, Generator, Iterable
from pathlib import Path

import attrs

from proofs.campaigns.orders import Order, workshop_of
from proofs.campaigns.report import FIGURES as FIGURES
from proofs.campaigns.report import FuzzReport as FuzzReport
from proofs.campaigns.report import shortfalls as shortfalls
from proofs.campaigns.steering import Steering
from proofs.campaigns.triage import Triage
from proofs.comparison.generated import Sample, Sampler, deadly
from proofs.comparison.harness import Coverage
from proofs.comparison.program import Program
from proofs.comparison.verdicts import Verdict
from proofs.shrinking.reduction import Reduction
from proofs.workers import Pool, PoolLost, in_order
from semantics.runtime.limits import roomy
from semantics.text.diagnostics import Rejected, error

MOST_FINDINGS = 3
VARIANT = (
    "this is a varied program; if it is not meant to be in the language, have the checker reject "
    "it, or set `may_be_varied = False` in the generator"
)
BATCH, CLUSTER_BATCH = 10, 100


@attrs.frozen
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

    def run(self, progress: Callable[[FuzzReport], object] | None = None) -> FuzzReport:
        """Run the campaign and return its report. After Ctrl-C, return the report so far."""
        with workshop_of(self.sampler).probes.installed():
            return roomy(lambda: self._run(progress))

    def _run(self, progress: Callable[[FuzzReport], object] | None) -> FuzzReport:
        report, began = FuzzReport(self.sampler.contest, self.sampler.seed), time.monotonic()
        if self.jobs < 1 or not (self.seconds is None or self.seconds > 0):
            raise error("the jobs and the seconds of a campaign must be positive numbers")
        numbers = itertools.count(1) if self.programs is None else range(1, self.programs + 1)
        report.workshop = workshop_of(self.sampler)
        most = MOST_FINDINGS if self.findings is None else self.findings
        triage = Triage(report, self.sampler, most, self.shrinks, self.out)
        triage.set_aside(self.ignored)
        samples = self.samples(numbers)
        try:
            with contextlib.closing(samples):
                for sample in samples:
                    report.add(sample)
                    self._follow_up(sample, triage)
                    self._note_outlasted(sample, report)
                    report.seconds = time.monotonic() - began
                    if progress:
                        progress(report)
                    if self._has_enough(report):
                        break
        except KeyboardInterrupt as interrupt:
            report.interrupted = str(interrupt) or "Ctrl-C"
        except Rejected as rejected:
            if not report.disagreements:
                raise
            report.interrupted = rejected.diagnostics[0].message  # and the findings are not lost
        except PoolLost as lost:
            report.interrupted = str(lost)
        report.seconds = time.monotonic() - began
        in_corpus = sum(specimen.is_from_corpus for specimen in self.sampler.given)
        report.corpus_left = max(in_corpus - report.given, 0)
        return report

    def samples(self, numbers: Iterable[int]) -> Generator[Sample, None, None]:
        """Yield the samples of the programs with these numbers, which must count up from 1."""
        sampler = self.sampler
        steering = Steering(sampler.seed, workshop_of(sampler).probes.branches, sampler.given)
        varies = self.varies and not sampler.contest.ill_formed
        orders = steering.orders(numbers) if varies else map(Order, numbers)
        batch = 1 if sampler.is_read_as_text else CLUSTER_BATCH if self.pool else BATCH
        samples = in_order(sampler, orders, self.pool or self.jobs, batch, self._fatal)
        with contextlib.closing(samples):
            for sample in samples:
                if varies:
                    steering.receive(sample)
                yield sample

    def _fatal(self, order: Order) -> Sample:
        """Return a sample with a defect, for an order that kills every worker it is given to."""
        if not order.specimen:
            return self.sampler.fatal(order.number)

        def give_up(order: Order) -> Sample:
            raise error(f"the rules end the process that runs them on program {order.number}")

        [sample] = in_order(self.sampler, [attrs.evolve(order, is_dry=True)], 2, 1, give_up)
        text = sample.specimen.input if sample.specimen else ""
        return attrs.evolve(sample, comparisons=[deadly(text)], coverage=Coverage())

    def program(self, sample: Sample) -> Program:
        if sample.specimen and sample.origin != "generated":
            return workshop_of(self.sampler).program(sample.specimen)
        return self.sampler.generated(sample.number)

    def _has_enough(self, report: FuzzReport) -> bool:
        if self.stop_after and report.disagreements >= self.stop_after:
            return True
        return self.seconds is not None and report.seconds >= self.seconds

    def _follow_up(self, sample: Sample, triage: Triage) -> None:
        if found := next((c for c in sample.comparisons if c.verdict.is_disagreement), None):
            findings = triage.report.findings
            known = len(findings)
            triage.sort(sample.number, self.program(sample), found, sample.coverage.rules)
            if findings[known:] and sample.origin == "varied" and found.verdict is Verdict.DEFECT:
                findings[-1] = attrs.evolve(findings[-1], note=findings[-1].note or VARIANT)

    def _note_outlasted(self, sample: Sample, report: FuzzReport) -> None:
        """Shrink and save the first program on which the rules seem to loop."""
        found = next((c for c in sample.comparisons if c.is_outlasted), None)
        if found and report.outlasted and not report.first_outlasted:
            contest, program = self.sampler.contest, self.program(sample)
            reduction = Reduction(contest, program, found, invented=True, seconds=10)
            if self.shrinks:
                reduction.run()
            report.first_outlasted = reduction.finding(self.out, sample.number, self.sampler.seed)
