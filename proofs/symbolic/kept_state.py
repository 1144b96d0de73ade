"""Detects state that a user's definition keeps from one run to the next.

A search runs the definition many times in one process, whereas a real run starts afresh.
"""

from __future__ import annotations

import collections
import functools
import inspect
import itertools
import sys
from collections.abc import Iterable, Iterator
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

from machines.core.compiler import Compiler
from machines.core.introspection import BUNDLED
from semantics.definition.language import Language

# pytest rewrites each `assert` in a test file to name its own module.
NOT_A_USERS = frozenset(["proofs", "semwb", "z3", "attr", "_pytest", *sys.stdlib_module_names])
COLLECTIONS = (list, tuple, set, frozenset, collections.deque)


def is_users(module: object) -> bool:
    """True of the name of a module that is neither bundled nor of the standard library."""
    return not f"{module}.".startswith(BUNDLED) and str(module).split(".")[0] not in NOT_A_USERS


class KeptState:
    """A snapshot of every object that the user's functions in a definition can reach."""

    def __init__(self, language: Language, compilers: Iterable[type[Compiler]]) -> None:
        self._roots: list[Any] = [*language.ruleset.vocabulary.values()]
        for cls in compilers:
            behaviours = [entry.behaviour for entry in cls.machine.instructions.values()]
            self._roots += [cls, cls.machine.state, *behaviours]
        self._first = self._contents()

    def has_changed(self) -> bool:
        pairs = itertools.zip_longest(self._first, self._contents())
        return not all(_is_same(old, new) for old, new in pairs)

    def _contents(self) -> list[Any]:
        found, seen = list(self._roots), set()
        for thing in found:
            if id(thing) not in seen:
                seen.add(id(thing))
                found += _inside(thing)
        return found


def _is_same(old: Any, new: Any) -> bool:
    return old is new or (type(old) is type(new) and type(old) in (int, str) and old == new)


def _inside(thing: Any) -> Iterable[Any]:
    cls = type(thing)
    if issubclass(cls, dict):
        return [len(thing), *thing.keys(), *thing.values()]
    if issubclass(cls, COLLECTIONS):
        return [len(thing), *thing]
    if cls is itertools.count:
        return [repr(thing)]
    if cls is FunctionType:
        return _named_by(thing) if is_users(thing.__module__) else ()
    if cls in (MethodType, classmethod, staticmethod):
        return [thing.__func__, getattr(thing, "__self__", None)]
    if cls is functools.partial:
        return [thing.func, thing.args, thing.keywords]
    if cls is property:
        return [thing.fget, thing.fset]
    if issubclass(cls, type):
        own = [base for base in thing.__mro__ if is_users(base.__module__)]
        return [value for base in own for value in _attributes(base).values()]
    if cls is ModuleType or not is_users(cls.__module__):
        return ()
    slots = [name for name, _ in inspect.getmembers_static(cls, inspect.ismemberdescriptor)]
    return [cls, *_attributes(thing).values(), *[getattr(thing, name, None) for name in slots]]


def _attributes(thing: Any) -> dict[str, Any]:
    """Return an object's attributes, without dunder data such as the lazy `__annotations__`."""
    names = getattr(thing, "__dict__", {})
    return {n: v for n, v in names.items() if n[:2] != "__" or type(v) is FunctionType}


def _named_by(function: FunctionType) -> Iterator[Any]:
    yield from function.__defaults__ or ()
    yield from (function.__kwdefaults__ or {}).values()
    yield from vars(function).values()
    for cell in function.__closure__ or ():
        try:
            yield cell.cell_contents
        except ValueError:  # it has no value yet
            yield None
    names = dict.fromkeys(_names_in(function.__code__))
    for name in names:
        yield (value := function.__globals__.get(name))
        if type(value) is ModuleType and is_users(value.__name__):
            yield from map(vars(value).get, names)


def _names_in(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names_in(constant)
