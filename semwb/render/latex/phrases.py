"""Typesets `While(b, c)` as `while b do c`, by giving the language's printer a tree with holes."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any, NoReturn

import attrs

from semantics.definition.language import Language
from semantics.syntax.tree import Node
from semwb.render.latex.style import Symbol
from semwb.render.latex.syntax import syntax_of

# A hole prints as a numeral, because only a numeral can stand for a number, a name and a phrase
# alike.
FIRST_HOLE = 918_273_000
HOLE = re.compile(r"(918273[0-9]{3})")


@attrs.frozen
class Shape:
    """A constructor applied to shapes, literals and holes."""

    constructor: Any
    parts: tuple[Part, ...]


@attrs.frozen
class Literal:
    """A constant in a shape, which the printer receives as it is."""

    value: Any


@attrs.frozen
class Hole:
    """A place in a shape that is filled with `latex` after printing, such as a metavariable."""

    latex: str


Part = Shape | Literal | Hole | tuple["Part", ...]


def in_own_syntax(shape: Shape, language: Language, may_be_bare: bool) -> str | None:
    """Return LaTeX for a shape in the language's concrete syntax.

    Return None unless the printer shows each hole exactly once. A phrase that prints as nothing but
    a hole is bare, and also gives None unless `may_be_bare`.
    """
    # A printer may bracket any phrase that is not atomic. So also try the holes as instances of
    # each constructor without fields, and keep the shortest text.
    disguises: list[type[Node]] = [Node]
    disguises += [cls for cls in language.constructors.values() if not cls.__match_args__]
    attempts = [_attempt(shape, language, disguise) for disguise in disguises]
    printed = min(filter(None, attempts), key=lambda attempt: len(attempt[0]), default=None)
    if printed is None or (HOLE.fullmatch(printed[0]) and not may_be_bare):
        return None
    text, holes = printed
    pieces = [Symbol(holes[piece]) if piece in holes else piece for piece in HOLE.split(text)]
    return syntax_of(language).style.phrase(pieces)


def _attempt(
    shape: Shape, language: Language, disguise: type[Node]
) -> tuple[str, dict[str, str]] | None:
    filler = Filler(disguise)
    try:
        text = " ".join(_printer(language).show(filler.node(shape)).split())
    except Exception:  # the printer needed the contents of a hole
        return None
    is_faithful = text and sorted(HOLE.findall(text)) == sorted(filler.holes)
    return (text, filler.holes) if is_faithful else None


def _printer(language: Language) -> Any:
    def show(self: Any, phrase: Any) -> Any:
        is_hole = isinstance(phrase, Gap | str)
        return str(phrase) if is_hole else language.printer.show(self, phrase)

    return type("HolePrinter", (language.printer,), {"show": show})()


class Mark(str):
    """The text of a hole.

    It cannot be iterated, so that a printer that expects a tuple fails and does not get its digits.
    """

    def __iter__(self) -> NoReturn:
        raise TypeError("a hole has no parts")


class Gap:
    """A placeholder node for a hole. The node, and any field read from it, print as the hole."""

    _mark: str

    def __getattr__(self, name: str) -> str:
        return Mark(self._mark)

    def __str__(self) -> str:
        return self._mark


class Filler:
    """Builds a syntax tree from a shape, with a placeholder of the right type in each hole."""

    def __init__(self, disguise: type[Node]) -> None:
        self.gap = type("Gap", (Gap, disguise), {})
        self.holes: dict[str, str] = {}

    def node(self, shape: Shape) -> Node:
        tree: Node = shape.constructor(*self.parts(shape))
        return tree

    def parts(self, shape: Shape) -> Iterator[Any]:
        declared = attrs.fields_dict(shape.constructor)
        for name, part in zip(shape.constructor.__match_args__, shape.parts, strict=True):
            kind = declared[name].type
            yield self.value(part, kind.__name__ if type(kind) is type else str(kind))

    def value(self, part: Part, kind: str) -> Any:
        if isinstance(part, tuple):
            return tuple(self.value(item, kind.removeprefix("tuple[")) for item in part)
        if isinstance(part, Hole):
            return self.filling(part, kind)
        return self.node(part) if isinstance(part, Shape) else part.value

    def filling(self, hole: Hole, kind: str) -> Any:
        if kind.startswith("tuple["):
            return (self.filling(hole, kind.removeprefix("tuple[")),)
        mark = str(FIRST_HOLE + len(self.holes))
        self.holes[mark] = f"{{{hole.latex}}}"
        if re.match(r"(int|float)\b", kind):
            return int(mark)
        if re.match(r"str\b", kind):
            return mark
        gap = self.gap()
        object.__setattr__(gap, "_mark", mark)
        return gap
