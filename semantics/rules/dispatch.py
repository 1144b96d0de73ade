"""Groups each judgment's rules by the type of their subject. Each group becomes one function."""

from __future__ import annotations

from collections.abc import Hashable, Sequence

import attrs

from semantics.rules.decision_tree import Choice, merge
from semantics.rules.notation import Judgment
from semantics.rules.steps import SUBJECT, Derive, Fallback, Flat, Guard
from semantics.text.diagnostics import Diagnostic


@attrs.frozen
class Function:
    """One function to generate: the decision tree of a judgment for some types of subject."""

    judgment: Judgment
    types: Sequence[Hashable]
    """The types of subject that it handles. Empty for the default, which handles all the others."""
    choice: Choice


def functions_of(
    judgment: Judgment, rules: list[Flat], overlaps: list[Diagnostic]
) -> list[Function]:
    """Return a judgment's functions, the default last. Ambiguous rules are added to `overlaps`."""
    rules = [rule for rule in rules if rule.rule.conclusion.judgment == judgment]
    sharing: dict[tuple[Flat, ...], list[Hashable]] = {}
    for cls in sorted({cls for rule in rules for cls in rule.subject_types or ()}, key=repr):
        fitting = tuple(r for r in rules if r.subject_types is None or cls in r.subject_types)
        sharing.setdefault(fitting, []).append(cls)
    functions = [
        Function(judgment, types, merge([_dispatched(rule) for rule in fitting], overlaps))
        for fitting, types in sharing.items()
    ]
    general = [rule for rule in rules if rule.subject_types is None]
    return [*functions, Function(judgment, [], merge(general, overlaps))]


def _dispatched(rule: Flat) -> Flat:
    """Return the rule without the test of its subject's type, which the dispatch table makes."""
    first = rule.steps[0].step
    if isinstance(first, Fallback):  # doubled, to come after this type's own `otherwise`
        return attrs.evolve(rule, steps=(rule.steps[0], *rule.steps))
    return rule.without(1) if isinstance(first, Guard) and first.tests_type_of == SUBJECT else rule


def bouncing_judgments(rules: list[Flat]) -> set[str]:
    """Return the names of the judgments that need a trampoline.

    These may return a tail call for their caller to make, instead of a result.
    """
    steps = [(rule.rule.conclusion.judgment.name, each) for rule in rules for each in rule.steps]
    tails = [(name, p.step) for name, p in steps if p.tail and isinstance(p.step, Derive)]
    bouncing: set[str] = set()
    while True:
        more = {name for name, call in tails if not call.smaller or call.judgment in bouncing}
        if more == bouncing:
            return bouncing
        bouncing = more
