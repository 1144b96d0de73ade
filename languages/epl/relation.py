"""How the rules' environment and store correspond to the AM's procedure stack, for `prove`.

This is the invariant of the textbook proof. Cells are numbered from the bottom of p, and
`run.top(level)` is the number of cells up to and including the frame of that level in the static
chain. A frame is vn ... v1 : ra : dl : sl, with its top on the right.
"""

from __future__ import annotations

from typing import Any

from languages.epl import syntax as s
from languages.epl.compiler import Frame, Literal, Routine, Slot
from languages.epl.domains import Constant, Procedure, Variable


class EplRelation:
    targets = ("am",)
    sorts = {
        s.Arithmetic: ("eval", "integer"),
        s.Condition: ("eval", "truth"),
        s.Command: ("exec", "command"),
        s.Block: ("exec", "block"),
    }
    words = {(s.Compare, "relation"): ("<", "<=", ">", ">=", "=", "<>")}
    longest = {s.Block: 2, s.Program: 3}

    def inputs(self, program: s.Program) -> int:
        return len(program.variables)

    def truth(self, value: bool) -> int:
        return 1 if value else 0

    # Names. What the compiler knows of a name determines what it means to the rules.

    scope = Frame
    meanings = {Literal: s.Const, Slot: s.Var, Routine: s.Proc}
    place = Variable, "value"

    def denotation(self, meaning: Any, run: Any) -> Any:
        match meaning:
            case Literal(value):
                return Constant(value)
            case Slot(level, offset):
                run.holds(lambda: offset >= 1)
                return run.variable(run.top(level) - 3 - offset)
            case Routine(entry, level, size):
                return Procedure(*run.procedure(entry, level, size))
        return None

    # Frames. A block begins with its variables at 0, under this header.

    memory = "p"
    entry, frame_size = "entry", "frame_size"
    static_link = 1
    """It is p.1, and holds the distance down to the top of the enclosing block's frame."""

    def header(self, size: int, return_address: int, distance: int) -> tuple[int, ...]:
        return return_address, size + 2, distance

    # The loop in `AMState.base` counts dif down. Having followed k links, it is k levels out.

    loops = {"base": "dif"}

    def base(self, run: Any, start: Any, now: Any) -> bool:
        level = run.level - (start.dif - now.dif)
        is_in_chain = 0 <= now.dif <= start.dif <= run.level
        return bool(is_in_chain and now.i == run.top(run.level) - run.top(level) + 1)
