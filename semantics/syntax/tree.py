"""Syntax trees: frozen nodes that know their place in the source.

Everything here works without recursion, because a sum of 10,000 terms is a tree 10,000 deep.
"""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterator, Sequence
from contextvars import ContextVar
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar, dataclass_transform

import attrs

from semantics.text.source import Span

T = TypeVar("T")
SEQUENCES = (tuple, list)
"""A parser puts tuples in a node, but a rule may put a list there, which then counts as one."""

phrasing: ContextVar[Callable[[Any], str] | None] = ContextVar("phrasing", default=None)
"""What `str` does with a node while a declared language is checked or run."""


@contextlib.contextmanager
def phrased_by(show: Callable[[Any], str] | None) -> Iterator[None]:
    before = phrasing.set(show)
    try:
        yield
    finally:
        phrasing.reset(before)


@dataclass_transform(frozen_default=True, field_specifiers=(attrs.field,))
def node(cls: type[T]) -> type[T]:
    """Make a subclass of Node a constructor. Its fields hold nodes, tuples and plain values."""
    return attrs.frozen(cls, eq=False, repr=False)


@node
class Node:
    """A node of a syntax tree, also called a phrase.

    A subclass with `@node` is a constructor. One without it is a sort (a syntactic category), such
    as Command. Two trees are equal when they differ in nothing but their spans.
    """

    span: Span | None = attrs.field(default=None, kw_only=True)

    _is_declared: ClassVar[bool] = False
    _phrasing: ClassVar[Callable[[Any], str]] = repr

    if TYPE_CHECKING:
        __match_args__: ClassVar[tuple[str, ...]]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Node) and _flattened(self) == _flattened(other)

    def __hash__(self) -> int:
        return hash(tuple(_flattened(self)))

    def __repr__(self) -> str:
        return _written(self, 40)

    def __str__(self) -> str:
        """The phrase in its language's own syntax where that is known, or else its `repr`."""
        return (phrasing.get() or type(self)._phrasing)(self)


class Part(Node):
    """The sort of nodes that need no rules or clauses, because their parent's handle them."""


@node
class Placeholder(Node):
    """Stands for a phrase of any sort, and is printed as its text."""

    text: str

    def __repr__(self) -> str:
        return self.text


def is_constructor(thing: object) -> bool:
    is_node = isinstance(thing, type) and issubclass(thing, Node) and thing is not Node
    return is_node and "__attrs_attrs__" in vars(thing)


def sort_of(constructor: type[Node]) -> type[Node]:
    """Return the nearest sort that a constructor inherits from, or the constructor if none."""
    for base in constructor.__mro__:
        if base in (Node, Part):
            break
        if issubclass(base, Node) and not is_constructor(base):
            return base
    return constructor


def fields(tree: Node) -> list[Any]:
    return [getattr(tree, name) for name in tree.__match_args__]


def name_of(value: object) -> str | None:
    """Return a string itself, or a node's first, which is often the name that it declares."""
    parts = fields(value) if isinstance(value, Node) else [value]
    return next((part for part in parts if type(part) is str), None)


def children(tree: Node) -> list[Node]:
    """Return the nodes directly below a node, from left to right."""
    found: list[Node] = []
    for name in tree.__match_args__:
        value = getattr(tree, name)
        if isinstance(value, Node):
            found.append(value)
        elif type(value) in SEQUENCES:
            _collect(value, found)
    return found


def _collect(items: Sequence[Any], found: list[Node]) -> None:
    for item in items:
        if isinstance(item, Node):
            found.append(item)
        elif type(item) in SEQUENCES:
            _collect(item, found)


def walk(tree: Node) -> Iterator[Node]:
    """Yield every node of a tree in preorder."""
    waiting = [tree]
    while waiting:
        current = waiting.pop()
        yield current
        waiting += reversed(children(current))


def all_nodes(tree: Node) -> list[Node]:
    """Return every node of a tree, level by level. This is twice as quick as `walk`."""
    nodes = [tree]
    for current in nodes:
        for name in current.__match_args__:
            value = getattr(current, name)
            if isinstance(value, Node):
                nodes.append(value)
            elif type(value) is tuple:
                _collect(value, nodes)
    return nodes


def size(tree: Node) -> int:
    """The number of nodes in a tree."""
    return len(all_nodes(tree))


def height(tree: Node) -> int:
    level, levels = [tree], 0
    while level:
        level, levels = [child for parent in level for child in children(parent)], levels + 1
    return levels


def check_fields(tree: Node) -> None:
    """Raise TypeError if any field is a list, dict or set, since tree walks would not enter it."""
    for phrase in walk(tree):
        for name, value in zip(phrase.__match_args__, fields(phrase), strict=True):
            if isinstance(value, list | dict | set):
                field = f"{type(phrase).__name__}.{name}"
                raise TypeError(f"{field} must be a tuple, not a {type(value).__name__}")


def rebuilt(tree: Node, change: Callable[[Node], Node]) -> Node:
    """Return a copy of the tree with `change` applied to every node, children first."""
    changed: dict[int, Node] = {}

    def updated(value: object) -> object:
        if type(value) is tuple:
            return tuple([updated(item) for item in value])
        return changed[id(value)] if isinstance(value, Node) else value

    for old in reversed(list(walk(tree))):
        new = type(old)(*[updated(value) for value in fields(old)], span=old.span)
        changed[id(old)] = change(new)
    return changed[id(tree)]


def unplaced(tree: Node) -> Node:
    """Return the tree without its spans, which would point into outdated text after an edit."""
    return rebuilt(tree, lambda node: type(node)(*fields(node)))


def _flattened(tree: Node) -> list[object]:
    """Return the tree's types and values, without spans, as a flat list to compare or hash."""
    items: list[object] = []
    waiting: list[Any] = [tree]
    while waiting:
        value = waiting.pop()
        items.append(type(value))  # which also keeps True, 1 and 1.0 apart
        if isinstance(value, Node):
            waiting += fields(value)
        elif type(value) in SEQUENCES:
            items[-1:] = tuple, len(value)
            waiting += value
        else:
            items.append(value)
    return items


def _written(value: object, room: int) -> str:
    """Return the `repr` of a value, eliding the fields of nodes nested deeper than `room`."""
    if isinstance(value, Node):
        inside = ", ".join([_written(field, room - 1) for field in fields(value)] if room else "…")
        return f"{type(value).__name__}({inside})"
    if type(value) is tuple:
        inside = ", ".join([_written(item, room) for item in value])
        return f"({inside},)" if len(value) == 1 else f"({inside})"
    return repr(value)
