"""Checks one case of an obligation, by running the rules and the machine in lockstep.

At each hole the machine catches up, the relation is checked, and both sides assume the induction
hypothesis. They meet the holes in the same order, so a hole's fault or divergence needs no case.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import z3

from proofs.induction.cases import Case, Closed, number
from proofs.induction.cells import Stack, cell_term, empty
from proofs.induction.layout import Layout, Placement
from proofs.induction.loops import LoopHeads, cut_by_invariant
from proofs.induction.names import Environment, Names
from proofs.induction.output import Stream, Transcript, same_text
from proofs.induction.plain import operations as op
from proofs.induction.plain.expressions import Frame
from proofs.induction.plain.values import EARLIER, Model, Native, is_integer, pieces_of
from proofs.induction.relation import Kind, ask
from proofs.induction.rules import Goal, NoRule
from proofs.induction.runner import Runner, kind_of
from proofs.induction.setting import Setting
from proofs.induction.store import Store
from proofs.symbolic.integers import term_of
from proofs.symbolic.paths import Cut, Term
from semantics.definition.language import START
from semantics.rules.notation import DONE
from semantics.runtime.outcomes import Fault, Limit, Undefined, Unfit

MOST_TAIL_CALLS = 200


class Lockstep:
    def __init__(self, setting: Setting, case: Case, code: Layout, kind: Kind) -> None:
        self.setting, self.case, self.code, self.kind = setting, case, code, kind
        self.python = python = setting.evaluator()
        self.store = Store(setting, case, python)
        self.names = Names(self.store, code)
        self.machine = Runner(setting, case, python, code)
        self.io = Stream(python)
        self.given = empty()
        """The stack at the start of the phrase."""
        if kind is not Kind.PROGRAM:
            self.given = Stack(case.integer(least=0).term, case.function())
        self.machine.data.stack = self.given
        self.used: set[str] = set()
        self.candidates: set[str] = set()
        """The rules for the phrase itself that may still apply. Empty before any is tried."""
        self.has_looped = False
        self.is_stuck = False
        """Whether no rule applied, or the definition raised an exception."""
        self.holes_met = 0
        self.changeable: Callable[[Any], object] = python.changed
        """Raises Cut unless a binding may extend the given environment."""
        self._subject: Any = None
        self._is_own: list[bool] = []
        self._calls = {
            "io": self.io,
            "processes": Model(),
            "_derive": Native(self.derive),
            "_trying": Native(self._trying),
            "_used": Native(self._used),
        }
        python.cut_loop = lambda loop: cut_by_invariant(self, loop)

    def guarded(self, task: Callable[[], None]) -> None:
        """Run a task. Whatever the definition raises becomes a Failed or a Cut, with its place."""
        try:
            with self.case.followed():
                try:
                    task()
                except (Undefined, Limit, Unfit, RecursionError, MemoryError) as exception:
                    raise Cut(f"{type(exception).__name__} is raised") from None
                except NoRule:
                    self.is_stuck = True
                    self.case.fail("no rule applies")
                except Exception as exception:
                    self.is_stuck = not self.machine.is_executing
                    said = "".join(f": {a}" for a in exception.args[:1] if type(a) is str)
                    self.case.fail(f"{type(exception).__name__} is raised{self._where()}{said}")
        except Closed:
            pass
        except Cut as cut:
            raise Cut(f"{cut}{self._where()}") from None

    def _where(self) -> str:
        return f", in {self.python.calls[-1]}" if self.python.calls else ""

    # The rules

    def derive(self, goal: Goal, is_root: bool = False) -> Any:
        heads = LoopHeads(self)
        for count in range(MOST_TAIL_CALLS):
            places = [] if is_root and not count else self.code.placements(goal.subject)
            if places := [place for place in places if place.judgment == goal.judgment]:
                return self._hole(goal, places)
            siblings = self.setting.rules.lookup(goal.judgment, op.kind_of(goal.subject))
            if siblings.may_loop and not self.kind.pushes:
                if count:
                    heads.arrive(goal)
                elif is_root and self.kind is Kind.COMMAND:
                    heads.note(goal)
            self._is_own.append(goal.subject is self._subject)
            self._trying(siblings.names)
            outer = Frame("", self.setting.rules.names, self._calls)
            name = f"rule {' or '.join(siblings.names[:2])}"
            result = self.python.run(
                siblings.definition, name, outer, [*goal.contexts, goal.subject], {}
            )
            self._is_own.pop()
            if type(result) is not Goal:
                return result
            goal = result
        raise Cut("the rules go on without coming back to a goal that they have had")

    def _trying(self, names: Any) -> None:
        if self._is_own[-1]:
            self.candidates = set(names)

    def _used(self, name: str) -> None:
        self.used.add(name)
        self._trying([name])

    def _result(self, goal: Goal, end: Any) -> Any:
        """Return the rules' result. If they fault, require the same fault before `end` instead."""
        self._subject = goal.subject
        try:
            return self.derive(goal, is_root=True)
        except Fault as fault:
            wanted = kind_of(fault)
        self.python.calls.clear()
        try:
            for _ in self.machine.steps_towards(f"the rules' fault '{wanted}'", faults=True):
                if end is not None and self.machine.is_at(end):
                    self.case.fail(f"the rules have the fault '{wanted}', and the machine none")
        except Fault as fault:
            if kind_of(fault) != wanted:
                self.case.fail(f"the rules have the fault '{wanted}', the machine '{fault.kind}'")
        self.python.calls.clear()
        self.check_output()
        raise Closed

    # The relation

    def same_memory(self, expected: Stack | None = None) -> Term:
        return (expected or self.store.cells).equals(self.machine.memory.stack, self.case)

    def same_output(self) -> Term:
        return same_text(self.io.pieces, self.machine.io.pieces)

    def check_output(self) -> None:
        self.case.require(self.same_output(), "the two sides print different things")
        self.io.pieces, self.machine.io.pieces = [], []

    def check_state(self, when: str, expected: Stack | None = None) -> None:
        self.check_output()
        wrong = f"a cell of the machine is not what the rules make it, {when}"
        self.case.require(self.same_memory(expected), wrong)
        self.machine.memory.stack = self.store.cells
        self.io.given = None  # input can be read only once, and what follows may be a loop's body

    def check_stack(self, expected: Stack, when: str) -> None:
        stack = self.machine.data.stack
        self.case.require(expected.length == stack.length, f"the stack's height is wrong {when}")
        self.case.require(expected.begins(stack, self.case), f"the stack has a wrong value {when}")

    def _truth(self, value: bool) -> Any:
        return number(cell_term(ask(self.python, self.setting.relation, "truth", value)))

    def forget(self) -> None:
        self.store.forget()
        self.machine.memory.stack = self.store.cells

    # Holes

    def _hole(self, goal: Goal, places: list[Placement]) -> Any:
        if len(goal.contexts) != 1:
            raise Cut(f"the judgment {goal.judgment} has other contexts than one environment")
        [environment], machine, name = goal.contexts, self.machine, describe(goal.subject)
        # A call takes a step, so that a machine runs on wherever the rules recurse without end.
        is_call = places[0].kind is Kind.BLOCK
        place = places[machine.run_to([p.start for p in places], f"the code of {name}", is_call)]
        self.holes_met += 1
        view = self.names.check(environment, place, machine.data.stack)
        if place.height is not None:
            is_counted = term_of(place.height) == machine.data.stack.length
            self.case.require(is_counted, f"the compiler's count of the stack is wrong at {name}")
        if is_call:
            return self._call(place, view.level)
        if self.store.has_frames:
            is_here = term_of(view.level) == term_of(self.store.level)
            self.case.require(is_here, f"{name} is compiled for another level than it runs at")
        self.check_state(f"when {name} begins")
        self.code.assumed(place)
        machine.pc = place.end
        return self._hypothesis(place, environment, name)

    def _hypothesis(self, place: Placement, environment: Any, name: str) -> Any:
        data = self.machine.data
        if place.kind is Kind.INTEGER:
            data.push(value := self.case.integer(f"the value of {name}"))
            return value
        if place.kind is Kind.TRUTH:
            data.push(self._truth(value := self.case.pick([True, False])))
            self.case.options.setdefault(name, str(value).lower())
            return value
        if place.kind is Kind.COMMAND:
            self.forget()
            return DONE
        if type(environment) is not Environment or place.after is None:
            raise Cut("a binding extends an environment that is not a copy of the one given")
        self.changeable(environment)
        data.push(self.case.integer())
        place.after.stack = data.stack
        environment.base, environment.added = place.after, {}
        return DONE

    def _call(self, block: Placement, outer_level: Any) -> Any:
        store, machine = self.store, self.machine
        is_outer = z3.And(term_of(outer_level) >= 0, term_of(outer_level) <= term_of(store.level))
        self.case.require(is_outer, "a block is called whose scope is not in the static chain")
        if (size := block.size) is None:
            bare = store.framed(0, machine.following, outer_level)
            size = number(machine.memory.stack.length - bare.length)
            if type(size) is not int or size < 0:
                self.case.fail("a block is entered without a new frame")
        self.check_output()
        self.case.require(
            self.same_memory(store.framed(size, machine.following, outer_level)),
            "a call makes a wrong frame: its size, a link, the return address or a cell is wrong",
        )
        self.code.assumed(block, size)
        machine.pc = machine.following
        self.forget()
        return DONE

    # Whole obligations

    def phrase(self, own: Placement, environment: Environment) -> None:
        """Prove the induction hypothesis for a phrase, or for a block that returns to `own.end`."""
        self.machine.resume(own.start, self.store.cells)
        result = self._result(Goal(own.judgment, (environment,), own.phrase), own.end)
        self.machine.run_to([own.end], "the end of the code")
        below = self.store.cells.cut(self.store.given_length)
        self.check_state("at the end", below if self.kind is Kind.BLOCK else None)
        if self.kind.pushes and self.store.has_changed:
            raise Cut("an expression changes a variable, and the relation says that none does")
        self.check_stack(self._stack_after(result), "at the end")
        if self.kind is Kind.BINDING:
            self.names.check(environment, own, self.machine.data.stack)

    def _stack_after(self, result: Any) -> Stack:
        if self.kind is Kind.INTEGER and is_integer(result):
            self.case.shown.setdefault("the rules' result", term_of(result))
            return self.given.pushed(result)
        if self.kind is Kind.TRUTH and type(result) is bool:
            return self.given.pushed(self._truth(result))
        if self.kind in (Kind.INTEGER, Kind.TRUTH) or result is not DONE:
            self.case.fail(f"the rules' result is not that of the kind '{self.kind}'")
        stack = self.machine.data.stack
        return self.given.pushed(*[number(stack.at(self.given.length))] * self.kind.pushes)

    def program(self, tree: Any, inputs: list[Any] | None) -> None:
        """Show that a whole program has the same output and ending on both sides."""

        def check_shown(before: list[Any], results: list[Any], expected: list[Any]) -> None:
            output = self.python.attribute(self.setting.compiler, "output")
            shown = self.python.call(output, [tree, Transcript(before, results)])
            is_same = same_text([EARLIER, *expected], pieces_of(shown))
            self.case.require(is_same, "the two sides print different things")

        check_shown([], [], [])  # covers the output of a run that faults inside a hole
        self.io.given = inputs
        self.machine.start(inputs)
        self.store.begin_program(self.machine.memory.stack)
        self._result(Goal(START, (), tree), None)
        before = self.machine.run_to_stop()
        check_shown(before, self.machine.io.pieces, self.io.pieces)


def describe(phrase: Any) -> str:
    """Name a hole, or a phrase of a real program, for a message."""
    if isinstance(phrase, Model):
        return phrase.what
    return f"the {type(phrase).__name__}" + (f" on line {phrase.span.line}" if phrase.span else "")
