"""A static check of code: along every path of its flow graph, from the table's stack effects.

Each routine is followed once, from a height of 0. What it takes from its caller's stack, and what
it leaves there, then stands for it at every call.
"""

from __future__ import annotations

import collections
import contextlib
from collections.abc import Iterator
from typing import Any

import attrs

from machines.core.code import Code, Op, brief
from machines.core.flow_graph import addresses_in, basic_blocks, reachable
from machines.core.instruction import Flow
from machines.core.introspection import stops_normally, undeclared
from machines.core.stack_height import Height, Unfollowable, Unsound
from semantics.text.diagnostics import counted
from semantics.text.source import Span


@attrs.frozen
class Remark:
    kind: str
    detail: str
    address: int | None = None
    instruction: str = ""
    span: Span | None = None


@attrs.define
class Verification:
    code: Code = attrs.field(repr=False)
    problems: list[Remark] = attrs.Factory(list)
    unfollowed: list[Remark] = attrs.Factory(list)
    """Where only a run can tell what happens. What comes after these is not checked."""
    unreachable: list[int] = attrs.Factory(list)

    @property
    def verified(self) -> bool:
        return not self.problems and not self.unfollowed

    @property
    def result(self) -> str:
        return "rejected" if self.problems else "incomplete" if self.unfollowed else "verified"


@attrs.define(eq=False)
class Routine:
    heights: dict[int, Height] = attrs.Factory(dict)
    """At the start of each block that has been reached."""
    gain: int | None = None
    """What it adds to its caller's stack, once a return has been reached."""
    takes: int = 0
    calls: dict[tuple[Routine, int], Height] = attrs.Factory(dict)
    """By caller and address, the stack at each call of it."""


def verify(code: Code) -> Verification:
    model = code.machine.height or Height
    if model.obstacle:
        reason = f"no code for {code.machine.name} can be followed: {model.obstacle}"
        return Verification(code, unfollowed=[Remark("cannot follow", reason)])
    return Verifier(code, model).run()


