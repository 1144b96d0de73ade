"""Gives each section its address, and each symbol its value."""

from __future__ import annotations

import collections
import functools
from collections.abc import Callable
from typing import Any

import attrs

from machines.core.code import Code, Op
from machines.core.instruction import ADDRESS, Instruction, Operand
from machines.core.machine import Machine
from machines.rv64 import library
from machines.rv64.image import BASE, MOST_BYTES, ORIGIN, WIDTH, Access, Image, Section, Slot
from machines.rv64.operands import Linked, Symbol, high, low
from semantics.runtime.outcomes import Unfit
from semantics.text.diagnostics import MOST_SHOWN, Diagnostic, Rejected, did_you_mean, error
from semantics.text.source import Span

NUMERIC = ".Lnumeric."
"""How the names begin that stand for numeric labels, such as `1:`."""
LONGEST_CHAIN = 50
"""How many times one name may be equated to another, on the way to its value."""


@attrs.define
class Unit:
    """All that has been assembled. A place is a section and an offset in it."""

    sections: dict[str, Section] = attrs.Factory(dict)
    instructions: list[tuple[Section, int, Instruction, tuple[Any, ...], Span | None, bool]] = (
        attrs.Factory(list)
    )
    """Each with its place, operands and span, and whether an operand may be a symbol."""
    addresses: list[tuple[Section, int, int, Symbol, Span | None]] = attrs.Factory(list)
    """The symbols in data, each with its place and its size."""
    mentions: list[tuple[Symbol, Span | None]] = attrs.Factory(list)
    """Symbols that must be defined, though nothing in a run depends on them."""
    labels: dict[str, tuple[Section, int]] = attrs.Factory(dict)
    equates: dict[str, tuple[int | Symbol, Span | None]] = attrs.Factory(dict)
    exported: set[str] = attrs.Factory(set)
    sizes: collections.Counter[str] = attrs.Factory(collections.Counter)
    slots: dict[str, list[Slot]] = attrs.Factory(dict)

    def constant(self, name: str) -> int | None:
        value, _ = self.equates.get(name, (None, None))
        return value if isinstance(value, int) else None


