"""KBOX's input and output: numbers as C's scanf reads them, and bytes over a stream of text."""

from __future__ import annotations

import codecs

from machines.kbox.words import clamped
from semantics.runtime.io import IO
from semantics.runtime.outcomes import Fault

BLANKS = frozenset(" \t\n\r\f\v")
DIGITS = frozenset("0123456789")
SIGNS = frozenset("+-")
POINT, EXPONENT = frozenset("."), frozenset("eE")


class Console:
    def __init__(self, io: IO) -> None:
        self.io = io
        self._unread = b""
        """The rest of a character of which GET CHR has taken the first bytes."""
        self._unwritten = codecs.getincrementaldecoder("utf-8")("replace")

    def integer(self) -> int:
        sign, digits = self._sign(), self._all(DIGITS)
        if not digits:
            raise self._lack("an integer")
        return clamped(sign + digits)

    def real(self) -> float:
        sign, whole = self._sign(), self._all(DIGITS)
        fraction = self._one(POINT) and self._all(DIGITS)
        if not whole and not fraction:
            raise self._lack("a real number")
        exponent = self._one(EXPONENT) and self._one(SIGNS) + self._all(DIGITS)
        return float(f"{sign}{whole}.{fraction}e{exponent.rstrip('+-') or 0}")

    def word(self) -> str:
        self._all(BLANKS)
        letters = []
        while self.io.peek() and self.io.peek() not in BLANKS:
            letters.append(self.io.read())
        if not letters:
            raise self._lack("a word")
        return "".join(letters)

    def byte(self) -> int:
        if not (self._unread or self.io.peek()):
            raise self._lack("a character")
        first, *rest = self._unread or self.io.read().encode(errors="replace")
        self._unread = bytes(rest)
        return first

    def skip_line(self) -> None:
        self._unread = b""
        while self.io.read() not in ("\n", ""):
            pass

    def write(self, text: str) -> None:
        self.io.write(self._unwritten.decode(b"", final=True) + text)

    def write_byte(self, byte: int) -> None:
        """A byte that is only part of a character waits for the others."""
        self.io.write(self._unwritten.decode(bytes([byte])))

    def _sign(self) -> str:
        self._all(BLANKS)
        return self._one(SIGNS)

    def _one(self, wanted: frozenset[str]) -> str:
        return self.io.read() if self.io.peek() in wanted else ""

    def _all(self, wanted: frozenset[str]) -> str:
        return "".join(iter(lambda: self._one(wanted), ""))

    def _lack(self, wanted: str) -> Fault:
        found = self.io.read()  # at the end of an invented input, this is a limit instead
        return Fault(
            "bad input", f"expected {wanted}, but found {repr(found) if found else 'none'}"
        )
