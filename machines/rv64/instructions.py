"""The instructions of RV64IM, and the few pseudo-instructions that run as one step.

The other pseudo-instructions are in `forms.py`. A label or a symbol arrives as a `Linked`, whose
name `int` drops.
"""

from __future__ import annotations

from machines.core.instruction import ADDRESS, Flow, instruction
from machines.rv64.image import WIDTH
from machines.rv64.library import JUNK, system_call
from machines.rv64.memory import I8, I16, I32, I64, PUT_8, PUT_16, PUT_32, PUT_64, U8, U16, U32
from machines.rv64.operands import CONSTANT, IMMEDIATE, LOCATION, REGISTER, SHIFT, SHIFT_32, UPPER
from machines.rv64.registers import RA, T1, ZERO
from machines.rv64.state import Rv64State
from machines.rv64.words import MASK, MASK_32, quotient, remainder, signed_32
from semantics.runtime.outcomes import Fault

R_TYPE = {"rd": REGISTER, "rs1": REGISTER, "rs2": REGISTER}
I_TYPE = {"rd": REGISTER, "rs1": REGISTER, "imm": IMMEDIATE}
U_TYPE = {"rd": REGISTER, "imm": UPPER}
SHIFT_BY = {"rd": REGISTER, "rs1": REGISTER, "shamt": SHIFT}
SHIFT_32_BY = {"rd": REGISTER, "rs1": REGISTER, "shamt": SHIFT_32}
LOAD = {"rd": REGISTER, "offset": IMMEDIATE, "rs1": REGISTER}
STORE = {"rs2": REGISTER, "offset": IMMEDIATE, "rs1": REGISTER}
BRANCH = {"rs1": REGISTER, "rs2": REGISTER, "label": ADDRESS}
LABEL = {"label": ADDRESS}


# Arithmetic and logic


@instruction(operands=R_TYPE)
def add(m: Rv64State, rd: int, rs1: int, rs2: int) -> None:
    """rd := rs1 + rs2"""
    m.set(rd, m.x[rs1] + m.x[rs2])


@instruction(operands=R_TYPE)
def sub(m: Rv64State, rd: int, rs1: int, rs2: int) -> None:
    """rd := rs1 - rs2"""
    m.set(rd, m.x[rs1] - m.x[rs2])


@instruction(mnemonic="and", operands=R_TYPE)
def and_(m: Rv64State, rd: int, rs1: int, rs2: int) -> None:
    """rd := rs1 and rs2, bit by bit"""
    m.set(rd, m.x[rs1] & m.x[rs2])


@instruction(mnemonic="or", operands=R_TYPE)
def or_(m: Rv64State, rd: int, rs1: int, rs2: int) -> None:
    """rd := rs1 or rs2, bit by bit"""
    m.set(rd, m.x[rs1] | m.x[rs2])


@instruction(operands=R_TYPE)
def xor(m: Rv64State, rd: int, rs1: int, rs2: int) -> None:
    """rd := rs1 xor rs2, bit by bit"""
    m.set(rd, m.x[rs1] ^ m.x[rs2])


@instruction(operands=R_TYPE)
def sll(m: Rv64State, rd: int, rs1: int, rs2: int) -> None:
    """rd := rs1 shifted left by rs2 modulo 64"""
    m.set(rd, m.x[rs1] << (m.x[rs2] & 63))


@instruction(operands=R_TYPE)
def srl(m: Rv64State, rd: int, rs1: int, rs2: int) -> None:
    """rd := rs1 shifted right by rs2 modulo 64, bringing in zeros"""
    m.set(rd, (m.x[rs1] & MASK) >> (m.x[rs2] & 63))


@instruction(operands=R_TYPE)
def sra(m: Rv64State, rd: int, rs1: int, rs2: int) -> None:
    """rd := rs1 shifted right by rs2 modulo 64, copying the sign"""
    m.set(rd, m.x[rs1] >> (m.x[rs2] & 63))


@instruction(operands=R_TYPE)
def slt(m: Rv64State, rd: int, rs1: int, rs2: int) -> None:
    """rd := 1 if rs1 < rs2, else 0"""
    m.set(rd, 1 if m.x[rs1] < m.x[rs2] else 0)


