"""The abrupt outcomes of C's jump statements, and what a call needs to know of a function."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import attrs

from languages.c.scopes import Mark, Target, has
from semantics.runtime.outcomes import Abrupt

BLOCK = "#block"
"""The key under which an environment has the objects of the innermost block, by their names."""


class Broke(Abrupt):
    pass


class Continued(Abrupt):
    pass


@attrs.define
class Jumped(Abrupt):
    target: Target


@attrs.define
class Returned(Abrupt):
    value: Any


@attrs.frozen
class Routine:
    name: str
    result: Any = attrs.field(repr=False)
    parameters: Any = attrs.field(repr=False)
    body: Any = attrs.field(repr=False)


def case_for(value: int, marks: Iterable[Mark]) -> Target | None:
    """Return the case of a switch that has a value, or else its default, if there is one."""
    return next((each for each in (Target(value), Target(None)) if has(marks, each)), None)
