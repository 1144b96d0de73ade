"""What code has besides its instructions: its memory as it is loaded, and its names."""

from __future__ import annotations

import enum
from typing import NamedTuple

import attrs

WIDTH = 4
"""The bytes that each instruction of the table takes."""
BASE, ORIGIN = 0x10000, 0x10100
"""The lowest address in use, and that of the program's code. The library lies between them."""
MOST_BYTES = 2**26
"""The most that code and static data may take together."""


class Access(enum.StrEnum):
    """What a section is for, in the flags of `.section`. Sections are laid out in this order."""

    CODE = "ax"
    READ_ONLY = "a"
    WRITABLE = "aw"


@attrs.define
class Section:
    name: str
    access: Access
    contents: bytearray = attrs.Factory(bytearray)
    lines: list[str | int] = attrs.Factory(list)
    """The section as a listing shows it. A number is the offset of an instruction."""
    address: int = 0
    alignment: int = 16

    @property
    def is_blank(self) -> bool:
        """True of a section that takes no room in an object file, and so holds only zeros."""
        return self.name.startswith((".bss", ".sbss"))


class Slot(NamedTuple):
    """A named part of a frame. Its offset counts from the value that sp had on entry."""

    name: str
    offset: int
    size: int


@attrs.frozen
class Image:
    sections: list[Section]
    memory: bytes
    """The bytes from `BASE` up to the end of the static data."""
    writable: int
    """The lowest address that a store may have."""
    entry: int
    has_runtime: bool
    """Whether the entry is `main`, which the C runtime calls, and not `_start`."""
    names: dict[int, str]
    """The names of functions and data, by address."""
    sizes: dict[int, int]
    """How many bytes of data follow each of those names, padding apart."""
    slots: dict[str, list[Slot]]
    """The parts of frames that a compiler has named, by function."""
