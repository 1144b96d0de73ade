"""The machine's side of an obligation: its real instructions, run on unknown stacks."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from machines.core.code import Op
from machines.core.machine import Halt, State
from proofs.induction.cases import Case
from proofs.induction.cells import Cells, Stack, empty
from proofs.induction.layout import Layout, same_address
from proofs.induction.output import Stream
from proofs.induction.plain.evaluator import Evaluator
from proofs.induction.plain.operations import ABSENT
from proofs.induction.plain.values import Model, is_integer
from proofs.induction.relation import OF_THE_LOOP
from proofs.induction.setting import Setting
from proofs.symbolic.paths import Cut
from semantics.runtime.outcomes import Fault


class Runner:
    """Runs the machine, as the `Keeper` of its state. Only `pc` and the stacks may change."""

    def __init__(self, setting: Setting, case: Case, python: Evaluator, code: Layout) -> None:
        self.setting, self.case, self.python, self.code = setting, case, python, code
        self.state = python.keep(object.__new__(setting.machine.state), self)
        self.data, self.memory = Cells(empty(), python), Cells(empty(), python)
        self.io = Stream(python)
        self.pc: Any = setting.machine.origin
        self.following: Any = None
        """The address after the last instruction that was run."""
        self.steps = 0
        self.is_executing = False
        self._fixed: dict[str, Any] = {
            "stack": self.data,
            "push": self.data.attribute("append"),
            "pop": self.data.attribute("pop"),
            "io": self.io,
        }
        self._set_at_start: dict[str, Any] | None = None
        if setting.memory:
            self._fixed[setting.memory] = self.memory

    def read(self, name: str) -> Any:
        if self._set_at_start and name in self._set_at_start:
            return self._set_at_start[name]
        return self.pc if name == "pc" else self._fixed.get(name, ABSENT)

    def write(self, name: str, value: Any) -> None:
        if name == "pc" and is_integer(value):
            self.pc = value
        elif self._set_at_start is not None and name not in OF_THE_LOOP:
            # An obligation that begins in the middle of a run would see the class's value.
            if hasattr(type(self.state), name):
                raise Cut(f"hidden state: the machine's `{name}` hides its class's")
            self._set_at_start[name] = value
        elif self._fixed.get(name, ABSENT) is not value:
            raise Cut(f"hidden state: the machine's `{name}` is assigned")

    def start(self, inputs: list[Any] | None) -> None:
        """Run the state's own `__init__`."""
        self.io.given, self._set_at_start = inputs, {}
        code, calls = Model(), []
        self.python.replaced[State.__init__] = lambda *given: calls.append(given)
        with self.python.sealed():
            self.python.call(type(self.state).__init__, [self.state, code, self.io])
            if [[id(each) for each in call] for call in calls] != [
                [id(self.state), id(code), id(self.io)]
            ]:
                raise Cut("the machine's state does not begin as `State` does")
            made, self._set_at_start, self.io.given = self._set_at_start, None, None
            if self.setting.memory:
                if type(cells := made.pop(self.setting.memory, None)) is not list:
                    raise Cut(f"the machine's `{self.setting.memory}` is no list")
                self.memory.extend(self.python.changed(cells))
        if self.io.pieces or not same_address(self.pc, self.setting.machine.origin):
            raise Cut("the machine prints or jumps as it starts")
        self._fixed |= {name: value for name, value in made.items() if is_integer(value)}

    def resume(self, address: Any, memory: Stack) -> None:
        self.pc, self.memory.stack = address, memory
        before = self.effects()
        with self.python.sealed():
            for name in ("cells", "depth"):  # the dispatch loop may call these at any moment
                self.python.call(self.python.attribute(self.state, name), [])
                if self.pc is not address or self.effects() != before:
                    raise Cut(f"hidden state: the machine's `{name}` has an effect")

    def effects(self) -> tuple[int, ...]:
        """Count the changes to the stacks, and the pieces of output."""
        return self.data.changes, self.memory.changes, len(self.io.pieces)

    def is_at(self, address: Any) -> bool:
        return same_address(self.pc, address)

    def step(self) -> None:
        """Run one instruction. Raises Halt if there is none."""
        if self.code.pass_over(self.pc):
            return
        if (op := self.code.fetch(self.pc)) is None:
            raise Halt
        self.pc = self.following = op.next
        self.steps += 1
        self.python.calls.append(op.instruction.mnemonic)
        self.is_executing = True
        with self.python.sealed():
            self._execute(op)
        self.is_executing = False
        self.python.calls.pop()
        if self.pc is not op.next:
            self.pc = self.code.located(self.pc)

    def _execute(self, op: Op) -> None:
        entry = op.instruction
        try:
            popped = [self.data.pop() for _ in entry.pops]
        except IndexError:
            raise Fault("stack underflow") from None
        arguments = [self.state, *op.operands, *reversed(popped)]
        if self.setting.is_arithmetic(entry.behaviour):
            result = self.setting.joined(entry.behaviour, unused=1)(*arguments)
        else:
            result = self.python.call(entry.behaviour, arguments)
        results = list(self.python.iterate(result)) if entry.pushes[1:] else [result]
        for _, value in zip(entry.pushes, results, strict=bool(entry.pushes)):
            self.data.push(value)

    def steps_towards(self, goal: str, faults: bool = False) -> Iterator[None]:
        """Yield before each instruction is run. Fail the case if the machine loops or stops."""
        visited = set()
        while True:
            yield
            if (address := self.pc if type(self.pc) is int else id(self.pc)) in visited:
                self.case.fail(f"the machine goes round a loop, and not to {goal}")
            visited.add(address)
            self.step_towards(goal, faults)

    def step_towards(self, goal: str, faults: bool = False) -> None:
        """Run one instruction. A halt fails the case, as does a fault unless `faults` is set."""
        try:
            self.step()
        except Halt:
            self.case.fail(f"the machine stops before {goal}")
        except Fault as fault:
            if faults:
                raise
            self.case.fail(f"the machine has the fault '{kind_of(fault)}' before {goal}")

    def run_to(self, addresses: Sequence[Any], goal: str, moves: bool = False) -> int:
        """Run until the machine is at one of some addresses, and return which."""
        for count, _ in enumerate(self.steps_towards(goal)):
            for index, address in enumerate(addresses if count or not moves else ()):
                if self.is_at(address):
                    return index
        raise AssertionError

    def run_to_stop(self) -> list[Any]:
        """Run until the machine stops. Return what it has printed, apart from its results."""
        for _ in range(1000):
            try:
                self.step()
            except Halt:
                self.is_executing = False
                before, self.io.pieces = self.io.pieces, []
                self.python.call(self.python.attribute(self.state, "finish"), [])
                return before
        self.case.fail("the machine goes on where the program ends")


def kind_of(fault: Fault) -> str:
    if type(fault) is not Fault or type(fault.kind) is not str:
        raise Cut("a fault has a class of its own, or a kind that is computed")
    return fault.kind
