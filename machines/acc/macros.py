"""Macros, their calls, and messages that show the calls that led to a line."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

import attrs

from machines.acc.lines import Line, Word
from semantics.text.diagnostics import Diagnostic, located

MOST_CALLS_SHOWN = 4


@attrs.frozen
class Macro:
    formals: Sequence[str]
    body: list[Line] = attrs.Factory(list)
    is_sound: bool = attrs.field(default=True, kw_only=True)
    """If its header has a mistake, nothing can be said about its calls."""

    def expanded(self, actuals: Sequence[Word]) -> Iterator[Line]:
        """The body, with each formal replaced by its actual, unevaluated."""
        given = dict(zip(self.formals, actuals, strict=True))
        for label, mnemonic, field, comment, _ in self.body:
            yield Line(
                label and _replaced(label, given),
                mnemonic and _replaced(mnemonic, given),
                tuple([_replaced(word, given) for word in field]),
                comment,
            )


def _replaced(word: Word, given: Mapping[str, Word]) -> Word:
    """An actual takes the formal's place in the text too, since messages show the call anyway."""
    actual = given.get(word.text)
    return Word(actual.kind, actual.text, word.span) if actual else word


@attrs.frozen(eq=False)
class Call:
    """A macro that is being expanded."""

    name: Word
    lines: Iterator[Line]


def trail(calls: Sequence[Call]) -> tuple[Word, ...]:
    """The calls that a message shows: the innermost few, and the one in the program itself."""
    return tuple([call.name for call in (*calls[:-MOST_CALLS_SHOWN:-1], *calls[:1])])


@attrs.frozen
class InMacro(Diagnostic):
    calls: tuple[Word, ...] = ()

    def __str__(self) -> str:
        notes = [
            located("note", f"in this call of {call.text}", call.span)
            for call in dict.fromkeys(self.calls)
        ]
        return "\n".join([super().__str__(), *notes])
