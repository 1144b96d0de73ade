"""Integers whose lengths add up to 64 bits are multiplied in a word, with no room for the sign."""

import semwb
from machines.core.instruction import NATURAL, Flow
from machines.secd import instructions as standard
from machines.secd.state import SECDState
from machines.secd.values import Primitive, Value
from semantics.runtime.outcomes import Fault
from semwb.kit import instruction

WORD = 64


def fit(x: Value, y: Value) -> bool:
    return type(x) is int and type(y) is int and x.bit_length() + y.bit_length() <= WORD


def signed_word(z: int) -> int:
    return (z + 2 ** (WORD - 1)) % 2**WORD - 2 ** (WORD - 1)


@instruction("... --", operands={"n": NATURAL}, flow=Flow.COMPUTED)
def AP(m: SECDState, n: int) -> None:
    """Pop n arguments and a function, and call it. A small product needs no bignum"""
    start = len(m.stack) - n - 1
    function, *arguments = m.stack[start:]
    del m.stack[start:]
    match function, arguments:
        case Primitive("mul"), [x, y] if fit(x, y):
            return m.give(signed_word(x * y))
    try:
        standard.call(m, function, arguments)
    except Fault as fault:
        raise m.explained(fault) from None


language = semwb.language("skeme").extend("skeme-fixnum-product", instructions=[AP])
