"""What the rules of clang-8bit compute with, where it differs from Clang."""

from __future__ import annotations

from semantics.runtime.io import IO
from semantics.runtime.outcomes import Abrupt, Fault


class BreakIn(Abrupt):
    """The input holds the key that stops a program."""


def wrapped(z: int) -> int:
    """The 8-bit word that is congruent to z."""
    return (z + 128) % 256 - 128


def typed_number(io: IO) -> int:
    """The next number of the input. It takes the character that ends the number too."""
    character = _typed(io)
    while character and not "!" <= character <= "\x7f":
        character = _typed(io)
    if not character:
        raise Fault("no more data")
    if character == "-":
        return -_magnitude(_typed(io), io)
    return _magnitude(_typed(io) if character == "+" else character, io)


def _magnitude(character: str, io: IO) -> int:
    if not "0" <= character <= "9":
        raise Fault("invalid data", "expected a number")
    n = 0
    while "0" <= character <= "9":
        n = 10 * n + int(character)
        if n >= 2**31:
            raise Fault("invalid data", "the number is too large")
        character = _typed(io)
    if "a" <= character <= "f" or "A" <= character <= "F":
        raise Fault("invalid data", f"the number runs into the hexadecimal digit '{character}'")
    return n


def _typed(io: IO) -> str:
    if (character := io.read()) == "\x01":
        raise BreakIn
    return character
