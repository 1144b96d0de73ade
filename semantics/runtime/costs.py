"""The accounting of work that grows with its operands. Both sides of a language may use it."""

from __future__ import annotations

from semantics.runtime.limits import LARGEST_NUMBER_BITS, spend, spend_on_pair
from semantics.runtime.outcomes import Limit

LONGEST_SEQUENCE = 2**24
# Lists on the heap are not counted while they live, so their price is what bounds memory.
ITEMS_PER_STEP = 2
LINKS_PER_STEP = 8
CHARACTERS_PER_STEP = 4096


def spend_on_items(count: int) -> None:
    """Call this before making a list or a string of any length."""
    if count > LONGEST_SEQUENCE:
        raise Limit("length", LONGEST_SEQUENCE, "items")
    spend(count // ITEMS_PER_STEP)


def spend_on_links(count: int) -> None:
    """Count a walk along a chain of scopes."""
    if count > LINKS_PER_STEP:
        spend(count // LINKS_PER_STEP)


def spend_on_reading(value: object) -> None:
    """Count a comparison, which may read the whole of a long integer or string."""
    if type(value) is int:
        length = value.bit_length() // 8
    else:
        length = len(value) if type(value) is str else 0
    if length > CHARACTERS_PER_STEP:
        spend(length // CHARACTERS_PER_STEP)


def spend_on_digits(z: int) -> None:
    """Count the conversion of an integer to decimal, which is quadratic."""
    spend_on_pair(z, z)


def check_power(base: int, exponent: int) -> None:
    """Call this before raising to a power, which could not be stopped once it has begun."""
    if (base.bit_length() - 1) * exponent > LARGEST_NUMBER_BITS:
        raise Limit("number size", LARGEST_NUMBER_BITS, "bits")
