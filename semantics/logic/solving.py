"""What side conditions and loops mean, for every kind of rule but those that run.

`Solver` interprets them, and compiled static rules call the functions that it is made of. The
checker and a property take the first solution of a premise, a relation takes them all, and the
generator takes a random one. docs/rules.md has a table of what else differs between them.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, ClassVar

from semantics.logic.inferences import (
    ITEM,
    Derive,
    Each,
    Equal,
    Lookup,
    Member,
    Premise,
    Test,
    warn_of_always_true,
)
from semantics.logic.shapes import SEQUENCES, UNKNOWN, Bindings, Computed, Shape
from semantics.runtime.limits import spend

NOTHING = object()
"""What a premise has found when it has found no value."""


class Splits(list[Any]):
    """All the ways to split a phrase. In a relation, `where plug, a = E(e)` tries each."""


def entry(table: Any, key: Any) -> Any:
    """Return `table[key]`, or NOTHING if there is none. A list has no negative indexes."""
    if table is UNKNOWN or key is UNKNOWN:
        return UNKNOWN
    try:
        return NOTHING if type(table) in SEQUENCES and key < 0 else table[key]
    except LookupError:
        return NOTHING


def fetched(term: Computed, bound: Bindings) -> Any:
    """Return the value of a term such as `env[x].type`, or NOTHING if an entry is missing."""
    try:
        return term.build(bound)
    except (KeyError, IndexError):
        return NOTHING


def is_true(value: Any, test: Test, forgives: bool = True) -> bool:
    """Return the truth of a test's value. A function or an iterator gets a warning, or an error."""
    if type(value) is not bool and (callable(value) or isinstance(value, Iterator)):
        if not forgives:
            kind = type(value).__name__
            raise TypeError(f"the test at {test.span} gives a {kind}, not a truth value")
        warn_of_always_true(test.span)
    return bool(value)


def rows_to_try(rows: Any, sought: Any) -> Iterable[Any]:
    """Return the candidates of `where P in rows`. `sought` is NOTHING if P has new variables."""
    if type(rows) not in SEQUENCES and sought is not NOTHING:
        return [sought] if sought in rows else []
    candidates: Iterable[Any] = (
        sorted(rows, key=repr) if isinstance(rows, set | frozenset) else rows
    )
    return candidates


def matching(pattern: Shape, values: Iterable[Any], bound: Bindings) -> list[Bindings]:
    """Return the bindings for each value that matches, in order."""
    return [new for value in values if pattern.match(value, new := bound.branch())]


class Solver:
    """Finds the bindings under which premises hold. A subclass says how judgments are derived.

    Solutions are lists and not generators, because a recursion through those uses the C stack.
    """

    most_solutions: ClassVar[int | None] = 1
    forgives_missing_entries: ClassVar[bool] = False
    """Whether `where t = env[x].type` just fails if there is no `x`. If not, it raises KeyError."""
    forgives_always_true: ClassVar[bool] = False
    """Whether a test that gives a function or an iterator holds, with a warning, or is an error."""
    collection: ClassVar[Callable[[list[Any]], Any]] = tuple
    """What the results of a `for` are collected in."""

    def derive(self, premise: Derive, bound: Bindings) -> list[Bindings]:
        raise NotImplementedError

    def value(self, term: Shape, bound: Bindings) -> Any:
        return term.build(bound)

    def failed(self, premise: Premise, found: Any, bound: Bindings) -> list[Bindings]:
        """Return the bindings to go on with after a premise has failed on a value."""
        return []

    def solve_all(self, premises: Sequence[Premise], bound: Bindings) -> list[Bindings]:
        solutions = [bound]
        for premise in premises:
            solutions = [new for old in solutions for new in self.solve(premise, old)]
        return solutions

    def solve(self, premise: Premise, bound: Bindings) -> list[Bindings]:
        if type(premise) is Derive:
            return self.derive(premise, bound)
        if type(premise) is Each:
            return self.loop(premise, bound)
        solutions, found = self.condition(premise, bound)
        return solutions[: self.most_solutions] or self.failed(premise, found, bound)

    def matched(
        self, premise: Premise, pattern: Shape, value: Any, bound: Bindings
    ) -> list[Bindings]:
        return matching(pattern, [value], bound) or self.failed(premise, value, bound)

    # Side conditions

    def condition(self, premise: Premise, bound: Bindings) -> tuple[list[Bindings], Any]:
        """Return all the solutions of a side condition, and the value that it has found."""
        match premise:
            case Lookup(pattern, table, key):
                found = entry(self.value(table, bound), self.value(key, bound))
            case Equal(pattern, term):
                found = self._computed(term, bound)
            case Member(pattern, rows):
                return _rows_matching(pattern, self.value(rows, bound), bound), NOTHING
            case _:
                assert isinstance(premise, Test)
                holds = is_true(self.value(premise.term, bound), premise, self.forgives_always_true)
                return [bound] if holds else [], NOTHING
        values = [] if found is NOTHING else found if type(found) is Splits else [found]
        return matching(pattern, values, bound), found

    def _computed(self, term: Shape, bound: Bindings) -> Any:
        try:
            return self.value(term, bound)
        except (KeyError, IndexError):
            if self.forgives_missing_entries and isinstance(term, Computed) and term.is_table:
                return NOTHING
            raise

    # Loops

    def loop(self, loop: Each, bound: Bindings) -> list[Bindings]:
        return self.over(self.value(loop.items, bound), loop, bound)

    def over(self, items: Iterable[Any], loop: Each, bound: Bindings) -> list[Bindings]:
        """Solve a loop for these items. If rounds have several results, try every combination."""
        rows: list[list[Any]] = [[]]
        for item in items:
            if not (results := [each.get(ITEM) for each in self.round(item, loop, bound)]):
                return []
            if loop.collected and len(results) > 1:
                rows = [[*row, result] for row in rows for result in results]
                spend(len(rows))
            else:
                for row in rows:
                    row.append(results[0])
        if not (pattern := loop.collected):
            return [bound]
        collected = map(type(self).collection, rows)
        return [new for value in collected for new in self.matched(loop, pattern, value, bound)]

    def round(self, item: Any, loop: Each, bound: Bindings) -> list[Bindings]:
        entered = self.matched(loop, loop.pattern, item, bound)
        return self.solve_all(loop.inner, entered[0]) if entered else []


def _rows_matching(pattern: Shape, rows: Any, bound: Bindings) -> list[Bindings]:
    if rows is UNKNOWN:
        return matching(pattern, [UNKNOWN], bound)
    is_known = type(rows) not in SEQUENCES and pattern.variables <= bound.keys()
    return matching(
        pattern, rows_to_try(rows, pattern.build(bound) if is_known else NOTHING), bound
    )
