"""Helpers for building and walking Python syntax trees."""

from __future__ import annotations

import ast
from collections.abc import Iterable, Iterator
from typing import Any

STATE = "m"


def load(name: str) -> ast.Name:
    return ast.Name(name, ast.Load())


def is_state(tree: ast.AST) -> bool:
    return type(tree) is ast.Name and tree.id == STATE


def assign(name: str, value: ast.expr) -> ast.stmt:
    return ast.Assign([ast.Name(name, ast.Store())], value)


def call(function: ast.expr, *arguments: ast.expr) -> ast.Call:
    return ast.Call(function, list(arguments), [])


def field(owner: str, name: str) -> ast.Attribute:
    return ast.Attribute(load(owner), name, ast.Load())


def set_field(owner: str, name: str, value: int) -> ast.stmt:
    return ast.Assign([ast.Attribute(load(owner), name, ast.Store())], ast.Constant(value))


def block(statements: list[ast.stmt]) -> list[ast.stmt]:
    return statements or [ast.Pass()]


def parts(trees: Iterable[ast.AST], skipping: Any = ()) -> Iterator[Any]:
    """Yield every node, like `ast.walk` but faster, omitting subtrees of a `skipping` class."""
    waiting = list(trees)
    for tree in waiting:
        if not isinstance(tree, skipping):
            yield tree
            for name in tree._fields if type(tree) is not ast.Name else ():
                value = getattr(tree, name, None)
                if type(value) is list:
                    waiting += value
                elif isinstance(value, ast.AST) and name != "ctx":
                    waiting.append(value)


def on_line(statements: list[ast.stmt], line: int) -> list[ast.stmt]:
    """Set the line number of every node in the statements, in place, and return them.

    The statements must share no node with those of another line.
    """
    for part in parts(statements):
        part.lineno = part.end_lineno = line
        part.col_offset = part.end_col_offset = 0
    return statements


def assigned(statements: Iterable[ast.stmt]) -> list[str]:
    """Return the names of the variables that the statements assign, each once."""
    stores = (p for p in parts(statements) if type(p) is ast.Name and type(p.ctx) is ast.Store)
    return list(dict.fromkeys(name.id for name in stores))
