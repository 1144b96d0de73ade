"""A machine's processes take turns: in a ring, from a random start, for random lengths."""

from __future__ import annotations

from semantics.runtime.io import IO
from semantics.runtime.schedules import deadlock

SHORTEST_TURN, LONGEST_TURN = 3, 11


class Scheduler:
    """Knows which processes, numbered from 1, can run. The machine holds their registers."""

    def __init__(self, count: int, io: IO) -> None:
        self.schedule = io.schedule
        self.schedule.begin(io.printed)
        self.count = count
        self.ready = set(range(1, count + 1))
        self.unfinished = set(self.ready)
        self.current = self.schedule.choices.between(1, count)
        self.left = 0  # instructions in this turn

    def tick(self) -> int:
        """The process that runs the next instruction."""
        if not self.ready:
            raise deadlock(self.unfinished)
        if not self.left or self.current not in self.ready:
            self.current = min(
                self.ready, key=lambda other: (other - self.current - 1) % self.count
            )
            self.left = self.schedule.choices.between(SHORTEST_TURN, LONGEST_TURN)
        self.left -= 1
        self.schedule.running = self.current
        return self.current

    def note_events(self, count: int) -> None:
        """The order of events is only a hint, with which the rules may find the same outcome."""
        self.schedule.taken += [self.current] * count

    def block(self) -> None:
        self.ready.remove(self.current)

    def wake(self, process: int) -> None:
        self.ready.add(process)

    def finish(self) -> None:
        self.ready.remove(self.current)
        self.unfinished.remove(self.current)
