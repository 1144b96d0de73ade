"""RV64IM: the integer instructions of 64-bit RISC-V, with multiplication and division."""

from machines.core.machine import Machine
from machines.core.stack_height import opaque
from machines.rv64 import instructions
from machines.rv64.image import ORIGIN
from machines.rv64.state import Rv64State
from machines.rv64.text import GnuSyntax

machine = RV64 = Machine(
    name="rv64",
    summary="RV64IM, with the standard calling convention and the GNU assembler's syntax",
    suffixes=(".s",),
    instructions=instructions,
    state=Rv64State,
    origin=ORIGIN,
    height=opaque("its stack is ordinary memory, and its returns are computed jumps"),
    listing=GnuSyntax(),
)

__all__ = ["RV64", "Rv64State", "machine"]
