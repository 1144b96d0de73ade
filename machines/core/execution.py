"""The dispatch loop, which runs the code of every machine."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import attrs

from machines.core.code import Code, Op
from machines.core.instruction import Execute
from machines.core.machine import Halt, Reschedule, State
from semantics.runtime.io import IO
from semantics.runtime.limits import Limits, Meter
from semantics.runtime.outcomes import Ending, Exit, Limit, Outcome, interruption
from semantics.text.diagnostics import Rejected, as_error, describe_exception

# A machine may generate any amount of code as it runs. The cache of decoded instructions is cleared
# when it holds this many more than were loaded.
MOST_LATE_OPS = 20_000

Decoded = tuple[Execute, tuple[Any, ...], int]
Watcher = Callable[[int, Op, State], None]
"""A function called after each instruction with its address, the instruction and the state."""


class LeftTheCode(Halt):
    """Raised when there is no instruction at the program counter. The run ends normally."""


def _ended(*values: Any) -> Any:
    raise RuntimeError("the run has ended")


class Execution:
    """One run of some code."""

    def __init__(self, code: Code, io: IO, limits: Limits) -> None:
        self.code, self.io, self.limits = code, io, limits
        self.steps = 0
        self.address: int | None = None
        """The address of the instruction that was started most recently."""
        self.reached: set[str] = set()
        """The mnemonics of all the instructions that have been started."""
        self.decoded: dict[int, Decoded] = {}
        self.may_return = code.machine.has_jumps
        """Whether an instruction can run twice. If not, decoded instructions are not cached."""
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
        """Run the code to its end, and return the outcome.

        `loaded` is called with the state before the first step, and `watcher` after each step.
        """
        outcome = Outcome("")
        with Meter(self.limits) as meter:
            try:
                m = self.state = self.code.machine.state(self.code, self.io)
                m.decoded = self.decoded
                if loaded:
                    loaded(m)
                self._until_halted(m, watcher)
                self.address = None
                self.io.begin_results()
                m.finish()
            except (Rejected, BrokenPipeError):  # bad input or closed output is not an outcome
                raise
            except SystemExit as stop:
                outcome = self._ending(as_error(stop))
            except Exception as exception:
                outcome = self._ending(exception)
            finally:
                # If these are bound methods of the state, they form a reference cycle that would
                # keep the state and the code in memory.
                if hasattr(self, "state"):
                    self.state.push = self.state.pop = _ended
        if self.io.schedule.printed_before is not None:
            outcome = attrs.evolve(outcome, replay=f"--seed {self.io.schedule.seed}")
        steps, largest = self.steps + meter.spent, meter.largest_number
        output, results_at = self.io.output, self.io.results_at
        return attrs.evolve(
            outcome, output=output, results_at=results_at, steps=steps, largest_number=largest
        )

    def _until_halted(self, m: State, watcher: Watcher | None) -> None:
        """Run until the machine halts. With processes, each round runs one instruction."""
        most_decoded = len(self.code.ops) + MOST_LATE_OPS
        try:
            while left := self.limits.steps - self.steps:
                turn = m.turn()
                try:
                    if watcher:
                        self._watched_step(m, watcher)
                    else:
                        self.advance(m, turn if turn < left else left)
                except Reschedule:
                    pass
                if len(self.decoded) > most_decoded:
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
        except (Halt, Exit, Reschedule):
            watcher(address, op, m)
            raise
        watcher(address, op, m)

    def _ending(self, exception: Exception) -> Outcome:
        op = None if self.address is None else self.state.blamed(self.address)
        span = op.span if op else None
        outcome = interruption(exception, span) or Outcome(
            "", Ending.DEFECT, "Python exception", describe_exception(exception), span
        )
        if op is None or outcome.ending is Ending.NORMAL:
            return outcome
        where = f"  at instruction {self.address}: {self.code.machine.listing.instruction(op)}"
        return attrs.evolve(outcome, detail=f"{outcome.detail}\n{where}")
