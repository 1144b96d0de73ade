"""A real subscript is truncated before its check, so one just past the last element passes."""

import math
from typing import Any

import semwb
from machines.euler.state import EulerState
from machines.euler.values import Reference, checked, deref, numeric
from semantics.runtime.outcomes import Fault
from semwb.kit import instruction


@instruction("v n -- r", mnemonic="]")
def subscript(m: EulerState, v: Any, n: Any) -> Reference:
    """A reference to element n of the list deref(v)."""
    index, elements = math.trunc(numeric(n)), checked(deref(v), list)
    if not 1 <= index <= len(elements):
        raise Fault("bad subscript", f"it is not within 1 to {len(elements)}")
    return Reference(elements, index)


language = semwb.language("euler").extend(
    "euler-subscript-truncated-first", instructions=[subscript]
)
