"""The instructions of the simple stack machine. Terry's later machines have all but ADR too."""

from __future__ import annotations

import itertools
import sys

from machines.core.instruction import ADDRESS, Flow, Operand, instruction
from machines.core.machine import Halt
from machines.core.stack_height import Height
from machines.stk.memory import WORD, Memory, word
from semantics.runtime.limits import spend
from semantics.runtime.outcomes import Fault

STRING = Operand(
    "a string in quotes",
    lambda value: type(value) is str or WORD.accepts(value),
    show=lambda value: "'" + value.replace("'", "''") + "'" if type(value) is str else str(value),
)

CHUNK = 80  # words of a string that are printed at a time
DIGITS = frozenset("0123456789")


@instruction("-- address", opcode=0, operands={"a": WORD})
def ADR(m: Memory, a: int) -> int:
    """BP + a"""
    return word(m.bp + a)


@instruction("-- a", opcode=1, operands={"a": WORD})
def LIT(m: Memory, a: int) -> int:
    """The constant a."""
    return a


@instruction("... --", opcode=2, operands={"n": WORD}, shape=Height.reserve)
def DSP(m: Memory, n: int) -> None:
    """Lower SP by n, clearing nothing."""
    m.set_sp(m.sp - n)


@instruction(opcode=3, operands={"a": ADDRESS}, flow=Flow.JUMP)
def BRN(m: Memory, a: int) -> None:
    """Go to a."""
    m.pc = a


@instruction("t --", opcode=4, operands={"a": ADDRESS}, flow=Flow.BRANCH)
def BZE(m: Memory, a: int, t: int) -> None:
    """Go to a if t is 0."""
    if t == 0:
        m.pc = a


@instruction(opcode=5, operands={"string": STRING})
def PRS(m: Memory, string: int) -> None:
    """Print the characters from the string's address downwards, until a 0."""
    while True:
        m.checked(string)
        words = m.mem[max(m.code_length, string - CHUNK) : string + 1][::-1]
        codes = list(itertools.takewhile(bool, words))
        spend(len(codes))
        m.io.write("".join([chr(c if 0 < c <= sys.maxunicode else c & 0xFF) for c in codes]))
        if len(codes) < len(words):
            return
        string -= len(words)


@instruction("s t -- r", opcode=6)
def ADD(m: Memory, s: int, t: int) -> int:
    """s + t"""
    return word(s + t)


@instruction("s t -- r", opcode=7)
def SUB(m: Memory, s: int, t: int) -> int:
    """s - t"""
    return word(s - t)


@instruction("s t -- r", opcode=8)
def MUL(m: Memory, s: int, t: int) -> int:
    """s × t"""
    return word(s * t)


@instruction("s t -- r", opcode=9)
def DVD(m: Memory, s: int, t: int) -> int:
    """s / t, truncated towards zero; a fault if t is 0"""
    if t == 0:
        raise Fault("division by zero")
    return word(int(s / t))  # a double is exact enough for any two words


@instruction("s t -- b", opcode=10)
def EQL(m: Memory, s: int, t: int) -> int:
    """1 if s = t, else 0"""
    return 1 if s == t else 0


@instruction("s t -- b", opcode=11)
def NEQ(m: Memory, s: int, t: int) -> int:
    """1 if s ≠ t, else 0"""
    return 1 if s != t else 0


@instruction("s t -- b", opcode=12)
def LSS(m: Memory, s: int, t: int) -> int:
    """1 if s < t, else 0"""
    return 1 if s < t else 0


@instruction("s t -- b", opcode=13)
def GEQ(m: Memory, s: int, t: int) -> int:
    """1 if s ≥ t, else 0"""
    return 1 if s >= t else 0


@instruction("s t -- b", opcode=14)
def GTR(m: Memory, s: int, t: int) -> int:
    """1 if s > t, else 0"""
    return 1 if s > t else 0


@instruction("s t -- b", opcode=15)
def LEQ(m: Memory, s: int, t: int) -> int:
    """1 if s ≤ t, else 0"""
    return 1 if s <= t else 0


@instruction("t -- r", opcode=16)
def NEG(m: Memory, t: int) -> int:
    """-t"""
    return word(-t)


@instruction("address -- value", opcode=17)
def VAL(m: Memory, address: int) -> int:
    """The word at the address."""
    return m.mem[m.checked(address)]


@instruction("address value --", opcode=18)
def STO(m: Memory, address: int, value: int) -> None:
    """Store the value at the address."""
    m.mem[m.checked(address)] = value


@instruction("base index size -- address", opcode=19)
def IND(m: Memory, base: int, index: int, size: int) -> int:
    """base - index; a fault unless 0 ≤ index < size"""
    if not 0 <= index < size:
        raise Fault("subscript out of range", f"{index} is not in 0..{size - 1}")
    return word(base - index)


@instruction(opcode=20)
def STK(m: Memory) -> None:
    """Dump the stack, from BP down to SP."""
    m.dump()


@instruction(opcode=21, flow=Flow.HALT)
def HLT(m: Memory) -> None:
    """Stop."""
    raise Halt


@instruction("address --", opcode=22)
def INN(m: Memory, address: int) -> None:
    """Read an integer into the word at the address."""
    m.checked(address)
    while m.io.peek().isspace():
        m.io.read()
    sign = m.io.read() if m.io.peek() in ("+", "-") else "+"
    if m.io.peek() not in DIGITS:
        raise Fault("invalid data", "expected a number") if m.io.read() else Fault("no more data")
    value = 0
    while m.io.peek() in DIGITS:
        value = word(10 * value + int(m.io.read()))
    m.mem[address] = word(-value) if sign == "-" else value


@instruction("t --", opcode=23)
def PRN(m: Memory, t: int) -> None:
    """Print a blank, and then t."""
    m.io.write(f" {t}")


@instruction(opcode=24)
def NLN(m: Memory) -> None:
    """Print a newline."""
    m.io.write("\n")


@instruction(opcode=25)
def NOP(m: Memory) -> None:
    """Nothing."""
