"""An SECD machine, after Landin, that can call a compiler while it runs."""

from machines.core.machine import Machine
from machines.core.stack_height import opaque
from machines.secd import instructions
from machines.secd.state import SECDState

machine = SECD = Machine(
    name="secd",
    summary="Stack, environment, control and dump, with a compiler to call at run time",
    instructions=instructions,
    state=SECDState,
    height=opaque("it compiles code as it runs"),
    origin=10_000,  # the addresses below are for a language's library
)

__all__ = ["SECD", "SECDState", "machine"]
