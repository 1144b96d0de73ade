"""Limits how many objects a run keeps alive. The step limit alone would allow gigabytes."""

from __future__ import annotations

import sys

from semantics.runtime.outcomes import Limit

MOST_OBJECTS = 2**23
TICKS_PER_CHECK = 10_000


class Heap:
    """Tracks how much Python's heap, which holds a run's values, has grown since the run began."""

    def __init__(self) -> None:
        self.restart()

    def restart(self) -> None:
        self.before = sys.getallocatedblocks()
        self.ticks = 0

    def check(self) -> None:
        if sys.getallocatedblocks() - self.before > MOST_OBJECTS:
            raise Limit("memory", MOST_OBJECTS, "objects")

    def tick(self) -> None:
        """Call `check` once in every `TICKS_PER_CHECK` calls, because counting objects is slow."""
        self.ticks += 1
        if self.ticks % TICKS_PER_CHECK == 0:
            self.check()
