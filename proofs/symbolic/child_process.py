"""Runs a search in a process of its own. Z3 can overrun any time-out, and ignore Ctrl-C."""

from __future__ import annotations

import contextlib
import io
import multiprocessing
import os
import signal
import sys
import time
from collections.abc import Callable, Generator
from typing import Any

from proofs.symbolic.paths import OUT_OF_TIME
from proofs.symbolic.prove import UNCONFIRMED, Prover
from proofs.symbolic.report import Proof
from proofs.workers import Failure
from semantics.text.diagnostics import describe_exception, error

GRACE_SECONDS = 2
CAN_FORK = sys.platform == "linux"  # elsewhere a fork is unsafe or missing

Tell = Callable[[Any], None]
Progress = Callable[[Proof], object] | None


def supervised(
    prover: Prover, progress: Progress, task: Callable[[Progress], object] | None = None
) -> Proof:
    """Run the search, or another task that updates its proof, in a child process where possible.

    The child is killed when its time is up.
    """
    began, proof, work = time.monotonic() - prover.proof.seconds, prover.proof, task or prover.run

    def in_child(tell: Tell) -> None:
        def report(proof: Proof) -> None:
            values = list(proof.values.values()) if proof.counterexample else None
            tell((proof.paths, proof.unknown, proof.restricted, proof.induction, values))

        work(report)
        report(proof)

    def follow_child() -> None:
        with contextlib.closing(news_of(in_child, prover.budget.deadline)) as reports:
            for news in reports:
                if news and _take(prover, *news):
                    break
                proof.seconds = time.monotonic() - began
                if progress:
                    progress(proof)

    try:
        follow_child() if CAN_FORK else work(progress)
    except Unfinished as unfinished:
        proof.unknown[str(unfinished)] += 1
    except KeyboardInterrupt:
        proof.interrupted = True
        proof.unknown["interrupted"] += 1
    proof.seconds = time.monotonic() - began
    return proof


def _take(prover: Prover, *news: Any) -> bool:
    """Copy a child's progress report into the proof. Return True if it has found a difference."""
    proof = prover.proof
    proof.paths, proof.unknown, proof.restricted, proof.induction, values = news
    if values is not None:
        prover.has_differed = True
        prover.confirm(values, prover.steps)
        if not proof.counterexample:
            proof.unknown[UNCONFIRMED] += 1
        if proof.induction:
            proof.induction.holds = False
    return values is not None


class Unfinished(Exception):
    """A child process has overrun its time, or died."""


def news_of(task: Callable[[Tell], None], deadline: float) -> Generator[Any, None, None]:
    """Run a task in a child process. Yield each message it sends, and None while it is silent."""
    ours, theirs = multiprocessing.Pipe(duplex=False)
    _flush()
    # Not a multiprocessing.Process, which the worker of a Pool may not start.
    if (child := os.fork()) == 0:
        try:
            ours.close()
            _work(task, theirs, deadline)
            _flush()
        finally:
            os._exit(0)
    theirs.close()
    try:
        while time.monotonic() < deadline + GRACE_SECONDS:
            try:
                is_last, news = ours.recv() if ours.poll(0.2) else (False, None)
            except EOFError:
                raise Unfinished("the solver's process died") from None
            if isinstance(news, Failure):
                raise news.rejected
            if is_last:
                return
            yield news
        raise Unfinished(OUT_OF_TIME)
    finally:
        # Both fail if the caller ignores SIGCHLD, so that the child has been reaped already.
        with contextlib.suppress(ProcessLookupError, ChildProcessError):
            os.kill(child, signal.SIGKILL)
            os.waitpid(child, 0)
        ours.close()


def _flush() -> None:
    """Write what is buffered, so that a fork neither repeats nor loses it."""
    for stream in (sys.stdout, sys.stderr):
        with contextlib.suppress(AttributeError, OSError, ValueError):  # it is absent or closed
            stream.flush()


def _work(task: Callable[[Tell], None], pipe: Any, deadline: float) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    sys.stdin = io.StringIO()  # the parent's input is not ours to take
    # The alarm ends this process if the parent is killed before it can.
    signal.signal(signal.SIGALRM, signal.SIG_DFL)
    signal.alarm(int(min(deadline - time.monotonic(), 10**8)) + 5 * GRACE_SECONDS)
    failure = None
    with contextlib.suppress(ConnectionError):
        try:
            task(lambda news: pipe.send((False, news)))
        except Exception as exception:
            failure = Failure(exception)
        except SystemExit as exception:
            failure = Failure(error(f"the definition exits: {describe_exception(exception)}"))
        pipe.send((True, failure))
