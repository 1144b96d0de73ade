"""The terminal: input, messages, progress and the exit status."""

from __future__ import annotations

import enum
import json
import os
import sys
import time

from machines.core.code import Code
from proofs.comparison.program import Program
from proofs.comparison.verdicts import Verdict
from semantics.runtime.outcomes import Ending, Outcome
from semantics.text.diagnostics import error
from semantics.text.files import LARGEST_FILE, decode, read_input, write_file
from semwb.render.paint import Paint, coloured, plain
from semwb.running import Channels


class Status(enum.IntEnum):
    """The exit status of a command."""

    FINE = 0
    DIFFERENCE = 1
    REJECTED = 2
    FAULT = 3
    UNDECIDED = 4
    INTERRUPTED = 130
    CLOSED_PIPE = 141


def status_of_interruption(cause: str) -> Status:
    """A search that no signal has stopped, but the loss of its workers, is merely undecided."""
    return Status.INTERRUPTED if cause in ("Ctrl-C", "SIGTERM", "SIGHUP") else Status.UNDECIDED


def status_of_verdict(verdict: Verdict) -> Status:
    if verdict.is_disagreement:
        return Status.DIFFERENCE
    return Status.FINE if verdict is Verdict.AGREE else Status.UNDECIDED


def ended(outcome: Outcome) -> Status:
    """Print how a run ended, unless it ended normally, and return the exit status."""
    if outcome.ending is Ending.NORMAL:
        if outcome.exit_value:
            complain(outcome.summary)
        return Status.FINE
    hint = "\n  hint: --steps changes the limit" if outcome.kind == "steps" else ""
    complain(outcome.explanation() + hint)
    if outcome.ending is Ending.UNFIT:
        return Status.REJECTED
    is_ours = outcome.ending is Ending.LIMIT and outcome.kind != "memory"
    return Status.UNDECIDED if is_ours else Status.FAULT


def paint() -> Paint:
    wanted = not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
    return coloured if wanted and sys.stdout.isatty() else plain


def complain(message: str) -> None:
    sys.stdout.flush()
    print(message, file=sys.stderr)


def print_json(data: object) -> None:
    print(json.dumps(data, indent=2))


def check_page(path: str) -> None:
    check_destination(path, "a web page", ".html", ".htm")


def check_destination(path: str, what: str, *suffixes: str) -> None:
    """Refuse to write over a non-empty file whose name says that it is something else.

    Otherwise a slip of the shell's completion could overwrite a program.
    """
    if os.path.isdir(path):
        raise error(f"{path} is a folder, and not {what}")
    if os.path.isfile(path) and os.path.getsize(path) and not path.lower().endswith(suffixes):
        hint = f"end the name with {suffixes[0]}"
        raise error(f"{path} is not {what}, and would be lost", hint=hint)


def write_page(path: str, page: str) -> None:
    if path == "-":
        sys.stdout.write(page)
    else:
        write_file(path, page)
        complain(f"wrote {path}")


def given_input(text: str | None, file: str | None) -> str | None:
    """Return the text from --input or --input-file, or None if neither was given."""
    if text is not None and file is not None:
        raise error("give --input or --input-file, not both")
    return text if file is None else read_input(file)


def channels(program: Program | Code, text: str | None, file: str | None) -> Channels:
    """Return channels that write to standard output and read the input that was given.

    If none was given, they read standard input, but only when the program asks for it.
    """
    if (given := given_input(text, file)) is not None:
        return Channels(given, sink=sys.stdout.write)
    if sys.stdin is None:
        return Channels(sink=sys.stdout.write)
    if not sys.stdin.isatty():
        return Channels(more=_all_of_stdin, sink=sys.stdout.write)
    request = (
        program.language.inputs().request(program.tree) if isinstance(program, Program) else None
    )
    if request is not None:
        print(f"{request}? ", end="", file=sys.stderr, flush=True)
        return Channels(sys.stdin.readline(), sink=sys.stdout.write)
    return Channels(more=Typist().line, sink=sys.stdout.write)


def _all_of_stdin() -> str:
    return decode(sys.stdin.buffer.read(LARGEST_FILE + 1), "the input")


class Typist:
    """Reads a program's input from the terminal a line at a time, with a hint before the first."""

    def __init__(self) -> None:
        self.last: str | None = None

    def line(self) -> str:
        sys.stdout.flush()
        if self.last is None:
            complain("(type the input; Ctrl-D ends it)")
        if self.last != "":  # after Ctrl-D, reading a terminal again would wait for more
            self.last = sys.stdin.readline()
        return self.last


class Progress:
    """A progress bar on standard error, shown only if that is a terminal."""

    WIDTH = 30

    def __init__(self) -> None:
        self.shown_at = 0.0

    def show(self, share: float, text: str) -> None:
        if time.monotonic() - self.shown_at > 0.1 and sys.stderr.isatty():
            self.shown_at = time.monotonic()
            bar = "#" * int(self.WIDTH * min(share, 1))
            print(f"\r[{bar:-<{self.WIDTH}}] {text}\x1b[K", end="", file=sys.stderr, flush=True)

    def __enter__(self) -> Progress:
        return self

    def __exit__(self, *exception: object) -> None:
        if self.shown_at:
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)
