"""Shrinks a failing program and its input, for any language, keeping them well formed."""

from __future__ import annotations

import contextlib
import time
from collections.abc import Callable, Iterator

import attrs

from proofs import edits
from proofs.contest import Contest
from proofs.program import Program
from proofs.verdicts import Comparison
from semantics.choices import Seeded, Simplest
from semantics.diagnostics import Rejected
from semantics.language import Language
from semantics.tree import Node, children, fields, rebuilt, walk

PATIENCE = 60.0


@attrs.frozen
class Counterexample:
    program: Program
    comparison: Comparison

    @property
    def input(self) -> str:
        return self.comparison.input


Test = Callable[[Program, str], Comparison | None]
"""Gives the comparison if a program still fails on an input."""


def same_difference(contest: Contest, found: Comparison, invented: bool) -> Test:
    contest = contest.only(found.rival)
    # Cutting a loop's counter out makes it endless, so candidates get few steps to spare.
    steps = found.reference.steps * (2 if found.reference.finished else 1) + 1000

    def test(program: Program, text: str) -> Comparison | None:
        [comparison] = contest.prepare(program).compare(text, invented, steps)
        return comparison if comparison.kind == found.kind else None

    return test


class OutOfTime(Exception):
    pass


class Shrinker:
    """Tries edits greedily until none helps. `best` is good at any moment, also after Ctrl-C."""

    def __init__(
        self, start: Counterexample, test: Test, seconds: float = PATIENCE, reparse: bool = True
    ) -> None:
        """`reparse` proves each candidate well formed by its text, which takes a sound printer."""
        self.best, self.test, self.reparse = start, test, reparse
        self.language = start.program.language
        self.deadline = time.monotonic() + seconds
        self.tree = _unplaced(start.program.tree)
        self.measure = _measure(self.tree, start.program.source, start.input)
        self.tried: set[int] = set()
        self.leaves = _simple_leaves(self.language)

    def shrink(self) -> Counterexample:
        with contextlib.suppress(OutOfTime):
            while any([*[self.sweep(edit) for edit in edits.EDITS], self.shrink_input()]):
                pass
        return self.best

    def sweep(self, edit: edits.Edit) -> bool:
        """Apply one kind of edit wherever it helps. Tells whether it did anywhere."""
        before, position = self.best, 0
        sites, stock = self.survey()
        while position < len(sites):
            if any(self.try_tree(tree) for tree in self.candidates(edit, sites[position], stock)):
                sites, stock = self.survey()
            else:
                position += 1
        return self.best is not before

    def survey(self) -> tuple[list[edits.Site], edits.Stock]:
        sites = edits.sites_of(self.tree)
        return sites, edits.Stock.of(sites, self.leaves, list(self.language.constructors.values()))

    def candidates(self, edit: edits.Edit, site: edits.Site, stock: edits.Stock) -> Iterator[Node]:
        if time.monotonic() > self.deadline:
            raise OutOfTime
        # Without the parser as a judge, the shapes that only it rules out must be avoided.
        is_safe = edit in (edits.hoist, edits.simplify)
        with contextlib.suppress(TypeError, ValueError):  # a node's validator has refused the edit
            yield from edit(site, stock) if self.reparse or is_safe else ()

    def shrink_input(self) -> bool:
        before = self.best
        while any(self.attempt(self.tree, text) for text in edits.simpler_inputs(self.best.input)):
            pass
        return self.best is not before

    def try_tree(self, tree: Node) -> bool:
        """A program that takes fewer inputs than before is tried with some left out."""
        text = self.best.input
        if self.accepts(tree, text):
            return self.attempt(tree, text)
        return any(self.attempt(tree, shorter) for shorter in edits.shorter_inputs(text))

    def accepts(self, tree: Node, text: str) -> bool:
        try:
            self.language.inputs().check(tree, text)
        except Exception:  # an edit can make a tree that the language's code never expected
            return False
        return True

    def attempt(self, tree: Node, text: str) -> bool:
        if time.monotonic() > self.deadline:
            raise OutOfTime
        if not self.accepts(tree, text) or (source := self.source(tree)) is None:
            return False
        measure, key = _measure(tree, source, text), hash((source, text))
        if measure >= self.measure or key in self.tried:
            return False
        self.tried.add(key)
        if not (comparison := self.fails(tree, text)):
            return False
        if self.reparse and (parsed := self.parsed(source)) != tree:
            self.tried.discard(key)
            return (
                parsed is not None
                and self.parsed(self.source(parsed)) == parsed
                and self.attempt(parsed, text)
            )
        self.tree, self.measure = tree, measure
        self.best = Counterexample(Program(self.language, tree, text), comparison)
        return True

    def source(self, tree: Node) -> str | None:
        try:
            return self.language.show(tree)
        except Exception:
            return None

    def fails(self, tree: Node, text: str) -> Comparison | None:
        try:
            self.language.check(tree)
        except Exception:
            return None
        return self.test(Program(self.language, tree), text)

    def parsed(self, source: str | None) -> Node | None:
        try:
            tree = self.language.parse(source or "")
        except Rejected:
            return None
        return _unplaced(tree)


def _unplaced(tree: Node) -> Node:
    """The tree without its spans, which would point into text that it no longer has."""
    return rebuilt(tree, lambda node: type(node)(*fields(node)))


def _measure(tree: Node, source: str, text: str) -> tuple[int, int, int, int, str, str]:
    """An order without infinite descent, so shrinking ends."""
    nodes = list(walk(tree))
    names = sum(isinstance(field, str) for node in nodes for field in fields(node))
    return len(nodes), names, len(source), len(text), source, text


def _simple_leaves(language: Language) -> list[Node]:
    """Small leaves of every sort, which the failing program itself may lack."""
    try:
        trees = [language.generate(c)[0] for c in (Simplest(), *map(Seeded, range(30)))]
        leaves = {
            node: language.show(node) for tree in trees for node in walk(tree) if _is_literal(node)
        }
    except Exception:  # no generator, or a broken one, which `fuzz` reports
        return []
    by_constructor: dict[type, list[Node]] = {}
    for leaf in sorted(leaves, key=lambda node: (len(leaves[node]), leaves[node])):
        by_constructor.setdefault(type(leaf), []).append(leaf)
    return [leaf for alike in by_constructor.values() for leaf in alike[:3]]


def _is_literal(node: Node) -> bool:
    return not children(node) and not any(isinstance(field, str) for field in fields(node))
