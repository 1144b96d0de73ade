"""Code as ASSEMBLER text, with its addresses and bytes in the comments so that it reads back in."""

from __future__ import annotations

import attrs

from machines.acc.assembler import MacroAssembler
from machines.acc.image import SIZE, Image, decode, illegal, image_of
from machines.acc.lines import Row
from machines.core.code import Code
from machines.core.listing import Listing
from machines.core.machine import Machine
from semantics.text.source import Source


@attrs.frozen
class Assembly(Listing):
    def read(self, source: Source, machine: Machine) -> Code:
        return MacroAssembler(source, machine).code()

    def write(self, code: Code) -> str:
        """The lines as they were assembled: macros are expanded, and what IF dropped is gone."""
        image = image_of(code)
        if not image.rows:
            return disassembled(image.content, code.machine)
        return "".join([_listed(row) for row in image.rows])

    def words(self, code: Code) -> list[int]:
        return list(image_of(code).content)


def disassembled(content: bytes, machine: Machine) -> str:
    """Text that assembles to these bytes. Data that looks like an instruction is shown as one."""
    memory, address, lines = Image(content).memory(), 0, []
    while address < len(content):
        op = decode(machine, memory, address)
        size = (op.next - address) % SIZE
        if address + size > len(content):  # its operand would make the image longer
            op, size = op._replace(instruction=illegal, operands=(content[address],)), 1
        text = statement("", op.instruction.mnemonic, "".join(map(str, op.operands)))
        lines.append(_annotated(text, address, content[address : address + size]))
        address += size
    return "".join(lines)


def statement(label: str, mnemonic: str, field: str) -> str:
    return f"{label:8} {mnemonic:4} {field}".rstrip()


def _listed(row: Row) -> str:
    line = row.line
    field = " ".join([word.text for word in line.field])
    text = statement(line.label.text if line.label else "", line.operation, field)
    return _annotated(text, row.address, bytes(row.content), line.comment)


def _annotated(text: str, address: int, content: bytes, comment: str = "") -> str:
    numbers = " ".join([f"{byte:3}" for byte in content])
    return f"{text:30} ; {address:3}: {numbers:7}  {comment}".rstrip() + "\n"
