"""The names of metavariables, which may have digits, a subscript or primes after their stem."""

from __future__ import annotations

from collections.abc import Container

PRIME = "\N{MODIFIER LETTER PRIME}"
"""Stands for the quote in `v'`, because Python takes it for a letter."""


def stem_of(name: str, known: Container[str]) -> str | None:
    """Return the declared name that `e1`, `e'` or `e_left` is a variant of, or None."""
    bare = name.rstrip("'" + PRIME)
    stems = (bare, bare.rstrip("0123456789"), bare.partition("_")[0])
    return next((stem for stem in stems if stem in known), None)
