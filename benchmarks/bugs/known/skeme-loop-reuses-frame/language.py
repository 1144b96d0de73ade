"""A function that calls itself in tail position reuses its frame, which all its closures share."""

import semwb
from machines.secd import instructions as secd
from machines.secd import values as v
from semwb.kit import NATURAL, Flow, instruction

OWNERS = {}


@instruction("... --", operands={"n": NATURAL}, flow=Flow.COMPUTED)
def AP(m, n):
    """Call."""
    start = len(m.stack) - n
    arguments = m.stack[start:]
    del m.stack[start:]
    function, before = m.pop(), m.frame
    in_tail = not m.dump or m.dump[-1][2] is not before
    secd.call(m, function, arguments)
    if type(function) is v.Lambda:
        if in_tail and OWNERS.get(id(before), (None,))[0] is function:
            before.names.clear()
            before.names.update(m.frame.names)
            m.frame = before
        OWNERS[id(m.frame)] = function, m.frame


language = semwb.language("skeme").extend("loop-reuses-frame", instructions=[AP])
