"""Compares the outcomes of two runs, and gives a verdict."""

from __future__ import annotations

import enum

import attrs

from semantics.runtime.limits import LARGEST_NUMBER_BITS
from semantics.runtime.outcomes import Ending, Outcome

# No step of the rules accounts for more cells, or more levels of depth, than this.
STORAGE_PER_STEP = 16

# A machine ended "long before" the rules if they took this many times its steps without ending.
LONG_BEFORE = 50
OUTLASTED = "the other side ended long before the rules reached a limit"
NOT_REJECTED = "the program breaks a static rule, and was not rejected"
BEYOND_BUDGET = "it goes far beyond what the rules needed"

# An outside implementation can only say that it faulted, not how.
UNNAMED_FAULT = "exit status 3"
STATUS = "exit status "
REJECTION = "rejected the program"
MISREJECTION = "rejected a well-formed program"
COMPILE_TIME = "the compiler's time"

# A generated program can fail before there are two outcomes to compare. Its comparison then names
# the stage that failed, in the place of a rival.
ROUND_TRIP, GENERATOR, CHECKER, WORKER = "print and parse", "generator", "checker", "worker"
STAGES = ROUND_TRIP, GENERATOR, CHECKER, WORKER
# The prefix of `Outcome.kind` for a defect that the verifier found without running the code.
UNVERIFIED = "the code does not verify"
TIER_DIFFERS = "the faster tier differs from the loop"


class Verdict(enum.StrEnum):
    AGREE = "agree"
    DIFFER = "differ"
    DEFECT = "defect"  # a bug in the definition, which is reported like a difference
    UNDECIDED = "undecided"

    @property
    def is_disagreement(self) -> bool:
        return self in (Verdict.DIFFER, Verdict.DEFECT)


class Misdeed(enum.StrEnum):
    """The ways in which a step of a pipeline can be wrong."""

    FAILS = "fails"  # it gives no program
    ILL_FORMED = "ill formed"
    DIFFERS = "behaves differently"
    COMPILER = "miscompiled"  # no pass is wrong, so the final compiler or its machine is


@attrs.frozen
class Blame:
    """The first step of a pipeline that goes wrong on a program."""

    name: str
    """The name of the pass, or that of the target for the final compiler."""
    misdeed: Misdeed
    language: str
    """The name of the language that the pass ends in."""
    before: str | None
    after: str | None
    unjudged: tuple[str, ...] = ()
    """The passes just before it whose output was not run to an end, and so may be the cause."""
    is_hidden: bool = False
    """True if the two ends agree all the same."""


@attrs.frozen
class Comparison:
    """The outcomes of one program on one input, and the verdict on them.

    `reference` is the outcome under the rules, and `other` that of another implementation.
    """

    input: str
    rival: str
    """The name of the other implementation."""
    reference: Outcome
    other: Outcome
    verdict: Verdict
    reason: str
    blame: Blame | None = None
    """For a pipeline, where it goes wrong. If that is in a pass, `other` is that pass's outcome."""
    ends: Comparison | None = attrs.field(default=None, repr=False)
    """If a pass is to blame, the comparison of the pipeline's two ends."""
    is_outside: bool = False
    """Whether the other implementation is a command."""
    is_rewritten: bool = False
    """Whether --rewrite has changed one of the outputs."""

    @property
    def guilty_pass(self) -> str | None:
        """The name of the first pass that went wrong, or of the target if no pass did."""
        return self.blame.name if self.blame else None

    @property
    def kind(self) -> tuple[str, ...]:
        """A key for the kind of disagreement, which must stay the same while it is shrunk."""
        if self.is_unverified:
            return self.rival, UNVERIFIED
        culprit = f"{self.rival}: {self.blame.name}" if self.blame else self.rival
        # A command that breaks down may do so before the program gets to its ending.
        has_broken_down = self.is_outside and not self.other.finished
        expected = "" if has_broken_down else _manner(self.reference)
        return culprit, self.verdict, expected, _manner(self.other)

    @property
    def is_outlasted(self) -> bool:
        """True if the other side ended long before the rules were stopped: they may be looping."""
        return self.reason == OUTLASTED

    @property
    def is_unverified(self) -> bool:
        """True if the verifier rejected the compiled code."""
        return self.other.kind.startswith(UNVERIFIED)

    @property
    def has_timed_out(self) -> bool:
        """True if an outside command overran its time limit."""
        return self.is_outside and self.other.kind in ("time", COMPILE_TIME)

    @property
    def is_ill_formed(self) -> bool:
        """True if a pass has made something that is no program of the next language."""
        return bool(self.blame and self.blame.misdeed is Misdeed.ILL_FORMED)

    @property
    def parting(self) -> int | None:
        """The offset of the first character at which the outputs differ."""
        a, b = self.reference.output, self.other.output
        unequal = (i for i, (x, y) in enumerate(zip(a, b, strict=False)) if x != y)
        return None if a == b else next(unequal, min(len(a), len(b)))


