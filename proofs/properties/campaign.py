"""Tries a language's properties on many cases, and shrinks and saves the first counterexample."""

from __future__ import annotations

import collections
import contextlib
import functools
import hashlib
import math
import os
import shlex
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, ClassVar

import attrs

from proofs.properties.cases import Case, Cases, conjectures
from proofs.properties.deciding import STEPS, Decision, Explanation, decide, explain
from proofs.properties.shrinking import Shrinking
from proofs.workers import in_order
from semantics.definition.language import Language
from semantics.logic.properties import Standing
from semantics.runtime.choices import Seeded
from semantics.runtime.limits import deep_recursion, roomy
from semantics.syntax.tree import size
from semantics.text.diagnostics import Rejected, describe_exception, error, warn
from semantics.text.files import write_file
from semantics.text.source import Source

BATCH = 10


@attrs.frozen
class Counterexample:
    source: str
    nodes: int
    original_nodes: int
    number: int | None
    """The case's number in its campaign, counted from 1."""
    explanation: Explanation | None
    """None if the case ends the process that tries it."""
    path: Path | None = None
    replay: str | None = None


@attrs.define
class PropertyResult:
    """What became of one property. Its campaign stops at the first counterexample."""

    name: str
    tried: int = 0
    held: int = 0
    unmet: int = 0
    """The cases that did not meet a premise, and so say nothing."""
    cut: collections.Counter[str] = attrs.Factory(collections.Counter)
    """The cases that were cut short, by the kind of limit."""
    nodes: int = 0
    """The nodes of all the cases together."""
    counterexample: Counterexample | None = None

    @property
    def verdict(self) -> str:
        return "fails" if self.counterexample else "holds" if self.held else "undecided"

    def add(self, decision: Decision, nodes: int) -> None:
        self.tried, self.nodes = self.tried + 1, self.nodes + nodes
        self.held += decision.standing is Standing.HOLDS
        self.unmet += decision.standing is Standing.UNMET
        self.cut.update([decision.reason] if decision.standing is Standing.CUT else [])


@attrs.define
class PropertyReport:
    language: Language = attrs.field(repr=False)
    scope: str
    """Where the cases came from, such as "seed 0"."""
    results: list[PropertyResult] = attrs.Factory(list)
    seconds: float = 0
    interrupted: bool = False
    applied: set[str] = attrs.field(factory=set, repr=False)

    @property
    def unapplied_rules(self) -> list[str]:
        """The rules that no case applied, of the judgments that some case used."""
        rules = self.language.ruleset.definition.rules
        used = {rules[name].conclusion.judgment for name in self.applied}
        return [
            n for n, r in rules.items() if r.conclusion.judgment in used and n not in self.applied
        ]

    @property
    def verdict(self) -> str:
        """It fails if one property does, holds if each held on some case, and is else undecided."""
        verdicts = {result.verdict for result in self.results}
        if "fails" in verdicts:
            return "fails"
        return "holds" if verdicts == {"holds"} and not self.interrupted else "undecided"


@attrs.frozen(slots=False)
class Tester:
    """The job of a worker: given a number, it makes that case of a property and decides it."""

    language: Language
    name: str
    seed: int = 0
    steps: int = STEPS
    counts_all: ClassVar[bool] = True
    """Whether a case that does not meet the givens is counted."""

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), attrs.astuple(self, recurse=False)

    @functools.cached_property
    def cases(self) -> Cases:
        return Cases(self.language, conjectures(self.language, (self.name,))[0])

    def case(self, number: Any) -> Case | None:
        try:
            with deep_recursion():
                return self.cases.generated(Seeded(f"{self.seed} {number}"))
        except Rejected:
            raise
        except Exception as exception:
            where = f"property {self.name}: generating case {number} of seed {self.seed} failed"
            raise error(f"{where}: {describe_exception(exception)}") from exception

    def __call__(self, number: Any) -> tuple[Any, Decision, int]:
        if (case := self.case(number)) is None:
            return number, Decision(Standing.UNMET, is_given=False), 0
        return number, decide(self.cases, case, self.steps), size(case) - 1

    def fatal(self, number: Any) -> tuple[Any, Decision, int]:
        return number, Decision(Standing.FAILS, DEADLY), 0


