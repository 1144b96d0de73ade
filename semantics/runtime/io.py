"""The input and output of one run. The rules and the machine share them only as text."""

from __future__ import annotations

import re
from collections.abc import Callable

from semantics.runtime.limits import Limits
from semantics.runtime.numerals import integer
from semantics.runtime.outcomes import Limit
from semantics.runtime.schedules import Schedule
from semantics.text.diagnostics import error
from semantics.text.source import Source, Span


class WholeInput(str):
    """An invented input that ends where it does on purpose, so that its end may be read."""


class IO:
    """The input and output streams of a run. Rules see this object as `io`, machines as `m.io`."""

    def __init__(
        self,
        input: str = "",
        *,
        invented: bool = False,
        more: Callable[[], str] | None = None,
        sink: Callable[[str], object] | None = None,
        room: int = Limits().output,
        schedule: Schedule | None = None,
        remarks: Callable[[str], object] | None = None,
    ) -> None:
        """Open the streams, with `input` as the text to read.

        `more` supplies further input on demand, and returns "" at its end. `sink` receives output
        as it is written, and `room` is the most characters that may be written. If the input was
        `invented` by the language and is no `WholeInput`, its end is an accident: `read` raises
        `Limit` there, and so does any look at such an input that is empty.
        """
        self._input, self._position = input, 0
        self._invented = invented and not isinstance(input, WholeInput)
        self._more, self._sink = more, sink
        self._written: list[str] = []
        self._room = self._allowed = room
        self.schedule = schedule or Schedule()
        self._remarks = remarks
        self.results_at: int | None = None
        """How much had been printed when a machine stopped and began to print its results."""

    def peek(self) -> str:
        """Return the next character of input without consuming it, or "" at the end."""
        if self._position == len(self._input) and self._more:
            self._input, self._position = self._more(), 0
        if self._invented and not self._input:
            raise Limit("input", unit="the program reads, but its language invents no input for it")
        return self._input[self._position : self._position + 1]

    def read(self) -> str:
        """Take the next character of input, or "" at its end."""
        character = self.peek()
        if not character and self._invented:
            raise Limit("input", unit="the program read past the input that its language invented")
        self._position += len(character)
        return character

    def rest(self) -> str:
        """Take all the remaining input."""
        parts = []
        while self.peek():
            parts.append(self._input[self._position :])
            self._position = len(self._input)
        return "".join(parts)

    def integers(self) -> list[int]:
        """Take all the remaining input, as integers."""
        return integers(self.rest())

    def write(self, text: str) -> None:
        self._room -= len(text)
        if self._room < 0:
            raise Limit("output", self._allowed, "characters")
        (self._sink or self._written.append)(text)

    def write_byte(self, byte: int) -> None:
        """Write a number modulo 256 as a byte. One above 127 is held as a lone surrogate."""
        self.write(bytes([byte % 256]).decode("ascii", "surrogateescape"))

    def remark(self, text: str) -> None:
        """Pass a diagnostic message to the `remarks` callback. It is not part of the output."""
        if self._remarks:
            self._remarks(text)

    def begin_results(self) -> None:
        """Note that a machine has stopped, and that what it prints from here on is its results."""
        self.results_at = self._allowed - self._room

    @property
    def consumed(self) -> int:
        """How many characters have been taken from an input that was given in advance."""
        return self._position

    @property
    def printed(self) -> int:
        return self._allowed - self._room

    @property
    def output(self) -> str:
        """The text written so far. It is empty if the output goes to a sink."""
        return "".join(self._written)


def integers(text: str) -> list[int]:
    """Parse an input as integers separated by white space or commas."""
    source = Source("input", text)
    values = []
    for word in re.finditer(r"[^\s,]+", source.text):
        try:
            values.append(integer(word.group()))
        except ValueError as problem:
            raise error(str(problem), Span(source, *word.span())) from None
    return values
