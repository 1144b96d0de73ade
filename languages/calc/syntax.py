"""CALC's trees, most of which it shares with KIZE."""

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
from semantics.syntax.tree import Node, node


@node
class Read(Statement):
    target: Name


@node
class Write(Statement):
    item: Expression


@node
class Program(Node):
    name: str
    variables: tuple[Variable, ...]
    procedure: str
    statements: tuple[Statement, ...]
