"""Finds the plans that may meet a goal, and the kinds of results that can be drawn."""

from __future__ import annotations

import functools
from collections.abc import Iterator, Sequence
from typing import Any

from semantics.backwards.drawing import Palette
from semantics.backwards.plans import Plan, derives, fits
from semantics.grammars.kinds import (
    Kind,
    Many,
    OneOf,
    Phrase,
    Row,
    constant,
    constructors_of,
    one_of,
)
from semantics.logic import shapes
from semantics.logic.checking import looks_inside
from semantics.logic.inferences import Derive, Inference
from semantics.logic.shapes import Bindings, Construction, Literal, Shape, Variable
from semantics.logic.theory import Theory
from semantics.rules.notation import DONE, Claim, Judgment, Rule
from semantics.syntax.tree import sort_of


class Planner:
    """The plans of a language's static rules."""

    def __init__(self, theory: Theory, palette: Palette) -> None:
        self.theory, self.palette, self.policy = theory, palette, palette.policy
        self.inferences = [*theory.statics, *theory.templates]
        self.results = self._result_kinds()
        """The kind of each judgment's results, if they can be drawn."""
        self.type_kinds = self._type_kinds()
        self.plans = functools.cache(self._plans)
        self.menu = functools.cache(self._menu)
        subjects = [shapes.head(each.subject) or () for each in theory.statics]
        self.judged = frozenset(cls.__name__ for classes in subjects for cls in classes)
        """The constructors that static rules speak of."""

    def meets(self, result: Any, wanted: Any, bound: Bindings) -> bool:
        """True if a phrase with a result can stand where `wanted` is asked for.

        Either may be a shape, whose variables are then bound. Results must be equal.
        """
        if isinstance(result, Shape):
            return result.match(wanted, bound)
        if isinstance(wanted, Shape):
            return wanted.match(result, bound)
        return type(result) is type(wanted) and shapes.same(result, wanted)

    def may_meet(self, shape: Shape, cls: type) -> bool:
        """Return False if a shape `meets` no value of a class. This serves to index the plans."""
        return shapes.may_match(shape, cls)

    def _result_kinds(self) -> dict[str, Kind]:
        found: dict[str, list[Kind]] = {}
        for inference in self.inferences:
            results = [(d.claim.judgment, d.result) for d in derives(inference.premises)]
            for judgment, shape in (*results, (inference.judgment, inference.result)):
                if not judgment.gives_done and (kind := self._result_kind(shape)):
                    found.setdefault(judgment.name, []).append(kind)
        return {name: one_of(kinds) for name, kinds in found.items()}

    def _type_kinds(self) -> set[Kind]:
        """Return the kinds of results, and those of the fields that hold the same constructors."""
        types = {name for kind in self.results.values() for name in constructors_of(kind)}
        fields = [kind for node in self.palette.kinds.fields.values() for kind in node.values()]
        alike = [k for k in fields if isinstance(k, Phrase) and types.issuperset(k.constructors)]
        return {*self.results.values(), *alike}

    def _result_kind(self, shape: Shape) -> Kind | None:
        palette = self.palette
        if isinstance(shape, Literal):
            return constant(shape.value)
        known = palette.constructors
        if isinstance(shape, Construction) and (cls := known.get(shape.cls.__name__)):
            alike = [name for name, other in known.items() if sort_of(other) is sort_of(cls)]
            return Phrase(tuple(alike), "")
        return None

    def _plans(self, judgment: str, kind: Kind) -> list[Plan]:
        own = [each for each in self.inferences if each.judgment.name == judgment]
        own += self._implicit(self.theory.definition.judgments[judgment], kind)
        fitting = [each for each in own if fits(each.subject, kind)]
        return [Plan(each, kind, self.palette, self.results) for each in fitting]

    def _menu(
        self, judgment: str, kind: Kind, result: type | None, mode: str
    ) -> tuple[list[Plan], list[float]]:
        """Return the plans that may meet a goal, and their weights.

        The mode is "large" or "roomy" while there is size left. After that it is "closing", or
        "growing" for one more constructor.
        """
        plans = [plan for plan in self.plans(judgment, kind) if plan.weight]
        if result:
            plans = [plan for plan in plans if self.may_meet(plan.result, result)]
        if mode == "closing":
            plans = [plan for plan in plans if plan.is_closing]
        elif mode == "growing":
            plans = [plan for plan in plans if plan.derives and (plan.result.parts or plan.tail)]
        plans.sort(key=lambda plan: len(plan.derives))  # so that zeros make a small program
        return plans, [plan.weight * self.policy.of_rule(plan, mode) for plan in plans]

    def _implicit(self, judgment: Judgment, kind: Kind) -> Iterator[Inference]:
        """Yield the rule that checks a node's children, for each node that has no other."""
        is_implicit = looks_inside(judgment) and isinstance(kind, Phrase)
        for name in constructors_of(kind) if is_implicit else ():
            cls = self.palette.constructors.get(name)
            if cls and not self.theory.index(judgment, cls):
                yield self._through(judgment, cls)

    def _through(self, judgment: Judgment, cls: Any) -> Inference:
        span, done = judgment.span, Literal(DONE)
        claim = Claim(span, judgment, (), span, span)
        contexts = tuple(Variable(f"context {at}") for at in range(len(judgment.contexts)))
        fields = self.palette.fields(cls.__name__)
        nested = [Variable(name) for name, kind in fields.items() if constructors_of(kind)]
        premises = [Derive(claim, contexts, child, done, span=span) for child in nested]
        subject = Construction(cls, list(fields), list(map(Variable, fields)))
        rule = Rule(cls.__name__, (), claim, span)
        return Inference(rule, contexts, subject, tuple(premises), done, False)

    def reached(self, judgment: str, kind: Kind) -> list[Plan]:
        """Return the plans that generating for a goal may come to."""
        goals, found = [(judgment, kind)], list[Plan]()
        for goal in goals:
            lists = [(goal[0], each) for each in inner_kinds(goal[1])]
            for plan in self.plans(*goal):
                found.append(plan)
                for derive in plan.derives:
                    lists += [(derive.claim.judgment.name, k) for k in plan.subject_kinds(derive)]
            goals += [each for each in dict.fromkeys(lists) if each not in goals]
        return found


def inner_kinds(kind: Kind) -> Sequence[Kind]:
    if isinstance(kind, Many):
        return [kind.item]
    return kind.kinds if isinstance(kind, Row | OneOf) else []
