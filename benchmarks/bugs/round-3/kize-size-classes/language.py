"""Disposed blocks are reused within a class of sizes, but a new one gets only its own size."""

import semwb
from languages.kize import syntax as s
from languages.kize.layout import Frame
from machines.kbox.registers import DAR, IA, IB, ZR


class Buggy:
    def Program(self, p: s.Program, scope: None) -> None:
        self.free_lists = {}
        super().Program(p, scope)

    def free_list(self, type: str) -> None:
        """Put in DAR the address of the list for the power of two that a type's size rounds to."""
        size_class = (self.layout.size(type) - 1).bit_length()
        if size_class not in self.free_lists:
            self.free_lists[size_class] = self.reserve(1)
        self.emit("LDA", DAR, self.free_lists[size_class])

    def Dispose(self, c: s.Dispose, frame: Frame) -> None:
        pointer = self.evaluate(c.pointer, frame)
        self.emit("CMP", IA, ZR)
        self.emit("JEQ", end := self.label())
        self.free_list(pointer.removeprefix("^"))
        self.emit("LDR", IB, DAR)
        self.emit("STR", IB, IA)
        self.emit("STR", IA, DAR)
        self.place(end)

    def New(self, e: s.New, frame: Frame) -> str:
        self.free_list(e.type)
        self.emit("LDR", IA, DAR)
        self.emit("CMP", IA, ZR)
        self.emit("JEQ", fresh := self.label())
        self.emit("LDR", IB, IA)
        self.emit("STR", IB, DAR)
        self.emit("JMP", end := self.label())
        self.place(fresh)
        self.emit("MOVI", IB, self.layout.size(e.type))
        self.emit("MALLOC", IA, IB)
        self.place(end)
        return self.push(f"^{e.type}")


language = semwb.language("kize").extend("kize-size-classes", compiler=Buggy)
