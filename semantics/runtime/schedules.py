"""Which process goes next. For a concurrent program this is one more input, on both sides.

An *event* is an action of a process that another could notice: a shared read or write, a semaphore
operation, input, output, or a fault. A schedule is the order of events, as process numbers from 1.
"""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from semantics.runtime.choices import Choices, Seeded
from semantics.runtime.outcomes import Fault
from semantics.text.diagnostics import error, listed

LONGEST_PLAN = 10_000_000


class Event(NamedTuple):
    resource: int
    """The identity of what it touches."""
    writes: bool
    is_last: bool = False
    """Whether it ends the whole run."""

    def conflicts_with(self, other: Event) -> bool:
        return self.resource == other.resource and (self.writes or other.writes)


class Schedule:
    """Follows a plan for as long as that lasts, and then a seed."""

    def __init__(self, seed: int = 0, plan: Sequence[int] = (), strict: bool = False) -> None:
        """A `strict` plan is the user's, and naming a process that is not ready is an error."""
        self.seed, self.plan, self.strict = seed, plan, strict
        self.taken: list[int] = []
        self.running = 0
        """The process that ran last, on a machine."""
        self.printed_before: int | None = None
        """How much was printed before processes first began; None if none have."""
        self._choices: Choices | None = None

    @property
    def choices(self) -> Choices:
        self._choices = self._choices or Seeded(f"schedule {self.seed}")
        return self._choices

    def begin(self, printed: int) -> None:
        """Some processes start. Everything so far has happened before all that they do."""
        if self.printed_before is None:
            self.printed_before = printed

    def woke(self, process: int) -> None:
        """The last event has let a sleeping process go on."""

    def next(self, ready: Mapping[int, Event]) -> int:
        """Choose among the processes that wait at an event."""
        position = len(self.taken)
        planned = self.plan[position] if position < len(self.plan) else None
        if self.strict and planned is not None and planned not in ready:
            could = listed([str(number) for number in ready], "or")
            raise error(
                f"event {position + 1} of the schedule can be process {could}, not {planned}"
            )
        self.taken.append(
            planned if planned in ready and planned else self.choices.pick(list(ready))
        )
        return self.taken[-1]


def deadlock(waiting: Iterable[int]) -> Fault:
    """The fault, for whichever side has found that these processes can never go on."""
    return Fault("deadlock", f"waiting for ever: process {', '.join(map(str, sorted(waiting)))}")


def spelled(plan: Sequence[int]) -> str:
    """`1x3,2` for three events of process 1, and then one of process 2."""
    runs = [(number, len(list(run))) for number, run in itertools.groupby(plan)]
    return ",".join(f"{number}x{count}" if count > 1 else str(number) for number, count in runs)


def read_plan(text: str) -> list[int]:
    plan: list[int] = []
    for word in text.replace(",", " ").split():
        found = re.fullmatch(r"([0-9]{1,6})(?:x([0-9]{1,7}))?", word)
        if not found or len(plan) > LONGEST_PLAN:
            raise error(f"'{word}' is not part of a schedule", hint="write it like 1x3,2,1")
        plan += [int(found[1])] * int(found[2] or 1)
    return plan
