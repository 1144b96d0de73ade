"""The base of compilers for rv64. It adds named functions and static data to the kit's compiler."""

from __future__ import annotations

from collections.abc import Iterable

from machines.core.compiler import Compiler
from machines.rv64 import RV64
from machines.rv64.assembler import Rv64Assembler, Value
from machines.rv64.image import Access, Slot

Datum = int | bytes | tuple[int, Value]
"""Some static data: a number of zero bytes, the bytes themselves, or a size and a value."""


class Rv64Compiler(Compiler):
    """`emit` takes the operands in the order of a listing, and takes pseudo-instructions too."""

    machine = RV64
    _assembler: Rv64Assembler

    def __init__(self, optimize: bool = False) -> None:
        super().__init__(optimize)
        self._assembler = Rv64Assembler(self.machine)
        self._slots: list[Slot] = []

    def begin_function(self, name: str, is_global: bool = True) -> None:
        """Name the next instruction. The explorer gives that name to the frames of its calls."""
        self._define(name, is_global)
        self._slots = self._assembler.unit.slots[name] = []

    def name_slot(self, name: str, offset: int, size: int = 8) -> None:
        """Name a part of this function's frame, at an offset from the value of sp on entry."""
        self._slots.append(Slot(name, offset, size))

    def define_data(
        self,
        name: str,
        data: Iterable[Datum],
        alignment: int = 8,
        is_global: bool = False,
        is_read_only: bool = False,
    ) -> None:
        """Define a static object. This may be called in the middle of a function."""
        assembler, data = self._assembler, list(data)
        if is_read_only:
            assembler.enter(".rodata", Access.READ_ONLY)
        else:
            is_blank = all(isinstance(datum, int) for datum in data)
            assembler.enter(".bss" if is_blank else ".data", Access.WRITABLE)
        assembler.align(alignment)
        self._define(name, is_global)
        for datum in data:
            if isinstance(datum, int):
                assembler.space(datum)
            elif isinstance(datum, bytes):
                assembler.ascii(datum)
            else:
                assembler.integer(*datum, self._span)
        assembler.enter(".text", Access.CODE)

    def _define(self, name: str, is_global: bool) -> None:
        if is_global:
            self._assembler.export(name)
        self._assembler.define(name)
