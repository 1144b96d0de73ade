"""Relations: judgments without effects, in which every rule that applies gives a result."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import Any, NamedTuple

from semantics.logic.checking import Index
from semantics.logic.inferences import ITEM, Derive, Each, Inference
from semantics.logic.shapes import Bindings, Construction, Variable
from semantics.logic.solving import Solver, matching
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


class Relations(Solver):
    """Finds all the results of a goal. `consult` gives those of a static judgment."""

    most_solutions = None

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
                for each in [] if bound is None else self.solve_all(rule.premises, bound):
                    self.used.add(rule.rule.name)
                    name, redex = each.get(REDEX) or (rule.rule.name, subject)
                    found.append(Successor(_result(rule, each), name, redex))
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

    def round(self, item: Any, loop: Each, bound: Bindings) -> list[Bindings]:
        spend(1)
        return super().round(item, loop, bound)

    def derive(self, premise: Derive, bound: Bindings) -> list[Bindings]:
        judgment, subject = premise.claim.judgment, premise.subject.build(bound)
        contexts = [context.build(bound) for context in premise.contexts]
        if judgment.mood is Mood.STATIC:
            return matching(premise.result, self.consult(judgment.name, contexts, subject), bound)
        if wants_all(premise):
            return matching(premise.result, [self.results(judgment, contexts, subject)], bound)
        rewrites = isinstance(subject, Node) and not judgment.arrow.isalpha()
        is_second = REDEX in bound  # a rule that rewrites two parts at once is itself the step
        return [
            new.branch({REDEX: None if is_second else each[1:]}) if rewrites else new
            for each in self.successors(judgment, contexts, subject)
            for new in matching(premise.result, [each.result], bound)
        ]


def _result(rule: Inference, bound: Bindings) -> Any:
    result = rule.result.build(bound)
    is_part = isinstance(rule.result, Variable) and rule.result.name in rule.subject.variables
    if result is None and is_part and isinstance(rule.subject, Construction):
        part = rule.rule.conclusion.result.text
        raise ValueError(
            f"rule {rule.rule.name} gives a part that is absent; test `{part} is not None`"
        )
    return result


def wants_all(premise: Derive) -> bool:
    """True for `e --> *bs` outside a `for`, which takes the list of all successors."""
    return premise.claim.collects and ITEM not in premise.result.variables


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
