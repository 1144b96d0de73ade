"""Finds real inputs that satisfy some facts, as Z3 models."""

from __future__ import annotations

import random
from collections.abc import Iterator, Sequence
from typing import Any

import z3

from proofs.symbolic.paths import Budget, Term
from semantics.runtime.numerals import integer

SMALL = 20
MAGNITUDES = (9, 9, SMALL, SMALL, 1000, 2**31, 2**70, 2**70)
"""Upper bounds of the random inputs, chosen to cross the limits of a word and of a float."""


def value_in(model: Any, term: Term) -> str:
    """Return the numeral of a term's value in a model."""
    return str(model.eval(term, model_completion=True).as_string())


class Sampler:
    def __init__(self, variables: Sequence[Term], budget: Budget) -> None:
        self.variables, self.budget = variables, budget
        self.random = random.Random(0)

    def values(self, model: Any) -> list[int]:
        return [integer(value_in(model, x)) for x in self.variables]

    def witness(self, facts: Sequence[Term], share: float = 1) -> tuple[Any, Any]:
        """Like `Budget.solve`, but the model has small inputs if there are any."""
        if z3.is_false(z3.simplify(z3.And(facts[-1:]))):
            return z3.unsat, None
        small = [z3.And(x >= -SMALL, x <= SMALL) for x in self.variables]
        answer, model = self.budget.solve([*facts, *small], share / 10)
        return (answer, model) if model is not None else self.budget.solve(facts, share)

    def models(self, facts: Sequence[Term], first: Any, large: bool = True) -> Iterator[Any]:
        """Yield `first` unless it is None, and then other models of the facts, each once."""
        seen = set()
        if first is not None:
            seen.add(tuple(self.values(first)))
            yield first
        condition = z3.And(facts)
        for turn, row in enumerate(self._rows(large) if self.variables else ()):
            if self.budget.is_spent:
                return
            model = self._near(condition, row, turn % len(row), large)
            if model is not None and (values := tuple(self.values(model))) not in seen:
                seen.add(values)
                yield model

    def _rows(self, large: bool) -> Iterator[list[int]]:
        """Yield the inputs to aim for: 0, 1 and -1 throughout, then random ones of each sign."""
        for z in (0, 1, -1):
            yield [z] * len(self.variables)
        for turn, most in enumerate(MAGNITUDES):
            top = most if large else min(most, SMALL)
            signs = [(1,), (-1,), (1, -1)][turn % 3]
            yield [self.random.choice(signs) * self.random.randint(2, top) for _ in self.variables]

    def _near(self, condition: Term, row: Sequence[int], kept: int, large: bool) -> Any:
        """Return a model whose inputs are `row`, or else one that keeps `row[kept]`, or None."""
        model = z3.Model()
        for x, z in zip(self.variables, row, strict=True):
            model.update_value(x, z3.IntVal(z))
        if z3.is_true(model.eval(condition, model_completion=True)):
            return model
        if len(row) == 1:
            return None
        small = [] if large else [z3.And(x >= -SMALL, x <= SMALL) for x in self.variables]
        return self.budget.solve([condition, self.variables[kept] == row[kept], *small], 0.002)[1]
