"""The kinds of operand that the machine has beyond the kit's, and how each is written."""

from __future__ import annotations

import math
import re

import attrs

from machines.core.instruction import NATURAL, Operand
from machines.euler.values import decimal
from semantics.runtime.numerals import INTEGER, integer, numeral

QUOTED = r'"(?:[^"\n]|"")*+"'
REAL = re.compile(r"[-+]?[0-9]+(\.[0-9]+)?([eE][-+]?[0-9]+)?")


@attrs.frozen
class Up:
    """A relative block number: how many static links to follow. It is written `^2`."""

    levels: int


def quoted(symbol: str) -> str:
    return '"' + symbol.replace('"', '""') + '"'


def _read_symbol(text: str) -> str:
    if not re.fullmatch(QUOTED, text):
        raise ValueError(text)
    return text[1:-1].replace('""', '"')


def _read_number(text: str) -> int | float:
    return float(text) if REAL.fullmatch(text) and not INTEGER.fullmatch(text) else integer(text)


def _show_number(n: int | float) -> str:
    """As `out` prints it, unless that would lose digits."""
    if isinstance(n, int):
        return numeral(n)
    return decimal(n) if float(decimal(n)) == n else repr(n)


NUMBER = Operand(
    "a finite number",
    lambda n: type(n) is int or (type(n) is float and math.isfinite(n)),
    _read_number,
    _show_number,
)
BOOLEAN = Operand(
    "true or false",
    lambda b: type(b) is bool,
    lambda text: bool(("false", "true").index(text)),
    lambda b: "true" if b else "false",
)
SYMBOL = Operand("a symbol in double quotes", lambda s: type(s) is str, _read_symbol, quoted)
BLOCK = Operand(
    "a block number, or ^ and a number of levels",
    lambda block: NATURAL.accepts(block.levels if type(block) is Up else block),
    lambda text: Up(integer(text[1:])) if text.startswith("^") else integer(text),
    lambda block: f"^{numeral(block.levels)}" if type(block) is Up else numeral(block),
)
