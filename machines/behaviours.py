"""Reads the Python of an instruction, to hold it against its declaration or to inline it."""

from __future__ import annotations

import ast
import functools
import inspect
import re
import textwrap
import types

from machines.table import Flow, Instruction


@functools.cache
def definition_of(code: types.CodeType) -> ast.FunctionDef | None:
    """A function's tree, which must not be changed; None if its source is not at hand."""
    try:
        [definition] = ast.parse(textwrap.dedent(inspect.getsource(code))).body
    except (OSError, SyntaxError, TypeError, ValueError):
        return None
    is_it = isinstance(definition, ast.FunctionDef) and definition.name == code.co_name
    return definition if is_it and isinstance(definition, ast.FunctionDef) else None


@functools.cache
def undeclared(entry: Instruction) -> str:
    """What an instruction does, or plainly may do, that its entry in the table does not tell."""
    if entry.shape:
        return ""
    if entry.flow is Flow.COMPUTED:
        return "is a computed jump"
    if entry.irregular:
        return "changes the stack in a way that the table does not state"
    code = getattr(entry.behaviour, "__code__", None)
    if not code or not (definition := definition_of(code)):
        return ""
    uses = [ast.unparse(p) for p in ast.walk(definition) if isinstance(p, ast.Attribute)]
    stores = [
        ast.unparse(part)
        for part in ast.walk(definition)
        if isinstance(part, ast.Attribute | ast.Subscript) and not isinstance(part.ctx, ast.Load)
    ]
    m = code.co_varnames[0]
    if entry.flow is Flow.NEXT and f"{m}.pc" in stores:
        return "jumps, but declares no flow"
    resizes = any(use in (f"{m}.push", f"{m}.pop") or use.startswith(f"{m}.stack.") for use in uses)
    if resizes or any(re.fullmatch(rf"{m}\.stack(\[.*:.*\])?", store) for store in stores):
        return "pushes or pops beyond its declared effect"
    return ""


def stops_normally(entry: Instruction) -> bool:
    """Of the instructions after which nothing runs, some are there to fault."""
    return "Halt" in getattr(getattr(entry.behaviour, "__code__", None), "co_names", ())
