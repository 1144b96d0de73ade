"""Random CALC programs. Each ends by writing all its variables."""

from __future__ import annotations

from languages.calc import syntax as s
from languages.kaiser.generator import ArithmeticGenerator
from semantics.definition.generator import case

NAMES = ("i", "x", "j", "y", "main", "achar", "k1")

Variables = tuple[s.Variable, ...]


class CalcGenerator(ArithmeticGenerator):
    def program(self) -> s.Program:
        names = NAMES[: self.choices.between(1, len(NAMES))]
        scope = tuple([s.Variable(name, self.number_type()) for name in names])
        sizes = [self.choices.between(1, 14) for _ in range(self.choices.between(1, 24))]
        statements = [self.make(s.Statement, scope, size) for size in sizes]
        results = [s.Write(s.Name(name)) for name in names]
        return s.Program("p", scope, self.choices.pick(("main", "k1")), (*statements, *results))

    @case(s.Statement, 8)
    def Assign(self, scope: Variables, size: int) -> s.Statement:
        return s.Assign(s.Name(self.choices.pick(scope).name), self.value(scope, size))

    @case(s.Statement, 4)
    def Write(self, scope: Variables, size: int) -> s.Statement:
        return s.Write(self.string() if self.choices.chance(0.1) else self.value(scope, size))

    @case(s.Statement, 2)
    def Read(self, scope: Variables, size: int) -> s.Statement:
        return s.Read(s.Name(self.choices.pick(scope).name))

    @case(s.Statement, leaf=True)
    def write_variable(self, scope: Variables, size: int) -> s.Statement:
        return s.Write(s.Name(self.choices.pick(scope).name))

    @case("int", 6, leaf=True)
    def int_variable(self, scope: Variables, size: int) -> s.Expression | None:
        return self.variable("int", scope)

    @case("real", 6, leaf=True)
    def real_variable(self, scope: Variables, size: int) -> s.Expression | None:
        return self.variable("real", scope)

    def variable(self, type: str, scope: Variables) -> s.Expression | None:
        names = [variable.name for variable in scope if variable.type == type]
        return s.Name(self.choices.pick(names)) if names else None

    def value(self, scope: Variables, size: int) -> s.Expression:
        if self.choices.chance(0.04):
            return self.extreme()
        value: s.Expression = self.make(self.number_type(), scope, size)
        return value
