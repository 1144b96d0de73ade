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
    """Return a character as messages show it, with its code point unless it is printable ASCII."""
    if character.isascii() and character.isprintable():
        return f"'{character}'"
    name = f"U+{ord(character):04X} {unicodedata.name(character, '')}".strip()
    return f"'{character}' ({name})" if character.isprintable() else name


def about_look_alike(text: str) -> str:
    """Return a hint about the first character that only looks like ASCII, or "" if none does."""
    odd = next((character for character in text if character in LOOK_ALIKES), None)
    return f"{named(odd)} is not a plain {LOOK_ALIKES[odd]}; type that in its place" if odd else ""
