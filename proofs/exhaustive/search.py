"""Compares the two sides on every small program, smallest first."""

from __future__ import annotations

import functools
import itertools
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple, NoReturn

import attrs

from proofs.comparison.early_ends import early_ends
from proofs.comparison.generated import crashed
from proofs.comparison.harness import Contest
from proofs.comparison.program import Program
from proofs.comparison.verdicts import Comparison, Verdict
from proofs.exhaustive.enumeration import Space
from proofs.search import Budget, Order, Reason, Source, search
from proofs.shrinking.findings import Finding, saved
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


class Slice(NamedTuple):
    """Some numbered trees of one size. A worker gets them together, as most are ill formed."""

    size: int
    numbers: range


@attrs.define(slots=False)
class Share:
    """The subject that `exhaust` searches. Each of its cases is a slice of the numbered trees."""

    contest: Contest
    names: tuple[str, ...]
    constants: tuple[int, ...]
    steps: int
    verifies: bool

    def __getstate__(self) -> dict[str, Any]:
        return attrs.asdict(self, recurse=False)

    @functools.cached_property
    def space(self) -> Space:
        return Space(self.contest.language, self.names, self.constants)

    def trees(self, size: int) -> range:
        return range(self.space.count(self.space.root, size))

    def slices(self, largest: int) -> Iterator[Slice]:
        for size in range(1, largest + 1):
            trees = self.trees(size)
            yield from (Slice(size, trees[n : n + TREES_PER_JOB]) for n in trees[::TREES_PER_JOB])

    def generated(self, key: Slice) -> Slice:
        return key

    def judged(self, case: Slice, order: Order) -> tuple[Tally, int, Comparison | None]:
        """Compare up to the first disagreement. Return the tally, the number reached, and that."""
        tally = Tally(case.size)
        for number in case.numbers:
            if self.space.schema.is_program((program := self.program(case.size, number)).tree):
                tally.count(program, comparisons := list(self.comparisons(program)))
                if failure := next((c for c in comparisons if c.verdict.is_disagreement), None):
                    return tally, number, failure
        return tally, case.numbers.stop, None

    def deadly(self, case: Slice, order: Order) -> NoReturn:
        raise error(f"some program of {case.size} nodes ends the process that runs it")

    def program(self, size: int, number: int) -> Program:
        return Program(self.contest.language, self.space.numbered(self.space.root, size, number))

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
    report = ExhaustReport(share.contest, size, share.names, share.constants)
    began = time.monotonic()

    def take(result: tuple[Tally, int, Comparison | None]) -> bool:
        tally, number, failure = result
        if not report.sizes or report.sizes[-1].size < tally.size:
            report.sizes.append(Tally(tally.size))
        report.sizes[-1].add(tally)
        done = number / share.trees(tally.size).stop
        report.complete_to = tally.size if done == 1 else tally.size - 1
        if failure:
            report.finding = Finding(program := share.program(tally.size, number), failure, program)
        elif progress:
            progress(report, done)
        return bool(failure)

    _check_names(share)
    stop = search(share, [Source(share.slices(size))], Budget(workers=jobs, batch=1), take)
    report.interrupted = stop.reason is Reason.INTERRUPTED
    if stop.reason is Reason.FINISHED:
        report.complete_to = size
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
