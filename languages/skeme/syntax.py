"""A skeme program is a sequence of data. Only a run can tell what a datum means."""

from __future__ import annotations

from semantics.syntax.tree import Node, Part, node


class Datum(Part):
    """The rules and the compiler work on the value that a datum stands for."""


@node
class Program(Node):
    data: tuple[Datum, ...]


@node
class Number(Datum):
    value: int | float


@node
class String(Datum):
    text: str


@node
class Char(Datum):
    text: str


@node
class Boolean(Datum):
    value: bool


@node
class Name(Datum):
    name: str


@node
class Form(Datum):
    items: tuple[Datum, ...]


@node
class Quote(Datum):
    datum: Datum


@node
class Quasiquote(Datum):
    datum: Datum


@node
class Unquote(Datum):
    datum: Datum


@node
class Splice(Datum):
    datum: Datum
