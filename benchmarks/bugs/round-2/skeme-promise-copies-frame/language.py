"""A promise copies the local frame that it is made in, so the two miss each other's changes."""

import semwb
from machines.core.instruction import ADDRESS
from machines.secd.state import Frame, SECDState
from machines.secd.values import Promise, Value
from semwb.kit import instruction


@instruction("-- p", operands={"a": ADDRESS})
def LDP(m: SECDState, a: int) -> Value:
    """A promise: the code at a, with the values that the local variables have"""
    frame = m.frame
    if frame.link:
        frame = Frame(dict(frame.names), frame.link, frame.level)
    return Promise((m.segment, a), frame)


language = semwb.language("skeme").extend("skeme-promise-copies-frame", instructions=[LDP])
