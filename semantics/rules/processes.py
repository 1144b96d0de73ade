"""Processes, for rules. Each is an ordinary derivation, suspended in a greenlet before each event.

What a process does between two events is its own business, so it runs on to its next event at
once. A fault is an event too: others may get further before it stops them all.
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
    """What rules call `processes`."""

    def __init__(self, io: IO, recorder: Recorder | None = None) -> None:
        self.current = 0
        """The number of the running process, from 1; 0 outside any."""
        self._io, self._recorder = io, recorder
        self._threads: dict[int, greenlet] = {}
        self._ready: dict[int, Event] = {}
        self._runnable: list[int] = []

    def reads(self, resource: object) -> None:
        """Let others go first, before reading something that they can reach."""
        if self.current:
            self._pause(Event(id(resource), False))

    def writes(self, resource: object) -> None:
        """Likewise before changing it. For input and output, the resource is `io`."""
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
        """Derive something for each item, interleaved, until all are done."""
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
        if self._recorder:
            self._recorder.join(ending)
        self.current = 0  # so that nothing pauses while the others are unwound
        for thread in self._threads.values():
            if thread:
                thread.throw()
        self._threads, self._ready = {}, {}
