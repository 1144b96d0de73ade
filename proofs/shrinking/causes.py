"""Tells differences apart by their cause, as far as their shrunk programs show it.

A shrunk program has little but what its difference needs. So its *features* stand for the cause:
its constructors, the rules that it applies, its operators, and any value or name that is unusual.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator

import attrs

from proofs.comparison.harness import Contest, static_rule
from proofs.comparison.program import Program
from proofs.comparison.verdicts import STAGES, Comparison
from semantics.syntax.tree import Node, all_nodes, fields

LARGE_NUMBERS = (2**63, 2**31, 2**15, 2**7)
LONG_TEXT, LONG_LIST = 15, 5
ALIKE = 0.8
"""Two causes are one if this share of all their features is common to both."""


def marks(phrase: Node) -> Iterator[str]:
    """Yield the features that one node has by itself."""
    name = type(phrase).__name__
    yield name
    for field, value in zip(phrase.__match_args__, fields(phrase), strict=True):
        if isinstance(value, int | float) and abs(value) >= LARGE_NUMBERS[-1]:
            yield f"{name}.{field} from {next(n for n in LARGE_NUMBERS if abs(value) >= n)}"
        elif isinstance(value, str) and len(value) > LONG_TEXT:
            yield f"{name}.{field} is long"
        elif isinstance(value, str) and not value.isalnum():
            yield f"{name}.{field} is {value!r}"
        elif isinstance(value, bool) and value:
            yield f"{name}.{field}"
        elif type(value) is tuple and len(value) > LONG_LIST:
            yield f"{name}.{field} is long"


def features_of(program: Program, rules: Collection[str]) -> frozenset[str]:
    own = {mark for phrase in all_nodes(program.tree) for mark in marks(phrase)}
    return frozenset(own | {f"rule {name}" for name in rules})


@attrs.frozen
class Cause:
    kind: tuple[str, ...]
    """The rival, the verdict and the two endings."""
    features: frozenset[str] = frozenset()

    @classmethod
    def of(cls, contest: Contest, program: Program, comparison: Comparison) -> Cause:
        """Return the cause that a shrunk program shows."""
        if contest.ill_formed:
            return cls((comparison.rival, static_rule(comparison.reference.detail)))
        if comparison.rival in STAGES or comparison.is_unverified:
            return cls(comparison.kind)
        rules: set[str] = set()
        contest.trial(program, comparison.input, False, comparison.reference.steps + 1000, rules)
        return cls(comparison.kind, features_of(program, rules))

    def covers(self, other: Cause) -> bool:
        """True if another shrunk program needs all that this one does, or nearly the same."""
        common, both = self.features & other.features, self.features | other.features
        is_alike = self.features <= other.features or len(common) >= ALIKE * len(both)
        return self.kind == other.kind and is_alike
