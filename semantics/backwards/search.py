"""Meets a goal by choosing a rule, or a chain of rules, whose conclusion fits it.

There is no unification. A goal's result is complete, or else open, and then any result will do.
"""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import Any

from semantics.backwards.application import Application
from semantics.backwards.chains import ANY, Chains, Head, Yield, entries, is_mutable, mark_of
from semantics.backwards.drawing import Drawer, Hole
from semantics.backwards.goals import OPEN, Met, PhraseGoal, Undrawable
from semantics.backwards.planner import Planner
from semantics.backwards.plans import Plan, fits
from semantics.grammars.kinds import Constant, Kind, Many, OneOf, Phrase, Row
from semantics.logic import shapes
from semantics.logic.checking import looks_inside
from semantics.logic.shapes import Bindings
from semantics.rules.notation import DONE, Judgment
from semantics.runtime.choices import Choices
from semantics.syntax.tree import Node, size


class Search:
    """Generates the phrases of one program."""

    def __init__(
        self, planner: Planner, choices: Choices, emphasis: Callable[[str], float]
    ) -> None:
        self.planner, self.choices, self.emphasis = planner, choices, emphasis
        self.policy = policy = planner.policy
        self.drawer = Drawer(planner.palette, choices, emphasis)
        self.appeal: dict[Hashable, float] = {}
        """How gladly a variable is used, by its mark. It is 1 for those that are not listed."""
        self.fuel, self.floor, self.depth = 10**9, 0, 0
        self.unfinished: set[str | None] = set()
        """The names of the routines whose bodies are still holes."""
        self.clashes = choices.pick(policy.clash_shares)
        """How often a binder takes a name that is in use on purpose."""
        self.has_theme = choices.chance(policy.theme_share)
        self._themes: dict[Kind, Any] = {}
        self._menus: dict[Any, tuple[list[Plan], list[float]]] = {}
        self._chains: dict[tuple[str, Kind], Chains] = {}

    def restart(self, favourite: str | None, contexts: Sequence[Any]) -> None:
        """Get ready for a goal that has nothing to do with the last, and favour a name in it."""
        self.floor, self.depth = self.fuel - self.policy.edit_fuel, 0
        pairs = [(table, entry) for table in contexts for entry in entries(table)]
        marks = [mark_of(table, *entry) for table, entry in pairs if entry[0] == favourite]
        self.appeal = dict.fromkeys(marks, self.policy.favourite)

    def meet(self, goal: PhraseGoal, rule: str | None = None) -> Met | None:
        """Return a phrase for a goal, by one `rule` if that is given; or None.

        A goal that nothing meets soon runs out of fuel.
        """
        if self.depth > self.policy.deepest:
            return None
        allowed = self.policy.fuel_per_node * max(goal.size, 0) + self.policy.spare_fuel
        floor, self.floor = self.floor, max(self.floor, self.fuel - allowed)
        self.depth += 1
        if rule:
            plans = [p for p in self.planner.plans(goal.judgment.name, goal.kind) if p.name == rule]
            met = self._by_plans(goal, plans, [1] * len(plans))
        else:
            met = self._by_sketch(goal) if goal.sketch is not OPEN else self._afresh(goal)
        self.floor, self.depth = floor, self.depth - 1
        return met

    def _afresh(self, goal: PhraseGoal) -> Met | None:
        if not (isinstance(goal.kind, Phrase) or self.planner.plans(goal.judgment.name, goal.kind)):
            return self._inside(goal)
        if goal.result is not OPEN and goal.result is not DONE and (met := self._by_chain(goal)):
            return met
        if goal.size > 1:
            return self._by_rule(goal, "roomy" if goal.size < self.policy.large else "large")
        grows = goal.size > self.policy.overdraft and self.choices.chance(self.policy.growing_share)
        if grows and (met := self._by_rule(goal, "growing")):
            return met
        return self._by_rule(goal, "closing") or self._by_rule(goal, "roomy")

    def _attempts(self, plans: list[Plan], weights: list[float]) -> Iterator[Plan]:
        """Yield plans in a random order while there is fuel. One may fail by bad luck alone."""
        while plans and self.fuel > self.floor:
            plan = self.choices.weighted(plans, weights)
            yield from [plan] * (self.policy.tries if plan.derives else 1)
            at = plans.index(plan)
            plans, weights = plans[:at] + plans[at + 1 :], weights[:at] + weights[at + 1 :]

    def _by_rule(self, goal: PhraseGoal, mode: str) -> Met | None:
        return self._by_plans(goal, *self._menu(goal, mode))

    def _by_plans(self, goal: PhraseGoal, plans: list[Plan], weights: list[float]) -> Met | None:
        for plan in self._attempts(plans, weights):
            bound = self._entered(plan, goal)
            if bound is not None and (met := Application(self, plan, goal, bound).run()):
                return met
        return None

    def _menu(self, goal: PhraseGoal, mode: str) -> tuple[list[Plan], list[float]]:
        result = None if goal.result is OPEN else type(goal.result)
        key: Any = goal.judgment.name, goal.kind, result, mode
        if (menu := self._menus.get(key)) is None:
            plans, merits = self.planner.menu(*key)
            weights = [
                w * (1 if p.rest else self.emphasis(p.name) or self.policy.muted_rule)
                for p, w in zip(plans, merits, strict=True)
            ]
            menu = self._menus[key] = plans, weights
        names = (len(list(entries(each))) for each in goal.contexts)
        if goal.result is OPEN and sum(names) < self.policy.few_names:
            pairs = zip(*menu, strict=True)
            more = self.policy.declaration
            return menu[0], [w if plan.result.is_invertible else more * w for plan, w in pairs]
        return menu

    def _entered(self, plan: Plan, goal: PhraseGoal) -> Bindings | None:
        """Return the bindings of a rule's conclusion, if it fits the goal."""
        bound = Bindings()
        for pattern, value in zip(plan.inference.contexts, goal.contexts, strict=True):
            if not pattern.match(value, bound):
                return None
        is_matched = goal.result is not OPEN and plan.result.is_invertible
        fits = not is_matched or self.planner.meets(plan.result, goal.result, bound)
        return bound if fits else None

    # Phrases that are drawn already, and lists

    def _by_sketch(self, goal: PhraseGoal) -> Met | None:
        if type(goal.sketch) is Hole:
            met = self._afresh(goal._replace(kind=goal.sketch.kind, sketch=OPEN))
            goal.sketch.filling.extend([met.phrase] if met else [])
            return met and Met(goal.sketch, met.result)
        if not (plans := self.planner.plans(goal.judgment.name, goal.kind)):
            return self._inside(goal)
        for plan in self._attempts(plans, [p.weight + self.policy.last_resort for p in plans]):
            bound, holes = self._entered(plan, goal), list[tuple[Hole, shapes.Shape]]()
            if bound is None or not _fits_sketch(plan.subject, goal.sketch, bound, holes):
                continue
            application = Application(self, plan, goal, bound)
            if met := application.run():
                with contextlib.suppress(Undrawable):
                    for hole, shape in holes:
                        hole.filling.append(application.built(shape))
                    return met
        return None

    def _inside(self, goal: PhraseGoal) -> Met | None:
        """Meet a goal for a tuple or a token by meeting it for each phrase inside."""
        kind, choices = goal.kind, self.choices
        if not looks_inside(goal.judgment):
            return None
        if isinstance(kind, OneOf):
            if goal.sketch is OPEN:
                return self.meet(goal._replace(kind=choices.pick(kind.kinds)))
            return Met(goal.sketch, DONE)
        if not isinstance(kind, Many | Row):
            return Met(self.drawer.value(kind, 1) if goal.sketch is OPEN else goal.sketch, DONE)
        sketches = goal.sketch
        if sketches is OPEN:
            length = (
                len(kind.kinds) if isinstance(kind, Row) else self.drawer.length(kind, goal.size)
            )
            sketches = [OPEN] * length
        kinds = [kind.item] * len(sketches) if isinstance(kind, Many) else kind.kinds
        sizes = self.policy.sizes(choices, goal.size, len(kinds))
        goals = zip(kinds, sizes, sketches, strict=False)
        items = [self.meet(goal._replace(kind=k, size=n, sketch=s)) for k, n, s in goals]
        return Met(tuple(met.phrase for met in items if met), DONE) if all(items) else None

    # Chains

    def chains(self, judgment: Judgment, kind: Kind) -> Chains:
        if (chains := self._chains.get((judgment.name, kind))) is None:
            plans = self.planner.plans(judgment.name, kind)
            chains = self._chains[judgment.name, kind] = Chains(self.planner, plans)
            for plan in chains.axioms if chains.wrappers else ():
                if plan.result.parts or not shapes.head(plan.result):
                    self._add_constants(chains, plan, PhraseGoal(judgment, (), kind, OPEN, 1))
        return chains

    def _add_constants(self, chains: Chains, plan: Plan, goal: PhraseGoal) -> None:
        """Add the constants that an axiom gives. It may give several, from a table or by type."""
        found: list[Bindings] = []
        if plan.outer & plan.result.variables.union(*[each.variables for each in plan.order]):
            return
        tries = self.policy.type_tries if plan.result.variables else 1
        for _ in range(self.policy.table_tries if plan.order else tries):
            if Application(self, plan, goal, bound := Bindings()).run() and bound not in found:
                found.append(bound)
                chains.add_constant(plan, bound)

    def _by_chain(self, goal: PhraseGoal) -> Met | None:
        chains = self.chains(goal.judgment, goal.kind)
        options, weights = chains.meeting(goal.result, goal.contexts, goal.size, self.appeal)
        total = sum(weights)
        if not options or not self.choices.chance(total / (total + self.policy.no_chain)):
            return None
        head, chain = self.choices.weighted(options, weights)
        # A chain is so likely that a small weight must scale its chance, and not just its odds.
        if (weight := head.plan.weight * chain.weight) < 1 and not self.choices.chance(weight):
            return None
        return self._along(head, chain, goal)

    def _along(self, head: Head, chain: Yield, goal: PhraseGoal) -> Met | None:
        inner = goal._replace(result=OPEN, size=(goal.size - 1) // max(len(chain.steps), 1))
        bound = self._entered(head.plan, inner)
        if bound is None:
            return None
        met = Application(self, head.plan, inner, head.bound.branch(bound)).run()
        for at, plan in enumerate(chain.steps, 1):
            step = inner._replace(result=goal.result) if at == len(chain.steps) else inner
            if not met or (bound := self._entered(plan, step)) is None:
                return None
            met = Application(self, plan, step, bound).run(principal=met)
        is_cell = is_mutable(self.chains(goal.judgment, goal.kind).yields(head.type))
        if met and is_cell and head.mark in self.appeal:
            self.appeal[head.mark] = self.policy.written
        return met

    # Types

    def steered(self, kind: Kind, goal: PhraseGoal, is_binder: bool) -> Any:
        """Draw a type: often one that a variable yields, or for a binder one that helps here."""
        if is_binder and self.has_theme and self.choices.chance(self.policy.themed_binder_share):
            return self._themed(kind, goal)
        return self._steered(kind, goal, is_binder)

    def _themed(self, kind: Kind, goal: PhraseGoal) -> Any:
        """Return the program's favourite type, so that several variables have the same."""
        if kind not in self._themes:
            plain = self.drawer.value(kind, 1)
            is_typed = goal.result is not OPEN
            wrappers = self.chains(goal.judgment, goal.kind).wrappers if is_typed else []
            is_wrapped = wrappers and self.choices.chance(self.policy.wrapped_theme_share)
            inner = goal._replace(result=plain)
            self._themes[kind] = plain  # which the other parts of the wrapper may then be
            if is_wrapped:
                self._themes[kind] = self._wrapped(self.choices.pick(wrappers), inner)
        return self._themes[kind]

    def _steered(self, kind: Kind, goal: PhraseGoal, is_binder: bool) -> Any:
        choices, policy, percentile = self.choices, self.policy, self.choices.below(100)
        may_be_goal = is_binder and goal.result is not OPEN and _is_of(goal.result, kind)
        if may_be_goal and percentile >= policy.binder_of_goal[0]:
            wrappers = self.chains(goal.judgment, goal.kind).wrappers
            is_large = isinstance(goal.result, Node) and size(goal.result) > policy.large_type
            if percentile >= policy.binder_of_goal[1] or not wrappers or is_large:
                return goal.result
            weights = [policy.of_wrapper(plan, self.emphasis(plan.name)) for plan in wrappers]
            return self._wrapped(choices.weighted(wrappers, weights), goal)
        in_use = policy.binder_in_use if is_binder else policy.type_in_use
        if percentile >= in_use and (known := self._yielded(kind, goal)) is not None:
            return known
        return self.drawer.value(kind, choices.pick(policy.type_sizes))

    def _wrapped(self, plan: Plan, goal: PhraseGoal) -> Any:
        """Return a type from which an elimination gets the goal's."""
        assert plan.principal
        self.planner.meets(plan.result, goal.result, bound := Bindings())
        inner = Application(self, plan, goal._replace(result=OPEN), bound)
        return inner.built(plan.principal.result)

    def _yielded(self, kind: Kind, goal: PhraseGoal) -> Any:
        judgments, count = self.planner.theory.definition.judgments, len(goal.contexts)
        alike = [c for key, c in self._chains.items() if len(judgments[key[0]].contexts) == count]
        found = [pair for chains in alike for pair in chains.in_scope(goal.contexts)]
        found = [pair for pair in found if self.appeal.get(pair[0].mark) != self.policy.recursive]
        if not found:
            return None
        appeals = [self.appeal.get(head.mark, 1.0) for head, _ in found]
        type_ = self.choices.pick(self.choices.weighted(found, appeals)[1]).type
        return type_ if type_ is not ANY and _is_of(type_, kind) else None


def _fits_sketch(
    shape: shapes.Shape, value: Any, bound: Bindings, holes: list[tuple[Hole, shapes.Shape]]
) -> bool:
    """Match a drawn phrase. A part of the pattern that meets a hole is noted, to fill it later."""
    if type(value) is Hole and not isinstance(shape, shapes.Variable):
        holes.append((value, shape))
        return fits(shape, value.kind)
    if isinstance(shape, shapes.Construction) and type(value) is shape.cls:
        return all(_fits_sketch(p, getattr(value, n), bound, holes) for n, p in shape.fields)
    return shape.match(value, bound)


def _is_of(value: Any, kind: Kind) -> bool:
    if isinstance(kind, OneOf):
        return any(_is_of(value, each) for each in kind.kinds)
    if isinstance(kind, Phrase):
        return type(value).__name__ in kind.constructors
    return isinstance(kind, Constant) and shapes.same(kind.value, value)
