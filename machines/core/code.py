"""Machine code: instructions with their operands, by address."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import attrs

from machines.core.instruction import Instruction
from semantics.runtime.numerals import numeral
from semantics.text.diagnostics import Diagnostic, error
from semantics.text.source import Span

if TYPE_CHECKING:
    from machines.core.machine import Machine


class Op(NamedTuple):
    """An instruction in code, with its operands."""

    instruction: Instruction
    operands: tuple[Any, ...]
    span: Span | None
    """The source phrase that it was compiled from, or its place in a listing."""
    next: int
    """The address of the instruction that follows it."""


@attrs.frozen(eq=False, repr=False)
class Code:
    machine: Machine
    ops: Mapping[int, Op]
    """The instructions by address, in ascending order."""
    data: Any = None
    """Whatever else the machine loads with its instructions, such as static storage."""
    warnings: tuple[Diagnostic, ...] = ()
    """Lines of a listing that load, but would fault if they were reached."""

    def listing(self) -> str:
        """Return the code as text that the machine's listing reader can load again."""
        return self.machine.listing.write(self)

    def bytecode(self) -> str:
        """Return the code as a line of numbers: each opcode, followed by its operands."""
        words = self.machine.listing.words(self)
        if not all(type(word) is int for word in words):
            raise error(f"the machine '{self.machine.name}' has no numeric form of its code")
        return " ".join(map(numeral, words)) + "\n"

    def __repr__(self) -> str:
        return f"<Code of {len(self.ops)} instructions for {self.machine.name}>"


def brief(value: object) -> str:
    """Return an operand or a value as text, with a huge integer given by its size."""
    if type(value) is int:
        return numeral(value) if value.bit_length() < 100 else f"<{value.bit_length()} bits>"
    return str(value)
