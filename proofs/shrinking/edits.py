"""Edits that make a tree of any language smaller.

Most of the edited trees are ill-formed, and the shrinker discards those.
"""

from __future__ import annotations

import itertools
import re
from collections.abc import Callable, Iterator
from typing import Any

import attrs

from semantics.runtime.numerals import integer, numeral
from semantics.syntax.sites import Site, parts_of
from semantics.syntax.sites import sites_of as sites_of
from semantics.syntax.tree import Node, children, fields, rebuilt, size, sort_of, walk

MOST_TRIED = 12


@attrs.frozen
class Stock:
    """The leaves, names and constructors that edits may use as replacements in a tree."""

    leaves: list[Node]
    names: list[str]
    constructors: list[type[Node]]

    @classmethod
    def of(
        cls, sites: list[Site], extra_leaves: list[Node], constructors: list[type[Node]]
    ) -> Stock:
        nodes = [site.value for site in sites if isinstance(site.value, Node)]
        leaves = dict.fromkeys([*extra_leaves, *[node for node in nodes if not children(node)]])
        names = dict.fromkeys(site.value for site in sites if isinstance(site.value, str))
        return cls(list(leaves), sorted(names, key=len), constructors)


Edit = Callable[[Site, Stock], Iterator[Node]]


def alike(a: object, b: object) -> bool:
    """True if both are nodes of the same sort."""
    return isinstance(a, Node) and isinstance(b, Node) and sort_of(type(a)) is sort_of(type(b))


def _few(candidates: Iterator[Any]) -> Iterator[Any]:
    return itertools.islice(candidates, MOST_TRIED)


def _below(value: Any) -> Iterator[Site]:
    """Yield the sites under a value lazily, in breadth-first order."""
    level = [Site(value)]
    while level:
        level = [Site(part, s, i) for s in level for i, part in enumerate(parts_of(s.value))]
        yield from level


def delete(site: Site, stock: Stock) -> Iterator[Node]:
    """Take a run of items out of a tuple: all of them, then halves, quarters..."""
    if type(items := site.value) is tuple:
        length = len(items)
        while length:
            for start in range(0, len(items), length):
                yield site.replaced(items[:start] + items[start + length :])
            length = length // 2 if length < 3 else (length + 1) // 2
    elif isinstance(site.value, Node) and _is_optional(site):
        yield site.replaced(None)


def thin(site: Site, stock: Stock) -> Iterator[Node]:
    """Take one item out of a tuple, and leave at least two."""
    if site.parent and site.is_item and len(site.parent.value) > 2:
        yield site.removed()


def _is_optional(site: Site) -> bool:
    if not site.parent or not isinstance(owner := site.parent.value, Node):
        return False
    return bool(re.search("None|Optional", _field_types(type(owner))[site.index]))


