"""A store that is overwritten before any use is dropped, though a RETURN may come between."""

from collections.abc import Sequence

import semwb
from languages.clang import syntax as s
from languages.clang.frames import Entry, Frame
from semantics.syntax.tree import Node, walk


def may_read(phrase: Node, variable: s.Name, frame: Frame) -> bool:
    return any(
        x == variable
        or isinstance(x, s.Call | s.Apply | s.Wait | s.Signal)
        or (isinstance(x, s.Name) and isinstance(frame[x.name], Entry))
        for x in walk(phrase)
    )


class Buggy:
    def sequence(self, statements: Sequence[s.Statement], frame: Frame) -> bool:
        live = [
            c for n, c in enumerate(statements, 1) if not self.is_dead(c, statements[n:], frame)
        ]
        return super().sequence(live, frame)

    def is_dead(self, c: s.Statement, later: Sequence[s.Statement], frame: Frame) -> bool:
        match c:
            case s.Assign(s.Name() as variable, value) if self.can_drop(value, frame):
                for following in later:
                    if isinstance(following, s.Assign) and following.place == variable:
                        return not may_read(following.value, variable, frame)
                    if may_read(following, variable, frame):
                        break
        return False


language = semwb.language("clang").extend("clang-store-before-return", compiler=Buggy)
