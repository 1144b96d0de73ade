"""The 61 instructions. [b] is the byte at address b. A flag that is not named stays as it is."""

from __future__ import annotations

from machines.acc.image import BYTE
from machines.acc.state import Processor
from machines.core.instruction import ADDRESS, Flow, instruction
from machines.core.machine import Halt

B, TARGET = {"b": BYTE}, {"b": ADDRESS}


@instruction(opcode=0)
def NOP(m: Processor) -> None:
    """Nothing."""


@instruction(opcode=1)
def CLA(m: Processor) -> None:
    """A := 0, with no change to the flags"""
    m.a = 0


@instruction(opcode=2)
def CLC(m: Processor) -> None:
    """C := 0"""
    m.carry = False


@instruction(opcode=3)
def CLX(m: Processor) -> None:
    """X := 0"""
    m.x = 0


@instruction(opcode=4)
def CMC(m: Processor) -> None:
    """C := not C"""
    m.carry = not m.carry


@instruction(opcode=5)
def INC(m: Processor) -> None:
    """A := A + 1; sets Z, P"""
    m.a = m.tested(m.a + 1)


@instruction(opcode=6)
def DEC(m: Processor) -> None:
    """A := A - 1; sets Z, P"""
    m.a = m.tested(m.a - 1)


@instruction(opcode=7)
def INX(m: Processor) -> None:
    """X := X + 1; sets Z, P from X"""
    m.x = m.tested(m.x + 1)


@instruction(opcode=8)
def DEX(m: Processor) -> None:
    """X := X - 1; sets Z, P from X"""
    m.x = m.tested(m.x - 1)


@instruction(opcode=9)
def TAX(m: Processor) -> None:
    """X := A"""
    m.x = m.a


@instruction(opcode=10)
def INI(m: Processor) -> None:
    """Read a decimal number into A; sets Z, P"""
    m.a = m.tested(m.keyboard.number(10))


@instruction(opcode=11)
def INH(m: Processor) -> None:
    """Read a hexadecimal number into A; sets Z, P"""
    m.a = m.tested(m.keyboard.number(16))


@instruction(opcode=12)
def INB(m: Processor) -> None:
    """Read a binary number into A; sets Z, P"""
    m.a = m.tested(m.keyboard.number(2))


@instruction(opcode=13)
def INA(m: Processor) -> None:
    """Read a character into A; sets Z, P"""
    m.a = m.tested(m.keyboard.character())


@instruction(opcode=14)
def OTI(m: Processor) -> None:
    """Print A as a signed number, and a space."""
    m.io.write(f"{m.a - 0x100 if m.a & 0x80 else m.a} ")


@instruction(opcode=15)
def OTC(m: Processor) -> None:
    """Print A as an unsigned number, and a space."""
    m.io.write(f"{m.a} ")


@instruction(opcode=16)
def OTH(m: Processor) -> None:
    """Print A as two hexadecimal digits, and a space."""
    m.io.write(f"{m.a:02X} ")


@instruction(opcode=17)
def OTB(m: Processor) -> None:
    """Print A as eight bits, and a space."""
    m.io.write(f"{m.a:08b} ")


@instruction(opcode=18)
def OTA(m: Processor) -> None:
    """Print the byte in A."""
    m.io.write(bytes([m.a]).decode("ascii", "surrogateescape"))


@instruction("-- a", opcode=19)
def PSH(m: Processor) -> int:
    """Push A."""
    return m.a


@instruction("a --", opcode=20)
def POP(m: Processor, a: int) -> None:
    """Pop into A; sets Z, P"""
    m.a = m.tested(a)


@instruction(opcode=21)
def SHL(m: Processor) -> None:
    """Shift A left, and its top bit into C; sets Z, P"""
    m.a = m.carried(m.a << 1)


@instruction(opcode=22)
def SHR(m: Processor) -> None:
    """Shift A right, filling with 0, and its low bit into C; sets Z, P"""
    m.carry = bool(m.a & 1)
    m.a = m.tested(m.a >> 1)


@instruction("address --", opcode=23, flow=Flow.RETURN)
def RET(m: Processor, address: int) -> None:
    """Pop into PC."""
    m.pc = address


@instruction(opcode=24, flow=Flow.HALT)
def HLT(m: Processor) -> None:
    """Stop."""
    raise Halt


@instruction(opcode=25, operands=B)
def LDA(m: Processor, b: int) -> None:
    """A := [b]; sets Z, P"""
    m.a = m.tested(m.mem[b])


@instruction(opcode=26, operands=B)
def LDX(m: Processor, b: int) -> None:
    """A := [b + X]; sets Z, P"""
    m.a = m.tested(m.mem[m.indexed(b)])


@instruction(opcode=27, operands=B)
def LDI(m: Processor, b: int) -> None:
    """A := b; sets Z, P"""
    m.a = m.tested(b)


@instruction("... --", opcode=28, operands=B)
def LSP(m: Processor, b: int) -> None:
    """SP := [b]"""
    m.sp = m.mem[b]


@instruction("... --", opcode=29, operands=B)
def LSI(m: Processor, b: int) -> None:
    """SP := b"""
    m.sp = b


@instruction(opcode=30, operands=B)
def STA(m: Processor, b: int) -> None:
    """[b] := A"""
    m.store(b, m.a)


@instruction(opcode=31, operands=B)
def STX(m: Processor, b: int) -> None:
    """[b + X] := A"""
    m.store(m.indexed(b), m.a)


@instruction(opcode=32, operands=B)
def ADD(m: Processor, b: int) -> None:
    """A := A + [b]; sets Z, P, C"""
    m.a = m.carried(m.a + m.mem[b])


