"""Induction over a list of any length, by checking one arbitrary round (iteration) of its loop.

The invariant has a fixed form. The stack's height changes by a constant in each round, the cells
below are kept, and so is the top if the stack shrinks. A loop that does not fit is refused, and the
obligation is then tried for short lists.
"""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any

import attrs
import z3

from proofs.induction.cases import number
from proofs.induction.cells import Stack
from proofs.induction.holes import Holes
from proofs.induction.layout import Placement
from proofs.induction.relation import Kind
from proofs.symbolic.integers import term_of
from proofs.symbolic.paths import Cut

if TYPE_CHECKING:
    from proofs.induction.assembly import Assembly


@attrs.define(eq=False)
class Round:
    """The code emitted by a compiler's `for`. Round `number` spans `first` to `last`."""

    items: Holes
    number: Any
    start: Any
    first: Any
    last: Any
    end: Any
    holes: list[Placement]
    pushes: int
    """The net number of values that one round's instructions are declared to push."""
    is_run: bool = False


@contextlib.contextmanager
def _alike(code: Assembly, user: Any, may_bind: bool) -> Iterator[None]:
    """Forbid changes to existing objects, except that with `may_bind` a binding may add a name."""
    outer, usual = code.python.owned, user.changeable

    def changeable(thing: Any) -> None:
        if not may_bind or id(thing) not in outer:
            raise Cut("a binding in a loop does not extend the same names in each round")

    user.changeable = changeable
    with code.python.sealed():
        yield
    user.changeable = usual


def compile_round(code: Assembly, items: Holes, body: Callable[[], None]) -> None:
    case, binds = code.case, items.element.does is Kind.BINDING
    k = case.integer(least=0)
    case.assume(k.term < items.length.term)
    start, first, height = code.here, code.fresh_address(), code.height
    code.here, code.height = first, (counted := None if height is None else case.integer())
    holes, ops, rounds = len(code.holes), len(code.emitted), len(code.rounds)
    questions, lookups = len(case.answers), code.scopes.lookups
    with _alike(code, code, binds):
        body()
    if len(case.answers) > questions or len(code.rounds) > rounds:
        raise Cut("the rounds of a loop in a clause are not all alike")
    inside, entries = code.holes[holes:], [entry for _, entry, _, _ in code.emitted[ops:]]
    is_bare = [hole.phrase for hole in inside] == [items.element] and not entries
    if binds and inside and not (is_bare and code.scopes.lookups == lookups):
        raise Cut("a round compiles more than its binding")
    if height is not None:
        if type(step := number(term_of(code.height - counted))) is not int:
            raise Cut("the count of the stack does not change by a constant in each round")
        case.assume(term_of(counted) == term_of(height + step * k))
        code.height = height + step * items.length
    last, code.here = code.here, code.fresh_address()
    pushes = sum(len(entry.pushes) - len(entry.pops) for entry in entries)
    code.rounds.append(Round(items, k, start, first, last, code.here, inside, pushes))


def _enter(code: Assembly, each: Round) -> Stack:
    if each.is_run:
        raise Cut("the code of a list is run twice")
    each.is_run = True
    code.run.check_state("before the first round")
    code.run.machine.pc = each.first
    return code.run.machine.data.stack


def _leave(code: Assembly, each: Round) -> None:
    code.run.machine.run_to([each.last], "the end of the round")
    code.run.check_state("after a round")
    code.run.machine.pc = each.end


def derive_round(code: Assembly, items: Holes, body: Callable[[], None]) -> None:
    """Follow a `for` of the rules, together with the code that was emitted for the same list."""
    run, machine = code.run, code.run.machine
    if not (rounds := [each for each in code.rounds if each.items is items]):
        raise Cut("the rules go over a list, and the clause does not")
    each = rounds[machine.run_to([each.start for each in rounds], "the code of the list")]
    before, binds = _enter(code, each), items.element.does is Kind.BINDING
    if binds:
        machine.data.stack = before.grown(each.number.term, code.case.function())
    elif not run.kind.pushes:
        run.forget()
    met, lookups, cells = run.holes_met, run.names.lookups, run.store.cells
    with _alike(code, run, binds):
        body()
    _leave(code, each)
    if binds:
        is_bare = (run.holes_met, run.names.lookups) == (met + 1, lookups)
        if not is_bare or run.store.cells is not cells or not each.holes or not each.holes[0].after:
            raise Cut("a round derives more than its binding")
        machine.data.stack = before.grown(items.length.term, code.case.function())
        each.holes[0].after.stack = machine.data.stack
    else:
        run.check_stack(before, "after a round")
        if not run.kind.pushes:
            run.forget()


def run_round(code: Assembly) -> bool:
    """If the machine is at the code of a list that the rules do not go over, run all its rounds."""
    machine = code.run.machine
    if not (rounds := [each for each in code.rounds if machine.is_at(each.start)]):
        return False
    [each] = rounds
    if each.holes or each.pushes > 0:
        raise Cut("the code of a list does not go with a loop of the rules")
    before = _enter(code, each)

    def after(count: Any) -> Stack:
        if not each.pushes:
            return before
        kept = before.length - 1 + each.pushes * term_of(count)
        return before.cut(kept).pushed(number(before.at(before.length - 1)))

    if each.pushes:
        is_enough = z3.simplify(after(each.items.length).length >= 1)
        code.case.require(is_enough, "the stack is too low for all the rounds")
    machine.data.stack = after(each.number)
    _leave(code, each)
    code.run.check_stack(after(each.number + 1), "after a round")
    machine.data.stack = after(each.items.length)
    return True
