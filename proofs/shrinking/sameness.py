"""Tells whether a smaller program still shows the difference that is being shrunk."""

from __future__ import annotations

import contextlib
import functools
import time

import attrs

from proofs.comparison.external import LEAST_SECONDS, SLACK
from proofs.comparison.generated import ill_formed, numbered
from proofs.comparison.harness import Contest, Coverage, only_error, static_rule
from proofs.comparison.portable import is_portable
from proofs.comparison.program import Program
from proofs.comparison.verdicts import LONG_BEFORE, Comparison, Verdict
from proofs.shrinking.features import features_of
from semantics.runtime.outcomes import Ending, Outcome
from semantics.text.diagnostics import Rejected

SLOW_SECONDS = 0.1
CONTROLS, CONTROLS_AT_A_TIME = 20, 3


class Disagreement:
    """The test of whether a candidate gets the same verdict as `found`, for the same cause.

    A construct that the first program lacked may be a bug of its own. So a candidate may have it,
    or apply a new rule, only once that has been seen in a run on which the two sides agreed.
    """

    def __init__(
        self, contest: Contest, found: Comparison, invented: bool, first: Program | None = None
    ) -> None:
        self.contest, self.found, self.invented = contest.only(found.rival), found, invented
        # Cutting a loop's counter out makes it endless, so candidates get few steps to spare.
        self.steps = found.reference.steps * (2 if found.reference.finished else 1) + 1000
        if found.is_outlasted:
            self.steps = min(self.steps, 2 * LONG_BEFORE * found.other.steps)
        self.harmless: set[str] | None = None
        self.avoided: frozenset[str] = frozenset()
        """The features that code which does not verify may not gain, as they have a flaw too."""
        self.slowest = 0.0
        """The seconds of the slowest run of a command that has ended."""
        self.jobs = 1
        self._ran: dict[tuple[str, str], tuple[Comparison, set[str]]] = {}
        if first and not found.is_unverified:
            rules: set[str] = set()
            contest.trial(first, found.input, invented, self.steps, rules)
            self.harmless = _ingredients(first, rules)

    def __call__(self, program: Program, text: str) -> Comparison | None:
        found = self.found
        if found.is_unverified:
            if self.avoided and self.avoided & features_of(program, ()):
                return None
            return self._unverified(program, text)
        if not self.is_eligible(program, text):
            return None
        comparison, rules = self.compared(program, text)
        is_alike = (comparison.verdict, comparison.guilty_pass) == (
            found.verdict,
            found.guilty_pass,
        )
        if self.harmless is not None:
            if comparison.verdict is Verdict.AGREE:
                self.harmless |= _ingredients(program, rules)
            elif is_alike and not self.are_harmless(_ingredients(program, rules)):
                return None
        return comparison if is_alike and comparison.is_outlasted == found.is_outlasted else None

    def _unverified(self, program: Program, text: str) -> Comparison | None:
        found, prepared = self.found, self.contest.prepare(program, verify=True)
        if not (flaw := prepared.flaw(found.rival)):
            return None
        again = attrs.evolve(found, input=text, other=flaw, reason=flaw.kind)
        if found.blame:
            trial = prepared.trial(text, self.invented, self.steps)
            again = prepared.with_blame(self.contest.rivals[0], trial, again)
        return again if again.guilty_pass == found.guilty_pass else None

    def are_harmless(self, ingredients: set[str]) -> bool:
        """True if each has been seen in an agreement, for which some new programs may be tried."""
        assert self.harmless is not None
        if not (new := ingredients - self.harmless):
            return True
        for control in [each for each in self.controls if new & each[1]][:CONTROLS_AT_A_TIME]:
            self.controls.remove(control)
            if self.compared(control[0], control[0].input or "")[0].verdict is Verdict.AGREE:
                self.harmless |= control[1]
        return ingredients <= self.harmless

    @functools.cached_property
    def controls(self) -> list[tuple[Program, set[str]]]:
        """Generated programs that are yet to be compared, each with its ingredients."""
        found, language = [], self.contest.language
        with contextlib.suppress(Rejected):  # there is no generator, or it fails
            for number in range(CONTROLS):
                program, rules = numbered(language, 0, -number, self.contest.portable), set[str]()
                if not ill_formed(program):
                    self.contest.trial(program, program.input or "", True, self.steps, rules)
                    found.append((program, _ingredients(program, rules)))
        return sorted(found, key=lambda control: len(control[1]))

    def is_eligible(self, program: Program, text: str) -> bool:
        if self.contest.ill_formed:
            rule = static_rule(self.found.reference.detail)
            return static_rule(only_error(program) or "") == rule
        return not self.contest.portable or is_portable(program, text)

    @property
    def is_slow(self) -> bool:
        return self.found.is_outside and (self.slowest > SLOW_SECONDS or self.found.has_timed_out)

    @property
    def hurried(self) -> Contest:
        """The contest, with less time for a command. It may hang on many of the candidates."""
        if not (self.found.is_outside and self.slowest):
            return self.contest
        rival = self.contest.rivals[0].hurried(max(LEAST_SECONDS, SLACK * self.slowest))
        return attrs.evolve(self.contest, rivals=(rival,))

    def foresee(self, cases: list[tuple[Program, str]]) -> None:
        new = [(p, text) for p, text in cases if (p.source, text) not in self._ran]
        self.hurried.foresee(
            [each for each in new if self.is_eligible(*each)], self.steps, self.jobs
        )

    def compared(self, program: Program, text: str) -> tuple[Comparison, set[str]]:
        """Return a candidate's comparison, and the rules that it applied."""
        if not self.found.is_outside:
            return self.compared_on(self.contest, program, text)
        if (key := (program.source, text)) not in self._ran:
            self._ran[key] = self.compared_on(self.hurried, program, text)
        return self._ran[key]

    def compared_on(
        self, contest: Contest, program: Program, text: str
    ) -> tuple[Comparison, set[str]]:
        coverage = Coverage()
        trial = contest.trial(program, text, self.invented, self.steps, coverage.rules)
        if self.found.reference.finished and trial.reference.ending is Ending.LIMIT:
            unrun = Outcome("", Ending.LIMIT, "not run")
            return Comparison(text, "", trial.reference, unrun, Verdict.UNDECIDED, ""), set()
        began = time.monotonic()
        [comparison] = contest.prepare(program, coverage).judged(trial)
        if not comparison.has_timed_out and comparison.other.kind not in ("output", "not run"):
            self.slowest = max(self.slowest, time.monotonic() - began)
        return comparison, coverage.rules


def _ingredients(program: Program, rules: set[str]) -> set[str]:
    """Return the features without those of values, since shrinking changes them all the time."""
    return set(features_of(program, rules, with_values=False))
