"""Restricts a language to one of its named subsets."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import attrs

from semantics.logic.subsets import Item, Subset
from semantics.runtime.choices import Choices
from semantics.syntax.tree import Node, all_nodes, children, fields, name_of, size, sort_of
from semantics.text.diagnostics import did_you_mean, error, listed

if TYPE_CHECKING:
    from semantics.definition.language import Language

SPARE_SIZE = 5


def restricted(language: Language, name: str) -> Language:
    """Return a language whose checker refuses, and whose generator avoids, what a subset lacks."""
    if name not in (known := language.validate().subsets):
        others = (
            f"it has {listed(list(known))}" if known else "declare one with `subset NAME = ...`"
        )
        raise error(
            f"{language.name} has no subset '{name}'", hint=did_you_mean(name, known) or others
        )
    subset, generator = _with_root(known[name], language), language.generator
    origin = language.origin and language.origin.narrowed("within", name)
    if generator:
        members: dict[str, Any] = {"_shunned": subset.excluded, "__module__": generator.__module__}
        generator = type(generator.__name__, (generator,), members)
    return attrs.evolve(language, subset=subset, generator=generator, origin=origin)


def _with_root(subset: Subset, language: Language) -> Subset:
    """Allow the node that every program has at its root, unless the subset speaks of it."""
    roots = language.schema.constructors(language.schema.root)
    if len(roots) != 1 or any(roots[0] in item.classes for item in subset.items):
        return subset
    return attrs.evolve(subset, items=(Item(frozenset(roots), None, True), *subset.items))


class Pruner:
    """Cuts a generated tree down to a subset. The result need not be well formed.

    An item that is outside is dropped from its list, and whatever uses the name that it declares
    goes too. Any other phrase gives way to one of its sort, from inside it or from elsewhere.
    """

    def __init__(self, subset: Subset, tree: Node, choices: Choices) -> None:
        self.subset, self.choices, nodes = subset, choices, all_nodes(tree)
        items = [item for node in nodes for item in _droppable(node)]
        self.lost = {name_of(item) for item in items if not subset.allows(item)} - {None}
        self.spares = [
            n for n in nodes if size(n) <= SPARE_SIZE and all(map(self._may_stay, all_nodes(n)))
        ]

    def _may_stay(self, node: Node) -> bool:
        return self.subset.allows(node) and name_of(node) not in self.lost

    def _respelt(self, node: Node) -> Node:
        """Return a node with an operator or a number that the subset allows, if its own is not."""
        if self.subset.allows(node):
            return node
        values, parts = [*self.subset.literals, 0, 1], fields(node)
        others = [
            type(node)(*[value if place == at else part for place, part in enumerate(parts)])
            for at, old in enumerate(parts)
            for value in values
            if type(value) is type(old)
        ]
        return self.choices.pick(list(filter(self.subset.allows, others)) or [node])

    def pruned(self, node: Node) -> Node:
        node = self._respelt(node)
        if not self._may_stay(node):
            alike = [each for each in children(node) if _are_alike(each, node)]
            spares = [each for each in self.spares if _are_alike(each, node)]
            if not (alike or spares):
                raise LookupError("no phrase can take its place")
            return self.pruned(self.choices.pick(alike or spares))
        dropped = [id(item) for item in _droppable(node) if not self._may_stay(item)]
        return type(node)(*[self._field(part, dropped) for part in fields(node)])

    def _field(self, value: Any, dropped: list[int]) -> Any:
        if type(value) is tuple:
            return tuple([self._field(item, dropped) for item in value if id(item) not in dropped])
        return self.pruned(value) if isinstance(value, Node) else value


def _droppable(node: Node) -> list[Node]:
    """Return the items of a node's lists, but for those of its own sort, as in a sequence."""
    items = [item for part in fields(node) if type(part) is tuple for item in part]
    return [item for item in items if isinstance(item, Node) and not _are_alike(item, node)]


def _are_alike(a: Node, b: Node) -> bool:
    return sort_of(type(a)) is sort_of(type(b))
