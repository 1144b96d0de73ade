"""The input and output of one run. Both are text, which is all that the two sides share of them."""

from __future__ import annotations

import re
from collections.abc import Callable

from semantics.runtime.limits import Limits
from semantics.runtime.numerals import integer
from semantics.runtime.outcomes import Limit
from semantics.runtime.schedules import Schedule
from semantics.text.diagnostics import error
from semantics.text.source import Source, Span


class IO:
    """What rules call `io`, and machines `m.io`."""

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
        """`more` gives further input on demand, "" at its end; `sink` takes output as it comes."""
        self._input, self._position = input, 0
        self._invented = invented
        self._more, self._sink = more, sink
        self._written: list[str] = []
        self._room = self._allowed = room
        self.schedule = schedule or Schedule()
        self._remarks = remarks

    def peek(self) -> str:
        """The next character of input, or "" at its end."""
        if self._position == len(self._input) and self._more:
            self._input, self._position = self._more(), 0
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

    def remark(self, text: str) -> None:
        """A diagnostic for the user, which is no part of the output."""
        if self._remarks:
            self._remarks(text)

    @property
    def printed(self) -> int:
        return self._allowed - self._room

    @property
    def output(self) -> str:
        """What was written, unless it went to a sink."""
        return "".join(self._written)


def integers(text: str) -> list[int]:
    """The integers in an input, separated by white space or commas."""
    source = Source("input", text)
    values = []
    for word in re.finditer(r"[^\s,]+", source.text):
        try:
            values.append(integer(word.group()))
        except ValueError as problem:
            raise error(str(problem), Span(source, *word.span())) from None
    return values
