"""Terry's simple stack machine: one memory of 512 words for code, strings and stack."""

from machines.machine import Machine
from machines.stk import instructions
from machines.stk.memory import Memory
from machines.stk.text import Assembly

machine = Machine(
    name="stk",
    summary="Terry's simple stack machine: one memory of 512 words",
    suffixes=(".stk",),
    instructions=instructions,
    state=Memory,
    listing=Assembly(),
    operands_take_addresses=True,
)
