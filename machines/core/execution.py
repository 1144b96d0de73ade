"""The one dispatch loop."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import attrs

from machines.core.code import Code, Op
from machines.core.instruction import Execute
from machines.core.machine import Halt, Reschedule, State
from semantics.runtime.io import IO
from semantics.runtime.limits import Limits, Meter
from semantics.runtime.outcomes import Ending, Limit, Outcome, interruption
from semantics.text.diagnostics import Rejected, describe_exception

# A machine may make code without end as it runs. Only so much of it is kept decoded.
MOST_LATE_OPS = 20_000

Decoded = tuple[Execute, tuple[Any, ...], int]
Watcher = Callable[[int, Op, State], None]
"""Told of each instruction, by address, once it has run."""


class LeftTheCode(Halt):
    """There is no instruction to run."""


def _ended(*values: Any) -> Any:
    raise RuntimeError("the run has ended")


class Execution:
    """One run of some code."""

    def __init__(self, code: Code, io: IO, limits: Limits) -> None:
        self.code, self.io, self.limits = code, io, limits
        self.steps = 0
        self.address: int | None = None
        """Of the instruction begun last."""
        self.reached: set[str] = set()
        """The mnemonics of the instructions begun."""
        self.decoded: dict[int, Decoded] = {}
        self.may_return = code.machine.has_jumps
        """Whether an address can come round again, so that its decoding is worth keeping."""
        self.state: State

    def advance(self, m: State, count: int) -> None:
        """Run `count` instructions, unless an exception ends the run first."""
        decoded, done, address = self.decoded.get, 0, self.address
        try:
            for done in range(1, count + 1):  # noqa: B007 (it is read below)
                address = m.pc
                execute, operands, m.pc = decoded(address) or self._decode(m, address)
                execute(m, operands)
        except LeftTheCode:
            done -= 1
            raise
        finally:
            self.steps += done
            self.address = address

    def _decode(self, m: State, address: int) -> Decoded:
        if (op := m.fetch(address)) is None:
            raise LeftTheCode
        entry, operands, _, following = op
        self.reached.add(entry.mnemonic)
        decoded = entry.execute, operands, following
        if self.may_return:
            self.decoded[address] = decoded
        return decoded

    def run(
        self, watcher: Watcher | None = None, loaded: Callable[[State], object] | None = None
    ) -> Outcome:
        """`loaded` is shown the state before the first step."""
        outcome = Outcome("")
        with Meter(self.limits) as meter:
            try:
                m = self.state = self.code.machine.state(self.code, self.io)
                m.decoded = self.decoded
                if loaded:
                    loaded(m)
                self._until_halted(m, watcher)
                self.address = None
                m.finish()
            except (Rejected, BrokenPipeError):  # the input and the output are the user's business
                raise
            except Exception as exception:
                outcome = self._ending(exception)
            finally:
                if hasattr(self, "state"):  # as its own methods, they would keep it and the code
                    self.state.push = self.state.pop = _ended
        if self.io.schedule.printed_before is not None:
            outcome = attrs.evolve(outcome, replay=f"--seed {self.io.schedule.seed}")
        steps, largest = self.steps + meter.spent, meter.largest_number
        return attrs.evolve(outcome, output=self.io.output, steps=steps, largest_number=largest)

    def _until_halted(self, m: State, watcher: Watcher | None) -> None:
        try:
            while left := self.limits.steps - self.steps:
                turn = m.turn()
                try:
                    if watcher:
                        self._watched_step(m, watcher)
                    else:
                        self.advance(m, min(left, turn))
                except Reschedule:
                    pass
                if len(self.decoded) > len(self.code.ops) + MOST_LATE_OPS:
                    self.decoded.clear()
                if m.cells() > m.capacity:
                    raise Limit("memory", m.capacity, "cells")
        except Halt:
            return
        if m.fetch(m.pc) is not None:
            raise Limit("steps", self.limits.steps)

    def _watched_step(self, m: State, watcher: Watcher) -> None:
        address, op = m.pc, m.fetch(m.pc)
        if op is None:
            raise LeftTheCode
        try:
            self.advance(m, 1)
        except (Halt, Reschedule):
            watcher(address, op, m)
            raise
        watcher(address, op, m)

    def _ending(self, exception: Exception) -> Outcome:
        op = None if self.address is None else self.state.blamed(self.address)
        span = op.span if op else None
        outcome = interruption(exception, span) or Outcome(
            "", Ending.DEFECT, "Python exception", describe_exception(exception), span
        )
        if op is None:
            return outcome
        where = f"  at instruction {self.address}: {self.code.machine.listing.instruction(op)}"
        return attrs.evolve(outcome, detail=f"{outcome.detail}\n{where}")
