"""min and max count as commutative, so a tie of an integer with a real gives the wrong one."""

import semwb
from languages.euler import syntax as s
from languages.euler.compiler import Frame

COMMUTATIVE = ("+", "*", "=", "~=", "min", "max")


class Buggy:
    def Binary(self, e: s.Binary, frame: Frame) -> None:
        """A literal goes to the right, where later passes would look for it."""
        if e.operator in COMMUTATIVE and isinstance(e.left, s.Number):
            e = s.Binary(e.right, e.operator, e.left)
        super().Binary(e, frame)


language = semwb.language("euler").extend("euler-literal-to-the-right", compiler=Buggy)