@instruction(operands=R_TYPE)
def sltu(m: Rv64State, rd: int, rs1: int, rs2: int) -> None:
    """rd := 1 if rs1 < rs2, unsigned, else 0"""
    m.set(rd, 1 if m.x[rs1] & MASK < m.x[rs2] & MASK else 0)


@instruction(operands=I_TYPE)
def addi(m: Rv64State, rd: int, rs1: int, imm: int) -> None:
    """rd := rs1 + imm"""
    m.set(rd, m.x[rs1] + imm)


@instruction(operands=I_TYPE)
def andi(m: Rv64State, rd: int, rs1: int, imm: int) -> None:
    """rd := rs1 and imm"""
    m.set(rd, m.x[rs1] & imm)


@instruction(operands=I_TYPE)
def ori(m: Rv64State, rd: int, rs1: int, imm: int) -> None:
    """rd := rs1 or imm"""
    m.set(rd, m.x[rs1] | imm)


@instruction(operands=I_TYPE)
def xori(m: Rv64State, rd: int, rs1: int, imm: int) -> None:
    """rd := rs1 xor imm"""
    m.set(rd, m.x[rs1] ^ imm)


@instruction(operands=I_TYPE)
def slti(m: Rv64State, rd: int, rs1: int, imm: int) -> None:
    """rd := 1 if rs1 < imm, else 0"""
    m.set(rd, 1 if m.x[rs1] < imm else 0)


@instruction(operands=I_TYPE)
def sltiu(m: Rv64State, rd: int, rs1: int, imm: int) -> None:
    """rd := 1 if rs1 < imm, unsigned, else 0"""
    m.set(rd, 1 if m.x[rs1] & MASK < imm & MASK else 0)


@instruction(operands=SHIFT_BY)
def slli(m: Rv64State, rd: int, rs1: int, shamt: int) -> None:
    """rd := rs1 shifted left"""
    m.set(rd, m.x[rs1] << shamt)


@instruction(operands=SHIFT_BY)
def srli(m: Rv64State, rd: int, rs1: int, shamt: int) -> None:
    """rd := rs1 shifted right, bringing in zeros"""
    m.set(rd, (m.x[rs1] & MASK) >> shamt)


@instruction(operands=SHIFT_BY)
def srai(m: Rv64State, rd: int, rs1: int, shamt: int) -> None:
    """rd := rs1 shifted right, copying the sign"""
    m.set(rd, m.x[rs1] >> shamt)


@instruction(operands=U_TYPE)
def lui(m: Rv64State, rd: int, imm: int) -> None:
    """rd := imm × 4096, on 32 bits"""
    m.set_32(rd, imm << 12)


@instruction(operands=U_TYPE)
def auipc(m: Rv64State, rd: int, imm: int) -> None:
    """rd := this instruction's address + what lui gives"""
    m.set(rd, m.pc - WIDTH + signed_32(imm << 12))


# Arithmetic on the low 32 bits. Each result is sign-extended.


@instruction(operands=R_TYPE)
def addw(m: Rv64State, rd: int, rs1: int, rs2: int) -> None:
    """rd := rs1 + rs2, on 32 bits"""
    m.set_32(rd, m.x[rs1] + m.x[rs2])


@instruction(operands=R_TYPE)
def subw(m: Rv64State, rd: int, rs1: int, rs2: int) -> None:
    """rd := rs1 - rs2, on 32 bits"""
    m.set_32(rd, m.x[rs1] - m.x[rs2])


@instruction(operands=I_TYPE)
def addiw(m: Rv64State, rd: int, rs1: int, imm: int) -> None:
    """rd := rs1 + imm, on 32 bits"""
    m.set_32(rd, m.x[rs1] + imm)


@instruction(operands=R_TYPE)
def sllw(m: Rv64State, rd: int, rs1: int, rs2: int) -> None:
    """rd := rs1 shifted left by rs2 modulo 32, on 32 bits"""
    m.set_32(rd, m.x[rs1] << (m.x[rs2] & 31))


