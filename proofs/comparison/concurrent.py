"""Decides whether an outcome of a concurrent program is one that the rules allow."""

from __future__ import annotations

from collections.abc import Iterator

from proofs.comparison.interleavings import Exploration
from proofs.comparison.verdicts import STORAGE_PER_STEP, Verdict, judge
from semantics.runtime.outcomes import Ending, Outcome
from semantics.runtime.schedules import Schedule

Judgement = tuple[Outcome, Verdict, str]
"""The outcome of the rules on which the verdict rests, the verdict, and its reason."""


def judge_concurrent(
    first: Outcome, other: Outcome, hint: Schedule, exploration: Exploration, budget: int
) -> Judgement:
    """Search the rules' schedules for an outcome that agrees with `other`, and give a verdict.

    `first` is one outcome of the rules, and `hint` is the schedule that the other side took. The
    search stops when the exploration has spent `budget` steps.
    """
    verdict, reason = judge(first, other)
    if verdict in (Verdict.AGREE, Verdict.DEFECT) or other.ending is Ending.UNFIT:
        return first, verdict, reason
    alone = Outcome(first.output[: first.printed_alone], Ending.LIMIT)
    if judge(alone, other)[0] is Verdict.DIFFER:
        return first, Verdict.DIFFER, "the outputs differ before any process begins"
    if not first.finished:
        return first, Verdict.UNDECIDED, f"the rules: {first.summary}"
    # Try the other side's order of events first. It only guides the search, so a wrong hint does
    # no harm. Its last process gets one more turn, in case it stopped with a fault.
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
