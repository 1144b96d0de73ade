"""What follows a WHILE whose body always returns is dropped, though the body may never run."""

import semwb
from languages.clang import syntax as s
from languages.clang.frames import Frame


def always_returns(c: s.Statement) -> bool:
    match c:
        case s.Compound(statements):
            return any(map(always_returns, statements))
        case s.While(_, body):
            return always_returns(body)
    return isinstance(c, s.Return | s.ReturnValue)


class Buggy:
    def sequence(self, statements: list[s.Statement], frame: Frame) -> bool:
        for statement in statements:
            self.compile(statement, frame)
            if always_returns(statement):
                break
        return True


language = semwb.language("clang").extend("clang-loop-always-returns", compiler=Buggy)
