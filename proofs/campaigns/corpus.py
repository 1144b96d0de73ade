"""Reads and writes programs with expected results: NAME.ext, NAME.in, NAME.out and NAME.exit."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from pathlib import Path

import attrs

from proofs.comparison.generated import STEPS, Specimen, ill_formed, misprinted, numbered
from proofs.comparison.interleavings import Exploration
from proofs.comparison.program import Program
from proofs.variation.packing import Packed
from proofs.variation.survey import reads_back
from semantics.definition.inputs import is_accepted, random_input
from semantics.definition.language import Language
from semantics.runtime.choices import Seeded
from semantics.runtime.io import IO, WholeInput
from semantics.runtime.limits import Limits
from semantics.runtime.outcomes import Ending, Outcome
from semantics.text.diagnostics import Rejected, error, listed, warn
from semantics.text.files import read_source, read_text, write_new_files
from semantics.text.source import with_line_feeds

FAULT_STATUS = 3
MOST_SKIPPED = 1000


@attrs.frozen
class Expectation:
    """A program's input, and the output and exit status that are expected of it."""

    input: str | None
    output: str | None
    status: int

    def is_met_by(self, output: str) -> bool:
        """True if this is the stated output, whichever line ends its file was saved with."""
        stated = self.output or ""
        return output in (stated, stated.replace("\r\n", "\n"), with_line_feeds(stated))


def expectation(path: Path) -> Expectation:
    """Read a program's expectation from the .in, .out and .exit files beside it."""
    beside = [path.with_suffix(suffix) for suffix in (".in", ".out", ".exit")]
    given, output, status = [read_text(file) if file.exists() else None for file in beside]
    if status and not (status.strip() or "0").isdecimal():
        raise error(f"{beside[2]} should hold an exit status, such as {FAULT_STATUS}")
    return Expectation(given, output, int((status or "").strip() or 0))


def starting_points(
    language: Language, seed: int, folders: Sequence[Path] = ()
) -> tuple[Specimen, ...]:
    """Return the programs in a user's folders and the language's examples, each with an input.

    A user's program that is rejected is left out with a warning. So is, silently, an example.
    """
    choices = Seeded(f"{seed} given")
    own = [path for folder in folders for path in _programs_in(language, folder)]
    found = []
    for path in [*choices.sample(own, len(own)), *language.example_files()]:
        try:
            tree = language.check(language.parse(read_source(path)))
            text = expectation(path).input
            if text is None or not is_accepted(language.inputs(), tree, text):
                text = random_input(language.inputs(), tree, choices)
            else:
                text = WholeInput(text)
            language.inputs().check(tree, text)
        except Rejected as rejected:
            if path in own:
                warn(f"{path} is left out of the corpus: {rejected.diagnostics[0].message}")
            continue
        if (data := Packed(tree).data) and reads_back(language, tree):
            found.append(Specimen(data, text))
    return tuple(found)


def _programs_in(language: Language, folder: Path) -> list[Path]:
    if not folder.exists():
        raise error(f"the corpus {folder} does not exist")
    files = sorted(folder.rglob("*")) if folder.is_dir() else [folder]
    if not (programs := [p for p in files if p.suffix in language.suffixes and p.is_file()]):
        raise error(f"the corpus {folder} has no {listed(list(language.suffixes), 'or')} files")
    return programs


def write_corpus(language: Language, count: int, seed: int, folder: Path) -> list[Path]:
    """Write `count` programs with the results that the rules give, leaving out undecided ones."""
    files: dict[Path, str] = {}
    programs: list[Path] = []
    skipped = 0
    for number in itertools.count(1):
        if len(programs) == count:
            break
        program = numbered(language, seed, number)
        text = program.input or ""
        flaw = ill_formed(program) or misprinted(program, text)
        outcome = (
            flaw.other
            if flaw
            else language.run(program.tree, IO(text, invented=True), Limits(STEPS))
        )
        if outcome.ending is Ending.DEFECT:
            raise error(f"on program {number} of seed {seed}: {outcome.explanation()}")
        is_decided = outcome.finished and (not outcome.replay or _is_determined(program))
        skipped = 0 if is_decided else skipped + 1
        if skipped > MOST_SKIPPED:
            raise error(f"{MOST_SKIPPED:,} programs in a row were undecided: {outcome.summary}")
        if is_decided:
            programs.append(folder / f"{language.name}-{seed}-{number:05}{language.suffixes[0]}")
            files |= _files(programs[-1], program.source, text, outcome)
    write_new_files(files)
    return programs


def _is_determined(program: Program) -> bool:
    """Whether a program with processes has the same outcome under every schedule."""
    exploration = Exploration(program, program.input or "", True, STEPS)
    return len(list(itertools.islice(exploration.search(STEPS), 2))) == 1 and exploration.complete


def _files(path: Path, source: str, text: str, outcome: Outcome) -> dict[Path, str]:
    files = {path: source, path.with_suffix(".in"): text, path.with_suffix(".out"): outcome.output}
    if outcome.ending is Ending.FAULT:
        files[path.with_suffix(".exit")] = f"{FAULT_STATUS}\n"
    return files
