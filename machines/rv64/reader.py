"""Reads a listing in the syntax of the GNU assembler, and reports all of its errors together."""

from __future__ import annotations

import collections
import re
from string import digits
from typing import Any

from machines.core.assembler import BadCode
from machines.core.code import Code
from machines.core.machine import Machine
from machines.rv64.assembler import RELOCATIONS, Rv64Assembler
from machines.rv64.expressions import CHARACTER, NAME, STRING, Expression, expected, string
from machines.rv64.forms import Form, forms_of
from machines.rv64.image import Access
from machines.rv64.linker import NUMERIC, Linker
from machines.rv64.operands import Symbol, high, low
from machines.rv64.registers import BY_NAME
from machines.rv64.remarks import REMARKS, Remarks
from semantics.runtime.outcomes import Unfit
from semantics.text.diagnostics import (
    MOST_SHOWN,
    Diagnostic,
    did_you_mean,
    error,
    reject_if_any,
    shortened,
)
from semantics.text.source import Source, Span

COMMENT = re.compile(rf"{STRING}|{CHARACTER}|(\#.*|/\*(?s:.*?)\*/)|/\*(?s:.*)")
STATEMENT = re.compile(
    rf"(?P<label>{NAME}|[0-9]{{1,9}})[ \t]*:|(?![ \t\f])(?:{STRING}|{CHARACTER}|[^;\n])+"
)
OPERAND = re.compile(rf"(?:^|,)((?:{STRING}|{CHARACTER}|[^,])*)")
ASSIGNMENT = re.compile(rf"({NAME})[ \t]*=(.*)")
MEMORY = re.compile(r"(.*)\([ \t]*(\w+)[ \t]*\)")
RELOCATION = re.compile(r"(%\w+)[ \t]*(\(.*)")

SECTION = re.compile(r'("[-\w.$]+"|[-\w.$]+)(,"[aeowxMSG]*"(,[@%]\w+(,\d+)?)?)?')

SIZES = {".byte": 1} | dict.fromkeys((".half", ".short", ".hword", ".2byte"), 2)
SIZES |= dict.fromkeys((".word", ".long", ".int", ".4byte"), 4)
SIZES |= dict.fromkeys((".dword", ".quad", ".8byte"), 8)
STRINGS = (".ascii", ".asciz", ".string")
LEB_128 = (".uleb128", ".sleb128")
SECTIONS = {
    ".text": Access.CODE,
    **dict.fromkeys((".rodata", ".srodata"), Access.READ_ONLY),
    **dict.fromkeys((".data", ".sdata", ".bss", ".sbss"), Access.WRITABLE),
}
LARGEST_POWER = 24

Expansion = list[tuple[str, tuple[Any, ...]]]


