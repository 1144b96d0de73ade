"""Schedules a machine's processes round-robin, with a random start and random time slices."""

from __future__ import annotations

from semantics.runtime.io import IO
from semantics.runtime.schedules import deadlock

SHORTEST_TURN, LONGEST_TURN = 3, 11


class Scheduler:
    """Tracks which processes, numbered from 1, can run. The machine holds their registers."""

    def __init__(self, count: int, io: IO) -> None:
        self.schedule = io.schedule
        self.schedule.begin(io.printed)
        self.count = count
        self.ready = set(range(1, count + 1))
        self.unfinished = set(self.ready)
        self.current = self.schedule.choices.between(1, count)
        self.left = 0  # how many instructions remain in this turn

    def tick(self) -> int:
        """Return the process that runs the next instruction, switching if its turn is over."""
        if not self.ready:
            raise deadlock(self.unfinished)
        if not self.left or self.current not in self.ready:
            self.current = min(self.ready, key=lambda p: (p - self.current - 1) % self.count)
            self.left = self.schedule.choices.between(SHORTEST_TURN, LONGEST_TURN)
        self.left -= 1
        self.schedule.running = self.current
        return self.current

    def note_events(self, count: int) -> None:
        """Record that the current process has performed `count` events.

        The recorded order is only a hint, which may help the rules to reach the same outcome.
        """
        self.schedule.taken += [self.current] * count

    def block(self) -> None:
        self.ready.remove(self.current)

    def wake(self, process: int) -> None:
        self.ready.add(process)

    def finish(self) -> None:
        self.ready.remove(self.current)
        self.unfinished.remove(self.current)
