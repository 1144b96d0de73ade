"""A run, step by step."""

from __future__ import annotations

from collections.abc import Callable

import attrs

from machines.execution import Execution
from machines.machine import Code, Op, State
from semantics.limits import Limits
from semantics.outcomes import Outcome
from semantics.source import Span
from semantics.streams import IO


@attrs.frozen
class Step:
    number: int
    address: int
    instruction: str
    state: str
    """The machine's state after the instruction."""
    span: Span | None


def trace(code: Code, io: IO, limits: Limits, report: Callable[[Step], object]) -> Outcome:
    """Run some code, reporting each step as soon as it is made."""
    execution = Execution(code, io, limits)

    def watch(address: int, op: Op, m: State) -> None:
        text = code.machine.listing.instruction(op)
        report(Step(execution.steps, address, text, m.picture(), op.span))

    return execution.run(watch)
