"""Colours text for a terminal, or leaves it plain."""

from __future__ import annotations

from collections.abc import Callable

Paint = Callable[[str, str], str]
"""A function that styles a text by its role, which is one of the keys of `CODES`."""

CODES = {
    "good": "32",
    "bad": "1;31",
    "doubt": "33",
    "name": "36",
    "faint": "2",
    "keyword": "35",
    "literal": "32",
}


def plain(text: str, role: str) -> str:
    return text


def coloured(text: str, role: str) -> str:
    return f"\x1b[{CODES[role]}m{text}\x1b[0m"
