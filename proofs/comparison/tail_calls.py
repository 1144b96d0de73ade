"""Checks a target's promise that calls in tail position take no space.

The rules keep that promise by construction: a last premise does not nest. So a machine breaks it if
far more calls wait on it than judgments ever waited in the derivation.
"""

from __future__ import annotations

import attrs

from machines.core.execution import Execution
from machines.core.machine import State
from proofs.comparison.program import Program
from semantics.runtime.io import IO
from semantics.runtime.limits import Limits
from semantics.runtime.outcomes import Ending, Outcome

TAIL_SPACE = "space for tail calls"
SAMPLED_EVERY = 200
# A machine may have this many calls waiting, plus so many for each judgment that waits.
FLOOR, CALLS_PER_JUDGMENT = 20, 1.5
SHALLOW = 60
"""A depth that is not worth a second run of the rules."""


class GaugedExecution(Execution):
    """A run that samples how many calls are waiting, and keeps the most in `deepest`."""

    deepest = 0

    def advance(self, m: State, count: int) -> None:
        for left in range(count, 0, -SAMPLED_EVERY):
            super().advance(m, min(left, SAMPLED_EVERY))
            self.deepest = max(self.deepest, m.depth())


def held_to_promise(
    outcome: Outcome, deepest: int, program: Program, text: str, reference: Outcome
) -> Outcome:
    """Return a machine's outcome, or a limit if the rules cannot account for its depth."""
    if deepest <= SHALLOW or not (reference.finished and outcome.finished) or reference.replay:
        return outcome
    judgments = int((deepest - FLOOR) / CALLS_PER_JUDGMENT)
    limits = Limits(steps=2 * reference.steps + 1000, depth=judgments)
    if not program.language.run(program.tree, IO(text), limits).finished:
        return outcome
    detail = f"{deepest:,} calls were waiting at once; the rules nest at most {judgments:,} deep"
    return attrs.evolve(outcome, ending=Ending.LIMIT, kind=TAIL_SPACE, detail=detail, span=None)
