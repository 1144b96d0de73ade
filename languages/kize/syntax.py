"""KIZE's trees. A type is its spelling, such as "int", "cell" or "^^real"."""

from __future__ import annotations

from languages.kaiser.syntax import Arithmetic as Arithmetic
from languages.kaiser.syntax import Assign as Assign
from languages.kaiser.syntax import Declaration as Declaration
from languages.kaiser.syntax import Expression as Expression
from languages.kaiser.syntax import Name as Name
from languages.kaiser.syntax import Number as Number
from languages.kaiser.syntax import Real as Real
from languages.kaiser.syntax import Statement as Statement
from languages.kaiser.syntax import String as String
from languages.kaiser.syntax import Variable as Variable
from semantics.syntax.tree import Node, Part, node

# Expressions


@node
class Element(Expression):
    array: Expression
    index: Expression


@node
class Field(Expression):
    record: Expression
    name: str


@node
class Target(Expression):
    """What a pointer points to: `p^`."""

    pointer: Expression


@node
class Bracketed(Expression):
    """A path in parentheses, which is a value and no longer a variable. Others leave no trace."""

    path: Expression


@node
class Null(Expression):
    pass


@node
class Address(Expression):
    path: Expression


@node
class New(Expression):
    type: str


@node
class Plus(Expression):
    operand: Expression


@node
class Minus(Expression):
    operand: Expression


@node
class Compare(Expression):
    left: Expression
    relation: str
    right: Expression


@node
class Not(Expression):
    operand: Expression


@node
class And(Expression):
    left: Expression
    right: Expression


@node
class Or(Expression):
    left: Expression
    right: Expression


@node
class Apply(Expression):
    name: str
    arguments: tuple[Expression, ...]


# Statements


@node
class Empty(Statement):
    pass


@node
class Read(Statement):
    targets: tuple[Expression, ...]
    ends_line: bool


@node
class Write(Statement):
    items: tuple[Expression, ...]
    ends_line: bool


@node
class Block(Statement):
    statements: tuple[Statement, ...]


@node
class Labelled(Statement):
    label: int
    statement: Statement


@node
class Goto(Statement):
    label: int


@node
class If(Statement):
    test: Expression
    then: Statement


@node
class IfElse(Statement):
    test: Expression
    then: Statement
    otherwise: Statement


@node
class Arm(Part):
    value: int
    statement: Statement


@node
class Case(Statement):
    selector: Expression
    arms: tuple[Arm, ...]
    default: Statement


@node
class While(Statement):
    test: Expression
    body: Statement


@node
class Repeat(Statement):
    body: Block
    test: Expression


@node
class For(Statement):
    counter: Name
    start: Expression
    direction: str
    limit: Expression
    body: Statement


@node
class Next(Statement):
    pass


@node
class Break(Statement):
    pass


@node
class Call(Statement):
    name: str
    arguments: tuple[Expression, ...]


@node
class Return(Statement):
    value: Expression | None


@node
class Dispose(Statement):
    pointer: Expression


# Declarations


@node
class Constant(Declaration):
    name: str
    value: Expression


@node
class ArrayType(Declaration):
    name: str
    length: Expression
    element: str


@node
class RecordType(Declaration):
    name: str
    fields: tuple[Variable, ...]


@node
class Parameter(Part):
    name: str
    type: str
    is_var: bool


@node
class Signature(Declaration):
    name: str
    parameters: tuple[Parameter, ...]
    result: str | None


@node
class Label(Part):
    number: int


@node
class Procedure(Node):
    name: str
    labels: tuple[Label, ...]
    variables: tuple[Variable, ...]
    body: Block


@node
class Program(Node):
    name: str
    declarations: tuple[Declaration, ...]
    """Constants, then types, then variables, then signatures."""
    procedures: tuple[Procedure, ...]


PATHS = (Name, Element, Field, Target)
"""The phrases that can denote a variable."""

MAIN = Signature("main", (), "int")
"""What every program has declared before its first line."""
