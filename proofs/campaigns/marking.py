"""Marks many submissions on the same programs, and sorts their differences by cause.

All the programs are run first. Each submission's differences are then sorted, the smallest first.
Before anything is shrunk for it, it gets the programs that were shrunk for the others, since a
class makes the same few mistakes. So a mistake is shrunk once, and its column has one program.
"""

from __future__ import annotations

import collections
import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

import attrs

from proofs.campaigns.report import FuzzReport, RivalReport
from proofs.campaigns.triage import Lent, Triage
from proofs.comparison.commands import CANNOT_START
from proofs.comparison.external import OutsideRival
from proofs.comparison.generated import Sample, Sampler
from proofs.comparison.program import Program
from proofs.comparison.verdicts import STAGES, Comparison, Verdict
from proofs.shrinking.findings import Finding
from semantics.runtime.outcomes import Ending

SMALLEST_FIRST = 5
RERUNS = 24
"""How many of a submission's programs are run again, to see if they have only known causes."""
LEAST_FOR_DOUBT = 3


class Difference(NamedTuple):
    sample: Sample
    comparison: Comparison


@attrs.frozen
class Column:
    """One cause in the teacher's table: a program, and the submissions that fail on it alike."""

    findings: dict[str, Finding]

    @property
    def example(self) -> Finding:
        return next(iter(self.findings.values()))

    @property
    def cannot_start(self) -> bool:
        return self.example.comparison.other.kind == CANNOT_START


def columns_of(rivals: Sequence[RivalReport]) -> list[Column]:
    """Return the causes of some submissions' findings, the commonest first."""
    alike: dict[object, dict[str, Finding]] = collections.defaultdict(dict)
    for rival in rivals:
        for finding in rival.findings:
            alike[finding.signature][rival.name] = finding
    return sorted(map(Column, alike.values()), key=lambda column: -len(column.findings))


def is_doubtful(column: Column, submissions: int) -> bool:
    """True if so many submissions fail alike that the fault may not be theirs."""
    return submissions >= LEAST_FOR_DOUBT and 2 * len(column.findings) > submissions


def folders_for(names: Sequence[str]) -> dict[str, str]:
    """Return a different folder's name for each submission, which can lead nowhere else."""
    folders: dict[str, str] = {}
    for name in names:
        stem = folder = re.sub(r"[^\w.-]+", "-", name).strip("-.")[:60] or "submission"
        while folder.casefold() in map(str.casefold, folders.values()):
            folder = f"{stem}-{len(folders) + 1}" if folder == stem else f"{folder}-"
        folders[name] = folder
    return folders


@attrs.define
class Marking:
    """Counts the verdicts on each submission, and keeps its differences until they are sorted."""

    report: FuzzReport
    sampler: Sampler
    program: Callable[[Sample], Program]
    triage: Callable[[RivalReport, Sampler, Path | None], Triage]
    out: Path | None
    differences: dict[str, list[Difference]] = attrs.Factory(dict)
    lent: list[Lent] = attrs.Factory(list)
    _programs: dict[int, Program] = attrs.Factory(dict)
    _unexcused: collections.Counter[int] = attrs.Factory(collections.Counter)

    def __attrs_post_init__(self) -> None:
        self.report.marks = {r.name: RivalReport(r.name) for r in self.sampler.contest.rivals}
        self.differences = {name: [] for name in self.report.marks}

    def note(self, sample: Sample) -> bool:
        """Count a sample. Return False if it shows a defect of the definition, which is no mark."""
        first = sample.comparisons[0]
        is_mark = first.rival not in STAGES and first.reference.ending is not Ending.DEFECT
        for mark in self.report.marks.values() if not is_mark else ():
            mark.undecided += 1
        for comparison in sample.comparisons if is_mark else ():
            mark = self.report.marks[comparison.rival]
            mark.agreed += comparison.verdict is Verdict.AGREE
            mark.undecided += comparison.verdict is Verdict.UNDECIDED
            if comparison.verdict.is_disagreement:
                mark.disagreements += 1
                self._unexcused[sample.number] += 1
                self.differences[mark.name].append(Difference(sample, comparison))
        return is_mark

    def sort(self, ignored: Sequence[tuple[Path, Program]], progress: Callable[[], object]) -> None:
        """Find each submission's causes. Once the run is interrupted, no more commands are run."""
        report, folders = self.report, folders_for(list(self.differences))
        for name in filter(self.differences.get, self.differences):
            out = self.out / folders[name] if self.out else None
            triage = self.triage(report.marks[name], self._sampler_for(name), out)
            try:
                self._sort_one(triage, self.differences[name], ignored)
            except KeyboardInterrupt as interruption:
                report.interrupted = str(interruption) or "Ctrl-C"
            self.lent += triage.finish()
            report.findings += report.marks[name].findings
            progress()
        excused = sum(not count for count in self._unexcused.values())
        report.disagreements, report.ignored = report.disagreements - excused, excused

    def _sampler_for(self, name: str) -> Sampler:
        """Shrinking has its own way with hangs, so the submission's record is left behind."""
        [rival] = self.sampler.contest.only(name).rivals
        assert isinstance(rival, OutsideRival)
        contest = attrs.evolve(self.sampler.contest, rivals=(attrs.evolve(rival, record=None),))
        return attrs.evolve(self.sampler, contest=contest)

    def _sort_one(
        self, triage: Triage, differences: list[Difference], ignored: Sequence[tuple[Path, Program]]
    ) -> None:
        triage.shrinks &= not self.report.interrupted
        triage.reruns, triage.patience = RERUNS if triage.shrinks else 0, 1
        # One that fails on everything would fail on the known findings too, for its own reason.
        if ignored and not (self.report.interrupted or triage.contest.failing_anyway()):
            triage.set_aside(ignored, quietly=True)
        if triage.shrinks:
            manners = {each.comparison.kind[1:] for each in differences}
            lent = [each for each in self.lent if each.finding.comparison.kind[1:] in manners]
            triage.borrow(lent, self._failing_alike(differences))
        smallest = sorted(differences, key=lambda each: each.sample.nodes)[:SMALLEST_FIRST]
        rest = [each for each in differences if not any(each is small for small in smallest)]
        waiting = [(s, self._program(s), comparison) for s, comparison in (*smallest, *rest)]
        for at, (sample, program, comparison) in enumerate(waiting):
            triage.foresee(waiting[at:])
            before = triage.report.ignored
            triage.sort(sample, program, comparison)
            self._unexcused[sample.number] -= triage.report.ignored - before

    def _failing_alike(self, differences: list[Difference]) -> set[str]:
        """Return the submissions that fail on just these programs."""
        numbers, others = {each.sample.number for each in differences}, self.differences.items()
        return {name for name, own in others if {each.sample.number for each in own} == numbers}

    def _program(self, sample: Sample) -> Program:
        if sample.number not in self._programs:
            self._programs[sample.number] = self.program(sample)
        return self._programs[sample.number]