class Verifier:
    def __init__(self, code: Code, model: type[Height]) -> None:
        self.code, self.model = code, model
        self.state: Any = code.machine.state
        self.blocks = basic_blocks(code)
        self.routines: dict[int, Routine] = collections.defaultdict(Routine)
        self.waiting: collections.deque[tuple[Routine, int]] = collections.deque()
        self.problems: dict[int, Remark] = {}
        self.unfollowed: dict[int, Remark] = {}
        self.seen: set[int] = set()
        self.address = code.machine.origin

    def run(self) -> Verification:
        self.check_jumps()
        with self.noting():
            self.arrive(Routine(), self.code.machine.origin, self.model())
        while self.waiting:
            with self.noting():
                self.follow(*self.waiting.popleft())
        self.check_calls()
        loading = [Remark("bad instruction", d.message, span=d.span) for d in self.code.warnings]
        problems = loading + [self.problems[address] for address in sorted(self.problems)]
        unfollowed = [self.unfollowed[address] for address in sorted(self.unfollowed)]
        # Past a problem nothing is followed, and past a computed jump anything may run.
        live = set(self.code.ops) if unfollowed else reachable(self.code) if problems else self.seen
        dead = [address for address in self.code.ops if address not in live]
        return Verification(self.code, problems, unfollowed, dead)

    @contextlib.contextmanager
    def noting(self) -> Iterator[None]:
        """A path ends at its first problem, which is put down to the instruction at hand."""
        try:
            yield
        except Unsound as flaw:
            self.problems.setdefault(self.address, self.remark(*flaw.args))
        except Unfollowable as reason:
            self.unfollowed.setdefault(self.address, self.remark("cannot follow", str(reason)))

    def remark(self, kind: str, detail: str) -> Remark:
        if (op := self.code.ops.get(self.address)) is None:
            return Remark(kind, detail)
        return Remark(
            kind, detail, self.address, self.code.machine.listing.instruction(op), op.span
        )

    def check_jumps(self) -> None:
        """Unreachable jumps too."""
        for address, op in self.code.ops.items():
            self.address = address
            if op.instruction.flow in (Flow.JUMP, Flow.BRANCH, Flow.CALL):
                for target in addresses_in(op):
                    with self.noting():
                        self.check_target(target, may_stop=op.instruction.flow is not Flow.CALL)
        self.address = self.code.machine.origin

    def check_target(self, target: int, may_stop: bool = True) -> None:
        if target not in self.code.ops and not (
            may_stop and self.model.stops_at(target, self.code)
        ):
            raise Unsound(
                "bad jump", f"control goes to {brief(target)}, where no instruction begins"
            )

    def arrive(self, routine: Routine, address: int, height: Height) -> None:
        if address not in self.code.ops:
            self.check_target(address)
            height.stopped()
        elif (known := routine.heights.get(address)) is None:
            routine.heights[address] = height
            self.waiting.append((routine, address))
        elif known.key() != height.key():
            detail = f"at {address} the stack has {height} from here, but {known} by another path"
            raise Unsound("heights differ", detail)
        elif known.absorb(height):
            self.waiting.append((routine, address))

    def follow(self, routine: Routine, first: int) -> None:
        height, ops = routine.heights[first].copy(), self.code.ops
        for address in self.blocks[first]:
            self.address, op = address, ops[address]
            self.seen.add(address)
            if reason := undeclared(op.instruction, self.state):
                raise Unfollowable(f"{op.instruction.mnemonic} {reason}")
            height.step(op)
        routine.takes = max(routine.takes, -height.lowest)
        self.leave_block(routine, op, height)

    def leave_block(self, routine: Routine, op: Op, height: Height) -> None:
        flow, targets = op.instruction.flow, addresses_in(op)
        jumping, height.jumping = height.jumping, None
        if flow in (Flow.JUMP, Flow.BRANCH, Flow.CALL) and not targets and not op.instruction.shape:
            raise Unfollowable(f"{op.instruction.mnemonic} has no operand that is an ADDRESS")
        if flow is Flow.CALL and targets:
            self.call(routine, targets[0], height)
            return
        for target in targets if jumping or flow in (Flow.JUMP, Flow.BRANCH) else ():
            with self.noting():
                self.arrive(routine, target, (jumping or height).copy())
        if flow in (Flow.NEXT, Flow.BRANCH, Flow.CALL):
            self.arrive(routine, op.next, height)
        elif flow is Flow.RETURN:
            self.finish(routine, height)
        elif flow is Flow.HALT and stops_normally(op.instruction):
            height.stopped()

    def call(self, caller: Routine, entry: int, height: Height) -> None:
        self.check_target(entry, may_stop=False)
        callee = self.routines[entry]
        self.arrive(callee, entry, height.called())
        if not height.awaits_return:
            height.awaits_return = True
            self.arrive(caller, self.code.ops[self.address].next, height)
            return
        callee.calls[caller, self.address] = height
        if callee.gain is not None:
            self.resume(caller, height, callee.gain)

    def resume(self, caller: Routine, height: Height, gain: int) -> None:
        after = height.copy()
        after.resumed(gain)
        self.arrive(caller, self.code.ops[self.address].next, after)

    def finish(self, routine: Routine, height: Height) -> None:
        gain = height.returned()
        if routine.gain is None:
            routine.gain = gain
            for (caller, self.address), before in routine.calls.items():
                with self.noting():
                    self.resume(caller, before, gain)
        elif gain != routine.gain:
            detail = f"this return leaves {counted(gain, 'value')}, and another {routine.gain}"
            raise Unsound("heights differ", detail)

    def check_calls(self) -> None:
        """A routine takes what those that it calls take. If that never settles, it has no bound."""
        for rounds_left in reversed(range(len(self.routines) + 2)):
            is_settled = True
            for callee in [routine for routine in self.routines.values() if routine.takes]:
                for (caller, self.address), height in callee.calls.items():
                    with self.noting():
                        height.needs(callee.takes)
                        if -height.lowest > caller.takes:
                            caller.takes, is_settled = -height.lowest, False
                            if not rounds_left:
                                raise Unsound("stack underflow", "each recursive call takes more")
            if is_settled:
                return
