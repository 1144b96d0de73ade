"""Tries the replay of a saved finding in a fresh process, as its reader will."""

from __future__ import annotations

import contextlib
import shlex
import subprocess
import sys

import attrs

from proofs.shrinking.findings import Finding

SECONDS = 20
LEAK = (
    "in a fresh process this program agrees, so the definition keeps something from one run to the "
    "next, as a global or a class attribute would; repeat the whole command to see the difference"
)


def with_replay_checked(found: Finding) -> Finding:
    """Return a finding, with a note if it shows only after other programs have run."""
    # An outside command starts afresh anyway, and a replay by `fuzz` would come back here.
    if (
        found.replay
        and found.replay.startswith("semwb diff")
        and found.comparison.rival != "outside"
    ):
        command = [sys.executable, "-m", *shlex.split(found.replay)]
        with contextlib.suppress(OSError, subprocess.TimeoutExpired):
            replay = subprocess.run(
                command, stdin=subprocess.DEVNULL, capture_output=True, timeout=SECONDS
            )
            if replay.returncode == 0:
                return attrs.evolve(found, note=LEAK)
    return found
