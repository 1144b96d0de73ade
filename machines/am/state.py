"""The state of the AM: a label, a data stack d, and a procedure stack p.

The lecture writes p with its top on the left, as p.1 : p.2 : ... : p.t. Here the top is at the end
of a list, so p.i is `p[-i]`. A frame is sl : dl : ra : v1 : ... : vn, and its links are distances.
"""

from __future__ import annotations

from machines.core.code import Code, brief
from machines.core.diagram import Diagram, Frame, few_cells, linked_frames, topmost
from machines.core.machine import State, top_of
from semantics.runtime.costs import spend_on_links
from semantics.runtime.io import IO
from semantics.runtime.numerals import numeral
from semantics.runtime.outcomes import Fault

FRAMES_SHOWN = 5


class AMState(State):
    def __init__(self, code: Code, io: IO) -> None:
        super().__init__(code, io)
        values = io.integers()
        self.arity = len(values)
        self.p = [*reversed(values), 0, 0, 0]

    def index(self, i: int) -> int:
        """Where p.i is in the list."""
        if not 1 <= i <= len(self.p):
            raise Fault("bad address", f"the procedure stack has no cell p.{brief(i)}")
        return -i

    def base(self, dif: int) -> int:
        """Where the frame that is `dif` static links away begins."""
        spend_on_links(dif)
        i = 1
        while dif:
            i += self.p[self.index(i)]
            dif -= 1
        return i

    def finish(self) -> None:
        if len(self.p) < self.arity:
            raise Fault("bad address", "the in/out values are gone from the procedure stack")
        for value in reversed(self.p[: self.arity]):
            self.io.write(numeral(value) + "\n")

    def cells(self) -> int:
        return len(self.stack) + len(self.p)

    def picture(self) -> str:
        return f"d = {top_of(self.stack, ':') or 'ε':12}  p = {' '.join(self.frames())}"

    def diagram(self) -> Diagram:
        frames = sorted(linked_frames(len(self.p), self.frame_at), reverse=True)
        return Diagram(stack=topmost(self.stack, brief), frames=tuple(frames))

    def frame_at(self, top: int) -> Frame | None:
        """The frame that begins with cell number `top`, counting from the bottom of p."""
        if not 3 <= top <= len(self.p):
            return None
        ra, dl, sl = self.p[top - 3 : top]
        length = min(dl + 1, top) if dl >= 2 else top

        def cell(i: int) -> tuple[str, str]:
            return ("sl", "dl", "ra")[i] if i < 3 else f"v{i - 2}", brief(self.p[top - 1 - i])

        cells = few_cells(length, cell)
        if length == top:
            return Frame(top, "in/out", cells)
        return Frame(top, f"at p.{len(self.p) - top + 1}", cells, top - sl, top - length, ra)

    def frames(self) -> list[str]:
        """The topmost frames, found by their dynamic links."""
        frames, top = list[str](), len(self.p)
        while top > 0 and len(frames) < FRAMES_SHOWN:
            link = self.p[top - 2] if top >= 2 else 0
            length = min(link + 1, top) if link >= 2 else top
            cells = [brief(self.p[top - 1 - i]) for i in range(min(length, 15))]
            values = ":".join([*cells[3:], "..."] if length > 15 else cells[3:])
            frames.append(f"[{':'.join(cells[:3])}{' | ' if values else ''}{values}]")
            top -= length
        return [*frames, "..."] if top > 0 else frames
