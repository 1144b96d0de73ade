"""The code of expansions is cached under a key that does not say where each list ends."""

import semwb
from machines.core.instruction import Flow
from machines.secd.state import CACHED_SEGMENTS, LONGEST_KEY, SECDState
from machines.secd.values import List, Value, items
from semwb.kit import instruction


def key_of(form: Value) -> tuple[object, ...]:
    """The parts in preorder. Lists of the program's text count by identity."""
    waiting, key = [form], []
    while waiting:
        part = waiting.pop()
        if type(part) is not List or part.span:
            key.append((type(part), part))
        elif len(key) + len(waiting) + part.length > LONGEST_KEY:
            return (form,)
        else:
            key.append("(")
            waiting += reversed(items(part))
    return tuple(key)


@instruction("v --", flow=Flow.COMPUTED)
def EVAL(m: SECDState, form: Value) -> None:
    """Jump to the code of the form v, which is compiled unless it has been already"""
    cache, key = vars(m).setdefault("expansions", {}), key_of(form)
    if len(cache) > CACHED_SEGMENTS:
        cache.clear()
    if key not in cache:
        m.evaluate(form)
        cache[key] = m.segment, m.pc
    m.segment, m.pc = cache[key]


language = semwb.language("skeme").extend("skeme-key-without-lengths", instructions=[EVAL])
