"""Runs a search in a process of its own. Z3 can overrun any time-out, and ignore Ctrl-C."""

from __future__ import annotations

import contextlib
import io
import multiprocessing
import os
import signal
import sys
import time
from collections.abc import Callable
from typing import Any

from proofs.symbolic.paths import OUT_OF_TIME
from proofs.symbolic.prove import UNCONFIRMED, Prover
from proofs.symbolic.report import Proof
from proofs.workers import Failure
from semantics.text.diagnostics import describe_exception, error

GRACE_SECONDS = 2


def supervised(prover: Prover, progress: Callable[[Proof], object] | None) -> Proof:
    """Run the search in a child process where possible, and kill that when its time is up."""
    if sys.platform != "linux":  # elsewhere a fork is unsafe or missing
        return prover.run(progress)
    began = time.monotonic()
    ours, theirs = multiprocessing.Pipe(duplex=False)
    _flush()
    # Not a multiprocessing.Process, which the worker of a Pool may not start.
    if (child := os.fork()) == 0:
        try:
            ours.close()
            _search(prover, theirs)
            _flush()
        finally:
            os._exit(0)
    theirs.close()
    proof = prover.proof
    try:
        if reason := _follow(prover, ours, began, progress):
            proof.unknown[reason] += 1
    except KeyboardInterrupt:
        proof.interrupted = True
        proof.unknown["interrupted"] += 1
    finally:
        # Both fail if the caller ignores SIGCHLD, so that the child has been reaped already.
        with contextlib.suppress(ProcessLookupError, ChildProcessError):
            os.kill(child, signal.SIGKILL)
            os.waitpid(child, 0)
        ours.close()
    proof.seconds = time.monotonic() - began
    return proof


def _flush() -> None:
    """Write what is buffered, so that a fork neither repeats nor loses it."""
    for stream in (sys.stdout, sys.stderr):
        with contextlib.suppress(AttributeError, OSError, ValueError):  # it is absent or closed
            stream.flush()


def _follow(
    prover: Prover, pipe: Any, began: float, progress: Callable[[Proof], object] | None
) -> str | None:
    """Copy the child's news into the proof. Return the reason if the search does not finish."""
    proof = prover.proof
    while time.monotonic() < prover.budget.deadline + GRACE_SECONDS:
        if pipe.poll(0.2):
            try:
                news = pipe.recv()
            except EOFError:
                return "the solver's process died"
            if isinstance(news, Failure):
                raise news.rejected
            proof.paths, proof.unknown, proof.restricted, values, is_last = news
            if values is not None:
                prover.confirm(values, prover.steps)
                return None if proof.counterexample else UNCONFIRMED
            if is_last:
                return None
        proof.seconds = time.monotonic() - began
        if progress:
            progress(proof)
    return OUT_OF_TIME


def _search(prover: Prover, pipe: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    sys.stdin = io.StringIO()  # the parent's input is not ours to take
    # The alarm ends this process if the parent is killed before it can.
    signal.signal(signal.SIGALRM, signal.SIG_DFL)
    signal.alarm(int(min(prover.budget.deadline - time.monotonic(), 10**8)) + 5 * GRACE_SECONDS)

    def tell(proof: Proof, is_last: bool = False) -> None:
        values = list(proof.values.values()) if proof.counterexample else None
        pipe.send((proof.paths, proof.unknown, proof.restricted, values, is_last))

    with contextlib.suppress(ConnectionError):
        try:
            tell(prover.run(tell), is_last=True)
        except Exception as exception:
            pipe.send(Failure(exception))
        except SystemExit as exception:
            pipe.send(Failure(error(f"the definition exits: {describe_exception(exception)}")))
