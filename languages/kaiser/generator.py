"""Random arithmetic for CALC and KIZE. The sorts are the types: `make("int", scope, size)`."""

from __future__ import annotations

from typing import Any

from languages.kaiser import syntax as s
from semantics.definition.generator import Generator, case
from semantics.syntax.tree import Node

GREATEST = 2**63 - 1
REALS = (1.0, 0.5, 2.0, 0.0, 2.5, 0.1, 3.75, 0.999, 7.0, 10.25, 0.0078125, 0.0000005, 1234.5678)
HUGE_REALS = (2.0**53, 2.0**63, 1e19, 1e308)
TEXTS = (" ", "", "a", "A", "1", ", ", "It's # 1", "\\n %d", "long " * 45)


def negative(e: s.Expression) -> s.Expression:
    return s.Arithmetic(s.Number(0), "-", e)


LEAST = s.Arithmetic(negative(s.Number(GREATEST)), "-", s.Number(1))
INFINITY = s.Arithmetic(s.Real(1e308), "*", s.Number(10))
NAN = s.Arithmetic(INFINITY, "-", INFINITY)


class ArithmeticGenerator(Generator):
    makes: tuple[type[Node], ...] = (s.String, s.Name, s.Assign, s.Variable)
    int_operators = "+-*/"
    daring = 0.01
    """How often a divisor is zero, or left to chance."""
    oddities = (NAN, NAN, INFINITY, LEAST, s.Number(GREATEST), s.Real(0.0), s.Real(2.0**53))

    @classmethod
    def negating(cls, literal: Any) -> Node:
        return negative(literal)

    @case("int", 4, leaf=True)
    def Number(self, scope: Any, size: int) -> s.Expression:
        return s.Number(self.interesting_number(min(self.choices.natural(), GREATEST), GREATEST))

    @case("real", 4, leaf=True)
    def Real(self, scope: Any, size: int) -> s.Expression:
        if self.choices.chance(0.1):  # one that is equal to a likely INT, or close to another REAL
            return s.Real(self.choices.below(8) + self.choices.pick((0.0, 0.0, 1e-7)))
        return s.Real(self.choices.pick(REALS))

    @case("int", 12)
    def Arithmetic(self, scope: Any, size: int) -> s.Expression:
        return self.operation("int", self.choices.pick(self.int_operators), "int", scope, size)

    @case("real", 12)
    def real_arithmetic(self, scope: Any, size: int) -> s.Expression:
        left, right = self.choices.pick([("real", "real"), ("int", "real"), ("real", "int")])
        return self.operation(left, self.choices.pick("+-*/"), right, scope, size)

    def operation(
        self, left: str, operator: str, right: str, scope: Any, size: int
    ) -> s.Expression:
        if terms := self.extent("terms", 0, 140):
            operands: list[s.Expression] = [
                self.make(left, scope, 1),
                *[self.make(right, scope, 1) for _ in range(terms)],
            ]
            return self.chained(operands, lambda a, b: s.Arithmetic(a, self.choices.pick("+-"), b))
        first, second = self.split(size)
        a = self.make(left, scope, first)
        if operator in "/%":
            return s.Arithmetic(a, operator, self.divisor(right, scope, second))
        if left == right and self.choices.chance(0.08):
            return s.Arithmetic(a, operator, a)
        if self.choices.chance(0.15):  # a constant that an optimiser would fold away
            n = self.choices.pick((0, 1, 2))
            neutral = s.Number(n) if right == "int" else s.Real(float(n))
            operands = self.choices.sample([a, neutral], 2)
            return s.Arithmetic(operands[0], operator, operands[1])
        return s.Arithmetic(a, operator, self.make(right, scope, second))

    def divisor(self, type: Any, scope: Any, size: int) -> Any:
        """Mostly one that cannot be zero, since a fault hides the rest of the program."""
        if self.choices.chance(self.daring):
            zero = s.Number(0) if type == "int" else s.Real(0.0)
            return zero if self.choices.chance(0.4) else self.make(type, scope, size)
        if size > 3:
            doubled = s.Arithmetic(self.make(type, scope, size - 3), "*", s.Number(2))
            return s.Arithmetic(doubled, "+", s.Number(1) if type == "int" else s.Real(0.3))
        n = self.interesting_number(self.choices.between(1, 8), 2**53)
        literal = s.Number(n) if type == "int" else s.Real(n / 2)
        return negative(literal) if self.choices.chance(0.3) else literal

    def extreme(self, operators: str = "+-*//") -> s.Expression:
        """An INT at the edge of its range, under one of the operators, or a REAL that is."""
        pick = self.choices.pick
        if self.choices.chance(0.5):
            least = s.Arithmetic(negative(s.Number(GREATEST)), "-", s.Number(pick((1, 1, 0, 2))))
            by = pick([s.Number(1), negative(s.Number(1)), negative(s.Number(2))])
            return s.Arithmetic(least, pick(operators), by)
        huge: s.Expression = s.Real(pick(HUGE_REALS))
        return pick([huge, negative(huge), INFINITY, NAN])

    def number_type(self) -> str:
        return "real" if self.choices.chance(0.35) else "int"

    def string(self) -> s.Expression:
        letters = [self.choices.pick("abAB ") for _ in range(self.extent("text", 0))]
        return s.String("".join(letters) or self.choices.pick(TEXTS))
