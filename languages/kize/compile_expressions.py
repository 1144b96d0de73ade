"""From KIZE to KBOX: paths, expressions and calls. A structure's value is its address."""

from __future__ import annotations

from typing import Any

from languages.kaiser.compiler import KaiserCompiler, result_register
from languages.kize import syntax as s
from languages.kize.layout import Frame, Layout, Slot
from machines.core.assembler import Label
from machines.kbox.registers import FB, FC, FP, IA, IB, IC, IR, OR, SAR, SP, ZR

# FCMP turns on LT for a NaN, of which no order holds. So `<` and `<=` are tested as `>` and `>=`,
# with their operands exchanged.
JUMPS = {"=": "JEQ", "<>": "JNE", ">": "JGT", ">=": "JGE", "<": "JGT", "<=": "JGE"}
EXCHANGED = ("<", "<=")


class ExpressionCompiler(KaiserCompiler):
    def __init__(self, optimize: bool = False) -> None:
        super().__init__(optimize)
        self.layout = Layout()

    # Paths

    def address(self, path: s.Expression, frame: Frame) -> str:
        """Put a variable's address in SAR, and return its type."""
        if isinstance(path, s.Name):
            return self.slot_address(frame[path.name])
        if isinstance(path, s.Element):
            return self.element_address(path, frame)
        if isinstance(path, s.Field):
            offset, type = self.layout.fields[self.address(path.record, frame)][path.name]
            self.add(SAR, SAR, offset)
            return type
        assert isinstance(path, s.Target)
        pointer = self.address(path.pointer, frame)
        self.emit("LDR", SAR, SAR)
        return pointer.removeprefix("^")

    def slot_address(self, slot: Slot) -> str:
        if slot.static:
            self.emit("LDA", SAR, slot.static)
        else:
            self.add(SAR, FP, slot.offset)
        if slot.indirect:
            self.emit("LDR", SAR, SAR)
        return slot.type

    def element_address(self, path: s.Element, frame: Frame) -> str:
        element = self.layout.elements[self.push_address(path.array, frame)]
        self.compile(path.index, frame)
        self.emit("POP", IR)
        self.emit("POP", SAR)
        self.emit("MOVI", OR, self.layout.size(element))
        self.emit("MUL", OR, IR, OR)
        self.emit("ADD", SAR, SAR, OR)
        return element

    def push_address(self, path: s.Expression, frame: Frame) -> str:
        type = self.address(path, frame)
        self.emit("PUSH", SAR)
        return type

    def fetch(self, path: s.Expression, frame: Frame) -> str:
        type = self.address(path, frame)
        self.emit("MOV" if self.layout.is_structure(type) else "LDR", result_register(type), SAR)
        return self.push(type)

    Element = Field = Target = fetch

    def Name(self, e: s.Name, frame: Frame) -> Any:
        if isinstance(constant := frame[e.name], s.Constant):
            return self.compile(constant.value, frame)
        return self.fetch(e, frame)

    def Bracketed(self, e: s.Bracketed, frame: Frame) -> Any:
        return self.compile(e.path, frame)

    # Pointers

    def Null(self, e: s.Null, frame: Frame) -> str:
        self.emit("PUSH", ZR)
        return "null"

    def Address(self, e: s.Address, frame: Frame) -> str:
        return f"^{self.push_address(e.path, frame)}"

    def New(self, e: s.New, frame: Frame) -> str:
        self.emit("MOVI", IB, self.layout.size(e.type))
        self.emit("MALLOC", IA, IB)
        return self.push(f"^{e.type}")

    # Operators

    def Plus(self, e: s.Plus, frame: Frame) -> Any:
        return self.compile(e.operand, frame)

    def Minus(self, e: s.Minus, frame: Frame) -> str:
        type = self.evaluate(e.operand, frame)
        self.emit("FNEG" if type == "real" else "NEG", result_register(type))
        return self.push(type)

    def Not(self, e: s.Not, frame: Frame) -> str:
        self.evaluate(e.operand, frame)
        self.emit("LNOT", IA)
        return self.push("int")

    def Compare(self, e: s.Compare, frame: Frame) -> str:
        of_reals = self.operands(e.left, e.right, frame) == "real"
        mnemonic, left, right = ("FCMP", FB, FC) if of_reals else ("CMP", IB, IC)
        if e.relation in EXCHANGED:
            left, right = right, left
        self.emit(mnemonic, left, right)
        return self.push_whether(JUMPS[e.relation])

    def And(self, e: s.And, frame: Frame) -> str:
        return self.short_circuit(e, "JEQ", frame)

    def Or(self, e: s.Or, frame: Frame) -> str:
        return self.short_circuit(e, "JNE", frame)

    def short_circuit(self, e: s.And | s.Or, settled: str, frame: Frame) -> str:
        """Either way, the flags then tell of the last operand evaluated, which is the result."""
        self.branch(e.left, frame, settled, end := self.label())
        self.test(e.right, frame)
        self.place(end)
        return self.push_whether("JNE")

    def push_whether(self, jump: str) -> str:
        """Push 1 if a conditional jump would be taken, and 0 if not."""
        self.emit("MOVI", IA, 1)
        self.emit(jump, end := self.label())
        self.emit("MOVI", IA, 0)
        self.place(end)
        return self.push("int")

    # Calls

    def Apply(self, e: s.Apply, frame: Frame) -> str:
        self.call(e, frame)
        return self.push(frame[e.name].signature.result)

    def call(self, call: s.Apply | s.Call, frame: Frame) -> None:
        routine = frame[call.name]
        for argument, parameter in zip(call.arguments, routine.signature.parameters, strict=True):
            if parameter.is_var:
                self.push_address(argument, frame)
            else:
                self.compile(argument, frame)
        self.emit("CALL", routine.entry)
        self.drop(len(call.arguments))

    # Helpers

    def evaluate(self, e: s.Expression, frame: Frame) -> str:
        """A value into IA, or into FA if it is a REAL."""
        type: str = self.compile(e, frame)
        self.emit("POP", result_register(type))
        return type

    def test(self, e: s.Expression, frame: Frame) -> None:
        """Turn on EQ just if a condition is false."""
        self.evaluate(e, frame)
        self.emit("CMP", IA, ZR)

    def branch(self, e: s.Expression, frame: Frame, jump: str, label: Label) -> None:
        self.test(e, frame)
        self.emit(jump, label)

    def add(self, result: int, base: int, offset: int) -> None:
        self.emit("MOVI", OR, offset)
        self.emit("ADD", result, base, OR)

    def drop(self, words: int) -> None:
        """Take words off the stack. A negative number makes room."""
        if words:
            self.add(SP, SP, words)
