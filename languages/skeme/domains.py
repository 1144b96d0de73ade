"""What skeme's rules compute with, beside the values that they share with the machine."""

from __future__ import annotations

import functools
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import attrs

from languages.skeme import library
from languages.skeme.effects import explained, warn_of_redefinition
from languages.skeme.primitives import STANDARD
from languages.skeme.reader import value_of
from languages.skeme.syntax import Datum, Program
from machines.secd.printing import Brief
from machines.secd.values import (
    EMPTY,
    Closure,
    Control,
    Empty,
    Lambda,
    List,
    Macro,
    Primitive,
    Promise,
    SpecialForm,
    Symbol,
    Value,
    items,
    list_of,
)
from semantics.rules.abbreviation import Display
from semantics.rules.ruleset import RuleSet
from semantics.rules.runner import Goal
from semantics.runtime.costs import spend_on_links
from semantics.runtime.heap_limit import Heap
from semantics.runtime.io import IO
from semantics.runtime.limits import Limits, uncounted
from semantics.runtime.outcomes import Abrupt, Ending, Fault, Outcome
from semantics.text.files import read_source

__all__ = [
    "EMPTY",
    "STANDARD",
    "Brief",
    "Control",
    "Empty",
    "Lambda",
    "List",
    "Macro",
    "Primitive",
    "Promise",
    "SpecialForm",
    "Symbol",
    "items",
    "list_of",
    "value_of",
    "warn_of_redefinition",
]

DEEPEST = 600_000

_heap = Heap()  # looked at in calls and templates, where data grows


@attrs.define(eq=False)
class Environment:
    names: dict[str, Value]
    outer: Environment | None = attrs.field(default=None, repr=False)


class Quit(Abrupt):
    pass


@attrs.define(eq=False)
class Spliced:
    """A list whose items go into the template around it."""

    values: Value


def nearest(env: Any, name: str) -> dict[str, Value] | None:
    """The innermost frame that has a name."""
    passed = 0
    while env and name not in env.names:
        env, passed = env.outer, passed + 1
    spend_on_links(passed)
    return env.names if env else None


def are_formals(formals: Value) -> bool:
    if isinstance(formals, List | Empty):
        return all(type(x) is Symbol for x in items(formals))
    return type(formals) is Symbol


def extended(closure: Closure, arguments: Value) -> Environment:
    """The environment of a call: the closure's, with a frame for a list of arguments."""
    _heap.tick()
    formals = closure.formals
    if type(formals) is Symbol:
        return Environment({formals.name: arguments}, closure.frame)
    if formals.length != arguments.length:
        raise miscount(formals.length, arguments.length)
    names: dict[str, Value] = {}
    for x, value in zip(items(formals), items(arguments), strict=False):
        names.setdefault(x.name, value)
    return Environment(names, closure.frame)


def miscount(wanted: int, given: int) -> Fault:
    return Fault("wrong number of arguments", f"expected {wanted}, but got {given}")


def mistyped(wanted: str, value: Value) -> Fault:
    return Fault("wrong type", f"expected {wanted}, but got {Brief(value)}")


def quoted(values: Value) -> Value:
    """Forms for some values. They hold `quote` itself, as its name may mean something else."""
    return list_of([list_of([library.SPECIAL_FORMS["quote"], value]) for value in items(values)])


def assembled(parts: Sequence[Value]) -> Value:
    """The list of the filled parts of a template."""
    _heap.tick()
    whole: Value = EMPTY
    for part in reversed(parts):
        if type(part) is not Spliced:
            whole = List(part, whole)
        else:
            whole = part.values if whole is EMPTY else list_of(items(part.values), whole)
    return whole


def global_environment(io: IO, program: Program) -> Environment:
    env = Environment({})
    library.install(_library().names, env, io, program)
    _heap.restart()
    return env


def shallower(limits: Limits) -> Limits:
    """A waiting call takes over a kilobyte here, so the usual depth would need gigabytes."""
    return attrs.evolve(limits, depth=min(limits.depth, DEEPEST))


def with_hint(outcome: Outcome, io: IO) -> Outcome:
    """An outcome whose fault says so if it comes of standard Scheme. No rule uses this."""
    if outcome.ending is not Ending.FAULT:
        return outcome
    fault = Fault(outcome.kind, outcome.detail)
    return attrs.evolve(outcome, detail=explained(io, fault, outcome.span))


def at_top_level(
    rules: RuleSet, env: Environment, datum: Datum, io: IO, limits: Limits
) -> tuple[Outcome, list[Value]]:
    """Derive the judgment `top`. This is for the library and the REPL; no rule uses it."""
    outcome, values = rules.derive(Goal("top", datum, (env,)), io, shallower(limits), Display())
    return with_hint(outcome, io), values


@functools.cache
@uncounted
def _library() -> Environment:
    """Run the library by the rules of plain skeme, whatever extension is in use."""
    source = read_source(Path(__file__).with_name("skeme.rules"))
    rules = RuleSet([source], {**globals(), "Program": Program})
    env = Environment(dict(library.BUILT_IN))
    for datum in library.library().data:
        outcome, _ = at_top_level(rules, env, datum, IO(), Limits())
        if outcome.ending is not Ending.NORMAL:
            raise RuntimeError(f"the rules cannot run the library: {outcome.explanation()}")
    return env
