"""After a partial match, sublist? goes on from the mismatch, and misses an overlapping start."""

import semwb
from machines.core.instruction import NATURAL, Flow
from machines.secd import instructions as standard
from machines.secd.primitives.lists import same_shape
from machines.secd.state import SECDState
from machines.secd.values import List, Primitive, Value, items
from semantics.runtime.limits import spend
from semantics.runtime.outcomes import Fault
from semwb.kit import instruction


def occurs(part: list[Value], whole: list[Value]) -> bool:
    spend(len(whole))
    matched = 0
    for item in whole:
        if matched == len(part):
            break
        if same_shape(part[matched], item):
            matched += 1
        else:
            matched = int(same_shape(part[0], item))
    return matched == len(part)


def is_search(function: Value, arguments: list[Value]) -> bool:
    is_sublist = type(function) is Primitive and function.name == "sublist?"
    return is_sublist and [type(argument) for argument in arguments] == [List, List]


@instruction("... --", operands={"n": NATURAL}, flow=Flow.COMPUTED)
def AP(m: SECDState, n: int) -> None:
    """Pop n arguments and a function, and call it. `sublist?` takes a single pass"""
    start = len(m.stack) - n - 1
    function, *arguments = m.stack[start:]
    del m.stack[start:]
    if is_search(function, arguments):
        return m.give(occurs(*map(items, arguments)))
    try:
        standard.call(m, function, arguments)
    except Fault as fault:
        raise m.explained(fault) from None


language = semwb.language("skeme").extend("skeme-sublist-never-backs-up", instructions=[AP])
