"""Chains of uses: what a variable or a constant yields through a few eliminations.

A goal is often met by such a chain, and types are drawn so that chains will exist. Otherwise few
variables of a random program would be used, and almost no function would be called.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from semantics.backwards.planner import Planner
from semantics.backwards.plans import Plan
from semantics.logic.shapes import SEQUENCES, Bindings, Variable

ANY = object()
"""What a rule such as that for `case` yields: it uses a value up, and meets any goal."""


class Yield(NamedTuple):
    type: Any
    steps: tuple[Plan, ...]
    takes_parts: bool
    """True if some step has other phrases to generate, such as an argument."""
    weight: float = 1
    """The product of the steps' weights."""


class Head(NamedTuple):
    """A rule without judgments for premises, and the bindings that fix what it gives."""

    plan: Plan
    bound: Bindings
    type: Any
    mark: Hashable
    """What is noted once the variable has been used. A constant has None."""


def entries(table: Any) -> Iterable[tuple[Any, Any]]:
    """Return the keys and the values of a context. A value of None hides its name."""
    if type(table) in SEQUENCES:
        table = dict(enumerate(table))
    pairs = table.items() if isinstance(table, Mapping) else ()
    return [(key, value) for key, value in pairs if value is not None]


def slot_of(table: Any, key: Any) -> Any:
    """Return a key that stays the same when binders push on the front of a tuple."""
    return len(table) - key if type(table) in SEQUENCES else key


def mark_of(table: Any, key: Any, value: Any) -> Hashable:
    return slot_of(table, key), id(value)


class Chains:
    """The chains that the rules for one judgment and one kind of phrase allow, in one program."""

    def __init__(self, planner: Planner, plans: Sequence[Plan]) -> None:
        self.planner, self.policy = planner, planner.policy
        plans = [plan for plan in plans if plan.weight and plan.result.is_invertible]
        self.users = [plan for plan in plans if plan.principal]
        self.wrappers = [plan for plan in self.users if plan.eliminates and _yields_part(plan)]
        self.variables = [plan for plan in plans if plan.lookup and not plan.derives]
        self.axioms = [plan for plan in plans if not plan.lookup and not plan.derives]
        self.constants: list[tuple[Head, Yield]] = []
        self._users: dict[type, list[Plan]] = {}
        self._entries: dict[Hashable, tuple[Any, tuple[Head, list[Yield]] | None]] = {}
        self._yields: dict[int, tuple[Any, list[Yield]]] = {}
        self._scopes: dict[Hashable, tuple[Any, list[tuple[Head, list[Yield]]]]] = {}

    def add_constant(self, plan: Plan, bound: Bindings) -> None:
        head = Head(plan, bound, plan.result.build(bound), None)
        found = [each for each in self.yields(head.type) if each.steps and each.type is not ANY]
        self.constants += [(head, each) for each in found if each.steps[0].eliminates]

    def yields(self, type_: Any) -> list[Yield]:
        if known := self._yields.get(id(type_)):
            return known[1]
        found = [Yield(type_, (), False)]
        for each in found:
            may_go_on = each.type is not ANY and (not each.steps or _yields_part(each.steps[-1]))
            if may_go_on and len(each.steps) < self.policy.longest_chain:
                found += self._further(each)
        self._yields[id(type_)] = type_, found
        return found

    def _users_of(self, cls: type) -> list[Plan]:
        if (plans := self._users.get(cls)) is None:
            may_meet = self.planner.may_meet
            fitting = [p for p in self.users if p.principal and may_meet(p.principal.result, cls)]
            plans = self._users[cls] = fitting
        return plans

    def _further(self, so_far: Yield) -> Iterator[Yield]:
        for plan in self._users_of(type(so_far.type)):
            bound = Bindings()
            if plan.principal and self.planner.meets(so_far.type, plan.principal.result, bound):
                steps, takes = (*so_far.steps, plan), so_far.takes_parts or len(plan.sized) > 1
                if plan.result.variables <= bound.keys():
                    yield Yield(plan.result.build(bound), steps, takes, so_far.weight * plan.weight)
                elif isinstance(plan.result, Variable):
                    yield Yield(ANY, steps, takes, so_far.weight * plan.weight)

    def in_scope(self, contexts: Sequence[Any]) -> list[tuple[Head, list[Yield]]]:
        """Return the variables of some contexts, each with what it yields."""
        if known := self._scopes.get(key := tuple(map(id, contexts))):
            return known[1]
        found: list[tuple[Head, list[Yield]]] = []
        for plan in self.variables:
            bound = Bindings()
            pairs = zip(plan.inference.contexts, contexts, strict=True)
            if plan.lookup and all([pattern.match(value, bound) for pattern, value in pairs]):
                table = plan.lookup.table.build(bound)
                variables = [self._variable(plan, table, *each) for each in entries(table)]
                found += filter(None, variables)
        self._scopes[key] = contexts, found  # which keeps the ids from being given to others
        return found

    def _variable(
        self, plan: Plan, table: Any, name: Any, value: Any
    ) -> tuple[Head, list[Yield]] | None:
        mark, lookup, bound = mark_of(table, name, value), plan.lookup, Bindings()
        if (key := (plan, name, mark)) not in self._entries:
            assert lookup
            fits = lookup.key.is_invertible and plan.may_be_key(lookup, name)
            fits = fits and lookup.key.match(name, bound)
            found = None
            fits = fits and lookup.pattern.match(value, bound)
            if fits and plan.result.variables <= bound.keys():
                head = Head(plan, bound, plan.result.build(bound), mark)
                found = head, self.yields(head.type)
            self._entries[key] = value, found
        return self._entries[key][1]

    def meeting(
        self, goal: Any, contexts: Sequence[Any], size: int, appeal: Mapping[Hashable, float]
    ) -> tuple[list[tuple[Head, Yield]], list[float]]:
        """Return the chains that meet a goal, with weights that favour unused variables."""
        chains, weights = [], []
        policy, meets, nothing = self.policy, self.planner.meets, Bindings()
        for head, yields in self.in_scope(contexts):
            freshness = appeal.get(head.mark, 1)
            for each in yields:
                if each.type is ANY:
                    weight = policy.of_case_analysis(size, freshness == 1)
                elif meets(each.type, goal, nothing):
                    is_alias = not each.steps and len(yields) > 2 and is_mutable(yields)
                    worth = policy.alias_chain if is_alias else policy.of_chain(each, size)
                    weight = freshness * worth
                else:
                    continue
                if weight:
                    chains.append((head, each))
                    # Where there is no size left, a weight would make ever deeper phrases.
                    boost = max(each.weight * head.plan.weight, 1) if size > 1 else 1
                    weights.append(weight * boost)
        for head, each in self.constants if size > 1 else ():
            if meets(each.type, goal, nothing):
                chains.append((head, each))
                weights.append(policy.constant_chain * max(each.weight * head.plan.weight, 1))
        return chains, weights


def is_mutable(yields: Sequence[Yield]) -> bool:
    """True for a value that can be both read and given something, as a reference can."""
    parts = [each for each in yields if len(each.steps) == 1 and each.type is not ANY]
    return len({each.takes_parts for each in parts if each.steps[0].eliminates}) > 1


def _yields_part(plan: Plan) -> bool:
    """True if a rule's result is a part of the type of its first premise."""
    return bool(plan.principal and plan.result.variables & plan.principal.result.variables)
