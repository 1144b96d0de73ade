"""Assembly text for Terry's stack machines: `[address] MNEMONIC [operands] [any comment]`."""

from __future__ import annotations

import re
from typing import Any, NoReturn

import attrs

from machines.core.assembler import Assembler
from machines.core.code import Code
from machines.core.instruction import Instruction, Operand
from machines.core.listing import Listing
from machines.core.machine import Machine
from machines.stk.instructions import STRING
from machines.stk.memory import WORDS, misfit
from semantics.text.diagnostics import (
    Diagnostic,
    Rejected,
    did_you_mean,
    error,
    reject_if_any,
    strange_character,
)
from semantics.text.source import Source, Span

SPELLINGS = {"DIV": "DVD"}  # the book has both


@attrs.frozen
class Assembly(Listing):
    line: str = "{address} {instruction}"
    string: str = r"'[^'\n]*'"
    """What a string looks like. In the simple machine's text it runs to the next quote."""

    def read(self, source: Source, machine: Machine) -> Code:
        assembler, errors = Assembler(machine), list[Diagnostic]()
        for line in re.finditer(r"^[^\S\n]*[^;\s].*", source.text, re.MULTILINE):
            try:
                Line(Span(source, *line.span()), self.string).assemble(assembler)
            except Rejected as rejected:
                errors += rejected.diagnostics
        reject_if_any(errors)
        code = assembler.finish()
        if not code.ops:
            raise error("there are no instructions", Span(source, 0, 0))
        if reason := misfit(code, machine.state.capacity):
            raise error(reason, code.ops[max(code.ops)].span)
        return code


class Line:
    def __init__(self, span: Span, string: str) -> None:
        self.source, self.position, self.end = span.source, span.start, span.end
        self.string = string

    def take(self, pattern: str) -> Span | None:
        found = re.compile(rf"\s*({pattern})").match(self.source.text, self.position, self.end)
        if not found:
            return None
        self.position = found.end()
        return Span(self.source, *found.span(1))

    def assemble(self, assembler: Assembler) -> None:
        self.take("[0-9]+")  # only decoration
        name = self.take("[A-Za-z]+") or self.fail("a mnemonic")
        table, mnemonic = assembler.machine.instructions, name.text.upper()
        if (entry := table.get(SPELLINGS.get(mnemonic, mnemonic))) is None:
            raise error(f"there is no instruction {name.text}", name, did_you_mean(mnemonic, table))
        operands = tuple([self.operand(entry, kind) for kind in entry.operands.values()])
        assembler.emit(entry.mnemonic, operands, Span(self.source, name.start, self.position))

    def operand(self, entry: Instruction, kind: Operand) -> Any:
        if kind is STRING and (string := self.take(self.string)):
            return string.text[1:-1].replace("''", "'")
        if kind is STRING and (quote := self.take("'")):
            raise error("this string is never closed", quote)
        wanted = f"{kind.description} after {entry.mnemonic}"
        number = self.take("[-+]?[0-9]+") or self.fail(wanted)
        if (
            len(number.text) > 40
            or int(number.text) not in WORDS
            or not kind.accepts(int(number.text))
        ):
            raise error(f"expected {wanted}, within a word", number)
        return int(number.text)

    def fail(self, wanted: str) -> NoReturn:
        found = self.take(r"\S") or Span(self.source, self.position, self.position)
        if not found.text.isascii():
            raise Rejected(strange_character(found))
        raise error(f"expected {wanted}", found)
