"""Relates the rules' environments to the compiler's scopes.

An obligation is given a `Base`: a scope and an environment that are assumed to be related. What it
builds on them, on either side, is checked name by name at each hole.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import attrs
import z3

from proofs.induction.cases import Case, formula, normal, number
from proofs.induction.cells import Stack, cell_term
from proofs.induction.layout import Layout, Placement
from proofs.induction.plain import operations as op
from proofs.induction.plain.objects import Objects
from proofs.induction.plain.values import Model, Native, Record, Word, is_integer
from proofs.induction.relation import ask
from proofs.induction.store import Store
from proofs.symbolic.integers import term_of
from proofs.symbolic.paths import Cut, Term


@attrs.define(eq=False)
class Base:
    level: Any
    meaning: Callable[[Any], Any]
    """Returns the compiler's entry for a name, or None if the name is undeclared."""
    stack: Stack
    """The part of the stack that may hold the values of the names in this scope."""
    scope: Any = None


@attrs.frozen
class View:
    """A scope, as the names that it adds to a base."""

    base: Base | None
    names: dict[Any, Any]
    level: Any


@attrs.frozen(eq=False)
class Cell:
    """A placeholder for the variable at a memory index, used while a denotation is checked."""

    index: Term


def spelling(name: Any) -> str:
    return name.spelling if type(name) is Word else str(name)


class Environment(Model):
    """An environment of the rules: a base, and the names that have been added to it."""

    what = "an environment"

    def __init__(self, names: Names, base: Base, added: dict[Any, Any] | None = None) -> None:
        self.names, self.base, self.added = names, base, added or {}

    def kind(self) -> type:
        return dict

    def copied(self) -> Environment:
        return Environment(self.names, self.base, dict(self.added))

    def attribute(self, name: str) -> Any:
        if name == "copy":
            return Native(lambda: self.names.python.copy_of(self))
        return Native(self.get) if name == "get" else super().attribute(name)

    def get(self, key: Any, default: Any = None) -> Any:
        self.names.lookups += 1
        if (found := op.key_in(self.added, key)) is not op.ABSENT:
            return self.added[found]
        if (meaning := self.base.meaning(key)) is None:
            return default
        return self.names.assumed(self.base, meaning, spelling(key))

    def contains(self, key: Any) -> bool:
        return self.get(key, op.ABSENT) is not op.ABSENT

    def item(self, key: Any) -> Any:
        if (found := self.get(key, op.ABSENT)) is op.ABSENT:
            raise KeyError(spelling(key))
        return found

    def set_item(self, key: Any, value: Any) -> None:
        self.names.python.changed(self)
        found = op.key_in(self.added, key)
        self.added[op.checked_key(key) if found is op.ABSENT else found] = value


class Reading:
    """The `run` argument of the relation's `denotation`. It checks each claim made through it."""

    def __init__(self, names: Names, level: Any, stack: Stack, name: str) -> None:
        self.names, self.level, self.stack, self.name = names, level, stack, name
        self.unchecked: list[Any] = []
        """The variables and blocks that the denotation asked for and that are not yet compared."""
        self._is_testing = False

    def offered(self) -> Record:
        """Return the methods that a denotation may call. `level` is hidden, as it varies by use."""

        def offer(method: Callable[..., Any]) -> Native:
            def call(*arguments: Any) -> Any:
                if self._is_testing:  # its claim would be assumed even where the test skips it
                    raise Cut("the test of `run.holds` uses `run`")
                return method(*arguments)

            return Native(call)

        methods = self.holds, self.top, self.stacked, self.variable, self.procedure
        return Record("`run`", {method.__name__: offer(method) for method in methods})

    def _claim(self, claim: Term, reason: str) -> None:
        self.names.case.require(claim, f"{self.name} {reason}")

    def _in_chain(self, level: Any) -> None:
        is_outer = z3.And(term_of(level) >= 0, term_of(level) <= term_of(self.level))
        self._claim(is_outer, "is given a level outside the static chain")

    def holds(self, test: Any) -> None:
        python, self._is_testing = self.names.python, True
        with python.sealed():
            claim = formula(lambda: op.truth(python.call(test, [])))
        self._is_testing = False
        self._claim(claim, "is given a meaning that the relation does not allow")

    def top(self, level: Any) -> Any:
        self._in_chain(level)
        return self.names.store.top(level)

    def stacked(self, index: Any) -> Any:
        i = term_of(index)
        self._claim(z3.And(i >= 0, i < self.stack.length), "is compiled to a place off the stack")
        return number(self.stack.at(i))

    def variable(self, cell: Any) -> Any:
        self.unchecked.append(made := Cell(normal(cell_term(cell))))
        return made

    def procedure(self, entry: Any, level: Any, size: Any) -> tuple[Any, Any]:
        """Return a procedure's block, and the environment of its declaration."""
        self._in_chain(level)
        if (block := self.names.code.routine(entry)) is None:
            self.names.case.fail(f"{self.name} has an entry at which no block begins")
        self._claim(term_of(level) == term_of(block.view(None).level), "is given a wrong level")
        if block.size is not None:
            self._claim(term_of(size) == term_of(block.size), "is given a wrong size of frame")
        self.unchecked.append(block)
        return block.phrase, block


