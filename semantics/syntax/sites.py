"""Positions in a tree, at which a value can be replaced."""

from __future__ import annotations

from typing import Any

import attrs

from semantics.syntax.tree import Node, fields

Field = tuple[type[Node], str]
"""A constructor, and the name of one of its fields."""


@attrs.frozen(eq=False, repr=False)
class Site:
    """A position in a tree, with the node, tuple or plain value that is there."""

    value: Any
    parent: Site | None = None
    index: int = 0

    def replaced(self, new: Any) -> Node:
        """Return the whole tree, with `new` at this position."""
        site = self
        while site.parent:
            parts = parts_of(site.parent.value)
            parts[site.index] = new
            site = site.parent
            new = tuple(parts) if type(site.value) is tuple else type(site.value)(*parts)
        tree: Node = new
        return tree

    def removed(self) -> Node:
        """Return the whole tree, without this item of a tuple."""
        assert self.parent
        items = self.parent.value
        return self.parent.replaced(items[: self.index] + items[self.index + 1 :])

    @property
    def root(self) -> Node:
        site = self
        while site.parent:
            site = site.parent
        tree: Node = site.value
        return tree

    @property
    def field(self) -> Field:
        """The field that holds this value, directly or inside tuples. The root has none."""
        assert self.parent
        if type(owner := self.parent.value) is tuple:
            return self.parent.field
        return type(owner), owner.__match_args__[self.index]

    @property
    def is_item(self) -> bool:
        return bool(self.parent and type(self.parent.value) is tuple)


def parts_of(value: Any) -> list[Any]:
    return fields(value) if isinstance(value, Node) else list(value) if type(value) is tuple else []


def sites_of(value: Any) -> list[Site]:
    """Return every site of a tree, outermost first, because a cut there removes the most."""
    sites = [Site(value)]
    for site in sites:
        sites += [Site(part, site, index) for index, part in enumerate(parts_of(site.value))]
    return sites
