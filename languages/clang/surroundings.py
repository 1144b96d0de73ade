"""What the generator knows about the names around it."""

from __future__ import annotations

import attrs

from semantics.syntax.scopes import Scope

MOST_ROUNDS = 3


@attrs.define
class Value:
    """A name that can be read."""

    name: str


class Variable(Value):
    """A name that may also be assigned."""


@attrs.define
class Table:
    name: str
    size: int
    """For an open array, the least that it will be given."""
    is_open: bool = False


@attrs.define
class Routine:
    name: str
    is_function: bool
    parameters: list[Variable | Table]
    cost: int | None = None
    """A rough count of the statements that a call runs; None until its body is complete."""
    changed: Variable | None = None
    """An outer variable that every call changes."""


@attrs.define
class Hidden:
    """A name that is declared but must not be used: it is not set yet, or is for one purpose."""

    name: str


class Surroundings(Scope[Value | Table | Routine | Hidden]):
    def __init__(self, outer: Surroundings | None, owner: Routine | None = None) -> None:
        super().__init__(outer)
        self.owner = owner
        self.counters: list[str] = []
        self.loops = 0
        self.cost = 0
        self.calls = 0
        """How many lists of arguments are around the expression being made."""
        self.may_call = True
        self.is_branching = False
        """True once the block has an IF or a WHILE, whose jumps a long body would stretch."""

    @property
    def rounds(self) -> int:
        """How often the statement being made may run."""
        return int(MOST_ROUNDS**self.loops)

    def affords(self, routine: Routine, budget: int) -> bool:
        if routine.cost is None:
            return False
        return self.may_call and self.cost + self.rounds * routine.cost < budget
