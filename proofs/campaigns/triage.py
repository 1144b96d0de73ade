"""Sorts the differences of a campaign by cause, so that one known bug does not hide the others.

Shrinking every difference would take hours. So a program is first run again without the phrases
that a known cause needs. If the two sides then agree, the difference is put down to that cause.
If they do not, what is left is shrunk, and cannot end up as the known bug again.
"""

from __future__ import annotations

import collections
import contextlib
import functools
import math
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import NamedTuple

import attrs

from proofs.campaigns.report import FuzzReport, RivalReport
from proofs.comparison.commands import CANNOT_START
from proofs.comparison.generated import Sample, Sampler, numbered
from proofs.comparison.program import Program
from proofs.comparison.verdicts import UNVERIFIED, Comparison, Verdict
from proofs.shrinking.causes import Cause, is_plain, without
from proofs.shrinking.features import features_of, is_unusual, marks
from proofs.shrinking.findings import Finding, saved
from proofs.shrinking.reduction import Reduction
from semantics.definition.inputs import is_accepted
from semantics.syntax.tree import all_nodes, size
from semantics.text.diagnostics import Rejected, warn

SAMPLED = 12
MOST_KEYS_TRIED = 4
RELATED = 0.4
HANG_COST = 12
VARIANT = (
    "this is a varied program; if it is not meant to be in the language, have the checker reject "
    "it, or set `may_be_varied = False` in the generator"
)


@attrs.define(eq=False)
class Known:
    """A cause that has been met, with what the shrunk programs that show it have taught."""

    causes: list[Cause]
    finding: int | None
    """Its place among the report's findings, or None if the user has set it aside."""
    guess: str | None = None
    """What to try for a key. Nothing can be taken out of a program as small as `skip`."""

    def takes_any(self, kind: tuple[str, ...]) -> bool:
        """True for one finding of code that does not verify, which stands for all such code."""
        return self.finding is not None and kind[-1] == UNVERIFIED and self.causes[0].kind == kind

    def covers(self, cause: Cause) -> bool:
        """True if a shrunk program is like one of these, or turns on the same rare feature.

        One bug can end a run in several ways. What is set aside must be alike in all respects.
        """
        if any(old.covers(cause) for old in self.causes) or self.takes_any(cause.kind):
            return True
        keyed = [old for old in self.causes if cause.key and old.key == cause.key]
        akin = [old for old in keyed if old.kind[:2] == cause.kind[:2]]
        least = 0 if is_unusual(cause.key or "") else RELATED
        return self.finding is not None and any(old.likeness(cause) >= least for old in akin)


class Lent(NamedTuple):
    """A finding of one submission, which the others are tried on."""

    finding: Finding
    cause: Cause


