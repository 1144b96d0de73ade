"""Tries a language's properties on many cases, and shrinks and saves the first counterexample."""

from __future__ import annotations

import collections
import functools
import time
from collections.abc import Callable, Collection, Sequence
from pathlib import Path
from typing import Any

import attrs

from proofs.comparison.generated import Specimen
from proofs.comparison.program import Program
from proofs.evidence import Showcase, Shown, unapplied, wasted
from proofs.properties.cases import Case
from proofs.properties.deciding import STEPS, Decision, Explanation, decide, explain
from proofs.properties.shrinking import retyped, simplest_leaves, stepping
from proofs.properties.tester import DEADLY, Answer, Tester
from proofs.search import Budget, Source, search
from proofs.shrinking.findings import path_for, save
from proofs.shrinking.shrinker import Counterexample, Shrinker
from proofs.variation.packing import Packed
from semantics.definition.language import Language
from semantics.logic.properties import Standing
from semantics.runtime.choices import Seeded
from semantics.runtime.limits import roomy
from semantics.syntax.tree import size
from semantics.text.diagnostics import Rejected, warn
from semantics.text.files import read_source

CASE_SUFFIX = ".case"
SMALL_CASE = 6  # nodes
NOTES = {
    Standing.HOLDS: "holds",
    Standing.UNMET: "does not meet `{}`",
    Standing.CUT: "is cut by a limit ({})",
}


@attrs.frozen
class Refutation:
    """A counterexample to a property, as it is reported."""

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
    counterexample: Refutation | None = None
    given: int = 0
    """The cases that came from examples or from the corpus."""
    varied: int = 0
    grown: int = attrs.field(default=0, kw_only=True)
    corpus_left: int = 0
    """The cases of the user's corpus that the campaign was too short to try."""
    unmet_premises: collections.Counter[str] = attrs.Factory(collections.Counter)
    counts: dict[str, int] = attrs.Factory(dict)
    """For each of the property's counts, how many of the cases that held are among it."""
    thin: list[str] = attrs.Factory(list)
    """Why the cases that held are little evidence, if they are."""
    showcase: Showcase = attrs.field(factory=Showcase, repr=False)
    applied: set[str] = attrs.field(factory=set, repr=False)
    in_reach: list[str] = attrs.field(factory=list, repr=False)
    tried_rules: set[str] = attrs.field(factory=set, repr=False, kw_only=True)
    """The rules that the other cases have applied, among them those that fault."""

    @property
    def shown(self) -> list[Shown]:
        return self.showcase.cases

    @property
    def verdict(self) -> str:
        return "fails" if self.counterexample else "holds" if self.held else "undecided"

    def add(self, answer: Answer) -> None:
        decision, origin = answer.decision, answer.order.origin
        self.tried += 1
        self.nodes += answer.specimen.nodes if answer.specimen else 0
        self.held += decision.standing is Standing.HOLDS
        self.unmet += decision.standing is Standing.UNMET
        self.cut.update([decision.reason] if decision.standing is Standing.CUT else [])
        self.unmet_premises.update([decision.reason] if decision.standing is Standing.UNMET else [])
        if decision.standing is Standing.HOLDS:
            self.applied |= decision.rules | decision.static_rules
            self.counts |= {name: self.counts[name] + 1 for name in decision.counted}
        else:
            self.tried_rules |= decision.rules
        self.given += origin == "given"
        self.varied += origin == "varied"
        self.grown += origin == "grown"
        self.corpus_left -= bool(answer.specimen and answer.specimen.is_from_corpus)

    def doubts(self, fault_rules: Collection[str]) -> list[str]:
        idle = {"met no premise": self.unmet, "were cut by a limit": self.cut.total()}
        rules = [name for name in self.in_reach if name not in fault_rules]
        never = [f"no case counts as {name}" for name, count in self.counts.items() if not count]
        return [*wasted(self.tried, idle, "cases"), *unapplied(rules, self.applied), *never]


@attrs.define
class PropertyReport:
    language: Language = attrs.field(repr=False)
    scope: str
    """Where the cases came from, such as "seed 0"."""
    results: list[PropertyResult] = attrs.Factory(list)
    seconds: float = 0
    interrupted: bool = False
    interruption: str | None = None
    """What has interrupted it: a signal, or the loss of a cluster."""

    @property
    def unapplied_rules(self) -> list[str]:
        """The rules that some property could reach, and that no case which held has applied."""
        in_reach = dict.fromkeys(name for result in self.results for name in result.in_reach)
        return [name for name in in_reach if not any(name in r.applied for r in self.results)]

    @property
    def thin(self) -> list[str]:
        """Why the evidence for some properties is thin, each with the property's name."""
        return [f"{result.name}: {reason}" for result in self.results for reason in result.thin]

    @property
    def verdict(self) -> str:
        """The verdict: "fails" if any property does, "holds" if all do, or else "undecided"."""
        verdicts = {result.verdict for result in self.results}
        if "fails" in verdicts:
            return "fails"
        return "holds" if verdicts == {"holds"} and not self.interrupted else "undecided"


