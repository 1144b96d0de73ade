"""The edits that only a counterexample to a property needs, besides those for any program."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator

from proofs.shrinking.edits import Edit, Stock, alike
from semantics.backwards.drawing import Drawer
from semantics.definition.language import Language
from semantics.grammars.kinds import Phrase
from semantics.logic.binders import Binding
from semantics.runtime.choices import Simplest
from semantics.syntax.sites import Site, sites_of
from semantics.syntax.tree import Node, children, size

LARGEST_RETYPED, MOST_PARTS, MOST_SIMPLER = 60, 6, 4


def stepping(binding: Binding) -> Edit:
    def stepped(site: Site, stock: Stock) -> Iterator[Node]:
        """Put a part of a binder for its variable, as a `let` or a call would."""
        phrase = site.value
        for binder in (phrase, *children(phrase)) if isinstance(phrase, Node) else ():
            for reach in binding.scoping.reaches.get(type(binder), ()):
                body, name = getattr(binder, reach.body), getattr(binder, reach.names)
                parts = [p for c in children(phrase) for p in (c, *children(c)) if alike(p, body)]
                for part in parts[:MOST_PARTS] if type(name) is str else ():
                    with contextlib.suppress(ValueError):  # the name may be assigned to
                        yield site.replaced(binding.subst(body, name, part))

    return stepped


def retyped(site: Site, stock: Stock) -> Iterator[Node]:
    """Simplify a phrase together with an annotation, as changing its type needs."""
    for new in _simpler(site.value, stock) if size(site.root) <= LARGEST_RETYPED else ():
        for other in sites_of(site.replaced(new)):
            if not alike(other.value, site.value):
                yield from map(other.replaced, _simpler(other.value, stock))


def _simpler(phrase: object, stock: Stock) -> list[Node]:
    if not (isinstance(phrase, Node) and children(phrase)):
        return []
    return [p for p in (*children(phrase), *stock.leaves) if alike(p, phrase)][:MOST_SIMPLER]


def simplest_leaves(language: Language) -> list[Node]:
    """Return the simplest phrase of each constructor that has no phrases in it."""
    palette = language.declared.palette
    drawer = Drawer(palette, Simplest(), lambda _: 1)
    names = [name for name, height in palette.heights.items() if height == 1]
    return [drawer.value(Phrase((name,), ""), 1) for name in names]
