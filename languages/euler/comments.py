"""Comments nest, which a grammar's tokens cannot express."""

from __future__ import annotations

import re

from semantics.text.diagnostics import Diagnostic
from semantics.text.source import Source, Span

SYMBOL_OR_COMMENT = re.compile(r'"[^"\n]*(?P<closed>")?|(?P<comment>\(\*)')
BRACKET = re.compile(r"\(\*|\*\)")


def without_comments(source: Source, diagnostics: list[Diagnostic]) -> str:
    """The text with blanks for its comments. Comments and symbols left open are reported."""
    text, pieces, copied, position = source.text, list[str](), 0, 0
    while found := SYMBOL_OR_COMMENT.search(text, position):
        start, position = found.span()
        if found["comment"]:
            if (end := _end_of_comment(text, start)) is None:
                span = Span(source, start, position)
                diagnostics.append(Diagnostic("this '(*' is never closed by '*)'", span))
                break
            pieces += text[copied:start], re.sub(r"[^\n]", " ", text[start:end])
            copied = position = end
        elif not found["closed"]:
            span = Span(source, start, start + 1)
            diagnostics.append(Diagnostic("this symbol is not closed on its line", span))
    return "".join(pieces) + text[copied:]


def _end_of_comment(text: str, start: int) -> int | None:
    depth = 0
    for bracket in BRACKET.finditer(text, start):
        depth += 1 if bracket[0] == "(*" else -1
        if depth == 0:
            return bracket.end()
    return None
