"""The places in one tree, and the making of several changes to them at once."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

import attrs

from semantics.syntax.sites import Field
from semantics.syntax.tree import Node, fields


class Place:
    """A node at its position in a tree."""

    __slots__ = ("end", "field", "node", "number", "owner", "path")

    def __init__(self, node: Node, owner: Place | None, field: Any, path: tuple[int, ...]) -> None:
        self.node, self.owner = node, owner
        self.field: Field = field
        """The field of the owner that holds the node."""
        self.path = path
        """The indexes that lead from that field to the node, through tuples."""
        self.number = self.end = 0
        """The node and all below it have the numbers from `number` up to `end`, in preorder."""

    @property
    def is_item(self) -> bool:
        return len(self.path) == 1

    @property
    def size(self) -> int:
        return self.end - self.number

    @property
    def siblings(self) -> tuple[Any, ...]:
        """The tuple of which this is an item."""
        assert self.owner
        items: tuple[Any, ...] = getattr(self.owner.node, self.field[1])
        return items

    def ancestry(self) -> Iterator[Place]:
        """Yield this place, and then each one around it."""
        place: Place | None = self
        while place:
            yield place
            place = place.owner


Change = tuple[Place, Node | list[Node] | None]
"""A place and what is to stand there. A list takes the place of an item of a tuple."""


class Anatomy:
    """The places of a tree, in preorder."""

    def __init__(self, tree: Node) -> None:
        self.places: list[Place] = []
        waiting = [Place(tree, None, None, ())]
        while waiting:
            place = waiting.pop()
            place.number = len(self.places)
            self.places.append(place)
            below: list[Place] = []
            for name in place.node.__match_args__:
                _collect(getattr(place.node, name), place, (type(place.node), name), (), below)
            waiting += below[::-1]
        for place in reversed(self.places):
            place.end = place.end or place.number + 1
            if place.owner and not place.owner.end:
                place.owner.end = place.end

    def within(self, place: Place) -> list[Place]:
        return self.places[place.number : place.end]

    def children(self, place: Place) -> list[Place]:
        found, number = [], place.number + 1
        while number < place.end:
            found.append(self.places[number])
            number = found[-1].end
        return found

    def neighbours(self, item: Place) -> list[Place]:
        """Return the places of all the items of the tuple that holds this one."""
        assert item.owner
        return [place for place in self.children(item.owner) if place.field == item.field]

    def changed(self, changes: list[Change]) -> Node:
        """Return the tree with the changes made.

        One that lies inside another is dropped, unless the other only puts items beside its place.
        """
        new: dict[Place, Any] = dict(changes)
        below: dict[Place, list[Place]] = {}
        for place in dict.fromkeys(each for changed, _ in changes for each in changed.ancestry()):
            if place.owner:
                below.setdefault(place.owner, []).append(place)
        for owner in sorted(below, key=lambda place: -place.number):
            values = dict(zip(owner.node.__match_args__, fields(owner.node), strict=True))
            for place in sorted(below[owner], key=lambda place: -place.number):
                values[place.field[1]] = put(values[place.field[1]], place.path, new[place])
            rebuilt = type(owner.node)(*values.values())
            if type(new.setdefault(owner, rebuilt)) is list:
                new[owner] = [rebuilt if item is owner.node else item for item in new[owner]]
        tree: Node = new[self.places[0]]
        return tree


def _collect(
    value: object, owner: Place, field: Field, path: tuple[int, ...], found: list[Place]
) -> None:
    if isinstance(value, Node):
        found.append(Place(value, owner, field, path))
    elif type(value) is tuple:
        for index, item in enumerate(value):
            _collect(item, owner, field, (*path, index), found)


def put(value: Any, path: tuple[int, ...], new: Any) -> Any:
    if not path:
        return new
    inner = put(value[path[0]], path[1:], new)
    return (*value[: path[0]], *(inner if type(inner) is list else [inner]), *value[path[0] + 1 :])


def with_field(phrase: Any, name: str, value: object) -> Node:
    changed: Node = attrs.evolve(phrase, **{name: value}, span=None)
    return changed


def with_values(phrase: Node, change: Callable[[Field, Any], Any]) -> Node:
    """Return a copy of a small phrase with `change` applied to each plain value in it."""

    def changed(value: object, field: Field) -> Any:
        if isinstance(value, Node):
            return with_values(value, change)
        if type(value) is tuple:
            return tuple([changed(item, field) for item in value])
        return change(field, value)

    kind = type(phrase)
    return kind(*[changed(getattr(phrase, name), (kind, name)) for name in phrase.__match_args__])


def plain_values(phrase: Node, kind: type) -> list[tuple[Field, Any]]:
    """Return a node's own fields that hold a value of a type, each with its value."""
    pairs = zip(phrase.__match_args__, fields(phrase), strict=True)
    return [((type(phrase), name), value) for name, value in pairs if type(value) is kind]
