"""The common phrases on KBOX. An expression's clause pushes its value and returns its type."""

from __future__ import annotations

from typing import Any

import attrs

from languages.kaiser import syntax as s
from machines.core.assembler import Label
from machines.core.code import Code
from machines.core.compiler import Compiler
from machines.kbox import KBOX
from machines.kbox.image import Image, Static
from machines.kbox.registers import DAR, FA, FB, FC, FP, IA, IB, IC, RP, SP

ON_INTS = {"+": "ADD", "-": "SUB", "*": "MUL", "/": "DIV", "%": "MOD"}
ON_REALS = {"+": "FADD", "-": "FSUB", "*": "FMUL", "/": "FDIV"}
FORMATS = {"int": "INT", "real": "FLT"}

# The book's simulator reads lines of at most 254 characters.
LONGEST_STRING = 200


def all_but(*emitted: str) -> frozenset[str]:
    """The instructions of KBOX that are not in some lists of mnemonics."""
    return frozenset(KBOX.instructions) - set(" ".join(emitted).split())


def result_register(type: str) -> int:
    return FA if type == "real" else IA


class KaiserCompiler(Compiler):
    machine = KBOX

    def __init__(self, optimize: bool = False) -> None:
        super().__init__(optimize)
        self.image = Image()

    def finish(self) -> Code:
        return attrs.evolve(super().finish(), data=self.image)

    def reserve(self, words: int) -> Static:
        return self.image.allot(f"K{len(self.image.statics) + 1}", words)

    def enter(self, name: str, entry: Label) -> None:
        """Begin a procedure at a label, by saving the return address and the caller's frame."""
        self.image.labels[name.upper()] = self.place(entry).address or 0
        self.emit("PUSH", RP)
        self.emit("PUSH", FP)
        self.emit("MOV", FP, SP)

    def leave(self) -> None:
        self.emit("MOV", SP, FP)
        self.emit("POP", FP)
        self.emit("POP", RP)
        self.emit("RET")

    # Expressions

    def Number(self, e: s.Number, scope: Any) -> str:
        self.emit("MOVI", IA, e.value)
        return self.push("int")

    def Real(self, e: s.Real, scope: Any) -> str:
        self.emit("MOVI", FA, e.value)
        return self.push("real")

    def String(self, e: s.String, scope: Any) -> str:
        """A string can only be written, so it is written at once, and nothing is left pushed."""
        for start in range(0, len(e.text), LONGEST_STRING):
            self.emit("MOVI", IA, e.text[start : start + LONGEST_STRING])
            self.emit("PUSH", IA)
            self.emit("PUT", "STR")
        return "string"

    def Arithmetic(self, e: s.Arithmetic, scope: Any) -> str:
        if self.operands(e.left, e.right, scope) == "real":
            self.emit(ON_REALS[e.operator], FA, FB, FC)
            return self.push("real")
        self.emit(ON_INTS[e.operator], IA, IB, IC)
        return self.push("int")

    def operands(self, left: s.Expression, right: s.Expression, scope: Any) -> str:
        """Two values into FB and FC if either is a REAL, and into IB and IC if not."""
        first, second = self.compile(left, scope), self.compile(right, scope)
        common: str = "real" if second == "real" else first
        self.pop_as(common, second, IC, FC)
        self.pop_as(common, first, IB, FB)
        return common

    def push(self, type: str) -> str:
        self.emit("PUSH", result_register(type))
        return type

    def pop_as(self, wanted: str, given: str, i: int, f: int) -> None:
        """Pop a value into the register for the type that is wanted, converting it on the way."""
        self.emit("POP", f if given == "real" else i)
        if (given, wanted) == ("int", "real"):
            self.emit("I2F", f, i)
        elif (given, wanted) == ("real", "int"):
            self.emit("F2I", i, f)

    # Moving values

    def store(self, wanted: str, given: str) -> None:
        """Pop a value, and then the address that it goes to."""
        self.pop_as(wanted, given, IA, FA)
        self.emit("POP", DAR)
        self.emit("STR", result_register(wanted), DAR)

    def read(self, type: str) -> None:
        """Read a number into the address on the stack."""
        self.emit("GET", FORMATS[type])
        self.store(type, type)

    def write(self, item: s.Expression, scope: Any) -> None:
        if (type := self.compile(item, scope)) != "string":
            self.emit("PUT", FORMATS.get(type, "PTR"))
