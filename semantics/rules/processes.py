"""Concurrent processes for rules. Each is a derivation in a greenlet that pauses before each event.

No other process can observe what a process does between two events, so it runs to its next event
without interruption. A fault is an event too: other processes may advance before it stops them all.
"""

from __future__ import annotations

import contextvars
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any

from semantics.runtime.io import IO
from semantics.runtime.outcomes import Abrupt, Undefined
from semantics.runtime.schedules import Event, deadlock

if TYPE_CHECKING:
    from greenlet import greenlet

    from semantics.rules.derivation import Recorder


class Processes:
    """Runs and interleaves the processes of one run. Rules see this object as `processes`."""

    def __init__(self, io: IO, recorder: Recorder | None = None) -> None:
        self.current = 0
        """The number of the running process, from 1; 0 outside any."""
        self._io, self._recorder = io, recorder
        self._threads: dict[int, greenlet] = {}
        self._ready: dict[int, Event] = {}
        self._runnable: list[int] = []

    def reads(self, resource: object) -> None:
        """Pause before reading a shared resource, so that other processes may run first."""
        if self.current:
            self._pause(Event(id(resource), False))

    def writes(self, resource: object) -> None:
        """Pause before changing a shared resource. For input and output, the resource is `io`."""
        if self.current:
            self._pause(Event(id(resource), True))

    def sleep(self) -> None:
        """Stop the running process until another wakes it."""
        self._scheduler.switch()

    def wake(self, process: int) -> None:
        self._runnable.append(process)
        self._io.schedule.woke(process)

    def _pause(self, event: Event) -> None:
        self._ready[self.current] = event
        self._scheduler.switch()

    def _together(self, derive: Callable[[Any], object], items: Iterable[Any]) -> None:
        """Run `derive` on each item as a process, and interleave them until all are done."""
        from greenlet import getcurrent, greenlet

        if self.current:
            raise RuntimeError("a process cannot start processes of its own")
        self._scheduler = getcurrent()
        for number, item in enumerate(items, 1):
            self._threads[number] = thread = greenlet(self._process(derive, item))
            thread.gr_context = contextvars.copy_context()
        self._runnable = list(self._threads)
        self._io.schedule.begin(self._io.printed)
        ending: BaseException | None = None
        try:
            self._interleave()
        except BaseException as exception:
            ending = exception
            raise
        finally:
            self._dissolve(ending)

    def _process(self, derive: Callable[[Any], object], item: Any) -> Callable[[], None]:
        def run() -> None:
            try:
                derive(item)
            except (Abrupt, Undefined):
                self._pause(Event(id(self._io), True, is_last=True))
                raise

        return run

    def _interleave(self) -> None:
        while True:
            while self._runnable:
                self._resume(self._runnable.pop(0))
            if not self._ready:
                break
            number = self._io.schedule.next(dict(sorted(self._ready.items())))
            del self._ready[number]
            self._resume(number)
        if stuck := [number for number, thread in self._threads.items() if not thread.dead]:
            raise deadlock(stuck)

    def _resume(self, number: int) -> None:
        self.current = number
        if self._recorder:
            self._recorder.switch(number)
        self._threads[number].switch()

    def _dissolve(self, ending: BaseException | None) -> None:
        """Unwind the processes that have not finished, and forget all of them."""
        if self._recorder:
            self._recorder.join(ending)
        self.current = 0  # so that nothing pauses while the others are unwound
        for thread in self._threads.values():
            if thread:
                thread.throw()
        self._threads, self._ready = {}, {}
