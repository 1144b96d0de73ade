"""The phrases that CALC and KIZE both have. Names are in lower case, and a type is its spelling."""

from __future__ import annotations

from semantics.syntax.tree import Node, node


class Expression(Node):
    pass


class Statement(Node):
    pass


class Declaration(Node):
    pass


@node
class Number(Expression):
    value: int


@node
class Real(Expression):
    value: float


@node
class String(Expression):
    text: str


@node
class Name(Expression):
    name: str


@node
class Arithmetic(Expression):
    left: Expression
    operator: str
    right: Expression


@node
class Assign(Statement):
    target: Expression
    value: Expression


@node
class Variable(Declaration):
    name: str
    type: str
