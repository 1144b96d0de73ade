"""Reads the GNU assembler's constants and expressions. A mistake raises `BadCode`."""

from __future__ import annotations

import operator
import re
from collections.abc import Callable

from machines.core.assembler import BadCode
from machines.rv64.image import Access
from machines.rv64.linker import Unit
from machines.rv64.operands import Symbol
from machines.rv64.words import MASK, quotient, remainder, signed
from semantics.text.diagnostics import shortened

NAME = r"[A-Za-z_.$\u00c0-\u1fff][\w.$]*"
STRING = r'"(?:[^"\\\n]|\\.)*"'
CHARACTER = r"'(?:\\.|[^\\\n])'?"
TOKEN = re.compile(rf"{NAME}|[0-9]\w*|{CHARACTER}|<<|>>|\S")
NUMBER = re.compile(r"0[xX]0*[0-9a-fA-F]{1,16}|0[bB][01]{1,64}|0[0-7]{0,22}|[1-9][0-9]{0,19}")
REFERENCE = re.compile(rf"{NAME}|[0-9]{{1,9}}[bf]")
ESCAPE = re.compile(rb"\\(?:([0-7]{1,3})|[xX]([0-9a-fA-F]+)|(.))")
CONTROLS = {b"b": b"\b", b"f": b"\f", b"n": b"\n", b"r": b"\r", b"t": b"\t", b"v": b"\v"}
DEEPEST = 100

# The assembler's precedence is not C's: shifts bind as products do, and sums are the loosest.
LEVELS = {"+": 1, "-": 1, "|": 2, "&": 2, "^": 2, "*": 3, "/": 3, "%": 3, "<<": 3, ">>": 3}
OPERATIONS: dict[str, Callable[[int, int], int]] = {
    **{"+": operator.add, "-": operator.sub, "*": operator.mul, "/": quotient, "%": remainder},
    **{"|": operator.or_, "&": operator.and_, "^": operator.xor},
    "<<": lambda a, b: a << b if 0 <= b < 64 else 0,
    ">>": lambda a, b: (a & MASK) >> b if 0 <= b < 64 else 0,
}


def expected(wanted: str, found: str) -> BadCode:
    if odd := re.search(r"[^\t -~]", found):
        wanted += f" (U+{ord(odd[0]):04X} has no meaning here)"
    instead = f"found '{shortened(found, 30)}'" if found else "found nothing"
    return BadCode(f"expected {wanted}, but {instead}")


def string(text: str) -> bytes:
    if not re.fullmatch(STRING, text):
        raise expected("a string in double quotes", text)
    return _unescaped(text[1:-1])


def _unescaped(text: str) -> bytes:
    def byte(escape: re.Match[bytes]) -> bytes:
        octal, hexadecimal, other = escape.groups()
        if other:
            return CONTROLS.get(other, other)
        return bytes([(int(octal, 8) if octal else int(hexadecimal, 16)) % 256])

    return ESCAPE.sub(byte, text.encode(errors="surrogateescape"))


class Expression:
    """One expression. `name_of` gives the label that `.` or a reference such as `1b` stands for."""

    def __init__(self, text: str, unit: Unit, name_of: Callable[[str], str]) -> None:
        self.tokens = ["", *reversed(TOKEN.findall(text))]
        self.unit, self.name_of = unit, name_of

    def value(self) -> int | Symbol:
        value = self.infix(1, 0)
        if self.tokens[-1]:
            raise expected("an operator or the end of the operand", self.tokens[-1])
        return value

    def infix(self, level: int, depth: int) -> int | Symbol:
        value = self.primary(depth)
        while LEVELS.get(self.tokens[-1], 0) >= level:
            sign = self.tokens.pop()
            value = self.combined(value, sign, self.infix(LEVELS[sign] + 1, depth + 1))
        return value

    def primary(self, depth: int) -> int | Symbol:
        if depth > DEEPEST:
            raise BadCode("this expression is nested too deeply")
        token = self.tokens.pop()
        if NUMBER.fullmatch(token):
            is_octal = token.startswith("0") and token.isdigit()
            if (z := int(token, 8 if is_octal else 0)) <= MASK:
                return signed(z)
        if REFERENCE.fullmatch(token):
            constant = self.unit.constant(name := self.name_of(token))
            return Symbol(name) if constant is None else constant
        if token == "(":
            value = self.infix(1, depth + 1)
            if (closing := self.tokens.pop()) != ")":
                raise expected("')'", closing)
            return value
        if token in ("+", "-", "~"):
            left, sign = (-1, "^") if token == "~" else (0, token)
            return self.combined(left, sign, self.primary(depth + 1))
        if re.fullmatch(CHARACTER, token) and token.isascii():
            return _unescaped(token[1:])[0]
        raise expected("a number of at most 64 bits, or a symbol", token)

    def combined(self, a: int | Symbol, sign: str, b: int | Symbol) -> int | Symbol:
        match a, sign, b:
            case int(), "/" | "%", 0:
                raise BadCode("this expression divides by zero")
            case int(m), _, int(n):
                return signed(OPERATIONS[sign](m, n))
            case (Symbol() as symbol, "+" | "-", int(n)) | (int(n), "+", Symbol() as symbol):
                return symbol._replace(offset=signed(OPERATIONS[sign](symbol.offset, n)))
            case Symbol(minus="") as first, "-", Symbol(minus="") as second:
                return self.difference(first, second)
        raise BadCode(f"'{sign}' cannot be applied to an address here")

    def difference(self, a: Symbol, b: Symbol) -> int | Symbol:
        """The distance between two labels is a constant once both stand in one section of data."""
        first, second = self.unit.labels.get(a.name), self.unit.labels.get(b.name)
        if first and second and first[0] is second[0] and first[0].access is not Access.CODE:
            return signed(first[1] + a.offset - second[1] - b.offset)
        return Symbol(a.name, signed(a.offset - b.offset), b.name)
