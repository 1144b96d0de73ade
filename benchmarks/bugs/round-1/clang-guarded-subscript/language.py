"""Under IF I < k, the check of A[I] is dropped if k is within the array, but I may be negative."""

import semwb
from languages.clang import syntax as s
from languages.clang.frames import Entry, Frame, Slot, Storage
from semwb.kit import walk


def may_change(name: str, body: s.Statement, frame: Frame) -> bool:
    for part in walk(body):
        match part:
            case s.Call() | s.Apply() | s.Read() | s.Wait() | s.Signal():
                return True
            case s.Assign(s.Name(target)) if target == name:
                return True
            case s.Name(used) if isinstance(frame[used], Entry):
                return True
    return False


class Buggy:
    greatest = {}

    def If(self, c: s.If, frame: Frame) -> None:
        outer = self.greatest
        match c.test.left, c.test.relation, self.folded(c.test.right, frame):
            case s.Name(name), ("<" | "<=") as relation, s.Number(k):
                if type(frame[name]) is Slot and not may_change(name, c.body, frame):
                    self.greatest = outer | {name: k - (relation == "<")}
        super().If(c, frame)
        self.greatest = outer

    def element(self, e: s.Index, frame: Frame) -> None:
        match frame[e.name], e.index:
            case Storage(size=size) as array, s.Name(i) if self.greatest.get(i, size) < size:
                self.array_base(array, frame)
                self.compile(e.index, frame)
                self.emit("SUB")
            case _:
                super().element(e, frame)


language = semwb.language("clang").extend("clang-guarded-subscript", compiler=Buggy)
