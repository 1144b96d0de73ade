"""Tells differences apart by their cause, as far as their shrunk programs show it.

A shrunk program has little but what its difference needs, so its features stand for the cause.
"""

from __future__ import annotations

import contextlib
from collections.abc import Iterator

import attrs

from proofs.comparison.commands import CANNOT_START
from proofs.comparison.generated import is_well_formed, misprinted
from proofs.comparison.harness import Contest, static_rule
from proofs.comparison.program import Program
from proofs.comparison.verdicts import STAGES, Comparison
from proofs.shrinking.edits import alike
from proofs.shrinking.features import features_of, marks
from proofs.shrinking.shrinker import simple_leaves
from semantics.syntax.sites import Site, sites_of
from semantics.syntax.tree import Node, children, fields, unplaced

MOST_REMOVED, NEAREST_AROUND = 60, 4
ALIKE = 0.8
"""Two causes are one if this share of all their features is common to both."""


def is_plain(contest: Contest, comparison: Comparison) -> bool:
    """True if a difference's cause can be told without shrinking it."""
    return contest.ill_formed or comparison.rival in STAGES or comparison.other.kind == CANNOT_START


@attrs.frozen
class Cause:
    kind: tuple[str, ...]
    """The rival, the verdict and the two endings."""
    features: frozenset[str] = frozenset()
    key: str | None = None
    """The rarest feature without which the difference goes away, if one is known."""

    @classmethod
    def of(cls, contest: Contest, program: Program, comparison: Comparison) -> Cause:
        """Return the cause that a shrunk program shows."""
        if contest.ill_formed and comparison.other.kind != CANNOT_START:
            return cls((comparison.rival, static_rule(comparison.reference.detail)))
        if is_plain(contest, comparison):
            return cls(comparison.kind)
        rules: set[str] = set()
        if not comparison.is_unverified:  # the verifier also finds a flaw in code that never runs
            contest.trial(
                program, comparison.input, False, comparison.reference.steps + 1000, rules
            )
        return cls(comparison.kind, features_of(program, rules))

    def covers(self, other: Cause) -> bool:
        """True if another shrunk program needs all that this one does, or nearly the same."""
        is_alike = self.features <= other.features or self.likeness(other) >= ALIKE
        return self.kind == other.kind and is_alike

    def likeness(self, other: Cause) -> float:
        """Return the share of all the features of two causes that both have."""
        return len(self.features & other.features) / max(len(self.features | other.features), 1)


def without(program: Program, mark: str, sparing: bool = False) -> Program | None:
    """Return a well-formed program with fewer phrases that have a feature, if there is one.

    Each such phrase, or else the nearest one around it, gives way to a leaf or is deleted. With
    `sparing`, a part of it is tried first, since what is inside may show another bug.
    """
    language, tree, position = program.language, program.tree, 0
    leaves, sites = simple_leaves(language), _marked(tree, mark)
    for _ in range(MOST_REMOVED):
        if position >= len(sites):
            break
        removals = _removals(sites[position], leaves, mark, sparing)
        smaller = (each for each in removals if is_well_formed(language, each))
        if new := next(smaller, None):
            tree, sites = new, _marked(new, mark)
        else:
            position += 1
    is_usable = tree is not program.tree and not misprinted(Program(language, tree), "")
    return Program(language, unplaced(tree), program.input) if is_usable else None


def _marked(tree: Node, mark: str) -> list[Site]:
    sites = [site for site in sites_of(tree)[1:] if isinstance(site.value, Node)]
    return [site for site in sites if mark in marks(site.value)]


def _removals(site: Site, leaves: list[Node], mark: str, sparing: bool) -> Iterator[Node]:
    around: Site | None = site
    for _ in range(NEAREST_AROUND):
        if not (around and around.parent):
            return
        with contextlib.suppress(TypeError, ValueError):  # a node's validator has refused the edit
            fitting = [p for p in leaves if alike(p, around.value) and mark not in marks(p)]
            if sparing and around is site:
                yield from (site.replaced(p) for p in children(site.value) if alike(p, site.value))
            if around.is_item and len(around.parent.value) > 1:
                yield around.removed()
            # Zero comes last, since it may be a divisor.
            yield from map(around.replaced, sorted(fitting, key=lambda leaf: 0 in fields(leaf))[:6])
        around = around.parent
