"""Code for the PostScript machine is written as PostScript."""

from __future__ import annotations

import re

from machines.core.assembler import Assembler, Label
from machines.core.code import Code
from machines.core.listing import Listing
from machines.core.machine import Machine
from semantics.runtime.numerals import INTEGER, integer
from semantics.text.diagnostics import Diagnostic, reject_if_any, strange_character
from semantics.text.source import Source, Span

TOKEN = re.compile(r"%[^\n\f]*|\([^)]*\)?|//|/?[^\s(){}<>\[\]/%]+|\S")
OTHER_NUMBER = re.compile(r"[-+]?(\d+\.\d*|\.\d+|\d+(?=[eE]))([eE][-+]?\d+)?|\d+#[0-9a-zA-Z]+")
LINE_WIDTH = 72


class PostScriptText(Listing):
    def spelled(self, mnemonic: str, operands: list[str]) -> str:
        if mnemonic in ("integer", "execute", "literal"):
            return f"/{operands[0]}" if mnemonic == "literal" else operands[0]
        return mnemonic

    def write(self, code: Code) -> str:
        lines = [""]
        for op in code.ops.values():
            word = self.instruction(op)
            if lines[-1] and len(lines[-1]) + len(word) > LINE_WIDTH:
                lines.append("")
            lines[-1] = f"{lines[-1]} {word}".lstrip()
            if word in ("begin", "def", "="):
                lines.append("")
        return "".join(f"{line}\n" for line in lines if line)

    def read(self, source: Source, machine: Machine) -> Code:
        reader = Reader(machine)
        for token in TOKEN.finditer(source.text):
            if not token[0].startswith("%"):
                reader.token(Span(source, *token.span()))
        return reader.code()


class Reader:
    def __init__(self, machine: Machine) -> None:
        self.assembler = Assembler(machine)
        self.operators = {
            name for name, entry in machine.instructions.items() if not entry.operands
        }
        self.open: list[tuple[Label, Span]] = []
        self.errors: list[Diagnostic] = []

    def token(self, span: Span) -> None:
        text, emit = span.text, self.assembler.emit
        if text == "{":
            self.open.append((after := Label(), span))
            emit("{", (after,), span)
        elif text == "}":
            self.close(span)
        elif INTEGER.fullmatch(text):
            self.number(span)
        elif text[0] in "()<>[]" or text == "//" or OTHER_NUMBER.fullmatch(text):
            hint = "it has integers, Booleans, names and procedures"
            self.errors.append(Diagnostic("this is outside the PostScript core", span, hint))
        elif odd := re.search(r"[^!-~]", text):
            start = span.start + odd.start()
            self.errors.append(strange_character(Span(span.source, start, start + 1)))
        elif text.startswith("/"):
            emit("literal", (text[1:],), span)
        elif text in self.operators:
            emit(text, (), span)
        else:
            emit("execute", (text,), span)

    def close(self, span: Span) -> None:
        if self.open:
            self.assembler.emit("}", (), span)
            self.assembler.place(self.open.pop()[0])
        else:
            self.errors.append(Diagnostic("this '}' closes nothing", span))

    def number(self, span: Span) -> None:
        try:
            self.assembler.emit("integer", (integer(span.text),), span)
        except ValueError as problem:
            self.errors.append(Diagnostic(str(problem), span))

    def code(self) -> Code:
        unclosed = [Diagnostic("this '{' is never closed", span) for _, span in self.open]
        reject_if_any(self.errors + unclosed)
        return self.assembler.finish()