def _manner(outcome: Outcome) -> str:
    """Return how a run ended, without the values that change while its program is shrunk."""
    if outcome.kind == "Python exception":
        return outcome.detail.split(":")[0]
    how = "ended normally" if outcome.ending is Ending.NORMAL else outcome.summary
    return f"{how}: {outcome.gist}" if outcome.gist else how


def judge(reference: Outcome, other: Outcome) -> tuple[Verdict, str]:
    """Return the verdict on two outcomes, and its reason. The first case that fits decides."""
    for side in (reference, other):
        if side.ending is Ending.DEFECT:
            return Verdict.DEFECT, side.kind
    if other.ending is Ending.UNFIT:
        return Verdict.UNDECIDED, other.kind
    if reference.kind == REJECTION and reference.ending is Ending.ABNORMAL:
        is_rejected = other.kind == REJECTION
        return (Verdict.AGREE, REJECTION) if is_rejected else (Verdict.DIFFER, NOT_REJECTED)
    if _contradicts(reference, other) or _contradicts(other, reference):
        endings_differ = not (_same_ending(reference, other) or (reference.output and other.output))
        return Verdict.DIFFER, "the endings differ" if endings_differ else "the outputs differ"
    if _outlasts(reference, other):
        return Verdict.UNDECIDED, OUTLASTED
    if not reference.finished:
        return Verdict.UNDECIDED, f"the rules: {reference.summary}"
    if _same_ending(reference, other):
        return Verdict.AGREE, reference.summary
    if other.ending is Ending.LIMIT and _explains(reference, other):
        return Verdict.UNDECIDED, f"the other side: {other.summary}"
    if other.ending is Ending.LIMIT:
        return Verdict.DIFFER, BEYOND_BUDGET
    if other.ending is reference.ending is Ending.NORMAL:
        return Verdict.DIFFER, "the exit values differ"
    return Verdict.DIFFER, "the endings differ"


def _contradicts(a: Outcome, b: Outcome) -> bool:
    """True if `b` printed something that `a` did not print, and could not by running longer."""
    return not a.output.startswith(b.output) and (a.finished or not b.output.startswith(a.output))


def _outlasts(reference: Outcome, other: Outcome) -> bool:
    """True if the rules seem to run on for ever where the other side soon ended.

    No finite run can prove that, so it is no difference. Processes are left out, since one
    schedule may spin where another ends, and so is an outside command, which counts no steps.
    """
    runs_on = reference.ending is Ending.LIMIT and reference.kind != "input"
    is_comparable = other.finished and other.steps > 0 and not reference.replay
    return runs_on and is_comparable and LONG_BEFORE * other.steps <= reference.steps


def _same_ending(reference: Outcome, other: Outcome) -> bool:
    is_unnamed = other.ending is Ending.FAULT and other.kind.startswith(STATUS)
    return reference.ending is other.ending and (other.kind == reference.kind or is_unnamed)


def _explains(reference: Outcome, other: Outcome) -> bool:
    """True if the rules used so much that a correct implementation could have hit its limit."""
    if other.kind in ("memory", "depth"):
        return other.amount <= STORAGE_PER_STEP * reference.steps
    if other.kind == "number size":
        return 2 * reference.largest_number >= LARGEST_NUMBER_BITS
    return False
