"""Has an outside compiler build a program in a scratch folder, and then runs what it has built."""

from __future__ import annotations

import contextlib
import functools
import os
import re
import time
from collections.abc import Sequence
from pathlib import Path
from typing import ClassVar, NamedTuple

import attrs

from proofs.comparison import commands
from proofs.comparison.commands import OUTPUT, TIME, Ran, Scratch
from proofs.comparison.external import HERE, MARK, Job, OutsideRival, failure, words_of
from proofs.comparison.implementations import Trial
from proofs.comparison.program import Program
from proofs.comparison.verdicts import COMPILE_TIME, MISREJECTION, REJECTION
from semantics.runtime.outcomes import Ending, Outcome
from semantics.text.diagnostics import error
from semantics.text.files import LARGEST_FILE

EXE = "{exe}"
USUAL_OUTPUTS = ("program", "program.exe", "a.out", "a.exe")
NOTHING_BUILT, REJECTION_ONLY = "the compiler built nothing", "\0"
ORDINARY_STATUSES = range(1, 126)
"""A shell uses the higher ones for a command that it cannot run, or that a signal has ended."""
CRASH = re.compile(
    r"internal (compiler )?error|compiler error|Traceback \(most recent|panicked at|^panic:|"
    r"Segmentation fault|Assertion .*failed|Exception in thread|Fatal error: exception|core dumped",
    re.IGNORECASE | re.MULTILINE,
)
"""What a compiler, or the driver in front of it, says when it breaks down and yet exits."""
SHELL_WORD = re.compile(r"[|&;<]+|\d?>.*")


class Step(NamedTuple):
    words: list[str]
    into: str | None
    """The file that takes its standard output."""


class Build(Job):
    """The program is built once, when its first run is asked for."""

    rival: CompilerRival

    def __init__(self, rival: CompilerRival, program: Program) -> None:
        super().__init__(rival, program)
        self.scratch: Scratch | None = None
        self.failure: Ran | None = None

    def afresh(self, text: str, seconds: float, room: int) -> Ran:
        if not self.scratch:
            self.scratch = Scratch(self.source, self.suffix)
            _link(self.rival.home, self.scratch.folder)
            self.failure = self._built(self.scratch, seconds)
        scratch, rival = self.scratch, self.rival
        if self.failure or text == REJECTION_ONLY:
            return scratch.without_path(self.failure or Ran(0))
        if rival.run_with:
            words = rival.filled(rival.anchored(words_of(rival.run_with)), scratch)
        elif not (words := [str(p) for n in USUAL_OUTPUTS if (p := scratch.folder / n).is_file()]):
            return Ran(NOTHING_BUILT, step=0)
        ran = commands.run(
            words if rival.run_with else words[:1], text, scratch.folder, seconds, room
        )
        if ran.status == commands.CANNOT_START and not rival.run_with:
            return scratch.without_path(ran._replace(status=NOTHING_BUILT, step=0))
        return scratch.without_path(ran)

    def _built(self, scratch: Scratch, seconds: float) -> Ran | None:
        """Run the steps of the build. Return the result of the one that fails, if any does."""
        rival, deadline = self.rival, time.monotonic() + seconds
        for number, step in enumerate(rival.steps):
            words, left = (
                rival.filled(rival.anchored(step.words), scratch),
                deadline - time.monotonic(),
            )
            ran = commands.run(words, "", scratch.folder, left, LARGEST_FILE)
            if ran.status != 0:  # some compilers complain on their standard output
                return Ran(ran.status, "", ran.complaints or ran.output[:10_000], number)
            if step.into:
                [path] = rival.filled([step.into], scratch)
                (scratch.folder / path).unlink(missing_ok=True)  # it may be a link
                (scratch.folder / path).write_bytes(ran.output.encode(errors="surrogateescape"))
        return None


