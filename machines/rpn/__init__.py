"""A reverse Polish calculator: a stack, and no variables."""

from __future__ import annotations

from machines import sm
from machines.core.instruction import instruction
from machines.core.machine import Machine, State


@instruction("a -- a a")
def RDup(m: State, a: int) -> tuple[int, int]:
    """Copy the top."""
    return a, a


machine = Machine(
    name="rpn",
    summary="A reverse Polish calculator, without variables",
    suffixes=(".rpn",),
    instructions=[
        sm.SCstI.renamed("RCstI"),
        sm.SAdd.renamed("RAdd"),
        sm.SSub.renamed("RSub"),
        sm.SMul.renamed("RMul"),
        RDup,
        sm.SSwap.renamed("RSwap"),
    ],
    state=sm.Calculator,
    height=sm.OneResult,
)
