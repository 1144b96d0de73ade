"""Models of the builtins and the workbench's helpers that interpreted code may call."""

from __future__ import annotations

import functools
import operator
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from machines.core.code import brief
from machines.core.machine import State
from proofs.induction.plain import operations as op
from proofs.induction.plain.values import Lazy, Mark, Model, Text, is_integer, joined, pieces_of
from proofs.symbolic.integers import Symbolic
from proofs.symbolic.paths import Cut
from semantics.runtime import costs, limits
from semantics.runtime.numerals import numeral

if TYPE_CHECKING:
    from proofs.induction.plain.objects import Objects

Function = Callable[..., Any]
ARITHMETIC = "add sub mul floordiv mod truediv pow lshift rshift and_ or_ xor"


def _numeric(function: Function) -> Function:
    def apply(*numbers: Any) -> Any:
        if not all(type(number) in op.NUMBERS for number in numbers):
            raise Cut(f"`{function.__name__}` is applied to something other than numbers")
        return function(*numbers)

    return apply


def _integer(value: Any = 0) -> Any:
    if type(value) not in (*op.NUMBERS, str):
        raise Cut("`int` is applied to a text with unknown parts, or to an object")
    return value if type(value) is Symbolic else int(value)


def _length(value: Any) -> Any:
    if isinstance(value, Model):
        return value.size()
    if type(value) not in op.CONTAINERS:
        raise Cut("`len` is applied to something other than a plain collection")
    return len(value)


def _range(*bounds: Any) -> range:
    if not all(type(bound) is int for bound in bounds):
        raise Cut("a range has unknown bounds")
    return range(*bounds)


def _numeral(z: Any) -> Any:
    return Text([z]) if type(z) is Symbolic else _numeric(numeral)(z)


def _unlimited(*sizes: Any) -> None:
    """Replace a resource-limit check, which proofs ignore. Only the argument types are checked."""
    if not all(is_integer(size) or type(size) is bool for size in sizes):
        raise Cut("a limit is checked on something other than an integer")


def _bounded(z: Any) -> Any:
    _unlimited(z)
    return z


STATELESS: dict[Any, Function] = {
    **{f: _numeric(f) for f in (abs, divmod, pow, operator.neg, operator.pos, operator.invert)},
    **{
        (f := getattr(operator, name)): functools.partial(op.combined, f)
        for name in ARITHMETIC.split()
    },
    **{
        f: functools.partial(op.ordered, f)
        for f in (operator.lt, operator.le, operator.gt, operator.ge)
    },
    operator.eq: op.equal,
    operator.ne: lambda a, b: not op.equal(a, b),
    int: _integer,
    bool: op.truth,
    str: op.shown,
    len: _length,
    range: _range,
    type: op.kind_of,
    isinstance: op.is_instance,
    numeral: _numeral,
    brief: lambda value: Text([Mark()]),  # for the detail of a fault, which is not compared
    limits.bounded: _bounded,
    **dict.fromkeys([limits.spend, limits.spend_on_pair, costs.spend_on_links], _unlimited),
    State.reserve: lambda m, cells: _unlimited(cells),
}


def functions(python: Objects) -> dict[Any, Function]:
    """Return the model of each function that is not interpreted from its source."""
    each, own = python.iterate, python.own

    def extreme(best: Function) -> Function:
        return lambda *given: _numeric(best)(*(given if given[1:] else list(each(given[0])) * 2))

    def backwards(items: Any) -> Any:
        if type(items) not in op.SEQUENCES:
            raise Cut("`reversed` is applied to something other than a plain sequence")
        return own(Lazy(reversed(items)))

    def named(thing: Any, name: Any) -> Any:
        if type(name) is not str:
            raise Cut("`getattr` is given an unknown name")
        return python.attribute(thing, name)

    return STATELESS | {
        getattr: named,
        min: extreme(min),
        max: extreme(max),
        sum: lambda items, start=0: functools.reduce(STATELESS[operator.add], each(items), start),
        any: lambda items: any(op.truth(item) for item in each(items)),
        all: lambda items: all(op.truth(item) for item in each(items)),
        list: lambda items=(): own(list(each(items))),
        tuple: lambda items=(): tuple(each(items)),
        set: lambda items=(): op.set_of(list(each(items))),
        frozenset: lambda items=(): frozenset(op.set_of(list(each(items)))),
        dict: python.copy_of,
        reversed: backwards,
        enumerate: lambda items, start=0: own(Lazy(enumerate(each(items), start))),
        zip: lambda *rows, strict=False: own(Lazy(zip(*map(each, rows), strict=op.truth(strict)))),
    }


def method(python: Objects, owner: Any, name: str) -> Function:
    """Return the model of a method of a list, a dict or a string."""

    def changing(change: Function) -> Function:
        return lambda *arguments: change(python.changed(owner), *arguments)

    def get(key: Any, default: Any = None) -> Any:
        return python.item(owner, key) if op.contains(owner, key) else default

    def join(texts: Any) -> Any:
        parts = [piece for text in python.iterate(texts) for piece in (owner, *pieces_of(text))]
        return joined(parts[1:])

    def on_strings(*arguments: Any, **options: Any) -> Any:
        if not all(type(given) in (str, int, bool) for given in (*arguments, *options.values())):
            raise Cut(f"`str.{name}` is given an unknown value")
        return python.own(getattr(owner, name)(*arguments, **options))

    match owner, name:
        case list(), "append" | "reverse":
            return changing(getattr(list, name))
        case list(), "pop":
            return changing(lambda items, at=-1: items.pop(op.index_into(items, at)))
        case list(), "extend":
            return changing(lambda items, more: items.extend(list(python.iterate(more))))
        case dict(), "get":
            return get
        case dict(), "copy":
            return lambda: python.copy_of(owner)
        case str(), "join":
            return join
        case str(), _:
            return on_strings
    raise Cut(f"`{type(owner).__name__}.{name}` is not among the methods that are understood")