@instruction(opcode=33, operands=B)
def ADX(m: Processor, b: int) -> None:
    """A := A + [b + X]; sets Z, P, C"""
    m.a = m.carried(m.a + m.mem[m.indexed(b)])


@instruction(opcode=34, operands=B)
def ADI(m: Processor, b: int) -> None:
    """A := A + b; sets Z, P, C"""
    m.a = m.carried(m.a + b)


@instruction(opcode=35, operands=B)
def ADC(m: Processor, b: int) -> None:
    """A := A + [b] + C; sets Z, P, C"""
    m.a = m.carried(m.a + m.mem[b] + m.carry)


@instruction(opcode=36, operands=B)
def ACX(m: Processor, b: int) -> None:
    """A := A + [b + X] + C; sets Z, P, C"""
    m.a = m.carried(m.a + m.mem[m.indexed(b)] + m.carry)


@instruction(opcode=37, operands=B)
def ACI(m: Processor, b: int) -> None:
    """A := A + b + C; sets Z, P, C"""
    m.a = m.carried(m.a + b + m.carry)


@instruction(opcode=38, operands=B)
def SUB(m: Processor, b: int) -> None:
    """A := A - [b]; sets Z, P, C"""
    m.a = m.carried(m.a - m.mem[b])


@instruction(opcode=39, operands=B)
def SBX(m: Processor, b: int) -> None:
    """A := A - [b + X]; sets Z, P, C"""
    m.a = m.carried(m.a - m.mem[m.indexed(b)])


@instruction(opcode=40, operands=B)
def SBI(m: Processor, b: int) -> None:
    """A := A - b; sets Z, P, C"""
    m.a = m.carried(m.a - b)


@instruction(opcode=41, operands=B)
def SBC(m: Processor, b: int) -> None:
    """A := A - [b] - C; sets Z, P, C"""
    m.a = m.carried(m.a - m.mem[b] - m.carry)


@instruction(opcode=42, operands=B)
def SCX(m: Processor, b: int) -> None:
    """A := A - [b + X] - C; sets Z, P, C"""
    m.a = m.carried(m.a - m.mem[m.indexed(b)] - m.carry)


@instruction(opcode=43, operands=B)
def SCI(m: Processor, b: int) -> None:
    """A := A - b - C; sets Z, P, C"""
    m.a = m.carried(m.a - b - m.carry)


@instruction(opcode=44, operands=B)
def CMP(m: Processor, b: int) -> None:
    """Sets Z, P, C from A - [b]"""
    m.carried(m.a - m.mem[b])


@instruction(opcode=45, operands=B)
def CPX(m: Processor, b: int) -> None:
    """Sets Z, P, C from A - [b + X]"""
    m.carried(m.a - m.mem[m.indexed(b)])


@instruction(opcode=46, operands=B)
def CPI(m: Processor, b: int) -> None:
    """Sets Z, P, C from A - b"""
    m.carried(m.a - b)


@instruction(opcode=47, operands=B)
def ANA(m: Processor, b: int) -> None:
    """A := A and [b]; sets Z, P; C := 0"""
    m.a = m.carried(m.a & m.mem[b])


@instruction(opcode=48, operands=B)
def ANX(m: Processor, b: int) -> None:
    """A := A and [b + X]; sets Z, P; C := 0"""
    m.a = m.carried(m.a & m.mem[m.indexed(b)])


@instruction(opcode=49, operands=B)
def ANI(m: Processor, b: int) -> None:
    """A := A and b; sets Z, P; C := 0"""
    m.a = m.carried(m.a & b)


@instruction(opcode=50, operands=B)
def ORA(m: Processor, b: int) -> None:
    """A := A or [b]; sets Z, P; C := 0"""
    m.a = m.carried(m.a | m.mem[b])


@instruction(opcode=51, operands=B)
def ORX(m: Processor, b: int) -> None:
    """A := A or [b + X]; sets Z, P; C := 0"""
    m.a = m.carried(m.a | m.mem[m.indexed(b)])


@instruction(opcode=52, operands=B)
def ORI(m: Processor, b: int) -> None:
    """A := A or b; sets Z, P; C := 0"""
    m.a = m.carried(m.a | b)


@instruction(opcode=53, operands=TARGET, flow=Flow.JUMP)
def BRN(m: Processor, b: int) -> None:
    """Go to b."""
    m.pc = b


@instruction(opcode=54, operands=TARGET, flow=Flow.BRANCH)
def BZE(m: Processor, b: int) -> None:
    """Go to b if Z."""
    if m.zero:
        m.pc = b


@instruction(opcode=55, operands=TARGET, flow=Flow.BRANCH)
def BNZ(m: Processor, b: int) -> None:
    """Go to b if not Z."""
    if not m.zero:
        m.pc = b


@instruction(opcode=56, operands=TARGET, flow=Flow.BRANCH)
def BPZ(m: Processor, b: int) -> None:
    """Go to b if P."""
    if m.positive:
        m.pc = b


@instruction(opcode=57, operands=TARGET, flow=Flow.BRANCH)
def BNG(m: Processor, b: int) -> None:
    """Go to b if not P."""
    if not m.positive:
        m.pc = b


@instruction(opcode=58, operands=TARGET, flow=Flow.BRANCH)
def BCC(m: Processor, b: int) -> None:
    """Go to b if not C."""
    if not m.carry:
        m.pc = b


@instruction(opcode=59, operands=TARGET, flow=Flow.BRANCH)
def BCS(m: Processor, b: int) -> None:
    """Go to b if C."""
    if m.carry:
        m.pc = b


@instruction("... --", opcode=60, operands=TARGET, flow=Flow.CALL)
def JSR(m: Processor, b: int) -> None:
    """Push the address of the next instruction, and go to b."""
    m.push(m.pc)
    m.pc = m.mem[m.pc - 1]  # b, read only now, because the push may have landed on it
