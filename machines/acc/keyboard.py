"""The machine's input: one stream of bytes for characters and for numbers in any base."""

from __future__ import annotations

import string

from machines.core.machine import Halt
from semantics.runtime.io import IO
from semantics.runtime.outcomes import Fault

BREAK_IN = "\x01"
LARGEST_MAGNITUDE = 2**31 - 1
DIGITS = {digit: int(digit, 16) for digit in string.hexdigits}


class Keyboard:
    def __init__(self, io: IO) -> None:
        self.io = io
        self.spaces_due = 0

    def key(self) -> str:
        """The next byte, or "" at the end. One below 32 or above 127 is read as a space."""
        if self.spaces_due:
            self.spaces_due -= 1
            return " "
        key = self.io.read()
        if key == BREAK_IN:
            raise Halt
        if not key.isascii():  # the input comes as text, and this stands for several bytes
            self.spaces_due = len(key.encode(errors="replace")) - 1
            return " "
        return key and max(key, " ")

    def character(self) -> int:
        if key := self.key():
            return ord(key)
        raise Fault("no more data")

    def number(self, base: int) -> int:
        """Spaces, perhaps a sign, hexadecimal digits whatever the base, and one byte more."""
        while (first := self.key()) == " ":
            pass
        if not first:
            raise Fault("no more data")
        key = self.key() if first in "+-" else first
        if key not in DIGITS:
            raise Fault("invalid data", "expected a number")
        magnitude = 0
        while key in DIGITS:
            if DIGITS[key] >= base:
                raise Fault("invalid data", f"'{key}' is no digit in base {base}")
            magnitude = magnitude * base + DIGITS[key]
            if magnitude > LARGEST_MAGNITUDE:
                raise Fault("invalid data", f"a number may be at most {LARGEST_MAGNITUDE}")
            key = self.key()
        return -magnitude if first == "-" else magnitude
