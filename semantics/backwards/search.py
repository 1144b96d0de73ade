"""Meets a goal by choosing a rule, or a chain of rules, whose conclusion fits it.

There is no unification. A goal's result is complete, or else open, and then any result will do.
"""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Hashable
from typing import Any

from semantics.backwards.application import Application
from semantics.backwards.chains import ANY, RECURSIVE, Chains, Head, Yield, entries, is_mutable
from semantics.backwards.drawing import Drawer, Hole, split
from semantics.backwards.goals import OPEN, Goal, Met, Undrawable
from semantics.backwards.planner import Planner
from semantics.backwards.plans import Plan, fits
from semantics.grammars.kinds import Constant, Kind, Many, OneOf, Phrase, Row
from semantics.logic import shapes
from semantics.logic.checking import looks_inside
from semantics.logic.shapes import Bindings
from semantics.rules.notation import DONE, Judgment
from semantics.runtime.choices import Choices
from semantics.syntax.tree import Node, size

DEEPEST, FEW, AGAIN = 150, 3, 0.9


class Search:
    """Generates the phrases of one program."""

    def __init__(
        self, planner: Planner, choices: Choices, emphasis: Callable[[str], float]
    ) -> None:
        self.planner, self.choices, self.emphasis = planner, choices, emphasis
        self.drawer = Drawer(planner.palette, choices, emphasis)
        self.appeal: dict[Hashable, float] = {}
        """How gladly a variable is used, by its mark. It is 1 for those that are not listed."""
        self.fuel, self.floor, self.depth = 10**9, 0, 0
        self.unfinished: set[str | None] = set()
        """The names of the routines whose bodies are still holes."""
        self.clashes = choices.pick((0, 0.05, 0.25, 0.6))
        """How often a binder takes a name that is in use on purpose."""
        self.has_theme = choices.chance(0.4)
        self._themes: dict[Kind, Any] = {}
        self._menus: dict[Any, tuple[list[Plan], list[float]]] = {}
        self._chains: dict[tuple[str, Kind], Chains] = {}

    def meet(self, goal: Goal) -> Met | None:
        """Return a phrase for a goal, or None. A goal that nothing meets soon runs out of fuel."""
        if self.depth > DEEPEST:
            return None
        floor, self.floor = self.floor, max(self.floor, self.fuel - 30 * max(goal.size, 0) - 100)
        self.depth += 1
        met = self._by_sketch(goal) if goal.sketch is not OPEN else self._afresh(goal)
        self.floor, self.depth = floor, self.depth - 1
        return met

    def _afresh(self, goal: Goal) -> Met | None:
        if not isinstance(goal.kind, Phrase) and not self.planner.plans(
            goal.judgment.name, goal.kind
        ):
            return self._inside(goal)
        if goal.result is not OPEN and goal.result is not DONE and (met := self._by_chain(goal)):
            return met
        if goal.size > 1:
            return self._by_rule(goal, "roomy" if goal.size < 8 else "large")
        # Now and then go on regardless, or every small list would be empty.
        if goal.size > -3 and self.choices.chance(0.3) and (met := self._by_rule(goal, "growing")):
            return met
        return self._by_rule(goal, "closing") or self._by_rule(goal, "roomy")

    def _by_rule(self, goal: Goal, mode: str) -> Met | None:
        plans, weights = self._menu(goal, mode)
        while plans and self.fuel > self.floor:
            plan = self.choices.weighted(plans, weights)
            for _ in range(2 if plan.derives else 1):
                if (bound := self._entered(plan, goal)) is None:
                    break
                if met := Application(self, plan, goal, bound).run():
                    return met
            at = plans.index(plan)
            plans, weights = plans[:at] + plans[at + 1 :], weights[:at] + weights[at + 1 :]
        return None

    def _menu(self, goal: Goal, mode: str) -> tuple[list[Plan], list[float]]:
        result = None if goal.result is OPEN else type(goal.result)
        key: Any = goal.judgment.name, goal.kind, result, mode
        if (menu := self._menus.get(key)) is None:
            plans, merits = self.planner.menu(*key)
            weights = [
                w * (1 if p.tail else self.emphasis(p.name) or 0.02)
                for p, w in zip(plans, merits, strict=True)
            ]
            menu = self._menus[key] = plans, weights
        if goal.result is OPEN and sum(len(list(entries(each))) for each in goal.contexts) < FEW:
            # A declaration computes a new context. While there are few names, add some.
            pairs = zip(*menu, strict=True)
            return menu[0], [w if p.result.is_invertible else 8 * w for p, w in pairs]
        return menu

    def _entered(self, plan: Plan, goal: Goal) -> Bindings | None:
        """Return the bindings of a rule's conclusion, if it fits the goal."""
        bound = Bindings()
        for pattern, value in zip(plan.inference.contexts, goal.contexts, strict=True):
            if not pattern.match(value, bound):
                return None
        is_matched = goal.result is not OPEN and plan.result.is_invertible
        return None if is_matched and not plan.result.match(goal.result, bound) else bound

    # Phrases that are drawn already, and lists

    def _by_sketch(self, goal: Goal) -> Met | None:
        if type(goal.sketch) is Hole:
            met = self._afresh(goal._replace(kind=goal.sketch.kind, sketch=OPEN))
            goal.sketch.filling.extend([met.phrase] if met else [])
            return met and Met(goal.sketch, met.result)
        if not (plans := list(self.planner.plans(goal.judgment.name, goal.kind))):
            return self._inside(goal)
        if not all(p.weight for p in plans):
            # An attempt can fail by bad luck, and a rule of weight 0 is the last resort.
            plans += [p for p in plans if p.weight] * 2
        while plans:
            plans.remove(plan := self.choices.weighted(plans, [p.weight + 1e-6 for p in plans]))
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

    def _inside(self, goal: Goal) -> Met | None:
        """Meet a goal for a tuple or a token by meeting it for each phrase inside."""
        kind, choices = goal.kind, self.choices
        if not looks_inside(goal.judgment):
            return None
        if isinstance(kind, OneOf):
            return (
                self.meet(goal._replace(kind=choices.pick(kind.kinds)))
                if goal.sketch is OPEN
                else Met(goal.sketch, DONE)
            )
        if not isinstance(kind, Many | Row):
            return Met(self.drawer.value(kind, 1) if goal.sketch is OPEN else goal.sketch, DONE)
        sketches = goal.sketch
        if sketches is OPEN:
            length = (
                self.drawer.length(kind, goal.size) if isinstance(kind, Many) else len(kind.kinds)
            )
            sketches = [OPEN] * length
        kinds = [kind.item] * len(sketches) if isinstance(kind, Many) else kind.kinds
        goals = zip(kinds, split(choices, goal.size, len(kinds)), sketches, strict=False)
        items = [self.meet(goal._replace(kind=k, size=n, sketch=s)) for k, n, s in goals]
        return Met(tuple(met.phrase for met in items if met), DONE) if all(items) else None

    # Chains

    def chains(self, judgment: Judgment, kind: Kind) -> Chains:
        if (chains := self._chains.get((judgment.name, kind))) is None:
            chains = self._chains[judgment.name, kind] = Chains(
                self.planner.plans(judgment.name, kind)
            )
            for plan in chains.axioms if chains.wrappers else ():
                if plan.result.parts or not shapes.head(plan.result):
                    self._add_constants(chains, plan, Goal(judgment, (), kind, OPEN, 1))
        return chains

    def _add_constants(self, chains: Chains, plan: Plan, goal: Goal) -> None:
        """A rule with a table, or with types to draw, stands for several constants."""
        found: list[Bindings] = []
        if (
            any(premise.variables & plan.outer for premise in plan.order)
            or plan.result.variables & plan.outer
        ):
            return
        for _ in range(8 if plan.order else 2 if plan.result.variables else 1):
            if Application(self, plan, goal, bound := Bindings()).run() and bound not in found:
                found.append(bound)
                chains.add_constant(plan, bound)

    def _by_chain(self, goal: Goal) -> Met | None:
        chains = self.chains(goal.judgment, goal.kind)
        options, weights = chains.meeting(goal.result, goal.contexts, goal.size, self.appeal)
        if not options or not self.choices.chance(sum(weights) / (sum(weights) + 0.7)):
            return None
        return self._along(*self.choices.weighted(options, weights), goal)

    def _along(self, head: Head, chain: Yield, goal: Goal) -> Met | None:
        inner = goal._replace(result=OPEN, size=(goal.size - 1) // max(len(chain.steps), 1))
        bound = self._entered(head.plan, inner)
        met = (
            None
            if bound is None
            else Application(self, head.plan, inner, head.bound.branch(bound)).run()
        )
        for at, plan in enumerate(chain.steps, 1):
            step = inner._replace(result=goal.result) if at == len(chain.steps) else inner
            if not met or (bound := self._entered(plan, step)) is None:
                return None
            met = Application(self, plan, step, bound).run(principal=met)
        is_cell = is_mutable(self.chains(goal.judgment, goal.kind).yields(head.type))
        if met and is_cell and head.mark in self.appeal:
            self.appeal[head.mark] = AGAIN  # what is written shows only if it is read again
        return met

    # Types

    def steered(self, kind: Kind, goal: Goal, is_binder: bool) -> Any:
        """Draw a type: often one that a variable yields, or for a binder one that helps here."""
        if is_binder and self.has_theme and self.choices.chance(0.5):
            return self._themed(kind, goal)
        return self._steered(kind, goal, is_binder)

    def _themed(self, kind: Kind, goal: Goal) -> Any:
        """Return the program's favourite type, so that several variables have the same."""
        if kind not in self._themes:
            plain = self.drawer.value(kind, 1)
            wrappers = (
                self.chains(goal.judgment, goal.kind).wrappers if goal.result is not OPEN else []
            )
            is_wrapped = wrappers and self.choices.chance(0.8)
            inner = goal._replace(result=plain)
            self._themes[kind] = plain  # which the other parts of the wrapper may then be
            if is_wrapped:
                self._themes[kind] = self._wrapped(self.choices.pick(wrappers), inner)
        return self._themes[kind]

    def _steered(self, kind: Kind, goal: Goal, is_binder: bool) -> Any:
        choices, chance = self.choices, self.choices.below(100)
        if is_binder and chance >= 35 and goal.result is not OPEN and _is_of(goal.result, kind):
            wrappers = self.chains(goal.judgment, goal.kind).wrappers
            if chance >= 88 or not wrappers or _is_large(goal.result):
                return goal.result
            return self._wrapped(
                choices.weighted(
                    wrappers, [_appeal(p) * (self.emphasis(p.name) + 0.02) for p in wrappers]
                ),
                goal,
            )
        if chance >= (22 if is_binder else 50) and (known := self._yielded(kind, goal)) is not None:
            return known
        return self.drawer.value(kind, choices.pick((1, 1, 1, 2, 3, 4)))

    def _wrapped(self, plan: Plan, goal: Goal) -> Any:
        """Return a type from which an elimination gets the goal's."""
        assert plan.principal
        plan.result.match(goal.result, bound := Bindings())
        inner = Application(self, plan, goal._replace(result=OPEN), bound)
        return inner.built(plan.principal.result)

    def _yielded(self, kind: Kind, goal: Goal) -> Any:
        found = [
            pair
            for (judgment, _), chains in self._chains.items()
            if len(self.planner.theory.definition.judgments[judgment].contexts)
            == len(goal.contexts)
            for pair in chains.in_scope(goal.contexts)
        ]
        if not (found := [pair for pair in found if self.appeal.get(pair[0].mark) != RECURSIVE]):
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


def _appeal(plan: Plan) -> float:
    return plan.weight * len(plan.sized)


def _is_of(value: Any, kind: Kind) -> bool:
    if isinstance(kind, OneOf):
        return any(_is_of(value, each) for each in kind.kinds)
    if isinstance(kind, Phrase):
        return type(value).__name__ in kind.constructors
    return isinstance(kind, Constant) and shapes.same(kind.value, value)


def _is_large(type_: Any) -> bool:
    return isinstance(type_, Node) and size(type_) > 6
