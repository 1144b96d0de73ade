"""Numbers for the rules of CALC and KIZE. An INT is a Python int, and a REAL a Python float."""

from __future__ import annotations

import re
from decimal import Decimal

from semantics.rules.arithmetic import quotient
from semantics.runtime.io import IO
from semantics.runtime.limits import spend
from semantics.runtime.outcomes import Fault

__all__ = ["LEAST", "fits", "next_int", "next_real", "quotient", "skip_line", "spend_on", "wrapped"]

LEAST, GREATEST = -(2**63), 2**63 - 1
MODULUS = 2**64
CHARACTERS_PER_STEP = 256

# How numbers are read: from each state, which characters lead to which other.
Automaton = dict[str, dict[str, str]]
_SPACE, _SIGN, _DIGIT = " \t\n\r\f\v", "+-", "0123456789"
INT_SHAPE: Automaton = {
    "start": {_SPACE: "start", _SIGN: "digits", _DIGIT: "digits"},
    "digits": {_DIGIT: "digits"},
}
REAL_SHAPE: Automaton = {
    "start": {_SPACE: "start", _SIGN: "signed", _DIGIT: "whole", ".": "point"},
    "signed": {_DIGIT: "whole", ".": "point"},
    "whole": {_DIGIT: "whole", ".": "fraction", "eE": "exponent"},
    "point": {_DIGIT: "fraction"},
    "fraction": {_DIGIT: "fraction", "eE": "exponent"},
    "exponent": {_SIGN: "digits", _DIGIT: "digits"},
    "digits": {_DIGIT: "digits"},
}


def wrapped(z: int) -> int:
    """The INT that is congruent to an integer."""
    residue = z % MODULUS
    return residue - MODULUS if residue > GREATEST else residue


def fits(x: float) -> bool:
    """Whether a REAL, once truncated, is an INT."""
    return LEAST <= x <= GREATEST


def next_int(io: IO) -> int:
    """An integer from the input; the nearest INT if it is out of range."""
    z = Decimal(_numeral(io, INT_SHAPE))
    return int(z) if z.copy_abs() <= GREATEST else LEAST if z.is_signed() else GREATEST


def next_real(io: IO) -> float:
    """A real from the input. An exponent without digits is consumed, and counts for nothing."""
    return float(_numeral(io, REAL_SHAPE).rstrip("eE+-"))


def _numeral(io: IO, shape: Automaton) -> str:
    taken, state = [], "start"
    while state := _after(shape[state], io.peek()):
        taken.append(io.read())
    if not re.search("[0-9]", text := "".join(taken)):
        found = io.read()  # at the end of an invented input, this is a limit instead
        raise Fault("bad input", f"expected a number, but found {repr(found) if found else 'none'}")
    return text


def _after(moves: dict[str, str], character: str) -> str:
    return next((state for some, state in moves.items() if character and character in some), "")


def spend_on(text: str) -> None:
    """Count the writing of a long string by its length."""
    spend(len(text) // CHARACTERS_PER_STEP)


def skip_line(io: IO) -> None:
    while io.read().strip("\n"):
        pass
