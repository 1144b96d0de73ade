"""Goals, and the values that a rule draws for its variables while it meets one."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from semantics.backwards.chains import entries
from semantics.backwards.plans import Plan
from semantics.grammars.kinds import Kind, Many, Token
from semantics.logic.shapes import Alternatives, Bindings, Construction, Items, Named, Shape
from semantics.rules.notation import Judgment

if TYPE_CHECKING:
    from semantics.backwards.search import Search

OPEN: Any = type("Open", (), {})()
"""The result of a goal that may have any, and the sketch of a goal that has none."""


class PhraseGoal(NamedTuple):
    """A judgment whose subject is to be found: a phrase of some kind and size."""

    judgment: Judgment
    contexts: Sequence[Any]
    kind: Kind
    result: Any
    size: int
    sketch: Any = OPEN
    """A phrase that is already drawn, whose holes are to be filled."""


class Met(NamedTuple):
    phrase: Any
    result: Any


class Undrawable(Exception):
    """A premise needs a variable of which neither the grammar nor the rules say what it may be."""


class Variables:
    """The bindings of one rule for one goal. A variable is drawn when it is first needed."""

    def __init__(self, search: Search, plan: Plan, goal: PhraseGoal, bound: Bindings) -> None:
        self.search, self.plan, self.goal, self.bound = search, plan, goal, bound
        self.choices, self.planner, self.policy = search.choices, search.planner, search.policy
        self.has_drawn = False  # whether trying the early premises again could end otherwise

    def draw(self, shape: Shape) -> None:
        """Give a value to each variable of a shape that has none."""
        if not shape.variables <= self.bound.keys():
            for name in sorted(shape.variables):
                if name not in self.bound:
                    self.bound[name], self.has_drawn = self._drawn(name), True

    def _drawn(self, name: str) -> Any:
        plan, search = self.plan, self.search
        if name in plan.aliases:
            return self.built(plan.aliases[name])
        if (kind := plan.kinds.get(name)) is None:
            raise Undrawable
        field = plan.fields.get(name)
        has_hint = field and ".".join(field) in self.planner.palette.hints
        if not has_hint and name in plan.binders and (clash := self._clashing(kind)):
            return clash
        if not has_hint and name not in plan.judged and kind in self.planner.type_kinds:
            return search.steered(kind, self.goal, name in plan.binders)
        size = self.policy.drawn_size
        if isinstance(kind, Many):
            size = min(max(self.goal.size // 2, size), self.policy.drawn_list_size)
        judged = self.planner.judged or [""]
        if field:
            return search.drawer.field(*field, kind, size, judged)
        return search.drawer.value(kind, size, judged)

    def _clashing(self, kind: Kind) -> str | None:
        """Return a name that this rule binds already or that is in scope, or usually None."""
        choices, plan = self.choices, self.plan
        if not (
            isinstance(kind, Token) and kind.type is str and choices.chance(self.search.clashes)
        ):
            return None
        own = [self.bound.get(n) for n in sorted(plan.binders) if plan.kinds.get(n) == kind]
        outer = [key for table in self.goal.contexts for key, _ in entries(table)]
        names = [n for n in own if n and choices.chance(self.policy.own_clash_share)] or outer
        is_token = plan.palette.grammar.is_token
        names = [name for name in names if type(name) is str and is_token(kind.terminal, name)]
        return choices.pick(names) if names else None

    def built(self, shape: Shape) -> Any:
        if shape.is_buildable and not self.plan.aliases:
            self.draw(shape)
            return shape.build(self.bound)
        match shape:
            case Alternatives():
                return self.built(self.choices.pick(shape.parts))
            case Named():
                return self.built(shape.parts[1])
            case Items():
                items = [self.built(part) for part in shape.parts]
                if (at := shape.starred) is not None:
                    items[at : at + 1] = items[at]
                return tuple(items)
            case Construction() if shape.is_builtin:
                raise Undrawable
            case Construction():
                parts = shape.parts[: len(shape.cls.__match_args__)]
                return shape.cls(*[self.built(part) for part in parts])
        self.draw(shape)
        return shape.build(self.bound)

    def can_draw(self, shape: Shape) -> bool:
        return all(name in self.bound or name in self.plan.kinds for name in shape.variables)
