"""Splits an obligation into cases: symbolic paths, each with its assumptions and claims."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple, NoReturn, TypeVar

import z3

from proofs.symbolic.integers import Symbolic, term_of
from proofs.symbolic.paths import OUT_OF_TIME, SOLVER_MEGABYTES, Budget, Cut, Path, Term
from proofs.symbolic.samples import value_in
from semantics.runtime.numerals import integer

T = TypeVar("T")
TIMED_OUT = "the solver timed out"
MOST_FORKS = 80
SMALL = 20


class Failed(BaseException):
    """A claim is false for these values. They may be unreachable in any real program."""

    def __init__(self, reason: str, values: dict[str, int]) -> None:
        super().__init__(reason)
        self.reason, self.values = reason, values


class Closed(BaseException):
    """Ends a case with nothing left to prove, such as one that is infeasible or closes a loop."""


class Branch(NamedTuple):
    """The arguments that start a forked case: its decisions, fork count and checked prefix."""

    plan: tuple[bool, ...]
    forks: int
    checked: int


class Case(Path):
    """A path that also makes assumptions, and checks claims."""

    def __init__(
        self, budget: Budget, plan: Sequence[bool] = (), forks: int = 0, checked: int = 0
    ) -> None:
        super().__init__(plan)
        self.budget = budget
        self.shown: dict[str, Term] = {}
        """The values that a failure reports, by name."""
        self.options: dict[str, str] = {}
        """The choices that a failure reports."""
        self._numbers = itertools.count()
        self._forks = forks
        self._checked = checked
        """The parent case has already proved the claims made before this many answers."""
        self._has_failed = False
        self.branches: list[Branch] = []
        """The cases that fork from this one."""
        # Most questions are about addresses, and the assumptions settle them. Those are linear,
        # so asking them alone is quick however hard the program's own arithmetic is.
        self._assumed, self._everything = z3.SimpleSolver(), z3.SimpleSolver()
        self._everything.set(max_memory=SOLVER_MEGABYTES)
        self._told = 0

    def name(self, hint: str) -> str:
        return f"{hint}!{next(self._numbers)}"

    def integer(self, shown_as: str = "", least: Any = None) -> Any:
        """Return a fresh symbolic integer, at least `least`. A failure reports it as `shown_as`."""
        term = z3.Int(self.name("n"))
        if shown_as:
            self.shown.setdefault(shown_as, term)
        if least is not None:
            self.assume(term >= term_of(least))
        return Symbolic(term)

    def function(self) -> Callable[[Term], Term]:
        """Return a fresh uninterpreted function on integers."""
        made: Callable[[Term], Term] = z3.Function(self.name("f"), z3.IntSort(), z3.IntSort())
        return made

    def pick(self, options: Sequence[T]) -> T:
        """Return one of the options. Each of the others gets a case of its own."""
        for option in options[:-1]:
            position = len(self.answers)
            answer = self.plan[position] if position < len(self.plan) else self._fork()
            self.answers.append(answer)
            if answer:
                return option
        return options[-1]

    def _fork(self) -> bool:
        if (forks := self._forks + 1) > MOST_FORKS:
            raise Cut("a loop or a recursion depends on an unknown value, and has no invariant")
        self._forks = forks
        # Running the checker can fork a case that has failed. Its forks must recheck every claim.
        plan = (*self.answers, False)
        self.branches.append(Branch(plan, forks, 0 if self._has_failed else len(plan)))
        return True

    def choose(self, question: Term) -> bool:
        if self.budget.is_spent:
            raise Cut(OUT_OF_TIME)
        for solver in (self._assumed, self._everything):
            for answer, claim in ((True, z3.Not(question)), (False, question)):
                if self._check(solver, claim, 0.01)[0] == z3.unsat:
                    return answer
        return self._fork()

    def example(self, term: Term) -> int:
        raise Cut("an unknown integer is used as an exponent, a count or an index")

    def assume(self, fact: Term) -> None:
        self.facts.append(fact)
        self._assumed.add(fact)

    def require(self, claim: Term, reason: str) -> None:
        """Go on if the claim holds throughout this case, and otherwise fail with the reason."""
        if len(self.answers) < self._checked:
            return
        if not z3.is_true(z3.simplify(claim)):
            self._refute(z3.Not(claim), reason)

    def fail(self, reason: str) -> NoReturn:
        """Raise Failed with the reason, or Closed if this case is infeasible."""
        self._refute(z3.BoolVal(True), reason)
        raise Closed

    def proves(self, claim: Term) -> bool:
        """True if Z3 proves the claim. The answer is recorded, so replays ignore Z3's timing."""
        if (position := len(self.answers)) < len(self.plan):
            answer = self.plan[position]
        else:
            answer = self._check(self._everything, z3.Not(claim), 0.1)[0] == z3.unsat
        self.answers.append(answer)
        return answer

    def is_possible(self) -> bool:
        return bool(self._check(self._everything, z3.BoolVal(True), 0.01)[0] != z3.unsat)

    def _refute(self, doubt: Term, reason: str) -> None:
        answer, model = self._check(self._everything, doubt, 0.1)
        if answer == z3.unknown:  # a fresh solver simplifies more
            answer, model = self.budget.solve([*self.facts, doubt])
        if answer == z3.unknown:
            raise Cut(TIMED_OUT)
        if answer == z3.sat:
            small = [z3.And(term >= -SMALL, term <= SMALL) for term in self.shown.values()]
            nicer = self._check(self._everything, z3.And(doubt, *small), 0.01)[1]
            model = model if nicer is None else nicer
            self._has_failed = True
            raise Failed(reason, {n: integer(value_in(model, t)) for n, t in self.shown.items()})

    def _check(self, solver: Any, claim: Term, share: float) -> tuple[Any, Any]:
        if solver is self._everything and self._told < len(self.facts):
            solver.add(*self.facts[self._told :])
            self._told = len(self.facts)
        solver.set("timeout", max(1, int(1000 * min(self.budget.solver_seconds * share, 10**6))))
        solver.push()
        solver.add(claim)
        answer = solver.check()
        if answer == z3.unknown and "interrupt" in solver.reason_unknown():
            raise KeyboardInterrupt
        model = solver.model() if answer == z3.sat else None
        solver.pop()
        return answer, model


def cases(budget: Budget) -> Iterator[Case]:
    """Yield a first case and, once each has been run, those that fork from it."""
    waiting = [Branch((), 0, 0)]
    while waiting:
        yield (case := Case(budget, *waiting.pop()))
        waiting += case.branches


def formula(predicate: Callable[[], object]) -> Term:
    """Return the condition under which a test on symbolic integers is true, without forking."""
    plans: list[tuple[bool, ...]] = [()]
    ways = []
    for plan in plans:
        path = Path(plan)
        with path.followed():
            if predicate():
                ways.append(z3.And(path.facts))
        plans += path.alternatives
        if len(plans) > MOST_FORKS:
            raise Cut("a test of the relation has too many cases")
    return z3.Or(ways)


def normal(term: Term) -> Term:
    """Simplify a term and sort its sums, so that equal sums become the same term."""
    return z3.simplify(term, sort_sums=True)


def number(term: Term) -> Any:
    """Return a term as an int if it is a constant, and as a symbolic integer otherwise."""
    term = normal(term)
    return integer(term.as_string()) if z3.is_int_value(term) else Symbolic(term)
