"""A timer that interrupts a loop in a definition's own Python, which no step limit can stop."""

from __future__ import annotations

import contextlib
import signal
import threading
from collections.abc import Iterator

# Both allowances are dozens of times what a slow machine needs. They count processor time only.
BASE_SECONDS = 10.0
SECONDS_PER_UNIT = 1e-4


class Hang(Exception):
    """The watchdog's time has run out.

    It is raised in whatever code is running, and so is reported like any other exception there.
    """


@contextlib.contextmanager
def watchdog(work: int, patience: float = 1) -> Iterator[None]:
    """Raise `Hang` if the `with` block takes far too long for `work` steps or characters."""
    is_main = threading.current_thread() is threading.main_thread()
    if not (is_main and hasattr(signal, "setitimer")):
        yield
        return
    seconds = min(patience * BASE_SECONDS + SECONDS_PER_UNIT * min(work, 10**12), 10**7)

    def give_up(*_: object) -> None:
        raise Hang(f"Python is still running here after {seconds:.0f} seconds")

    usual = signal.signal(signal.SIGVTALRM, give_up)
    signal.setitimer(signal.ITIMER_VIRTUAL, seconds, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, usual)
