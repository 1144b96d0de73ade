"""The table of instructions. Rx is the left operand, and receives the result.

ADD, SUB, MUL and DVD each name two instructions, which the kind of the second operand tells apart.
Here the one that takes a variable ends in `.v`, which a listing leaves out.
"""

from __future__ import annotations

from machines.core.instruction import instruction
from machines.oac.operands import NUMBER, REGISTER, VARIABLE
from machines.oac.state import Registers
from machines.oac.words import add, divide, multiply, subtract

WITH_REGISTER = {"Rx": REGISTER, "Ry": REGISTER}
WITH_VARIABLE = {"Rx": REGISTER, "v": VARIABLE}
WITH_NUMBER = {"Rx": REGISTER, "n": NUMBER}


@instruction(operands=WITH_VARIABLE)
def LDA(m: Registers, x: int, v: str) -> None:
    """Load the variable v into Rx."""
    m.registers[x] = m.variables[v]


@instruction(operands=WITH_NUMBER)
def LDI(m: Registers, x: int, n: int) -> None:
    """Load the number n into Rx."""
    m.registers[x] = n


@instruction(operands=WITH_REGISTER)
def ADD(m: Registers, x: int, y: int) -> None:
    """Add Ry to Rx."""
    m.registers[x] = add(m.read(x), m.read(y))


@instruction(mnemonic="ADD.v", operands=WITH_VARIABLE)
def ADD_v(m: Registers, x: int, v: str) -> None:
    """Add the variable v to Rx."""
    m.registers[x] = add(m.read(x), m.variables[v])


@instruction(operands=WITH_NUMBER)
def ADI(m: Registers, x: int, n: int) -> None:
    """Add the number n to Rx."""
    m.registers[x] = add(m.read(x), n)


@instruction(operands=WITH_REGISTER)
def SUB(m: Registers, x: int, y: int) -> None:
    """Subtract Ry from Rx."""
    m.registers[x] = subtract(m.read(x), m.read(y))


@instruction(mnemonic="SUB.v", operands=WITH_VARIABLE)
def SUB_v(m: Registers, x: int, v: str) -> None:
    """Subtract the variable v from Rx."""
    m.registers[x] = subtract(m.read(x), m.variables[v])


@instruction(operands=WITH_NUMBER)
def SBI(m: Registers, x: int, n: int) -> None:
    """Subtract the number n from Rx."""
    m.registers[x] = subtract(m.read(x), n)


@instruction(operands=WITH_REGISTER)
def MUL(m: Registers, x: int, y: int) -> None:
    """Multiply Rx by Ry."""
    m.registers[x] = multiply(m.read(x), m.read(y))


@instruction(mnemonic="MUL.v", operands=WITH_VARIABLE)
def MUL_v(m: Registers, x: int, v: str) -> None:
    """Multiply Rx by the variable v."""
    m.registers[x] = multiply(m.read(x), m.variables[v])


@instruction(operands=WITH_NUMBER)
def MLI(m: Registers, x: int, n: int) -> None:
    """Multiply Rx by the number n."""
    m.registers[x] = multiply(m.read(x), n)


@instruction(operands=WITH_REGISTER)
def DVD(m: Registers, x: int, y: int) -> None:
    """Divide Rx by Ry."""
    m.registers[x] = divide(m.read(x), m.read(y))


@instruction(mnemonic="DVD.v", operands=WITH_VARIABLE)
def DVD_v(m: Registers, x: int, v: str) -> None:
    """Divide Rx by the variable v."""
    m.registers[x] = divide(m.read(x), m.variables[v])


@instruction(operands=WITH_NUMBER)
def DVI(m: Registers, x: int, n: int) -> None:
    """Divide Rx by the number n."""
    m.registers[x] = divide(m.read(x), n)


@instruction(operands={"Rx": REGISTER})
def PRN(m: Registers, x: int) -> None:
    """Print Rx in decimal, and a newline."""
    m.io.write(f"{m.read(x)}\n")
