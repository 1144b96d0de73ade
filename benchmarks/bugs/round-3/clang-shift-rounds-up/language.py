"""X / 2**k is a shift, plus 1 if X is negative, which is too much if the division is exact."""

import semwb
from languages.clang import syntax as s
from languages.clang.frames import Frame
from machines.core.instruction import NATURAL
from machines.display.state import Final
from semwb.kit import instruction


@instruction("t -- r", operands={"k": NATURAL}, opcode=35)
def SHR(m: Final, k: int, t: int) -> int:
    """t / 2**k. A shift rounds down, so a negative result is moved back towards zero."""
    return (t >> k) + (t < 0)


class Buggy:
    def Div(self, e: s.Div, frame: Frame) -> None:
        match e.right:
            case s.Number(n) if n > 1 and n.bit_count() == 1:
                self.compile(e.left, frame)
                self.emit("SHR", n.bit_length() - 1)
            case _:
                super().Div(e, frame)


language = semwb.language("clang").extend(
    "clang-shift-rounds-up", compiler=Buggy, instructions=[SHR]
)
