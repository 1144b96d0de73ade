"""Characters that have no place in a program, such as those pasted from a PDF."""

from __future__ import annotations

import unicodedata

# What word processors and PDF files put in the place of plain characters.
LOOK_ALIKES = {
    **dict.fromkeys("‐‑‒–—−", "-"),
    **dict.fromkeys("‘’‚′", "'"),
    **dict.fromkeys("“”„″", '"'),
    **dict.fromkeys("∗×·", "*"),
    **{"≤": "<=", "≥": ">=", "≔": ":=", "÷": "/", "∕": "/", "ﬁ": "fi", "ﬂ": "fl", "…": "..."},
}


def named(character: str) -> str:
    if character.isascii() and character.isprintable():
        return f"'{character}'"
    name = f"U+{ord(character):04X} {unicodedata.name(character, '')}".strip()
    return f"'{character}' ({name})" if character.isprintable() else name


def about_look_alike(text: str) -> str:
    """A hint, if some text has a character that only looks like a plain one."""
    odd = next((character for character in text if character in LOOK_ALIKES), None)
    return f"{named(odd)} is not a plain {LOOK_ALIKES[odd]}; type that in its place" if odd else ""