DEADLY = "it ends the process that tries it"


@attrs.frozen
class Search:
    """How to look for counterexamples, and what to do with them."""

    jobs: int = 1
    seconds: float | None = None
    """The time for each property."""
    out: Path | None = None
    shrinks: bool = True
    progress: Callable[[PropertyReport], object] | None = None

    def run(
        self, testers: list[Tester], numbers: Callable[[Tester], Iterable[Any]], scope: str
    ) -> PropertyReport:
        """Test each property in turn. After Ctrl-C, return the report so far."""
        if self.jobs < 1 or not (self.seconds is None or self.seconds > 0):
            raise error("the jobs and the seconds of a campaign must be positive numbers")
        report, began = PropertyReport(testers[0].language, scope), time.monotonic()
        try:
            for tester in testers:
                report.results.append(PropertyResult(tester.name))
                roomy(functools.partial(self._test, tester, numbers(tester), report))
        except KeyboardInterrupt:
            report.interrupted = True
            report.results += [PropertyResult(each.name) for each in testers[len(report.results) :]]
        report.seconds = time.monotonic() - began
        return report

    def _test(self, tester: Tester, numbers: Iterable[Any], report: PropertyReport) -> None:
        result, _ = report.results[-1], tester.cases.plan  # which checks that cases can be made
        with contextlib.closing(
            in_order(tester, numbers, self.jobs, BATCH, tester.fatal)
        ) as answers:
            failure = self._first_failure(answers, tester, report)
        if failure:
            result.counterexample = self._counterexample(
                tester, failure[0], failure[1], result.tried
            )

    def _first_failure(
        self, answers: Iterable[tuple[Any, Decision, int]], tester: Tester, report: PropertyReport
    ) -> tuple[Any, Decision] | None:
        deadline = time.monotonic() + (self.seconds or math.inf)
        for number, decision, nodes in answers:
            if decision.is_given or tester.counts_all:
                report.results[-1].add(decision, nodes)
            report.applied |= decision.rules
            if self.progress:
                self.progress(report)
            if decision.standing is Standing.FAILS:
                return number, decision
            if time.monotonic() > deadline:
                break
        return None

    def _counterexample(
        self, tester: Tester, number: Any, decision: Decision, count: int
    ) -> Counterexample:
        cases, steps = tester.cases, tester.steps
        case = first = tester.case(number)
        assert case is not None and first is not None
        is_safe = decision.reason != DEADLY
        if self.shrinks and is_safe:
            with deep_recursion():
                case = Shrinking(
                    cases, case, lambda new: decide(cases, new, steps).fails_like(decision)
                ).run()
        explanation = explain(cases, case, steps) if is_safe else None
        found = Counterexample(
            cases.text(case), size(case) - 1, size(first) - 1, count, explanation
        )
        return _saved(found, tester, self.out) if self.out else found


def _saved(found: Counterexample, tester: Tester, folder: Path) -> Counterexample:
    """Write the case, and the command that replays it. The name is a hash of the content."""
    language, digest = tester.language, hashlib.sha256(found.source.encode()).hexdigest()[:8]
    suffix = language.suffixes[0] if len(tester.cases.symbols) == 1 else ".case"
    path = folder / f"{language.name.replace(os.sep, '-')}-{tester.name}-{digest}{suffix}"
    words = ["semwb", "test", language.reference, "--property", tester.name, f"--replay={path}"]
    replay = shlex.join(words + (["--steps", str(tester.steps)] if tester.steps != STEPS else []))
    try:
        write_file(path, found.source)
        write_file(path.with_suffix(".replay"), replay + "\n")
    except Rejected as rejected:
        reason = rejected.diagnostics[0].message
        warn(f"the counterexample could not be saved: {reason}", hint="choose another --out")
        return found
    return attrs.evolve(found, path=path, replay=replay)


@attrs.frozen(slots=False)
class Replayer(Tester):
    """Decides the case in a file."""

    source: Source = attrs.field(kw_only=True)

    def case(self, number: Any) -> Case | None:
        case = self.cases.read(self.source)
        if not decide(self.cases, case, self.steps).is_given:
            given = self.cases.conjecture.stated.givens[0].span
            warn(f"the case in {self.source.name} does not meet the givens of {self.name}", given)
        return case
