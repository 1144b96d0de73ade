"""A use of a name that was once found global stays so, though a frame may later define it."""

import semwb
from machines.secd.instructions import NAME
from machines.secd.state import SECDState
from machines.secd.values import Value
from semwb.kit import instruction


@instruction("-- v", operands={"x": NAME})
def LD(m: SECDState, x: str) -> Value:
    """The value of x. An instruction of the program that finds it global remembers that."""
    sites = vars(m).setdefault("global_sites", {})
    if m.pc in sites:
        return sites[m.pc][x]
    names, outermost = m.holder(x), m.frame
    while outermost.link:
        outermost = outermost.link
    # Code made during the run is shared among frames of all shapes, so it gets no cache.
    if names is outermost.names and m.segment is m.code.ops:
        sites[m.pc] = names
    return names[x]


language = semwb.language("skeme").extend("skeme-cached-global", instructions=[LD])