class Triage:
    def __init__(
        self,
        report: FuzzReport | RivalReport,
        sampler: Sampler,
        out: Path | None,
        most: int,
        shrinks: bool,
        jobs: int = 1,
    ) -> None:
        self.jobs, self.reruns = jobs, math.inf
        """How many more programs may be run again without the key of a known cause."""
        self._borrowed = self._foreseen = 0
        self.report, self.sampler, self.contest = report, sampler, sampler.contest
        self.most, self.shrinks, self.out = most, shrinks, out
        self.known: list[Known] = []
        self.patience = most + 2
        """How many more programs may be shrunk in vain, to a cause that is known already."""

    def set_aside(self, findings: Sequence[tuple[Path, Program]], quietly: bool = False) -> None:
        """Learn the causes of saved findings, so that differences with those are only counted."""
        for path, program in findings:
            if comparison := self._disagreement(program, program.input or ""):
                cause = self._cause(program, comparison)
                guess = self._guessed_key(program) if cause.features else None
                self.known.append(Known([cause], None, guess))
            elif not quietly:
                warn(f"{path} shows no difference any more, so it sets nothing aside")

    def borrow(self, lent: Sequence[Lent], alike: Collection[str]) -> None:
        """Take over the findings of other submissions on which this one fails in the same way.

        Two mistakes can spoil one program alike, as a wrong `not` and a wrong `true` do `not true`.
        So a finding is not taken if it shrinks further here, unless its lender is `alike`.
        """
        [rival] = self.contest.rivals
        if self.jobs > 1:
            cases = [(each.finding.program, each.finding.comparison.input) for each in lent]
            self.contest.foresee(cases, self.sampler.steps, self.jobs)
        for theirs, cause in lent:
            again = self._compared(
                theirs.program, attrs.evolve(theirs.comparison, rival=rival.name)
            )
            finding = again and attrs.evolve(theirs, comparison=again, count=0, note="")
            if not finding or finding.signature != theirs.signature:
                continue
            if theirs.comparison.rival not in alike and self._shrinks_further(finding):
                continue
            own = attrs.evolve(cause, kind=(rival.name, *cause.kind[1:]))
            if len(self.report.findings) < self.most and not any(k.covers(own) for k in self.known):
                self.known.append(Known([own], len(self.report.findings)))
                seed = self.sampler.seed
                self.report.findings.append(
                    saved(finding, self.contest, self.out, seed) if self.out else finding
                )
        self._borrowed = len(self.report.findings)

    def _shrinks_further(self, finding: Finding) -> bool:
        reduction = Reduction(
            self.contest, finding.program, finding.comparison, True, jobs=self.jobs
        )
        return size(reduction.run().finding().program.tree) < size(finding.program.tree)

    def finish(self) -> list[Lent]:
        """Return the findings that were shrunk here. One that was borrowed counts once at least."""
        findings = self.report.findings
        findings[:] = [attrs.evolve(each, count=max(each.count, 1)) for each in findings]
        own = [k for k in self.known if k.finding is not None and k.finding >= self._borrowed]
        lent = [Lent(findings[known.finding or 0], known.causes[0]) for known in own]
        return [each for each in lent if each.finding.comparison.other.kind != CANNOT_START]

    def foresee(self, coming: Sequence[tuple[Sample, Program, Comparison]]) -> None:
        """Start side by side the reruns that the next few differences will need."""
        self._foreseen -= 1
        if self.jobs == 1 or self._foreseen > 0 or self.reruns <= 0 or not self.known:
            return
        cases, self._foreseen = [], 2 * self.jobs
        for sample, program, comparison in coming[: self._foreseen]:
            for known, cause in self._fitting(program, comparison, sample.coverage.rules)[:1]:
                if less := self._without(program, known, cause):
                    cases.append((less, comparison.input))
        self.contest.foresee(cases, self.sampler.steps, self.jobs)

    def _without(self, program: Program, known: Known, cause: Cause) -> Program | None:
        # A bug that hid behind an ignored one would leave the verdict at "agree".
        key, sparing = cause.key or known.guess, known.finding is None
        if key and (without, key, sparing) not in program.shared:
            program.shared[without, key, sparing] = without(program, key, sparing)
        less: Program | None = program.shared.get((without, key, sparing))
        return less

    def sort(self, sample: Sample, program: Program, comparison: Comparison) -> None:
        """Count a difference under a known cause, or else make a finding of it."""
        suspect, rules = None, sample.coverage.rules
        if is_plain(self.contest, comparison):
            cause = Cause.of(self.contest, program, comparison)
            suspect = next((known for known in self.known if known.causes[0] == cause), None)
        for known, cause in self._fitting(program, comparison, rules):
            if self.reruns <= 0 and known.finding is not None:
                return self._count(known)
            less = self._without(program, known, cause)
            again = less and self._compared(less, comparison)
            if again and known.finding is not None:  # a hang costs as much as many runs
                self.reruns -= HANG_COST if again.has_timed_out else 1
            if again and again.verdict is Verdict.AGREE:
                return self._count(known)
            if less and again and again.verdict.is_disagreement:
                program, comparison = less, again
            elif cause.kind == comparison.kind and (known.finding is not None or not cause.key):
                suspect = suspect or known
        suspect = suspect or next((k for k in self.known if k.takes_any(comparison.kind)), None)
        if suspect:
            return self._count(suspect)
        if len(self.report.findings) < self.most and self._is_promising(program, comparison, rules):
            self._examine(sample, program, comparison)
        return None

    def _is_promising(
        self, program: Program, comparison: Comparison, rules: Collection[str]
    ) -> bool:
        if self.patience > 0 or not self.report.findings:
            return True
        # A program that still has a known cause's key is likely to shrink to that cause again.
        return self.patience > -self.most and not self._fitting(program, comparison, rules)

    def _fitting(
        self, program: Program, comparison: Comparison, rules: Collection[str]
    ) -> list[tuple[Known, Cause]]:
        """Return the known causes whose features a program has, the most particular first."""
        if is_plain(self.contest, comparison):
            return []
        features = features_of(program, rules)
        found = [
            (known, cause)
            for known in self.known
            for cause in known.causes
            if cause.kind[:2] == comparison.kind[:2]
            if (cause.key in features if cause.key else cause.features <= features)
        ]
        return sorted(found, key=lambda pair: (not pair[1].key, self.frequency[pair[1].key or ""]))

    def _count(self, known: Known) -> None:
        if known.finding is None:
            self.report.disagreements -= 1
            self.report.ignored += 1
        else:
            finding = self.report.findings[known.finding]
            self.report.findings[known.finding] = attrs.evolve(finding, count=finding.count + 1)

    def _examine(self, sample: Sample, program: Program, comparison: Comparison) -> None:
        """Shrink a difference, and save it at once if it is new, so that no early stop loses it."""
        reduction = Reduction(self.contest, program, comparison, invented=True, jobs=self.jobs)
        try:
            if self.shrinks:
                keys = [k.causes[0].key or k.guess for k in self.known if k.finding is None]
                reduction.run(frozenset(filter(None, keys)) - features_of(program, ()))
        except BaseException:
            self._report(sample, reduction)
            raise
        small = reduction.finding()
        is_telling = (self.shrinks and reduction.recurs) or is_plain(self.contest, comparison)
        cause = Cause(comparison.kind)
        if is_telling:
            cause = self._cause(small.program, small.comparison)
        if known := next((each for each in self.known if each.covers(cause)), None):
            self._count(known)
            self.patience -= 1
            known.causes.append(cause)
        else:
            self.known.append(Known([cause], len(self.report.findings)))
            self._report(sample, reduction)

    def _report(self, sample: Sample, reduction: Reduction) -> None:
        finding = reduction.finding(self.out, sample.number, self.sampler.seed)
        if sample.origin == "varied" and finding.comparison.verdict is Verdict.DEFECT:
            finding = attrs.evolve(finding, note=finding.note or VARIANT)
        self.report.findings.append(finding)

    def _cause(self, program: Program, comparison: Comparison) -> Cause:
        """Return the cause that a shrunk program shows, with its key if a few tries find one."""
        cause, tried = Cause.of(self.contest, program, comparison), 0
        own = sorted(feature for feature in cause.features if not feature.startswith("rule "))
        for mark in sorted(own, key=lambda mark: (not is_unusual(mark), self.frequency[mark])):
            if tried < MOST_KEYS_TRIED and (less := without(program, mark)):
                again = self._compared(less, comparison)
                if again and not again.verdict.is_disagreement:
                    return attrs.evolve(cause, key=mark)
                tried += 1
        return cause

    def _guessed_key(self, program: Program) -> str:
        """Return the feature that the fewest programs have, or of several the innermost."""
        own = [mark for phrase in reversed(all_nodes(program.tree)) for mark in marks(phrase)]
        return min(own, key=lambda mark: sum(mark in each for each in self.samples))

    @functools.cached_property
    def samples(self) -> list[collections.Counter[str]]:
        """How many phrases have each feature, in each of a few generated programs."""
        language, seed, found = self.contest.language, self.sampler.seed, []
        with contextlib.suppress(Rejected):  # the generator fails on one of them
            for tree in (numbered(language, seed, -n).tree for n in range(SAMPLED)):
                found.append(
                    collections.Counter(m for node in all_nodes(tree) for m in marks(node))
                )
        return found

    @functools.cached_property
    def frequency(self) -> collections.Counter[str]:
        return sum(self.samples, collections.Counter[str]())

    def _compared(self, program: Program, earlier: Comparison) -> Comparison | None:
        text = earlier.input
        if not is_accepted(program.language.inputs(), program.tree, text):
            return None
        prepared = self.contest.only(earlier.rival).prepare(program, verify=earlier.is_unverified)
        [comparison] = prepared.compare(text, True, self.sampler.steps)
        return comparison

    def _disagreement(self, program: Program, text: str) -> Comparison | None:
        prepared = self.contest.prepare(program, verify=self.sampler.verifies)
        comparisons = prepared.compare(text, False, self.sampler.steps)
        return next((each for each in comparisons if each.verdict.is_disagreement), None)
