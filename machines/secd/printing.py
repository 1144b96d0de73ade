"""Values as text, however long or deep they are."""

from __future__ import annotations

from collections.abc import Callable, Iterator

import attrs

from machines.core.code import brief
from semantics.runtime.limits import spend, spend_on_pair
from semantics.runtime.numerals import numeral
from semantics.text.diagnostics import printable, shortened

BRIEF_WIDTH = 60
CHARACTERS_PER_STEP = 4
STEPS_PER_PIECE = 4


class Punctuation(str):
    """Text between the parts of a value. Unlike a string value, it is printed without quotes."""


class Printable:
    """A value that knows how it is written. An atom overrides `spelling`, a compound `parts`."""

    __slots__ = ()

    def spelling(self) -> str:
        return f"#<{type(self).__name__.lower()}>"

    def parts(self) -> Iterator[object]:
        """Yield the punctuation and the inner values, in the order that they are printed."""
        yield Punctuation(self.spelling())

    def __str__(self) -> str:
        return str(Brief(self))


def written(value: object) -> str:
    """A value as `print` shows it. Shared parts can make that far larger than the value."""
    pieces = []
    for piece in _pieces(value, _atom):
        spend(STEPS_PER_PIECE + len(piece) // CHARACTERS_PER_STEP)
        pieces.append(piece)
    return "".join(pieces)


@attrs.frozen
class Brief:
    """The beginning of a value, for a message or a listing."""

    value: object

    def __str__(self) -> str:
        text = ""
        for piece in _pieces(self.value, _brief_atom):
            text += piece
            if len(text) > BRIEF_WIDTH:
                break
        return printable(shortened(text, BRIEF_WIDTH))


def _pieces(value: object, show: Callable[[object], str]) -> Iterator[str]:
    waiting = [iter([value])]
    while waiting:
        for part in waiting[-1]:
            if isinstance(part, Printable):
                waiting.append(part.parts())
                break
            yield str(part) if type(part) is Punctuation else show(part)
        else:
            waiting.pop()


def _brief_atom(value: object) -> str:
    return brief(value) if type(value) is int else _atom(value)


def _atom(value: object) -> str:
    match value:
        case bool():
            return "#t" if value else "#f"
        case int():
            spend_on_pair(value, value)
            return numeral(value)
        case float():
            text = f"{value or 0.0:.10g}"  # minus zero loses its sign
            return text if "." in text or "e" in text else f"{text}.0"
        case str():
            return f'"{value}"'
    return f"#<{type(value).__name__.lower()}>"
