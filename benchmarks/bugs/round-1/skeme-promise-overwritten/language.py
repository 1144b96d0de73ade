"""A promise that forces itself takes the last value found, where the first should stay."""

import semwb
from machines.secd.state import SECDState
from machines.secd.values import Promise, Value
from semwb.kit import instruction


@instruction("p v -- w")
def UPD(m: SECDState, promise: Promise, value: Value) -> Value:
    """Give the promise p the value v."""
    promise.value, promise.body, promise.frame = value, None, None
    return value


language = semwb.language("skeme").extend("skeme-promise-overwritten", instructions=[UPD])
