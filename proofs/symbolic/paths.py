"""One path through a program. A run cannot be copied, so each path is run from the start."""

from __future__ import annotations

import contextlib
import contextvars
import math
import time
from collections.abc import Iterator, Sequence
from typing import Any

import z3

BOUND, OUT_OF_TIME = "the bound on branches is reached", "time is up"
LARGEST_INDEX = 200
SOLVER_MEGABYTES = 2000

Term = Any
"""One of Z3's expressions."""


class Cut(BaseException):
    """The path cannot be followed further, for the reason given.

    A definition may catch this, so making one also records the reason on the current path.
    """

    def __init__(self, reason: str) -> None:
        super().__init__(reason)
        spoil(reason)


_current: contextvars.ContextVar[Path] = contextvars.ContextVar("path")


def current() -> Path:
    if path := _current.get(None):
        return path
    raise Cut("a symbolic integer is used in another thread")


def spoil(reason: str) -> None:
    """Mark the current path, if any, as unproved for this reason, without stopping the run."""
    if path := _current.get(None):
        path.cut = path.cut or reason


class Path:
    """Decides symbolic comparisons, by replaying the answers in `plan` and then by `choose`."""

    def __init__(self, plan: Sequence[bool] = ()) -> None:
        self.plan = plan
        self.answers: list[bool] = []
        self.facts: list[Term] = []
        self.alternatives: list[tuple[bool, ...]] = []
        """The plans of the paths that branch off this one."""
        self.known: dict[int, tuple[Term, bool]] = {}
        self.printed: list[Term] = []
        self.cut = ""
        """The first reason why this path proves nothing, even if the run went on. Empty if none."""

    @contextlib.contextmanager
    def followed(self) -> Iterator[None]:
        token = _current.set(self)
        try:
            yield
        finally:
            _current.reset(token)

    def decide(self, question: Term) -> bool:
        """Return whether a condition holds on this path, and record that as a fact.

        Even a trivial question takes a place in the plan, because Z3 may simplify it differently
        in another run.
        """
        question, position = z3.simplify(question), len(self.answers)
        if z3.is_true(question) or z3.is_false(question):
            answer = bool(z3.is_true(question))
        elif question.get_id() in self.known:  # the machine mostly repeats the rules' tests
            answer = self.known[question.get_id()][1]
        else:
            answer = self.plan[position] if position < len(self.plan) else self.choose(question)
            opposite = z3.simplify(z3.Not(question))
            self.known[question.get_id()] = question, answer
            self.known[opposite.get_id()] = opposite, not answer
            self.facts.append(question if answer else opposite)
        self.answers.append(answer)
        return answer

    def choose(self, question: Term) -> bool:
        self.alternatives.append((*self.answers, False))
        return True

    def example(self, term: Term) -> int:
        raise Cut("a symbolic integer is used as an index")


class Budget:
    """What a search may spend: forks on one path, and seconds on one query and in all."""

    def __init__(self, bound: int, solver_seconds: float, seconds: float) -> None:
        self.bound, self.solver_seconds = bound, solver_seconds
        self.deadline = time.monotonic() + seconds
        self._hurried_until = math.inf

    @property
    def is_spent(self) -> bool:
        return time.monotonic() > self.deadline or time.process_time() > self._hurried_until

    @contextlib.contextmanager
    def hurried(self, seconds: float) -> Iterator[None]:
        """Within the block, allow only `seconds` of CPU time, which does not depend on load."""
        usual, self.solver_seconds = self.solver_seconds, min(self.solver_seconds, seconds)
        self._hurried_until = time.process_time() + seconds
        try:
            yield
        finally:
            self.solver_seconds, self._hurried_until = usual, math.inf

    def solve(self, facts: Sequence[Term], share: float = 1) -> tuple[Any, Any]:
        """Return Z3's answer, and a model if it is `sat`. The query gets `share` of its time."""
        solver = z3.SimpleSolver()
        solver.set(timeout=max(1, int(1000 * min(self.solver_seconds * share, 10**6))))
        solver.set(max_memory=SOLVER_MEGABYTES)
        solver.add(*facts)
        answer = solver.check()
        if answer == z3.unknown and "interrupt" in solver.reason_unknown():
            raise KeyboardInterrupt
        return answer, solver.model() if answer == z3.sat else None


class SolvedPath(Path):
    """A path that forks only where both branches are feasible, or the solver cannot tell."""

    def __init__(self, budget: Budget, plan: Sequence[bool] = (), forks: int = 0) -> None:
        super().__init__(plan)
        self.budget, self.forks = budget, forks
        self.forks_before: list[int] = []
        """For each alternative, the number of forks on its plan."""

    def choose(self, question: Term) -> bool:
        if self.budget.is_spent:
            raise Cut(OUT_OF_TIME)
        for answer, claim in ((False, question), (True, z3.Not(question))):
            if self.budget.solve([*self.facts, claim], share=0.1)[0] == z3.unsat:
                return answer
        if self.forks >= self.budget.bound:
            raise Cut(BOUND)
        self.forks += 1
        self.forks_before.append(self.forks)
        return super().choose(question)

    def example(self, term: Term) -> int:
        """Return a concrete value for a term, forking on each of 0, 1, -1, 2... in turn."""
        for magnitude in range(LARGEST_INDEX):
            for value in dict.fromkeys([magnitude, -magnitude]):
                if self.decide(term == value):
                    return value
        raise Cut(f"a symbolic integer beyond {LARGEST_INDEX} is used as an index")
