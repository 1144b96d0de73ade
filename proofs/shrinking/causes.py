"""Tells differences apart by their cause, as far as their shrunk programs show it.

A shrunk program has little but what its difference needs. So its *features* stand for the cause:
its constructors, the rules that it applies, its operators, and any value or name that is unusual.
"""

from __future__ import annotations

import contextlib
from collections.abc import Collection, Iterator

import attrs

from proofs.comparison.generated import is_well_formed, misprinted
from proofs.comparison.harness import Contest, static_rule
from proofs.comparison.program import Program
from proofs.comparison.verdicts import STAGES, Comparison
from proofs.shrinking.edits import alike
from proofs.shrinking.shrinker import simple_leaves, unplaced
from semantics.syntax.sites import Site, sites_of
from semantics.syntax.tree import Node, all_nodes, fields

LARGE_NUMBERS = (2**63, 2**31, 2**15, 2**7)
LONG_TEXT, LONG_LIST = 15, 5
MOST_REMOVED, NEAREST_AROUND = 60, 4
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


def is_unusual(feature: str) -> bool:
    """True for a large value. The shrinker makes values small, so one that is left is needed."""
    return " from " in feature or feature.endswith(" is long")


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
        is_alike = self.features <= other.features or self.likeness(other) >= ALIKE
        return self.kind == other.kind and is_alike

    def likeness(self, other: Cause) -> float:
        """Return the share of all the features of two causes that both have."""
        return len(self.features & other.features) / max(len(self.features | other.features), 1)


def without(program: Program, mark: str) -> Program | None:
    """Return a well-formed program with fewer phrases that have a feature, if there is one.

    Each such phrase, or else the nearest one around it, gives way to a leaf or is deleted.
    """
    language, tree, position = program.language, program.tree, 0
    leaves, sites = simple_leaves(language), _marked(tree, mark)
    for _ in range(MOST_REMOVED):
        if position >= len(sites):
            break
        smaller = (
            each
            for each in _removals(sites[position], leaves, mark)
            if is_well_formed(language, each)
        )
        if new := next(smaller, None):
            tree, sites = new, _marked(new, mark)
        else:
            position += 1
    is_usable = tree is not program.tree and not misprinted(Program(language, tree), "")
    return Program(language, unplaced(tree), program.input) if is_usable else None


def _marked(tree: Node, mark: str) -> list[Site]:
    sites = [site for site in sites_of(tree)[1:] if isinstance(site.value, Node)]
    return [site for site in sites if mark in marks(site.value)]


def _removals(site: Site, leaves: list[Node], mark: str) -> Iterator[Node]:
    around: Site | None = site
    for _ in range(NEAREST_AROUND):
        if not (around and around.parent):
            return
        with contextlib.suppress(TypeError, ValueError):  # a node's validator has refused the edit
            fitting = [
                leaf for leaf in leaves if alike(leaf, around.value) and mark not in marks(leaf)
            ]
            if around.is_item and len(around.parent.value) > 1:
                yield around.removed()
            # Zero comes last, since it may be a divisor.
            yield from map(around.replaced, sorted(fitting, key=lambda leaf: 0 in fields(leaf))[:6])
        around = around.parent