def hoist(site: Site, stock: Stock) -> Iterator[Node]:
    """Replace a phrase by a subphrase of its sort: the nearest ones, and a few much deeper."""
    if isinstance(site.value, Node):
        inner = [below.value for below in _below(site.value) if alike(below.value, site.value)]
        far = [inner[len(inner) * k // 8] for k in (7, 4, 2, 1)] if len(inner) > 100 else []
        for phrase in (*far, *inner[:MOST_TRIED]):
            yield site.replaced(phrase)


def simplify(site: Site, stock: Stock) -> Iterator[Node]:
    """Put a leaf in the place of a phrase."""
    for leaf in _few(leaf for leaf in stock.leaves if alike(leaf, site.value)):
        yield site.replaced(leaf)


def borrow(site: Site, stock: Stock) -> Iterator[Node]:
    """Replace a phrase by a smaller one from elsewhere in the program, which may have its type."""
    if isinstance(phrase := site.value, Node) and 2 < (nodes := size(phrase)) < 60:
        others = [p for p in walk(site.root) if alike(p, phrase) and 1 < size(p) < nodes]
        yield from map(site.replaced, _few(iter(sorted(dict.fromkeys(others), key=size))))


def simplify_all(site: Site, stock: Stock) -> Iterator[Node]:
    """Simplify all the copies of a phrase at once, as a type that is written twice needs."""
    if not isinstance(phrase := site.value, Node) or not 1 < size(phrase) < 20:
        return
    if sum(each == phrase for each in walk(site.root)) > 1:
        simpler = [each for each in (*children(phrase), *stock.leaves) if alike(each, phrase)]
        for new in simpler[:MOST_TRIED]:
            yield _all_replaced(site.root, phrase, new)


def _all_replaced(tree: Node, old: Node, new: Node) -> Node:
    return rebuilt(tree, lambda phrase: new if phrase == old else phrase)


def reshape(site: Site, stock: Stock) -> Iterator[Node]:
    """Rebuild a phrase with another constructor of its sort, from some or all of its fields."""
    if not isinstance(phrase := site.value, Node):
        return
    typed = list(zip(_field_types(type(phrase)), fields(phrase), strict=True))
    for other in stock.constructors:
        if other is not type(phrase) and sort_of(other) is sort_of(type(phrase)):
            wanted = _field_types(other)
            for some in itertools.combinations(typed, len(wanted)):
                if [kind for kind, _ in some] == wanted:
                    yield site.replaced(other(*[part for _, part in some]))


def _field_types(constructor: Any) -> list[str]:
    declared = attrs.fields_dict(constructor)
    return [str(declared[name].type) for name in constructor.__match_args__]


def unnest(site: Site, stock: Stock) -> Iterator[Node]:
    """Move nested items, such as a block's statements, out into the enclosing tuple.

    They either replace the item that held them or go before it.
    """
    if not (site.parent and site.is_item):
        return
    before, after = site.parent.value[: site.index], site.parent.value[site.index + 1 :]
    for inner in _few(b for b in _below(site.value) if b.is_item and alike(b.value, site.value)):
        if inner.index == 0 and inner.parent:
            yield site.parent.replaced((*before, *inner.parent.value, *after))
        yield site.parent.replaced((*before, inner.value, inner.removed(), *after))
        if before:
            yield site.parent.replaced((inner.value, *before, inner.removed(), *after))


def _declared(site: Site) -> str | None:
    """Return the name that an item of a tuple may declare: its first string, if it has one."""
    names = [part for part in parts_of(site.value) if isinstance(part, str)]
    return names[0] if names and site.is_item else None


def merge_names(site: Site, stock: Stock) -> Iterator[Node]:
    """Delete a declaration, and rename its uses to another name of the program."""
    if old := _declared(site):
        rest = site.removed()
        if any(isinstance(below.value, str) and below.value == old for below in _below(rest)):
            for new in _few(name for name in stock.names if name != old and name[:1].isalpha()):
                yield rebuilt(rest, _renaming(old, new))


def _renaming(old: str, new: str) -> Callable[[Node], Node]:
    return lambda node: type(node)(
        *[new if type(f) is str and f == old else f for f in fields(node)]
    )


def inline(site: Site, stock: Stock) -> Iterator[Node]:
    """Delete a declaration, and put its body, or a leaf, wherever its name is used."""
    if name := _declared(site):
        rest = site.removed()
        phrases = [below.value for below in _below(rest) if isinstance(below.value, Node)]
        uses = [phrase for phrase in phrases if name in fields(phrase)]
        if uses:
            bodies = (below.value for below in _below(site.value) if alike(below.value, uses[0]))
            leaves = (leaf for leaf in stock.leaves if alike(leaf, uses[0]))
            for body in (*itertools.islice(bodies, 2), *itertools.islice(leaves, 3)):
                yield rebuilt(rest, _substituting(name, body))


def _substituting(name: str, body: Node) -> Callable[[Node], Node]:
    return lambda node: body if alike(node, body) and name in fields(node) else node


def lessen(site: Site, stock: Stock) -> Iterator[Node]:
    """Make a number smaller, or a string shorter, or use another name."""
    if type(site.value) is int:
        yield from map(site.replaced, smaller_integers(site.value))
    elif type(site.value) is float:
        yield from (site.replaced(x) for x in (0.0, 1.0, 0.5) if x < abs(site.value))
    elif type(site.value) is bool:
        yield site.replaced(not site.value)
    elif type(site.value) is str:
        halves = [site.value[: len(site.value) // 2]] if len(site.value) > 8 else []
        names = (name for name in stock.names if name[:1].isalpha() == site.value[:1].isalpha())
        yield from map(site.replaced, (*halves, *_few(names)))


EDITS: tuple[Edit, ...] = (delete, hoist, simplify, inline, merge_names, unnest, lessen, reshape)


def smaller_integers(z: int) -> Iterator[int]:
    """Yield integers simpler than `z`: the simplest first, and then ever closer to `z`.

    This order lets the shrinker find a threshold by bisection.
    """
    sign, large = (-1 if z < 0 else 1), abs(z)
    steps = [large - (large >> shift) for shift in range(1, min(large.bit_length(), 70))]
    shorter = [large >> (large.bit_length() // 2)]
    yield from dict.fromkeys(small for small in (0, 1, 2) if small < large)
    if z < 0:
        yield large
    yield from (sign * n for n in dict.fromkeys([1, *shorter, *steps]) if n < large)


def shorter_inputs(text: str) -> Iterator[str]:
    """Yield copies of an input, each with some consecutive words removed."""
    words = re.findall(r"\s*\S+", text)
    ending = text[len("".join(words)) :]
    for length in dict.fromkeys([1, 2, *[len(words) >> k for k in range(len(words).bit_length())]]):
        for start in range(0, len(words), 1 if len(words) < 16 else max(length, len(words) // 16)):
            yield "".join(words[:start] + words[start + length :]).lstrip() + ending


def simpler_inputs(text: str) -> Iterator[str]:
    """Yield copies of an input, each with words removed or with one number made smaller."""
    yield from shorter_inputs(text)
    for number in re.finditer(r"-?[0-9]{1,1000}", text):
        for smaller in smaller_integers(integer(number[0])):
            yield text[: number.start()] + numeral(smaller) + text[number.end() :]
