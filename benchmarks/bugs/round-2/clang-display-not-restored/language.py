"""A return to the enclosing routine skips restoring the display, which an older call may need."""

import semwb
from languages.clang.compiler import DisplayCompiler
from languages.clang.frames import Frame
from machines.core.instruction import NATURAL, Flow
from machines.display.instructions import returns
from machines.display.state import CALLER, LINK, Final
from semwb.kit import instruction


@instruction(
    "... --", operands={"level": NATURAL, "n": NATURAL}, flow=Flow.RETURN, shape=returns, opcode=35
)
def LEV(m: Final, level: int, n: int) -> None:
    """Return from a body at the level. A caller further out has no use for that level's entry."""
    if level <= 2 or m.header(m.bp, CALLER) != m.display[m.entry(level - 1)]:
        m.display[m.entry(level)] = m.header(m.bp, LINK)
    m.leave(n)


class Buggy:
    def leave(self, frame: Frame, results: int) -> None:
        if isinstance(self, DisplayCompiler):
            self.emit("LEV", frame.level, results)
        else:
            super().leave(frame, results)


language = semwb.language("clang").extend(
    "clang-display-not-restored", compiler=Buggy, instructions=[LEV]
)