@instruction(operands=R_TYPE)
def srlw(m: Rv64State, rd: int, rs1: int, rs2: int) -> None:
    """rd := rs1 shifted right by rs2 modulo 32, bringing in zeros, on 32 bits"""
    m.set_32(rd, (m.x[rs1] & MASK_32) >> (m.x[rs2] & 31))


@instruction(operands=R_TYPE)
def sraw(m: Rv64State, rd: int, rs1: int, rs2: int) -> None:
    """rd := rs1 shifted right by rs2 modulo 32, copying the sign, on 32 bits"""
    m.set_32(rd, signed_32(m.x[rs1]) >> (m.x[rs2] & 31))


@instruction(operands=SHIFT_32_BY)
def slliw(m: Rv64State, rd: int, rs1: int, shamt: int) -> None:
    """rd := rs1 shifted left, on 32 bits"""
    m.set_32(rd, m.x[rs1] << shamt)


@instruction(operands=SHIFT_32_BY)
def srliw(m: Rv64State, rd: int, rs1: int, shamt: int) -> None:
    """rd := rs1 shifted right, bringing in zeros, on 32 bits"""
    m.set_32(rd, (m.x[rs1] & MASK_32) >> shamt)


@instruction(operands=SHIFT_32_BY)
def sraiw(m: Rv64State, rd: int, rs1: int, shamt: int) -> None:
    """rd := rs1 shifted right, copying the sign, on 32 bits"""
    m.set_32(rd, signed_32(m.x[rs1]) >> shamt)


# Multiplication and division


@instruction(operands=R_TYPE)
def mul(m: Rv64State, rd: int, rs1: int, rs2: int) -> None:
    """rd := the low 64 bits of rs1 × rs2"""
    m.set(rd, m.x[rs1] * m.x[rs2])


@instruction(operands=R_TYPE)
def mulh(m: Rv64State, rd: int, rs1: int, rs2: int) -> None:
    """rd := the high 64 bits of rs1 × rs2"""
    m.set(rd, m.x[rs1] * m.x[rs2] >> 64)


@instruction(operands=R_TYPE)
def mulhsu(m: Rv64State, rd: int, rs1: int, rs2: int) -> None:
    """rd := the same, with rs2 unsigned"""
    m.set(rd, m.x[rs1] * (m.x[rs2] & MASK) >> 64)


@instruction(operands=R_TYPE)
def mulhu(m: Rv64State, rd: int, rs1: int, rs2: int) -> None:
    """rd := the same, with both unsigned"""
    m.set(rd, (m.x[rs1] & MASK) * (m.x[rs2] & MASK) >> 64)


@instruction(operands=R_TYPE)
def div(m: Rv64State, rd: int, rs1: int, rs2: int) -> None:
    """rd := rs1 / rs2, truncated towards zero; -1 if rs2 is 0"""
    m.set(rd, quotient(m.x[rs1], m.x[rs2]))


@instruction(operands=R_TYPE)
def divu(m: Rv64State, rd: int, rs1: int, rs2: int) -> None:
    """rd := the same, unsigned"""
    m.set(rd, quotient(m.x[rs1] & MASK, m.x[rs2] & MASK))


@instruction(operands=R_TYPE)
def rem(m: Rv64State, rd: int, rs1: int, rs2: int) -> None:
    """rd := the remainder of div; rs1 if rs2 is 0"""
    m.set(rd, remainder(m.x[rs1], m.x[rs2]))


@instruction(operands=R_TYPE)
def remu(m: Rv64State, rd: int, rs1: int, rs2: int) -> None:
    """rd := the remainder of divu"""
    m.set(rd, remainder(m.x[rs1] & MASK, m.x[rs2] & MASK))


@instruction(operands=R_TYPE)
def mulw(m: Rv64State, rd: int, rs1: int, rs2: int) -> None:
    """rd := rs1 × rs2, on 32 bits"""
    m.set_32(rd, m.x[rs1] * m.x[rs2])


@instruction(operands=R_TYPE)
def divw(m: Rv64State, rd: int, rs1: int, rs2: int) -> None:
    """rd := what div gives, on 32 bits"""
    m.set_32(rd, quotient(signed_32(m.x[rs1]), signed_32(m.x[rs2])))


