"""Merges sibling rules into one decision tree, so that the steps they share run only once."""

from __future__ import annotations

import itertools
from collections.abc import Sequence

import attrs

from semantics.rules.steps import Conclude, Fallback, Flat, Guard, Step
from semantics.text.diagnostics import Diagnostic


@attrs.frozen
class Branch:
    """Some rules that take the same step next, and what they do after it."""

    step: Step
    rules: Sequence[Flat]
    then: Choice


@attrs.frozen
class Choice:
    """A node of the decision tree: the candidate rules, and the branches to try in order."""

    rules: Sequence[Flat]
    branches: Sequence[Branch]


def merge(rules: Sequence[Flat], overlaps: list[Diagnostic]) -> Choice:
    """Return the decision tree for some rules. Add an error to `overlaps` if two may both apply."""
    last = [rule for rule in rules if isinstance(rule.steps[0].step, Fallback)]
    others = [rule for rule in rules if rule not in last]
    # A rule with only guards before its `otherwise` may overlap its siblings: it is tried later.
    later = [rule for rule in others if _defers(rule) and any(_clash(rule, r) for r in others)]
    first = [rule for rule in others if rule not in later]
    for group in (first, later):
        pairs = itertools.combinations(group, 2)
        overlaps += [_overlap(a, b) for a, b in pairs if _clash(a, b)]
    branches = [branch for group in (first, later, last) for branch in _branches(group, overlaps)]
    return Choice(rules, branches)


def _branches(rules: Sequence[Flat], overlaps: list[Diagnostic]) -> list[Branch]:
    by_step: dict[Step, list[Flat]] = {}
    for rule in rules:
        by_step.setdefault(rule.steps[0].step, []).append(rule)
    branches = []
    for step, sharing in by_step.items():
        rest = [] if isinstance(step, Conclude) else [rule.without(1) for rule in sharing]
        branches.append(Branch(step, sharing, merge(rest, overlaps)))
    return branches


def _leading_guards(rule: Flat) -> list[Guard]:
    guards = []
    for placed in rule.steps:
        if not isinstance(placed.step, Guard):
            break
        guards.append(placed.step)
    return guards


def _defers(rule: Flat) -> bool:
    """True if only guards come before the rule's next `otherwise`."""
    return isinstance(rule.steps[len(_leading_guards(rule))].step, Fallback)


def _clash(a: Flat, b: Flat) -> bool:
    """True if the rules' next steps differ and their leading guards do not exclude each other."""
    if a.steps[0].step == b.steps[0].step:
        return False
    return not any(x.excludes(y) for x in _leading_guards(a) for y in _leading_guards(b))


def _overlap(a: Flat, b: Flat) -> Diagnostic:
    there = a.steps[0].origin.span
    both = f"rule {b.rule.name}: it may apply together with rule {a.rule.name}"
    message = f"{both}: they part here and at {there}, and neither excludes the other"
    hint = "match different constructors or literals, use opposite tests, or add 'otherwise' to one"
    return Diagnostic(message, b.steps[0].origin.span, hint)
