"""One path through a program. A run cannot be copied, so each path is run from the start."""

from __future__ import annotations

import contextlib
import contextvars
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
    """The path cannot be followed further, for the reason given. No definition can catch this."""


_current: contextvars.ContextVar[Path] = contextvars.ContextVar("path")


def current() -> Path:
    return _current.get()


class Path:
    """Answers each question about the inputs: as planned, and after that as it finds possible."""

    def __init__(self, plan: Sequence[bool] = ()) -> None:
        self.plan = plan
        self.answers: list[bool] = []
        self.facts: list[Term] = []
        self.alternatives: list[tuple[bool, ...]] = []
        """The plans of the paths that branch off this one."""
        self.known: dict[int, tuple[Term, bool]] = {}
        self.printed: list[Term] = []

    @contextlib.contextmanager
    def followed(self) -> Iterator[None]:
        token = _current.set(self)
        try:
            yield
        finally:
            _current.reset(token)

    def decide(self, question: Term) -> bool:
        """A plan has an answer to every question, as Z3 may simplify otherwise in another run."""
        question, position = z3.simplify(question), len(self.answers)
        if z3.is_true(question) or z3.is_false(question):
            answer = bool(z3.is_true(question))
        elif question.get_id() in self.known:  # the second side mostly asks as the first did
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

    @property
    def is_spent(self) -> bool:
        return time.monotonic() > self.deadline

    def solve(self, facts: Sequence[Term], share: float = 1) -> tuple[Any, Any]:
        """Z3's answer, and a model if that is `sat`."""
        solver = z3.SimpleSolver()
        solver.set(timeout=max(1, int(1000 * min(self.solver_seconds * share, 10**6))))
        solver.set(max_memory=SOLVER_MEGABYTES)
        solver.add(*facts)
        answer = solver.check()
        if answer == z3.unknown and "interrupt" in solver.reason_unknown():
            raise KeyboardInterrupt
        return answer, solver.model() if answer == z3.sat else None


class SolvedPath(Path):
    """Takes only the ways that some input may take. If the solver cannot tell, it takes both."""

    def __init__(self, budget: Budget, plan: Sequence[bool] = (), forks: int = 0) -> None:
        super().__init__(plan)
        self.budget, self.forks = budget, forks
        self.forks_before: list[int] = []
        """For each alternative, how often it has forked."""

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
        """A value for a term: the path forks into that one and all the others, 0, 1, -1, 2..."""
        for magnitude in range(LARGEST_INDEX):
            for value in dict.fromkeys([magnitude, -magnitude]):
                if self.decide(term == value):
                    return value
        raise Cut(f"a symbolic integer beyond {LARGEST_INDEX} is used as an index")
