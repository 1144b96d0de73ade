"""Reads and writes programs with expected results: NAME.ext, NAME.in, NAME.out and NAME.exit."""

from __future__ import annotations

import contextlib
import itertools
from collections.abc import Generator, Iterator, Sequence
from pathlib import Path

import attrs

from proofs.campaigns.campaign import Campaign
from proofs.comparison.external import STATUSES
from proofs.comparison.generated import STEPS, Sampler, Specimen, numbered
from proofs.comparison.harness import Contest, rejection_of
from proofs.comparison.implementations import Reach, Rival, Runner
from proofs.comparison.interleavings import Exploration
from proofs.comparison.portable import is_portable
from proofs.comparison.program import Program
from proofs.comparison.verdicts import REJECTION
from proofs.search import results
from proofs.variation.packing import Packed, unpacked
from semantics.definition.inputs import is_accepted, random_input
from semantics.definition.language import Language
from semantics.runtime.choices import Seeded
from semantics.runtime.io import WholeInput
from semantics.runtime.outcomes import Ending, Outcome
from semantics.text.diagnostics import Rejected, error, listed, warn
from semantics.text.files import EXACT_INPUT, read_input, read_source, read_text, write_new_files
from semantics.text.source import with_line_feeds

REJECT_STATUS, FAULT_STATUS = 2, 3
MOST_SKIPPED = 1000


@attrs.frozen
class Expectation:
    """A program's input, and the output and exit status that are expected of it."""

    input: str | None
    output: str | None
    status: int
    raw: bytes | None = None
    """The bytes of the output's file, which need not be text."""

    def is_met_by(self, output: str) -> bool:
        """True if this is the stated output, whichever line ends its file was saved with."""
        stated = self.output or ""
        is_exact = self.raw == output.encode(errors="surrogateescape")
        return is_exact or output in (stated, stated.replace("\r\n", "\n"), with_line_feeds(stated))


def expectation(path: Path) -> Expectation:
    """Read a program's expectation from the .in, .out and .exit files beside it."""
    beside = [path.with_suffix(suffix) for suffix in (".in", ".out", ".exit")]
    given, status = [read_text(file) if file.exists() else None for file in beside[::2]]
    raw = beside[1].read_bytes() if beside[1].exists() else None
    output = None if raw is None else raw.decode(errors="surrogateescape")
    with contextlib.suppress(Rejected):
        output = output and read_text(beside[1])
    if (exact := path.with_suffix(EXACT_INPUT)).exists():
        given = read_input(exact)
    if status and not (status.strip() or "0").isdecimal():
        raise error(f"{beside[2]} should hold an exit status, such as {FAULT_STATUS}")
    return Expectation(given, output, int((status or "").strip() or 0), raw)


def starting_points(
    language: Language, seed: int, folders: Sequence[Path] = (), portable: bool = False
) -> tuple[Specimen, ...]:
    """Return the programs in a user's folders and the language's examples, each with an input.

    A user's program that is rejected is left out with a warning. So is, silently, an example.
    """
    choices = Seeded(f"{seed} given")
    own = [path for folder in folders for path in programs_in(language.suffixes, folder)]
    found = []
    for path in [*choices.sample(own, len(own)), *_examples(language)]:
        try:
            tree = language.check(language.parse(read_source(path)))
            text = expectation(path).input
            if text is None or not (path in own or is_accepted(language.inputs(), tree, text)):
                text = random_input(language.inputs(), tree, choices)
            else:
                text = WholeInput(text)
            language.inputs().check(tree, text)
        except Rejected as rejected:
            if path in own:
                warn(f"{path} is left out of the corpus: {rejected.diagnostics[0].message}")
            continue
        if portable and not is_portable(Program(language, tree), text):
            continue
        if (data := Packed(tree).data) and language.reads_back(tree):
            found.append(Specimen(data, text, is_from_corpus=path in own))
    return (*found, *_from_earlier_passes(language, seed, portable))


def _from_earlier_passes(language: Language, seed: int, portable: bool) -> Iterator[Specimen]:
    """Yield the source language's examples, as they reach a pass that is tested alone."""
    if not language.focus or language.focus.translation.source is language.focus.owner:
        return
    from proofs.comparison.blame import handed_on

    owner = language.focus.owner
    for example in starting_points(owner, seed, (), portable):
        made = handed_on(Program(owner, unpacked(example.tree, owner)), language)
        if made and (data := Packed(made.tree).data):
            yield Specimen(data, example.input)


def suite_in(language: Language, folders: Sequence[Path], ill_formed: bool) -> tuple[Specimen, ...]:
    """Return the programs of a saved suite, each with its input.

    Those that have a .why file are ill formed on purpose, and are taken only if `ill_formed`.
    """
    paths = [p for folder in folders for p in programs_in(language.suffixes, folder, "the suite")]
    found = []
    for path in paths:
        program = Program(language, language.parse(read_source(path)))
        if language.subset and not language.subset.holds(program.tree):
            continue
        if not (ill_formed or path.with_suffix(".why").exists()):
            language.check(program.tree)
        if bool(rejection_of(program)) == ill_formed:
            expected = expectation(path)
            text = WholeInput(expected.input or "")
            if not ill_formed:
                _check_expectation(path, expected, program, text)
            found.append(Specimen(Packed(program.tree).data or b"", text, is_from_corpus=True))
    if not found:
        raise error(f"the suite has no {'ill' if ill_formed else 'well'}-formed program to run")
    return tuple(found)


