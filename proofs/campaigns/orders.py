"""The subject that `fuzz` searches: it compares on a generated, a given or a varied program."""

from __future__ import annotations

import functools
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

import attrs

from proofs.comparison.generated import (
    Sample,
    Sampler,
    Specimen,
    deadly,
    ill_formed,
    is_well_formed,
    numbered,
)
from proofs.comparison.harness import Coverage
from proofs.comparison.implementations import MachineRival, translated
from proofs.comparison.portable import is_portable, restrain
from proofs.comparison.program import Program
from proofs.comparison.verdicts import Comparison, Verdict
from proofs.comparison.watchdog import watchdog
from proofs.introspection.landmarks import landmarks
from proofs.introspection.probes import Probes
from proofs.introspection.reach import functions_under_test
from proofs.search import Order, Source
from proofs.variation.anatomy import Anatomy
from proofs.variation.breaking import broken
from proofs.variation.breeder import as_written, variants
from proofs.variation.packing import Packed, unpacked
from proofs.variation.steering import Varied, is_from_corpus
from proofs.variation.survey import Survey
from semantics.definition.language import Language
from semantics.runtime.choices import Seeded
from semantics.runtime.outcomes import Ending, Outcome
from semantics.syntax.checker import Checker
from semantics.text.diagnostics import error

if TYPE_CHECKING:
    from proofs.growth.habitat import Habitat
    from proofs.growth.orders import Grown

SURVEYED = 16
MOST_UNBROKEN = 20
REJECTS_ALL = "a submission fails on the simplest well-formed program too"


def survey_of(language: Language, seed: int, given: tuple[Specimen, ...] = ()) -> Survey:
    """Survey some generated programs, which no campaign tests, and the given ones."""
    programs = [numbered(language, seed, -n) for n in range(SURVEYED)]
    samples = [(p.tree, p.input or "") for p in programs if is_well_formed(language, p.tree)]
    samples += [(unpacked(each.tree, language), each.input) for each in given[:200]]
    return Survey(language, samples)


def is_worth_comparing(language: Language, reference: Outcome, may_fault: bool) -> bool:
    """True if the rules' outcome on a variant can decide a comparison, or is a defect itself."""
    if reference.ending is Ending.DEFECT:
        # Without static rules, only the generator knows which programs are meant to work.
        return language.checker is not Checker
    if reference.replay:  # an edit seldom leaves the schedules of processes few enough to search
        return False
    return reference.ending is Ending.NORMAL or (may_fault and reference.finished)


