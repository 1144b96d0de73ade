"""Makes `==` and `in` inside a term agree with what a whole premise means by them."""

from __future__ import annotations

import ast
from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Any

from semantics.logic.shapes import SEQUENCES, has_unknown, same
from semantics.syntax.tree import Node

EQUAL, AMONG, CONTAINS, LISTERS = "_equal", "_among", "_contains", "_listers"


def helpers(canonical: Callable[[Any], Hashable], listers: list[str]) -> dict[str, Any]:
    """Return what rewritten terms need. `listers` name the functions that list successors."""

    def equal(a: Any, b: Any) -> Any:
        return a == b or (type(a) in SEQUENCES and same(a, b) and not has_unknown([a, b]))

    def among(term: Any, terms: Iterable[Any]) -> bool:
        return canonical(term) in map(canonical, terms)

    return {EQUAL: equal, AMONG: among, LISTERS: listers}


def renaming_helpers(alike: Callable[[Any, Any], bool]) -> dict[str, Any]:
    """Return what rewritten terms need as well, if some sort is equal up to renaming."""

    def equal(a: Any, b: Any) -> Any:
        return a == b or (alike(a, b) and not has_unknown([a, b]))

    def contains(item: Any, items: Any) -> bool:
        has_phrases = isinstance(item, Node) or type(item) in SEQUENCES
        return any(equal(item, each) for each in items) if has_phrases else item in items

    return {EQUAL: equal, CONTAINS: contains}


def lists_terms(term: ast.expr, namespace: Mapping[str, Any]) -> bool:
    """True for a call such as `step(e)`, whose list has one of the terms that differ in names."""
    return isinstance(term, ast.Call) and ast.unparse(term.func) in namespace.get(LISTERS, ())


class Equality(ast.NodeTransformer):
    """Lets a list equal a tuple, and seeks a term among successors up to renaming."""

    def __init__(self, namespace: Mapping[str, Any]) -> None:
        self.namespace = namespace

    def visit_Compare(self, node: ast.Compare) -> ast.AST:
        self.generic_visit(node)
        operator, sides = type(node.ops[0]), [node.left, *node.comparators]
        if operator in (ast.Eq, ast.NotEq):
            helper = "" if ast.Constant in map(type, sides) else EQUAL
        elif operator in (ast.In, ast.NotIn):
            helper = AMONG if lists_terms(sides[1], self.namespace) else CONTAINS
        else:
            helper = ""
        if len(sides) > 2 or helper not in self.namespace:
            return node
        call = ast.Call(ast.Name(helper), sides, [])
        return call if operator in (ast.Eq, ast.In) else ast.UnaryOp(ast.Not(), call)
