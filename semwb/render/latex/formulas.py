"""Pieces of mathematics that know how tightly they bind."""

from __future__ import annotations

from collections.abc import Iterable

import attrs

LOOSEST, OR, AND, NOT, RELATION, BITS, SUM, PRODUCT, SIGN, ATOM = range(10)


@attrs.frozen
class Formula:
    """The LaTeX of a term and its precedence level.

    `head` and `parts` say what the term is made of, so that a `typeset` line can be matched to it.
    """

    latex: str
    level: int = ATOM
    head: str = ""
    parts: tuple[Formula, ...] = ()

    def at(self, level: int) -> str:
        """Return the LaTeX, in brackets unless it binds at least as tightly as `level`."""
        return self.latex if self.level >= level else f"({self.latex})"


def commas(items: Iterable[str]) -> str:
    return r",\allowbreak ".join(items)
