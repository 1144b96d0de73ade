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
from machines.core.introspection import assigns_pc, is_bundled, stops_normally, undeclared
from machines.core.stack_height import Height, Unfollowable, Unsound
from semantics.text.diagnostics import counted
from semantics.text.source import Span


@attrs.frozen
class Remark:
    """A problem in the code, or a place where it cannot be followed."""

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
    """The places where only a run can tell what happens. What they lead to is not checked."""
    unreachable: list[int] = attrs.Factory(list)

    @property
    def verified(self) -> bool:
        return not self.problems and not self.unfollowed

    @property
    def result(self) -> str:
        return "rejected" if self.problems else "incomplete" if self.unfollowed else "verified"


@attrs.define(eq=False)
class Routine:
    """What is known so far of the main program, or of the code entered by a call."""

    heights: dict[int, Height] = attrs.Factory(dict)
    """The stack at the start of each block that has been reached."""
    gain: int | None = None
    """What it adds to its caller's stack, once a return has been reached."""
    takes: int = 0
    calls: dict[tuple[Routine, int], Height] = attrs.Factory(dict)
    """The stack at each call of it, by caller and address."""
    stops: dict[int, int] = attrs.Factory(dict)
    """The address of a stop in it or below it, by the values it has then added to the stack."""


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
        self.held: dict[int, list[int]] = {}
        """By instruction, its address operands to which control was not followed from there."""
        self.indirect: set[int] = set()
        """The computed jumps and calls that were followed only because they have a shape."""
        self.has_labels = False
        """Whether a shape has given the stack at an address that its instruction only holds."""
        self.address = code.machine.origin

    def run(self) -> Verification:
        self.check_jumps()
        with self.noting():
            self.arrive(Routine(), self.code.machine.origin, self.model())
        while self.waiting:
            with self.noting():
                self.follow(*self.waiting.popleft())
        self.check_calls()
        self.check_stops()
        self.check_held_addresses()
        self.check_indirect_jumps()
        loading = [Remark("bad instruction", d.message, span=d.span) for d in self.code.warnings]
        problems = loading + [self.problems[address] for address in sorted(self.problems)]
        unfollowed = [self.unfollowed[address] for address in sorted(self.unfollowed)]
        # Past a problem nothing is followed, and past a computed jump anything may run.
        live = set(self.code.ops) if unfollowed else reachable(self.code) if problems else self.seen
        dead = [address for address in self.code.ops if address not in live]
        return Verification(self.code, problems, unfollowed, dead)

    @contextlib.contextmanager
    def noting(self) -> Iterator[None]:
        """Record a problem or an obstacle against the current instruction, and end the path."""
        try:
            yield
        except Unsound as flaw:
            self.problems.setdefault(self.address, self.remark(*flaw.args))
        except Unfollowable as reason:
            self.unfollowed.setdefault(self.address, self.remark("cannot follow", str(reason)))

    def remark(self, kind: str, detail: str) -> Remark:
        if (op := self.code.ops.get(self.address)) is None:
            return Remark(kind, detail)
        instruction = self.code.machine.listing.instruction(op)
        return Remark(kind, detail, self.address, instruction, op.span)

    def check_jumps(self) -> None:
        """Check the target of every jump, branch and call, including the unreachable ones."""
        for address, op in self.code.ops.items():
            self.address = address
            if op.instruction.flow in (Flow.JUMP, Flow.BRANCH, Flow.CALL):
                for target in addresses_in(op):
                    with self.noting():
                        self.check_target(target, may_stop=op.instruction.flow is not Flow.CALL)
        self.address = self.code.machine.origin

    def check_target(self, target: int, may_stop: bool = True) -> None:
        if not (target in self.code.ops or (may_stop and self.model.stops_at(target, self.code))):
            detail = f"control goes to {brief(target)}, where no instruction begins"
            raise Unsound("bad jump", detail)

    def arrive(self, routine: Routine, address: int, height: Height) -> None:
        if address not in self.code.ops:
            self.check_target(address)
            self.stop(routine, height)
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
            self.check_shape(op, height)
        routine.takes = max(routine.takes, -height.lowest)
        self.leave_block(routine, op, height)

    def check_shape(self, op: Op, height: Height) -> None:
        """Raise Unfollowable if an instruction's shape does not account for its jumps."""
        entry = op.instruction
        if not entry.shape or (height.knows_targets and is_bundled(entry.behaviour)):
            return
        if height.jumping and not entry.address_positions:
            raise Unfollowable(f"{entry.mnemonic} has no operand that is an ADDRESS")
        if entry.flow is Flow.NEXT and not height.jumping and assigns_pc(entry, self.state):
            raise Unfollowable(f"{entry.mnemonic} may jump otherwise than it declares")
        if entry.flow is Flow.COMPUTED or (entry.flow is Flow.CALL and not entry.address_positions):
            self.indirect.add(self.address)

    def leave_block(self, routine: Routine, op: Op, height: Height) -> None:
        entry, flow, targets = op.instruction, op.instruction.flow, addresses_in(op)
        jumping, height.jumping = height.jumping, None
        jumps = flow in (Flow.JUMP, Flow.BRANCH)
        if not targets and (jumps or (flow is Flow.CALL and not entry.shape)):
            raise Unfollowable(f"{entry.mnemonic} has no operand that is an ADDRESS")
        if flow is Flow.CALL and targets:
            if targets[1:]:
                self.held[self.address] = targets[1:]
            self.call(routine, targets[0], height)
            return
        if jumps or jumping:
            self.has_labels = self.has_labels or not jumps
            for target in targets:
                with self.noting():
                    self.arrive(routine, target, (jumping or height).copy())
        elif targets:
            self.held[self.address] = targets
        if flow in (Flow.NEXT, Flow.BRANCH, Flow.CALL):
            self.arrive(routine, op.next, height)
        elif flow is Flow.RETURN:
            self.finish(routine, height)
        elif flow is Flow.HALT and stops_normally(entry, self.state):
            self.stop(routine, height)

    def stop(self, routine: Routine, height: Height) -> None:
        """Check the stack at a stop. In a routine, the callers' part is left to `check_stops`."""
        height.stopped()
        if height.is_main or height.leaves is None or not height.counts_callers:
            return
        # Two different heights are enough, since one of them must be wrong.
        if len(routine.stops) < 2 and not height.marks:
            routine.stops.setdefault(height.operands, self.address)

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
        """Check that each call supplies the values that its routine takes, by way of others too.

        If the amounts never settle, a recursion takes more at each level.
        """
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

    def check_stops(self) -> None:
        """Carry each stop inside a routine up through its callers, adding what they have pushed."""
        waiting = [(callee, added) for callee in self.routines.values() for added in callee.stops]
        for callee, added in waiting:
            for (caller, call), height in callee.calls.items():
                known = set(caller.stops)
                with self.noting():
                    self.stop_in_call(caller, call, height, callee, added)
                waiting += [(caller, more) for more in caller.stops if more not in known]

    def stop_in_call(
        self, caller: Routine, call: int, before: Height, callee: Routine, added: int
    ) -> None:
        self.address, height = callee.stops[added], before.copy()
        if not height.shares_operands:
            # The caller's operands are out of the routine's reach, and may await its result.
            if callee.gain is not None:
                return
            if height.operands or height.marks:
                self.address = call
                raise Unfollowable("the routine never returns, so what lies below it may be a leak")
        height.push(added)
        self.stop(caller, height)

    def check_held_addresses(self) -> None:
        """Note each address that is held as a value, unless the code there has been checked."""
        for holder, addresses in self.held.items():
            for address in addresses:
                # Where no instruction is, 0 is the usual way to say "no address".
                is_end = address == 0 or self.model.stops_at(address, self.code)
                if address not in self.code.ops and is_end:
                    continue
                if address not in self.seen or self.indirect:
                    unknown = "nothing tells with what stack the code there is entered"
                    self.give_up(holder, f"holds the address {brief(address)}, and {unknown}")

    def check_indirect_jumps(self) -> None:
        """Note each computed jump or call that may lead to code which has not been checked."""
        if self.problems or self.unfollowed:  # which is why some code has not been followed
            return
        is_all_seen = len(self.seen) == len(self.code.ops)
        for address in self.indirect:
            is_call = self.code.ops[address].instruction.flow is Flow.CALL
            if not (is_all_seen and (is_call or self.has_labels)):
                reason = "goes to a computed address, and its shape does not tell which"
                self.give_up(address, reason)

    def give_up(self, address: int, reason: str) -> None:
        self.address = address
        detail = f"{self.code.ops[self.address].instruction.mnemonic} {reason}"
        self.unfollowed.setdefault(self.address, self.remark("cannot follow", detail))
