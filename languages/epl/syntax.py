"""EPL's trees. `text.py` has the way to them from source text, and back."""

from __future__ import annotations

from semantics.syntax.tree import Node, node


class Arithmetic(Node):
    pass


class Condition(Node):
    pass


class Command(Node):
    pass


class Declaration(Node):
    pass


@node
class Number(Arithmetic):
    value: int


@node
class Name(Arithmetic):
    name: str


@node
class Neg(Arithmetic):
    operand: Arithmetic


@node
class Add(Arithmetic):
    left: Arithmetic
    right: Arithmetic


@node
class Sub(Arithmetic):
    left: Arithmetic
    right: Arithmetic


@node
class Mul(Arithmetic):
    left: Arithmetic
    right: Arithmetic


@node
class Div(Arithmetic):
    left: Arithmetic
    right: Arithmetic


@node
class Truth(Condition):
    value: bool


@node
class Compare(Condition):
    left: Arithmetic
    relation: str
    right: Arithmetic


@node
class Not(Condition):
    operand: Condition


@node
class And(Condition):
    left: Condition
    right: Condition


@node
class Or(Condition):
    left: Condition
    right: Condition


@node
class Skip(Command):
    pass


@node
class Assign(Command):
    name: str
    value: Arithmetic


@node
class Call(Command):
    name: str


@node
class Sequence(Command):
    """Two or more commands. Brackets around one command leave no trace in the tree."""

    commands: tuple[Command, ...]


@node
class If(Command):
    test: Condition
    then: Command


@node
class IfElse(Command):
    test: Condition
    then: Command
    otherwise: Command


@node
class While(Command):
    test: Condition
    body: Command


@node
class Const(Declaration):
    name: str
    value: int


@node
class Var(Declaration):
    name: str


@node
class Proc(Declaration):
    name: str
    block: Block


@node
class Block(Node):
    declarations: tuple[Declaration, ...]
    """Constants, then variables, then procedures."""
    body: Command


@node
class Program(Node):
    variables: tuple[Var, ...]
    block: Block


def sequence(commands: list[Command]) -> Command:
    """Any number of commands as one."""
    if len(commands) < 2:
        return commands[0] if commands else Skip()
    return Sequence(tuple(commands))
