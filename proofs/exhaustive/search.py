"""Compares the two sides on every small program, smallest first."""

from __future__ import annotations

import contextlib
import itertools
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NoReturn

import attrs

from proofs.comparison.early_ends import early_ends
from proofs.comparison.generated import crashed
from proofs.comparison.harness import Contest
from proofs.comparison.program import Program
from proofs.comparison.verdicts import Comparison, Verdict
from proofs.exhaustive.enumeration import Space
from proofs.shrinking.findings import Finding, saved
from proofs.workers import in_order
from semantics.definition.inputs import edge_inputs
from semantics.runtime.outcomes import Outcome
from semantics.syntax.tree import walk
from semantics.text.diagnostics import error

TREES_PER_JOB = 500
NO_INPUT = Comparison("", "", Outcome(""), Outcome(""), Verdict.UNDECIDED, "no input is accepted")


@attrs.define
class Tally:
    """The counts of verdicts for the programs of one size."""

    size: int
    programs: int = 0
    agreed: int = 0
    """The number of programs that agreed on every input."""
    undecided: int = 0
    """The number of programs that were undecided on some input."""
    outlasted: int = 0
    """The number of those on which the other side ended long before the rules were stopped."""
    first_outlasted: str = attrs.field(default="", repr=False)
    phrases: set[str] = attrs.field(factory=set, repr=False)

    def count(self, program: Program, comparisons: list[Comparison]) -> None:
        self.programs += 1
        if any(comparison.verdict.is_disagreement for comparison in comparisons):
            return
        self.phrases.update(type(phrase).__name__ for phrase in walk(program.tree))
        if all(comparison.verdict is Verdict.AGREE for comparison in comparisons):
            self.agreed += 1
        else:
            self.undecided += 1
        if any(comparison.is_outlasted for comparison in comparisons):
            self.outlasted += 1
            self.first_outlasted = self.first_outlasted or program.source

    def add(self, other: Tally) -> None:
        self.programs += other.programs
        self.agreed += other.agreed
        self.undecided += other.undecided
        self.outlasted += other.outlasted
        self.first_outlasted = self.first_outlasted or other.first_outlasted
        self.phrases |= other.phrases


@attrs.define
class ExhaustReport:
    contest: Contest = attrs.field(repr=False)
    size: int
    names: tuple[str, ...]
    constants: tuple[int, ...]
    sizes: list[Tally] = attrs.Factory(list)
    complete_to: int = 0
    """Every program of up to this many nodes has been compared."""
    finding: Finding | None = None
    interrupted: bool = False
    seconds: float = 0

    @property
    def programs(self) -> int:
        return sum(tally.programs for tally in self.sizes)

    @property
    def agreed(self) -> int:
        return sum(tally.agreed for tally in self.sizes)

    @property
    def undecided(self) -> int:
        return sum(tally.undecided for tally in self.sizes)

    @property
    def outlasted(self) -> int:
        return sum(tally.outlasted for tally in self.sizes)

    @property
    def first_outlasted(self) -> str:
        """The source of the smallest program on which the rules seem to loop, or ""."""
        return next((tally.first_outlasted for tally in self.sizes if tally.outlasted), "")

    @property
    def absent(self) -> list[str]:
        """The kinds of phrase that none of the programs has."""
        known = self.contest.language.constructors
        return [name for name in known if not any(name in tally.phrases for tally in self.sizes)]

    @property
    def verdict(self) -> Verdict:
        if self.finding:
            return self.finding.comparison.verdict
        is_doubtful = self.interrupted or self.outlasted
        return Verdict.AGREE if self.agreed and not is_doubtful else Verdict.UNDECIDED


