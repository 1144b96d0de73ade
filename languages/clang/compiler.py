"""From Clang to Terry's final machine, with a display or with static links."""

from __future__ import annotations

from collections.abc import Sequence

from languages.clang import syntax as s
from languages.clang.folding import Folding
from languages.clang.frames import Descriptor, Entry, Frame, Literal, Slot, Storage
from machines import display, linked
from machines.core.assembler import Label
from machines.core.compiler import Compiler
from machines.display.state import HEADER

RESULT = -1


class ClangCompiler(Folding, Compiler):
    """All but the way to an outer frame, which each target gives as `reach` and `leave`."""

    never_emits = ("NOP",)
    optimizes = True

    def reach(self, level: int, frame: Frame) -> int:
        """The operand of ADR or CAL that finds the frame of a level."""
        raise NotImplementedError

    def leave(self, frame: Frame, results: int) -> None:
        raise NotImplementedError

    # Blocks

    def Program(self, p: s.Program, scope: None) -> None:
        self.compile(p.block, Frame(Frame(None, None, 0), p, 0))

    def Block(self, k: s.Block, frame: Frame) -> None:
        body, words_before = self.label(), frame.words
        if any(isinstance(d, s.Procedure | s.Function) for d in k.declarations):
            self.emit("BRN", body)
        for declaration in k.declarations:
            self.compile(declaration, frame)
        self.place(body)
        if frame.words > words_before:
            self.emit("DSP", frame.words - words_before)
        if not self.sequence(k.statements, frame):
            return
        if isinstance(frame.owner, s.Function):
            self.emit("NFN")
        else:
            self.finish_body(frame)

    def finish_body(self, frame: Frame) -> None:
        if isinstance(frame.owner, s.Program):
            self.emit("HLT")
        else:
            self.leave(frame, 0)

    def Const(self, d: s.Const, frame: Frame) -> None:
        frame[d.name] = Literal(d.value)

    def Var(self, d: s.Var, frame: Frame) -> None:
        frame[d.name] = Slot(frame.level, frame.allocate(1))

    def ArrayVar(self, d: s.ArrayVar, frame: Frame) -> None:
        size = d.bound + 1
        frame[d.name] = Storage(frame.level, frame.allocate(size), size)

    def routine(self, d: s.Procedure | s.Function, frame: Frame) -> None:
        frame[d.name] = Entry(self.place(self.label()), frame.level, d.parameters)
        inner = Frame(frame, d, HEADER)
        for parameter in d.parameters:
            if isinstance(parameter, s.OpenArray):
                inner[parameter.name] = Descriptor(inner.level, inner.allocate(2))
            else:
                inner[parameter.name] = Slot(inner.level, inner.allocate(1))
        self.compile(d.block, inner)

    Procedure = Function = routine

    # Statements

    def sequence(self, statements: Sequence[s.Statement], frame: Frame) -> bool:
        """Tells whether code is wanted after them. The optimiser wants none after a RETURN."""
        for statement in statements:
            self.compile(statement, frame)
            if self.optimize and isinstance(statement, s.Return | s.ReturnValue):
                return False
        return True

    def Skip(self, c: s.Skip, frame: Frame) -> None:
        pass

    def Assign(self, c: s.Assign, frame: Frame) -> None:
        self.locate(c.place, frame)
        self.value(c.value, frame)
        self.emit("STO")

    def Compound(self, c: s.Compound, frame: Frame) -> None:
        self.sequence(c.statements, frame)

    def If(self, c: s.If, frame: Frame) -> None:
        end = self.label()
        if self.guard(c.test, frame, end):
            self.compile(c.body, frame)
        self.place(end)

    def While(self, c: s.While, frame: Frame) -> None:
        top, end = self.place(self.label()), self.label()
        if self.guard(c.test, frame, end):
            self.compile(c.body, frame)
            self.emit("BRN", top)
        self.place(end)

    def guard(self, test: s.Compare, frame: Frame, end: Label) -> bool:
        """Jump to the end if the test is false. Tells whether it can ever be true."""
        if self.optimize and (known := self.settled(test, frame)) is not None:
            return known
        self.compile(test, frame)
        self.emit("BZE", end)
        return True

    def Return(self, c: s.Return, frame: Frame) -> None:
        self.finish_body(frame)

    def ReturnValue(self, c: s.ReturnValue, frame: Frame) -> None:
        self.address(frame.level, RESULT, frame)
        self.value(c.value, frame)
        self.emit("STO")
        self.leave(frame, 1)

    def Read(self, c: s.Read, frame: Frame) -> None:
        for place in c.places:
            self.locate(place, frame)
            self.emit("INN")

    def Write(self, c: s.Write, frame: Frame) -> None:
        for item in c.items:
            self.compile(item, frame)
        self.emit("NLN")

    def Text(self, item: s.Text, frame: Frame) -> None:
        self.emit("PRS", item.text)

    def Shown(self, item: s.Shown, frame: Frame) -> None:
        self.value(item.value, frame)
        self.emit("PRN")

    def StackDump(self, c: s.StackDump, frame: Frame) -> None:
        self.emit("STK")

    def Cobegin(self, c: s.Cobegin, frame: Frame) -> None:
        self.emit("CBG", len(c.calls))
        for call in c.calls:
            self.new_frame(frame[call.name], self.all_folded(call.arguments, frame), frame)
            self.emit("FRK", frame[call.name].label)
        self.emit("CND")

    def Wait(self, c: s.Wait, frame: Frame) -> None:
        self.locate(c.semaphore, frame)
        self.emit("WGT")

    def Signal(self, c: s.Signal, frame: Frame) -> None:
        self.locate(c.semaphore, frame)
        self.emit("SIG")

    # Calls

    def Call(self, c: s.Call, frame: Frame) -> None:
        self.call(frame[c.name], self.all_folded(c.arguments, frame), frame)

    def Apply(self, e: s.Apply, frame: Frame) -> None:
        self.call(frame[e.name], e.arguments, frame)

    def call(self, entry: Entry, arguments: Sequence[s.Expression], frame: Frame) -> None:
        self.new_frame(entry, arguments, frame)
        self.emit("CAL", self.reach(entry.level, frame), entry.label)

    def new_frame(self, entry: Entry, arguments: Sequence[s.Expression], frame: Frame) -> None:
        self.emit("MST")
        for parameter, argument in zip(entry.parameters, arguments, strict=True):
            if isinstance(parameter, s.OpenArray) and isinstance(argument, s.Name):
                self.array_base(frame[argument.name], frame)
                self.array_size(frame[argument.name], frame)
            else:
                self.compile(argument, frame)

    # Addresses

    def address(self, level: int, offset: int, frame: Frame) -> None:
        self.emit("ADR", self.reach(level, frame), offset)

    def locate(self, place: s.Name | s.Index, frame: Frame) -> None:
        """The address of a variable or an element that a statement names."""
        [folded] = self.all_folded([place], frame)
        if isinstance(folded, s.Index):
            self.element(folded, frame)
        else:
            self.address(frame[place.name].level, frame[place.name].offset, frame)

    def element(self, e: s.Index, frame: Frame) -> None:
        array = frame[e.name]
        match array, e.index:
            case Storage(level, offset, size), s.Number(i) if self.optimize and 0 <= i < size:
                self.address(level, offset - i, frame)
            case _:
                self.array_base(array, frame)
                self.compile(e.index, frame)
                self.array_size(array, frame)
                self.emit("IND")

    def array_base(self, array: Slot, frame: Frame) -> None:
        self.address(array.level, array.offset, frame)
        if isinstance(array, Descriptor):
            self.emit("VAL")

    def array_size(self, array: Slot, frame: Frame) -> None:
        if isinstance(array, Storage):
            self.emit("LIT", array.size)
        else:
            self.address(array.level, array.offset - 1, frame)
            self.emit("VAL")

    # Expressions. A statement folds each of its own once, as a whole.

    def all_folded(
        self, expressions: Sequence[s.Expression], frame: Frame
    ) -> Sequence[s.Expression]:
        return [self.folded(e, frame) for e in expressions] if self.optimize else expressions

    def value(self, e: s.Expression, frame: Frame) -> None:
        self.compile(self.folded(e, frame) if self.optimize else e, frame)

    def Number(self, e: s.Number, frame: Frame) -> None:
        self.emit("LIT", e.value)

    def Name(self, e: s.Name, frame: Frame) -> None:
        match frame[e.name]:
            case Literal(value):
                self.emit("LIT", value)
            case Slot(level, offset):
                self.address(level, offset, frame)
                self.emit("VAL")
            case entry:
                self.call(entry, (), frame)

    def Index(self, e: s.Index, frame: Frame) -> None:
        self.element(e, frame)
        self.emit("VAL")

    def Neg(self, e: s.Neg, frame: Frame) -> None:
        self.compile(e.operand, frame)
        self.emit("NEG")

    def Add(self, e: s.Add, frame: Frame) -> None:
        self.binary(e.left, e.right, frame, "ADD")

    def Sub(self, e: s.Sub, frame: Frame) -> None:
        self.binary(e.left, e.right, frame, "SUB")

    def Mul(self, e: s.Mul, frame: Frame) -> None:
        self.binary(e.left, e.right, frame, "MUL")

    def Div(self, e: s.Div, frame: Frame) -> None:
        self.binary(e.left, e.right, frame, "DVD")

    def Compare(self, b: s.Compare, frame: Frame) -> None:
        mnemonics = {"=": "EQL", "<>": "NEQ", "<": "LSS", "<=": "LEQ", ">": "GTR", ">=": "GEQ"}
        self.value(b.left, frame)
        self.value(b.right, frame)
        self.emit(mnemonics[b.relation])


class DisplayCompiler(ClangCompiler):
    machine = display.machine

    def reach(self, level: int, frame: Frame) -> int:
        return level

    def leave(self, frame: Frame, results: int) -> None:
        self.emit("RET", frame.level, results)


class StaticLinkCompiler(ClangCompiler):
    machine = linked.machine

    def reach(self, level: int, frame: Frame) -> int:
        return frame.level - level

    def leave(self, frame: Frame, results: int) -> None:
        self.emit("RET", results)
