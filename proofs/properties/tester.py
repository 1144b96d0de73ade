"""The subject that `test` searches: it decides a generated, a given or a varied case."""

from __future__ import annotations

import contextlib
import functools
import itertools
from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

import attrs

from proofs import search
from proofs.comparison.generated import Parent, Specimen, is_well_formed
from proofs.comparison.harness import Contest
from proofs.growth.orders import Grown
from proofs.growth.source import Growth
from proofs.properties.cases import Case, Cases, conjectures
from proofs.properties.deciding import STEPS, Decision, decide
from proofs.properties.growing import CaseHabitat
from proofs.properties.kin import Kin
from proofs.search import Order
from proofs.variation import steering
from proofs.variation.anatomy import Anatomy
from proofs.variation.breeder import varied_trees
from proofs.variation.packing import Packed, unpacked
from proofs.variation.steering import Varied, is_from_corpus
from proofs.variation.survey import Survey
from semantics.definition.language import Language
from semantics.grammars.kinds import constructors_of
from semantics.logic.properties import Standing
from semantics.logic.theory import asked_by
from semantics.runtime.choices import Seeded
from semantics.runtime.limits import deep_recursion
from semantics.syntax.sites import sites_of
from semantics.syntax.tree import all_nodes
from semantics.text.diagnostics import Rejected, describe_exception, error, warn
from semantics.text.source import Source

SURVEYED, MOST_PHRASES = 40, 50
KIN_VARIED_SHARE = 0.08
LONGEST_STRETCH = 12
"""The most copies that an edit makes. Each small step costs as much as the whole term."""
UNGENERATED = "the givens, for which no case could be made"
DEADLY = "it ends the process that tries it"


class Answer(NamedTuple):
    order: Order
    decision: Decision
    specimen: Specimen | None = None
    """None if no case could be made."""

    @property
    def lesson(self) -> Parent | None:
        if not (self.specimen and self.specimen.tree and self.decision.standing is Standing.HOLDS):
            return None
        return Parent(self.specimen, self.order.origin, tuple(self.decision.rules))


