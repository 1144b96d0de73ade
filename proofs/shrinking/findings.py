"""Saves counterexamples to disk, each with the command that replays it."""

from __future__ import annotations

import hashlib
import os
import shlex
from collections.abc import Hashable, Mapping
from pathlib import Path

import attrs

from proofs.comparison.commands import CANNOT_START
from proofs.comparison.harness import Contest
from proofs.comparison.implementations import STEP_FLOOR
from proofs.comparison.program import Program
from proofs.comparison.verdicts import CHECKER, STAGES, WORKER, Comparison
from proofs.shrinking.shrinker import Counterexample
from semantics.definition.language import Language
from semantics.syntax.tree import size
from semantics.text.diagnostics import Rejected, warn
from semantics.text.files import SAVED_FROM, input_file, write_file


@attrs.frozen
class Finding:
    """A disagreement, made as small as the shrinker could."""

    program: Program
    comparison: Comparison
    original: Program
    number: int | None = None
    """The program's number in its campaign, counted from 1."""
    path: Path | None = None
    replay: str | None = None
    note: str = ""
    """Says so if the difference did not come back, or if shrinking ran out of time."""
    count: int = 1
    """How many programs of a campaign seem to differ for the same cause."""

    @property
    def signature(self) -> Hashable:
        """What is the same in the findings of two rivals that fail alike on one program."""
        found = self.comparison
        if found.other.kind == CANNOT_START:
            return CANNOT_START, found.other.detail.rpartition(": ")[2]
        ending = () if found.has_timed_out else (found.other.output, found.other.kind)
        return self.program.source, found.input, found.kind[1:], ending

    @classmethod
    def of(cls, smallest: Counterexample, original: Program, number: int | None = None) -> Finding:
        return cls(smallest.program, smallest.comparison, original, number)


def path_for(language: Language, folder: Path, content: str, suffix: str, label: str = "") -> Path:
    """Return where to save a case. The name has a hash of its content, so none replaces another."""
    digest = hashlib.sha256(content.encode()).hexdigest()[:8]
    words = [language.name.replace(os.sep, "-"), label, digest]
    return folder / ("-".join(filter(None, words)) + suffix)


def save(language: Language, files: Mapping[Path, str], arguments: list[str]) -> str | None:
    """Write a case's files, and NAME.replay with the command that replays it. Return that command.

    If they cannot be written, this warns and returns None, so that the case is still reported.
    """
    replay = shlex.join(["semwb", *arguments])
    try:
        for path, text in files.items():
            write_file(path, text)
        whereabouts = f'{SAVED_FROM} {shlex.quote(os.getcwd())} "$0"'
        write_file(next(iter(files)).with_suffix(".replay"), f"{replay} {whereabouts}\n")
    except Rejected as rejected:
        reason = rejected.diagnostics[0].message
        warn(f"the finding could not be saved: {reason}", hint="choose another folder with --out")
        return None
    if language.origin is None:
        message = f"{language.name} was not loaded by name or path, so no command can find it"
        warn(message, hint=f"in its replay, put the definition's path in place of {language.name}")
    return replay


def saved(finding: Finding, contest: Contest, folder: Path, seed: int) -> Finding:
    """Write NAME.ext, NAME.in and NAME.replay, and return the finding with its path and replay."""
    source, given, language = finding.program.source, finding.comparison.input, contest.language
    rival = contest.only(finding.comparison.rival)
    flags = (rival if rival.rivals else contest).flags()
    path = path_for(language, folder, repr((source, given, flags)), language.suffixes[0])
    files = dict([(path, source), input_file(path, given)])
    replay = save(language, files, _replay(finding, contest, path, flags, seed))
    return attrs.evolve(finding, path=path, replay=replay) if replay else finding


def _replay(
    finding: Finding, contest: Contest, path: Path, flags: list[str], seed: int
) -> list[str]:
    """Return the arguments of the command that shows a saved finding again."""
    comparison = finding.comparison
    file = os.path.join(".", path) if str(path).startswith("-") else str(path)
    given, _ = input_file(path, comparison.input)
    diff = ["diff", file, "--input-file", os.path.join(os.path.dirname(file), given.name)]
    if comparison.is_unverified and "--against-code" not in flags:
        return ["verify", file, *[flag for flag in flags if flag != "--check-jit"]]
    if comparison.rival == WORKER:  # it may have died on any target
        return [*diff, "--lang", contest.language.reference]
    if comparison.rival == CHECKER:
        return ["check", file, "--lang", contest.language.reference]
    if comparison.rival in STAGES and finding.number is None:
        return ["exhaust", contest.language.reference, "--size", str(size(finding.program.tree))]
    if comparison.rival in STAGES:
        # The text has lost the tree that was wrong, so the program has to be made again.
        flags = [*flags, "--portable"] if contest.portable else flags
        return ["fuzz", *flags, "--seed", str(seed), "--programs", str(finding.number)]
    if comparison.reference.replay and contest.seeds.start:  # the machine's schedules
        flags = [*flags, "--seed", str(contest.seeds.start // len(contest.seeds))]
    if contest.allowance > STEP_FLOOR:  # below that, it does not change the machine's budget
        flags = [*flags, "--steps", str(contest.allowance)]
    elif comparison.is_outlasted:  # or the replay would take long to give up
        flags = [*flags, "--steps", str(max(STEP_FLOOR, comparison.reference.steps))]
    return [*diff, *flags]
