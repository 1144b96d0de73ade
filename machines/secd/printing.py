"""Values as text, however long or deep they are."""

from __future__ import annotations

from collections.abc import Callable, Iterator

import attrs

from machines.machine import brief
from machines.secd import values as v
from semantics.diagnostics import printable, shortened
from semantics.limits import spend, spend_on_pair
from semantics.numerals import numeral

BRIEF_WIDTH = 60
CHARACTERS_PER_STEP = 4


def written(value: v.Value) -> str:
    """A value as `print` shows it. Shared parts can make that far larger than the value."""
    pieces = []
    for piece in _pieces(value, _atom):
        spend(v.STEPS_PER_ITEM + len(piece) // CHARACTERS_PER_STEP)
        pieces.append(piece)
    return "".join(pieces)


@attrs.frozen
class Brief:
    """The beginning of a value, for a message or a listing."""

    value: v.Value

    def __str__(self) -> str:
        text = ""
        for piece in _pieces(self.value, _brief_atom):
            text += piece
            if len(text) > BRIEF_WIDTH:
                break
        return printable(shortened(text, BRIEF_WIDTH))


def _pieces(value: v.Value, show: Callable[[v.Value], str]) -> Iterator[str]:
    waiting: list[tuple[str, v.Value]] = [("value", value)]
    while waiting:
        match waiting.pop():
            case "text", text:
                yield text
            case "tail", v.Empty():
                yield ")"
            case role, v.List(first, rest):
                yield " " if role == "tail" else "("
                waiting += [("tail", rest), ("value", first)]
            case _, v.Pair(first, rest):
                yield "["
                waiting += [("text", "]"), ("value", rest), ("text", " . "), ("value", first)]
            case _, atom:
                yield show(atom)


def _brief_atom(value: v.Value) -> str:
    return brief(value) if type(value) is int else _atom(value)


def _atom(value: v.Value) -> str:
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
        case v.Symbol(name):
            return name
        case v.Character(text):
            return f"#\\{text}"
        case v.Empty():
            return "()"
        case v.Primitive(name) | v.Control(name):
            return f"#<primitive {name}>"
        case v.SpecialForm(name):
            return f"#<special-form {name}>"
    return f"#<{type(value).__name__.lower()}>"