@attrs.frozen(slots=False)
class Tester:
    language: Language
    name: str
    seed: int = 0
    steps: int = STEPS
    given: tuple[Specimen, ...] = attrs.field(default=(), kw_only=True)
    """The cases that come from examples and from the corpus."""

    def __getstate__(self) -> dict[str, Any]:
        return attrs.asdict(self, recurse=False)

    @property
    def contest(self) -> Contest:
        return Contest(self.language, ())

    @functools.cached_property
    def cases(self) -> Cases:
        return Cases(self.language, conjectures(self.language, (self.name,))[0])

    @functools.cached_property
    def kin(self) -> Kin:
        return Kin(self.cases, self.steps)

    @functools.cached_property
    def survey(self) -> Survey:
        generated = filter(None, map(self.generated, range(-SURVEYED, 0)))
        samples = [(case, "") for case in (*generated, *map(self.unpacked, self.given))]
        return Survey(self.language, samples, self.cases)

    def rules_in_reach(self, applied: Collection[str]) -> list[str]:
        """Return the rules of the judgments that the property names, or that a case has used."""
        theory, stated = self.language.declared.theory, self.cases.conjecture.stated
        asked = asked_by(
            [*[given.claim for given in stated.givens], *stated.premises, stated.conclusion]
        )
        asked += [theory.definition.rules[name].conclusion.judgment for name in applied]
        return theory.rules_behind(*{judgment.name for judgment in asked})

    def generated(self, number: Any) -> Case | None:
        try:
            with deep_recursion():
                if case := self.kin.member(self.seed, number):
                    return case
                if self.kin.families.stock.infers:  # the backward search does not unify
                    return None
                return self.cases.generated(Seeded(f"{self.seed} {number}"))
        except Rejected:
            raise
        except Exception as exception:
            where = f"property {self.name}: generating case {number} of seed {self.seed} failed"
            raise error(f"{where}: {describe_exception(exception)}") from exception

    def unpacked(self, specimen: Specimen) -> Case:
        return unpacked(specimen.tree, self.language, self.cases.constructor)

    def variants(self, order: Varied) -> Iterator[Case]:
        choices = Seeded(f"{self.seed} {order.number} varied")
        parent = self.unpacked(order.specimen)
        choices.longest = LONGEST_STRETCH
        edited = varied_trees(self.survey, Anatomy(parent), choices)
        return (case for case in edited if case != parent and self.cases.has_text(case))

    @functools.cached_property
    def habitat(self) -> CaseHabitat:
        return CaseHabitat(self)

    def sources(self) -> list[search.Source]:
        """Return the sources of a campaign that varies and grows its cases."""
        # A family's case costs a tenth of a grown or a varied one, and gets as far.
        growth = Growth(self.habitat, self.seed, self.given, keeps_to_floor=self.kin.share == 1)
        if not self.kin.share:
            return steering.sources(self.seed, self.given, {}, growth.sources)
        varied = steering.Steering(self.seed, {}, share=KIN_VARIED_SHARE)
        return [
            steering.Files(self.given),
            growth.sources[0],
            varied,
            growth,
            search.Source(itertools.count(1)),
        ]

    def grown(self, order: Grown) -> Iterator[Case]:
        choices = Seeded(f"{self.seed} {order.number} grown")
        return (case for case, _ in order.trees_in(self.habitat, choices))

    def case_in(self, source: Source) -> Case | None:
        """Return the case in a file or, for a program, a case with one of its outer phrases."""
        with contextlib.suppress(Rejected):
            if self.cases.is_well_formed(saved := self.cases.parse(source)):
                return saved
        with contextlib.suppress(Rejected):
            phrases, base = all_nodes(self.language.parse(source))[:MOST_PHRASES], self.generated(0)
            unknowns = zip(self.cases.symbols, sites_of(base)[1:], strict=False)
            for phrase, (name, site) in itertools.product(phrases, unknowns):
                if type(phrase).__name__ in constructors_of(self.cases.kind(name)):
                    case = site.replaced((phrase,) if type(site.value) is tuple else phrase)
                    if is_well_formed(self.cases, case) and self.cases.has_text(case):
                        return case
        return None

    def judged(self, case: Case | None, order: Order) -> Answer | None:
        if case is None:
            return Answer(order, Decision(Standing.UNMET, UNGENERATED, is_given=False))
        steps = order.steps(self.steps) if isinstance(order, Varied) else self.steps
        decision = self.kin.decision(case) or decide(self.cases, case, steps)
        # A variant or an example is not asked for, so it takes no number unless it is decided.
        is_counted = type(order) is Order or is_from_corpus(order)
        is_decided = decision.standing in (Standing.HOLDS, Standing.FAILS)
        return self._answer(case, order, decision) if is_counted or is_decided else None

    def deadly(self, case: Case, order: Order) -> Answer:
        return self._answer(case, order, Decision(Standing.FAILS, DEADLY))

    def _answer(self, case: Case, order: Order, decision: Decision) -> Answer:
        packed, is_own = Packed(case), is_from_corpus(order)
        specimen = Specimen(packed.data or b"", "", packed.nodes - 1, decision.steps, is_own)
        return Answer(order, decision, specimen)


@attrs.frozen(slots=False)
class Replayer(Tester):
    """Its only case is the one in a file."""

    source: Source = attrs.field(kw_only=True)

    def generated(self, number: Any) -> Case:
        return self.cases.parse(self.source)

    def judged(self, case: Case | None, order: Order) -> Answer | None:
        if (answer := super().judged(case, order)) and not answer.decision.is_given:
            given = self.cases.conjecture.stated.givens[0].span
            warn(f"the case in {self.source.name} does not meet the givens of {self.name}", given)
        return answer
