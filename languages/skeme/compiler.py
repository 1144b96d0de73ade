"""Compiles skeme for the SECD machine, before a run and during it.

Any name may come to mean anything, so the compiler only guesses, from the spelling of a call's
head, whether it is a special form, a macro or a function. It emits code for the guess under a
guard. A guard that fails has the machine call the compiler again, with the head's value in hand.
"""

from __future__ import annotations

import functools
import math
from typing import Any, cast

import attrs

from languages.skeme import library
from languages.skeme.effects import explained, warn_of_redefinition
from languages.skeme.reader import value_of
from languages.skeme.syntax import Program
from machines.core.code import Code
from machines.core.compiler import Compiler
from machines.core.execution import Execution
from machines.secd import SECD
from machines.secd.state import Formals, Frame, Runtime, SECDState, Segment
from machines.secd.values import EMPTY, List, Macro, SpecialForm, Symbol, Value, items, list_of
from semantics.runtime.io import IO
from semantics.runtime.limits import Limits, deep_recursion, uncounted
from semantics.runtime.outcomes import Ending

# A form made at run time may be vast and mostly never run. What lies beyond this many of its parts
# is compiled only when it is reached.
PARTS_AT_A_TIME = 100


class SkemeCompiler(Compiler):
    machine = SECD
    pace = 300  # one step of the rules may stand for a call of this compiler
    proper_tail_calls = True
    room = math.inf

    def Program(self, program: Program, scope: None) -> None:
        self.source = program
        for datum in program.data:
            self._span = datum.span
            self.value(value_of(datum))
            self.emit("POP")
        self.emit("STOP")

    def finish(self) -> Code:
        runtime = Runtime(
            furnish=self.furnish, compile=self.late, warn=warn_of_redefinition, explain=explained
        )
        return attrs.evolve(super().finish(), data=runtime)

    def furnish(self, frame: Frame, io: IO) -> None:
        compiler_class: Any = type(self)
        library.install(_library(compiler_class).names, frame, io, self.source)

    @classmethod
    def late(cls, form: Value, address: int) -> Segment:
        """The compiler as the machine calls it."""
        compiler = cls()
        compiler._assembler.here, compiler.room = address, PARTS_AT_A_TIME
        with deep_recursion():
            compiler.tail(form)
        return compiler._assembler.finish().ops

    # Forms

    def value(self, form: Value) -> None:
        """Code that pushes the value of a form, and goes on."""
        if type(form) is List:
            after = self.label()
            self.emit("SAVE", after)
            self.tail(form)
            self.place(after)
        elif type(form) is Symbol:
            outer, self._span = self._span, form.span or self._span
            self.emit("LD", form.name)
            self._span = outer
        else:
            self.emit("LDC", form)

    def tail(self, form: Value) -> None:
        """Code that returns the value of a form."""
        if type(form) is not List:
            self.value(form)
            self.emit("RTN")
        elif self.room < 0:
            self.emit("LDC", form)
            self.emit("EVAL")
        else:
            outer, self._span = self._span, form.span or self._span
            self.room -= form.length
            self.combination(form.first, form.rest)
            self._span = outer

    def sequence(self, forms: list[Value]) -> None:
        *effects, last = forms or [EMPTY]
        for form in effects:
            self.value(form)
            self.emit("POP")
        self.tail(last)

    def combination(self, head: Value, operands: Value) -> None:
        match head:
            case SpecialForm(name):
                self.special(name, items(operands))
            case Macro():
                after = self.label()
                self.emit("SAVE", after)
                self.expansion(head, operands)
                self.place(after)
                self.emit("EVAL")
            case Symbol(name) if name in library.SPECIAL_FORMS:
                self.value(head)
                self.emit("FORM", name, operands)
                self.special(name, items(operands))
            case Symbol(name) if name in library.macro_names():
                self.value(head)
                self.emit("LATE", operands)
            case _:
                self.call(head, operands)

    def call(self, head: Value, operands: Value) -> None:
        self.value(head)
        self.emit("FUN", operands)
        for operand in items(operands):
            self.value(operand)
        self.emit("AP", operands.length)

    def expansion(self, head: Value, operands: Value) -> None:
        self.value(head)
        self.emit("EXPAND", operands)

    # Special forms. The code of each returns its value.

    def special(self, name: str, operands: list[Value]) -> None:
        match name, operands:
            case "quote", [datum]:
                self.emit("LDC", datum)
                self.emit("RTN")
            case "if", [test, yes]:
                self.conditional(test, yes, EMPTY)
            case "if", [test, yes, no]:
                self.conditional(test, yes, no)
            case "begin", _:
                self.sequence(operands)
            case "lambda", [formals, *body] if names_in(formals) is not None:
                self.closure("LDF", formals, body)
            case "macro", [formals, *body] if names_in(formals) is not None:
                self.closure("LDM", formals, body)
            case "define", [Symbol(x), form]:
                self.definition(x, form)
            case "define", [List(Symbol(x), formals), *body] if names_in(formals) is not None:
                self.definition(x, list_of([library.SPECIAL_FORMS["lambda"], formals, *body]))
            case "set!", [Symbol(x), form]:
                self.value(form)
                self.emit("SET", x)
                self.emit("RTN")
            case "delay", [form]:
                self.promise(form)
            case "quasiquote", [template]:
                self.quasiquotation(template)
            case "macro-expand", [List(head, forms)]:
                self.expansion(head, forms)
            case _:
                self.emit("BAD", name)

    def conditional(self, test: Value, yes: Value, no: Value) -> None:
        otherwise = self.label()
        self.value(test)
        self.emit("SEL", otherwise)
        self.tail(yes)
        self.place(otherwise)
        self.tail(no)

    def closure(self, mnemonic: str, formals: Value, body: list[Value]) -> None:
        entry = self.label()
        self.emit(mnemonic, names_in(formals), entry)
        self.emit("RTN")
        self.place(entry)
        self.sequence(body)

    def definition(self, name: str, form: Value) -> None:
        self.emit("NEW", name)
        self.value(form)
        self.emit("DEF", name)
        self.emit("RTN")

    def promise(self, form: Value) -> None:
        entry = self.label()
        self.emit("LDP", entry)
        self.emit("RTN")
        self.place(entry)
        self.value(form)
        self.emit("UPD")
        self.emit("RTN")

    def quasiquotation(self, template: Value) -> None:
        if self.template(template) == "APPEND":  # there is no list to splice into
            self.emit("BAD", "quasiquote")
        else:
            self.emit("RTN")

    def template(self, template: Value) -> str:
        """Push a filled template. Gives the instruction that joins it to what follows in a list."""
        match template:
            case List(Symbol("unquote"), List(form), length=2):
                self.value(form)
            case List(Symbol("unquote-splicing"), List(form), length=2):
                self.value(form)
                self.emit("LIST")
                return "APPEND"
            case List() if self.room < 0:
                self.value(list_of([library.SPECIAL_FORMS["quasiquote"], template]))
            case List():
                self.room -= template.length
                joints = [self.template(part) for part in items(template)]
                self.emit("LDC", EMPTY)
                for joint in reversed(joints):
                    self.emit(joint)
            case _:
                self.emit("LDC", template)
        return "CONS"


def names_in(formals: Value) -> Formals | None:
    """The formals as the machine takes them, or None if they are malformed."""
    if type(formals) is Symbol:
        return formals.name
    if type(formals) is not List:
        return () if formals is EMPTY else None
    names = tuple(x.name for x in items(formals) if type(x) is Symbol)
    return names if len(names) == formals.length else None


@functools.cache
@uncounted
def _library(compiler_class: Any) -> Frame:
    """The global frame once the library has run, from the addresses below the machine's origin."""

    def furnish(frame: Frame, io: IO) -> None:
        frame.names.update(library.BUILT_IN)

    compiler = compiler_class()
    compiler._assembler.here = 0
    compiler.program(library.library())
    code = compiler.finish()
    runtime = attrs.evolve(code.data, furnish=furnish)
    execution = Execution(Code(code.machine.extend(origin=0), code.ops, runtime), IO(), Limits())
    outcome = execution.run()
    if outcome.ending is not Ending.NORMAL:
        raise RuntimeError(f"the machine cannot run the library: {outcome.explanation()}")
    state = cast(SECDState, execution.state)
    if state.free > code.machine.origin:
        raise RuntimeError("the library's code does not fit below the machine's origin")
    return state.frame
