"""Terry's final stack machine, which finds frames through a display, and has processes."""

from machines.core.machine import Machine, table_of
from machines.display import instructions
from machines.display.state import Final
from machines.stk import machine as simple
from machines.stk.text import Assembly

# By opcode. Those that are not declared in `instructions` are the simple machine's own entries.
ORDER = """
    CAL RET ADR FRK CBG LIT DSP BRN BZE PRS WGT SIG CND NFN MST ADD SUB MUL DVD EQL NEQ LSS GEQ GTR
    LEQ NEG VAL STO IND STK HLT INN PRN NLN NOP
"""

_entries = simple.instructions | table_of(instructions)

machine = Machine(
    name="display",
    summary="Terry's final stack machine: one memory, a display, and processes",
    suffixes=(".disp",),
    instructions=[
        _entries[name].renamed(name, opcode) for opcode, name in enumerate(ORDER.split())
    ],
    state=Final,
    height=simple.height,
    listing=Assembly(string=r"'(?:[^'\n]|'')*'"),
    operands_take_addresses=True,
)
