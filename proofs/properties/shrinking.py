"""Makes a counterexample to a property small, with the edits that shrink programs."""

from __future__ import annotations

import contextlib
import itertools
import time
from collections.abc import Callable, Iterator

from proofs.properties.cases import Case, Cases
from proofs.shrinking import edits
from proofs.shrinking.edits import Stock
from proofs.shrinking.erasure import eraser
from proofs.shrinking.shrinker import FINE_EDITS, PATIENCE
from semantics.backwards.drawing import Drawer
from semantics.grammars.kinds import Phrase
from semantics.runtime.choices import Simplest
from semantics.syntax.sites import Site
from semantics.syntax.tree import Node, all_nodes, children, fields, size


def measure(case: Case) -> tuple[int, int, str]:
    text = repr(
        [[v for v in fields(each) if not isinstance(v, Node | tuple)] for each in all_nodes(case)]
    )
    return size(case), len(text), text


class Shrinking:
    """Applies edits until none gives a smaller case that fails and has a text."""

    def __init__(self, cases: Cases, case: Case, fails: Callable[[Case], bool]) -> None:
        self.cases, self.best, self.fails = cases, case, fails
        self.deadline, self.tried = time.monotonic() + PATIENCE, set[Node]()
        self.constructors = list(cases.language.constructors.values())
        self.leaves = _leaves(cases)

    def run(self) -> Case:
        order: list[edits.Edit] = [
            *edits.EDITS,
            self.stepped,
            eraser(self.cases.language),
            *FINE_EDITS,
            self.retyped,
        ]
        with contextlib.suppress(KeyboardInterrupt):
            while any([self.sweep(edit) for edit in order]):
                pass
        return self.best

    def sweep(self, edit: edits.Edit) -> bool:
        before, position = self.best, 2  # past the case itself and its tuple
        sites, stock = self.survey()
        while position < len(sites) and time.monotonic() < self.deadline:
            if any(map(self.takes, edit(sites[position], stock))):
                sites, stock = self.survey()
            else:
                position += 1
        return self.best is not before

    def survey(self) -> tuple[list[Site], Stock]:
        sites = edits.sites_of(self.best)
        return sites, Stock.of(sites[2:], self.leaves, self.constructors)

    def takes(self, case: Node) -> bool:
        if not isinstance(case, Case) or len(case.values) != len(self.best.values):
            return False
        if measure(case) >= measure(self.best) or case in self.tried:
            return False
        self.tried.add(case)
        if self.cases.has_text(case) and self.fails(case):
            self.best = case
        return self.best is case

    def stepped(self, site: Site, stock: Stock) -> Iterator[Node]:
        """Put a part of a binder for its variable, as a `let` or a call would."""
        binding = self.cases.language.declared.theory.binding
        if not isinstance(phrase := site.value, Node):
            return
        for binder in (phrase, *children(phrase)):
            for field, declaring in binding.scopes.get(type(binder), {}).items():
                body = getattr(binder, field)
                names = [name for f in declaring if type(name := getattr(binder, f)) is str]
                parts = [
                    p for c in children(phrase) for p in (c, *children(c)) if edits.alike(p, body)
                ]
                for name, part in itertools.product(names, parts[:6]):
                    yield site.replaced(binding.subst(body, name, part))

    def retyped(self, site: Site, stock: Stock) -> Iterator[Node]:
        """Simplify a phrase together with an annotation, as changing its type needs."""
        if (
            not isinstance(phrase := site.value, Node)
            or not children(phrase)
            or size(self.best) > 60
        ):
            return
        simpler = [each for each in (*children(phrase), *self.leaves) if edits.alike(each, phrase)]
        for new in simpler[:4]:
            for other in edits.sites_of(site.replaced(new)):
                if (
                    isinstance(old := other.value, Node)
                    and other.parent
                    and not edits.alike(old, phrase)
                ):
                    parts = [p for p in (*children(old), *self.leaves) if edits.alike(p, old)]
                    yield from map(other.replaced, parts[:4] if children(old) else [])


def _leaves(cases: Cases) -> list[Node]:
    """Return the simplest phrase of each constructor that has no phrases in it."""
    stock = cases.language.declared.palette
    drawer = Drawer(stock, Simplest(), lambda _: 1)
    names = [name for name, height in stock.heights.items() if height == 1]
    return [drawer.value(Phrase((name,), ""), 1) for name in names]