def with_given(testers: Sequence[Tester], corpus: Sequence[Path]) -> list[Tester]:
    """Return the testers with the cases that the files of a corpus and the examples give them."""
    given: dict[str, list[Specimen]] = {tester.name: [] for tester in testers}
    shuffled = Seeded(f"{testers[0].seed} given").sample(corpus, len(corpus))
    examples = [path for tester in testers for path in tester.language.example_files()]
    for path in [*shuffled, *dict.fromkeys(examples)]:
        try:
            source, reason = read_source(path), "it has no case that meets a property's givens"
            found = {each.name: case for each in testers if (case := each.case_in(source))}
            if not found and path.suffix != CASE_SUFFIX:
                testers[0].language.parse(source)  # a syntax error is the better reason
        except Rejected as rejected:
            found, reason = {}, rejected.diagnostics[0].message
        for name, case in found.items():
            if data := Packed(case).data:
                given[name].append(Specimen(data, "", is_from_corpus=path in corpus))
        if not found and path in corpus:
            warn(f"{path} is left out of the corpus: {reason}")
    return [attrs.evolve(tester, given=tuple(given[tester.name])) for tester in testers]


@attrs.frozen
class PropertyCampaign:
    """How to search each property, and what to do with a counterexample."""

    sources: Callable[[Any], list[Source]]
    budget: Callable[[Tester], Budget]
    out: Path | None = None
    shrinks: bool = True
    progress: Callable[[PropertyReport], object] | None = None
    counts_all: bool = True
    """Whether a case that does not meet the givens is counted."""
    is_random: bool = True
    """False if the cases are fixed, so that their evidence is never called thin."""
    show: int = 0

    def run(self, testers: Sequence[Tester], scope: str) -> PropertyReport:
        """Test each property in turn. After Ctrl-C, return the report so far."""
        first = testers[0].language
        report = PropertyReport(first.focus.owner if first.focus else first, scope)
        began = time.monotonic()
        for tester in testers:
            in_corpus = sum(specimen.is_from_corpus for specimen in tester.given)
            result = PropertyResult(
                tester.name, corpus_left=in_corpus, showcase=Showcase(self.show)
            )
            result.counts = dict.fromkeys(tester.cases.conjecture.counts, 0)
            report.results.append(result)
            if not report.interrupted:
                roomy(functools.partial(self._search, tester, report))
        report.seconds = time.monotonic() - began
        return report

    def _search(self, tester: Tester, report: PropertyReport) -> None:
        result, _ = report.results[-1], tester.cases.plan  # which checks that cases can be made

        def take(answer: Answer) -> bool:
            if answer.decision.is_given or self.counts_all:
                result.add(answer)
                _offer(tester, answer, result)
            if self.progress:
                self.progress(report)
            if answer.decision.standing is Standing.FAILS:
                self._refute(tester, answer, result)
            return bool(result.counterexample)

        stop = search(tester, self.sources(tester), self.budget(tester), take)
        report.interrupted, report.interruption = bool(stop.interruption), stop.interruption
        result.applied |= result.tried_rules.intersection(tester.language.ruleset.fault_rules())
        result.in_reach = tester.rules_in_reach(result.applied)
        if self.is_random and result.tried and not result.counterexample:
            result.thin = result.doubts(tester.language.ruleset.fault_rules())

    def _refute(self, tester: Tester, answer: Answer, result: PropertyResult) -> None:
        """Shrink a failing case. The smallest so far is reported even if that is interrupted."""
        cases, is_safe = tester.cases, answer.decision.reason != DEADLY
        sent = answer.specimen
        [first] = [tester.unpacked(sent)] if sent and sent.tree else answer.order.cases(tester)
        shrinking = _shrinker(tester, first, answer.decision)
        try:
            if self.shrinks and is_safe:
                shrinking.shrink(SMALL_CASE)
        finally:
            case = shrinking.best.program.tree
            why = explain(cases, case, tester.steps) if is_safe else None
            nodes = size(case) - 1, size(first) - 1
            found = Refutation(cases.unwrapped(case), *nodes, result.tried, why)
            result.counterexample = _saved(found, tester, self.out) if self.out else found


def _offer(tester: Tester, answer: Answer, result: PropertyResult) -> None:
    standing, specimen = answer.decision.standing, answer.specimen
    note = NOTES.get(standing, "").format(answer.decision.reason)

    def shown() -> Shown:
        assert specimen
        return Shown(result.tried, note, tester.cases.unwrapped(tester.unpacked(specimen)))

    if note and specimen and specimen.tree:
        result.showcase.offer(note, standing is Standing.HOLDS, shown)


def _shrinker(tester: Tester, case: Case, decision: Decision) -> Shrinker:
    def fails(candidate: Program, text: str) -> Decision | None:
        new = decide(tester.cases, candidate.tree, tester.steps)
        return new if new.standing is Standing.FAILS else None

    language = tester.language
    start = Counterexample(Program(language, case), decision)
    edits, leaves = [stepping(language.declared.theory.binding), retyped], simplest_leaves(language)
    return Shrinker(start, fails, trees=tester.cases, extra_edits=edits, leaves=leaves)


def _saved(found: Refutation, tester: Tester, folder: Path) -> Refutation:
    language = tester.language
    suffix = language.suffixes[0] if len(tester.cases.symbols) == 1 else CASE_SUFFIX
    path = path_for(language, folder, found.source, suffix, tester.name)
    words = ["test", language.reference, "--property", tester.name, f"--replay={path}"]
    words += ["--steps", str(tester.steps)] if tester.steps != STEPS else []
    replay = save(language, {path: found.source}, words)
    return attrs.evolve(found, path=path, replay=replay) if replay else found