class Workshop:
    """The probes and the survey that one process uses for a campaign."""

    def __init__(self, sampler: Sampler) -> None:
        self.sampler, self.contest = sampler, sampler.contest
        self.language = sampler.contest.language
        self.machines = [r for r in sampler.contest.rivals if isinstance(r, MachineRival)]
        optimizes = any(rival.optimize for rival in self.machines)
        self.probes = Probes(functions_under_test([r.compiler for r in self.machines], optimizes))
        self.anatomy = functools.lru_cache(maxsize=200)(self._anatomy)
        self.foci = functools.lru_cache(maxsize=1000)(self._foci)
        self.discarded = 0

    def __reduce__(self) -> tuple[Any, ...]:
        return Workshop, (self.sampler,)

    @functools.cached_property
    def survey(self) -> Survey:
        return survey_of(self.language, self.sampler.seed, self.sampler.given)

    def generated(self, number: int) -> Program:
        return self.sampler.generated(number)

    def unpacked(self, specimen: Specimen) -> Program:
        return Program(self.language, unpacked(specimen.tree, self.language), specimen.input)

    def _choices(self, order: Order) -> Seeded:
        seed = f"{self.sampler.seed} {order.number} {order.origin}"
        choices = Seeded(seed, landmarks(self.language))
        if self.contest.portable:
            restrain(choices, self.language)
        return choices

    @functools.cached_property
    def habitat(self) -> Habitat:
        from proofs.growth.habitat import Habitat

        return Habitat(self.language)

    def growth(self) -> Sequence[Source]:
        """Return the sources of grown programs, if the declarations generate the language's."""
        if not (self.language.has_field_lists and self.language.declared.is_generator):
            return ()
        from proofs.growth.source import Growth

        return Growth(self.habitat, self.sampler.seed, self.sampler.given).sources

    def grown(self, order: Grown) -> Iterator[Program]:
        trees = order.trees_in(self.habitat, self._choices(order))
        made = (Program(self.language, tree, input) for tree, input in trees)
        return (p for p in made if not self.contest.portable or is_portable(p, p.input or ""))

    def variants(self, order: Varied) -> Iterator[Program]:
        choices = self._choices(order)
        tree, text = order.specimen.tree, order.specimen.input
        foci = self.foci(tree, order.branch) if order.branch else []
        made = variants(self.survey, self.anatomy(tree), text, choices, foci)
        return filter(None, map(as_written, made)) if self.sampler.is_read_as_text else made

    def judged(self, program: Program, order: Order) -> Sample | None:
        with self.probes.installed():
            if self.contest.ill_formed:
                is_broken = self.sampler.is_suite
                return self._rejected(program, order) if is_broken else self._broken(program, order)
            sample = self._tested(program, order)
            # Only a program that somebody could write may accuse a compiler.
            accuses = isinstance(order, Varied) and sample and _disagrees(sample)
            if accuses and (written := as_written(program)) is not program:
                return self._tested(written, order) if written else None
            return sample

    def deadly(self, program: Program, order: Order) -> Sample:
        self.probes.hits.clear()
        return self._sample(order, program, [deadly(program.input or "")], Coverage())

    def _tested(self, program: Program, order: Order) -> Sample | None:
        sampler, coverage, text = self.sampler, Coverage(), program.input or ""
        if order.origin in ("generated", "grown"):
            self.probes.hits.clear()
            found = sampler.tested(order.number, program, coverage)
            return self._sample(order, program, found, coverage)
        varied = order if isinstance(order, Varied) else None
        steps = varied.steps(sampler.steps) if varied else sampler.steps
        trial = self.contest.trial(program, text, True, steps, coverage.rules)
        if varied and not is_worth_comparing(self.language, trial.reference, varied.may_fault):
            return None
        if varied and self.contest.portable and not is_portable(program, text):
            return None
        self.probes.hits.clear()
        found = sampler.compared(order.number, program, trial, coverage)
        has_crashed = any(each.other.ending is Ending.DEFECT for each in found)
        if (
            varied
            and has_crashed
            and self.language.checker is Checker
            and not self.contest.is_class
        ):
            self.discarded += 1
            return None
        return self._sample(order, program, found, coverage)

    def _broken(self, good: Program, order: Order) -> Sample:
        """Test a generated program in which one static rule has been broken."""
        choices = Seeded(f"{self.sampler.seed} {order.number} broken")
        for attempt in range(1, MOST_UNBROKEN + 1):
            if flaw := ill_formed(good):
                return self._sample(order, good, [flaw], Coverage())
            if program := broken(self.survey, good, choices):
                return self._rejected(program, order)
            good = self.generated(order.number + attempt * 10**9)
        raise error(f"no small edit breaks a static rule of {self.language.name}")

    def _rejected(self, program: Program, order: Order) -> Sample:
        found = self.contest.prepare(program).compare(program.input or "", True, self.sampler.steps)
        for at, each in enumerate(found):
            if each.verdict is Verdict.AGREE and each.rival in self.indiscriminate:
                found[at] = attrs.evolve(each, verdict=Verdict.UNDECIDED, reason=REJECTS_ALL)
        return self._sample(order, program, found, Coverage())

    @functools.cached_property
    def indiscriminate(self) -> set[str]:
        """The submissions whose rejections say nothing, as when a script is missing."""
        return self.contest.failing_anyway() if self.contest.is_class else set()

    def _sample(
        self, order: Order, program: Program, found: list[Comparison], coverage: Coverage
    ) -> Sample:
        program.shared.clear()  # which removes its scratch folder at once
        packed, specimen = Packed(program.tree), None
        coverage.branches = tuple(self.probes.hits)
        coverage.cached_branches = tuple(self.probes.cached_hits)
        coverage.shapes = frozenset(packed.shapes)
        if packed.data:
            steps = found[0].reference.steps if found else 0
            is_own = is_from_corpus(order)
            specimen = Specimen(packed.data, program.input or "", packed.nodes, steps, is_own)
        origin = "broken" if self.contest.ill_formed else order.origin
        discarded, self.discarded = self.discarded, 0
        sample = Sample(order.number, packed.nodes, found, coverage, origin, specimen, discarded)
        return attrs.evolve(sample, is_for_class=True) if self.contest.is_class else sample

    def _anatomy(self, tree: bytes) -> Anatomy:
        return Anatomy(unpacked(tree, self.language))

    def _foci(self, tree: bytes, branch: str) -> list[int]:
        """Return the numbers of the places at which compiling a tree reaches a branch."""
        places = self.anatomy(tree).places
        program = Program(self.language, places[0].node)

        def compile_it() -> Any:
            with watchdog(0):
                return [translated(r.compiler, program, r.optimize) for r in self.machines]

        with self.probes.installed():
            phrases = set(map(id, self.probes.phrases_at(branch, compile_it)))
        return [place.number for place in places if id(place.node) in phrases and place.owner]


def _disagrees(sample: Sample) -> bool:
    return any(comparison.verdict.is_disagreement for comparison in sample.comparisons)
