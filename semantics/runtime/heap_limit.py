"""A bound on the values that a run keeps alive, which a limit on steps leaves at gigabytes."""

from __future__ import annotations

import sys

from semantics.runtime.outcomes import Limit

MOST_OBJECTS = 2**23
TICKS_PER_CHECK = 10_000


class Heap:
    """Values live in Python's heap, so this watches how far that has grown since the run began."""

    def __init__(self) -> None:
        self.restart()

    def restart(self) -> None:
        self.before = sys.getallocatedblocks()
        self.ticks = 0

    def check(self) -> None:
        if sys.getallocatedblocks() - self.before > MOST_OBJECTS:
            raise Limit("memory", MOST_OBJECTS, "objects")

    def tick(self) -> None:
        """Check now and then, as counting takes a while."""
        self.ticks += 1
        if self.ticks % TICKS_PER_CHECK == 0:
            self.check()
