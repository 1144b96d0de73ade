"""Runs an external implementation as a command, to compare it with the rules."""

from __future__ import annotations

import functools
import glob
import os
import re
import shutil
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import ClassVar

import attrs

from proofs.comparison import commands
from proofs.comparison.commands import CANNOT_START, OUTPUT, TIME, Ran, Scratch
from proofs.comparison.commands import split_command as split_command
from proofs.comparison.implementations import Reach, Rival, Runner, Trial
from proofs.comparison.program import Program
from proofs.comparison.tolerance import PIECES, aligned
from proofs.comparison.verdicts import MISREJECTION, REJECTION, STATUS
from semantics.runtime.outcomes import Ending, Outcome, exit_kind
from semantics.syntax.tree import all_nodes, fields
from semantics.text.diagnostics import error, listed

SPARE_OUTPUT = 2**20
KEPT_OF_FLOOD = 2000
FAULT_STATUSES, REJECT_STATUSES = (3,), (2,)
STATUSES = 256
"""A command's exit status is its program's exit value modulo this."""
MOST_TIME_OUTS = 3
LEAST_SECONDS, SLACK = 0.4, 5
"""A command that is hurried gets this many times as long as its slowest run took."""
GIVEN_UP = f"not given its full time, after {MOST_TIME_OUTS} time-outs"
HERE = "{dir}"
MARK = re.compile(r"\{\w*\}")
NOT_RUN = Outcome("", Ending.LIMIT, "not run", "there is nothing to compare it with")


@attrs.define
class Record:
    """How a submission's runs have gone in this process, so that its hangs hold up no others."""

    time_outs: int = 0
    slowest: float = 0
    """The seconds of its slowest run that ended."""

    def seconds(self, full: float) -> float:
        if self.time_outs < MOST_TIME_OUTS:
            return full
        return min(max(SLACK * self.slowest, LEAST_SECONDS), full) if self.slowest else 0

    def note(self, ran: Ran, seconds: float) -> None:
        self.time_outs += ran.status == TIME
        self.slowest = self.slowest if ran.status == TIME else max(self.slowest, seconds)


class Job:
    """The runs of one command on one program. It touches no rules, so a thread may do them."""

    def __init__(self, rival: OutsideRival, program: Program) -> None:
        self.rival, self.source, self.suffix = rival, program.source, program.language.suffixes[0]
        self.early: dict[str, Ran] = {}
        """The results of runs that were made ahead of time, by their inputs."""
        self.shared = program.shared

    def ran(self, text: str, room: int) -> Ran:
        if text in self.early:
            return self.early.pop(text)
        if not (record := self.rival.record):
            return self.afresh(text, self.rival.seconds, room)
        seconds, began = record.seconds(self.rival.seconds), time.monotonic()
        ran = self.afresh(text, seconds, room) if seconds else Ran(TIME)
        record.note(ran, time.monotonic() - began)
        return Ran(GIVEN_UP) if ran.status == TIME and seconds < self.rival.seconds else ran

    def afresh(self, text: str, seconds: float, room: int) -> Ran:
        scratch = self.shared.pop(Scratch, None) or Scratch(self.source, self.suffix)
        words = self.rival.filled(self.rival.words, scratch)
        ran = commands.run(words, text, self.rival.home, seconds, room)
        if self.rival.record and scratch.is_untouched():
            self.shared[Scratch] = scratch  # for the next submission
        return scratch.without_path(ran)


_foreseen: dict[tuple[str, str], Job] = {}
"""The jobs that have been begun ahead of time, by their rival's name and their program's text."""


