"""The 61 instructions of KBOX. In operands, i j k are I registers, f g h are F, r s are either."""

from __future__ import annotations

from machines.core.instruction import ADDRESS, Flow, instruction
from machines.core.machine import Halt
from machines.kbox.image import Literal, Static
from machines.kbox.operands import (
    COUNT,
    F_REGISTER,
    I_REGISTER,
    INPUT_FORMAT,
    LITERAL,
    OUTPUT_FORMAT,
    REGISTER,
    STATIC,
)
from machines.kbox.registers import HP, RP, SP
from machines.kbox.state import KboxState
from machines.kbox.words import BITS, GREATEST, LEAST, bits, real, unsigned, word
from semantics.runtime.outcomes import Fault

ONE_I = {"i": I_REGISTER}
TWO_I = {"i": I_REGISTER, "j": I_REGISTER}
THREE_I = {"i": I_REGISTER, "j": I_REGISTER, "k": I_REGISTER}
THREE_F = {"f": F_REGISTER, "g": F_REGISTER, "h": F_REGISTER}
SHIFT = {"i": I_REGISTER, "n": COUNT}
LABEL = {"label": ADDRESS}
LOW_BYTE = 0xFF


def check_divisor(divisor: float) -> None:
    if divisor == 0:
        raise Fault("division by zero")


def divided(a: int, b: int) -> int:
    """As in C. Python's `//` rounds down, which is one too low for an inexact negative result."""
    check_divisor(b)
    floor, rest = divmod(a, b)
    if floor > GREATEST:
        raise Fault("division overflow")
    return floor + 1 if rest and floor < 0 else floor


def order(a: float, b: float) -> str:
    return "EQ" if a == b else "GT" if a > b else "LT"


def rotated_left(w: int, n: int) -> int:
    return word(unsigned(w) << n % BITS | unsigned(w) >> -n % BITS)


# Moving words


@instruction(operands={"r": REGISTER, "literal": LITERAL})
def MOVI(m: KboxState, r: int, literal: Literal) -> None:
    """r := the literal's bits; for a string, a new handle"""
    m.r[r] = m.word_for(literal)


@instruction(operands={"r": REGISTER, "s": REGISTER})
def MOV(m: KboxState, r: int, s: int) -> None:
    """r := s, never converted"""
    m.r[r] = m.r[s]


@instruction(operands={"i": I_REGISTER, "=name": STATIC})
def LDA(m: KboxState, i: int, static: Static) -> None:
    """i := the address of a data name"""
    m.r[i] = static.address


@instruction(operands={"r": REGISTER, "i": I_REGISTER})
def LDR(m: KboxState, r: int, i: int) -> None:
    """r := memory[i]"""
    m.r[r] = m.load(m.r[i])


@instruction(operands={"r": REGISTER, "i": I_REGISTER})
def STR(m: KboxState, r: int, i: int) -> None:
    """memory[i] := r"""
    m.store(m.r[i], m.r[r])


@instruction("-- w", operands={"r": REGISTER})
def PUSH(m: KboxState, r: int) -> int:
    """SP := SP - 1, then memory[SP] := r"""
    return m.r[r] - (r == SP)


@instruction("w --", operands={"r": REGISTER})
def POP(m: KboxState, r: int, w: int) -> None:
    """r := memory[SP], then SP := SP + 1"""
    m.r[r] = word(w + 1) if r == SP else w


@instruction(operands={"f": F_REGISTER, "i": I_REGISTER})
def I2F(m: KboxState, f: int, i: int) -> None:
    """f := the double nearest to i"""
    m.r[f] = bits(float(m.r[i]))


@instruction(operands={"i": I_REGISTER, "f": F_REGISTER})
def F2I(m: KboxState, i: int, f: int) -> None:
    """i := f, truncated towards zero; -2⁶³ if that is no word"""
    x = real(m.r[f])
    m.r[i] = int(x) if abs(x) <= GREATEST else LEAST


# Integers


@instruction(operands=THREE_I)
def ADD(m: KboxState, i: int, j: int, k: int) -> None:
    """i := j + k, modulo 2⁶⁴"""
    m.r[i] = word(m.r[j] + m.r[k])


@instruction(operands=THREE_I)
def SUB(m: KboxState, i: int, j: int, k: int) -> None:
    """i := j - k, modulo 2⁶⁴"""
    m.r[i] = word(m.r[j] - m.r[k])


@instruction(operands=THREE_I)
def MUL(m: KboxState, i: int, j: int, k: int) -> None:
    """i := j × k, modulo 2⁶⁴"""
    m.r[i] = word(m.r[j] * m.r[k])


@instruction(operands=THREE_I)
def DIV(m: KboxState, i: int, j: int, k: int) -> None:
    """i := j / k, truncated towards zero; a fault if k is 0, and for -2⁶³ / -1"""
    m.r[i] = divided(m.r[j], m.r[k])


