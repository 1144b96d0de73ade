"""A pool of workers on a Dask cluster.

A Dask worker only passes batches on to a subprocess that it starts for the campaign. The worker
itself outlives many campaigns, so it would go on testing a definition as it was when first
imported.
"""

from __future__ import annotations

import contextlib
import hashlib
import logging
import multiprocessing
import os
import pickle
import subprocess
import sys
import threading
import time
import uuid
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

from proofs.campaigns.orders import Workshop
from proofs.comparison.external import OutsideRival
from proofs.comparison.generated import Sampler
from proofs.comparison.implementations import MachineRival, RulesRival
from proofs.search import Order, Subject, carried_out
from proofs.workers import Died, PoolLost, serve
from semantics.text.diagnostics import Rejected, error, shortened

CONNECT_SECONDS = 10
WORKERLESS_SECONDS = 30
IDLE_SECONDS = 60

_helpers = threading.local()


class ClusterPool:
    def __init__(self, subject: Any, address: str) -> None:
        """`subject` is what is searched, with its `contest`, or the sampler of a campaign."""
        import distributed

        subject = Workshop(subject) if isinstance(subject, Sampler) else subject
        is_outside = any(isinstance(rival, OutsideRival) for rival in subject.contest.rivals)
        self.job = pickle.dumps(subject), fingerprint(subject), os.getcwd() if is_outside else "."
        self.campaign = uuid.uuid4().hex
        for name in ("distributed", "distributed.client", "tornado", "asyncio"):
            logging.getLogger(name).setLevel(logging.CRITICAL)  # they log tracebacks
        try:
            distributed.comm.get_address_host_port(address)
            self.client: Any = distributed.Client(
                address, timeout=CONNECT_SECONDS, set_as_default=False
            )
        except (OSError, ValueError) as problem:
            hint = f"{shortened(str(problem), 200)}; an address looks like tcp://HOST:8786"
            raise error(f"cannot reach a Dask scheduler at {address}", hint=hint) from None
        self.threads, self.counted_at = 0, float("-inf")

    @property
    def size(self) -> int:
        """The number of worker threads, at least 1. It is recounted, as workers come and go."""
        if time.monotonic() - self.counted_at > 1:
            self.threads = sum(self._asked(self.client.nthreads).values())
            self.counted_at = time.monotonic()
        return max(self.threads, 1)

    def submit(self, numbers: list[int]) -> Any:
        return self._asked(self.client.submit, relay, self.campaign, self.job, numbers, pure=False)

    def result(self, ticket: Any) -> list[Any]:
        import distributed

        staffed_at = time.monotonic()
        while not ticket.done():
            with contextlib.suppress(TimeoutError):
                self._asked(ticket.exception, timeout=1)
            if self.size and self.threads:
                staffed_at = time.monotonic()
            elif time.monotonic() - staffed_at > WORKERLESS_SECONDS:
                raise PoolLost(f"the cluster has had no worker for {WORKERLESS_SECONDS} seconds")
        problem = self._asked(ticket.exception)
        if isinstance(problem, Died | distributed.KilledWorker):
            raise Died
        if problem:
            hint = "is semwb installed there?"
            raise error(f"a worker of the cluster failed: {problem}", hint=hint)
        results: list[Any] = pickle.loads(self._asked(ticket.result))
        return results

    def _asked(self, request: Any, *arguments: Any, **options: Any) -> Any:
        """Make a call to Dask, and raise `PoolLost` if the connection has failed."""
        try:
            if self.client.status != "running":
                raise ConnectionError
            return request(*arguments, **options)
        except (TimeoutError, KeyboardInterrupt):
            raise
        except BaseException:  # Dask raises many types, and CancelledError is not an Exception
            raise PoolLost("the connection to the scheduler was lost") from None

    def close(self) -> None:
        with contextlib.suppress(Exception):
            self.client.close(timeout=CONNECT_SECONDS)


def fingerprint(subject: Any) -> str:
    """Return a hash that shows whether a worker has the same definition as the client.

    It covers the grammar, the rules, and the source files of their primitives, the generator, the
    compilers and the machines.
    """
    contest = subject.contest
    others = [rival.language for rival in contest.rivals if isinstance(rival, RulesRival)]
    passes = [*contest.passes, *contest.language.translations]
    languages = [contest.language, *others, *[each.into for each in passes]]
    classes: list[Any] = [type(subject), contest.language.generator or object]
    things = [value for language in languages for value in language.domains.values()]
    things += [t for each in passes for t in (each.stated.function, *each.stated.domains.values())]
    for rival in contest.rivals:
        if isinstance(rival, MachineRival):
            machine = rival.compiler.machine
            classes += [rival.compiler, machine.state]
            things += [entry.behaviour for entry in machine.instructions.values()]
    things += [base for cls in classes for base in cls.__mro__]
    names = {str(getattr(thing, "__module__", "")) for thing in things}
    modules = [sys.modules.get(n) for n in names if n.split(".")[0] not in sys.stdlib_module_names]
    texts = {Path(file).read_bytes() for m in modules if (file := getattr(m, "__file__", None))}
    texts |= {source.text.encode() for language in languages for source in language.rules}
    texts |= {source.text.encode() for language in languages for source in language.grammar}
    texts |= {source.text.encode() for each in passes for source in each.stated.rules}
    return hashlib.sha256(b"".join(sorted(texts))).hexdigest()


# The code below runs on the cluster's workers.


def relay(campaign: str, job: tuple[bytes, str, str], numbers: list[int]) -> bytes:
    """Pass a batch to the campaign's subprocess, and return the results.

    This runs in a thread of a Dask worker. The results stay pickled, so that the worker does not
    import the modules that they refer to.
    """
    latest: Any = getattr(_helpers, "latest", (None, None, None))
    known, process, pipe = latest
    try:
        if known != campaign or process.poll() is not None:
            if process:
                pipe.close()
                process.wait()
            pipe, theirs = multiprocessing.Pipe()
            command = [sys.executable, "-m", __name__, str(theirs.fileno())]
            process = subprocess.Popen(command, pass_fds=[theirs.fileno()])
            theirs.close()
            _helpers.latest = campaign, process, pipe
            pipe.send(job)
        pipe.send(numbers)
        results: bytes = pipe.recv_bytes()
    except (EOFError, OSError):
        _helpers.latest = None, process, pipe
        raise Died from None
    return results


def main(descriptor: int) -> None:
    pipe = Connection(descriptor)
    pickled, expected, folder = pipe.recv()
    loaded: list[Subject] = []

    def job(order: Order) -> Any:
        if not loaded:
            try:
                os.chdir(folder)
                loaded.append(pickle.loads(pickled))
            except OSError:
                raise error(f"a worker of the cluster has no folder {folder}") from None
            except Rejected as rejected:
                raise error(f"on the cluster: {rejected.diagnostics[0].message}") from None
            if fingerprint(loaded[0]) != expected:
                loaded.clear()
                theirs = "another version of semwb or of the definition"
                raise error(f"a worker of the cluster has {theirs}")
        return carried_out(loaded[0], order)

    serve(job, pipe, IDLE_SECONDS)


if __name__ == "__main__":
    main(int(sys.argv[1]))