@instruction(operands=R_TYPE)
def divuw(m: Rv64State, rd: int, rs1: int, rs2: int) -> None:
    """rd := what divu gives, on 32 bits"""
    m.set_32(rd, quotient(m.x[rs1] & MASK_32, m.x[rs2] & MASK_32))


@instruction(operands=R_TYPE)
def remw(m: Rv64State, rd: int, rs1: int, rs2: int) -> None:
    """rd := what rem gives, on 32 bits"""
    m.set_32(rd, remainder(signed_32(m.x[rs1]), signed_32(m.x[rs2])))


@instruction(operands=R_TYPE)
def remuw(m: Rv64State, rd: int, rs1: int, rs2: int) -> None:
    """rd := what remu gives, on 32 bits"""
    m.set_32(rd, remainder(m.x[rs1] & MASK_32, m.x[rs2] & MASK_32))


# Loads and stores


@instruction(operands=LOAD)
def lb(m: Rv64State, rd: int, offset: int, rs1: int) -> None:
    """rd := the byte at rs1 + offset, sign-extended"""
    m.set(rd, m.load(m.x[rs1] + offset, 1, I8))


@instruction(operands=LOAD)
def lh(m: Rv64State, rd: int, offset: int, rs1: int) -> None:
    """rd := the 2 bytes at rs1 + offset, sign-extended"""
    m.set(rd, m.load(m.x[rs1] + offset, 2, I16))


@instruction(operands=LOAD)
def lw(m: Rv64State, rd: int, offset: int, rs1: int) -> None:
    """rd := the 4 bytes at rs1 + offset, sign-extended"""
    m.set(rd, m.load(m.x[rs1] + offset, 4, I32))


@instruction(operands=LOAD)
def ld(m: Rv64State, rd: int, offset: int, rs1: int) -> None:
    """rd := the 8 bytes at rs1 + offset"""
    m.set(rd, m.load(m.x[rs1] + offset, 8, I64))


@instruction(operands=LOAD)
def lbu(m: Rv64State, rd: int, offset: int, rs1: int) -> None:
    """rd := the byte at rs1 + offset, zero-extended"""
    m.set(rd, m.load(m.x[rs1] + offset, 1, U8))


@instruction(operands=LOAD)
def lhu(m: Rv64State, rd: int, offset: int, rs1: int) -> None:
    """rd := the 2 bytes at rs1 + offset, zero-extended"""
    m.set(rd, m.load(m.x[rs1] + offset, 2, U16))


@instruction(operands=LOAD)
def lwu(m: Rv64State, rd: int, offset: int, rs1: int) -> None:
    """rd := the 4 bytes at rs1 + offset, zero-extended"""
    m.set(rd, m.load(m.x[rs1] + offset, 4, U32))


@instruction(operands=STORE)
def sb(m: Rv64State, rs2: int, offset: int, rs1: int) -> None:
    """Store the low byte of rs2 at rs1 + offset."""
    m.store(m.x[rs1] + offset, 1, PUT_8, m.x[rs2] & 0xFF)


@instruction(operands=STORE)
def sh(m: Rv64State, rs2: int, offset: int, rs1: int) -> None:
    """Store the low 2 bytes of rs2 at rs1 + offset."""
    m.store(m.x[rs1] + offset, 2, PUT_16, m.x[rs2] & 0xFFFF)


@instruction(operands=STORE)
def sw(m: Rv64State, rs2: int, offset: int, rs1: int) -> None:
    """Store the low 4 bytes of rs2 at rs1 + offset."""
    m.store(m.x[rs1] + offset, 4, PUT_32, m.x[rs2] & MASK_32)


@instruction(operands=STORE)
def sd(m: Rv64State, rs2: int, offset: int, rs1: int) -> None:
    """Store rs2 at rs1 + offset."""
    m.store(m.x[rs1] + offset, 8, PUT_64, m.x[rs2])


# Control


@instruction(operands=BRANCH, flow=Flow.BRANCH)
def beq(m: Rv64State, rs1: int, rs2: int, label: int) -> None:
    """Jump if rs1 = rs2."""
    if m.x[rs1] == m.x[rs2]:
        m.pc = int(label)


