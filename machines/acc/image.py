"""The memory as it is before a run, and how its bytes are read as instructions."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import attrs

from machines.acc.lines import SIZE as SIZE
from machines.acc.lines import Row
from machines.core.code import Code, Op
from machines.core.instruction import Flow, Operand, instruction
from machines.core.listing import Listing
from machines.core.machine import Machine
from semantics.runtime.outcomes import Fault, Unfit
from semantics.text.source import Span

BLANK = 255
"""What the memory holds where nothing was assembled. It is no opcode."""

BYTE = Operand("a number from 0 to 255", lambda value: type(value) is int and 0 <= value < SIZE)


@attrs.frozen
class Image:
    """The `data` of this machine's code."""

    content: bytes
    """From address 0 to the highest that was assembled into."""
    rows: Sequence[Row] = ()
    """The lines that were assembled, for the listing."""
    spans: Mapping[int, Span | None] = attrs.Factory(dict)
    """Where each instruction and constant was written, by address."""
    traps: Mapping[int, str] = attrs.Factory(dict)
    """The kind of fault that an illegal opcode stands for, where a compiler has said so."""

    def memory(self) -> bytearray:
        return bytearray(self.content.ljust(SIZE, bytes([BLANK])))


def image_of(code: Code) -> Image:
    """Code from a compiler that emits instructions, and no text, has no image yet."""
    if isinstance(code.data, Image):
        return code.data
    words = Listing().words(code)
    if max([len(words) - 1, *words]) >= SIZE:
        raise Unfit(f"the code takes {len(words):,} bytes, and its addresses must be below {SIZE}")
    return Image(bytes(words), spans={address: op.span for address, op in code.ops.items()})


@instruction(mnemonic="DC", operands={"byte": BYTE}, flow=Flow.HALT)
def illegal(m: Any, byte: int) -> None:
    """What a byte that is no opcode does when it is executed."""
    address = (m.pc - 1) % SIZE
    if kind := m.image.traps.get(address):
        raise Fault(kind)
    blank = "; is a HLT missing?" if byte == BLANK and address not in m.image.spans else ""
    raise Fault("illegal opcode", f"the byte at address {address} is {byte}{blank}")


def decode(machine: Machine, memory: Sequence[int], address: int, span: Span | None = None) -> Op:
    """The instruction that begins at an address. The last byte is followed by the first."""
    entry = machine.opcodes.get(memory[address])
    if entry is None:
        return Op(illegal, (memory[address],), span, (address + 1) % SIZE)
    after = address + 1 + len(entry.operands)
    operands = tuple([memory[at % SIZE] for at in range(address + 1, after)])
    return Op(entry, operands, span, after % SIZE)
