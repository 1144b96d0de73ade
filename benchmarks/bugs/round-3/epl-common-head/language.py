"""A command that begins both arms of an if goes before the test, though a call may change it."""

import semwb
from languages.epl import syntax as s
from languages.epl.compiler import Frame
from semantics.syntax.tree import walk


def commands(c: s.Command) -> list[s.Command]:
    return list(c.commands) if isinstance(c, s.Sequence) else [c]


def disturbs(c: s.Command, test: s.Condition) -> bool:
    assigned = {part.name for part in walk(c) if isinstance(part, s.Assign)}
    return any(isinstance(part, s.Name) and part.name in assigned for part in walk(test))


class Buggy:
    def IfElse(self, c: s.IfElse, frame: Frame) -> None:
        (head, *then), (other, *otherwise) = commands(c.then), commands(c.otherwise)
        if head == other and not disturbs(head, c.test):
            self.compile(head, frame)
            c = s.IfElse(c.test, s.sequence(then), s.sequence(otherwise))
        super().IfElse(c, frame)


language = semwb.language("epl").extend("epl-common-head", compiler=Buggy)
