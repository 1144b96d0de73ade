"""Joins the paths through a primitive into one term.

Truncating division tests signs and a remainder, on each side. Forking there would give a program
eight times the paths for each division in it. So the function is run once on fresh integers, along
all its paths, and the result stands for it from then on.
"""

from __future__ import annotations

import dis
from collections.abc import Callable
from typing import Any

import attrs
import z3

from proofs.symbolic.integers import Symbolic, term_of
from proofs.symbolic.paths import Budget, Cut, Path, Term, current

MOST_PATHS = 64
Function = Callable[..., Any]


@attrs.frozen
class Summary:
    """A function's result on all its paths, as one term over its parameters."""

    parameters: list[Term]
    fails: Term
    """The condition under which the function raises an exception."""
    value: Term


def is_pure_behaviour(function: Any) -> bool:
    """True if this is a bundled instruction that never uses the machine's state.

    A user's instruction never counts, because it might keep state elsewhere.
    """
    code = getattr(function, "__code__", None)
    if not code or not function.__module__.startswith("machines.") or code.co_freevars:
        return False
    used = [
        step.argval if type(step.argval) is tuple else (step.argval,)
        for step in dis.get_instructions(code)
    ]
    return not any(code.co_varnames[0] in names for names in used)


class Summaries:
    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.made: dict[tuple[Function, tuple[int | None, ...]], Summary | None] = {}

    def joined(self, function: Function, unused: int = 0) -> Function:
        """Return a function with its paths merged. The first `unused` arguments must not matter."""

        def stand_in(*given: Any) -> Any:
            arguments = given[unused:]
            terms = [z.term for z in arguments if type(z) is Symbolic]
            if not terms or not all(type(z) in (int, Symbolic) for z in arguments):
                return function(*given)
            key = function, tuple(None if type(z) is Symbolic else z for z in arguments)
            if key not in self.made:
                self.made[key] = self.summary(lambda *zs: function(*given[:unused], *zs), key[1])
            if (summary := self.made[key]) is None:
                return function(*given)
            pairs = list(zip(summary.parameters, terms, strict=True))
            if current().decide(z3.substitute(summary.fails, pairs)):
                return function(*given)
            return Symbolic(z3.substitute(summary.value, pairs))

        return stand_in

    def summary(self, function: Function, constants: tuple[int | None, ...]) -> Summary | None:
        parameters = {i: z3.Int(f"parameter {i}") for i, z in enumerate(constants) if z is None}
        arguments = [Symbolic(parameters[i]) if z is None else z for i, z in enumerate(constants)]
        plans: list[tuple[bool, ...]] = [()]
        failures, results = [], []
        for plan in plans:
            path = Path(plan)
            try:
                with path.followed():
                    result = function(*arguments)
                results.append((z3.And(path.facts), result))
            except (Cut, Exception):  # the stand-in calls the function there, which raises it again
                failures.append(z3.And(path.facts))
            plans += path.alternatives
            if path.cut or len(plans) > MOST_PATHS:
                return None
        # A comparison is left to fork, since the rules have mostly settled it already.
        kinds = {type(z) for _, z in results}
        if len(results) < 2 or kinds not in ({Symbolic}, {Symbolic, int}):
            return None
        value = term_of(results[-1][1])
        for condition, result in results[:-1]:
            value = z3.If(condition, term_of(result), value)
        return self.shared(Summary([*parameters.values()], z3.Or(failures), value), constants)

    def shared(self, new: Summary, constants: tuple[int | None, ...]) -> Summary:
        """Reuse the term of an earlier summary that is proved equal, so both sides share it."""
        for (_, others), old in self.made.items():
            if old and others == constants:
                differs = z3.And(z3.Not(new.fails), new.value != old.value)
                if self.budget.solve([differs])[0] == z3.unsat:
                    return attrs.evolve(new, value=old.value)
        return new