@instruction(operands=BRANCH, flow=Flow.BRANCH)
def bne(m: Rv64State, rs1: int, rs2: int, label: int) -> None:
    """Jump if rs1 ≠ rs2."""
    if m.x[rs1] != m.x[rs2]:
        m.pc = int(label)


@instruction(operands=BRANCH, flow=Flow.BRANCH)
def blt(m: Rv64State, rs1: int, rs2: int, label: int) -> None:
    """Jump if rs1 < rs2."""
    if m.x[rs1] < m.x[rs2]:
        m.pc = int(label)


@instruction(operands=BRANCH, flow=Flow.BRANCH)
def bge(m: Rv64State, rs1: int, rs2: int, label: int) -> None:
    """Jump if rs1 ≥ rs2."""
    if m.x[rs1] >= m.x[rs2]:
        m.pc = int(label)


@instruction(operands=BRANCH, flow=Flow.BRANCH)
def bltu(m: Rv64State, rs1: int, rs2: int, label: int) -> None:
    """Jump if rs1 < rs2, unsigned."""
    if m.x[rs1] & MASK < m.x[rs2] & MASK:
        m.pc = int(label)


@instruction(operands=BRANCH, flow=Flow.BRANCH)
def bgeu(m: Rv64State, rs1: int, rs2: int, label: int) -> None:
    """Jump if rs1 ≥ rs2, unsigned."""
    if m.x[rs1] & MASK >= m.x[rs2] & MASK:
        m.pc = int(label)


@instruction(operands={"rd": REGISTER, "label": ADDRESS}, flow=Flow.CALL)
def jal(m: Rv64State, rd: int, label: int) -> None:
    """rd := the next instruction's address; jump."""
    m.jump_and_link(rd, int(label))


@instruction(operands=LOAD, flow=Flow.CALL)
def jalr(m: Rv64State, rd: int, offset: int, rs1: int) -> None:
    """The same, to rs1 + offset with its lowest bit cleared."""
    m.jump_and_link(rd, m.destination(m.x[rs1] + offset))
    if rd == ZERO and rs1 == RA:
        m.note_return()


@instruction()
def ecall(m: Rv64State) -> None:
    """Make the Linux system call whose number is in a7."""
    system_call(m)


@instruction(flow=Flow.HALT)
def ebreak(m: Rv64State) -> None:
    """The fault `breakpoint`."""
    raise Fault("breakpoint")


@instruction()
def fence(m: Rv64State) -> None:
    """Nothing, since there is one hart."""


# Pseudo-instructions whose expansion has no fixed length, or whose flow is worth knowing


@instruction(operands={"rd": REGISTER, "imm": CONSTANT})
def li(m: Rv64State, rd: int, imm: int) -> None:
    """rd := imm, of up to 64 bits"""
    m.set(rd, imm)


@instruction(operands={"rd": REGISTER, "symbol": LOCATION})
def lla(m: Rv64State, rd: int, symbol: int) -> None:
    """rd := the symbol's address"""
    m.set(rd, int(symbol))


@instruction(operands=LABEL, flow=Flow.JUMP)
def j(m: Rv64State, label: int) -> None:
    """Jump."""
    m.pc = int(label)


@instruction(operands={"rs1": REGISTER}, flow=Flow.COMPUTED)
def jr(m: Rv64State, rs1: int) -> None:
    """Jump to rs1."""
    m.pc = m.destination(m.x[rs1])
    if rs1 == RA:
        m.note_return()


@instruction(operands=LABEL, flow=Flow.CALL)
def call(m: Rv64State, label: int) -> None:
    """ra := the next instruction's address; jump."""
    m.jump_and_link(RA, int(label))


@instruction(operands=LABEL, flow=Flow.JUMP)
def tail(m: Rv64State, label: int) -> None:
    """Jump to a function, and leave junk in t1."""
    m.x[T1], m.pc = JUNK, int(label)
    m.note_tail_call(m.pc)


@instruction(flow=Flow.RETURN)
def ret(m: Rv64State) -> None:
    """Jump to ra."""
    m.pc = m.destination(m.x[RA])
    m.note_return()
