"""Terry's simple stack machine: one memory of 512 words for code, strings and stack."""

from machines.core.code import Code
from machines.core.machine import Machine
from machines.core.stack_height import Height
from machines.stk import instructions
from machines.stk.memory import Memory
from machines.stk.text import Assembly


class Words(Height):
    """The words above a frame's variables. A routine cannot pop those of its caller."""

    leaves = 0
    shares_operands = False

    @classmethod
    def stops_at(cls, address: int, code: Code) -> bool:
        """Return False, because only HLT stops these machines."""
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
