"""Checks phrases with holes: the check stops at the first hole, and says how that is judged."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

from semantics.forwards.tuning import TUNING
from semantics.grammars.kinds import Kind
from semantics.logic.checking import Checking, Decider, Index, Judgments, StaticGoal
from semantics.logic.compiling import FAILED
from semantics.logic.complaints import BrokenRule
from semantics.logic.sorts import Sorts
from semantics.rules.notation import Judgment
from semantics.runtime.outcomes import Limit
from semantics.syntax.tree import Node, fields, node


@node
class Hole(Node):
    kind: Kind
    may_wait: bool = False
    """True if the rule looks neither at the phrase nor, but by unifying it, at its result."""
    is_bound: bool = False
    """True if its result goes into the contexts of another part."""


class Reached(BaseException):
    """The checker has come to a hole. It is no Exception, which would count as a broken rule."""

    def __init__(self, goal: StaticGoal) -> None:
        self.goal = goal
        self.around: list[StaticGoal] = []
        """The goals about nodes that it was reached from, the innermost first."""


class Known(NamedTuple):
    goal: StaticGoal
    result: Any


class HoleJudgments(Judgments):
    """Static rules that raise Reached at a hole, and do not check again what is `known`."""

    def __init__(self, index: Index, sorts: Sorts) -> None:
        super().__init__(index, sorts=sorts)
        self.known: dict[int, Known] = {}
        """By the identity of the phrase."""
        self.used: Collection[str] = ()
        """The rules of the latest check that has come to its end."""
        self.has_raised = False
        """True if the latest check has failed because a term of some rule raised an exception."""

    def check(self, goal: StaticGoal) -> Any:
        """Return the goal's result, or FAILED, or how its first hole was Reached."""
        self.has_raised = False
        try:
            checking = Checking(self, goal, TUNING.steps)
        except Reached as reached:
            return reached.with_traceback(None)
        except (Limit, BrokenRule) as problem:  # a term may have looked into a hole
            self.has_raised = isinstance(problem, BrokenRule)
            return FAILED
        self.used = checking.used
        return checking.result

    def at_hole(self, goal: StaticGoal) -> Any:
        raise Reached(goal)

    def _decider(self, judgment: Judgment, cls: type) -> Decider:
        def decide(checking: Checking, contexts: Sequence[Any], subject: Any) -> Any:
            known = self.known.get(id(subject))
            if known and known.goal.judgment is judgment and known.goal.contexts == contexts:
                return known.result
            try:
                return by_rules(checking, contexts, subject)
            except Reached as reached:
                reached.around.append(StaticGoal(judgment, contexts, subject))
                raise

        if cls is Hole:
            return lambda _, contexts, hole: self.at_hole(StaticGoal(judgment, contexts, hole))
        by_rules = super()._decider(judgment, cls)
        return decide if issubclass(cls, Node) else by_rules


def parts_of(value: Any) -> Sequence[Any]:
    return fields(value) if isinstance(value, Node) else value if type(value) is tuple else ()


def with_parts(value: Any, parts: Sequence[Any]) -> Any:
    return tuple(parts) if type(value) is tuple else type(value)(*parts)


def put(value: Any, path: tuple[int, ...], new: Any) -> Any:
    """Return a value with `new` at the place to which some indexes lead."""
    if not path:
        return new
    parts = list(parts_of(value))
    parts[path[0]] = put(parts[path[0]], path[1:], new)
    return with_parts(value, parts)


def holes_in(value: Any, whole: Collection[int] = ()) -> list[Hole]:
    """Return a value's holes from left to right. Parts with an identity in `whole` have none."""
    if type(value) is Hole:
        return [value]
    parts = () if id(value) in whole else parts_of(value)
    return [hole for part in parts if type(part) is not str for hole in holes_in(part, whole)]


def exchanged(value: Any, old: Any, new: Any, whole: Collection[int] = ()) -> Any:
    """Return a value with `new` in the place of the very object `old`."""
    if value is old:
        return new
    parts = () if id(value) in whole or type(value) is Hole else parts_of(value)
    for at, part in enumerate(parts):
        if type(part) is not str and (changed := exchanged(part, old, new, whole)) is not part:
            return with_parts(value, [*parts[:at], changed, *parts[at + 1 :]])
    return value


def copied(value: Any) -> Any:
    """Copy a value, so that each of its holes is one of its own."""
    if type(value) is Hole:
        return Hole(*fields(value))
    parts = parts_of(value)
    return with_parts(value, [copied(part) for part in parts]) if parts else value
