"""X + c < k becomes X < k - c, for every relation, although X + c may wrap."""

import semwb
from languages.clang import syntax as s
from languages.clang.frames import Frame
from machines.stk.memory import word


class Buggy:
    def Compare(self, b: s.Compare, frame: Frame) -> None:
        match self.folded(b.left, frame), self.folded(b.right, frame):
            case s.Add(x, s.Number(c)), s.Number(k) if word(k - c) == k - c:
                b = s.Compare(x, b.relation, s.Number(k - c))
            case s.Sub(x, s.Number(c)), s.Number(k) if word(k + c) == k + c:
                b = s.Compare(x, b.relation, s.Number(k + c))
        super().Compare(b, frame)


language = semwb.language("clang").extend("clang-constant-across-relation", compiler=Buggy)
