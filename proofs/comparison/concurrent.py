"""Judges an outcome of a concurrent program: is it one of those that the rules allow?"""

from __future__ import annotations

from collections.abc import Iterator

from proofs.comparison.interleavings import Exploration
from proofs.comparison.verdicts import STORAGE_PER_STEP, Verdict, judge
from semantics.runtime.outcomes import Ending, Outcome
from semantics.runtime.schedules import Schedule

Judgement = tuple[Outcome, Verdict, str]
"""The outcome of the rules that decides, the verdict and the reason."""


def judge_concurrent(
    first: Outcome, other: Outcome, hint: Schedule, exploration: Exploration, budget: int
) -> Judgement:
    """`first` is one outcome of the rules, and `hint` the schedule that the other side took."""
    verdict, reason = judge(first, other)
    if verdict in (Verdict.AGREE, Verdict.DEFECT) or other.ending is Ending.UNFIT:
        return first, verdict, reason
    if (
        judge(Outcome(first.output[: first.printed_alone], Ending.LIMIT), other)[0]
        is Verdict.DIFFER
    ):
        return first, Verdict.DIFFER, "the outputs differ before any process begins"
    if not first.finished:
        return first, Verdict.UNDECIDED, f"the rules: {first.summary}"
    # The other side's order of events only steers the rules, so a wrong hint can do no harm.
    # Its last process goes once more, in case it stopped with a fault.
    if hint.taken or hint.running:
        exploration.run(Schedule(plan=[*hint.taken, hint.running]))
    undecided: Judgement | None = None
    for allowed in _known_and_new(exploration, budget):
        verdict, reason = judge(allowed, other)
        if verdict in (Verdict.AGREE, Verdict.DEFECT):
            return allowed, verdict, reason
        if verdict is Verdict.UNDECIDED:
            undecided = allowed, verdict, reason
    if undecided:
        return undecided
    if not exploration.complete:
        return first, Verdict.UNDECIDED, "the search of schedules was cut off"
    # The other side's budget came from the first schedule, and another may take much longer.
    if other.kind == "steps" and other.amount <= STORAGE_PER_STEP * exploration.longest:
        return first, Verdict.UNDECIDED, f"the other side: {other.summary}"
    return first, Verdict.DIFFER, "no schedule of the rules has this outcome"


def _known_and_new(exploration: Exploration, budget: int) -> Iterator[Outcome]:
    yield from reversed(list(exploration.outcomes))
    yield from exploration.search(budget)