class Assuming(Reading):
    """A `Reading` that assumes its claims, which were checked where the name was declared."""

    def _claim(self, claim: Term, reason: str) -> None:
        self.names.case.assume(claim)

    def variable(self, cell: Any) -> Any:
        store, index = self.names.store, normal(cell_term(cell))
        self.names.case.shown.setdefault(self.name, store.cells.at(index))
        return store.given_variable(index)

    def procedure(self, entry: Any, level: Any, size: Any) -> tuple[Any, Any]:
        self._in_chain(level)
        block, home = self.names.code.called(entry, level, size)
        return block.phrase, Environment(self.names, home)


class Names:
    def __init__(self, store: Store, code: Layout) -> None:
        self.store, self.code = store, code
        self.relation = store.relation
        self.case: Case = store.case
        self.python: Objects = store.python
        self.lookups = 0

    def assumed(self, base: Base, meaning: Any, name: str) -> Any:
        """Return the rules' value for an outer name, given the compiler's `meaning` for it."""
        return self._denotation(meaning, Assuming(self, base.level, base.stack, name))

    def _denotation(self, meaning: Any, run: Reading) -> Any:
        if op.kind_of(meaning) not in self.relation.meanings:
            raise Cut(f"the relation does not say what a {type(meaning).__name__} means")
        return ask(self.python, self.relation, "denotation", meaning, run.offered())

    def check(self, environment: Any, place: Placement, stack: Stack, seen: Any = None) -> View:
        """Check that an environment is related to the scope that a phrase was compiled in."""
        if type(environment) not in (dict, Environment):
            raise Cut("a context of the rules is no dict")
        base = environment.base if type(environment) is Environment else None
        view, seen = place.view(base), set() if seen is None else seen
        if (id(environment), id(place)) in seen:  # procedures refer to their own environment
            return view
        seen.add((id(environment), id(place)))
        if view.base is not base:
            self.case.fail("a phrase is compiled in one scope, and run in another's environment")
        if base:
            self.case.require(base.stack.begins(stack, self.case), "a value on the stack is lost")
        least = base.level if base and self.store.has_frames else 0
        self.case.require(term_of(least) <= term_of(view.level), "a scope has a wrong level")
        for name in dict.fromkeys([*view.names, *(environment.added if base else environment)]):
            run = Reading(self, view.level, stack, f"the name {spelling(name)}")
            meaning = view.names[name] if name in view.names else base and base.meaning(name)
            if meaning is None or not op.contains(environment, name):
                self.case.fail(f"{run.name} is known to only one side")
            actual = self.python.item(environment, name)
            self._compare(actual, self._denotation(meaning, run), run, seen)
            if run.unchecked:  # `Assuming` would assume facts about it that were never checked
                raise Cut("a denotation asks for a variable or a procedure, and does not return it")
        return view

    def _compare(self, actual: Any, expected: Any, run: Reading, seen: Any) -> None:
        wrong = f"{run.name} means one thing to the rules, and another to the compiler"
        run.unchecked = [each for each in run.unchecked if each is not expected]
        if type(expected) is Placement:
            self.check(actual, expected, run.stack, seen)
        elif type(expected) is Cell and type(actual) is self.relation.place[0]:
            self.store.check_variable(actual, expected.index, run.name)
        elif is_integer(expected) and is_integer(actual):
            self.case.require(term_of(actual) == term_of(expected), wrong)
        elif actual is expected:
            return
        elif type(actual) is type(expected) and _is_record(actual):
            for field in attrs.fields(type(actual)):
                self._compare(getattr(actual, field.name), getattr(expected, field.name), run, seen)
        else:
            self.case.fail(wrong)


def _is_record(value: object) -> bool:
    """True if a value is compared field by field. Phrases and stand-ins are not."""
    return attrs.has(type(value)) and not isinstance(value, Model) and not hasattr(value, "span")
