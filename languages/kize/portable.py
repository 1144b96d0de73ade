"""What Kaiser's KIZE compiler agrees with, once its errata are mended."""

from __future__ import annotations

from languages.kaiser.portable import KaiserPortability
from semantics.runtime.outcomes import Undefined


def comparable_int(z: int) -> int:
    """His machine compares by subtracting, which is wrong if the difference overflows."""
    if abs(z) >= 2**62:
        raise Undefined("an INT is too large to compare")
    return z


class KizePortability(KaiserPortability):
    primitives = {"wrapped": comparable_int}
