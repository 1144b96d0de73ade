"""Random CALC programs. Each ends by writing all its variables."""

from __future__ import annotations

from languages.calc import syntax as s
from languages.kaiser.generator import ArithmeticGenerator
from semantics.definition.generator import case
from semantics.syntax.tree import Node

NAMES = ("i", "x", "j", "y", "main", "achar", "k1")

Variables = tuple[s.Variable, ...]


class CalcGenerator(ArithmeticGenerator):
    dimensions: tuple[str, ...] = ("variables", "statements", "terms", "text", "spelling")

    @classmethod
    def tracing(cls, phrase: Node) -> Node | None:
        return s.Write(phrase) if isinstance(phrase, s.Expression) else None

    def program(self) -> s.Program:
        count = self.extent("variables", self.choices.between(1, len(NAMES)))
        names = [*self.spellings(NAMES), *[f"v{n}" for n in range(count)]][:count]
        longest = self.choices.pick((14, 14, 3))
        scope = tuple([s.Variable(name, self.number_type()) for name in names])
        count = self.extent("statements", self.choices.between(3, 18))
        sizes = [self.choices.between(1, longest) for _ in range(count)]
        statements = [s.Assign(s.Name(x), s.Number(n)) for n, x in enumerate(names[len(NAMES) :])]
        statements += [self.make(s.Statement, scope, size) for size in sizes]
        results = [s.Write(s.Name(name)) for name in names]
        return s.Program("p", scope, self.choices.pick(("main", "k1")), (*statements, *results))

    @case(s.Statement, 8)
    def Assign(self, scope: Variables, size: int) -> s.Statement:
        return s.Assign(s.Name(self.favoured([d.name for d in scope])), self.value(scope, size))

    @case(s.Statement, 4)
    def Write(self, scope: Variables, size: int) -> s.Statement:
        return s.Write(self.string() if self.choices.chance(0.1) else self.value(scope, size))

    @case(s.Statement, 2)
    def Read(self, scope: Variables, size: int) -> s.Statement:
        return s.Read(s.Name(self.favoured([d.name for d in scope])))

    @case(s.Statement, leaf=True)
    def write_variable(self, scope: Variables, size: int) -> s.Statement:
        return s.Write(s.Name(self.favoured([d.name for d in scope])))

    @case("int", 6, leaf=True)
    def int_variable(self, scope: Variables, size: int) -> s.Expression | None:
        return self.variable("int", scope)

    @case("real", 6, leaf=True)
    def real_variable(self, scope: Variables, size: int) -> s.Expression | None:
        return self.variable("real", scope)

    def variable(self, type: str, scope: Variables) -> s.Expression | None:
        names = [variable.name for variable in scope if variable.type == type]
        return s.Name(self.favoured(names)) if names else None

    def value(self, scope: Variables, size: int) -> s.Expression:
        if self.choices.chance(0.04):
            return self.extreme()
        made: s.Expression = self.echoed(scope, lambda: self.make(self.number_type(), scope, size))
        return made
