"""The replays of saved findings: trying one in a fresh process, and finding its files again."""

from __future__ import annotations

import contextlib
import glob
import os
import re
import shlex
import subprocess
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import attrs

from semantics.text.files import SAVED_FROM

if TYPE_CHECKING:
    from proofs.shrinking.findings import Finding

CASE = re.compile(r"(?:--replay=)?(.*-[0-9a-f]{8}\.[^/\\]+)")
"""An argument that names a file of a saved case, whose name has a hash."""
SECONDS = 20
LEAK = (
    "in a fresh process this program agrees, so the definition keeps something from one run to the "
    "next, as a global or a class attribute would; repeat the whole command to see the difference"
)


def with_replay_checked(found: Finding) -> Finding:
    """Return a finding, with a note if it shows only after other programs have run."""
    # An outside command starts afresh anyway, and a replay by `fuzz` would come back here.
    if found.replay and found.replay.startswith("semwb diff") and not found.comparison.is_outside:
        command = [sys.executable, "-m", *shlex.split(found.replay)]
        with contextlib.suppress(OSError, subprocess.TimeoutExpired):
            replay = subprocess.run(
                command, stdin=subprocess.DEVNULL, capture_output=True, timeout=SECONDS
            )
            if replay.returncode == 0:
                return attrs.evolve(found, note=LEAK)
    return found


@contextlib.contextmanager
def relocated(arguments: Sequence[str]) -> Iterator[list[str]]:
    """Yield the arguments of a saved replay as they must be now, in the folder where they hold.

    The findings may have been moved by themselves, or with the definition and the commands.
    """
    if len(arguments) < 3 or SAVED_FROM not in arguments[-3:-1]:
        yield list(arguments)
        return
    at = len(arguments) - 1 - arguments[::-1].index(SAVED_FROM)
    words, origin, script = arguments[:at], Path(arguments[at + 1]), Path(arguments[-1])
    case = next((Path(found[1]) for found in map(CASE.fullmatch, words) if found), Path())
    homes = [*([script.parent] if script.suffix == ".replay" else []), case.parent, Path()]
    home = next((h for h in homes if (h / case.name).is_file()), origin / case.parent).resolve()
    # If the findings still have the same path from some folder, all else may have come along.
    inner = Path(os.path.relpath(origin / case.parent, origin)).parts
    has_come_along = home.parts[len(home.parts) - len(inner) :] == inner
    roots = [
        Path.cwd(),
        *([home.joinpath(*[".."] * len(inner)).resolve()] * has_come_along),
        origin,
    ]
    root = max(filter(Path.is_dir, roots), key=lambda each: _paths_found(words, origin, each))
    with contextlib.chdir(root):
        yield [_moved(word, case, home, origin, root) for word in words]


def _paths_found(words: Sequence[str], origin: Path, root: Path) -> int:
    """Count the paths in a replay that exist if a folder takes the place of its first one."""
    pieces = [
        piece.strip("'\"") for word in words if not CASE.match(word) for piece in word.split()
    ]
    paths = [piece.removeprefix(f"{origin}{os.sep}") for piece in pieces]
    return sum(os.path.exists(root / path) for path in paths if not os.path.isabs(path))


def _moved(word: str, case: Path, home: Path, origin: Path, root: Path) -> str:
    if (found := CASE.fullmatch(word)) and Path(found[1]).parent == case.parent:
        path = home / Path(found[1]).name
        return word if Path(found[1]).resolve() == path else word.replace(found[1], str(path))
    if word == str(origin) or word.startswith(f"{origin}{os.sep}"):
        moved = word.replace(str(origin), str(root), 1)
        return moved if os.path.exists(moved) or glob.glob(moved) else word
    return word
