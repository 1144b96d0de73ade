"""Finds the fields of a machine's state that a block uses, and caches them in local variables."""

from __future__ import annotations

import ast
import types
from collections.abc import Iterable
from typing import Any

from machines.core.jit.ast_helpers import STATE, assign, field, is_state, load, parts
from machines.core.machine import State
from semantics.runtime.io import IO

# Calling a method of a field of these types cannot reach the state. Any other object might hold a
# reference back to it.
SELF_CONTAINED = (list, dict, set, bytearray, IO)


class Fields:
    """Works out which fields of the state `m` a piece of generated code can read or write."""

    def __init__(self, m: State) -> None:
        self.m = m

    def is_data(self, name: str) -> bool:
        # This avoids `vars(m)`, because calling it slows down every later attribute access on `m`.
        if isinstance(getattr(type(self.m), name, None), property) or not hasattr(self.m, name):
            return False
        return not isinstance(getattr(self.m, name), types.MethodType | types.FunctionType)

    def is_stack(self, name: str) -> bool:
        value = getattr(self.m, name, None)
        return value is self.m.stack or getattr(value, "__self__", None) is self.m.stack

    def touched(self, trees: Iterable[ast.AST], skipping: Any = ()) -> set[str]:
        """Return the names of the fields that the trees use.

        The result also includes STATE if the state escapes, as in a call to one of its methods, so
        that any field might be used.
        """
        found, states, plain_uses = set(), 0, 0
        for part in parts(trees, skipping):
            if is_state(part):
                states += 1
            if name := _field_of(part):
                found.add(name)
                if self.is_data(name):
                    plain_uses += 1
            elif (
                type(part) is ast.Call
                and (name := _field_of(getattr(part.func, "value", None)))
                and not isinstance(getattr(self.m, name, None), SELF_CONTAINED)
            ):
                states += 1
        return found | {STATE} if states > plain_uses else found


def _field_of(tree: ast.AST | None) -> str | None:
    return tree.attr if type(tree) is ast.Attribute and is_state(tree.value) else None


class Promotion(ast.NodeTransformer):
    """Rewrites a block to keep the state's fields in local variables.

    Changed fields are written back before any other code can see the state. In the generated code,
    `is_ahead` is true while the variables may be newer than the fields.
    """

    def __init__(self, fields: Fields, statements: list[ast.stmt]) -> None:
        self.fields = fields
        uses = [p for p in parts(statements) if _field_of(p) and fields.is_data(p.attr)]
        self.used = sorted({use.attr for use in uses})
        self.changed = sorted({use.attr for use in uses if type(use.ctx) is not ast.Load})

    def fetching(self) -> list[ast.stmt]:
        loads = [assign(f"m_{name}", field(STATE, name)) for name in self.used]
        return [*loads, assign("is_ahead", ast.Constant(True))]

    def storing(self) -> list[ast.stmt]:
        places = [ast.Attribute(load(STATE), name, ast.Store()) for name in self.changed]
        stores: list[ast.stmt] = [ast.Assign([place], load(f"m_{place.attr}")) for place in places]
        return [*stores, assign("is_ahead", ast.Constant(False))]

    def statements(self, statements: list[ast.stmt]) -> list[ast.stmt]:
        return [new for statement in statements for new in self.statement(statement)]

    def statement(self, statement: Any) -> list[ast.stmt]:
        if isinstance(statement, ast.Return):
            return [*self.storing(), statement]
        is_compound = isinstance(statement, ast.If | ast.While | ast.For | ast.Try)
        heads = [name for name in ("test", "iter") if is_compound and hasattr(statement, name)]
        own = [getattr(statement, name) for name in heads] if is_compound else [statement]
        if STATE in self.fields.touched(own):
            after = [] if isinstance(statement, ast.Raise) else self.fetching()
            return [*self.storing(), statement, *after]
        if not is_compound:
            return [self.visit(statement)]
        for name in heads:
            setattr(statement, name, self.visit(getattr(statement, name)))
        statement.body = self.statements(statement.body)
        statement.orelse = self.statements(statement.orelse)
        return [statement]

    def visit_Attribute(self, tree: ast.Attribute) -> ast.AST:
        if _field_of(tree) in self.used:
            return ast.Name(f"m_{tree.attr}", tree.ctx)
        return ast.Attribute(self.visit(tree.value), tree.attr, tree.ctx)
