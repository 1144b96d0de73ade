"""Spreads numbered jobs over processes, and gives their results back in order.

A worker that dies costs only time: its batch is run again, a number at a time. Each worker has a
pipe of its own, because one that dies while it writes to a shared queue leaves the reader waiting.
"""

from __future__ import annotations

import collections
import contextlib
import itertools
import signal
import sys
from collections.abc import Callable, Generator, Iterable, Iterator
from typing import Any, Protocol, TypeVar

from semantics.text.diagnostics import Rejected, describe_exception, error

T = TypeVar("T")
N = TypeVar("N")
Job = Callable[[Any], Any]
WAIT: Any = object()
"""In the place of a number, this says that the next one depends on a result still to come."""
BATCHES_AHEAD = 4
TRIES = 2
CANNOT_START = (
    "where Python spawns its workers, a script needs `if __name__ == '__main__':` around the call, "
    "and the language must be given by name or path; or use one job"
)


class Died(Exception):
    """The process that was running a batch has died."""


class PoolLost(Exception):
    """No worker is left to run jobs on. The argument says why."""


class Pool(Protocol):
    """Workers that run a job on batches of numbers. `submit` returns a ticket for `result`."""

    @property
    def size(self) -> int: ...

    def submit(self, numbers: list[Any]) -> Any: ...

    def result(self, ticket: Any) -> list[Any]:
        """Wait for a batch and return its results, or raise `Died` if its worker died.

        If the job raised an exception, the list ends there with a `Failure`.
        """

    def close(self) -> None: ...


class Failure:
    """An exception that a job raised, wrapped so that the worker can send it back as a result."""

    def __init__(self, exception: Exception) -> None:
        is_ours = isinstance(exception, Rejected)
        self.rejected = exception if is_ours else error(describe_exception(exception))


def in_order(
    job: Callable[[N], T],
    numbers: Iterable[N],
    processes: int | Pool,
    batch: int,
    fatal: Callable[[N], T],
) -> Generator[T, None, None]:
    """Yield `map(job, numbers)`, computed on several processes. Close the generator to stop them.

    `fatal` gives the result for a number that kills one process after another.
    """
    if isinstance(processes, int) and (processes == 1 or _may_have_no_children()):
        yield from map(job, numbers)
        return
    pool = LocalPool(job, processes) if isinstance(processes, int) else processes
    left, running = iter(numbers), collections.deque[tuple[list[Any], Any]]()
    with contextlib.closing(pool):
        while True:
            while len(running) < BATCHES_AHEAD * pool.size and (
                some := list(itertools.islice(iter(left.__next__, WAIT), batch))
            ):
                running.append((some, pool.submit(some)))
            if not running:
                return
            for result in _results(pool, *running.popleft(), fatal):
                if isinstance(result, Failure):
                    raise result.rejected
                yield result


def _may_have_no_children() -> bool:
    """True in a worker of a `multiprocessing.Pool`, which must then do the jobs itself."""
    import multiprocessing

    return multiprocessing.current_process().daemon


def _results(pool: Pool, numbers: list[Any], ticket: Any, fatal: Job) -> Iterator[Any]:
    try:
        yield from pool.result(ticket)
    except Died:
        for number in numbers:
            yield _alone(pool, number, fatal)


def _alone(pool: Pool, number: Any, fatal: Job) -> Any:
    """Retry one number by itself. Return `fatal(number)` if it keeps killing workers."""
    for _ in range(TRIES):
        with contextlib.suppress(Died):
            return pool.result(pool.submit([number]))[0]
    try:
        pool.result(pool.submit([]))
    except Died:  # even without work, so the number is not to blame
        raise error("the worker processes end as soon as they start", hint=CANNOT_START) from None
    return fatal(number)


def serve(job: Job, connection: Any, patience: float | None = None) -> None:
    """Run a worker's loop, until its pipe closes or `patience` seconds pass without work."""
    signal.signal(signal.SIGINT, lambda *_: None)  # the parent decides what Ctrl-C means
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))  # so that an outside command is ended too
    with contextlib.suppress(EOFError, ConnectionError):
        while connection.poll(patience):
            results: list[Any] = []
            numbers = connection.recv()
            try:
                results.extend(map(job, numbers))
            except Exception as exception:
                results.append(Failure(exception))
            connection.send(results)


def _serve_locally(job: Job, connection: Any, inherited: list[Any]) -> None:
    for other in inherited:  # left open, they would hide the parent's death from the workers
        other.close()
    serve(job, connection)


class LocalPool:
    def __init__(self, job: Job, size: int) -> None:
        import multiprocessing

        # A forked worker inherits the job, so a language that exists only in memory works too.
        self.forks = sys.platform == "linux"
        self.context: Any = multiprocessing.get_context("fork" if self.forks else "spawn")
        self.job, self.size = job, size
        self.processes: dict[Any, Any] = {}
        self.busy: dict[Any, int] = {}
        self.queue: collections.deque[tuple[int, list[Any]]] = collections.deque()
        self.done: dict[int, list[Any] | None] = {}
        self.tickets = itertools.count()

    def submit(self, numbers: list[Any]) -> int:
        self.queue.append((ticket := next(self.tickets), numbers))
        self._hand_out()
        return ticket

    def result(self, ticket: int) -> list[Any]:
        from multiprocessing.connection import wait

        while ticket not in self.done:
            # A child of a dead worker may hold its pipe open, so also poll the processes.
            ready = wait(list(self.busy), timeout=1)
            for pipe in list(self.busy):
                if pipe in ready or not self.processes[pipe].is_alive():
                    self._collect(pipe)
            self._hand_out()
        if (results := self.done.pop(ticket)) is None:
            raise Died
        return results

    def _hand_out(self) -> None:
        while self.queue and len(self.busy) < self.size:
            pipe = next((p for p in self.processes if p not in self.busy), None) or self._start()
            self.busy[pipe], numbers = self.queue.popleft()
            with contextlib.suppress(ConnectionError):  # a dead worker is noticed in `_collect`
                pipe.send(numbers)

    def _start(self) -> Any:
        ours, theirs = self.context.Pipe()
        inherited = [ours, *self.processes] if self.forks else []
        process = self.context.Process(target=_serve_locally, args=(self.job, theirs, inherited))
        process.start()
        theirs.close()
        self.processes[ours] = process
        return ours

    def _collect(self, pipe: Any) -> None:
        self.done[ticket := self.busy.pop(pipe)] = None
        with contextlib.suppress(EOFError, OSError):
            self.done[ticket] = pipe.recv() if pipe.poll() else None
        if self.done[ticket] is None:
            self._end(pipe)

    def _end(self, pipe: Any) -> None:
        process = self.processes.pop(pipe)
        process.terminate()
        process.join(2)
        process.kill()
        process.join()
        pipe.close()

    def close(self) -> None:
        for pipe in list(self.processes):
            self._end(pipe)
