"""Edits that simplify a routine together with its calls, in any language.

A declaration and a call are matched by their *label*: the first name in the node or in its first
part. The items of a tuple of the one are taken to be the parameters for those of the other.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Mapping
from typing import Any

from proofs.shrinking.edits import Stock, alike
from semantics.syntax.sites import Site
from semantics.syntax.tree import Node, children, fields, name_of, rebuilt, size, walk

MOST_BODIES = 4


def label(phrase: Node) -> str | None:
    return name_of(phrase) or next(map(name_of, children(phrase)), None)


def drop_parameter(site: Site, stock: Stock) -> Iterator[Node]:
    """Remove an item from a tuple, and from every tuple as long under the same label."""
    owner = site.parent.parent if site.is_item and site.parent else None
    if not (
        owner and site.parent and isinstance(owner.value, Node) and (name := label(owner.value))
    ):
        return
    length, arguments = len(site.parent.value), list[Node]()

    def without(phrase: Node) -> Node:
        values = fields(phrase)
        tuples = [at for at, v in enumerate(values) if type(v) is tuple and len(v) == length]
        if not tuples or label(phrase) != name:
            return phrase
        items = values[tuples[0]]
        arguments.append(items[site.index])
        values[tuples[0]] = items[: site.index] + items[site.index + 1 :]
        return type(phrase)(*values)

    tree = rebuilt(site.root, without)
    if len(arguments) < 2 or not isinstance(site.value, Node):
        return
    yield tree
    if parameter := label(site.value):
        for argument in [each for each in arguments if each != site.value][:MOST_BODIES]:
            yield substituted(tree, {parameter: argument})


def unwrap(site: Site, stock: Stock) -> Iterator[Node]:
    """Delete a routine, and put a part of its body, with the arguments filled in, at each call."""
    if not (site.is_item and isinstance(site.value, Node) and (name := label(site.value))):
        return
    rest, routine = site.removed(), site.value
    calls = [phrase for phrase in walk(rest) if label(phrase) == name and size(phrase) < 30]
    for call in calls[:2]:
        parameters = _parameters(routine, name, rest, len(_items(call)))
        bodies = [part for part in walk(routine) if part is not routine and alike(part, call)]
        for body in [*bodies[:MOST_BODIES], *bodies[MOST_BODIES:][-MOST_BODIES:]]:
            yield _expanded(rest, call, parameters, body)


def _expanded(tree: Node, call: Node, parameters: list[str | None], body: Node) -> Node:
    def expansion(phrase: Node) -> Node:
        if type(phrase) is not type(call) or label(phrase) != label(call):
            return phrase
        return substituted(body, dict(zip(parameters, _items(phrase), strict=False)))

    return rebuilt(tree, expansion)


def apply_at_once(site: Site, stock: Stock) -> Iterator[Node]:
    """Replace a phrase that binds a name by a part of it, with another part in the name's place."""
    if not isinstance(phrase := site.value, Node) or not 3 < size(phrase) < 40:
        return
    inside = list(walk(phrase))[1:]
    names = [label(part) for part in [phrase, *inside[:4]]]
    for name in filter(None, dict.fromkeys(names)):
        bodies = [p for p in inside if alike(p, phrase) and name in map(label, walk(p))]
        values = [p for p in children(phrase) + inside[-2:] if name not in map(label, walk(p))]
        for body, value in itertools.islice(itertools.product(bodies[1:] or bodies, values), 8):
            yield site.replaced(substituted(body, {name: value}))


def substituted(tree: Node, values: Mapping[str | None, Any]) -> Node:
    """Return a tree with each leaf that has one of some names replaced, where the sorts agree."""

    def replaced(phrase: Node) -> Node:
        value = None if children(phrase) else values.get(label(phrase) or "")
        return value if isinstance(value, Node) and alike(value, phrase) else phrase

    return rebuilt(tree, replaced)


def _items(phrase: Node) -> tuple[Any, ...]:
    return next((value for value in fields(phrase) if type(value) is tuple), ())


def _parameters(routine: Node, name: str, rest: Node, count: int) -> list[str | None]:
    """Return the names of a routine's parameters, which a heading elsewhere may declare."""
    for heading in itertools.chain(walk(routine), walk(rest)):
        items = _items(heading)
        is_heading = label(heading) == name and len(items) == count
        if is_heading and all(isinstance(item, Node) and not children(item) for item in items):
            return [label(item) for item in items]
    return []
