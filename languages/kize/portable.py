"""What Kaiser's KIZE compiler agrees with, once its errata are mended."""

from __future__ import annotations

from languages.kaiser.portable import KaiserPortability
from languages.kize import syntax as s
from semantics.runtime.outcomes import Undefined
from semantics.syntax.tree import walk


def comparable_int(z: int) -> int:
    """His machine compares by subtracting, which is wrong if the difference overflows."""
    if abs(z) >= 2**62:
        raise Undefined("an INT is too large to compare")
    return z


class KizePortability(KaiserPortability):
    primitives = {"wrapped": comparable_int}

    def Apply(self, e: s.Apply) -> bool:
        """The book does not say what MAIN gives if it ends without a result."""
        return e.name != "main"

    def For(self, c: s.For) -> bool:
        """A jump out of a FOR leaves its words on the stack, where an outer FOR finds them."""
        loops = [part for part in walk(c.body) if isinstance(part, s.For)]
        return not any(isinstance(part, s.Goto) for loop in loops for part in walk(loop))
