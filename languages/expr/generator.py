"""Random closed expressions, in which `let` stands anywhere and names often hide each other."""

from __future__ import annotations

from languages.expr import syntax as s
from semantics.definition.generator import Generator, case
from semantics.syntax.scopes import Scope

# Some end in digits, as fresh names do, and some are PostScript's operators.
NAMES = ("x", "y", "z", "x1", "x2", "a_b", "X", "add", "mul", "def", "exch", "begin", "dict")

Names = Scope[str]


class ExprGenerator(Generator):
    dimensions: tuple[str, ...] = ("bindings", "bindings", "levels", "terms", "spelling")

    def program(self) -> s.Program:
        choices = self.choices
        self.names = choices.sample(self.spellings(NAMES), choices.pick((2, 3, 5, 9)))
        self.modest = not choices.chance(0.4)  # in its numbers, so that most results fit a word
        return s.Program(self.expression(Scope(), choices.pick((10, 40, 60, 80, 100, 160))))

    def expression(self, scope: Names, size: int) -> s.Expression:
        if size > 2 and (terms := self.extent("terms", 0)):
            return self.sum([self.expression(scope, 1) for _ in range(terms)])
        context = (scope, tuple(scope.own)) if 1 < size < 12 else None
        made: s.Expression = self.echoed(context, lambda: self.make(s.Expression, scope, size))
        return made

    def sum(self, terms: list[s.Expression]) -> s.Expression:
        return self.chained(terms, lambda a, b: self.choices.pick((s.Add, s.Sub))(a, b))

    def operands(self, scope: Names, size: int) -> list[s.Expression]:
        left, right = [self.expression(scope, share) for share in self.split(size)]
        return [left, left if size < 12 and self.choices.chance(0.06) else right]

    @case(s.Expression, 2, leaf=True)
    def Number(self, scope: Names, size: int) -> s.Expression:
        usual = self.choices.between(0, 9) if self.modest else self.choices.integer()
        return s.Number(usual if self.modest else self.interesting_number(usual))

    @case(s.Expression, 3, leaf=True)
    def Name(self, scope: Names, size: int) -> s.Expression | None:
        names = list(scope.visible())
        return s.Name(self.favoured(names)) if names else None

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
        if many := self.extent("bindings", 0) or self.extent("levels", 0):
            return self.long_let(scope, many, size // 2)
        inner, bindings = Scope(scope), []
        shares = self.split((size - count) // 3, count)
        for share in shares:
            name = self.choices.pick(self.names)
            bindings.append(s.Binding(name, self.expression(inner, share)))
            inner[name] = name
        return s.Let(tuple(bindings), self.expression(inner, size - count - sum(shares)))

    def long_let(self, scope: Names, count: int, size: int) -> s.Expression:
        """Many names, in one `let` or in one each, and a body that uses some from either end."""
        inner, bindings = Scope(scope), []
        for name in [f"v{n}" for n in range(count)]:
            value = s.Number(self.choices.below(1000))
            bindings.append(s.Binding(name, self.expression(inner, 1) if count < 20 else value))
            inner[name] = name
        used = [s.Name(b.name) for b in (*bindings[:3], *bindings[-3:])]
        body = self.sum([self.expression(inner, size), *used])
        if self.large_dimension == "bindings":
            return s.Let(tuple(bindings), body)
        for binding in reversed(bindings):
            body = s.Let((binding,), body)
        return body
