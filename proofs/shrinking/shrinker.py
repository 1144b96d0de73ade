"""Shrinks a failing program and its input, for any language, keeping them well formed."""

from __future__ import annotations

import contextlib
import functools
import time
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import attrs

from proofs.comparison.harness import Contest
from proofs.comparison.program import Program, Trees
from proofs.comparison.verdicts import Comparison
from proofs.shrinking import edits, routines
from proofs.shrinking.sameness import Disagreement
from semantics.definition.language import Language
from semantics.runtime.choices import Seeded, Simplest
from semantics.syntax.sites import Site
from semantics.syntax.tree import Node, all_nodes, children, fields, size, unplaced, walk
from semantics.text.diagnostics import Rejected, describe_exception, warn

PATIENCE = 60.0
SMALL = 20  # nodes
FRESH_STARTS = 3
PARSED_AT_ONCE = 100
"""A larger candidate is parsed back only after its sweep, because parsing is so slow."""
MODERATE = 150
FINE_EDITS: tuple[edits.Edit, ...] = (
    *(routines.drop_parameter, routines.unwrap, routines.apply_at_once),
    *(edits.simplify_all, edits.borrow),
)
"""Edits that look at the whole tree, and so wait until it has at most MODERATE nodes."""

Measure = tuple[int, int, int, int, str, str]


@attrs.frozen
class Counterexample:
    program: Program
    comparison: Any
    """How it fails: a `Comparison`, or anything else with a `kind` and an `input`."""

    @property
    def input(self) -> str:
        text: str = self.comparison.input
        return text


Test = Callable[[Program, str], Any]
"""A function that returns the comparison if a program fails on an input, and otherwise None."""


def disagreement(contest: Contest, found: Comparison, invented: bool) -> Test:
    """Return the test of whether a candidate gets the same verdict as `found` from its rival."""
    return Disagreement(contest, found, invented)


class OutOfTime(Exception):
    pass


@attrs.frozen
class Point:
    """A failing program and input that the search has reached, with the measure of their size."""

    tree: Node
    input: str
    measure: Measure


