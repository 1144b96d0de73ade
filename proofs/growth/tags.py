"""Sorts the results of a run into classes, which are called *tags*."""

from __future__ import annotations

from typing import Any

from semantics.rules.notation import Done
from semantics.runtime.outcomes import Abrupt
from semantics.syntax.tree import Node

ABRUPT, DONE, UNKNOWN = "abrupt", Done.__name__, "unknown"
LONGEST_LABEL, MOST_THREADED = 20, 4
PLAIN = (int, float, str, tuple, Node)
BARE = frozenset([int, float, str, bool, list, dict, type(None), Done])


def tagged(result: Any) -> tuple[str, Any]:
    """Return a result's tag, and the value in it.

    A result such as `("ok", 1)` or `Ok(1)` has the tag "ok int", and `(1, store)` has "int".
    """
    if (cls := type(result)) in BARE:
        return cls.__name__, result
    if isinstance(result, Abrupt):
        return ABRUPT, result
    if cls is tuple and _is_threaded(result):
        return tagged(result[0])
    label, parts = cls.__name__, []
    if cls is tuple and result and type(result[0]) is str and len(result[0]) < LONGEST_LABEL:
        label, *parts = result
    elif not isinstance(result, Node):
        parts = [getattr(result, name, None) for name in getattr(cls, "__match_args__", ())]
    return (f"{label} {type(parts[0]).__name__}", parts[0]) if len(parts) == 1 else (label, result)


def _is_threaded(result: tuple[Any, ...]) -> bool:
    """True for a value that comes with the store, or with the environment, after it."""
    return 1 < len(result) <= MOST_THREADED and type(result[-1]) is dict


def label_of(tag: str) -> str:
    return tag.partition(" ")[0]


def is_plain(value: Any) -> bool:
    """True for a value that cannot be changed in place, and so has no identity."""
    return isinstance(value, PLAIN)
