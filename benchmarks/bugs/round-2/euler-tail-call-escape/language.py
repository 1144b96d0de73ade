"""A tail call drops its record unless an argument is a procedure, but a list may hold one too."""

from typing import Any

import semwb
from machines.core.instruction import Flow
from machines.euler.state import EulerState
from machines.euler.values import Procedure, checked, deref
from semwb.kit import instruction


def can_drop_record(m: EulerState, callee: Procedure, arguments: list[Any]) -> bool:
    is_last = m.fetch(m.pc).instruction.mnemonic == "endproc"
    needs_record = callee.home is m.record.link or any(type(a) is Procedure for a in arguments)
    return is_last and not needs_record


@instruction("... v l --", flow=Flow.CALL, shape=lambda h: h.replace(2, 1))
def call(m: EulerState, v: Any, arguments: Any) -> None:
    """Enter the procedure deref(v). A call that ends a procedure takes the place of its record."""
    callee = checked(deref(v), Procedure)
    if can_drop_record(m, callee, checked(arguments, list)):
        m.pc = m.record.resume
        m.leave()
    m.invoke(callee, arguments)


language = semwb.language("euler").extend("euler-tail-call-escape", instructions=[call])