class Shrinker:
    """Applies edits greedily until none makes the counterexample smaller.

    `best` is a valid counterexample at every moment, even after Ctrl-C.
    """

    def __init__(
        self,
        start: Counterexample,
        test: Test,
        seconds: float = PATIENCE,
        reparse: bool = True,
        check: bool = True,
        *,
        trees: Trees | None = None,
        extra_edits: Sequence[edits.Edit] = (),
        leaves: list[Node] | None = None,
    ) -> None:
        """With `reparse`, a candidate's text must parse back, which needs a correct printer.

        With `check`, it must pass the static rules. `trees` gives the static rules and the text of
        trees that are not whole programs.
        """
        self.check, self.is_finished, self.is_wary, self.has_warned = check, False, False, False
        self.best, self.test, self.reparse = start, test, reparse
        self.language, self.trees = start.program.language, trees or start.program.language
        self.fine_edits = [*FINE_EDITS, *extra_edits]
        if self.language.theory:
            from proofs.shrinking.erasure import eraser

            self.fine_edits.insert(0, eraser(self.language))
        self.deadline = time.monotonic() + seconds
        tree = unplaced(start.program.tree)
        source = trees.unwrapped(tree) if trees else start.program.source
        first = Point(tree, start.input, _measure(tree, source, start.input))
        self.first = self.here = self.smallest = self.settled = first
        self.latest = start.comparison
        self.strict = True  # whether a step must keep the kind of difference
        self.results: dict[int, Comparison | None] = {}
        self.leaves = simple_leaves(self.language) if leaves is None else leaves

    def shrink(self, small: int = SMALL) -> Counterexample:
        """Return the smallest counterexample found in the time allowed.

        One bug can cause several kinds of difference, and keeping to one kind can end in a local
        minimum. So while the result is over `small` nodes, the search passes through other kinds,
        and then starts again with the edits in another order, unless the test is a slow command.
        `best` keeps the original kind.
        """
        with contextlib.suppress(OutOfTime):
            for turn in range(FRESH_STARTS):
                self.descend(self.first, turn, strict=True)
                if isinstance(self.test, Disagreement) and self.test.is_slow:
                    break
                if size(self.smallest.tree) > small:
                    self.descend(self.here, turn, strict=False)
                    self.descend(self.smallest, turn, strict=True)
                if size(self.smallest.tree) <= small:
                    break
            self.is_finished = True
        self.settle()
        return self.best

    def start_from(self, tree: Node, text: str) -> None:
        """Begin the search at another program, if that is smaller and fails in the same way."""
        with contextlib.suppress(OutOfTime):
            if self.attempt(tree, text):
                self.settle()
                self.first = self.here

    def descend(self, start: Point, turn: int, strict: bool) -> None:
        """Shrink from `start` until no edit helps. `turn` rotates the order of the edits."""
        self.here, self.settled, self.strict = start, start, strict
        self.results.clear()  # the test may have learnt that more constructs are harmless
        order = edits.EDITS[turn:] + edits.EDITS[:turn]
        if turn == FRESH_STARTS - 1:
            self.refine()
        while any([*map(self.sweep, order), self.shrink_input()]) or self.refine():
            pass

    def refine(self) -> bool:
        return size(self.here.tree) <= MODERATE and any([*map(self.sweep, self.fine_edits)])

    def sweep(self, edit: edits.Edit) -> bool:
        """Apply one kind of edit wherever it helps. Return True if it helped anywhere."""
        before, position, was_wary = self.here, 0, self.is_wary
        sites, stock = self.survey()
        while True:
            ahead = self.announced(self.candidates_from(position, edit, sites, stock))
            if (position := next((at for at, tree in ahead if self.try_tree(tree)), -1)) < 0:
                break
            sites, stock = self.survey()
        self.settle()
        return self.here is not before or self.is_wary != was_wary

    def candidates_from(
        self, position: int, edit: edits.Edit, sites: list[Site], stock: edits.Stock
    ) -> Iterator[tuple[int, Node]]:
        for at in range(position, len(sites)):
            yield from ((at, tree) for tree in self.candidates(edit, sites[at], stock))

    def announced(self, candidates: Iterator[tuple[int, Node]]) -> Iterator[tuple[int, Node]]:
        """Yield candidates in order, but first tell the test of the next few that will run."""
        test, text, waiting, coming = self.test, self.here.input, [], []
        if not (isinstance(test, Disagreement) and test.jobs > 1):
            yield from candidates
            return
        for at, tree in candidates:
            waiting.append((at, tree))
            if (point := self.point(tree, text)) and hash(point.measure) not in self.results:
                coming.append((Program(self.language, tree), text))
            if len(coming) == test.jobs:
                test.foresee(coming)
                yield from waiting
                waiting, coming = [], []
        yield from waiting

    def settle(self) -> None:
        """Parse back the current point if that was put off, and go back if it has no text."""
        if self.here is self.settled:
            return
        if self.parsed(self.source(self.here.tree)) == self.here.tree:
            self.arrive(self.here, self.latest)
        else:
            self.here, self.is_wary = self.settled, True

    def arrive(self, point: Point, comparison: Comparison) -> None:
        self.here = self.settled = point
        if comparison.kind == self.best.comparison.kind and point.measure < self.smallest.measure:
            self.smallest = point
            self.best = Counterexample(Program(self.language, point.tree, point.input), comparison)

    def survey(self) -> tuple[list[Site], edits.Stock]:
        sites = edits.sites_of(self.here.tree)
        return sites, edits.Stock.of(sites, self.leaves, list(self.language.constructors.values()))

    def candidates(self, edit: edits.Edit, site: Site, stock: edits.Stock) -> Iterator[Node]:
        # Without reparsing, use only edits that cannot make a shape that the grammar forbids.
        edit = edits.thin if edit is edits.delete and not self.reparse else edit
        is_safe = edit in (edits.thin, edits.hoist, edits.simplify)
        with contextlib.suppress(TypeError, ValueError):  # a node's validator has refused the edit
            yield from edit(site, stock) if self.reparse or is_safe else ()

    def shrink_input(self) -> bool:
        before = self.here
        while any(self.attempt(self.here.tree, t) for t in edits.simpler_inputs(self.here.input)):
            pass
        self.settle()
        return self.here is not before

    def try_tree(self, tree: Node) -> bool:
        """Try a tree on the current input, or on shorter ones if it does not accept that input."""
        text = self.here.input
        if self.accepts(tree, text):
            return self.attempt(tree, text)
        return any(self.attempt(tree, shorter) for shorter in edits.shorter_inputs(text))

    def attempt(self, tree: Node, text: str) -> bool:
        """Move to a candidate if it is smaller and still fails. Return True if it was taken."""
        if time.monotonic() > self.deadline:
            raise OutOfTime
        if not (point := self.point(tree, text)) or not (comparison := self.fails(point)):
            return False
        nodes, source = point.measure[0], point.measure[4]
        if self.strict and comparison.kind != self.best.comparison.kind:
            return False
        if self.reparse and nodes > PARSED_AT_ONCE and not self.is_wary:
            self.here, self.latest = point, comparison
            return True
        if self.reparse and (parsed := self.parsed(source)) != tree:
            if parsed is None or self.parsed(self.source(parsed)) != parsed:
                return False
            return self.attempt(parsed, text)
        self.arrive(point, comparison)
        return True

    def point(self, tree: Node, text: str) -> Point | None:
        """Return a candidate with its measure, if it is a program and is smaller than this one."""
        if size(tree) > self.here.measure[0] or not self.is_well_formed(tree):
            return None
        if not self.accepts(tree, text) or (source := self.source(tree)) is None:
            return None
        point = Point(tree, text, _measure(tree, source, text))
        return point if point.measure < self.here.measure else None

    # An edit can make a tree that the language's code never expected, so in the methods below an
    # exception from that code rejects the candidate.

    def accepts(self, tree: Node, text: str) -> bool:
        try:
            self.trees.inputs().check(tree, text)
        except Exception:
            return False
        return True

    def source(self, tree: Node) -> str | None:
        try:
            return self.trees.unwrapped(tree)
        except Exception:
            return None

    def is_well_formed(self, tree: Node) -> bool:
        try:
            return self.trees.is_well_formed(tree) or not self.check
        except Exception as exception:
            if not self.has_warned and self.parsed(source := self.source(tree)) == tree:
                problem, self.has_warned = describe_exception(exception), True
                warn(f"a defect of the static checks: {problem}, on this program:\n{source}")
            return False

    def fails(self, point: Point) -> Comparison | None:
        """Return the comparison if a candidate fails. Results are cached."""
        key = hash(point.measure)
        if key not in self.results:
            self.results[key] = self.test(Program(self.language, point.tree), point.input)
        return self.results[key]

    def parsed(self, source: str | None) -> Node | None:
        try:
            return unplaced(self.trees.parse(source or ""))
        except Rejected:
            return None


def _measure(tree: Node, source: str, text: str) -> Measure:
    """Return the key that orders candidates. The order is well-founded, so shrinking ends."""
    nodes = all_nodes(tree)
    names = sum(isinstance(field, str) for node in nodes for field in fields(node))
    return len(nodes), names, len(source), len(text), source, text


@functools.lru_cache(maxsize=8)
def simple_leaves(language: Language) -> list[Node]:
    """Return a few short literals of each constructor, which the failing program may lack."""
    if language.generator is None:
        return []
    try:
        trees = [language.generate(c)[0] for c in (Simplest(), *map(Seeded, range(12)))]
        leaves = {p: language.show(p) for tree in trees for p in walk(tree) if _is_literal(p)}
    except Exception as exception:
        warn(f"a defect of the generator or the printer: {describe_exception(exception)}")
        return []
    by_constructor: dict[type, list[Node]] = {}
    for leaf in sorted(leaves, key=lambda node: (len(leaves[node]), leaves[node])):
        by_constructor.setdefault(type(leaf), []).append(leaf)
    return [leaf for alike in by_constructor.values() for leaf in alike[:3]]


def _is_literal(node: Node) -> bool:
    return not children(node) and not any(isinstance(field, str) for field in fields(node))
