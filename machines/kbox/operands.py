"""The kinds of operand, and how KCODE spells them. Text outside quotes comes in upper case."""

from __future__ import annotations

import math
import re
from collections.abc import Container

from machines.core.instruction import Operand
from machines.kbox import registers
from machines.kbox.image import Literal, Static
from machines.kbox.words import GREATEST, LEAST, MASK, clamped, word

DECIMAL = re.compile(r"[-+]?[0-9]+")
HEXADECIMAL = re.compile(r"[-+]?0X[0-9A-F]+")
REAL = re.compile(r"[-+]?[0-9]+(\.[0-9]*)?(E[-+]?[0-9]+)?")


def read_integer(text: str) -> int:
    if DECIMAL.fullmatch(text):
        return clamped(text)
    if not HEXADECIMAL.fullmatch(text):
        raise ValueError(text)
    z = int(text, 16)
    return GREATEST if z > MASK else word(max(z, LEAST))


def read_literal(text: str) -> Literal:
    """The spelling alone fixes what a literal is. A character is the integer of its byte."""
    if text.startswith('"'):
        return text[1:-1]
    if re.fullmatch(r"'[\x00-\x7f]'", text):
        return ord(text[1])
    if REAL.fullmatch(text) and not DECIMAL.fullmatch(text):
        return float(text)
    return read_integer(text)


def show_literal(literal: Literal) -> str:
    if isinstance(literal, str):
        return f'"{literal}"'
    # KCODE has no word for infinity, but a literal that is too large rounds to it.
    return repr(literal).replace("inf", "1e+999")


def _is_literal(value: object) -> bool:
    if type(value) is int:
        return LEAST <= value <= GREATEST
    if type(value) is float:
        return not math.isnan(value)
    return type(value) is str and not re.search('["\r\n]', value)


def _register(description: str, bank: range) -> Operand:
    def read(text: str) -> int:
        return registers.BY_NAME.get(text, -1)

    return Operand(description, bank.__contains__, read, registers.NAMES.__getitem__)


def _format(description: str, names: Container[str]) -> Operand:
    return Operand(description, names.__contains__, str, str)


I_REGISTER = _register("an I register", registers.INTEGER_REGISTERS)
F_REGISTER = _register("an F register", registers.REAL_REGISTERS)
REGISTER = _register("a register", range(len(registers.NAMES)))
LITERAL = Operand("a literal", _is_literal, read_literal, show_literal)
COUNT = Operand("an integer literal", lambda value: type(value) is int, read_integer)
STATIC = Operand("=name", lambda value: type(value) is Static, show=lambda s: f"={s.name}")
INPUT_FORMAT = _format("INT, FLT, CHR or STR", ("INT", "FLT", "CHR", "STR"))
OUTPUT_FORMAT = _format(
    "INT, FLT, CHR, STR, HEX or PTR", ("INT", "FLT", "CHR", "STR", "HEX", "PTR")
)
