"""Two's-complement arithmetic. A register holds its 64 bits as a signed integer."""

LEAST, GREATEST, MASK = -(2**63), 2**63 - 1, 2**64 - 1
SIGN_32, MASK_32 = 2**31, 2**32 - 1


def signed(z: int) -> int:
    return (z - LEAST & MASK) + LEAST


def signed_32(z: int) -> int:
    return (z + SIGN_32 & MASK_32) - SIGN_32


def quotient(a: int, b: int) -> int:
    """Truncated towards zero. Division by zero sets every bit."""
    if b == 0:
        return -1
    return a // b if (a < 0) == (b < 0) else -(-a // b)


def remainder(a: int, b: int) -> int:
    return a - b * quotient(a, b)
