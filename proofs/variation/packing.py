"""Turns a tree into bytes that any process with the same language can turn back."""

from __future__ import annotations

import pickle
from typing import Any

from semantics.definition.language import Language
from semantics.syntax.tree import Node

Shape = tuple[str, str, str]
"""A constructor, one of its fields, and a constructor that stands there."""


class Packed:
    """A tree as `data`, with the number of its `nodes` and the `shapes` that it has.

    The data list the nodes level by level, since pickle cannot nest as deep as a tree may. They are
    None if a field holds a value that cannot be pickled.
    """

    def __init__(self, tree: Node) -> None:
        self.shapes: set[Shape] = set()
        self._waiting = [tree]
        rows = self._rows()
        self.nodes = len(rows)
        try:
            self.data: bytes | None = pickle.dumps(rows)
        except (pickle.PicklingError, AttributeError, TypeError):
            self.data = None

    def _rows(self) -> list[list[Any]]:
        """Return a row for each node. Every program is packed, so the usual fields are inlined."""
        rows, waiting, note = [], self._waiting, self.shapes.add
        for phrase in waiting:
            row: list[Any] = [name := type(phrase).__name__]
            for field in phrase.__match_args__:
                value = getattr(phrase, field)
                if isinstance(value, Node):
                    waiting.append(value)
                    note((name, field, type(value).__name__))
                    row.append(...)
                else:
                    row.append(self._hollow(value, name, field) if type(value) is tuple else value)
            rows.append(row)
        return rows

    def _hollow(self, value: object, owner: str, field: str) -> Any:
        """Return a value with `...` in the place of each node, which gets a row of its own."""
        if isinstance(value, Node):
            self._waiting.append(value)
            self.shapes.add((owner, field, type(value).__name__))
            return ...
        if type(value) is tuple:
            return tuple([self._hollow(item, owner, field) for item in value])
        return value


def unpacked(data: bytes, language: Language, root: Any = None) -> Node:
    """Return the tree whose `Packed.data` these are. A case's class is given as `root`."""
    classes = language.constructors | ({root.__name__: root} if root else {})
    made: list[Node] = []
    taken = 0

    def filled(value: object) -> Any:
        nonlocal taken
        if value is ...:
            taken += 1
            return made[taken - 1]
        return tuple([filled(v) for v in value[::-1]][::-1]) if type(value) is tuple else value

    # Backwards, each node's children are the next ones that have been made and not yet taken.
    for name, *values in reversed(pickle.loads(data)):
        made.append(classes[name](*[filled(v) for v in values[::-1]][::-1]))
    return made[-1]
