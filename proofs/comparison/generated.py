"""Generates one numbered program of a campaign, checks that it is valid, and compares on it."""

from __future__ import annotations

import attrs

from proofs.comparison.early_ends import early_ends
from proofs.comparison.harness import Contest, Coverage
from proofs.comparison.implementations import MachineRival, Trial, crash
from proofs.comparison.portable import is_portable, restrain
from proofs.comparison.program import Program, Trees
from proofs.comparison.verdicts import (
    CHECKER,
    GENERATOR,
    ROUND_TRIP,
    STAGES,
    WORKER,
    Comparison,
    Verdict,
)
from proofs.comparison.watchdog import watchdog
from proofs.introspection.landmarks import landmarks
from semantics.definition.language import Language
from semantics.runtime.choices import Seeded
from semantics.runtime.outcomes import Ending, Outcome
from semantics.syntax.tree import Node, check_fields, size, walk
from semantics.text.diagnostics import Diagnostic, Rejected, describe_exception, error, shortened

STEPS = 100_000
MOST_UNPORTABLE = 300

# Parsing takes longer than all the rest together, so only a sample of programs is parsed.
PARSED_FIRST, PARSED_EVERY = 5, 40
# A compiler's stack leak shows in most programs with the construct, so verifying a sample finds it.
VERIFIED_FIRST, VERIFIED_EVERY = 20, 10
# Two wrong passes can cancel, so some programs that agree at both ends are checked in between.
AUDITED_SHARE = 0.2
# JIT-compiling one program takes as long as comparing dozens, so few are run under the JIT.
TIERED_FIRST, TIERED_EVERY = 7, 500
# The share of programs whose input ends just where they stop reading, and of those, even sooner.
CUT_SHARE, CUT_SOONER = 0.15, 0.25


def is_verified(number: int) -> bool:
    """True if the program with this number is in the sample whose code is verified."""
    return number <= VERIFIED_FIRST or number % VERIFIED_EVERY == 0


def numbered(language: Language, seed: int, number: int, portable: bool = False) -> Program:
    """Generate a campaign's program. It depends only on the language, the seed and the number."""
    choices = Seeded(f"{seed} {number}", landmarks(language))
    if not portable:
        return _generated(language, seed, number, choices)
    restrain(choices, language)
    for _ in range(MOST_UNPORTABLE):
        program = _generated(language, seed, number, choices)
        if ill_formed(program) or is_portable(program, program.input or ""):
            return program
    raise error(f"none of {MOST_UNPORTABLE} programs in a row of {language.name} was portable")


def _generated(language: Language, seed: int, number: int, choices: Seeded) -> Program:
    try:
        with watchdog(0):
            return Program.generated(language, choices)
    except Rejected:
        raise
    except Exception as exception:
        where = f"{language.name}: the generator failed on program {number} of seed {seed}"
        raise error(f"{where}: {describe_exception(exception)}") from exception


@attrs.frozen
class Specimen:
    """A program in a form that can travel between processes, to be varied or shrunk there."""

    tree: bytes
    input: str
    nodes: int = 0
    steps: int = 0
    """The steps that the rules took on it."""
    is_from_corpus: bool = False


@attrs.frozen
class Parent:
    """A case that passed, and so may be varied. It is what steering learns from a result."""

    specimen: Specimen
    origin: str
    features: tuple[str, ...]
    """The branches and the rules that it reached."""
    faults: bool = False


@attrs.frozen
class Sample:
    """The result of testing one program of a campaign: its size, comparisons and coverage."""

    number: int
    nodes: int
    comparisons: list[Comparison]
    coverage: Coverage
    origin: str = "generated"
    """Whether the program was "generated", "grown", "given", "varied" or "broken"."""
    specimen: Specimen | None = None
    discarded: int = 0
    """How many variants were thrown away before it, because a rival had failed on them."""
    is_for_class: bool = False

    @property
    def lesson(self) -> Parent | None:
        first = self.comparisons[0].reference
        agree = all(comparison.verdict is Verdict.AGREE for comparison in self.comparisons)
        if self.is_for_class:  # whose programs must not depend on who is in it
            agree = first.finished and self.comparisons[0].rival not in STAGES
        if not (agree and self.specimen) or first.replay:
            return None
        faults = any(c.reference.ending is Ending.FAULT for c in self.comparisons)
        features = (*self.coverage.branches, *self.coverage.rules, *self.coverage.pass_rules)
        return Parent(self.specimen, self.origin, features, faults)


