"""Clang's trees. `text.py` has the way to them from source text, and back."""

from __future__ import annotations

from semantics.syntax.tree import Node, Part, node


class Expression(Node):
    pass


class Item(Node):
    """What WRITE prints."""


class Statement(Node):
    pass


class Declaration(Node):
    pass


class Parameter(Part):
    pass


@node
class Number(Expression):
    value: int


@node
class Name(Expression):
    """A constant, a variable, a call without arguments, or an array as an argument."""

    name: str


@node
class Index(Expression):
    name: str
    index: Expression


@node
class Apply(Expression):
    name: str
    arguments: tuple[Expression, ...]


@node
class Neg(Expression):
    operand: Expression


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
class Div(Expression):
    left: Expression
    right: Expression


@node
class Compare(Node):
    left: Expression
    relation: str
    right: Expression


@node
class Text(Item):
    text: str


@node
class Shown(Item):
    value: Expression


@node
class Skip(Statement):
    pass


@node
class Assign(Statement):
    place: Name | Index
    value: Expression


@node
class Call(Statement):
    name: str
    arguments: tuple[Expression, ...] = ()


@node
class Compound(Statement):
    statements: tuple[Statement, ...]


@node
class If(Statement):
    test: Compare
    body: Statement


@node
class While(Statement):
    test: Compare
    body: Statement


@node
class Return(Statement):
    pass


@node
class ReturnValue(Statement):
    value: Expression


@node
class Read(Statement):
    places: tuple[Name | Index, ...]


@node
class Write(Statement):
    items: tuple[Item, ...]


@node
class Cobegin(Statement):
    calls: tuple[Call, ...]


@node
class Wait(Statement):
    semaphore: Name | Index


@node
class Signal(Statement):
    semaphore: Name | Index


@node
class StackDump(Statement):
    pass


@node
class Scalar(Parameter):
    name: str


@node
class OpenArray(Parameter):
    name: str


@node
class Const(Declaration):
    name: str
    value: int


@node
class Var(Declaration):
    name: str


@node
class ArrayVar(Declaration):
    """Its elements are 0 to the bound, both included."""

    name: str
    bound: int


@node
class Procedure(Declaration):
    name: str
    parameters: tuple[Scalar | OpenArray, ...]
    block: Block


@node
class Function(Declaration):
    name: str
    parameters: tuple[Scalar | OpenArray, ...]
    block: Block


@node
class Block(Node):
    declarations: tuple[Declaration, ...]
    statements: tuple[Statement, ...]


@node
class Program(Node):
    name: str
    block: Block
