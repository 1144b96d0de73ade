"""Cuts loops: those of the rules at their heads, and those of an instruction by an invariant."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import attrs
import z3

from machines.core.instruction import Flow
from proofs.induction.cases import Closed, formula
from proofs.induction.cells import Stack
from proofs.induction.plain.evaluator import Loop
from proofs.induction.plain.operations import truth
from proofs.induction.plain.values import Native, Record, is_integer
from proofs.induction.relation import ask
from proofs.induction.rules import Goal
from proofs.symbolic.integers import Symbolic, term_of
from proofs.symbolic.paths import Cut
from semantics.syntax.tree import Node, fields

if TYPE_CHECKING:
    from proofs.induction.lockstep import Lockstep

MOST_HEADS = 8
MOST_JUMPS = 4


@attrs.frozen
class Head:
    goal: Goal
    address: Any
    stack: Stack
    steps: int


class LoopHeads:
    """The loop heads in a chain of tail calls: goals reached with every variable made unknown.

    Reaching one again, with the machine at the same address, ends the case, because what follows
    has been checked from a state that was at least as general.
    """

    def __init__(self, run: Lockstep) -> None:
        self.run = run
        self.heads: list[Head] = []

    def note(self, goal: Goal) -> None:
        machine = self.run.machine
        self.heads.append(Head(goal, machine.pc, machine.data.stack, machine.steps))
        self.run.python.owned = {}  # or a later round could find an object changed

    def arrive(self, goal: Goal) -> None:
        run, machine = self.run, self.run.machine
        for _ in machine.steps_towards("the next round of the loop"):
            if run.case.proves(z3.And(run.same_memory(), run.same_output())):
                break
        self._follow_jumps(goal)
        run.check_state("at the head of the loop")
        if head := self._earlier(goal):
            if machine.steps == head.steps:
                run.case.fail("the rules go round a loop, and the machine makes no step")
            run.check_stack(head.stack, "after a round of the loop")
            run.has_looped = True
            raise Closed
        if len(self.heads) == MOST_HEADS:
            raise Cut("a loop of the rules does not come back to the same goal and address")
        run.forget()
        self.note(goal)

    def _earlier(self, goal: Goal) -> Head | None:
        here = [head for head in self.heads if self.run.machine.is_at(head.address)]
        return next((head for head in here if _same_goal(head.goal, goal)), None)

    def _follow_jumps(self, goal: Goal) -> None:
        """Take the jump back to the top, which saves following the loop's test a second time."""
        machine = self.run.machine
        for _ in range(MOST_JUMPS):
            if (head := self._earlier(goal)) and head.steps < machine.steps:
                return
            op = self.run.code.instruction_at(machine.pc)
            if op is None or op.instruction.flow is not Flow.JUMP:
                return
            machine.step_towards("the next round of the loop")


def _same_goal(a: Goal, b: Goal) -> bool:
    return a.judgment == b.judgment and is_same((a.subject, *a.contexts), (b.subject, *b.contexts))


def is_same(a: Any, b: Any) -> bool:
    """True if two values are structurally identical. The solver is not asked."""
    if a is b or type(a) is not type(b):
        return a is b
    if type(a) is Symbolic:
        return bool(a.term.eq(b.term))
    if isinstance(a, Node):
        return is_same(tuple(fields(a)), tuple(fields(b)))
    if type(a) is tuple:
        return len(a) == len(b) and all(is_same(x, y) for x, y in zip(a, b, strict=True))
    return type(a) in (int, str) and a == b


def cut_by_invariant(run: Lockstep, loop: Loop) -> bool:
    """Replace an instruction's loop of unknown count by its invariant, if the relation has one."""
    relation, case, variables = run.setting.relation, run.case, loop.frame.locals
    name = loop.frame.name.rpartition(".")[2]
    counter = getattr(relation, "loops", {}).get(name, "")
    if type(variables.get(counter)) is not Symbolic or not run.machine.is_executing:
        return False
    if not all(is_integer(variables.get(each)) for each in loop.changes):
        raise Cut("a loop with an invariant changes something other than integers")

    def now() -> Record:
        return Record("a loop's integers", {n: z for n, z in variables.items() if is_integer(z)})

    start, chain = now(), Record("`run`", {"top": Native(run.store.top), "level": run.store.level})

    def invariant() -> Any:
        return formula(lambda: truth(ask(run.python, relation, name, chain, start, now())))

    case.require(invariant(), f"the invariant of `{name}` does not hold when its loop begins")
    variables |= {each: case.integer() for each in sorted(loop.changes)}
    case.assume(invariant())
    before, count = _effects(run), term_of(variables[counter])
    with run.python.sealed():
        goes_on = loop.test()
        if (goes_on and loop.body()) or not is_same(_effects(run), before):
            raise Cut("a loop with an invariant is left early, or has an effect")
    if not goes_on:
        return True
    case.require(invariant(), f"a round of the loop in `{name}` does not keep its invariant")
    left = term_of(variables[counter])
    case.require(z3.And(left >= 0, left < count), f"the loop in `{name}` may not end")
    raise Closed


def _effects(run: Lockstep) -> tuple[Any, ...]:
    return run.machine.pc, *run.machine.effects()
