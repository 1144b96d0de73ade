"""Reads the Python source of an instruction, to check it against its declaration or inline it."""

from __future__ import annotations

import ast
import functools
import re
import types
from typing import Any

from machines.core.instruction import Flow, Instruction
from semantics.text.python import definition_of

DEEPEST = 6
BUNDLED = ("machines.", "semantics.", "languages.")


def is_bundled(thing: object) -> bool:
    return home_of(thing).startswith(BUNDLED)


def home_of(thing: object) -> str:
    """Return the name of the module that has a thing's code.

    A function's `__module__` cannot tell, because decorators and attrs give it another's.
    """
    namespace = getattr(thing, "__globals__", {})
    return str(namespace.get("__name__") or getattr(thing, "__module__", ""))


@functools.cache
def undeclared(entry: Instruction, state: type) -> str:
    """Return what an instruction may do beyond its entry in the table, or "" if nothing."""
    may_stop = entry.flow in (Flow.HALT, Flow.RETURN, Flow.COMPUTED) or is_bundled(entry.behaviour)
    if not may_stop and "Halt" in _names(entry.behaviour, state):
        return "may stop the machine, but its flow is not HALT"
    if entry.shape:
        return ""
    if entry.flow is Flow.COMPUTED:
        return "is a computed jump"
    if entry.irregular:
        return "changes the stack in a way that the table does not state"
    # The bundled machines' helpers read their stacks, and are tested to leave them as they are.
    uses = _uses(entry.behaviour, 0, state, depth=0 if is_bundled(entry.behaviour) else DEEPEST)
    if "stack" in uses or _moves_sp(entry) or ("?" in uses and not is_bundled(entry.behaviour)):
        return "may use the stack beyond its declared effect"
    is_declared = is_bundled(entry.behaviour) or _jumps_as_declared(entry, uses)
    return "" if is_declared else "may jump otherwise than it declares"


def _moves_sp(entry: Instruction) -> bool:
    """True if a user's instruction names the register SP, as it would to change KBOX's stack."""
    code = getattr(entry.behaviour, "__code__", None)
    return not is_bundled(entry.behaviour) and "SP" in getattr(code, "co_names", ())


@functools.cache
def _stack_fields(state: type) -> set[str]:
    """Return the fields of a state that its `__init__` makes the same list as the stack."""
    fields = {"stack", "push", "pop"}
    for base in reversed(state.__mro__):
        code = getattr(vars(base).get("__init__"), "__code__", None)
        if not (code and (definition := definition_of(code))):
            continue
        for part in ast.walk(definition):
            if isinstance(part, ast.Assign | ast.AnnAssign):
                named = set(re.findall(r"\bself\.(\w+)(?![\w(\[])", ast.unparse(part)))
                if named & fields:
                    fields |= {name for name in named if not hasattr(state, name)}
    return fields


def _uses(function: Any, position: int, state: type, depth: int) -> list[str]:
    """List what a function does with the state, which is its argument at a position.

    "stack" is a use of the stack, "pc" an assignment to the pc, and "?" what cannot be told.
    """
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
        case ast.Attribute(_, field) as use if field in _stack_fields(state):
            return [] if ast.unparse(parents[use]) == f"len({m.id}.{field})" else ["stack"]
        case ast.Attribute(_, "sp", ast.Store()):
            return ["stack"]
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
    """True if it jumps only by `m.pc = <address operand>`, and always unless it is a branch."""
    if entry.flow in (Flow.RETURN, Flow.HALT):
        return True
    if entry.flow is Flow.NEXT or not entry.address_positions:
        return "pc" not in uses
    code = entry.behaviour.__code__
    definition: Any = definition_of(code)
    target = code.co_varnames[1 + entry.address_positions[0]]
    parts = list(ast.walk(definition))
    statements = parts if entry.flow is Flow.BRANCH else definition.body
    jump = f"{code.co_varnames[0]}.pc = {target}"
    jumps = [s for s in statements if isinstance(s, ast.Assign) and ast.unparse(s) == jump]
    rebinds = any(p.id == target and type(p.ctx) is ast.Store for p in parts if type(p) is ast.Name)
    returns_early = any(isinstance(p, ast.Return) and p is not definition.body[-1] for p in parts)
    skips = returns_early and entry.flow is not Flow.BRANCH
    return 0 < len(jumps) == uses.count("pc") and not (rebinds or skips)


@functools.cache
def assigns_pc(entry: Instruction, state: type) -> bool:
    """True if an instruction, or a helper that it hands the state to, is seen to assign the pc."""
    return "pc" in _uses(entry.behaviour, 0, state, DEEPEST)


@functools.cache
def stops_normally(entry: Instruction, state: type = object) -> bool:
    """True unless an instruction whose flow is HALT is there only to raise a fault."""
    names = _names(entry.behaviour, state)
    return "Halt" in names or names.isdisjoint(["Fault", "Undefined"]) or assigns_pc(entry, state)


def _names(function: Any, state: type, depth: int = DEEPEST) -> set[str]:
    """Return the names that a function and its helpers use, and those of their classes' bases."""
    if not (depth and isinstance(function, types.FunctionType)):
        return set()
    names = set(function.__code__.co_names)
    for name in function.__code__.co_names:
        thing = function.__globals__.get(name, getattr(state, name, None))
        if isinstance(thing, type):
            names.update(base.__name__ for base in thing.__mro__)
        else:
            names |= _names(thing, state, depth - 1)
    return names
