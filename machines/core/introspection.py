"""Reads the Python of an instruction, to hold it against its declaration or to inline it."""

from __future__ import annotations

import ast
import functools
import inspect
import types
from typing import Any

from machines.core.instruction import Flow, Instruction

DEEPEST = 6
BUNDLED = ("machines.", "semantics.", "languages.")


def is_bundled(thing: object) -> bool:
    return str(getattr(thing, "__module__", "")).startswith(BUNDLED)


@functools.cache
def definition_of(code: types.CodeType) -> ast.FunctionDef | None:
    """A function's tree, which must not be changed; None if its source is not at hand."""
    try:
        source = inspect.getsource(code)
        # A method is put under a heading, as taking its margin away would change a long string.
        tree: Any = (
            ast.parse(f"if 1:\n{source}").body[0] if source[0].isspace() else ast.parse(source)
        )
        [definition] = tree.body
    except (OSError, SyntaxError, TypeError, ValueError):
        return None
    is_it = isinstance(definition, ast.FunctionDef) and definition.name == code.co_name
    return definition if is_it else None


@functools.cache
def undeclared(entry: Instruction, state: type) -> str:
    """What an instruction may do that its entry in the table does not tell."""
    if entry.shape:
        return ""
    if entry.flow is Flow.COMPUTED:
        return "is a computed jump"
    if entry.irregular:
        return "changes the stack in a way that the table does not state"
    # The bundled machines' helpers read their stacks, and are tested to leave them as they are.
    uses = _uses(entry.behaviour, 0, state, depth=0 if is_bundled(entry.behaviour) else DEEPEST)
    if "stack" in uses or ("?" in uses and not is_bundled(entry.behaviour)):
        return "may use the stack beyond its declared effect"
    return (
        ""
        if is_bundled(entry.behaviour) or _jumps_as_declared(entry, uses)
        else "may jump otherwise than it declares"
    )


def _uses(function: Any, position: int, state: type, depth: int) -> list[str]:
    """What a function does with the state, its argument at a position: "stack", "pc" for each
    assignment of that, and "?" for what cannot be told."""
    code = getattr(function, "__code__", None)
    definition = definition_of(code) if code and position < code.co_argcount else None
    if not (code and definition):
        return ["?"]
    parents = {child: part for part in ast.walk(definition) for child in ast.iter_child_nodes(part)}
    uses = []
    for name in parents:
        if isinstance(name, ast.Name) and name.id == code.co_varnames[position]:
            uses += _use(name, parents, function, state, depth)
    return uses


def _use(m: ast.Name, parents: dict[Any, Any], function: Any, state: type, depth: int) -> list[str]:
    match parents[m]:
        case ast.Attribute(_, "stack" | "push" | "pop") as use:
            return [] if ast.unparse(parents[use]) == f"len({m.id}.stack)" else ["stack"]
        case ast.Attribute(_, "pc", context):
            return [] if isinstance(context, ast.Load) else ["pc"]
        case ast.Attribute(_, field) as use:
            member = getattr(state, field, None)
            if isinstance(method := getattr(member, "fget", member), types.FunctionType):
                return _uses(method, 0, state, depth - 1) if depth else ["?"]
            return ["?"] if getattr(parents[use], "func", None) is use else []
        case ast.Call(ast.Name(name), arguments) if m in arguments and depth:
            return _uses(function.__globals__.get(name), arguments.index(m), state, depth - 1)
    return ["?"]


def _jumps_as_declared(entry: Instruction, uses: list[str]) -> bool:
    """Only by `m.pc = target` with its address operand; for a plain jump, whatever happens."""
    if entry.flow in (Flow.RETURN, Flow.HALT):
        return True
    if entry.flow is Flow.NEXT or not entry.address_positions:
        return "pc" not in uses
    code = entry.behaviour.__code__
    definition: Any = definition_of(code)
    target = code.co_varnames[1 + entry.address_positions[0]]
    parts = list(ast.walk(definition))
    statements = parts if entry.flow is Flow.BRANCH else definition.body
    jumps = [
        s
        for s in statements
        if isinstance(s, ast.Assign) and ast.unparse(s) == f"{code.co_varnames[0]}.pc = {target}"
    ]
    rebinds = any(
        isinstance(p, ast.Name) and p.id == target and type(p.ctx) is ast.Store for p in parts
    )
    skips = entry.flow is not Flow.BRANCH and any(
        isinstance(p, ast.Return) and p is not definition.body[-1] for p in parts
    )
    return 0 < len(jumps) == uses.count("pc") and not (rebinds or skips)


def stops_normally(entry: Instruction) -> bool:
    """Of the instructions after which nothing runs, some are there to fault."""
    return "Halt" in getattr(getattr(entry.behaviour, "__code__", None), "co_names", ())
