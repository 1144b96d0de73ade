"""The instructions of the AM. Where the lecture leaves one undefined, it faults."""

from __future__ import annotations

from machines.am.state import AMState
from machines.core.code import brief
from machines.core.instruction import ADDRESS, INTEGER, NATURAL, Flow, instruction
from semantics.runtime.limits import bounded, spend_on_pair
from semantics.runtime.outcomes import Fault


def truth(b: int) -> bool:
    if b not in (0, 1):
        raise Fault("not a truth value", f"expected 0 or 1, but found {brief(b)}")
    return b == 1


@instruction("z1 z2 -- z")
def ADD(m: AMState, z1: int, z2: int) -> int:
    """z1 + z2"""
    return bounded(z1 + z2)


@instruction("z1 z2 -- z")
def SUB(m: AMState, z1: int, z2: int) -> int:
    """z1 - z2"""
    return bounded(z1 - z2)


@instruction("z1 z2 -- z")
def MULT(m: AMState, z1: int, z2: int) -> int:
    """z1 × z2"""
    spend_on_pair(z1, z2)
    return bounded(z1 * z2)


@instruction("z1 z2 -- z")
def DIV(m: AMState, z1: int, z2: int) -> int:
    """z1 / z2, truncated towards zero; a fault if z2 is 0"""
    if z2 == 0:
        raise Fault("division by zero")
    spend_on_pair(z1, z2)
    floor, remainder = divmod(z1, z2)
    return bounded(floor + 1 if floor < 0 and remainder != 0 else floor)


@instruction("z1 z2 -- b")
def LT(m: AMState, z1: int, z2: int) -> int:
    """1 if z1 < z2, else 0"""
    return 1 if z1 < z2 else 0


@instruction("z1 z2 -- b")
def LE(m: AMState, z1: int, z2: int) -> int:
    """1 if z1 ≤ z2, else 0"""
    return 1 if z1 <= z2 else 0


@instruction("z1 z2 -- b")
def GT(m: AMState, z1: int, z2: int) -> int:
    """1 if z1 > z2, else 0"""
    return 1 if z1 > z2 else 0


@instruction("z1 z2 -- b")
def GE(m: AMState, z1: int, z2: int) -> int:
    """1 if z1 ≥ z2, else 0"""
    return 1 if z1 >= z2 else 0


@instruction("z1 z2 -- b")
def EQ(m: AMState, z1: int, z2: int) -> int:
    """1 if z1 = z2, else 0"""
    return 1 if z1 == z2 else 0


@instruction("z1 z2 -- b")
def NE(m: AMState, z1: int, z2: int) -> int:
    """1 if z1 ≠ z2, else 0"""
    return 1 if z1 != z2 else 0


@instruction("b -- c")
def NOT(m: AMState, b: int) -> int:
    """¬b"""
    return 0 if truth(b) else 1


@instruction("b1 b2 -- b")
def AND(m: AMState, b1: int, b2: int) -> int:
    """b1 ∧ b2"""
    return 1 if truth(b1) & truth(b2) else 0


@instruction("b1 b2 -- b")
def OR(m: AMState, b1: int, b2: int) -> int:
    """b1 ∨ b2"""
    return 1 if truth(b1) | truth(b2) else 0


@instruction(operands={"ca": ADDRESS}, flow=Flow.JUMP)
def JMP(m: AMState, ca: int) -> None:
    """Go to ca."""
    m.pc = ca


@instruction("b --", operands={"ca": ADDRESS}, flow=Flow.BRANCH)
def JFALSE(m: AMState, ca: int, b: int) -> None:
    """Go to ca if b is 0."""
    if not truth(b):
        m.pc = ca


@instruction(operands={"ca": ADDRESS, "dif": NATURAL, "loc": NATURAL}, flow=Flow.CALL)
def CALL(m: AMState, ca: int, dif: int, loc: int) -> None:
    """Push a frame with loc variables, linked to the frame dif static links away; go to ca."""
    m.reserve(loc)
    static_link = m.base(dif) + loc + 2
    dynamic_link = loc + 2
    m.p += [0] * loc
    m.p += (m.pc, dynamic_link, static_link)
    m.pc = ca


@instruction(flow=Flow.RETURN)
def RET(m: AMState) -> None:
    """Pop the topmost frame and go to its return address."""
    dynamic_link, return_address = m.p[m.index(2)], m.p[m.index(3)]
    if return_address < 0:
        raise Fault("bad address", f"{brief(return_address)} is not a label")
    del m.p[len(m.p) + m.index(dynamic_link + 2) + 1 :]
    m.pc = return_address


@instruction("-- z", operands={"dif": NATURAL, "off": NATURAL})
def LOAD(m: AMState, dif: int, off: int) -> int:
    """Variable number off of the frame dif static links away."""
    return m.p[m.index(m.base(dif) + off + 2)]


@instruction("z --", operands={"dif": NATURAL, "off": NATURAL})
def STORE(m: AMState, dif: int, off: int, z: int) -> None:
    """Set that variable to z."""
    m.p[m.index(m.base(dif) + off + 2)] = z


@instruction("-- z", operands={"z": INTEGER})
def LIT(m: AMState, z: int) -> int:
    """The constant z."""
    return z
