"""The final machine with static links in the place of its display."""

from __future__ import annotations

from machines import display
from machines.core.instruction import ADDRESS, NATURAL, Flow, instruction
from machines.display.instructions import calls, returns
from machines.display.state import LINK, Final
from machines.stk.memory import WORD, word
from semantics.runtime.costs import spend_on_links


class Linked(Final):
    header_names = ("result", "sl", "dl", "ra", "mp")

    def display_shown(self) -> dict[str, object]:
        return {}

    def enclosing(self, base: int) -> int:
        return self.mem[base + LINK]


def frame_at(m: Final, links: int) -> int:
    spend_on_links(links)
    base = m.bp
    for _ in range(links):
        base = m.header(base, LINK)
    return base


@instruction(
    "... --", opcode=0, operands={"links": NATURAL, "a": ADDRESS}, flow=Flow.CALL, shape=calls
)
def CAL(m: Final, links: int, a: int) -> None:
    """Call the routine at a with the frame at MP, linked to the frame that many links away."""
    m.link(frame_at(m, links), m.pc)
    m.bp = m.mp
    m.pc = a


@instruction("... --", opcode=1, operands={"n": NATURAL}, flow=Flow.RETURN, shape=returns)
def RET(m: Final, n: int) -> None:
    """Return, leaving n words. Return address 0 ends a process."""
    m.leave(n)


@instruction("-- address", opcode=2, operands={"links": NATURAL, "offset": WORD})
def ADR(m: Final, links: int, offset: int) -> int:
    """The base of the frame that many static links away, plus the offset."""
    return word(frame_at(m, links) + offset)


machine = display.machine.extend(
    [CAL, RET, ADR],
    name="linked",
    summary="Terry's final stack machine with static links instead of a display",
    suffixes=(".link",),
    state=Linked,
)
