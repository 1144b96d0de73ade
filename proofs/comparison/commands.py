"""Runs someone else's command without a shell, within limits on its time and its output."""

from __future__ import annotations

import contextlib
import os
import re
import select
import shlex
import shutil
import signal
import subprocess
import tempfile
import time
import weakref
from collections.abc import Sequence
from pathlib import Path
from typing import IO, NamedTuple

from semantics.text.diagnostics import printable, shortened

FIRST_POLL, LAST_POLL = 0.02, 0.16
"""The seconds between two looks at how much a command has printed. They double."""
TIME, OUTPUT, CANNOT_START = "time", "output", "cannot start"
MOST_COMPLAINTS, SHOWN_LINES = 64, 5
TELLING = re.compile(r"error|panic|assert|exception|fatal|abort|fault", re.IGNORECASE)
INCIDENTAL = re.compile(r"""\S*[/\\]\S*|'[^']*'|"[^"]*"|`[^`']*[`']|‘[^’]*’|\w*\d\w*""")
"""Paths, quotations and numbers, which change while a program is shrunk."""


class Ran(NamedTuple):
    status: int | str
    """The exit status, negative for a signal; or else TIME, OUTPUT or CANNOT_START."""
    output: str = ""
    complaints: str = ""
    step: int | None = None
    """If this is a step of a build that has failed, its number, counted from 0."""


class Scratch:
    """A new folder with a program's file in it. The folder goes when this object does."""

    def __init__(self, source: str, suffix: str) -> None:
        self.folder = Path(tempfile.mkdtemp(prefix="semwb-"))
        weakref.finalize(self, shutil.rmtree, self.folder, ignore_errors=True)
        self.program = self.folder / f"program{suffix}"
        self.content = source.encode()
        self.program.write_bytes(self.content)

    def is_untouched(self) -> bool:
        """True if no command has changed the program's file, or left another beside it."""
        with contextlib.suppress(OSError), open(self.program, "rb", buffering=0) as file:
            return len(os.listdir(self.folder)) == 1 and file.read() == self.content
        return False

    def without_path(self, ran: Ran) -> Ran:
        """Return a result whose messages are the same from any scratch folder."""
        return ran._replace(complaints=ran.complaints.replace(f"{self.folder}{os.sep}", ""))


def run(words: Sequence[str], text: str, folder: Path | None, seconds: float, room: int) -> Ran:
    """Run a command in a folder, with `text` for its input. It may print `room` bytes."""
    # Use files, because a child that is left running could block the reading of a pipe.
    with _nameless() as given, _nameless() as out, _nameless() as err:
        if text:
            given.write(text.encode(errors="surrogateescape"))
            given.seek(0)
        try:
            child = subprocess.Popen(
                words, stdin=given, stdout=out, stderr=err, cwd=folder, start_new_session=True
            )
        except OSError as problem:
            return Ran(CANNOT_START, "", f"{words[0]}: {problem.strerror}")
        try:
            status = _watched(child, out, err, time.monotonic() + seconds, room)
        finally:
            _end_with_children(child)
        return Ran(status, _text(out, room), _text(err, room))


def _nameless() -> IO[bytes]:
    if hasattr(os, "memfd_create"):  # which takes a quarter of the time
        return open(os.memfd_create("semwb"), "r+b", buffering=0)
    return tempfile.TemporaryFile(buffering=0)


def _watched(
    child: subprocess.Popen[bytes], out: IO[bytes], err: IO[bytes], deadline: float, room: int
) -> int | str:
    pause = FIRST_POLL
    while True:
        _wait(child, max(min(pause, deadline - time.monotonic()), 0))
        printed, complained = [os.fstat(file.fileno()).st_size for file in (out, err)]
        if printed > room or complained > MOST_COMPLAINTS * room:
            return OUTPUT
        if child.returncode is not None:
            return child.returncode
        if time.monotonic() >= deadline:
            return TIME
        pause = min(2 * pause, LAST_POLL)


def _wait(child: subprocess.Popen[bytes], seconds: float) -> None:
    """Wait until a child ends, for some seconds at most. `Popen.wait` would keep waking up."""
    try:
        handle = os.pidfd_open(child.pid)
    except (AttributeError, OSError):  # only Linux has it
        with contextlib.suppress(subprocess.TimeoutExpired):
            child.wait(seconds)
        return
    try:
        (watcher := select.poll()).register(handle, select.POLLIN)
        watcher.poll(1000 * seconds)
    finally:
        os.close(handle)
    child.poll()


def _text(file: IO[bytes], room: int) -> str:
    length = min(file.seek(0, os.SEEK_END), room)
    file.seek(0)
    return file.read(length).decode("utf-8", "surrogateescape").replace(os.linesep, "\n")


def _end_with_children(child: subprocess.Popen[bytes]) -> None:
    with contextlib.suppress(ProcessLookupError, PermissionError):
        if hasattr(os, "killpg"):
            os.killpg(child.pid, signal.SIGKILL)
        child.kill()
    child.wait()


def split_command(command: str, on_windows: bool) -> list[str]:
    """Return a command's words, without their quotes. On Windows a backslash is no escape."""
    if not on_windows:
        return shlex.split(command)
    # An apostrophe inside a word is part of a name there, as in C:\Users\O'Neill.
    words = re.findall(r"""'[^']*'(?=\s|$)|(?:"[^"]*"|[^\s"])+|\"""", command)
    if '"' in words:
        raise ValueError("No closing quotation")
    return [w[1:-1] if re.fullmatch("'.*'", w) else w.replace('"', "") for w in words]


def how_it_ended(status: int) -> str:
    return f"killed by signal {-status}" if status < 0 else f"exit status {status}"


def quoted(complaints: str) -> str:
    """Return a few lines of a command's messages, each after a newline, with the telling one."""
    lines = complaints.splitlines()
    start = min(_telling(lines), max(len(lines) - SHOWN_LINES, 0))
    shown = lines[start : start + SHOWN_LINES]
    return "".join(f"\n  {shortened(printable(line), 200)}" for line in shown)


def gist(complaints: str, names: Sequence[str] = ()) -> str:
    """Return the words of a message that say what went wrong, and not where or to which names."""
    lines = complaints.splitlines()
    line = lines[_telling(lines)][:1000] if lines else ""
    words = re.findall(r"[^\W\d]{3,}", INCIDENTAL.sub(" ", line))
    return " ".join(word for word in words if word not in names)


def _telling(lines: Sequence[str]) -> int:
    """Return the number of the first line that tells of an error, or else of the last with text."""
    last = max((at for at, line in enumerate(lines) if line.strip()), default=0)
    if any(line.startswith("Traceback (most recent") for line in lines):
        return last
    return next((at for at, line in enumerate(lines) if TELLING.search(line)), last)
