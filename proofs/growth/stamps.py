"""Makes and changes nodes so that each can be found again in the trace of a run."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from semantics.syntax.tree import Node
from semantics.text.source import Source, Span

_STAMPS = Source("a program that is being grown", "")


def stamp() -> Span:
    """Return a new span. A node is known by its span, which substitution keeps."""
    return Span(_STAMPS, 0, 0)


def stamped(value: Any) -> Any:
    """Return a copy of a phrase with new stamps."""
    if isinstance(value, Node):
        parts = [stamped(getattr(value, field)) for field in value.__match_args__]
        return type(value)(*parts, span=stamp())
    return tuple([stamped(item) for item in value]) if type(value) is tuple else value


def joined(sequencer: Any, steps: Sequence[Node]) -> Node:
    """Return `a; (b; c)` for some statements."""
    *others, last = steps
    for step in reversed(others):
        last = sequencer(step, last, span=stamp())
    return last


def changed(phrase: Any, field: str, value: Any) -> Node:
    """Return a node with a new value in one field, and with the same stamp."""
    parts = [value if name == field else getattr(phrase, name) for name in phrase.__match_args__]
    new: Node = type(phrase)(*parts, span=phrase.span)
    return new