@instruction(operands=THREE_I)
def MOD(m: KboxState, i: int, j: int, k: int) -> None:
    """i := the remainder of DIV, which has the sign of j; faults as DIV does"""
    m.r[i] = m.r[j] - m.r[k] * divided(m.r[j], m.r[k])


# Modulo 2⁶⁴, signs make no difference to these three.
UADD, USUB, UMUL = ADD.renamed("UADD"), SUB.renamed("USUB"), MUL.renamed("UMUL")


@instruction(operands=THREE_I)
def UDIV(m: KboxState, i: int, j: int, k: int) -> None:
    """i := j / k, both unsigned; a fault if k is 0"""
    check_divisor(m.r[k])
    m.r[i] = word(unsigned(m.r[j]) // unsigned(m.r[k]))


@instruction(operands=THREE_I)
def UMOD(m: KboxState, i: int, j: int, k: int) -> None:
    """i := the remainder of UDIV"""
    check_divisor(m.r[k])
    m.r[i] = word(unsigned(m.r[j]) % unsigned(m.r[k]))


@instruction(operands=ONE_I)
def NEG(m: KboxState, i: int) -> None:
    """i := -i"""
    m.r[i] = word(-m.r[i])


@instruction(operands=ONE_I)
def INC(m: KboxState, i: int) -> None:
    """i := i + 1"""
    m.r[i] = word(m.r[i] + 1)


@instruction(operands=ONE_I)
def DEC(m: KboxState, i: int) -> None:
    """i := i - 1"""
    m.r[i] = word(m.r[i] - 1)


# Reals


@instruction(operands=THREE_F)
def FADD(m: KboxState, f: int, g: int, h: int) -> None:
    """f := g + h"""
    m.r[f] = bits(real(m.r[g]) + real(m.r[h]))


@instruction(operands=THREE_F)
def FSUB(m: KboxState, f: int, g: int, h: int) -> None:
    """f := g - h"""
    m.r[f] = bits(real(m.r[g]) - real(m.r[h]))


@instruction(operands=THREE_F)
def FMUL(m: KboxState, f: int, g: int, h: int) -> None:
    """f := g × h"""
    m.r[f] = bits(real(m.r[g]) * real(m.r[h]))


@instruction(operands=THREE_F)
def FDIV(m: KboxState, f: int, g: int, h: int) -> None:
    """f := g / h; a fault if h is zero"""
    check_divisor(real(m.r[h]))
    m.r[f] = bits(real(m.r[g]) / real(m.r[h]))


@instruction(operands={"f": F_REGISTER})
def FNEG(m: KboxState, f: int) -> None:
    """Flip the sign bit of f."""
    m.r[f] ^= LEAST


# Bits and truth values


@instruction(operands=THREE_I)
def BAND(m: KboxState, i: int, j: int, k: int) -> None:
    """i := j and k, bit by bit"""
    m.r[i] = m.r[j] & m.r[k]


@instruction(operands=THREE_I)
def BOR(m: KboxState, i: int, j: int, k: int) -> None:
    """i := j or k, bit by bit"""
    m.r[i] = m.r[j] | m.r[k]


@instruction(operands=THREE_I)
def BXOR(m: KboxState, i: int, j: int, k: int) -> None:
    """i := j xor k, bit by bit"""
    m.r[i] = m.r[j] ^ m.r[k]


@instruction(operands=ONE_I)
def BNOT(m: KboxState, i: int) -> None:
    """Flip every bit of i."""
    m.r[i] = ~m.r[i]


@instruction(operands=THREE_I)
def LAND(m: KboxState, i: int, j: int, k: int) -> None:
    """i := 1 if neither j nor k is 0, else 0"""
    m.r[i] = int(bool(m.r[j]) and bool(m.r[k]))


@instruction(operands=THREE_I)
def LOR(m: KboxState, i: int, j: int, k: int) -> None:
    """i := 1 if j or k is not 0, else 0"""
    m.r[i] = int(bool(m.r[j]) or bool(m.r[k]))


@instruction(operands=THREE_I)
def LXOR(m: KboxState, i: int, j: int, k: int) -> None:
    """i := 1 if just one of j and k is 0, else 0"""
    m.r[i] = int(bool(m.r[j]) != bool(m.r[k]))


@instruction(operands=ONE_I)
def LNOT(m: KboxState, i: int) -> None:
    """i := 1 if i is 0, else 0"""
    m.r[i] = int(m.r[i] == 0)


@instruction(operands=SHIFT)
def SHL(m: KboxState, i: int, n: int) -> None:
    """Shift i left by n modulo 64."""
    m.r[i] = word(m.r[i] << n % BITS)


ASHL = SHL.renamed("ASHL")


@instruction(operands=SHIFT)
def SHR(m: KboxState, i: int, n: int) -> None:
    """Shift i right by n modulo 64, bringing in zeros."""
    m.r[i] = word(unsigned(m.r[i]) >> n % BITS)


@instruction(operands=SHIFT)
def ASHR(m: KboxState, i: int, n: int) -> None:
    """Shift i right by n modulo 64, copying the sign."""
    m.r[i] >>= n % BITS


@instruction(operands=SHIFT)
def ROL(m: KboxState, i: int, n: int) -> None:
    """Rotate i left by n."""
    m.r[i] = rotated_left(m.r[i], n)


@instruction(operands=SHIFT)
def ROR(m: KboxState, i: int, n: int) -> None:
    """Rotate i right by n."""
    m.r[i] = rotated_left(m.r[i], -n)


# Control


@instruction(operands=TWO_I)
def CMP(m: KboxState, i: int, j: int) -> None:
    """Turn on just one of LT, EQ and GT, for i against j."""
    m.flag = order(m.r[i], m.r[j])


@instruction(operands=TWO_I)
def UCMP(m: KboxState, i: int, j: int) -> None:
    """The same, unsigned."""
    m.flag = order(unsigned(m.r[i]), unsigned(m.r[j]))


@instruction(operands={"f": F_REGISTER, "g": F_REGISTER})
def FCMP(m: KboxState, f: int, g: int) -> None:
    """The same for reals; LT if either is NaN."""
    m.flag = order(real(m.r[f]), real(m.r[g]))


@instruction(operands=LABEL, flow=Flow.JUMP)
def JMP(m: KboxState, label: int) -> None:
    """Jump."""
    m.pc = label


@instruction(operands=LABEL, flow=Flow.BRANCH)
def JEQ(m: KboxState, label: int) -> None:
    """Jump if EQ is on."""
    if m.flag == "EQ":
        m.pc = label


@instruction(operands=LABEL, flow=Flow.BRANCH)
def JNE(m: KboxState, label: int) -> None:
    """Jump if EQ is off."""
    if m.flag != "EQ":
        m.pc = label


@instruction(operands=LABEL, flow=Flow.BRANCH)
def JLT(m: KboxState, label: int) -> None:
    """Jump if LT is on."""
    if m.flag == "LT":
        m.pc = label


@instruction(operands=LABEL, flow=Flow.BRANCH)
def JLE(m: KboxState, label: int) -> None:
    """Jump if GT is off."""
    if m.flag != "GT":
        m.pc = label


@instruction(operands=LABEL, flow=Flow.BRANCH)
def JGT(m: KboxState, label: int) -> None:
    """Jump if GT is on."""
    if m.flag == "GT":
        m.pc = label


@instruction(operands=LABEL, flow=Flow.BRANCH)
def JGE(m: KboxState, label: int) -> None:
    """Jump if LT is off."""
    if m.flag != "LT":
        m.pc = label


@instruction(operands=LABEL, flow=Flow.CALL)
def CALL(m: KboxState, label: int) -> None:
    """RP := the index of the next instruction; jump."""
    m.r[RP], m.pc = m.pc, label


@instruction(flow=Flow.RETURN)
def RET(m: KboxState) -> None:
    """Jump to RP. If no instruction is there, stop."""
    m.pc = m.r[RP]


@instruction()
def NOP(m: KboxState) -> None:
    """Nothing."""


@instruction(flow=Flow.HALT)
def HALT(m: KboxState) -> None:
    """Stop."""
    raise Halt


# The heap


@instruction(operands=TWO_I)
def MALLOC(m: KboxState, i: int, j: int) -> None:
    """i := HP, and HP moves up by j words."""
    words = m.r[j]
    m.r[i] = m.r[HP]
    m.grow_heap(words)


@instruction(operands=TWO_I)
def DALLOC(m: KboxState, i: int, j: int) -> None:
    """Nothing: storage is never used again."""


# Input and output


@instruction("-- w", operands={"format": INPUT_FORMAT})
def GET(m: KboxState, format: str) -> int:
    """Read a value. With STR, also print the word read, on a line."""
    match format:
        case "INT":
            return m.console.integer()
        case "FLT":
            return bits(m.console.real())
        case "CHR":
            return m.console.byte()
    text = m.console.word()
    m.console.write(f"{text}\n")
    return m.word_for(text)


@instruction()
def GETLN(m: KboxState) -> None:
    """Discard input through the next line end."""
    m.console.skip_line()


@instruction("w --", operands={"format": OUTPUT_FORMAT})
def PUT(m: KboxState, format: str, w: int) -> None:
    """Print w."""
    match format:
        case "INT":
            m.console.write(str(w))
        case "FLT":
            m.console.write(f"{real(w):f}")
        case "STR":
            m.console.write(m.string(w))
        case "CHR":
            m.console.write_byte(w & LOW_BYTE)
        case "HEX" | "PTR":
            m.console.write(f"{unsigned(w):016x}")


@instruction()
def PUTLN(m: KboxState) -> None:
    """Print a line end."""
    m.console.write("\n")
