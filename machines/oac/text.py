"""The format of `.oac` files: one instruction to a line, as in `ADD R1,b ; a comment`."""

from __future__ import annotations

import re
from typing import Any

from machines.core.assembler import Assembler
from machines.core.code import Code
from machines.core.instruction import Instruction, Operand
from machines.core.listing import Listing
from machines.core.machine import Machine
from semantics.text.diagnostics import (
    Diagnostic,
    Rejected,
    did_you_mean,
    error,
    listed,
    reject_if_any,
    shortened,
    strange_character,
)
from semantics.text.source import Source, Span

LINE = re.compile(r"^[^;\n]+", re.MULTILINE)  # up to its comment
WORD = re.compile(r"[-+\w]+|\S", re.ASCII)
SYNONYMS = {"DIV": "DVD"}


def written(mnemonic: str) -> str:
    """Return a mnemonic of the table as a listing has it: `ADD` for `ADD.v`."""
    return mnemonic.partition(".")[0]


class OacListing(Listing):
    def spelled(self, mnemonic: str, operands: list[str]) -> str:
        return super().spelled(written(mnemonic), operands)

    def read(self, source: Source, machine: Machine) -> Code:
        """Return the code of a listing, or raise Rejected with an error for each bad line."""
        assembler, errors = Assembler(machine), list[Diagnostic]()
        table: dict[str, list[Instruction]] = {}
        for entry in machine.instructions.values():
            table.setdefault(written(entry.mnemonic).upper(), []).append(entry)
        for line in LINE.finditer(source.text):
            words = [Span(source, *w.span()) for w in WORD.finditer(source.text, *line.span())]
            try:
                if words:
                    entry, operands = Line(words, table, self).instruction()
                    span = Span(source, words[0].start, words[-1].end)
                    assembler.emit(entry.mnemonic, operands, span)
            except Rejected as rejected:
                errors += rejected.diagnostics
        reject_if_any(errors)
        return assembler.finish()


class Line:
    """Reads one instruction. Each operand narrows the `candidates` that its mnemonic names."""

    def __init__(
        self, words: list[Span], table: dict[str, list[Instruction]], listing: Listing
    ) -> None:
        self.words, self.position, self.hint = words, 0, ""
        if not (self.here.text.isascii() and self.here.text.isidentifier()):
            raise self.expected("an instruction")
        name = SYNONYMS.get(self.here.text.upper(), self.here.text.upper())
        if name not in table:
            message = f"there is no instruction {shortened(self.here.text, 30)}"
            raise error(message, self.here, did_you_mean(name, table))
        self.position, self.candidates = 1, table[name]
        forms = [listing.spelled(each.mnemonic, list(each.operands)) for each in self.candidates]
        self.hint = f"write {listed(forms, 'or')}"

    def instruction(self) -> tuple[Instruction, tuple[Any, ...]]:
        operands: list[Any] = []
        while len(operands) < len(self.candidates[0].operands):
            if operands:
                self.comma()
            operands.append(self.operand(len(operands)))
        if self.here.text:
            raise self.expected("the end of the line")
        return self.candidates[0], tuple(operands)

    def comma(self) -> None:
        if self.here.text != ",":
            raise self.expected("','")
        self.position += 1

    def operand(self, index: int) -> Any:
        kinds = {each: list(each.operands.values())[index] for each in self.candidates}
        for kind in kinds.values():
            if (value := _value(kind, self.here.text)) is not None:
                self.candidates = [each for each in kinds if kinds[each] is kind]
                self.position += 1
                return value
        wanted = dict.fromkeys(kind.description for kind in kinds.values())
        raise self.expected(listed(list(wanted), "or"))

    @property
    def here(self) -> Span:
        if self.position < len(self.words):
            return self.words[self.position]
        last = self.words[-1]
        return Span(last.source, last.end, last.end)

    def expected(self, wanted: str) -> Rejected:
        text = self.here.text
        if not (text.isascii() and text.isprintable()):
            return Rejected(strange_character(self.here))
        found = f"found '{shortened(text, 30)}'" if text else "the line ends"
        return error(f"expected {wanted}, but {found}", self.here, self.hint)


def _value(kind: Operand, text: str) -> Any:
    """Return the operand that a word stands for, or None if it is not of this kind."""
    try:
        value = kind.read(text)
    except ValueError:
        return None
    return value if kind.accepts(value) else None
