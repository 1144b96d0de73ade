"""The stack's place in memory, how it grows, and how integers are laid out in bytes."""

from __future__ import annotations

from collections.abc import Callable
from struct import Struct
from typing import Any

from machines.rv64.words import MASK
from semantics.runtime.outcomes import Fault, Limit

Unpack = Callable[[bytearray, int], tuple[Any, ...]]
Pack = Callable[[bytearray, int, Any], None]

I8, I16, I32, I64, U8, U16, U32 = (Struct(f"<{code}").unpack_from for code in "bhiqBHI")
PUT_8, PUT_16, PUT_32, PUT_64 = (Struct(f"<{code}").pack_into for code in "BHIq")

# The stack lies far above 2³², so that a pointer which is cut to 32 bits leads nowhere.
STACK_TOP, STACK_SIZE = 0x40_0000_0000, 8 * 2**20
STACK_BOTTOM = STACK_TOP - STACK_SIZE
UNSET = b"\xa5"
"""What each byte of the stack holds until it is written."""

# An access below the stack is an overflow if it is this near to sp, and sp is this near to the
# stack. Otherwise it is a wild one.
NEAR_SP, NEAR_STACK = 2048, 2**32


def grow(stack: bytearray, address: int, size: int, sp: int) -> None:
    """Extend the stack downwards to hold an access, or end the run if it cannot."""
    if STACK_BOTTOM <= address <= STACK_TOP - size:
        wanted = min(2 * (STACK_TOP - address), STACK_SIZE)
        stack[:0] = UNSET * (wanted - len(stack))
    elif STACK_BOTTOM - NEAR_STACK <= sp - NEAR_SP <= address < STACK_BOTTOM:
        raise Limit("memory", STACK_SIZE // 8, "doublewords of stack")
    else:
        raise bad_address(address, size)


def bad_address(address: int, size: int) -> Fault:
    what = f"the {size}-byte access at {address & MASK:#x}"
    return Fault("bad address", f"{what} is outside the static data and the stack")
