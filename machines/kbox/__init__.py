"""KBOX, the register machine of Kaiser's *Fun With Programming Languages*."""

from machines.core.machine import Machine
from machines.kbox import instructions
from machines.kbox.heights import Frames
from machines.kbox.state import KboxState
from machines.kbox.text import Kcode

machine = KBOX = Machine(
    name="kbox",
    summary="Kaiser's register machine: untagged 64-bit words, a stack and a heap",
    suffixes=(".k",),
    instructions=instructions,
    state=KboxState,
    height=Frames,
    listing=Kcode(),
)

__all__ = ["KBOX", "KboxState", "machine"]
