"""Terry's simple stack machine: one memory of 512 words for code, strings and stack."""

from machines.heights import Height
from machines.machine import Code, Machine
from machines.stk import instructions
from machines.stk.memory import Memory
from machines.stk.text import Assembly


class Words(Height):
    leaves = 0
    shares_operands = False

    @classmethod
    def stops_at(cls, address: int, code: Code) -> bool:
        """Only HLT stops these machines."""
        return False


machine = Machine(
    name="stk",
    summary="Terry's simple stack machine: one memory of 512 words",
    suffixes=(".stk",),
    instructions=instructions,
    state=Memory,
    height=Words,
    listing=Assembly(),
    operands_take_addresses=True,
)
