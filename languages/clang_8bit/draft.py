"""A program's ASSEMBLER text while it is being written, and the memory that it will need."""

from __future__ import annotations

import re
from typing import NamedTuple

import attrs

from languages.clang_8bit.routines import LEFT, RIGHT, Routine
from machines.acc.image import SIZE, image_of
from machines.acc.listing import statement
from machines.core.code import Code
from machines.core.machine import Machine
from semantics.runtime.outcomes import Unfit
from semantics.text.diagnostics import counted
from semantics.text.source import Source, Span


class Entry(NamedTuple):
    """One line of the text."""

    label: str = ""
    mnemonic: str = ""
    operand: int | str = ""
    comment: str = ""
    span: Span | None = None
    fault: str = ""
    """For a trap, the kind of fault that it stands for."""

    @property
    def size(self) -> int:
        if self.mnemonic == "DS":
            return int(self.operand)
        return (self.mnemonic not in ("", "DC")) + (self.operand != "")

    @property
    def text(self) -> str:
        return f"{statement(self.label, self.mnemonic, str(self.operand))} ; {self.comment}"


class Draft:
    """The memory holds, from address 0: the program, its routines, its data and the stack."""

    def __init__(self) -> None:
        self.program: list[Entry] = []
        self.routines: dict[Routine, None] = {}
        self.data: list[Entry] = []
        self.stack = 0

    def assembled(self, machine: Machine) -> Code:
        code = self.program + [entry for each in self.routines for entry in _entries(each)]
        used = {entry.operand for entry in code}
        data = self.data + [Entry(cell, "DS", 1) for cell in (LEFT, RIGHT) if cell in used]
        self.check_size(sum([e.size for e in code]), sum([e.size for e in data]))
        text = "\n".join([entry.text for entry in code + data])
        return _placed(machine.listing.read(Source("compiled code", text), machine), code + data)

    def check_size(self, code: int, data: int) -> None:
        """The assembler would wrap round, and the stack grow into the data, without a word."""
        if (excess := code + data + self.stack - SIZE) > 0:
            parts = f"{code:,} of code, {data:,} of data and {self.stack:,} of stack"
            raise Unfit(f"it is {counted(excess, 'byte')} too large for {SIZE}: {parts}")


def _entries(routine: Routine) -> list[Entry]:
    lines = re.findall(r"^(\w*) +(\w+) *(\w*) *;? *(.*)", routine.text, re.MULTILINE)
    return [Entry(*line) for line in lines]


def _placed(code: Code, entries: list[Entry]) -> Code:
    """With the positions of the source program in the place of the text's, and with the traps."""
    image = image_of(code)
    origins = {at: entries[span.line - 1] for at, span in image.spans.items() if span}
    spans = {at: entry.span for at, entry in origins.items()}
    traps = {at: entry.fault for at, entry in origins.items() if entry.fault}
    ops = {at: op._replace(span=spans[at]) for at, op in code.ops.items()}
    return attrs.evolve(code, ops=ops, data=attrs.evolve(image, spans=spans, traps=traps))
