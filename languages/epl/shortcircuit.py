"""EPL in which `and` and `or` skip a right operand that cannot matter."""

from __future__ import annotations

from languages import epl
from languages.epl import syntax as s
from languages.epl.compiler import EplCompiler, Frame


class Jumping(EplCompiler):
    never_emits = ("AND", "OR")

    def And(self, b: s.And, frame: Frame) -> None:
        false, end = self.label(), self.label()
        self.unless(b.left, frame, false)
        self.compile(b.right, frame)
        self.emit("JMP", end)
        self.place(false)
        self.emit("LIT", 0)
        self.place(end)

    def Or(self, b: s.Or, frame: Frame) -> None:
        right, end = self.label(), self.label()
        self.unless(b.left, frame, right)
        self.emit("LIT", 1)
        self.emit("JMP", end)
        self.place(right)
        self.compile(b.right, frame)
        self.place(end)


language = epl.language.extend(
    "epl-shortcircuit",
    summary="EPL in which `and` and `or` skip a right operand that cannot matter",
    rules=epl.HERE / "shortcircuit.rules",
    compiler=Jumping,
)
