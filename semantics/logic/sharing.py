"""Long lists and large contexts that share their parts, so that checking takes linear time.

A rule for `[s, *rest]` would copy the list for each statement, and one that concludes
`{**env, x: t}` would copy the context for each declaration. Small values are still copied.
"""

from __future__ import annotations

import ast
from collections.abc import Callable, Iterator, Sequence
from typing import Any

LARGE = 100
"""The number of items or entries from which they are shared."""


class Slice:
    """A stretch of a long list. Patterns take it apart, and a term only ever sees it `whole`."""

    __slots__ = ("items", "start", "stop")

    def __init__(self, items: Sequence[Any], start: int, stop: int) -> None:
        self.items, self.start, self.stop = items, start, stop

    def __len__(self) -> int:
        return self.stop - self.start

    def __getitem__(self, index: int) -> Any:
        return self.items[index + (self.stop if index < 0 else self.start)]


def middle(items: Any, before: int, after: int) -> Any:
    """Return a list without some items at each end, as a tuple or as a Slice."""
    start, stop = before, len(items) - after
    if type(items) is Slice:
        items, start, stop = items.items, items.start + start, items.start + stop
    return tuple(items[start:stop]) if stop - start < LARGE else Slice(items, start, stop)


def whole(value: Any) -> Any:
    return tuple(value.items[value.start : value.stop]) if type(value) is Slice else value


class Table(dict[Any, Any]):
    """A large context, as a stack of dicts that it shares with those that it was made from.

    Each layer is over twice the size of the one above it, so there are few. Fetching an entry
    searches them. For anything else they are merged, and the table is then an ordinary dict.
    """

    __slots__ = ("layers", "size")

    def __init__(self, layers: list[dict[Any, Any]], size: int) -> None:
        super().__init__(layers[-1])  # or code in C, such as that of `json`, finds it empty
        self.layers, self.size = layers, size

    def __len__(self) -> int:
        return self.size

    def __contains__(self, key: object) -> bool:
        return any(key in layer for layer in self.layers)

    def __getitem__(self, key: Any) -> Any:
        for layer in reversed(self.layers):
            if key in layer:
                return layer[key]
        raise KeyError(key)

    def get(self, key: Any, default: Any = None) -> Any:
        return self[key] if key in self else default  # noqa: SIM401 (this is `get`)

    def __iter__(self) -> Iterator[Any]:
        return iter(self.copy())

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (self.copy(),)

    def copy(self) -> dict[Any, Any]:
        merged: dict[Any, Any] = {}
        for layer in self.layers:
            merged |= layer
        return merged

    def settled(self) -> list[dict[Any, Any]]:
        """Merge the top layers while they are of like size, once for all that extend this table."""
        layers = self.layers
        while len(layers) > 1 and len(layers[-2]) <= 2 * len(layers[-1]):
            layers[-2:] = [layers[-2] | layers[-1]]
        return layers


def _as_a_dict(name: str) -> Callable[..., Any]:
    def method(table: Table, *arguments: Any, **options: Any) -> Any:
        own = table.copy()  # a method that changes it must not change a shared layer
        result = getattr(own, name)(*map(plain, arguments), **options)
        table.layers, table.size = [own], len(own)
        return result

    return method


_READERS = "keys values items __reversed__ __repr__ __eq__ __ne__ __or__ __ror__"
_WRITERS = "__setitem__ __delitem__ __ior__ update setdefault pop popitem clear"
for _name in f"{_READERS} {_WRITERS}".split():
    setattr(Table, _name, _as_a_dict(_name))


def plain(value: Any) -> Any:
    return value.copy() if type(value) is Table else value


def extended(table: Any, more: dict[Any, Any]) -> Any:
    """Return `{**table, **more}`."""
    if type(table) is Table:
        layers = table.settled()
    elif type(table) is dict and len(table) >= LARGE:
        layers = [table]
    else:
        return {**table, **more}
    return Table([*layers, more], len(table) + sum(key not in table for key in more))


def united(table: Any, more: dict[Any, Any]) -> Any:
    """Return `table | more`."""
    return extended(table, more) if type(table) in (dict, Table) else table | more


HELPERS = {"_extended": extended, "_united": united}


class Sharing(ast.NodeTransformer):
    """Rewrites a term to call the HELPERS where it extends a context."""

    def visit_Dict(self, node: ast.Dict) -> ast.AST:
        self.generic_visit(node)
        if len(node.keys) < 2 or node.keys[0] is not None:
            return node
        more = ast.Dict(node.keys[1:], node.values[1:])
        return ast.Call(ast.Name("_extended"), [node.values[0], more], [])

    def visit_BinOp(self, node: ast.BinOp) -> ast.AST:
        self.generic_visit(node)
        if isinstance(node.op, ast.BitOr) and isinstance(node.right, ast.Dict | ast.DictComp):
            return ast.Call(ast.Name("_united"), [node.left, node.right], [])
        return node
