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
from typing import ClassVar

import attrs

from proofs.comparison.implementations import Reach, Rival, Runner, Trial
from proofs.comparison.program import Program
from proofs.comparison.tolerance import PIECES, aligned
from proofs.comparison.verdicts import REJECTION
from semantics.runtime.outcomes import Ending, Outcome
from semantics.text.diagnostics import error, listed, printable, shortened

SPARE_OUTPUT = 2**20
POLL_SECONDS = 0.02
FAULT_STATUSES, REJECT_STATUSES = (3,), (2,)


@attrs.frozen
class OutsideRival(Rival):
    """An external command, as given to `--against`. In it, `{}` stands for the program's path."""

    command: str
    seconds: float = 10
    tolerance: str | None = None
    fault_statuses: tuple[int, ...] = FAULT_STATUSES
    reject_statuses: tuple[int, ...] = REJECT_STATUSES
    spare: int = SPARE_OUTPUT
    """How much it may print, beyond twice as much as the rules."""
    name: str = attrs.field(default="outside", init=False)
    option: ClassVar[str] = "--against"

    def __attrs_post_init__(self) -> None:
        words = self._words()
        if not self.seconds > 0:
            raise error("the time limit must be a positive number of seconds")
        if self.tolerance not in (None, *PIECES):
            raise error(f"the tolerance is {listed(list(PIECES), 'or')}, not {self.tolerance!r}")
        if not any("{}" in word for word in words):
            example = f"{self.option} 'python3 mine.py {{}}'"
            raise error("the command needs {} where the program's path goes", hint=example)
        if "{}" not in words[0] and not shutil.which(words[0]):
            raise self._cannot_start("there is no such program, or it is not executable")

    def _words(self) -> list[str]:
        try:
            return split_command(self.command, on_windows=os.name == "nt")
        except ValueError as problem:
            raise error(f"cannot read the command {self.command}: {problem}") from None

    def _cannot_start(self, reason: str | None) -> Exception:
        hint = "there is no shell, so a script needs its #! line or its interpreter"
        return error(f"cannot start {self._words()[0]}: {reason}", hint=hint)

    def flags(self) -> list[str]:
        flags = [self.option, self.command, "--timeout", f"{self.seconds:g}"]
        if self.tolerance:
            flags += ["--tolerate", self.tolerance]
        if self.fault_statuses != FAULT_STATUSES:
            flags += ["--fault-status", ",".join(map(str, self.fault_statuses))]
        if self.reject_statuses != REJECT_STATUSES:
            flags += ["--reject-status", ",".join(map(str, self.reject_statuses))]
        return flags

    def hurried(self, seconds: float) -> Rival:
        return attrs.evolve(self, seconds=min(self.seconds, seconds), spare=SPARE_OUTPUT // 256)

    def prepare(self, program: Program, reach: Reach) -> Runner:
        return lambda trial: self._run(program, trial)

    def _run(self, program: Program, trial: Trial) -> Outcome:
        reference = trial.reference
        if not (reference.finished or reference.output or reference.kind == REJECTION):
            return Outcome("", Ending.LIMIT, "not run", "there is nothing to compare it with")
        room = self.spare + 2 * len(reference.output.encode(errors="replace"))
        status, output, complaints = self._call(program, trial.input, room)
        output = aligned(output, reference.output, self.tolerance)
        return self._outcome(status, output, complaints, reference)

    def _call(self, program: Program, text: str, room: int) -> tuple[int | str, str, str]:
        """Run the command on a program and an input. Return its status and both its outputs."""
        # Use files, because a child that is left running could block the reading of a pipe.
        with tempfile.TemporaryDirectory(prefix="semwb-", ignore_cleanup_errors=True) as name:
            folder = Path(name)
            path = folder / f"program{program.language.suffixes[0]}"
            path.write_bytes(program.source.encode())
            (folder / "in").write_bytes(text.encode(errors="surrogateescape"))
            words = [word.replace("{}", str(path)) for word in self._words()]
            status = self._status(words, folder, room)
            return status, _text(folder / "out", room), _text(folder / "err", room)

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
                printed, complained = [(folder / name).stat().st_size for name in ("out", "err")]
                if printed > room or complained > 64 * room:
                    return "output"
                if child.returncode is not None:
                    return child.returncode
                if time.monotonic() > deadline:
                    return "time"
        finally:
            _end_with_children(child)

    def _outcome(
        self, status: int | str, output: str, complaints: str, reference: Outcome
    ) -> Outcome:
        last_lines = [f"  {shortened(printable(s), 200)}" for s in complaints.splitlines()[-5:]]
        said = "\n".join(["", *last_lines]) if last_lines else ""
        # One status may have several meanings, and then it has the one that is expected.
        if reference.kind == REJECTION and status in self.reject_statuses:
            return Outcome(output, Ending.ABNORMAL, REJECTION, said)
        if status in self.fault_statuses and (status != 0 or reference.ending is Ending.FAULT):
            return Outcome(output, Ending.FAULT, f"exit status {status}", said)
        match status:
            case 0:
                return Outcome(output)
            case "time":
                detail = f"more than {self.seconds:g} seconds{said}"
                return Outcome(output, Ending.LIMIT, "time", detail)
            case "output":
                detail = f"far more than the rules printed{said}"
                return Outcome(output, Ending.LIMIT, "output", detail)
        how = f"killed by signal {-int(status)}" if int(status) < 0 else f"exit status {status}"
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