class Reader:
    def __init__(self, source: Source, machine: Machine) -> None:
        self.source, self.machine, self.forms = source, machine, forms_of(machine)
        self.assembler = Rv64Assembler(machine)
        self.span = Span(source, 0, 0)
        self.errors: list[Diagnostic] = []
        self.definitions = collections.Counter[str]()
        """How often each numeric label has been defined, and how often `.` has been used."""
        self.is_loaded = True
        """False in a section that is no part of the running program, such as one for a debugger."""
        self.known: dict[str, Expansion] = {}
        """The instructions that have been read and have no names, since compilers repeat them."""
        self.has_name = False
        self.remarks = Remarks()
        self.commons: dict[str, int] = {}

    def code(self) -> Code:
        whole = self.span
        try:
            self.statements()
            reject_if_any(self.errors + self.remarks.unfinished())
            linker = Linker(self.assembler.unit, self.machine, whole)
        except Unfit as unfit:
            raise error(unfit.reason, self.span) from None
        code = linker.code()
        reject_if_any(linker.errors)
        return code

    def statements(self) -> None:
        text = COMMENT.sub(lambda c: re.sub(".", " ", c[0]) if c[1] else c[0], self.source.text)
        for found in STATEMENT.finditer(text):
            statement = found[0].rstrip(" \t\f")
            self.span = Span(self.source, found.start(), found.start() + len(statement))
            try:
                if found["label"]:
                    self.label(found["label"])
                else:
                    self.statement(statement)
            except BadCode as problem:
                message, _, hint = str(problem).partition("; ")
                self.errors.append(Diagnostic(message, self.span, hint))

    def label(self, name: str) -> None:
        if name[0] in digits:
            self.definitions[str(int(name))] += 1
            name = self.name_of(f"{name}b")
        if self.is_loaded:
            self.assembler.define(name)

    def statement(self, text: str) -> None:
        if not (expansion := self.known.get(text)):
            if assignment := ASSIGNMENT.fullmatch(text):
                return self.directive(".set", [assignment[1], assignment[2]])
            word, *rest = re.split("[ \t]+", text, maxsplit=1)
            operands = [each.strip(" \t") for each in OPERAND.findall(rest[0])] if rest else []
            if word.startswith("."):
                return self.directive(word.lower(), operands)
            self.has_name = False
            expansion = self.instruction(word.lower(), operands)
            if not self.has_name:
                self.known[text] = expansion
        for mnemonic, values in expansion:
            self.assembler.emit(mnemonic, values, self.span)

    # Instructions

    def instruction(self, mnemonic: str, operands: list[str]) -> Expansion:
        if not (forms := self.forms.get(mnemonic)):
            if mnemonic.startswith("/*"):
                raise BadCode("this '/*' is never closed by '*/'")
            if not re.fullmatch(r"[\w.]+", mnemonic, re.ASCII):
                raise expected("an instruction", mnemonic)
            hint = did_you_mean(mnemonic, self.forms) if len(self.errors) < MOST_SHOWN else ""
            raise BadCode(f"RV64IM has no instruction {shortened(mnemonic, 30)}; {hint}")
        if mnemonic in ("call", "tail"):
            operands = [operand.removesuffix("@plt") for operand in operands]
        for form in forms:
            if (texts := _fitted(form, operands)) is not None:
                pairs = zip(form.parameters, texts, strict=True)
                values = [self.operand(*pair) for pair in pairs]
                if mnemonic == "la" and values[1].offset:
                    raise BadCode("la may go through a table that takes no offset; write lla")
                return list(form.expanded(values))
        problem = expected(f"the operands of {mnemonic}", ", ".join(operands))
        raise BadCode(f"{problem}; write {' or '.join(form.text for form in forms)}")

    def operand(self, parameter: str, text: str) -> Any:
        if parameter.startswith("r"):
            return BY_NAME[text]
        if parameter in ("label", "symbol"):
            if not isinstance(value := self.value(text), Symbol):
                raise expected(f"a {parameter}", text)
            return value
        if not (relocation := RELOCATION.fullmatch(text)):
            return self.value(text)
        part, value = relocation[1], self.value(relocation[2])
        if isinstance(value, Symbol) and part in RELOCATIONS:
            return value._replace(part=part)
        if isinstance(value, int) and part in ("%hi", "%lo"):
            return high(value) if part == "%hi" else low(value)
        raise expected("%hi, %lo, %pcrel_hi or %pcrel_lo of a symbol", text)

    # Values

    def value(self, text: str) -> int | Symbol:
        return Expression(text, self.assembler.unit, self.name_of).value()

    def number(self, text: str) -> int:
        if isinstance(value := self.value(text), Symbol):
            raise expected("a constant", text)
        return value

    def name_of(self, reference: str) -> str:
        self.has_name = True
        if reference == ".":
            self.definitions["."] += 1
            self.label(name := f".Lhere.{self.definitions['.']}")
            return name
        if reference[0] in digits:
            number = str(int(reference[:-1]))
            return f"{NUMERIC}{number}.{self.definitions[number] + reference.endswith('f')}"
        return reference

    # Directives

    def directive(self, word: str, operands: list[str]) -> None:
        assembler = self.assembler
        match word, operands:
            case ".text" | ".data" | ".bss", []:
                self.section(word, "")
            case ".section", [name, *details] if SECTION.fullmatch(",".join(operands)):
                self.section(name.strip('"'), details[0] if details else "")
            case ".globl" | ".global" | ".weak", [_, *_]:
                for name in operands:
                    assembler.export(_name(name))
            case ".set" | ".equ", [name, value]:
                assembler.equate(_name(name), self.value(value), self.span)
            case ".comm", [name, size, *alignment] if len(alignment) <= 1:
                self.common(name, self.number(size), self.number(alignment[0]) if alignment else 8)
            case ".lcomm", [name, size]:
                self.common(name, self.number(size), 8)
            case _ if word in REMARKS:
                self.remark(word, operands)
            case _ if self.is_loaded or word not in (*SIZES, *STRINGS, *LEB_128):
                self.data(word, operands)

    def remark(self, word: str, operands: list[str]) -> None:
        self.remarks.check(word, operands, self.span)
        unit = self.assembler.unit
        if word == ".local":
            unit.exported -= set(operands)
        elif word == ".size":
            size = self.value(operands[1].removeprefix(".-"))
            if isinstance(size, Symbol):
                unit.mentions.append((size, self.span))

    def data(self, word: str, operands: list[str]) -> None:
        assembler = self.assembler
        match word, operands:
            case _ if word in SIZES:
                for operand in operands:
                    assembler.integer(SIZES[word], self.value(operand), self.span)
            case _, [_, *_] if word in STRINGS:
                for operand in operands:
                    assembler.ascii(string(operand) + (b"" if word == ".ascii" else b"\0"))
            case ".zero" | ".space" | ".skip", [_] | [_, _]:
                assembler.space(*map(self.number, operands))
            case ".balign", [alignment]:
                assembler.align(self.number(alignment) or 1)
            case ".align" | ".p2align", [text]:
                if not 0 <= (power := self.number(text)) <= LARGEST_POWER:
                    raise expected(f"a power of two from 0 to {LARGEST_POWER}", text)
                assembler.align(2**power)
            case _:
                problem = expected("a directive that rv64 knows", self.span.text)
                raise BadCode(f"{problem}; docs/rv64.md lists them, with their operands")

    def section(self, name: str, flags: str) -> None:
        """The usual names say what a section is for. For any other, the flags do."""
        access = SECTIONS.get("." + name[1:].partition(".")[0]) if name.startswith(".") else None
        if access is None and "a" in flags:
            access = Access("ax" if "x" in flags else "aw" if "w" in flags else "a")
        self.is_loaded = access is not None
        self.assembler.enter(name, access or Access.READ_ONLY)

    def common(self, name: str, size: int, alignment: int) -> None:
        # A section apart, so that the distances between the labels of .bss stay as they are.
        assembler, before = self.assembler, self.assembler.section
        if name in self.commons and size <= self.commons[name]:  # a repeated tentative definition
            return
        self.commons[name] = size
        assembler.enter(".bss.common", Access.WRITABLE)
        try:
            assembler.align(alignment or 1)
            assembler.define(_name(name))
            assembler.space(size)
        finally:
            assembler.enter(before.name, before.access)


def _name(text: str) -> str:
    if text == "." or not re.fullmatch(NAME, text):
        raise expected("a name", text)
    return text


def _fitted(form: Form, operands: list[str]) -> list[str] | None:
    """Return the text of each of a form's parameters, or None if the operands have another form."""
    texts = operands
    memory = MEMORY.fullmatch(operands[-1]) if operands else None
    if form.text.endswith(")"):
        if not memory:
            return None
        texts = [*operands[:-1], memory[1].strip() or "0", memory[2]]
    if len(texts) != len(form.parameters):
        return None
    for name, text in zip(form.parameters, texts, strict=True):
        # A symbol may be spelt like a register, so only its position tells them apart.
        if name.startswith("r") != (text in BY_NAME) and name not in ("label", "symbol"):
            return None
    return texts
