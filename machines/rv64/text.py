"""Code for rv64 is written in the syntax of the GNU assembler."""

from __future__ import annotations

from typing import Any

from machines.core.code import Code, Op
from machines.core.listing import Listing
from machines.core.machine import Machine
from machines.rv64 import forms
from machines.rv64.image import Section
from machines.rv64.operands import Linked
from machines.rv64.reader import Reader
from semantics.text.source import Source


class GnuSyntax(Listing):
    def read(self, source: Source, machine: Machine) -> Code:
        return Reader(source, machine).code()

    def spelled(self, mnemonic: str, operands: list[str]) -> str:
        return forms.spelled(mnemonic, operands)

    def instruction(self, op: Op) -> str:
        typed = zip(op.instruction.operands.values(), op.operands, strict=True)
        shown = [str(v.symbol) if type(v) is Linked else kind.show(v) for kind, v in typed]
        return forms.abbreviated(op, shown)

    def write(self, code: Code) -> str:
        lines = []
        for section in code.data.sections:
            if not section.lines:
                continue
            lines.append(f"\t{_heading(section)}")
            for line in section.lines:
                if isinstance(line, int):
                    line = f"\t{self.instruction(code.ops[section.address + line])}"
                lines.append(line)
        return "".join(f"{line}\n" for line in lines)

    def words(self, code: Code) -> list[Any]:
        """Instructions are not encoded, so there is no numeric form."""
        return [None]


def _heading(section: Section) -> str:
    if section.name in (".text", ".data", ".bss"):
        return section.name
    return f'.section {section.name}, "{section.access}"'
