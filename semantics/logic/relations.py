"""Relations: judgments without effects, in which every rule that applies gives a result."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import Any, NamedTuple

from semantics.logic.checking import Index, entry, rows_matching
from semantics.logic.complaints import NOTHING
from semantics.logic.inferences import ITEM, Derive, Each, Equal, Lookup, Member, Premise, Test
from semantics.logic.shapes import Bindings, Shape
from semantics.rules.notation import Judgment, Mood
from semantics.runtime.limits import spend
from semantics.runtime.outcomes import Limit
from semantics.syntax.tree import Node

MOST_TERMS = 200
"""How many terms `reachable` lists before it gives up, as at any other limit."""
DEEPEST = 20_000
REDEX = "<redex>"


class Successor(NamedTuple):
    """A result, with the innermost rule that rewrote a phrase to get it, and that phrase."""

    result: Any
    rule: str
    redex: Any


class Splits(list[Any]):
    """All the ways to split a phrase. In a relation, `where plug, a = E(e)` tries each."""


class Relations:
    """Finds all the results of a goal. `consult` gives those of a static judgment."""

    def __init__(
        self,
        index: Index,
        consult: Callable[[str, Sequence[Any], Any], list[Any]],
        canonical: Callable[[Any], Hashable],
    ) -> None:
        self.index, self.consult, self.canonical = index, consult, canonical
        self.used: set[str] = set()
        self._depth = 0

    def successors(
        self, judgment: Judgment, contexts: Sequence[Any], subject: Any
    ) -> list[Successor]:
        """Return a successor for each derivation, in the order of the rules."""
        spend(1)
        if self._depth > DEEPEST:
            raise Limit("depth", DEEPEST, "nested judgments")
        found: list[Successor] = []
        self._depth += 1
        try:
            for rule in self.index(judgment, type(subject)):
                bound = None if rule.is_fallback and found else rule.entered(contexts, subject)
                for each in [] if bound is None else self._solutions(rule.premises, bound):
                    self.used.add(rule.rule.name)
                    name, redex = each.get(REDEX, (rule.rule.name, subject))
                    found.append(Successor(rule.result.build(each), name, redex))
        finally:
            self._depth -= 1
        return found

    def results(self, judgment: Judgment, contexts: Sequence[Any], subject: Any) -> list[Any]:
        """Return the results that are different up to renaming."""
        results = [each.result for each in self.successors(judgment, contexts, subject)]
        distinct: dict[Hashable, Any] = {}
        for result in results if len(results) > 1 else ():
            distinct.setdefault(self.canonical(result), result)
        return list(distinct.values()) or results

    def _solutions(self, premises: Sequence[Premise], bound: Bindings) -> list[Bindings]:
        solutions = [bound]
        for premise in premises:
            solutions = [new for old in solutions for new in self._extended(premise, old)]
        return solutions

    def _extended(self, premise: Premise, bound: Bindings) -> list[Bindings]:
        if isinstance(premise, Derive):
            return self._derived(premise, bound)
        if not isinstance(premise, Each):
            return satisfying(premise, bound)
        rows: list[tuple[Any, ...]] = [()]
        for item in premise.items.build(bound):
            if not premise.pattern.match(item, inner := dict(bound)):
                return []
            results = [each.get(ITEM) for each in self._solutions(premise.inner, inner)]
            rows = [
                (*row, result)
                for row in rows
                for result in results[: None if premise.collected else 1]
            ]
            spend(1 + len(rows))
        return (
            _matching(premise.collected, rows, bound) if premise.collected else [bound] * len(rows)
        )

    def _derived(self, premise: Derive, bound: Bindings) -> list[Bindings]:
        judgment, subject = premise.claim.judgment, premise.subject.build(bound)
        contexts = [context.build(bound) for context in premise.contexts]
        if judgment.mood is Mood.STATIC:
            return _matching(premise.result, self.consult(judgment.name, contexts, subject), bound)
        if wants_all(premise):
            return _matching(premise.result, [self.results(judgment, contexts, subject)], bound)
        rewrites = isinstance(subject, Node) and not judgment.arrow.isalpha() and REDEX not in bound
        return [
            new | {REDEX: each[1:]} if rewrites else new
            for each in self.successors(judgment, contexts, subject)
            for new in _matching(premise.result, [each.result], bound)
        ]


def wants_all(premise: Derive) -> bool:
    """True for `e --> *bs` outside a `for`, which takes the list of all successors."""
    return premise.claim.collects and ITEM not in premise.result.variables


def _matching(pattern: Shape, values: Sequence[Any], bound: Bindings) -> list[Bindings]:
    return [new for value in values if pattern.match(value, new := dict(bound))]


def satisfying(premise: Premise, bound: Bindings) -> list[Bindings]:
    """Return the bindings under which a side condition holds."""
    match premise:
        case Lookup(pattern, table, key):
            found = entry(table.build(bound), key.build(bound))
            return [] if found is NOTHING else _matching(pattern, [found], bound)
        case Equal(pattern, term):
            found = term.build(bound)
            return _matching(pattern, found if type(found) is Splits else [found], bound)
        case Member(_, rows):
            return rows_matching(premise, rows.build(bound), bound)
    assert isinstance(premise, Test)
    if callable(holds := premise.term.build(bound)) or isinstance(holds, Iterator):
        raise TypeError(
            f"the test at {premise.span} gives a {type(holds).__name__}, not a truth value"
        )
    return [bound] if holds else []


class Step:
    """What the name of a relation means in a term: `step(e)` is the list of successors."""

    def __init__(self, relations: Callable[[], Relations], judgment: Judgment) -> None:
        self.relations, self.judgment = relations, judgment

    def __call__(self, *goal: Any) -> list[Any]:
        return self.relations().results(self.judgment, goal[:-1], goal[-1])


def _explored(step: Step, term: Any) -> Iterator[tuple[Hashable, Any, bool]]:
    """Yield the key of each term that is reachable, the term, and whether it is a normal form."""
    canonical = step.relations().canonical
    waiting, seen = [(canonical(term), term)], {canonical(term)}
    for key, current in waiting:
        if len(seen) > MOST_TERMS:
            raise Limit("terms", MOST_TERMS, "reachable terms")
        successors = step(current)
        yield key, current, not successors
        for successor in successors:
            if (new := canonical(successor)) not in seen:
                seen.add(new)
                waiting.append((new, successor))


def reachable(step: Step, term: Any) -> list[Any]:
    """Return the terms that any number of steps lead to, up to renaming."""
    return [each for _, each, _ in _explored(step, term)]


def normal_forms(step: Step, term: Any) -> list[Any]:
    """Return the reachable terms that take no step."""
    return [each for _, each, is_normal in _explored(step, term) if is_normal]


def joinable(step: Step, a: Any, b: Any) -> bool:
    """True if two terms lead to a common one. The search stops as soon as they do."""
    seen: tuple[set[Hashable], set[Hashable]] = set(), set()
    for found in itertools.zip_longest(_explored(step, a), _explored(step, b)):
        for side, each in enumerate(found):
            if each:
                if each[0] in seen[1 - side]:
                    return True
                seen[side].add(each[0])
    return False
