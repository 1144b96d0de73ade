"""Where the compiler puts things: the sizes of types, and the frame of a procedure."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import attrs

from languages.kize import syntax as s
from machines.core.assembler import Label
from machines.kbox.image import Static
from semantics.syntax.scopes import Scope
from semantics.syntax.tree import Node, children

# No type this large can be allocated, and a larger size might not fit in a word.
FAR_TOO_LARGE = 2**32


class Layout:
    """Sizes and offsets, in words. A number or a pointer takes one."""

    def __init__(self) -> None:
        self.sizes: dict[str, int] = {}
        self.elements: dict[str, str] = {}
        self.fields: dict[str, dict[str, tuple[int, str]]] = {}
        """For each record, the offset and the type of each field."""

    def is_structure(self, type: str) -> bool:
        return type in self.sizes

    def size(self, type: str) -> int:
        return min(self.sizes.get(type, 1), FAR_TOO_LARGE)

    def add_array(self, name: str, length: int, element: str) -> None:
        self.elements[name] = element
        self.sizes[name] = length * self.size(element)

    def add_record(self, name: str, fields: Iterable[s.Variable]) -> None:
        self.fields[name], offset = {}, 0
        for field in fields:
            self.fields[name][field.name] = offset, field.type
            offset += self.size(field.type)
        self.sizes[name] = offset


@attrs.frozen
class Slot:
    """A variable: in the static data, or at an offset from FP."""

    type: str
    static: Static | None = None
    offset: int = 0
    indirect: bool = False
    """Whether the slot holds the variable's address rather than the variable."""


@attrs.frozen
class Routine:
    signature: s.Signature
    entry: Label


@attrs.frozen
class Exit:
    """A place to jump to."""

    label: Label
    fors: int
    """How many FOR bodies it is inside."""


@attrs.frozen
class Loop:
    next: Exit
    end: Exit


class Frame(Scope[Any]):
    """The names of a procedure, or the global ones, and where its jumps lead."""

    def __init__(self, outer: Frame | None) -> None:
        super().__init__(outer)
        self.words = 0
        self.labels: dict[int, Exit] = {}
        self.loops: list[Loop] = []
        self.without_result, self.epilogue = Label(), Label()

    @property
    def fors(self) -> int:
        """How many FOR bodies the code being emitted is inside."""
        return self.loops[-1].next.fors if self.loops else 0


def for_depths(body: s.Statement) -> dict[int, int]:
    """For each label in a procedure's body, how many FOR bodies it is inside."""
    depths: dict[int, int] = {}
    phrases: list[tuple[Node, int]] = [(body, 0)]
    for phrase, depth in phrases:
        if isinstance(phrase, s.Labelled):
            depths[phrase.label] = depth
        inside = depth + isinstance(phrase, s.For)
        phrases += [(c, inside) for c in children(phrase) if not isinstance(c, s.Expression)]
    return depths
