from __future__ import annotations

import contextlib
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

ROOT = Path(__file__).parent.parent

Figures = Iterator[tuple[bool, str]]
"""Each figure, and whether it meets its target."""


def spread(values: list[int]) -> str:
    return f"{statistics.median(values):g} (median of {len(values)} seeds), {max(values)} at worst"


@contextlib.contextmanager
def checked_out(commit: str) -> Iterator[Path]:
    """Yield a temporary folder that holds the project as it was at a commit."""
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        yield Path(folder)


@contextlib.contextmanager
def edited(original: Path, file: str, edits: Iterable[Sequence[str]]) -> Iterator[Path]:
    """Yield a copy of a definition's folder, with some texts replaced in the file that matches."""
    with tempfile.TemporaryDirectory() as temporary:
        [path] = shutil.copytree(original, Path(temporary, original.name)).glob(file)
        for old, new in edits:
            path.write_text(path.read_text("utf-8").replace(old, new, 1), "utf-8")
        yield path.parent


def started(folder: Path, *arguments: str) -> subprocess.Popen[str]:
    """Start Python on the version of the project that is in a folder, with pipes to and from it."""
    environment = os.environ | {"PYTHONPATH": str(folder)}
    pipe = subprocess.PIPE
    command = [sys.executable, *arguments]
    return subprocess.Popen(
        command, cwd=folder, env=environment, stdin=pipe, stdout=pipe, text=True
    )
