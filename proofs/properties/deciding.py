"""Decides one case of a property, and explains a counterexample."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, ClassVar

import attrs

from proofs.comparison.watchdog import watchdog
from proofs.properties.cases import Case, Cases
from proofs.properties.reduction import Keeper, SmallStep, step_judgment
from semantics.grammars.stems import PRIME
from semantics.logic.inferences import Derive
from semantics.logic.properties import Examination, Standing
from semantics.logic.solving import NOTHING
from semantics.logic.translation import is_written
from semantics.rules.abbreviation import Display
from semantics.runtime.io import IO
from semantics.runtime.limits import Limits, deep_recursion
from semantics.runtime.outcomes import Ending, Outcome
from semantics.syntax.tree import phrased_by
from semantics.text.diagnostics import shortened
from semantics.text.source import Span

STEPS = 20_000
WIDEST_VALUE, WIDEST_PREMISE = 300, 70
PRECEDENCE = (Standing.FAILS, Standing.CUT, Standing.HOLDS, Standing.UNMET)
"""A case has the first of these standings that any of its routes has."""


@attrs.frozen
class Decision:
    standing: Standing
    reason: str = ""
    """Why a case was cut, the premise that it did not meet, or the kind of its defect."""
    is_given: bool = True
    """False if the case does not even meet the givens."""
    rules: frozenset[str] = attrs.field(default=frozenset(), eq=False)
    """The rules that were applied, static ones aside."""
    static_rules: frozenset[str] = attrs.field(default=frozenset(), eq=False)
    steps: int = 0
    counted: frozenset[str] = frozenset()
    """The names of the property's counts that it is among."""
    route: Sequence[int] = ()
    input: ClassVar[str] = ""

    @property
    def kind(self) -> bool:
        """What shrinking must keep: whether the failure is a Python exception."""
        return self.reason == "Python exception"


@attrs.frozen
class Explanation:
    """Why a case fails."""

    premise: Span
    values: dict[str, str]
    """The variables of that premise, as far as they were bound."""
    detail: str
    steps: list[SmallStep]
    """The small steps that were taken before the rules got stuck."""


def examined(
    cases: Cases, case: Case, steps: int, route: Sequence[int] = (), **options: Any
) -> tuple[Examination, Outcome, Any]:
    exam = cases.examination(cases.conjecture, case, route)
    with watchdog(steps):
        return exam, *cases.language.attempt(exam, IO(), Limits(steps=steps), **options)


def decide(cases: Cases, case: Case, steps: int = STEPS) -> Decision:
    """Decide a case on each route through its premises. The routes share the steps."""
    theory = cases.language.declared.theory
    used = theory.relations.used = set[str]()
    theory.consulted = set()
    routes: list[Sequence[int]] = [()]
    decisions, spent = list[Decision](), 0
    while routes and spent < steps:
        exam, outcome, standing = examined(cases, case, steps - spent, routes.pop(), observer=used)
        decisions.append(_decision(cases, exam, outcome, standing))
        routes += exam.other_routes()
        routes = [] if decisions[-1].standing is Standing.FAILS else routes
        spent += outcome.steps + bool(routes)
    decisions += [Decision(Standing.CUT, "steps")] if routes else []
    worst = min(decisions, key=lambda decision: PRECEDENCE.index(decision.standing))
    counted = frozenset().union(*[decision.counted for decision in decisions])
    rules = frozenset(used), frozenset(theory.consulted)
    return attrs.evolve(worst, rules=rules[0], static_rules=rules[1], steps=spent, counted=counted)


def _decision(cases: Cases, exam: Examination, outcome: Outcome, standing: Standing) -> Decision:
    if outcome.ending is Ending.DEFECT or standing is Standing.FAILS:
        return Decision(Standing.FAILS, outcome.kind, route=exam.route)
    if outcome.ending is Ending.LIMIT:
        return Decision(Standing.CUT, outcome.kind)
    if standing is Standing.HOLDS:
        return Decision(standing, counted=frozenset(exam.counted))
    assert exam.premise  # it has failed, or a term in it has faulted or is undefined
    premise = shortened(" ".join(exam.premise.span.text.split()), WIDEST_PREMISE)
    is_given = outcome.ending is not Ending.NORMAL or exam.premise not in cases.conjecture.givens
    return Decision(Standing.UNMET, premise, is_given)


def explain(cases: Cases, case: Case, steps: int) -> Explanation:
    language = cases.language
    display = Display(language.one_line, WIDEST_VALUE)
    keeper = Keeper(language)
    route = decide(cases, case, steps).route
    exam, outcome, _ = examined(cases, case, steps, route, observer=keeper, display=display)
    assert exam.premise
    names = [*cases.symbols, *sorted(exam.premise.variables), *language.ruleset.states]
    shown = [n for n in names if n in exam.bound and is_written(n) and n not in cases.symbols]
    shown = [n for n in shown if n in exam.premise.variables or n in exam.premise.span.text]
    with deep_recursion(), phrased_by(language.one_line):
        values = {name.replace(PRIME, "'"): display(exam.bound[name]) for name in shown}
        detail = _detail(cases, exam, outcome, display)
    judgment = step_judgment(language) if outcome.ending is Ending.DEFECT else None
    steps_taken = keeper.reductions(judgment) if judgment else []
    return Explanation(exam.premise.span, values, detail, steps_taken)


def _detail(cases: Cases, exam: Examination, outcome: Outcome, display: Display) -> str:
    if outcome.ending is Ending.DEFECT:
        return f"{outcome.kind}: {outcome.detail}"
    if exam.underivable and isinstance(exam.premise, Derive):
        judgment = exam.premise.claim.judgment
        lines = cases.language.declared.theory.why_not(judgment.name, *exam.underivable)
        reasons = "".join(f"\n  {line}" for line in lines)
        return f"there is no derivation of {display.goal(judgment, *exam.underivable)} ?{reasons}"
    return "" if exam.found is NOTHING else f"it gave {display(exam.found)}"
