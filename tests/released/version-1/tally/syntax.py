"""The trees, and their text."""

from __future__ import annotations

from semwb.kit import Node, Printer, node, numeral


class Expression(Node):
    pass


class Statement(Node):
    pass


@node
class Number(Expression):
    value: int


@node
class Name(Expression):
    name: str


@node
class Add(Expression):
    left: Expression
    right: Expression


@node
class Sub(Expression):
    left: Expression
    right: Expression


@node
class Assign(Statement):
    name: str
    value: Expression


@node
class Print(Statement):
    value: Expression


@node
class Times(Statement):
    count: Expression
    body: tuple[Statement, ...]


@node
class Program(Node):
    statements: tuple[Statement, ...]


class ToText(Printer):
    def Program(self, p: Program) -> str:
        return "\n".join([self.show(statement) for statement in p.statements])

    def Assign(self, s: Assign) -> str:
        return f"{s.name} = {self.show(s.value)};"

    def Print(self, s: Print) -> str:
        return f"print {self.show(s.value)};"

    def Times(self, s: Times) -> str:
        body = [self.indented(self.show(statement)) for statement in s.body]
        return "\n".join([f"times {self.show(s.count)} {{", *body, "}"])

    def Number(self, e: Number) -> str:
        return numeral(e.value)

    def Name(self, e: Name) -> str:
        return e.name

    def Add(self, e: Add) -> str:
        return self.infix(e.left, "+", e.right, level=1)

    def Sub(self, e: Sub) -> str:
        return self.infix(e.left, "-", e.right, level=1)
