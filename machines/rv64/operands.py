"""The kinds of operand, and the symbols that stand for operands until the code is linked."""

from __future__ import annotations

from typing import NamedTuple

from machines.core.instruction import Operand
from machines.rv64.registers import NAMES
from machines.rv64.words import GREATEST, LEAST


class Symbol(NamedTuple):
    """The address of `name`, plus `offset`, less the address of `minus` if that is given."""

    name: str
    offset: int = 0
    minus: str = ""
    part: str = ""
    """A relocation such as `%hi`, which takes some of the address's bits."""

    def __str__(self) -> str:
        text = self.name + (self.minus and f"-{self.minus}")
        text += f"{self.offset:+}" if self.offset else ""
        return f"{self.part}({text})" if self.part else text


class Linked(int):
    """The value of a symbol. It keeps the symbol, so that listings and traces can show the name."""

    symbol: Symbol


def high(z: int) -> int:
    """The upper 20 bits, rounded so that adding the signed lower 12 gives `z`."""
    return (z + 0x800) >> 12 & 0xFFFFF


def low(z: int) -> int:
    return (z + 0x800 & 0xFFF) - 0x800


def _between(least: int, greatest: int, description: str = "") -> Operand:
    def accepts(value: object) -> bool:
        return type(value) is int and least <= value <= greatest

    return Operand(description or f"an integer from {least} to {greatest}", accepts)


REGISTER = Operand("a register", _between(0, 31).accepts, show=NAMES.__getitem__)
IMMEDIATE = _between(-2048, 2047)
UPPER = _between(0, 2**20 - 1)
SHIFT, SHIFT_32 = _between(0, 63), _between(0, 31)
CONSTANT = _between(LEAST, GREATEST, "an integer of 64 bits")
LOCATION = _between(LEAST, GREATEST, "a symbol")
