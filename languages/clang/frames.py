"""What the compiler knows about names. The main program is at level 1."""

from __future__ import annotations

from typing import Any

import attrs

from languages.clang import syntax as s
from machines.core.assembler import Label
from semantics.runtime.outcomes import Unfit
from semantics.syntax.scopes import Scope

LARGEST_FRAME = 2**30


@attrs.frozen
class Literal:
    value: int


@attrs.frozen
class Slot:
    level: int
    offset: int


@attrs.frozen
class Storage(Slot):
    """A declared array, whose elements run downwards from the slot."""

    size: int


class Descriptor(Slot):
    """An open array: its address is in the slot, and its size in the next."""


@attrs.frozen
class Entry:
    label: Label
    level: int
    """Of the block that declares the routine."""
    parameters: tuple[s.Parameter, ...]


class Frame(Scope[Any]):
    def __init__(
        self, outer: Frame | None, owner: s.Program | s.Declaration | None, header: int
    ) -> None:
        super().__init__(outer)
        self.owner = owner
        self.words = header

    def allocate(self, words: int) -> int:
        """The offset of the first of some new words."""
        offset = -self.words - 1
        self.words += words
        if self.words > LARGEST_FRAME:
            raise Unfit(f"the variables of one block take over {LARGEST_FRAME:,} words")
        return offset
