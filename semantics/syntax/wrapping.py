"""Breaks the long lines of printed text, or puts all of it on one line."""

from __future__ import annotations

import re
from collections.abc import Callable

WIDTH = 100
"""Other people's scanners may not hold longer lines."""
DEEPEST_INDENT = 40

Token = tuple[str, int]
"""A token's text, and its offset."""


def wrapped(text: str, tokens_of: Callable[[str], list[Token]]) -> str:
    """Return the text with line ends in the place of some blanks between tokens.

    It is returned as it is if that would change its tokens, as when line ends are significant.
    """
    if len(text) <= WIDTH or max(map(len, text.split("\n"))) <= WIDTH:
        return text
    tokens = tokens_of(text)
    pieces, column, indent, end = [], 0, 0, 0
    for token, start in tokens:
        gap = text[end:start]
        if "\n" in gap or not end:
            indent = len(gap.rpartition("\n")[2])
            if indent > DEEPEST_INDENT and gap.isspace():
                gap = gap[: DEEPEST_INDENT - indent]
                indent = DEEPEST_INDENT
            column = indent
        elif column + len(gap + token) > WIDTH and (gap.isspace() or column > WIDTH):
            gap = "\n" + " " * (column := indent + 4)
        else:
            column += len(gap)
        pieces += [gap, token]
        column, end = column + len(token), start + len(token)
    result = "".join(pieces) + text[end:]
    is_same = [token for token, _ in tokens_of(result)] == [token for token, _ in tokens]
    return result if is_same else text


def joined(text: str, tokens_of: Callable[[str], list[Token]]) -> str:
    """Return the text without the line ends between its tokens. Those in a literal stay."""
    tokens = tokens_of(text) if "\n" in text else []
    literals = [(start, start + len(token)) for token, start in tokens if "\n" in token.strip()]

    def gap(found: re.Match[str]) -> str:
        if any(start <= found.start() < end for start, end in literals):
            return found[0]
        return "" if text.endswith(("(", "["), 0, found.start()) else " "

    return re.sub(r"\n\s*", gap, text)
