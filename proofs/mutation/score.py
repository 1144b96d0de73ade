"""Fuzzes each mutant, and counts those that the harness finds."""

from __future__ import annotations

import contextlib
import enum
import statistics
import time
import tomllib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import attrs

from proofs.comparison.generated import ill_formed, is_verified, numbered
from proofs.comparison.harness import Contest
from proofs.comparison.implementations import MachineRival
from proofs.comparison.verdicts import Comparison, Verdict
from proofs.mutation import declared
from proofs.mutation.baseline import Case, unsteady_sites
from proofs.mutation.mutants import Mutant, mutants_of
from proofs.mutation.sites import Sites, Tracer
from proofs.workers import in_order
from semantics.definition.language import Language
from semantics.rules.notation import Mood, Rule
from semantics.text.diagnostics import error
from semantics.text.files import read_source

FIGURES = (
    "language seed planted mutants killed score score_without_lists programs_per_kill "
    "misjudged seconds interrupted"
)


class Fate(enum.StrEnum):
    """What happened to a mutant when it was fuzzed."""

    KILLED = "killed"
    SURVIVED = "survived"
    CRASHED = "crashed"  # it fails to load, gets stuck, or raises a Python exception
    EQUIVALENT = "equivalent"  # it survived, and is listed as changing no behaviour
    UNREACHED = "unreached"  # it survived, and is listed as changing only hand-written code


@attrs.frozen
class Excuse:
    """An entry of a definition's list of mutants that no program can kill."""

    fate: Fate
    reason: str


@attrs.frozen
class Result:
    """The result of fuzzing one mutant."""

    name: str
    part: str
    diff: str
    fate: Fate
    programs: int
    """How many programs were tried."""
    note: str = ""


@attrs.define
class MutationReport:
    language: str
    seed: int
    planted: int
    results: list[Result] = attrs.Factory(list)
    misjudged: list[str] = attrs.Factory(list)
    """Mutants that are listed as changing no behaviour, and were killed all the same."""
    seconds: float = 0
    interrupted: bool = False

    def with_fate(self, fate: Fate) -> list[Result]:
        return [result for result in self.results if result.fate is fate]

    @property
    def killed(self) -> int:
        return len(self.with_fate(Fate.KILLED))

    @property
    def survivors(self) -> list[Result]:
        return self.with_fate(Fate.SURVIVED)

    @property
    def mutants(self) -> int:
        """The number of mutants in the score: all but those that crashed or are equivalent."""
        return self.killed + len(self.survivors)

    @property
    def score(self) -> float:
        return self.killed / max(self.mutants, 1)

    @property
    def score_without_lists(self) -> float:
        """The score with every listed mutant counted as a survivor."""
        return self.killed / max(len(self.results) - len(self.with_fate(Fate.CRASHED)), 1)

    @property
    def programs_per_kill(self) -> dict[str, float]:
        counts = [result.programs for result in self.with_fate(Fate.KILLED)] or [0]
        median, mean = statistics.median(counts), statistics.fmean(counts)
        return {"median": median, "mean": mean, "most": max(counts)}

    def figures(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in FIGURES.split()} | {
            "crashed": len(self.with_fate(Fate.CRASHED)),
            "survivors": [attrs.asdict(result) for result in self.survivors],
            "equivalent": [attrs.asdict(result) for result in self.with_fate(Fate.EQUIVALENT)],
            "unreached": [attrs.asdict(result) for result in self.with_fate(Fate.UNREACHED)],
            "kills": {result.name: result.programs for result in self.with_fate(Fate.KILLED)},
        }


