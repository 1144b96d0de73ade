"""Abbreviates values and goals to one short line, however large, deep or cyclic they are."""

from __future__ import annotations

import itertools
import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import attrs

from semantics.rules.notation import Judgment
from semantics.runtime.numerals import numeral
from semantics.syntax.tree import Node
from semantics.text.diagnostics import shortened

MOST_ITEMS = 8


@attrs.frozen
class Display:
    """A callable that formats a value in at most `width` characters."""

    phrase: Callable[[Node], str] = repr
    """The function that prints a phrase in the language's own syntax."""
    width: int = 60

    def __call__(self, value: object) -> str:
        return shortened(self._shown(value, 3), self.width)

    def goal(self, judgment: Judgment, contexts: Sequence[object], subject: object) -> str:
        left = f"{', '.join(self(context) for context in contexts)} |- " if contexts else ""
        return f"{left}{self(subject)} {judgment.arrow}"

    def _shown(self, value: object, room: int) -> str:
        if isinstance(value, Node):
            return re.sub(r"\s*\n\s*", " ", self.phrase(value)[: 20 * self.width].strip())
        if type(value) is int:
            return numeral(value) if value.bit_length() < 160 else f"<{value.bit_length():,} bits>"
        if isinstance(value, dict):
            pairs = (f"{key}: {self._shown(item, room - 1)}" for key, item in value.items())
            return f"{{{_joined(pairs, room)}}}"
        if isinstance(value, list | tuple):
            return f"[{_joined((self._shown(item, room - 1) for item in value), room)}]"
        cls: Any = type(value)
        if attrs.has(cls) and cls.__str__ in (object.__str__, Exception.__str__):
            parts = [getattr(value, field.name) for field in attrs.fields(cls) if field.repr]
            inside = (self._shown(part, room - 1) for part in parts if not _is_blank(part))
            return f"{type(value).__name__}({_joined(inside, room)})"
        return repr(value) if isinstance(value, str) else str(value)


class Itemised(str):
    """The text of a short tuple or list, with the texts of its items."""

    items: tuple[str, ...]


class Itemising(Display):
    """A display that keeps the items of a tuple apart too, so that each can be typeset alone."""

    def __call__(self, value: object, depth: int = 2) -> str:
        text = super().__call__(value)
        if not (depth and isinstance(value, list | tuple) and len(value) <= MOST_ITEMS):
            return text
        itemised = Itemised(text)
        itemised.items = tuple([self(item, depth - 1) for item in value])
        return itemised


def _is_blank(value: object) -> bool:
    return isinstance(value, str) and not value


def _joined(items: Iterable[str], room: int) -> str:
    if room <= 0:
        return "..."
    shown = list(itertools.islice(items, MOST_ITEMS + 1))
    return ", ".join(shown if len(shown) <= MOST_ITEMS else [*shown[:MOST_ITEMS], "..."])
