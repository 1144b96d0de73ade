"""Messages about characters that have no place in a program, such as those pasted from a PDF."""

from __future__ import annotations

import unicodedata

from semantics.diagnostics import Diagnostic
from semantics.source import Span

# What word processors and PDF files put in the place of plain characters.
LOOK_ALIKES = {
    **dict.fromkeys("‐‑‒–—−", "-"),
    **dict.fromkeys("‘’‚′", "'"),
    **dict.fromkeys("“”„″", '"'),
    **dict.fromkeys("∗×·", "*"),
    **{"≤": "<=", "≥": ">=", "≔": ":=", "÷": "/", "∕": "/", "ﬁ": "fi", "ﬂ": "fl", "…": "..."},
}


def strange_character(span: Span) -> Diagnostic:
    character = span.text
    if character.isascii() and character.isprintable():
        return Diagnostic(f"the character '{character}' has no meaning here", span)
    name = f"U+{ord(character):04X} {unicodedata.name(character, '')}".strip()
    shown = f"'{character}' ({name})" if character.isprintable() else name
    hint = f"type {LOOK_ALIKES[character]} in its place" if character in LOOK_ALIKES else ""
    return Diagnostic(f"the character {shown} has no meaning here", span, hint)