class Linker:
    def __init__(self, unit: Unit, machine: Machine, whole: Span | None = None) -> None:
        """`whole` is the place for errors that belong to no line."""
        self.unit, self.machine, self.whole = unit, machine, whole
        self.errors: list[Diagnostic] = []
        self.memory = bytearray(library.DATA.ljust(ORIGIN - BASE, b"\0"))
        self.lay_out(Access.CODE)
        self.end_of_code = BASE + len(self.memory)
        self.lay_out(Access.READ_ONLY)
        self.writable = BASE + len(self.memory)
        self.lay_out(Access.WRITABLE)
        self.labels = {name: s.address + offset for name, (s, offset) in unit.labels.items()}

    def lay_out(self, access: Access) -> None:
        for section in self.unit.sections.values():
            if section.access is access and section.lines:
                padding = -(BASE + len(self.memory)) % section.alignment
                if len(self.memory) + padding > 2 * MOST_BYTES:
                    raise Unfit("the alignment of the sections takes too much memory")
                self.memory += bytes(padding)
                section.address = BASE + len(self.memory)
                # The gap keeps control from running on into the next section.
                self.memory += section.contents + bytes(WIDTH)

    def code(self) -> Code:
        """Return the code, which is of use only if there are no `errors`."""
        ops = {}
        for section, offset, entry, operands, span, is_symbolic in self.unit.instructions:
            address = section.address + offset
            if is_symbolic:
                operands = self.attempt(self.operands, entry, operands, address, span)
            ops[address] = Op(entry, operands, span, address + WIDTH)
        for section, offset, size, symbol, span in self.unit.addresses:
            self.attempt(self.patch, section.address + offset, size, symbol, span)
        for symbol, span in self.unit.mentions:
            self.attempt(self.value, symbol, span)
        return Code(self.machine, dict(sorted(ops.items())), self.image())

    def attempt(self, step: Callable[..., Any], *arguments: Any) -> Any:
        try:
            return step(*arguments)
        except Rejected as rejected:
            self.errors += rejected.diagnostics

    def image(self) -> Image:
        unit = self.unit
        start = "_start" if "_start" in self.labels else "main"
        if start not in self.labels:
            self.errors.append(Diagnostic("there is no label main, nor _start", self.whole))
        elif start not in unit.exported:
            hint = f"write .globl {start}"
            self.errors.append(Diagnostic(f"{start} is not global", self.whole, hint))
        named = {name: at for name, at in self.labels.items() if not name.startswith(".L")}
        return Image(
            sections=list(unit.sections.values()),
            memory=bytes(self.memory),
            writable=self.writable,
            entry=self.labels.get(start, ORIGIN),
            has_runtime=start == "main",
            names={at: name for name, at in reversed([*named.items(), *library.ENTRIES.items()])},
            sizes={at: unit.sizes[name] for name, at in named.items() if unit.sizes[name]},
            slots=unit.slots,
        )

    def patch(self, address: int, size: int, symbol: Symbol, span: Span | None) -> None:
        value = self.value(symbol, span)
        self.refuse_offset_in_code(symbol, span)
        if not -(256**size) // 2 <= value < 256**size:
            raise error(f"{symbol} does not fit in {8 * size} bits", span)
        start = address - BASE
        self.memory[start : start + size] = (value % 256**size).to_bytes(size, "little")

    def operands(self, entry: Instruction, given: Any, address: int, span: Span | None) -> Any:
        typed = zip(entry.operands.values(), given, strict=True)
        return tuple([self.operand(kind, value, address, span) for kind, value in typed])

    def operand(self, kind: Operand, symbol: Any, address: int, span: Span | None) -> Any:
        if type(symbol) is not Symbol:
            return symbol
        value = self.value(symbol, span)
        self.refuse_offset_in_code(symbol, span)
        if kind is ADDRESS and not (ORIGIN <= value < self.end_of_code or value in library.OPS):
            raise error(f"{symbol} is not a label in the code", span)
        if not -(2**31) <= value < 2**31:
            raise error(f"{symbol} is too far away", span)
        linked = Linked(self.relocated(symbol, value, address, span))
        linked.symbol = symbol
        return linked

    def refuse_offset_in_code(self, symbol: Symbol, span: Span | None) -> None:
        is_in_code = ORIGIN <= self.labels.get(symbol.name, 0) < self.end_of_code
        if symbol.offset and is_in_code and not self.unit.sizes[symbol.name]:
            hint = "an assembler may shorten instructions, so put a label at the place you mean"
            raise error("the label of an instruction takes no offset", span, hint)

    def relocated(self, symbol: Symbol, value: int, address: int, span: Span | None) -> int:
        match symbol.part:
            case "%hi":
                return high(value)
            case "%lo":
                return low(value)
            case "%pcrel_hi":
                return high(value - address)
            case "%pcrel_lo" if value in self.far_symbols:
                return low(self.value(self.far_symbols[value], span) - value)
            case "%pcrel_lo":
                raise error("%pcrel_lo takes the label of an instruction with %pcrel_hi", span)
        return value

    @functools.cached_property
    def far_symbols(self) -> dict[int, Symbol]:
        """The operands with `%pcrel_hi`, by the address of their instruction."""
        return {
            section.address + offset: operand
            for section, offset, _, operands, _, _ in self.unit.instructions
            for operand in operands
            if type(operand) is Symbol and operand.part == "%pcrel_hi"
        }

    def value(self, symbol: Symbol, span: Span | None, depth: int = 0) -> int:
        less = self.look_up(symbol.minus, span, depth) if symbol.minus else 0
        return self.look_up(symbol.name, span, depth) + symbol.offset - less

    def look_up(self, name: str, span: Span | None, depth: int) -> int:
        if name in self.labels:
            return self.labels[name]
        if name in self.unit.equates:
            value, span = self.unit.equates[name]
            if depth > LONGEST_CHAIN:
                raise error(f"{name} is defined by itself", span)
            if not isinstance(value, int):
                self.labels[name] = value = self.value(value, span, depth + 1)
            return value
        if name in library.SYMBOLS:
            return library.SYMBOLS[name]
        if name.startswith(NUMERIC):
            raise error(f"there is no label {name.split('.')[2]} in that direction", span)
        known = [*self.labels, *library.SYMBOLS] if len(self.errors) < MOST_SHOWN else []
        raise error(f"there is no symbol {name}", span, did_you_mean(name, known))