@attrs.frozen
class Sampler:
    """Generates and tests the program with a given number."""

    contest: Contest
    seed: int
    steps: int = STEPS
    verifies: bool = True
    given: tuple[Specimen, ...] = ()
    """The programs that a campaign starts from, besides generated ones."""
    audit: float = AUDITED_SHARE
    is_suite: bool = False
    """Whether the given programs are the only ones, each with just its own input."""

    def __call__(self, number: int) -> Sample:
        program, coverage = self.generated(number), Coverage()
        comparisons = self.tested(number, program, coverage)
        return Sample(number, size(program.tree), comparisons, coverage)

    def generated(self, number: int) -> Program:
        language, is_portable = self.contest.language, self.contest.portable
        if (focus := language.focus) and number % 2:  # a pass also gets what it meets in use
            from proofs.comparison.blame import handed_on

            if made := handed_on(numbered(focus.owner, self.seed, number, is_portable), language):
                return made
        return numbered(language, self.seed, number, is_portable)

    def is_audited(self, number: int) -> bool:
        """True if this program is in the sample whose passes are checked one by one."""
        is_due = int(number * self.audit) > int((number - 1) * self.audit)
        return is_due or (self.audit > 0 and number <= VERIFIED_FIRST)

    @property
    def is_read_as_text(self) -> bool:
        """True if some rival is given the text of a program, and not its tree."""
        return not all(isinstance(r, MachineRival) or r.passes() for r in self.contest.rivals)

    def tested(self, number: int, program: Program, coverage: Coverage) -> list[Comparison]:
        """Check that a generated program is valid, and then compare on it."""
        flaw = ill_formed(program)
        is_parsed = self.is_read_as_text or number <= PARSED_FIRST or number % PARSED_EVERY == 0
        if not flaw and is_parsed:
            flaw = misprinted(program, program.input or "")
        if flaw:
            return [flaw]
        trial = self.contest.trial(program, program.input or "", True, self.steps, coverage.rules)
        return self.compared(number, program, trial, coverage)

    def compared(
        self, number: int, program: Program, trial: Trial, coverage: Coverage
    ) -> list[Comparison]:
        """Run the rivals on a trial, or now and then on one whose input ends early."""
        if (cut := self._early_end(number, program, trial)) is not None:
            coverage.rules.clear()
            trial = self.contest.trial(program, cut, True, self.steps, coverage.rules)
        is_tiered = number % TIERED_EVERY == TIERED_FIRST
        contest = self.contest.with_tier() if is_tiered else self.contest
        verify = self.verifies and is_verified(number)
        return contest.prepare(program, coverage, verify, self.is_audited(number)).judged(trial)

    def _early_end(self, number: int, program: Program, trial: Trial) -> str | None:
        if (
            self.contest.portable
            or self.is_suite
            or not (trial.consumed and trial.reference.finished)
        ):
            return None
        choices = Seeded(f"{self.seed} {number} input")
        if not choices.chance(CUT_SHARE):
            return None
        if not (cuts := early_ends(program, trial.input, trial.consumed)):
            return None
        return choices.pick(cuts) if choices.chance(CUT_SOONER) else cuts[0]


def deadly(text: str) -> Comparison:
    """Return the defect of a program that ends any process which runs it on this input."""
    return _defect(WORKER, text, Outcome("", Ending.DEFECT, "it ends the process that runs it"))


def is_well_formed(language: Trees, tree: Node) -> bool:
    """True if an edited tree passes the static rules."""
    try:
        return language.is_well_formed(tree)
    except Exception:  # the checker may fail on a tree that no text has
        return False


def ill_formed(program: Program) -> Comparison | None:
    """Return a defect if a generated program or its input breaks the static rules, else None."""
    text = program.input or ""
    try:
        program.language.inputs().check(program.language.check(program.tree), text)
    except Rejected as rejected:
        kind, first = "the generator made an ill-formed program", _placed(program, rejected)
        return _defect(GENERATOR, text, Outcome("", Ending.DEFECT, kind, first.message, first.span))
    except Exception as exception:
        return _defect(GENERATOR, text, crash(exception, "the static checks"))
    return None


def _placed(program: Program, rejected: Rejected) -> Diagnostic:
    """Return the first diagnostic, with a position in the printed text if possible.

    A generated tree has no spans, so its text is parsed and checked again to get one.
    """
    try:
        program.language.check(program.language.parse(program.source))
    except Rejected as again:
        if again.diagnostics[0].message == rejected.diagnostics[0].message:
            return again.diagnostics[0]
    return rejected.diagnostics[0]


def misprinted(program: Program, text: str) -> Comparison | None:
    """Return a defect if a program's printed text does not parse back to its tree, else None."""
    language = program.language
    try:
        check_fields(program.tree)
        again = language.parse(language.show(program.tree))
    except Rejected as rejected:
        first = rejected.diagnostics[0]
        kind = "the printed text does not parse"
        outcome = Outcome("", Ending.DEFECT, kind, first.message, first.span)
        return _defect(ROUND_TRIP, text, outcome)
    except Exception as exception:
        return _defect(ROUND_TRIP, text, crash(exception, "printing and parsing"))
    if again == program.tree:
        return None
    pairs = [(a, b) for a, b in zip(walk(program.tree), walk(again), strict=False) if a != b]
    before, after = next(((a, b) for a, b in pairs if type(a) is not type(b)), pairs[-1])
    printed, read = shortened(repr(before), 300), shortened(repr(after), 300)
    detail = f"\n  printed: {printed}\n  read as: {read}"
    kind = "the printed text parses to another tree"
    return _defect(ROUND_TRIP, text, Outcome("", Ending.DEFECT, kind, detail))


def crashed(program: Program) -> Comparison | None:
    """Return a defect if the checker or the printer raises an exception on a program."""
    stages = {
        (CHECKER, "the static checks"): program.language.check,
        (ROUND_TRIP, "the printer"): program.language.show,
    }
    for (stage, culprit), step in stages.items():
        try:
            step(program.tree)
        except Exception as exception:
            return _defect(stage, "", crash(exception, culprit))
    return None


def _defect(stage: str, text: str, outcome: Outcome) -> Comparison:
    if outcome.ending is Ending.LIMIT:
        return Comparison(text, stage, Outcome(""), outcome, Verdict.UNDECIDED, outcome.summary)
    return Comparison(text, stage, Outcome(""), outcome, Verdict.DEFECT, outcome.kind)
