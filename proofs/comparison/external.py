"""Runs an external implementation as a command, to compare it with the rules."""

from __future__ import annotations

import contextlib
import os
import re
import shlex
import shutil
import signal
import subprocess
import tempfile
import time
from pathlib import Path

import attrs

from proofs.comparison.implementations import Reach, Rival, Runner, Trial
from proofs.comparison.program import Program
from proofs.comparison.verdicts import UNNAMED_FAULT
from semantics.runtime.outcomes import Ending, Outcome
from semantics.text.diagnostics import error, printable, shortened

SPARE_OUTPUT = 2**20
POLL_SECONDS = 0.02


@attrs.frozen
class OutsideRival(Rival):
    """An external command, as given to `--against`. In it, `{}` stands for the program's path."""

    command: str
    seconds: float = 10
    name: str = attrs.field(default="outside", init=False)

    def __attrs_post_init__(self) -> None:
        words = self._words()
        if not self.seconds > 0:
            raise error("the time limit must be a positive number of seconds")
        if not any("{}" in word for word in words):
            example = "--against 'python3 mine.py {}'"
            raise error("the command needs {} where the program's path goes", hint=example)
        if "{}" not in words[0] and not shutil.which(words[0]):
            raise self._cannot_start("there is no such program, or it is not executable")

    def _words(self) -> list[str]:
        try:
            return split_command(self.command, on_windows=os.name == "nt")
        except ValueError as problem:
            raise error(f"cannot read the command {self.command}: {problem}") from None

    def _cannot_start(self, reason: str | None) -> Exception:
        hint = (
            "the command is run without a shell, so a script needs its #! line or its interpreter"
        )
        return error(f"cannot start {self._words()[0]}: {reason}", hint=hint)

    def flags(self) -> list[str]:
        return ["--against", self.command, "--timeout", f"{self.seconds:g}"]

    def prepare(self, program: Program, reach: Reach) -> Runner:
        return lambda trial: self._run(program, trial)

    def _run(self, program: Program, trial: Trial) -> Outcome:
        if not (trial.reference.finished or trial.reference.output):
            return Outcome("", Ending.LIMIT, "not run", "there is nothing to compare it with")
        # Use files, because a child that is left running could block the reading of a pipe.
        with tempfile.TemporaryDirectory(prefix="semwb-", ignore_cleanup_errors=True) as name:
            folder = Path(name)
            path = folder / f"program{program.language.suffixes[0]}"
            path.write_bytes(program.source.encode())
            (folder / "in").write_bytes(trial.input.encode())
            room = SPARE_OUTPUT + 2 * len(trial.reference.output.encode(errors="replace"))
            status = self._status(
                [word.replace("{}", str(path)) for word in self._words()], folder, room
            )
            return self._outcome(status, _text(folder / "out", room), _text(folder / "err", room))

    def _status(self, words: list[str], folder: Path, room: int) -> int | str:
        """Run the command. Return its exit status, or the name of the limit it exceeded."""
        with (
            open(folder / "in", "rb") as i,
            open(folder / "out", "wb") as o,
            open(folder / "err", "wb") as e,
        ):
            try:
                child = subprocess.Popen(words, stdin=i, stdout=o, stderr=e, start_new_session=True)
            except OSError as problem:
                raise self._cannot_start(problem.strerror) from None
        deadline = time.monotonic() + self.seconds
        try:
            while True:
                with contextlib.suppress(subprocess.TimeoutExpired):
                    child.wait(POLL_SECONDS)
                if (folder / "out").stat().st_size > room or (
                    folder / "err"
                ).stat().st_size > 64 * room:
                    return "output"
                if child.returncode is not None:
                    return child.returncode
                if time.monotonic() > deadline:
                    return "time"
        finally:
            _end_with_children(child)

    def _outcome(self, status: int | str, output: str, complaints: str) -> Outcome:
        last_lines = [
            f"  {shortened(printable(line), 200)}" for line in complaints.splitlines()[-5:]
        ]
        said = "\n".join(["", *last_lines]) if last_lines else ""
        match status:
            case 0:
                return Outcome(output)
            case 3:
                return Outcome(output, Ending.FAULT, UNNAMED_FAULT, said)
            case "time":
                return Outcome(
                    output, Ending.LIMIT, "time", f"more than {self.seconds:g} seconds{said}"
                )
            case "output":
                return Outcome(
                    output, Ending.LIMIT, "output", f"far more than the rules printed{said}"
                )
        how = (
            f"killed by signal {-status}"
            if isinstance(status, int) and status < 0
            else f"exit status {status}"
        )
        return Outcome(output, Ending.ABNORMAL, how, said)


def split_command(command: str, on_windows: bool) -> list[str]:
    """Return a command's words, without their quotes. On Windows a backslash is no escape."""
    if not on_windows:
        return shlex.split(command)
    # An apostrophe inside a word is part of a name there, as in C:\Users\O'Neill.
    words = re.findall(r"""'[^']*'(?=\s|$)|(?:"[^"]*"|[^\s"])+|\"""", command)
    if '"' in words:
        raise ValueError("No closing quotation")
    return [w[1:-1] if re.fullmatch("'.*'", w) else w.replace('"', "") for w in words]


def _text(path: Path, room: int) -> str:
    with open(path, "rb") as file:
        text = file.read(room).decode("utf-8", "surrogateescape")
    return text.replace(os.linesep, "\n")


def _end_with_children(child: subprocess.Popen[bytes]) -> None:
    with contextlib.suppress(ProcessLookupError, PermissionError):
        if hasattr(os, "killpg"):
            os.killpg(child.pid, signal.SIGKILL)
        child.kill()
    child.wait()
