"""Tells which terms are plainly sets, so that `<=` is ⊆ between them and ≤ between numbers."""

from __future__ import annotations

import ast
import re
from collections.abc import Collection, Mapping
from typing import Any

SET_OPERATORS: dict[type, str] = {
    ast.BitOr: r"\cup",
    ast.BitAnd: r"\cap",
    ast.Sub: r"\setminus",
    ast.BitXor: r"\mathbin{\triangle}",
}
SET_RELATIONS: dict[type, str] = {
    ast.Lt: r"\subset",
    ast.LtE: r"\subseteq",
    ast.Gt: r"\supset",
    ast.GtE: r"\supseteq",
}


def is_set(tree: ast.AST, functions: Mapping[str, Any], variables: Collection[str]) -> bool:
    """`variables` are those that are known to hold sets. One such operand makes the other a set."""
    match tree:
        case ast.Set() | ast.SetComp() | ast.Call(ast.Attribute(_, "keys"), []):
            return True
        case ast.Name(name):
            return name in variables
        case ast.Call(ast.Name(name)):
            return _gives_set(functions.get(name))
        case ast.BinOp(left, operator, right) if type(operator) in SET_OPERATORS:
            return any(is_set(each, functions, variables) for each in (left, right))
    return False


def _gives_set(function: Any) -> bool:
    result = getattr(function, "__annotations__", {}).get("return", function)
    name = result if isinstance(result, str) else getattr(result, "__name__", "")
    return bool(re.fullmatch(r"(frozenset|set|Set)(\[[^|]*\])?", name))
