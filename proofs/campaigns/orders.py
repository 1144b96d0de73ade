"""Carries out the orders of a campaign: to test a generated, a given or a varied program."""

from __future__ import annotations

import functools
from collections.abc import Iterator
from typing import Any

import attrs

from proofs.comparison.generated import (
    Sample,
    Sampler,
    Specimen,
    ill_formed,
    is_well_formed,
    numbered,
)
from proofs.comparison.harness import Coverage
from proofs.comparison.implementations import MachineRival, translated
from proofs.comparison.portable import is_portable, restrain
from proofs.comparison.program import Program
from proofs.comparison.verdicts import Comparison
from proofs.comparison.watchdog import watchdog
from proofs.introspection.landmarks import landmarks
from proofs.introspection.probes import Probes
from proofs.introspection.reach import functions_under_test
from proofs.variation.anatomy import Anatomy
from proofs.variation.breaking import broken
from proofs.variation.breeder import as_written, variants
from proofs.variation.packing import Packed, unpacked
from proofs.variation.survey import Survey
from semantics.definition.language import Language
from semantics.runtime.choices import Choices, Seeded
from semantics.runtime.outcomes import Ending, Outcome
from semantics.syntax.checker import Checker
from semantics.text.diagnostics import error

SURVEYED = 16
MOST_UNBROKEN = 20
SPARE_STEPS = 3000
"""A variant may take this many steps more than twice its parent's. One that needs more may loop."""


@attrs.frozen
class Order:
    """Says which program has a number in a campaign. By default it is a generated one."""

    number: int
    specimen: Specimen | None = None
    """The program to test or, if `varies`, the one to make a variant of."""
    varies: bool = False
    branch: str = ""
    """A branch of the compiler that the specimen reaches, and near which it is to be varied."""
    may_fault: bool = False
    is_dry: bool = False
    """True if the program is only wanted, and no rival is to run it."""

    def __call__(self, sampler: Sampler) -> Sample:
        return workshop_of(sampler).sample(self)