@attrs.frozen(slots=False)
class OutsideRival(Rival):
    """An external command, as given to `--against`. In it, `{}` stands for the program's path."""

    command: str
    seconds: float = 10
    tolerance: str | None = None
    fault_statuses: tuple[int, ...] = FAULT_STATUSES
    reject_statuses: tuple[int, ...] = REJECT_STATUSES
    spare: int = SPARE_OUTPUT
    """How much it may print, beyond twice as much as the rules."""
    name: str = attrs.field(default="outside", kw_only=True)
    folder: Path | None = attrs.field(default=None, kw_only=True)
    """The folder of the submission that it belongs to."""
    is_one_of_many: bool = attrs.field(default=False, kw_only=True)
    """If so, a command that cannot start is a difference like any other, and not an error."""
    record: Record | None = attrs.field(default=None, kw_only=True, eq=False)
    option: ClassVar[str] = "--against"
    job_class: ClassVar[type[Job]] = Job
    is_outside = True

    def __attrs_post_init__(self) -> None:
        if not self.seconds > 0:
            raise error("the time limit must be a positive number of seconds")
        if self.tolerance not in (None, *PIECES):
            raise error(f"the tolerance is {listed(list(PIECES), 'or')}, not {self.tolerance!r}")
        if not any("{}" in word for word in self.words):
            example = f"{self.option} 'python3 mine.py {{}}'"
            raise error("the command needs {} where the program's path goes", hint=example)
        first = self.words[0]
        if not (self.is_one_of_many or self.folder or "{" in first or shutil.which(first)):
            raise _cannot_start(f"{first}: there is no such program, or it is not executable")

    @functools.cached_property
    def words(self) -> list[str]:
        return words_of(self.command)

    @property
    def home(self) -> Path | None:
        """Where its relative paths start: in its submission's folder, unless it names that."""
        return None if HERE in self.command else self.folder

    def filled(self, words: Sequence[str], scratch: Scratch) -> list[str]:
        """Return a command's words with paths in the places that are marked for them."""
        paths = self._paths(scratch)
        return [MARK.sub(lambda mark: str(paths.get(mark[0], mark[0])), word) for word in words]

    def _paths(self, scratch: Scratch) -> dict[str, Path]:
        return {"{}": scratch.program} | ({HERE: self.folder} if self.folder else {})

    def flags(self) -> list[str]:
        flags = [self.option, self.command, "--timeout", f"{self.seconds:g}"]
        if self.folder:
            flags += ["--each", glob.escape(str(self.folder))]
        if self.tolerance:
            flags += ["--tolerate", self.tolerance]
        if self.fault_statuses != FAULT_STATUSES:
            flags += ["--fault-status", ",".join(map(str, self.fault_statuses))]
        if self.reject_statuses != attrs.fields(type(self)).reject_statuses.default:
            flags += ["--reject-status", ",".join(map(str, self.reject_statuses))]
        return flags

    def hurried(self, seconds: float) -> Rival:
        return attrs.evolve(self, seconds=min(self.seconds, seconds), spare=SPARE_OUTPUT // 256)

    def evened(self, output: str, expected: str) -> str:
        return aligned(output, expected, self.tolerance)

    # Running

    def job(self, program: Program) -> Job:
        return _foreseen.pop((self.name, program.source), None) or self.job_class(self, program)

    def foresee(self, cases: Sequence[tuple[Program, Trial]], jobs: int) -> None:
        """Make some runs side by side, which are about to be asked for one by one."""
        _foreseen.clear()
        for program, _ in cases:
            _foreseen[self.name, program.source] = self.job_class(self, program)
        asked = {p.source: ask for p, trial in cases if (ask := self._asked(trial))}

        def run(source: str) -> None:
            job, (text, room) = _foreseen[self.name, source], asked[source]
            job.early[text] = job.ran(text, room)

        threads = ThreadPoolExecutor(jobs)
        try:
            list(threads.map(run, asked))
        finally:
            threads.shutdown(wait=False, cancel_futures=True)

    def _asked(self, trial: Trial) -> tuple[str, int] | None:
        """Return the input of a trial's run and the room for its output, or None if it has none."""
        reference = trial.reference
        if not (reference.finished or reference.output or reference.kind == REJECTION):
            return None
        return trial.input, self.spare + 2 * len(reference.output.encode(errors="replace"))

    def prepare(self, program: Program, reach: Reach) -> Runner:
        job = self.job(program)

        def run(trial: Trial) -> Outcome:
            if not (asked := self._asked(trial)):
                return NOT_RUN
            ran, expected = job.ran(*asked), trial.reference.output
            output = self.evened(_like(ran.output, expected), expected)
            output = output[: len(expected) + KEPT_OF_FLOOD] if ran.status == OUTPUT else output
            return self._outcome(ran._replace(output=output), program, trial.reference)

        return run

    def _outcome(self, ran: Ran, program: Program, reference: Outcome) -> Outcome:
        status, output, said = ran.status, ran.output, commands.quoted(ran.complaints)
        if isinstance(status, str):
            return self._stopped(status, output, said)
        # One status may have several meanings, and then it has the one that is expected.
        is_value = program.language.has_exit_values and status >= 0
        if reference.kind == REJECTION and status in self.reject_statuses:
            return Outcome(output, Ending.ABNORMAL, REJECTION, said)
        may_be_fault = reference.ending is Ending.FAULT or not (is_value or status == 0)
        if status in self.fault_statuses and may_be_fault:
            return Outcome(output, Ending.FAULT, f"{STATUS}{status}", said)
        if is_value and status == (reference.exit_value or 0) % STATUSES:
            return Outcome(output, kind=exit_kind(reference.exit_value or 0))
        if status == 0 or (is_value and not (said and status in self.reject_statuses)):
            told = failure("", said, ran, program) if status else Outcome(output)
            return attrs.evolve(told, ending=Ending.NORMAL, kind=exit_kind(status))
        how = commands.how_it_ended(status)
        if status in self.reject_statuses:
            return failure(MISREJECTION, f"{how}{said}", ran, program)
        return failure(how, said, ran, program)

    def _stopped(self, status: str, output: str, said: str) -> Outcome:
        if status == CANNOT_START and not self.is_one_of_many:
            raise _cannot_start(said.strip())
        if status == CANNOT_START:
            return Outcome("", Ending.ABNORMAL, CANNOT_START, said.strip())
        if status == GIVEN_UP:
            return Outcome("", Ending.UNFIT, GIVEN_UP)
        what = f"{self.seconds:g} seconds" if status == TIME else "the rules printed"
        return Outcome(output, Ending.LIMIT, status, f"{MORE[status]} than {what}{said}")


POLL_SECONDS = commands.FIRST_POLL  # a name of an earlier release
MORE = {TIME: "more", OUTPUT: "far more"}


def _like(output: str, expected: str) -> str:
    """Return an output as single bytes, which may spell UTF-8, if the expected one is so."""
    has_bytes = not expected.isascii() and not re.search(r"[^\x00-\x7f\udc80-\udcff]", expected)
    raw = output.encode(errors="surrogateescape") if has_bytes else None
    return output if raw is None else raw.decode("ascii", "surrogateescape")


def failure(kind: str, detail: str, ran: Ran, program: Program) -> Outcome:
    """Return the outcome of a command that has failed, with the gist of its message."""
    nodes = all_nodes(program.tree) if ran.complaints else []
    names = [part for node in nodes for part in fields(node) if isinstance(part, str)]
    gist = commands.gist(ran.complaints, names)
    return Outcome(ran.output, Ending.ABNORMAL, kind, detail, gist=gist)


def words_of(command: str) -> list[str]:
    try:
        return split_command(command, on_windows=os.name == "nt")
    except ValueError as problem:
        raise error(f"cannot read the command {command}: {problem}") from None


def _cannot_start(reason: str) -> Exception:
    hint = "there is no shell, so a script needs its #! line or its interpreter"
    return error(f"cannot start {reason}", hint=hint)
