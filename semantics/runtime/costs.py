"""Charges extra steps for operations whose work grows with the size of their operands.

Both the rules and the machines may use these functions.
"""

from __future__ import annotations

from semantics.runtime.limits import LARGEST_NUMBER_BITS, spend, spend_on_pair
from semantics.runtime.outcomes import Limit

LONGEST_SEQUENCE = 2**24
# The total size of live lists is not tracked, so the steps charged for making them bound memory.
ITEMS_PER_STEP = 2
LINKS_PER_STEP = 8
CHARACTERS_PER_STEP = 4096


def spend_on_items(count: int) -> None:
    """Check the length limit and charge for `count` items. Call it before making a sequence."""
    if count > LONGEST_SEQUENCE:
        raise Limit("length", LONGEST_SEQUENCE, "items")
    spend(count // ITEMS_PER_STEP)


def spend_on_links(count: int) -> None:
    """Charge for following `count` links along a chain of scopes."""
    if count > LINKS_PER_STEP:
        spend(count // LINKS_PER_STEP)


def spend_on_reading(value: object) -> None:
    """Charge for a comparison, which may read the whole of a long integer or string."""
    if type(value) is int:
        length = value.bit_length() // 8
    else:
        length = len(value) if type(value) is str else 0
    if length > CHARACTERS_PER_STEP:
        spend(length // CHARACTERS_PER_STEP)


def spend_on_digits(z: int) -> None:
    """Charge for converting an integer to decimal, which takes quadratic time."""
    spend_on_pair(z, z)


def check_power(base: int, exponent: int) -> None:
    """Raise `Limit` if `base ** exponent` is certain to be too large.

    Call it before computing the power, which cannot be interrupted once it has begun.
    """
    if (base.bit_length() - 1) * exponent > LARGEST_NUMBER_BITS:
        raise Limit("number size", LARGEST_NUMBER_BITS, "bits")
