"""Spreads numbered jobs over processes, and gives their results back in order."""

from __future__ import annotations

import collections
import itertools
import signal
import sys
from collections.abc import Callable, Generator, Iterable
from typing import Any, TypeVar

T = TypeVar("T")

_job: Callable[[int], Any]


class WorkerDied(Exception):
    pass


def in_order(
    job: Callable[[int], T], numbers: Iterable[int], processes: int, batch: int
) -> Generator[T, None, None]:
    """`map(job, numbers)`, on several processes. Close the generator to stop them."""
    if processes == 1:
        yield from map(job, numbers)
        return
    import multiprocessing
    from concurrent.futures import Future, ProcessPoolExecutor
    from concurrent.futures.process import BrokenProcessPool

    # A forked worker inherits the job, so a language that exists only in memory works too.
    context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    pool = ProcessPoolExecutor(processes, context, initializer=_begin, initargs=(job,))
    left = iter(numbers)
    running: collections.deque[Future[list[T]]] = collections.deque()
    try:
        while True:
            while len(running) < 4 * processes and (some := list(itertools.islice(left, batch))):
                running.append(pool.submit(_work, some))
            if not running:
                return
            yield from running.popleft().result()
    except BrokenProcessPool:
        raise WorkerDied from None
    finally:
        pool.shutdown(cancel_futures=True)


def _begin(job: Callable[[int], Any]) -> None:
    global _job
    _job = job
    signal.signal(signal.SIGINT, lambda *_: None)  # the parent decides what Ctrl-C means


def _work(numbers: list[int]) -> list[Any]:
    return [_job(number) for number in numbers]
