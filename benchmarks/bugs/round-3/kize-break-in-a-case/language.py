"""What follows an endless loop with no BREAK is dropped, but the search skips a CASE's arms."""

import semwb
from languages.kize import syntax as s
from languages.kize.layout import Frame
from semantics.syntax.tree import children, walk


def breaks(c: s.Statement) -> bool:
    """Whether a statement has a BREAK that is not that of a loop within it."""
    if isinstance(c, s.While | s.Repeat | s.For):
        return False
    inner = [child for child in children(c) if isinstance(child, s.Statement)]
    return isinstance(c, s.Break) or any(map(breaks, inner))


def is_endless(c: s.Statement) -> bool:
    match c:
        case s.While(s.Number(n), body):
            return n != 0 and not breaks(body)
        case s.Repeat(body, s.Number(0)):
            return not breaks(body)
    return False


class Buggy:
    def Block(self, c: s.Block, frame: Frame) -> None:
        is_reached = True
        for statement in c.statements:
            if is_reached or any(isinstance(x, s.Labelled) for x in walk(statement)):
                self.compile(statement, frame)
                is_reached = not is_endless(statement)


language = semwb.language("kize").extend("kize-break-in-a-case", compiler=Buggy)
