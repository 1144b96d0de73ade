"""A short counted loop is unrolled, with a count that rounds down if the step does not fit."""

from collections.abc import Sequence

import semwb
from languages.clang import syntax as s
from languages.clang.frames import Entry, Frame
from semantics.syntax.tree import walk

MOST_UNROLLED = 8


def leaves_alone(c: s.Statement, counter: s.Name, frame: Frame) -> bool:
    for x in walk(c):
        if isinstance(x, s.Call | s.Apply | s.Read | s.Wait | s.Signal):
            return False
        if isinstance(x, s.Name) and isinstance(frame[x.name], Entry):
            return False
        if isinstance(x, s.Assign) and x.place == counter:
            return False
    return True


def unrolled(before: s.Statement, loop: s.Statement, frame: Frame) -> s.Statement:
    match before, loop:
        case (
            s.Assign(s.Name() as i, s.Number(start)),
            s.While(
                s.Compare(j, "<" | "<=" as relation, s.Number(limit)),
                s.Compound([*work, s.Assign(k, s.Add(n, s.Number(step)))]),
            ),
        ) if i == j == k == n and step > 0 and all(leaves_alone(c, i, frame) for c in work):
            trips = (limit + (relation == "<=") - start) // step
            if 0 < trips <= MOST_UNROLLED:
                return s.Compound((loop.body,) * trips)
    return loop


class Buggy:
    def sequence(self, statements: Sequence[s.Statement], frame: Frame) -> bool:
        pairs = zip((s.Skip(), *statements), statements, strict=False)
        return super().sequence([unrolled(before, c, frame) for before, c in pairs], frame)


language = semwb.language("clang").extend("clang-trip-count", compiler=Buggy)
