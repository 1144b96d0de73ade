"""Chooses which process runs next. Rules and machines both take a schedule as an extra input.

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
    """An action of a process that another process could observe."""

    resource: int
    """The identity of the resource that the event reads or writes."""
    writes: bool
    is_last: bool = False
    """True if the event ends the whole run."""

    def conflicts_with(self, other: Event) -> bool:
        return self.resource == other.resource and (self.writes or other.writes)


class Schedule:
    """Chooses the process for each event: from `plan` while it lasts, then randomly by `seed`."""

    def __init__(self, seed: int = 0, plan: Sequence[int] = (), strict: bool = False) -> None:
        """Follow a plan. If `strict`, it is an error when the planned process is not ready."""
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
        """Note that processes are starting, after `printed` characters of output.

        Everything that has happened so far is ordered before all of their events.
        """
        if self.printed_before is None:
            self.printed_before = printed

    def woke(self, process: int) -> None:
        """Note that the last event woke a sleeping process. Subclasses may override this hook."""

    def next(self, ready: Mapping[int, Event]) -> int:
        """Choose and record which ready process performs its event next, and return its number."""
        position = len(self.taken)
        planned = self.plan[position] if position < len(self.plan) else None
        if self.strict and planned is not None and planned not in ready:
            could = listed([str(number) for number in ready], "or")
            event = f"event {position + 1} of the schedule"
            raise error(f"{event} can be process {could}, not {planned}")
        chosen = planned if planned and planned in ready else self.choices.pick(list(ready))
        self.taken.append(chosen)
        return self.taken[-1]


def deadlock(waiting: Iterable[int]) -> Fault:
    """Return the fault that rules and machines both raise when these processes are deadlocked."""
    return Fault("deadlock", f"waiting for ever: process {', '.join(map(str, sorted(waiting)))}")


def spelled(plan: Sequence[int]) -> str:
    """Format a plan as text: `1x3,2` means three events of process 1, then one of process 2."""
    runs = [(number, len(list(run))) for number, run in itertools.groupby(plan)]
    return ",".join(f"{number}x{count}" if count > 1 else str(number) for number, count in runs)


def read_plan(text: str) -> list[int]:
    """Parse a plan in the format that `spelled` writes."""
    plan: list[int] = []
    for word in text.replace(",", " ").split():
        found = re.fullmatch(r"([0-9]{1,6})(?:x([0-9]{1,7}))?", word)
        if not found or len(plan) > LONGEST_PLAN:
            raise error(f"'{word}' is not part of a schedule", hint="write it like 1x3,2,1")
        plan += [int(found[1])] * int(found[2] or 1)
    return plan
