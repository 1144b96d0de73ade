"""Breaks the long lines of printed text, which other people's scanners may not hold."""

from __future__ import annotations

from collections.abc import Callable

WIDTH = 100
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
