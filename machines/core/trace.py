"""Runs machine code and reports the state after each instruction."""

from __future__ import annotations

from collections.abc import Callable

import attrs

from machines.core.code import Code, Op
from machines.core.execution import Execution
from machines.core.machine import State
from semantics.runtime.io import IO
from semantics.runtime.limits import Limits
from semantics.runtime.outcomes import Outcome
from semantics.text.source import Span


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
