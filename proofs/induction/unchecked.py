"""Finds the phrases that the static checker may never visit.

A checker's error lets a case be skipped only if every program with that phrase is rejected. That
fails if the checker's method for an enclosing phrase, such as a new loop, does not check its body.
"""

from __future__ import annotations

import functools
import itertools
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from proofs.induction.cases import Case, cases
from proofs.induction.holes import Hole, Phrases
from proofs.induction.plain.values import Model
from proofs.induction.relation import Kind
from proofs.induction.setting import Setting
from proofs.induction.static import CheckerScope, Checking, Declaration
from proofs.symbolic.paths import Cut
from semantics.definition.language import START
from semantics.syntax.tree import Node, fields

MOST_CASES = 3000


@functools.lru_cache(maxsize=1)
def unchecked(setting: Setting) -> dict[type, str]:
    """Map each constructor that may go unchecked to the name of the enclosing one at fault."""
    inside: dict[type, set[type]] = defaultdict(set)
    constructors = list(setting.language.constructors.values())
    waiting: list[tuple[type, type]] = []
    for cls in constructors:
        if not (setting.sorts(cls) or setting.rules.lookup(START, cls).names):
            continue  # it is a part of its parent
        its_cases = cases(setting.budget)
        for case in itertools.islice(its_cases, MOST_CASES):
            for candidates, is_checked in _sub_phrases(setting, case, cls):
                inside[cls].update(candidates)
                waiting += [] if is_checked else [(each, cls) for each in candidates]
        if next(its_cases, None):
            waiting += [(each, cls) for each in constructors]
    found: dict[type, str] = {}
    for cls, cause in waiting:
        if cls not in found:
            found[cls] = cause.__name__
            waiting += [(each, cause) for each in inside[cls]]
    return found


def _sub_phrases(setting: Setting, case: Case, cls: type) -> list[tuple[list[type], bool]]:
    """Return each hole's possible constructors, and whether accepted programs have it checked."""
    with case.followed():
        try:
            phrase = Phrases(setting, case, setting.evaluator(), any_length=False).phrase(cls)
        except (Cut, Exception):
            return []  # the constructor's own row fails or is unknown, for the same reason
        holes = [(hole, hole.candidates) for hole in _holes(phrase)]
        checked = _checked(setting, case, phrase) if holes else []
    return [(candidates, any(hole is each for each in checked)) for hole, candidates in holes]


def _checked(setting: Setting, case: Case, phrase: Node) -> list[Hole]:
    """Return the holes that the checker visits, or all of them if it rejects the phrase."""
    # Try every constructor, since the checker may not agree with the relation's `meanings`.
    constructors = setting.language.constructors.values()
    declarations = [None, *map(Declaration, constructors)]

    def outer(name: Any) -> Declaration | None:
        return case.pick(declarations)

    try:
        checking = Visiting(setting.language.checker)
        checking.begin(phrase, outer if setting.sorts(type(phrase)) else None)
    except (Cut, Exception):
        return []
    return list(_holes(phrase)) if checking.has_error else checking.visited


def _holes(value: Any) -> Iterator[Hole]:
    if type(value) is Hole:
        yield value
    elif isinstance(value, tuple | Node):
        for part in fields(value) if isinstance(value, Node) else value:
            yield from _holes(part)


class Visiting(Checking):
    """Runs a checker, and notes the holes that it checks."""

    def __init__(self, cls: type) -> None:
        super().__init__(cls)
        self.visited: list[Hole] = []

    def hole(self, phrase: Hole, scope: Any) -> Any:
        self.visited.append(phrase)
        if phrase.does is Kind.BINDING and type(scope) is CheckerScope:
            # The hole has declared some name, so nothing is known any more of what the scope holds.
            scope.is_given = True
        return Model()