@attrs.frozen(slots=False)
class CompilerRival(OutsideRival):
    """A command, as given to `--against-compiler`. It may have `&&` and `>` among its words."""

    reject_statuses: tuple[int, ...] = ()
    """Without any, a compiler rejects a program by any ordinary status but 0."""
    run_with: str | None = attrs.field(default=None, kw_only=True)
    option: ClassVar[str] = "--against-compiler"
    job_class: ClassVar[type[Job]] = Build

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        _ = self.steps, words_of(self.run_with or "")

    @functools.cached_property
    def steps(self) -> list[Step]:
        pieces: list[list[str]] = [[]]
        for word in self.words:
            pieces.append([]) if word == "&&" else pieces[-1].append(word)
        return list(map(_step, pieces))

    def anchored(self, words: Sequence[str]) -> list[str]:
        """Return words in which the user's relative paths also hold in the scratch folder."""
        home = self.home or Path.cwd()

        def is_path(at: int, word: str) -> bool:
            if not word or "{" in word or (at and words[at - 1] == "-o"):
                return False
            has_folder = os.sep in word
            return (
                os.path.exists(home / word)
                if has_folder
                else at > 0 and os.path.isfile(home / word)
            )

        return [str(home / word) if is_path(at, word) else word for at, word in enumerate(words)]

    def _paths(self, scratch: Scratch) -> dict[str, Path]:
        stem = scratch.folder / USUAL_OUTPUTS[0]
        return {"{}": scratch.program, EXE: stem, HERE: self.folder or Path.cwd()}

    def flags(self) -> list[str]:
        return [*super().flags(), *(["--run-with", self.run_with] if self.run_with else [])]

    def _asked(self, trial: Trial) -> tuple[str, int] | None:
        """A program that ought to be rejected is only built, and never run."""
        return (REJECTION_ONLY, 0) if trial.reference.kind == REJECTION else super()._asked(trial)

    def _outcome(self, ran: Ran, program: Program, reference: Outcome) -> Outcome:
        if ran.step is None:  # no status of the program that was built means a rejection
            plain = attrs.evolve(self, reject_statuses=()) if self.reject_statuses else self
            return OutsideRival._outcome(plain, ran, program, reference)
        status, said = ran.status, commands.quoted(ran.complaints)
        if status == NOTHING_BUILT:
            hint = f"\n  it must write an executable {EXE} or a.out, unless --run-with is given"
            return Outcome("", Ending.ABNORMAL, NOTHING_BUILT, said + hint)
        if status == TIME:
            return Outcome(
                "", Ending.LIMIT, COMPILE_TIME, f"more than {self.seconds:g} seconds{said}"
            )
        if status == OUTPUT:
            return Outcome("", Ending.ABNORMAL, "the compiler floods its output")
        if isinstance(status, str):
            return self._stopped(status, "", said)
        return self._refusal(ran, status, program, reference)

    def _refusal(self, ran: Ran, status: int, program: Program, reference: Outcome) -> Outcome:
        """Tell a rejection from a crash of the compiler, and from a later step that fails."""
        how, said = commands.how_it_ended(status), commands.quoted(ran.complaints)
        if ran.step:
            return failure(f"step {ran.step + 1} of the build failed", f"{how}{said}", ran, program)
        if status < 0:
            return failure(f"the compiler crashed, {how}", said, ran, program)
        if status not in (self.reject_statuses or ORDINARY_STATUSES) or CRASH.search(
            ran.complaints
        ):
            return failure("the compiler crashed", f"{how}{said}", ran, program)
        if reference.kind == REJECTION:
            return Outcome("", Ending.ABNORMAL, REJECTION, said)
        return failure(MISREJECTION, f"{how}{said}", ran, program)


def _link(home: Path | None, scratch: Path) -> None:
    """Let a submission find its own files from the scratch folder, but no earlier output."""
    with contextlib.suppress(OSError):
        for path in home.iterdir() if home else ():
            if path.name not in USUAL_OUTPUTS and path.stem != USUAL_OUTPUTS[0]:
                (scratch / path.name).symlink_to(path)


def _step(words: list[str]) -> Step:
    step = Step(words[:-2], words[-1]) if words[-2:-1] == [">"] else Step(words, None)
    if not step.words or any(map(SHELL_WORD.fullmatch, step.words)):
        hint = "write `a && b` and `a > file`, with blanks around; for more, use sh -c"
        raise error(f"there is no shell to run `{' '.join(words)}`", hint=hint)
    if strange := [w for w in words if MARK.fullmatch(w) and w not in ("{}", EXE, HERE)]:
        raise error(f"{strange[0]} stands for nothing", hint=f"there are {{}}, {EXE} and {HERE}")
    return step
