"""EULER's trees. `text.py` has the way to them from source text, and back."""

from __future__ import annotations

from semantics.syntax.tree import Node, Part, node


class Expression(Node):
    pass


class Variable(Node):
    """A name with its subscripts and dots. What is done with it depends on where it stands."""


class Declaration(Node):
    pass


@node
class Name(Variable):
    name: str


@node
class Subscript(Variable):
    variable: Variable
    index: Expression


@node
class Dot(Variable):
    variable: Variable


@node
class New(Declaration):
    name: str


@node
class Label(Declaration):
    name: str


@node
class Formal(Part):
    name: str


@node
class Number(Expression):
    value: int | float


@node
class Truth(Expression):
    value: bool


@node
class Symbol(Expression):
    text: str


@node
class Undef(Expression):
    pass


@node
class Operand(Expression):
    """A variable that stands for its value."""

    variable: Variable


@node
class Address(Expression):
    variable: Variable


@node
class Inspect(Expression):
    """A type test, or `length`."""

    operator: str
    variable: Variable


@node
class Assign(Expression):
    variable: Variable
    value: Expression


@node
class Call(Expression):
    variable: Variable
    arguments: tuple[Expression, ...]


@node
class Quote(Expression):
    formals: tuple[Formal, ...]
    body: Expression


@node
class ListOf(Expression):
    items: tuple[Expression, ...]


@node
class Unary(Expression):
    operator: str
    operand: Expression


@node
class Binary(Expression):
    left: Expression
    operator: str
    right: Expression


@node
class And(Expression):
    left: Expression
    right: Expression


@node
class Or(Expression):
    left: Expression
    right: Expression


@node
class If(Expression):
    test: Expression
    then: Expression
    otherwise: Expression


@node
class Goto(Expression):
    target: Expression


@node
class In(Expression):
    pass


@node
class Out(Expression):
    value: Expression


@node
class Statement(Part):
    labels: tuple[str, ...]
    expression: Expression


@node
class Block(Expression):
    declarations: tuple[Declaration, ...]
    statements: tuple[Statement, ...]


@node
class Program(Node):
    block: Block


def block(declarations: list[Declaration], *expressions: Expression) -> Block:
    """A block in which no statement has a label."""
    return Block(tuple(declarations), tuple([Statement((), e) for e in expressions]))
