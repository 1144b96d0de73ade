"""From KIZE to KBOX: declarations and statements."""

from __future__ import annotations

from languages.kaiser.compiler import all_but
from languages.kize import syntax as s
from languages.kize.compile_expressions import ExpressionCompiler
from languages.kize.layout import Exit, Frame, Loop, Routine, Slot, for_depths
from machines.core.assembler import Label
from machines.kbox.registers import DAR, IA, IB, IC, IR, SAR, ZR

# Above a frame's base are the caller's FP, the return address, and then the last argument.
LAST_ARGUMENT = 2

# While a FOR's body runs, the counter's address and the limit are on the stack.
FOR_WORDS = 2
FOR_INSTRUCTIONS = {"upto": ("JGT", "INC"), "downto": ("JLT", "DEC")}


class KizeCompiler(ExpressionCompiler):
    never_emits = all_but(
        "MOVI MOV LDA LDR STR PUSH POP I2F F2I ADD SUB MUL DIV MOD NEG INC DEC LNOT",
        "FADD FSUB FMUL FDIV FNEG CMP FCMP JMP JEQ JNE JLT JGT JGE CALL RET",
        "MALLOC DALLOC GET GETLN PUT PUTLN",
    )

    # Declarations

    def Program(self, p: s.Program, scope: None) -> None:
        """MAIN comes first, and its RET ends the run."""
        outermost = Frame(None)
        for phrase in (s.MAIN, *p.declarations, *p.procedures):
            self.compile(phrase, outermost)

    def Constant(self, d: s.Constant, frame: Frame) -> None:
        frame[d.name] = d

    def ArrayType(self, d: s.ArrayType, frame: Frame) -> None:
        length = frame[d.length.name].value if isinstance(d.length, s.Name) else d.length
        self.layout.add_array(d.name, length.value, d.element)  # type: ignore[union-attr]

    def RecordType(self, d: s.RecordType, frame: Frame) -> None:
        self.layout.add_record(d.name, d.fields)

    def Variable(self, d: s.Variable, frame: Frame) -> None:
        words = self.layout.size(d.type)
        if frame.outer is None:
            frame[d.name] = Slot(d.type, static=self.reserve(words))
        else:
            frame.words += words
            frame[d.name] = Slot(d.type, offset=-frame.words)

    def Signature(self, d: s.Signature, frame: Frame) -> None:
        frame[d.name] = Routine(d, self.label())

    def Procedure(self, p: s.Procedure, outer: Frame) -> None:
        routine, frame = outer[p.name], Frame(outer)
        for offset, parameter in enumerate(reversed(routine.signature.parameters), LAST_ARGUMENT):
            indirect = parameter.is_var or self.layout.is_structure(parameter.type)
            frame[parameter.name] = Slot(parameter.type, offset=offset, indirect=indirect)
        for variable in p.variables:
            self.compile(variable, frame)
        for number, depth in for_depths(p.body).items():
            frame.labels[number] = Exit(self.label(), depth)
        self.enter(p.name, routine.entry)
        self.drop(-frame.words)
        self.compile(p.body, frame)
        self.place(frame.without_result)
        if p.name == "main":
            self.emit("MOV", IA, ZR)
        self.place(frame.epilogue)
        self.leave()

    # Simple statements

    def Empty(self, c: s.Empty, frame: Frame) -> None:
        pass

    def Assign(self, c: s.Assign, frame: Frame) -> None:
        wanted = self.push_address(c.target, frame)
        given = self.compile(c.value, frame)
        if self.layout.is_structure(wanted):
            self.copy(self.layout.size(wanted))
        else:
            self.store(wanted, given)

    def copy(self, words: int) -> None:
        """Pop the address of a structure, and then the address that it goes to."""
        self.emit("POP", SAR)
        self.emit("POP", DAR)
        self.emit("MOVI", IR, words)
        again = self.place(self.label())
        self.emit("LDR", IA, SAR)
        self.emit("STR", IA, DAR)
        self.emit("INC", SAR)
        self.emit("INC", DAR)
        self.emit("DEC", IR)
        self.emit("CMP", IR, ZR)
        self.emit("JGT", again)

    def Read(self, c: s.Read, frame: Frame) -> None:
        for target in c.targets:
            self.read(self.push_address(target, frame))
        if c.ends_line:
            self.emit("GETLN")

    def Write(self, c: s.Write, frame: Frame) -> None:
        for item in c.items:
            self.write(item, frame)
        if c.ends_line:
            self.emit("PUTLN")

    def Dispose(self, c: s.Dispose, frame: Frame) -> None:
        pointer = self.evaluate(c.pointer, frame)
        self.emit("MOVI", IB, self.layout.size(pointer.removeprefix("^")))
        self.emit("DALLOC", IA, IB)

    def Call(self, c: s.Call, frame: Frame) -> None:
        self.call(c, frame)

    def Return(self, c: s.Return, frame: Frame) -> None:
        if c.value:
            self.evaluate(c.value, frame)
        # The epilogue would drop the words of a FOR anyway, but then it would hide a leak too.
        self.jump(Exit(frame.epilogue if c.value else frame.without_result, 0), frame)

    # Sequences and jumps

    def Block(self, c: s.Block, frame: Frame) -> None:
        for statement in c.statements:
            self.compile(statement, frame)

    def Labelled(self, c: s.Labelled, frame: Frame) -> None:
        self.place(frame.labels[c.label].label)
        self.compile(c.statement, frame)

    def Goto(self, c: s.Goto, frame: Frame) -> None:
        self.jump(frame.labels[c.label], frame)

    def Next(self, c: s.Next, frame: Frame) -> None:
        self.jump(frame.loops[-1].next, frame)

    def Break(self, c: s.Break, frame: Frame) -> None:
        self.jump(frame.loops[-1].end, frame)

    def jump(self, exit: Exit, frame: Frame) -> None:
        """Each FOR that is left on the way has its words taken off the stack."""
        self.drop(FOR_WORDS * (frame.fors - exit.fors))
        self.emit("JMP", exit.label)

    # Choice

    def If(self, c: s.If, frame: Frame) -> None:
        self.branch(c.test, frame, "JEQ", end := self.label())
        self.compile(c.then, frame)
        self.place(end)

    def IfElse(self, c: s.IfElse, frame: Frame) -> None:
        self.branch(c.test, frame, "JEQ", otherwise := self.label())
        self.compile(c.then, frame)
        self.emit("JMP", end := self.label())
        self.place(otherwise)
        self.compile(c.otherwise, frame)
        self.place(end)

    def Case(self, c: s.Case, frame: Frame) -> None:
        """The selector stays in IA, which nothing changes between one arm's test and the next."""
        end = self.label()
        self.evaluate(c.selector, frame)
        for arm in c.arms:
            self.emit("MOVI", IB, arm.value)
            self.emit("CMP", IA, IB)
            self.emit("JNE", following := self.label())
            self.arm(c, arm, end, frame)
            self.place(following)
        self.compile(c.default, frame)
        self.place(end)

    def arm(self, c: s.Case, arm: s.Arm, end: Label, frame: Frame) -> None:
        self.compile(arm.statement, frame)
        self.emit("JMP", end)

    # Loops

    def While(self, c: s.While, frame: Frame) -> None:
        test, end = self.place(self.label()), self.label()
        self.branch(c.test, frame, "JEQ", end)
        self.loop_body(c.body, frame, Loop(Exit(test, frame.fors), Exit(end, frame.fors)))
        self.emit("JMP", test)
        self.place(end)

    def Repeat(self, c: s.Repeat, frame: Frame) -> None:
        top, test, end = self.place(self.label()), self.label(), self.label()
        self.loop_body(c.body, frame, Loop(Exit(test, frame.fors), Exit(end, frame.fors)))
        self.place(test)
        self.branch(c.test, frame, "JEQ", top)
        self.place(end)

    def For(self, c: s.For, frame: Frame) -> None:
        """At the top, DAR has the counter's address, IB its next value and IC the limit."""
        beyond, advance = FOR_INSTRUCTIONS[c.direction]
        step, end = Exit(self.label(), frame.fors + 1), Exit(self.label(), frame.fors)
        self.push_address(c.counter, frame)
        self.operands(c.start, c.limit, frame)
        self.emit("POP", DAR)
        top = self.place(self.label())
        self.emit("STR", IB, DAR)
        self.emit("CMP", IB, IC)
        self.emit(beyond, end.label)
        self.emit("PUSH", DAR)
        self.emit("PUSH", IC)
        self.loop_body(c.body, frame, Loop(step, end))
        self.place(step.label)
        self.emit("POP", IC)
        self.emit("POP", DAR)
        self.emit("LDR", IB, DAR)
        self.emit(advance, IB)
        self.emit("JMP", top)
        self.place(end.label)

    def loop_body(self, body: s.Statement, frame: Frame, loop: Loop) -> None:
        frame.loops.append(loop)
        self.compile(body, frame)
        frame.loops.pop()
