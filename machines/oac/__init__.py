"""A machine for Terry's one-address code: registers without limit, and no jumps."""

from machines.core.machine import Machine
from machines.oac import instructions
from machines.oac.state import Registers
from machines.oac.text import OacListing

machine = OAC = Machine(
    name="oac",
    summary="One-address code: registers without limit, read-only variables, and no jumps",
    suffixes=(".oac",),
    instructions=instructions,
    state=Registers,
    listing=OacListing("{instruction}", "{mnemonic} {operands}", ","),
)

__all__ = ["OAC", "Registers", "machine"]
