"""Saves counterexamples to disk, each with the command that replays it."""

from __future__ import annotations

import hashlib
import shlex
from pathlib import Path

import attrs

from proofs.comparison.harness import Contest
from proofs.comparison.program import Program
from proofs.comparison.verdicts import WORKER, Comparison
from proofs.shrinking.shrinker import Counterexample
from semantics.text.files import write_file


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

    @classmethod
    def of(cls, smallest: Counterexample, original: Program, number: int | None = None) -> Finding:
        return cls(smallest.program, smallest.comparison, original, number)


def saved(finding: Finding, contest: Contest, folder: Path, seed: int) -> Finding:
    """Write NAME.ext, NAME.in and NAME.replay, and return the finding with its path and command.

    NAME has a hash of the content in it, so one finding does not overwrite another.
    """
    source, given, language = finding.program.source, finding.comparison.input, contest.language
    rival = contest.only(finding.comparison.rival)
    flags = (rival if rival.rivals else contest).flags()
    digest = hashlib.sha256(repr((source, given, flags)).encode()).hexdigest()[:8]
    path = folder / f"{language.name}-{digest}{language.suffixes[0]}"
    command = ["diff", str(path), "--input-file", str(path.with_suffix(".in")), *flags]
    if finding.comparison.is_unverified:
        command = ["verify", str(path), *flags]
    if finding.comparison.rival == WORKER:  # the target at fault is unknown, so replay on all
        command = [*command[:4], "--lang", language.reference]
    elif not rival.rivals:  # the text cannot show a generator or printer defect, so fuzz again
        command = ["fuzz", *flags, "--seed", str(seed), "--programs", str(finding.number)]
    replay = shlex.join(["semwb", *command])
    write_file(path, source)
    write_file(path.with_suffix(".in"), given)
    write_file(path.with_suffix(".replay"), replay + "\n")
    return attrs.evolve(finding, path=path, replay=replay)
