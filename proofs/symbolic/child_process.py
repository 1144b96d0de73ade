"""Runs a search in a process of its own. Z3 can overrun any time-out, and ignore Ctrl-C."""

from __future__ import annotations

import contextlib
import multiprocessing
import signal
import sys
import time
from collections.abc import Callable
from typing import Any

from proofs.symbolic.paths import OUT_OF_TIME
from proofs.symbolic.prove import Prover
from proofs.symbolic.report import Proof
from proofs.workers import Failure

GRACE_SECONDS = 2


def supervised(prover: Prover, progress: Callable[[Proof], object] | None) -> Proof:
    if sys.platform != "linux":  # where a fork is not to be trusted
        return prover.run(progress)
    context, began = multiprocessing.get_context("fork"), time.monotonic()
    ours, theirs = context.Pipe(duplex=False)
    process = context.Process(target=_search, args=(prover, theirs))
    process.start()
    theirs.close()
    proof = prover.proof
    try:
        if reason := _follow(prover, ours, began, progress):
            proof.unknown[reason] += 1
    except KeyboardInterrupt:
        proof.interrupted = True
        proof.unknown["interrupted"] += 1
    finally:
        process.kill()
        process.join()
        ours.close()
    proof.seconds = time.monotonic() - began
    return proof


def _follow(
    prover: Prover, pipe: Any, began: float, progress: Callable[[Proof], object] | None
) -> str | None:
    """Keep the proof up to date. If the search does not come to its end, give the reason."""
    proof = prover.proof
    while time.monotonic() < prover.budget.deadline + GRACE_SECONDS:
        if pipe.poll(0.2):
            try:
                news = pipe.recv()
            except EOFError:
                return "the solver's process died"
            if isinstance(news, Failure):
                raise news.rejected
            proof.paths, proof.unknown, values, is_last = news
            if values is not None:
                prover.confirm(values, prover.steps)
                return "a run does not confirm a difference" * (not proof.counterexample)
            if is_last:
                return None
        proof.seconds = time.monotonic() - began
        if progress:
            progress(proof)
    return OUT_OF_TIME


def _search(prover: Prover, pipe: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # In case the parent is killed, and cannot end this.
    signal.alarm(int(min(prover.budget.deadline - time.monotonic(), 10**8)) + 5 * GRACE_SECONDS)

    def tell(proof: Proof, is_last: bool = False) -> None:
        values = list(proof.values.values()) if proof.counterexample else None
        pipe.send((proof.paths, proof.unknown, values, is_last))

    with contextlib.suppress(ConnectionError):
        try:
            tell(prover.run(tell), is_last=True)
        except Exception as exception:
            pipe.send(Failure(exception))
