"""Terry's single-accumulator machine: 256 bytes for code, data and stack, and a macro assembler."""

from machines.acc import instructions
from machines.acc.listing import Assembly
from machines.acc.state import Processor
from machines.core.machine import Machine
from machines.core.stack_height import opaque

machine = Machine(
    name="acc",
    summary="Terry's single-accumulator machine: 8 bits, and one memory of 256 bytes",
    suffixes=(".asm",),
    instructions=instructions,
    state=Processor,
    height=opaque("its code may change itself, and its stack is anywhere in memory"),
    listing=Assembly(),
    operands_take_addresses=True,
)