def workshop_of(sampler: Sampler) -> Workshop:
    """Return this process's workshop for a campaign."""
    if "workshop" not in sampler.kept:
        sampler.kept["workshop"] = Workshop(sampler)
    workshop: Workshop = sampler.kept["workshop"]
    return workshop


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
    """The probes and the survey that one process uses for a campaign.

    A sample depends only on its order, and on nothing that was done here before.
    """

    def __init__(self, sampler: Sampler) -> None:
        self.sampler, self.language = sampler, sampler.contest.language
        self.machines = [r for r in sampler.contest.rivals if isinstance(r, MachineRival)]
        self.landmarks = landmarks(self.language)
        optimizes = any(rival.optimize for rival in self.machines)
        self.probes = Probes(functions_under_test([r.compiler for r in self.machines], optimizes))
        self.anatomy = functools.lru_cache(maxsize=200)(self._anatomy)
        self.foci = functools.lru_cache(maxsize=1000)(self._foci)

    @functools.cached_property
    def survey(self) -> Survey:
        return survey_of(self.language, self.sampler.seed, self.sampler.given)

    def sample(self, order: Order) -> Sample:
        self.discarded = 0
        with self.probes.installed():
            return self._carried_out(order)

    def _carried_out(self, order: Order) -> Sample:
        sampler = self.sampler
        if order.is_dry:
            sampler = attrs.evolve(sampler, contest=attrs.evolve(sampler.contest, rivals=()))
        if sampler.contest.ill_formed:
            return self._broken(order, sampler)
        if order.varies and (sample := self._varied(order, sampler)):
            return sample
        coverage = Coverage()
        if order.specimen and not order.varies:
            program = self.program(order.specimen)
            trial = sampler.contest.trial(
                program, order.specimen.input, True, sampler.steps, coverage.rules
            )
            self.probes.hits.clear()
            found = sampler.compared(order.number, program, trial, coverage)
            return self._sample(order, "given", program, found, coverage)
        program = sampler.generated(order.number)
        self.probes.hits.clear()
        found = sampler.tested(order.number, program, coverage)
        return self._sample(order, "generated", program, found, coverage)

    def _broken(self, order: Order, sampler: Sampler) -> Sample:
        """Test a generated program in which one static rule has been broken."""
        choices, coverage = Seeded(f"{sampler.seed} {order.number} broken"), Coverage()
        for attempt in range(MOST_UNBROKEN):
            good = sampler.generated(order.number + attempt * 10**9)
            if flaw := ill_formed(good):
                return self._sample(order, "broken", good, [flaw], coverage)
            if program := broken(self.survey, good, choices):
                text = program.input or ""
                found = sampler.contest.prepare(program).compare(text, True, sampler.steps)
                return self._sample(order, "broken", program, found, coverage)
        raise error(f"no small edit breaks a static rule of {self.language.name}")

    def program(self, specimen: Specimen) -> Program:
        return Program(self.language, unpacked(specimen.tree, self.language), specimen.input)

    def _sample(
        self,
        order: Order,
        origin: str,
        program: Program,
        found: list[Comparison],
        coverage: Coverage,
    ) -> Sample:
        coverage.branches = tuple(self.probes.hits)
        coverage.cached_branches = tuple(self.probes.cached_hits)
        packed = Packed(program.tree)
        coverage.shapes = frozenset(packed.shapes)
        steps = found[0].reference.steps if found else 0
        specimen = None
        if packed.data:
            specimen = Specimen(packed.data, program.input or "", packed.nodes, steps)
        return Sample(order.number, packed.nodes, found, coverage, origin, specimen, self.discarded)

    def _varied(self, order: Order, sampler: Sampler) -> Sample | None:
        """Test a variant of the order's specimen. Return None if no attempt gives a usable one."""
        assert order.specimen
        choices = Seeded(f"{sampler.seed} {order.number} varied", self.landmarks)
        if sampler.contest.portable:
            restrain(choices, self.language)
        steps = min(2 * order.specimen.steps + SPARE_STEPS, sampler.steps)
        for variant in self._variants(order, choices):
            tested = self._tested(order, sampler, variant, steps)
            if tested and _disagrees(tested) and (written := as_written(variant)) is not variant:
                # Only a program that somebody could write may accuse a compiler.
                tested = self._tested(order, sampler, written, steps) if written else None
            if tested:
                return tested
        return None

    def _variants(self, order: Order, choices: Choices) -> Iterator[Program]:
        assert order.specimen
        tree, text = order.specimen.tree, order.specimen.input
        foci = self.foci(tree, order.branch) if order.branch else []
        made = variants(self.survey, self.anatomy(tree), text, choices, foci)
        return filter(None, map(as_written, made)) if self.sampler.is_read_as_text else made

    def _tested(self, order: Order, sampler: Sampler, new: Program, steps: int) -> Sample | None:
        coverage = Coverage()
        trial = sampler.contest.trial(new, new.input or "", True, steps, coverage.rules)
        if not is_worth_comparing(self.language, trial.reference, order.may_fault):
            return None
        if sampler.contest.portable and not is_portable(new, new.input or ""):
            return None
        self.probes.hits.clear()
        found = sampler.compared(order.number, new, trial, coverage)
        if self.language.checker is Checker and any(c.other.ending is Ending.DEFECT for c in found):
            self.discarded += 1
            return None
        return self._sample(order, "varied", new, found, coverage)

    def _anatomy(self, tree: bytes) -> Anatomy:
        return Anatomy(unpacked(tree, self.language))

    def _foci(self, tree: bytes, branch: str) -> list[int]:
        """Return the numbers of the places at which compiling a tree reaches a branch."""
        places = self.anatomy(tree).places
        program = Program(self.language, places[0].node)

        def compile_it() -> Any:
            with watchdog(0):
                return [translated(r.compiler, program, r.optimize) for r in self.machines]

        phrases = set(map(id, self.probes.phrases_at(branch, compile_it)))
        return [place.number for place in places if id(place.node) in phrases and place.owner]


def _disagrees(sample: Sample) -> bool:
    return any(comparison.verdict.is_disagreement for comparison in sample.comparisons)
