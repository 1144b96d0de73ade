"""The mutation operators: mechanical changes to Python code, applied wherever they fit."""

from __future__ import annotations

import ast
import copy
import itertools
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import attrs

OPPOSITES: list[Any] = [(ast.Add, ast.Sub), (ast.BitAnd, ast.BitOr), (ast.LShift, ast.RShift)]
OPPOSITES += [(ast.And, ast.Or), (ast.Lt, ast.LtE), (ast.Gt, ast.GtE), (ast.Eq, ast.NotEq)]
OPPOSITES += [(ast.Is, ast.IsNot), (ast.In, ast.NotIn)]
OTHER_OPERATOR: dict[type, type] = {
    **{old: new for pair in OPPOSITES for old, new in (pair, pair[::-1])},
    **dict.fromkeys((ast.Div, ast.FloorDiv, ast.Pow), ast.Mult),
    ast.Mult: ast.Add,
    ast.Mod: ast.FloorDiv,
    ast.BitXor: ast.BitOr,
}
ORDERED = (ast.Sub, ast.Div, ast.FloorDiv, ast.Mod, ast.Pow, ast.Lt, ast.LtE, ast.Gt, ast.GtE)
LOOSE = (ast.BinOp, ast.UnaryOp, ast.Compare, ast.BoolOp, ast.IfExp)
OPERATIONS = (*LOOSE, ast.Attribute, ast.Starred)


@attrs.frozen
class Change:
    """A replacement of the source from AST node `first` to AST node `last` by `text`."""

    first: Any
    last: Any
    text: str


def changes(
    tree: ast.AST, rivals: Mapping[str, str], parent: ast.AST | None = None
) -> Iterator[Change]:
    """Yield every change inside a tree. `rivals` maps each mnemonic to one to emit instead."""
    if isinstance(tree, ast.JoinedStr):  # f-strings are messages, with unreliable inner positions
        return
    if isinstance(tree, ast.expr):
        for new in (v for v in _variants(tree, rivals) if ast.dump(v) != ast.dump(tree)):
            needs_brackets = isinstance(parent, OPERATIONS) and isinstance(new, LOOSE)
            text = ast.unparse(new)
            yield Change(tree, tree, f"({text})" if needs_brackets else text)
    yield from _statement_changes(tree)
    for name, value in ast.iter_fields(tree):
        is_heading = name in ("annotation", "returns", "decorator_list")
        if not (is_heading or isinstance(value, ast.arguments)):
            items = value if isinstance(value, list) else [value]
            yield from _swapped_statements(items)
            for child in items:
                if isinstance(child, ast.AST):
                    yield from changes(child, rivals, tree)


def _with(node: Any, **fields: object) -> Any:
    new = copy.copy(node)
    vars(new).update(fields)
    return new


def plus_one(term: ast.expr) -> ast.expr:
    return ast.BinOp(term, ast.Add(), ast.Constant(1))


def _variants(term: ast.expr, rivals: Mapping[str, str]) -> Iterator[ast.expr]:
    match term:
        case ast.Constant(bool(value)):
            yield ast.Constant(not value)
        case ast.Constant(int(value)):
            yield from (ast.Constant(value + 1), ast.Constant(value - 1))
        case ast.Constant(str(value)) if value in rivals:
            yield ast.Constant(rivals[value])
        case ast.UnaryOp(_, operand):
            yield operand
        case ast.BoolOp(op):
            yield _with(term, op=OTHER_OPERATOR[type(op)]())
        case ast.BinOp(left, op, right) if type(op) in OTHER_OPERATOR:
            yield _with(term, op=OTHER_OPERATOR[type(op)]())
            if isinstance(op, ORDERED):
                yield _with(term, left=right, right=left)
        case ast.Compare(left, ops, others):
            for i, relation in enumerate(ops):
                yield _with(term, ops=[*ops[:i], OTHER_OPERATOR[type(relation)](), *ops[i + 1 :]])
            if len(ops) == 1 and isinstance(ops[0], ORDERED):
                yield _with(term, left=others[0], comparators=[left])
        case ast.IfExp(_, body, orelse):
            yield _with(term, body=orelse, orelse=body)
        case ast.Tuple([a, b, *rest]) if isinstance(term.ctx, ast.Load):
            yield _with(term, elts=[b, a, *rest])
        case ast.Call():
            yield from _call_variants(term)


def _call_variants(call: ast.Call) -> Iterator[ast.expr]:
    args = call.args
    emits = isinstance(call.func, ast.Attribute) and call.func.attr == "emit"
    first = 1 if emits else 0  # the first argument of `emit` is the mnemonic, which stays in place
    for i in range(first, len(args) - 1):
        yield _with(call, args=[*args[:i], args[i + 1], args[i], *args[i + 2 :]])
    for i in range(1, len(args) if emits else 0):
        if not isinstance(args[i], ast.Constant | ast.Starred):
            yield _with(call, args=[*args[:i], plus_one(args[i]), *args[i + 1 :]])


def _is_effect(statement: object) -> bool:
    match statement:
        case ast.Expr(ast.Call()) | ast.AugAssign() | ast.Delete() | ast.Raise():
            return True
        case ast.Assign([ast.Attribute() | ast.Subscript()]):
            return True
    return False


def _statement_changes(statement: ast.AST) -> Iterator[Change]:
    if _is_effect(statement):
        # A function that mentions `super` has a hidden variable, and its mutant must have it too.
        nothing = "super" if "super(" in ast.unparse(statement) else "pass"
        yield Change(statement, statement, nothing)
    match statement:
        case ast.AugAssign(_, op) if type(op) in OTHER_OPERATOR:
            changed = _with(statement, op=OTHER_OPERATOR[type(op)]())
            yield Change(statement, statement, ast.unparse(changed))
        case ast.If(test) if not isinstance(test, ast.UnaryOp | ast.Compare):
            yield Change(test, test, ast.unparse(ast.UnaryOp(ast.Not(), test)))


def _swapped_statements(items: Sequence[object]) -> Iterator[Change]:
    """Yield changes that swap two consecutive calls.

    In a compiler, this swaps two operands or two instructions.
    """
    for a, b in itertools.pairwise(items):
        if isinstance(a, ast.Expr) and isinstance(b, ast.Expr) and _is_effect(a) and _is_effect(b):
            yield Change(a, b, f"{ast.unparse(b)}; {ast.unparse(a)}")