def _check_expectation(path: Path, expected: Expectation, program: Program, text: str) -> None:
    """Warn if the rules no longer give what a suite's files state, since it is they that decide."""
    try:
        program.language.inputs().check(program.tree, text)
    except Rejected as rejected:
        raise error(f"the input of {path}: {rejected.diagnostics[0].message}") from None
    outcome = Contest(program.language, ()).trial(program, text, False, STEPS).reference
    is_met = expected.is_met_by(outcome.output) and expected.status == status_of(outcome)
    if expected.output is not None and outcome.finished and not (is_met or outcome.replay):
        warn(f"the rules do not give the result that is saved beside {path}, and they decide")


def status_of(outcome: Outcome) -> int:
    """Return the exit status that an outside implementation should give for an outcome."""
    if outcome.kind == REJECTION:
        return REJECT_STATUS
    return FAULT_STATUS if outcome.ending is Ending.FAULT else (outcome.exit_value or 0) % STATUSES


def saved_findings(language: Language, paths: Sequence[Path]) -> tuple[tuple[Path, Program], ...]:
    """Return the programs, each with its input, in some files or folders of findings."""
    places = [_program_beside(language, path) for path in paths]
    files = [file for place in places for file in programs_in(language.suffixes, place, "--ignore")]
    return tuple(
        (file, Program(language, language.parse(read_source(file)), expectation(file).input))
        for file in files
    )


def _program_beside(language: Language, path: Path) -> Path:
    return path.with_suffix(language.suffixes[0]) if path.suffix in (".in", ".replay") else path


def _examples(language: Language) -> list[Path]:
    """Return the examples, but none that is inherited past a generator which may be narrower."""
    has_own_generator = any(layer.mixins["generator"] for layer in language.layers)
    paths = language.example_files()
    return [path for path in paths if path.parent in language.examples or not has_own_generator]


def programs_in(suffixes: Sequence[str], folder: Path, what: str = "the corpus") -> list[Path]:
    if not folder.exists():
        raise error(f"{what} {folder} does not exist")
    files = sorted(folder.rglob("*")) if folder.is_dir() else [folder]
    if not (programs := [p for p in files if p.suffix in suffixes and p.is_file()]):
        raise error(f"{what} {folder} has no {listed(list(suffixes), 'or')} files")
    return programs


class Echo(Rival):
    """Gives the rules' own outcome, so that a campaign can make programs without any compiler."""

    name = "the rules"

    def prepare(self, program: Program, reach: Reach) -> Runner:
        return lambda trial: trial.reference

    def flags(self) -> list[str]:
        return []


def write_corpus(
    language: Language,
    count: int,
    seed: int,
    folder: Path,
    given: tuple[Specimen, ...] = (),
    varies: bool = True,
    portable: bool = False,
    ill_formed: bool = False,
) -> list[Path]:
    """Write `count` programs with the results that the rules give, leaving out undecided ones."""
    if not (language.runs or ill_formed):
        return _write_programs(language, count, seed, folder)
    contest = Contest(language, (Echo(),), portable=portable, ill_formed=ill_formed)
    sampler = Sampler(contest, seed, STEPS, given=given)
    files: dict[Path, str] = {}
    programs: list[Path] = []
    with contextlib.closing(_decided(Campaign(sampler, None, varies=varies))) as decided:
        for number, program, outcome in itertools.islice(decided, count):
            programs.append(folder / f"{language.name}-{seed}-{number:05}{language.suffixes[0]}")
            files |= _files(programs[-1], program.source, program.input or "", outcome)
    write_new_files(files)
    return programs


def _write_programs(language: Language, count: int, seed: int, folder: Path) -> list[Path]:
    """Write programs alone, for a language whose rules do not say how a program runs."""
    numbers, suffix = range(1, count + 1), language.suffixes[0]
    stem = f"{language.name}-{seed}"
    files = {folder / f"{stem}-{n:05}{suffix}": numbered(language, seed, n).source for n in numbers}
    write_new_files(files)
    return list(files)


def _decided(campaign: Campaign) -> Generator[tuple[int, Program, Outcome], None, None]:
    """Yield the number, the program and the outcome of each new program that has one result."""
    skipped = 0
    for sample in results(*campaign.plan()):
        [comparison] = sample.comparisons
        outcome = comparison.other
        if outcome.ending is Ending.DEFECT:
            where = f"program {sample.number} of seed {campaign.sampler.seed}"
            raise error(f"on {where}: {outcome.explanation()}")
        program = attrs.evolve(campaign.program(sample), input=comparison.input)
        is_decided = outcome.finished and (not outcome.replay or _is_determined(program))
        is_decided = is_decided or outcome.kind == REJECTION
        skipped = 0 if is_decided else skipped + 1
        if skipped > MOST_SKIPPED:
            raise error(f"{MOST_SKIPPED:,} programs in a row were undecided: {outcome.summary}")
        if is_decided and sample.origin != "given":
            yield sample.number, program, outcome


def _is_determined(program: Program) -> bool:
    """Whether a program with processes has the same outcome under every schedule."""
    exploration = Exploration(program, program.input or "", True, STEPS)
    return len(list(itertools.islice(exploration.search(STEPS), 2))) == 1 and exploration.complete


def _files(path: Path, source: str, text: str, outcome: Outcome) -> dict[Path, str]:
    files = {path: source, path.with_suffix(".in"): text, path.with_suffix(".out"): outcome.output}
    if status := status_of(outcome):
        files[path.with_suffix(".exit")] = f"{status}\n"
    if outcome.kind == REJECTION:
        files[path.with_suffix(".why")] = f"{outcome.detail}\n"
    return files
