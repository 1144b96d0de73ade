"""Expr's trees. `text.py` has the way to them from source text, and back."""

from __future__ import annotations

from semantics.syntax.tree import Node, node


class Expression(Node):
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
class Mul(Expression):
    left: Expression
    right: Expression


@node
class Binding(Node):
    name: str
    value: Expression


@node
class Let(Expression):
    bindings: tuple[Binding, ...]
    """Sequential: each sees those before it."""
    body: Expression


@node
class Program(Node):
    expression: Expression
