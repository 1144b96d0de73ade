"""Random closed expressions, in which `let` stands anywhere and names often hide each other."""

from __future__ import annotations

from languages.expr import syntax as s
from semantics.definition.generator import Generator, case
from semantics.syntax.scopes import Scope

# Some end in digits, as fresh names do, and some are PostScript's operators.
NAMES = ("x", "y", "z", "x1", "x2", "a_b", "X", "add", "mul", "def", "exch", "begin", "dict")

Names = Scope[str]


class ExprGenerator(Generator):
    def program(self) -> s.Program:
        choices = self.choices
        self.names = choices.sample(NAMES, choices.pick((2, 3, 5, 9)))
        self.modest = not choices.chance(0.4)  # in its numbers, so that most results fit a word
        return s.Program(self.expression(Scope(), choices.pick((10, 40, 60, 80, 100, 160))))

    def expression(self, scope: Names, size: int) -> s.Expression:
        made: s.Expression = self.make(s.Expression, scope, size)
        return made

    def operands(self, scope: Names, size: int) -> list[s.Expression]:
        return [self.expression(scope, share) for share in self.split(size)]

    @case(s.Expression, 2, leaf=True)
    def Number(self, scope: Names, size: int) -> s.Expression:
        return s.Number(self.choices.between(0, 9) if self.modest else self.choices.integer())

    @case(s.Expression, 3, leaf=True)
    def Name(self, scope: Names, size: int) -> s.Expression | None:
        names = list(scope.visible())
        return s.Name(self.choices.pick(names)) if names else None

    @case(s.Expression, 3)
    def Add(self, scope: Names, size: int) -> s.Expression:
        return s.Add(*self.operands(scope, size))

    @case(s.Expression, 3)
    def Sub(self, scope: Names, size: int) -> s.Expression:
        return s.Sub(*self.operands(scope, size))

    @case(s.Expression, 2)
    def Mul(self, scope: Names, size: int) -> s.Expression:
        return s.Mul(*self.operands(scope, size))

    @case(s.Expression, 3)
    def Let(self, scope: Names, size: int) -> s.Expression | None:
        count = self.choices.pick((1, 1, 1, 2, 2, 3, 5))
        if size < 2 * count:
            return None
        inner, bindings = Scope(scope), []
        shares = self.split((size - count) // 3, count)
        for share in shares:
            name = self.choices.pick(self.names)
            bindings.append(s.Binding(name, self.expression(inner, share)))
            inner[name] = name
        return s.Let(tuple(bindings), self.expression(inner, size - count - sum(shares)))
