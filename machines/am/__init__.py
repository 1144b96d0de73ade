"""AM, the abstract machine for EPL."""

from machines.am import instructions
from machines.am.state import AMState
from machines.core.code import Code
from machines.core.listing import Listing
from machines.core.machine import Machine
from machines.core.stack_height import Height


class DataStack(Height):
    """The data stack must be empty at the end. A jump to 0 also stops the machine."""

    leaves = 0

    @classmethod
    def stops_at(cls, address: int, code: Code) -> bool:
        return address == 0 or super().stops_at(address, code)


machine = AM = Machine(
    name="am",
    summary="The abstract machine for EPL: a data stack, and frames with relative links",
    suffixes=(".am",),
    instructions=instructions,
    state=AMState,
    listing=Listing("{address}: {instruction};", "{mnemonic}({operands})", ","),
    origin=1,
    height=DataStack,
)

__all__ = ["AM", "AMState", "machine"]
