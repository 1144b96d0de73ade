"""`force` takes a stored #f for no value, so such a promise runs again each time."""

import semwb
from machines.core.instruction import NATURAL, Flow
from machines.secd import instructions as standard
from machines.secd.state import SECDState
from machines.secd.values import Control, Promise, Value
from semantics.runtime.outcomes import Fault
from semwb.kit import instruction


@instruction("p v -- w")
def UPD(m: SECDState, promise: Promise, value: Value) -> Value:
    """Give the promise p the value v, unless it has one by now; w is its value"""
    if is_pending(promise):
        promise.value = value
    return promise.value


def is_pending(promise: Promise) -> bool:
    return promise.value is None or promise.value is False


@instruction("... --", operands={"n": NATURAL}, flow=Flow.COMPUTED)
def AP(m: SECDState, n: int) -> None:
    """Pop n arguments and a function, and call it. `force` is done in line"""
    start = len(m.stack) - n - 1
    function, *arguments = m.stack[start:]
    del m.stack[start:]
    match function, arguments:
        case Control("force"), [Promise() as promise] if promise.body and is_pending(promise):
            m.push(promise)
            m.frame, (m.segment, m.pc) = promise.frame, promise.body
            return
    try:
        standard.call(m, function, arguments)
    except Fault as fault:
        raise m.explained(fault) from None


language = semwb.language("skeme").extend("skeme-false-promise", instructions=[UPD, AP])