@attrs.define
class Share:
    """The job that a worker runs: it compares on a range of the numbered trees of one size."""

    contest: Contest
    names: tuple[str, ...]
    constants: tuple[int, ...]
    steps: int
    verifies: bool
    size: int = 0
    _space: Space | None = attrs.field(default=None, init=False)

    def __reduce__(self) -> tuple[type[Share], tuple[object, ...]]:
        return Share, (
            self.contest,
            self.names,
            self.constants,
            self.steps,
            self.verifies,
            self.size,
        )

    @property
    def space(self) -> Space:
        self._space = self._space or Space(self.contest.language, self.names, self.constants)
        return self._space

    @property
    def trees(self) -> int:
        return int(self.space.count(self.space.root, self.size))

    def __call__(self, first: int) -> tuple[Tally, tuple[int, Comparison] | None]:
        """Test the trees from number `first` on, `TREES_PER_JOB` at most.

        Return their tally, and the number and comparison of the first disagreement, if any.
        """
        tally = Tally(self.size)
        for number in range(first, min(first + TREES_PER_JOB, self.trees)):
            if not self.space.schema.is_program((program := self.program(number)).tree):
                continue
            comparisons = list(self.comparisons(program))
            tally.count(program, comparisons)
            if failure := next((c for c in comparisons if c.verdict.is_disagreement), None):
                return tally, (number, failure)
        return tally, None

    def program(self, number: int) -> Program:
        return Program(
            self.contest.language, self.space.numbered(self.space.root, self.size, number)
        )

    def fatal(self, first: int) -> NoReturn:
        raise error(f"some program of {self.size} nodes ends the process that runs it")

    def compare(self, program: Program) -> tuple[list[Verdict], Comparison | None]:
        """Return the verdicts on a program up to its first disagreement, and that disagreement."""
        comparisons = list(self.comparisons(program))
        failure = next((c for c in comparisons if c.verdict.is_disagreement), None)
        return [c.verdict for c in comparisons if c is not failure], failure

    def comparisons(self, program: Program) -> Iterator[Comparison]:
        """Compare on the edge inputs, and on the early ends of one, up to a disagreement."""
        if flaw := crashed(program):
            yield flaw
            return
        prepared = self.contest.prepare(program, verify=self.verifies)
        texts, cuts = edge_inputs(program.language.inputs(), program.tree), list[str]()
        if not texts:
            yield NO_INPUT
        for text in itertools.chain(texts, cuts):
            trial = prepared.trial(text, True, self.steps)
            if not cuts and trial.reference.finished:
                cuts += early_ends(program, text, trial.consumed)
            for comparison in prepared.judged(trial):
                yield comparison
                if comparison.verdict.is_disagreement:
                    return


def exhaust(
    share: Share,
    size: int,
    jobs: int = 1,
    out: Path | None = None,
    progress: Callable[[ExhaustReport, float], object] | None = None,
) -> ExhaustReport:
    """Compare on every program of up to `size` nodes, and return the report.

    The search stops at the first disagreement. Sizes go upward, so that one is minimal.
    """
    report, began = (
        ExhaustReport(share.contest, size, share.names, share.constants),
        time.monotonic(),
    )
    _check_names(share)
    try:
        for share.size in range(1, size + 1):
            _exhaust_size(share, jobs, report, progress)
            if report.finding:
                break
            report.complete_to = share.size
    except KeyboardInterrupt:
        report.interrupted = True
    if report.finding and out:
        report.finding = saved(report.finding, share.contest, out, 0)
    report.seconds = time.monotonic() - began
    return report


def _check_names(share: Share) -> None:
    if not share.names:
        raise error("at least one name is needed")
    for name in share.names:
        if not share.space.takes_name(name):
            raise error(f"'{name}' is not a name in {share.contest.language.name}")


def _exhaust_size(
    share: Share,
    jobs: int,
    report: ExhaustReport,
    progress: Callable[[ExhaustReport, float], object] | None,
) -> None:
    if not share.trees:
        return
    report.sizes.append(total := Tally(share.size))
    firsts = range(0, share.trees, TREES_PER_JOB)
    workers = jobs if share.trees > TREES_PER_JOB else 1
    with contextlib.closing(in_order(share, firsts, workers, 1, share.fatal)) as results:
        for first, (tally, failure) in zip(firsts, results, strict=True):
            total.add(tally)
            if failure:
                program = share.program(failure[0])
                report.finding = Finding(program, failure[1], program)
                return
            if progress:
                progress(report, first / share.trees)
