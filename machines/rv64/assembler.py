"""Collects instructions, data and names in sections. The reader and compilers both use it."""

from __future__ import annotations

from typing import Any

from machines.core.assembler import Assembler, BadCode, Label
from machines.core.code import Code, brief
from machines.core.instruction import ADDRESS, Instruction, Operand
from machines.core.machine import Machine
from machines.rv64.forms import forms_of
from machines.rv64.image import MOST_BYTES, WIDTH, Access, Section
from machines.rv64.linker import Linker, Unit
from machines.rv64.operands import IMMEDIATE, LOCATION, UPPER, Symbol
from machines.rv64.words import GREATEST, MASK, signed
from semantics.runtime.outcomes import Unfit
from semantics.text.source import Span

DIRECTIVES = {1: ".byte", 2: ".half", 4: ".word", 8: ".dword"}
RELOCATIONS = {"%hi": UPPER, "%pcrel_hi": UPPER, "%lo": IMMEDIATE, "%pcrel_lo": IMMEDIATE}
ESCAPED = {byte: f"\\{byte:03o}" for byte in [*range(32), *b'"\\', *range(127, 256)]}

Value = int | str | Symbol | Label
"""A number or an address. A string is the name of a function or of data."""


class Rv64Assembler(Assembler):
    def __init__(self, machine: Machine) -> None:
        super().__init__(machine)
        self.unit = Unit()
        self.section = self.enter(".text", Access.CODE)
        self._label_names: dict[Label, str] = {}
        self._data_bytes = 0
        self._latest_name = ""

    def enter(self, name: str, access: Access) -> Section:
        """Go on at the end of a section, which is made if it is new."""
        self.section = self.unit.sections.setdefault(name, Section(name, access))
        self._latest_name = ""
        return self.section

    # Names

    def define(self, name: str) -> None:
        self._claim(name)
        self.unit.labels[name] = self.section, len(self.section.contents)
        self.section.lines.append(f"{name}:")
        self._latest_name = name

    def equate(self, name: str, value: int | Symbol, span: Span | None) -> None:
        """Give a name to a value. A name for a number may be given to another number later."""
        if not (type(value) is int and type(self.unit.constant(name)) is int):
            self._claim(name)
        self.unit.equates[name] = value, span
        self.section.lines.append(f"\t.set {name}, {value}")

    def export(self, name: str) -> None:
        self.unit.exported.add(name)
        self.section.lines.append(f"\t.globl {name}")

    def place(self, label: Label) -> Label:
        self.define(self._symbol(label).name)
        return label

    def _claim(self, name: str) -> None:
        if name in self.unit.labels or name in self.unit.equates:
            raise BadCode(f"{name} is defined twice")

    def _symbol(self, value: str | Symbol | Label) -> Symbol:
        if isinstance(value, Label):
            return Symbol(self._label_names.setdefault(value, f".L{len(self._label_names) + 1}"))
        return Symbol(value) if isinstance(value, str) else value

    # Instructions

    def emit(self, mnemonic: str, operands: tuple[Any, ...], span: Span | None) -> None:
        entry = self._table.get(mnemonic)
        if entry is None or len(operands) != len(entry.operands):
            return self._emit_pseudo(mnemonic, operands, span)
        section, offset = self.section, len(self.section.contents)
        if section.access is not Access.CODE:
            raise BadCode(f"this instruction is in {section.name}, which is not a section of code")
        if offset % 2:
            raise BadCode("this instruction is at an odd address; put .align 2 before it")
        if is_symbolic := bool(entry.address_positions) or not entry.accepts(operands):
            kinds = zip(entry.operands.items(), operands, strict=True)
            operands = tuple([self._operand(entry, *kind, value) for kind, value in kinds])
        self.unit.instructions.append((section, offset, entry, operands, span, is_symbolic))
        section.lines.append(offset)
        section.contents += bytes(WIDTH)

    def _emit_pseudo(self, mnemonic: str, operands: tuple[Any, ...], span: Span | None) -> None:
        for form in forms_of(self.machine).get(mnemonic, ()):
            if len(form.parameters) == len(operands):
                for each, its_operands in form.expanded(operands):
                    self.emit(each, its_operands, span)
                return
        if mnemonic in forms_of(self.machine):
            raise BadCode(f"write {forms_of(self.machine)[mnemonic][0].text}")
        self._entry(mnemonic, operands)

    def _operand(self, entry: Instruction, name: str, kind: Operand, value: Any) -> int | Symbol:
        if isinstance(value, str | Symbol | Label):
            value = symbol = self._symbol(value)
            is_whole = kind is ADDRESS or kind is LOCATION
            if not symbol.minus and (RELOCATIONS[symbol.part] is kind if symbol.part else is_whole):
                return symbol
        elif kind is ADDRESS:
            raise BadCode(f"{name} of {entry.mnemonic} must be a label, not {brief(value)}")
        elif type(value) is int:
            number = signed(value) if GREATEST < value <= MASK else value
            if kind.accepts(number):
                return number
        raise BadCode(f"{name} of {entry.mnemonic} must be {kind.description}, not {brief(value)}")

    # Data

    def integer(self, size: int, value: Value, span: Span | None = None) -> None:
        """Append the low `size` bytes of a number or an address."""
        if isinstance(value, int):
            data = (value % 256**size).to_bytes(size, "little")
            self._append(data, f"{DIRECTIVES[size]} {int.from_bytes(data, 'little', signed=True)}")
            return
        symbol, offset = self._symbol(value), len(self.section.contents)
        if self.section.is_blank:
            raise BadCode(f"{self.section.name} can hold only zeros")
        self.unit.addresses.append((self.section, offset, size, symbol, span))
        self._append(bytes(size), f"{DIRECTIVES[size]} {symbol}")

    def ascii(self, data: bytes) -> None:
        self._append(data, f'.ascii "{data.decode("latin-1").translate(ESCAPED)}"')

    def space(self, size: int, fill: int = 0) -> None:
        if size:
            self._append(
                self._filling(size, fill), f".space {size}, {fill}" if fill else f".zero {size}"
            )

    def align(self, alignment: int) -> None:
        """Pad to a power of two. Code is aligned only as far as instructions need."""
        if alignment < 1 or alignment & (alignment - 1):
            raise BadCode(f"an alignment must be a power of two, not {alignment}")
        section, self._latest_name = self.section, ""
        kept = min(alignment, WIDTH) if section.access is Access.CODE else alignment
        section.alignment = max(section.alignment, kept)
        self._append(self._filling(-len(section.contents) % kept, 0), f".balign {alignment}")

    def _filling(self, size: int, byte: int) -> bytes:
        if size < 0:
            raise BadCode(f"a size cannot be negative, as {size} is")
        if self._data_bytes + size > MOST_BYTES:
            raise Unfit(f"the static data takes more than {MOST_BYTES:,} bytes")
        return bytes([byte % 256]) * size

    def _append(self, data: bytes, directive: str) -> None:
        if self.section.is_blank and data.count(0) < len(data):
            raise BadCode(f"{self.section.name} can hold only zeros")
        self._data_bytes += len(data)
        self.unit.sizes[self._latest_name] += len(data)
        self.section.contents += data
        self.section.lines.append(f"\t{directive}")

    def finish(self) -> Code:
        linker = Linker(self.unit, self.machine)
        code = linker.code()
        if linker.errors:
            raise BadCode(linker.errors[0].message)
        return code
