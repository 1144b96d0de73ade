"""Finds the functions that a definition uses, by following the names in its rules and its code."""

from __future__ import annotations

import functools
import inspect
import re
import sys
import types
from collections.abc import Sequence
from typing import TYPE_CHECKING

import attrs

from machines.core.compiler import Compiler
from machines.core.introspection import home_of
from semantics.definition.language import Language
from semantics.rules.lines import plain
from semantics.text.python import codes_in

if TYPE_CHECKING:
    from semantics.passes.translation import Translation


def functions_behind(
    language: Language, compilers: Sequence[type[Compiler]]
) -> dict[types.FunctionType, str]:
    """Return the primitives, compiler clauses and instruction behaviours that a definition uses.

    Each function maps to the part that it belongs to: "rules", "compiler" or "machine".
    """
    finder = Finder()
    spans = [rule.span for rule in language.ruleset.definition.rules.values()]
    spans += [state.span for state in language.ruleset.states.values()]
    for span in spans:
        for name in re.findall(r"\w+", plain(span.text)):
            finder.follow(language.domains.get(name), "rules", None)
    # A rule may get a primitive from a table, and not name it.
    for table in language.domains.values():
        if isinstance(table, dict):
            finder.follow(table, "rules", None)
    for compiler in compilers:
        finder.compiler(compiler, ("program", "finish", "improve", "output"))
        finder.machine(compiler)
    finder.passes(language.translations)
    return finder.found


def functions_under_test(
    compilers: Sequence[type[Compiler]], optimize: bool
) -> dict[types.FunctionType, str]:
    """Return the functions that compiling and running may call, each with its part."""
    finder = WideFinder()
    entries = ("__init__", "translate", "program", "compile", "emit", "place", "finish", "output")
    for compiler in compilers:
        finder.compiler(compiler, (*entries, "improve") if optimize else entries)
        finder.machine(compiler)
    return {f: "machine" if _is_machine_code(f) else part for f, part in finder.found.items()}


def _is_machine_code(function: types.FunctionType) -> bool:
    """True for a bundled machine's values and state, which its compiler may mention as well."""
    return home_of(function).startswith("machines.") and "optimizer" not in home_of(function)


class Finder:
    """Collects in `found` the definition's functions that are reachable from given ones."""

    def __init__(self) -> None:
        self.found: dict[types.FunctionType, str] = {}
        self.opened: set[int] = set()
        self.followed: set[tuple[object, type | None]] = set()

    def compiler(self, compiler: type[Compiler], entries: Sequence[str]) -> None:
        for name in (*entries, *sorted(compiler.clause_names())):
            self.method(compiler, name, "compiler")
        self.passes(compiler._passes_before())

    def passes(self, translations: Sequence[Translation]) -> None:
        for each in translations:
            self.follow(each.stated.function, "compiler", None)
            for rule in each.definition.rules.values():
                for name in re.findall(r"\w+", plain(rule.span.text)):
                    self.follow(each.stated.domains.get(name), "compiler", None)

    def machine(self, compiler: type[Compiler]) -> None:
        machine = compiler.machine
        for name, entry in machine.instructions.items():
            if compiler.optimizes or name not in compiler.never_emits:
                self.follow(entry.behaviour, "machine", machine.state)
        for name in ("__init__", "fetch", "finish"):
            self.method(machine.state, name, "machine")

    def method(self, cls: type, name: str, part: str) -> None:
        """Follow a method, and those that it overrides for as long as each calls `super()`."""
        for base in cls.__mro__:
            if (member := vars(base).get(name)) is not None:
                function = getattr(member, "__func__", None) or getattr(member, "fget", member)
                self.follow(function, part, cls)
                code = getattr(function, "__code__", None)
                if not code or "super" not in _names(code):
                    return

    def follow(self, thing: object, part: str, cls: type | None) -> None:
        """Record a function, or a class's methods, and follow every name that they mention.

        `cls` is the class whose methods the function may be calling.
        """
        if (held := _held_by(thing)) and id(thing) not in self.opened:
            self.opened.add(id(thing))
            for inner in held:
                self.follow(inner, part, cls)
        if isinstance(thing, type) and _is_definition(thing.__module__):
            for member in vars(thing).values():
                is_method = isinstance(member, types.FunctionType)
                if is_method and member.__name__ not in ("__str__", "__repr__"):
                    self.follow(member, part, thing)
        if not isinstance(thing, types.FunctionType) or (thing, cls) in self.followed:
            return
        is_written = thing.__code__.co_filename == thing.__globals__.get("__file__")
        if not (is_written and _is_definition(home_of(thing))):
            return
        self.found.setdefault(thing, part)
        self.followed.add((thing, cls))  # for another class, its names may lead to other methods
        for name in _names(thing.__code__):
            self.follow(thing.__globals__.get(name), part, cls)
            if cls:
                self.method(cls, name, part)


class WideFinder(Finder):
    """A finder that also goes through decorators, closures, lists and imported modules."""

    def follow(self, thing: object, part: str, cls: type | None) -> None:
        is_new = id(thing) not in self.opened
        super().follow(thing, part, cls)
        if is_new:
            self.opened.add(id(thing))
            for inner in self._behind(thing):
                self.follow(inner, part, cls)

    def _behind(self, thing: object) -> list[object]:
        if isinstance(thing, list | tuple):
            return list(thing)
        if not callable(thing) or isinstance(thing, type):
            return []
        if wrapped := getattr(thing, "__wrapped__", None):
            return [wrapped]
        if not isinstance(thing, types.FunctionType) or thing not in self.found:
            return []
        names = _names(thing.__code__)
        modules = [m for m in map(thing.__globals__.get, names) if type(m) is types.ModuleType]
        members = [vars(m).get(name) for m in modules for name in names]
        enclosed = inspect.getclosurevars(thing).nonlocals.values()
        return [each for each in (*members, *enclosed) if isinstance(each, types.FunctionType)]


def _held_by(thing: object) -> list[object]:
    """Return what a dict, a `partial` or a record holds, since that may be a primitive."""
    if isinstance(thing, dict):
        return list(thing.values())
    if isinstance(thing, functools.partial):
        return [thing.func, *thing.args]
    kind = type(thing)
    if attrs.has(kind) and _is_definition(kind.__module__):
        fields = [getattr(thing, field.name, None) for field in attrs.fields(kind)]
        return [*fields, vars(kind).get("__call__")]
    return []


def _names(code: types.CodeType) -> list[str]:
    return [name for each in codes_in(code) for name in each.co_names]


def _is_definition(module: str | None) -> bool:
    """True if a module belongs to a language or a machine, and not to the core or a library."""
    package, *rest = (module or "builtins").split(".")
    if module == "semantics.rules.arithmetic":  # primitives that several languages' rules use
        return True
    if package == "machines":
        return rest[:1] not in ([], ["core"])
    libraries = {"semantics", "attr", "attrs", "lark", "networkx"}
    return package not in libraries | sys.stdlib_module_names
