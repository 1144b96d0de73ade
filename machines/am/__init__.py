"""AM, the abstract machine for EPL."""

from machines.am import instructions
from machines.am.state import AMState
from machines.listing import Listing
from machines.machine import Machine

machine = AM = Machine(
    name="am",
    summary="The abstract machine for EPL: a data stack, and frames with relative links",
    suffixes=(".am",),
    instructions=instructions,
    state=AMState,
    listing=Listing("{address}: {instruction};", "{mnemonic}({operands})", ","),
    origin=1,
)

__all__ = ["AM", "AMState", "machine"]
