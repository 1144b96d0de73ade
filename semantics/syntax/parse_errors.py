"""Syntax errors in the user's terms: words and symbols, never the grammar's names for them."""

from __future__ import annotations

import re
from typing import Any

from lark import Lark, Token
from lark.exceptions import UnexpectedInput, UnexpectedToken
from lark.lexer import PatternStr

from semantics.syntax.builder import Builder
from semantics.text.diagnostics import (
    Diagnostic,
    did_you_mean,
    listed,
    shortened,
    strange_character,
)
from semantics.text.source import Span

END = "the end of the file"


def syntax_error(problem: UnexpectedInput, parser: Lark, builder: Builder, text: str) -> Diagnostic:
    """Convert Lark's parse error to a diagnostic. `text` is what the parser was reading."""
    if not isinstance(problem, UnexpectedToken):
        return about_character(problem.pos_in_stream or 0, builder)
    token = problem.token
    before = text if token.type == "$END" else text[: token.start_pos or 0]
    return about_token(token, _acceptable(parser, before), parser, builder)


def about_character(start: int, builder: Builder) -> Diagnostic:
    """Return the diagnostic for a character that begins no token."""
    return left_open(start, builder) or strange_character(Span(builder.source, start, start + 1))


def about_token(token: Token, acceptable: set[str], parser: Lark, builder: Builder) -> Diagnostic:
    """Return the diagnostic for a token that is not one of the acceptable terminals."""
    source, start, end = builder.source, token.start_pos or 0, token.end_pos or 0
    expected = {_described(name, parser) for name in acceptable}
    expected -= {f"'{spelling}'" for spelling in builder.synonyms}
    choices = listed(sorted(expected, key=_reading_order), "or")
    if token.type == "$END":
        span = Span(source, end, end)
        hint = builder.advice(span, expected)
        return Diagnostic(f"expected {choices}, but the file ends", span, hint)
    span = Span(source, start, end)
    hint = builder.advice(span, expected) or _about_words(span, expected, parser)
    message = f"expected {choices}, but found '{shortened(span.text, 30)}'"
    return left_open(start, builder) or Diagnostic(message, span, hint)


def _acceptable(parser: Lark, before: str) -> set[str]:
    """Return the terminals that may follow the text `before`.

    The text is parsed again, because an LALR parser may reduce before it detects an error, and its
    state then lacks some of these terminals.
    """
    again: Any = parser.parse_interactive(before)
    again.exhaust_lexer()
    accepted: set[str] = again.accepts()
    return accepted


def left_open(offset: int, builder: Builder) -> Diagnostic | None:
    """Return a diagnostic if `offset` is in the opener of an unclosed comment or string.

    Such an opener is scanned as other tokens, so the parse error falls inside it.
    """
    text = builder.source.text
    for opener, closer in builder.enclosures.items():
        start = text.find(opener, max(0, offset - len(opener) + 1), offset + len(opener))
        if start >= 0 and closer not in text[start + len(opener) :]:
            span = Span(builder.source, start, start + len(opener))
            return Diagnostic(f"this '{opener}' is never closed by '{closer}'", span)
    return None


def _described(terminal: str, parser: Lark) -> str:
    if terminal == "$END":
        return END
    if terminal not in [each.name for each in parser.terminals]:  # it is only declared
        return terminal
    pattern = parser.get_terminal(terminal).pattern
    if isinstance(pattern, PatternStr):
        return f"'{pattern.value}'"
    spelling = pattern.value.removesuffix(r"\b").replace(r"\/", "/")
    if re.fullmatch(r"[\w/]+", spelling):
        return f"'{spelling}'"
    noun = terminal.strip("_").lower().replace("_", " ")
    return f"{'an' if noun[0] in 'aeiou' else 'a'} {noun}"


def _reading_order(description: str) -> tuple[bool, bool, bool, str]:
    quoted = description.startswith("'")
    return description == END, quoted, not description[1].isalpha(), description


def _about_words(found: Span, expected: set[str], parser: Lark) -> str:
    """Return a hint if a keyword is used as a name, or is misspelt here or in the word before."""
    spellings = (_described(terminal.name, parser) for terminal in parser.terminals)
    keywords = {text.strip("'") for text in spellings if re.match(r"'\w", text)}
    if found.text in keywords:
        return f"'{found.text}' is a reserved word" if "a name" in expected else ""
    if hint := did_you_mean(found.text, [word for word in keywords if f"'{word}'" in expected]):
        return hint
    before = re.search(r"(\w{2,})\s*\Z", found.source.text[max(0, found.start - 80) : found.start])
    if before and before[1] not in keywords and (hint := did_you_mean(before[1], keywords)):
        return f"for '{before[1]}', {hint}"
    return ""
