"""The cases of a property, as something to grow."""

from __future__ import annotations

import functools
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import attrs

from proofs.growth.habitat import ILL_FORMED, QUIET, Habitat, Result
from proofs.growth.repertoire import Repertoire
from proofs.properties.deciding import examined
from proofs.variation.packing import unpacked
from semantics.logic.checking import StaticGoal
from semantics.logic.inferences import Derive
from semantics.logic.properties import Standing
from semantics.logic.shapes import Bindings
from semantics.rules.trace import Trace
from semantics.runtime.choices import Choices
from semantics.runtime.outcomes import Ending, Outcome
from semantics.syntax.tree import Node

if TYPE_CHECKING:
    from proofs.properties.tester import Tester

ENDINGS = {
    Standing.HOLDS: Ending.NORMAL,
    Standing.FAILS: Ending.DEFECT,
    Standing.UNMET: Ending.UNDEFINED,
}


class CaseHabitat(Habitat):
    """A case *ends well* if the property holds of it, so each try is also a test."""

    has_runs = False
    seeks_defects = True
    sizes = (12, 18, 25, 40)

    def __init__(self, tester: Tester) -> None:
        super().__init__(tester.language)
        self.tester, self.cases = tester, tester.cases

    @functools.cached_property
    def repertoire(self) -> Repertoire:
        root: Any = self.cases.constructor
        kinds = map(self.cases.kind, self.cases.symbols)
        return Repertoire(self.language, (root, dict(zip(root.__match_args__, kinds, strict=True))))

    @functools.cached_property
    def rules(self) -> list[str]:
        return self.tester.rules_in_reach(())

    def generated(self, choices: Choices, size: int | None = None) -> Node | None:
        kin = self.tester.kin
        return kin.sample(choices, size) if kin.share == 1 else self.cases.generated(choices, size)

    def unpacked(self, data: bytes) -> Node:
        return unpacked(data, self.language, self.cases.constructor)

    def input_for(self, tree: Node, choices: Choices) -> str:
        return ""

    def tried(self, tree: Node, input: str, trace: Trace, steps: int) -> Result:
        theory = self.theory
        theory.consulted = theory.relations.used = rules = set[str]()
        exam, outcome, standing = examined(self.cases, tree, steps, observer=trace, display=QUIET)
        if exam.premise in self.cases.conjecture.givens and standing is not Standing.HOLDS:
            return Result(ILL_FORMED)
        if outcome.ending is Ending.NORMAL:
            outcome = attrs.evolve(outcome, ending=ENDINGS[standing])
        return Result(outcome, rules)

    def static_goals(self, tree: Node) -> Iterable[StaticGoal]:
        bound = Bindings(self.cases.bindings(tree))
        for given in self.cases.conjecture.givens:
            shapes = [*given.contexts, given.subject] if isinstance(given, Derive) else []
            if isinstance(given, Derive) and all(s.variables <= bound.keys() for s in shapes):
                *contexts, subject = [shape.build(bound) for shape in shapes]
                yield StaticGoal(given.claim.judgment, contexts, subject)

    def has_text(self, tree: Node) -> bool:
        return self.cases.has_text(tree)

    def culprit(self, defect: Outcome) -> str:
        return ""