class Hunt:
    """The job that fuzzes a mutant, given its index.

    The programs are generated and run on the unmutated definition first. A mutant then repeats only
    those parts of their comparisons that it can change.
    """

    def __init__(self, contest: Contest, seed: int, programs: int) -> None:
        self.arguments = contest, seed, programs
        self.contest = contest
        compilers = [rival.compiler for rival in contest.rivals if isinstance(rival, MachineRival)]
        self.mutants = mutants_of(contest.language, compilers, contest.passes)
        self.tracer = Tracer(contest.language, self.mutants)
        self._check_properties(seed, programs)
        numbers = range(1, programs + 1) if contest.rivals else ()
        with self.tracer.installed():
            self.cases = [self._case(seed, number) for number in numbers]
            self.unsteady = unsteady_sites(contest, self.cases, self.tracer)

    def __reduce__(self) -> tuple[type[Hunt], tuple[Contest, int, int]]:
        return Hunt, self.arguments

    def _check_properties(self, seed: int, programs: int) -> None:
        language = self.contest.language
        try:
            kill = language.theory and declared.by_property(language, seed, programs)
        except declared.Crash:
            kill = 0, "a property"
        if kill:
            command = f"semwb test {language.reference} --seed {seed}"
            raise error(f"{kill[1]} fails before any mutation", hint=f"see: {command}")

    def _case(self, seed: int, number: int) -> Case:
        program = numbered(self.contest.language, seed, number)
        if not ill_formed(program):
            case = Case(self.contest, program, is_verified(number), self.tracer)
            if not any(comparison.verdict.is_disagreement for comparison in case.comparisons):
                return case
        message = f"the definition disagrees with itself on program {number}, before any mutation"
        command = f"semwb fuzz {program.language.reference} --seed {seed} --no-vary"
        raise error(message, hint=f"see: {command}")

    def sites(self, mutant: Mutant) -> Sites | None:
        """Return the sites that a run must reach for a mutant to change it, if they are known."""
        sites = self.tracer.sites(mutant)
        return sites if sites and sites.isdisjoint(self.unsteady) else None

    def __call__(self, index: int) -> Result:
        mutant = self.mutants[index]
        sites = self.sites(mutant)
        try:
            with mutant.planted(self.contest.language) as language:
                fate, programs, note = self._fate(mutant, sites, language)
        except Exception:
            fate, programs, note = Fate.CRASHED, 0, ""
        return Result(mutant.name, mutant.part, mutant.diff, fate, programs, note)

    def fatal(self, index: int) -> Result:
        """Return the result for a mutant that kills every worker it runs on."""
        mutant = self.mutants[index]
        return Result(mutant.name, mutant.part, mutant.diff, Fate.CRASHED, 0)

    def _fate(
        self, mutant: Mutant, sites: Sites | None, language: Language
    ) -> tuple[Fate, int, str]:
        """Compare with the compilers first. A mutant of the rules then faces the properties."""
        _, seed, programs = self.arguments
        if mutant.part != "rules" or not language.validate().theory:
            return self._pursue(mutant.part, sites, language)
        rule, kill = mutant.owner, None
        if isinstance(rule, Rule) and rule.conclusion.judgment.mood is Mood.STATIC:
            fate, note = Fate.SURVIVED, ""
            kill = declared.by_own_programs(self.contest, language, seed, programs)
        else:
            fate, count, note = self._pursue(mutant.part, sites, language)
            if fate is not Fate.SURVIVED:
                return fate, count, note
        if kill := kill or declared.by_property(language, seed, programs):
            return Fate.KILLED, *kill
        return fate, programs, note

    def _pursue(self, part: str, sites: Sites | None, language: Language) -> tuple[Fate, int, str]:
        """Run programs until one exposes the bug. Return the fate, the number run, and a note."""
        contest, lost = Contest(language, self.contest.rivals), 0
        for number, case in enumerate(self.cases, 1):
            comparisons = case.compared(contest, part, sites)
            if any(each.is_unverified or each.is_ill_formed for each in comparisons):
                return Fate.KILLED, number, ""
            verdicts = {comparison.verdict for comparison in comparisons}
            if Verdict.DEFECT in verdicts:
                return Fate.CRASHED, number, ""
            if Verdict.DIFFER in verdicts:
                return Fate.KILLED, number, ""
            lost += _undecided(comparisons) - _undecided(case.comparisons)
        note = f"{lost} more comparisons are undecided, which is never reported as a difference"
        return Fate.SURVIVED, len(self.cases), note if lost > 0 else ""


def _undecided(comparisons: list[Comparison]) -> int:
    return sum(comparison.verdict is Verdict.UNDECIDED for comparison in comparisons)


def equivalents(language: Language) -> dict[str, str]:
    """Return the listed mutants that hold for a definition, each with its reason."""
    return {name: excuse.reason for name, excuse in excuses(language).items()}


def excuses(language: Language) -> dict[str, Excuse]:
    """Return the entries of a definition's lists, by mutant.

    An extension can make a mutant observable: the order of operands, say, by adding an effect. So
    of a list that it only inherits, just the groups marked `inherited` hold.
    """
    found: dict[str, Excuse] = {}
    for path in language.equivalent_mutants:
        try:
            for fate, group in _groups(tomllib.loads(read_source(path).text)):
                excuse = Excuse(fate, " ".join(group["reason"].split()))
                if group.get("inherited") or path in _own_lists(language):
                    found |= dict.fromkeys(group["mutants"], excuse)
        except (tomllib.TOMLDecodeError, KeyError, TypeError, AttributeError) as problem:
            hint = "each [[equivalent]] table has a 'reason' and a list of 'mutants'"
            raise error(f"cannot read {path}: {problem}", hint=hint) from None
    return found


def _groups(tables: dict[str, Any]) -> list[tuple[Fate, Any]]:
    fates = Fate.EQUIVALENT, Fate.UNREACHED
    return [(fate, group) for fate in fates for group in tables.get(fate, [])]


def _own_lists(language: Language) -> tuple[Path, ...]:
    """Return the lists that were named no earlier than the last change of meaning or of code."""
    own: tuple[Path, ...] = ()
    for layer in reversed(language.layers):
        own += layer.equivalent_mutants
        meaning = layer.grammar, layer.nodes, layer.rules, layer.domains
        code = layer.targets, layer.compiler, layer.instructions
        changes = *meaning, *code, layer.mixins["checker"], layer.mixins["inputs"]
        if any(changes):
            return own
    return language.equivalent_mutants


def mutate(
    contest: Contest,
    seed: int,
    programs: int,
    jobs: int,
    only: str = "",
    progress: Callable[[MutationReport], object] | None = None,
) -> MutationReport:
    began, reasons = time.monotonic(), excuses(contest.language)
    hunt = Hunt(contest, seed, programs)
    chosen = [index for index, mutant in enumerate(hunt.mutants) if only in mutant.name]
    if not chosen:
        raise error(f"no mutant has '{only}' in its name")
    report = MutationReport(contest.language.name, seed, len(chosen))
    try:
        with contextlib.closing(in_order(hunt, chosen, jobs, 1, hunt.fatal)) as results:
            for result in results:
                if result.name in reasons and result.fate is Fate.KILLED:
                    report.misjudged.append(result.name)
                elif result.name in reasons and result.fate is Fate.SURVIVED and not result.note:
                    excuse = reasons[result.name]
                    result = attrs.evolve(result, fate=excuse.fate, note=excuse.reason)
                report.results.append(result)
                if progress:
                    progress(report)
    except KeyboardInterrupt:
        report.interrupted = True
    report.seconds = time.monotonic() - began
    return report
