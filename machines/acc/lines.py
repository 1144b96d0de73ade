"""The syntax of ASSEMBLER: `[label] [mnemonic [address field]] [; comment]`."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from semantics.text.diagnostics import Diagnostic, Rejected, error, shortened, strange_character
from semantics.text.source import Source, Span

SIZE = 256
"""The number of bytes in the memory, and of values in a byte."""
SIGNIFICANT = 8
MOST_TERMS = 8

TOKEN = re.compile(
    r"""(?P<name>[A-Za-z][A-Za-z0-9]*) | (?P<number>[0-9]+) | (?P<character>'.'|".") | (?P<star>\*)
      | (?P<joint>[-+,]) | (?P<comment>;.*) | (?P<stray>[^ \t])""",
    re.VERBOSE,
)
TERMS = ("name", "number", "character", "star")


class Word(NamedTuple):
    """A token. Names that count as the same have the same text."""

    kind: str
    text: str
    span: Span


class Line(NamedTuple):
    label: Word | None = None
    mnemonic: Word | None = None
    field: tuple[Word, ...] = ()
    """Terms, with a joint between each two: `+`, `-` or a comma."""
    comment: str = ""
    mistake: Diagnostic | None = None
    """Reported only if the line is used, for IF may drop it."""

    @property
    def operation(self) -> str:
        return self.mnemonic.text if self.mnemonic else ""

    @property
    def terms(self) -> tuple[Word, ...]:
        return self.field[::2]

    @property
    def joints(self) -> tuple[Word, ...]:
        return self.field[1::2]


class Row(NamedTuple):
    """A line as it was assembled, with the bytes that it made."""

    line: Line
    address: int
    content: bytearray


def lines_of(source: Source) -> Iterator[Line]:
    """Every line, blank ones too, each parsed only when it is asked for."""
    for found in re.finditer(r"^.*", source.text, re.MULTILINE):
        yield _line(_words(source, *found.span()), found.start())


def _words(source: Source, start: int, end: int) -> list[Word]:
    words = []
    for token in TOKEN.finditer(source.text, start, end):
        kind, text = str(token.lastgroup), token[0]
        if kind == "name":
            text = text[:SIGNIFICANT].upper()
        elif kind == "number":
            text = text.lstrip("0") or "0"
        words.append(Word(kind, text, Span(source, *token.span())))
    return words


def _line(words: list[Word], start: int) -> Line:
    """A line with a mistake keeps its label and mnemonic, so that other lines get no blame."""
    comment = words.pop().text[1:].strip() if words and words[-1].kind == "comment" else ""
    first = words.pop(0) if words and words[0].span.start == start else None
    label = first if first and first.kind == "name" else None
    mnemonic = words.pop(0) if words and words[0].kind == "name" else None
    try:
        if first and not label:
            hint = "only a label or a comment may begin in column 1"
            raise _unexpected(first, "a label, which begins with a letter", hint)
        if words and not mnemonic:
            raise _unexpected(words[0], "a mnemonic", _advice_on(label))
        _check_field(words)
    except Rejected as rejected:
        return Line(label, mnemonic, mistake=rejected.diagnostics[0])
    return Line(label, mnemonic, tuple(words), comment)


def _advice_on(label: Word | None) -> str:
    return f"'{label.span.text[:30]}' is a label, because it begins in column 1" if label else ""


def _check_field(words: list[Word]) -> None:
    for position, word in enumerate(words):
        if position % 2 == 0:
            _check_term(word)
        elif word.kind != "joint":
            raise _unexpected(word, "'+', '-', ',' or the end", "a comment begins with ';'")
    if words and words[-1].kind == "joint":
        raise error(f"expected a term after '{words[-1].text}'", words[-1].span)
    if len(words) > 2 * MOST_TERMS:
        message = f"an address field may have at most {MOST_TERMS} terms"
        raise error(message, words[2 * MOST_TERMS].span)


def _check_term(word: Word) -> None:
    if word.kind not in TERMS:
        hint = "numbers have no sign: write 0 - 1" if word.text in "+-" else ""
        raise _unexpected(word, "a name, a number, a character or '*'", hint)
    if word.kind == "number" and (len(word.text) > 3 or int(word.text) >= SIZE):
        raise error(f"a number may be at most {SIZE - 1}", word.span)
    if word.kind == "character" and not word.text.isascii():
        raise error("only an ASCII character may be quoted", word.span, "write its code instead")


def _unexpected(word: Word, wanted: str, hint: str) -> Rejected:
    if word.kind != "stray":
        return error(f"expected {wanted}, not '{shortened(word.span.text, 30)}'", word.span, hint)
    if word.text in "'\"":
        return error("this quote is not closed after exactly one character", word.span)
    if word.text == ":":
        return error("the character ':' has no meaning here", word.span, "a label has no colon")
    return Rejected(strange_character(word.span))
