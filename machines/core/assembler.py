"""Lays instructions out at their addresses, and patches labels in afterwards."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from machines.core.code import Code, Op, brief
from machines.core.instruction import Instruction
from machines.core.instruction import Label as Label
from semantics.text.diagnostics import counted, did_you_mean
from semantics.text.source import Span

if TYPE_CHECKING:
    from machines.core.machine import Machine


class BadCode(Exception):
    """Raised for an unknown instruction, wrong operands or a misused label."""


class Assembler:
    def __init__(self, machine: Machine) -> None:
        self.machine = machine
        self.here = machine.origin
        self._table = machine.instructions
        self._operand_width = 1 if machine.operands_take_addresses else 0
        self._ops: dict[int, Op] = {}
        self._to_patch: list[int] = []

    def emit(self, mnemonic: str, operands: tuple[Any, ...], span: Span | None) -> None:
        """Append an instruction at the next address.

        Fuzzing spends more time here than anywhere else, so the usual case has a fast path.
        """
        entry, address = self._table.get(mnemonic), self.here
        if entry is None or ((operands or entry.operands) and not entry.accepts(operands)):
            entry = self._entry(mnemonic, operands)
        self.here = after = address + 1 + len(operands) * self._operand_width
        self._ops[address] = tuple.__new__(Op, (entry, operands, span, after))

    def _entry(self, mnemonic: str, operands: tuple[Any, ...]) -> Instruction:
        """The slow path of `emit`: reject a bad instruction, or note that it needs patching."""
        if (entry := self._table.get(mnemonic)) is None:
            hint = did_you_mean(mnemonic, self._table)
            raise BadCode(f"there is no instruction {mnemonic}{'; ' if hint else ''}{hint}")
        if len(operands) != len(entry.operands):
            names = f" ({', '.join(entry.operands)})" if entry.operands else ""
            wanted = counted(len(entry.operands), "operand") + names
            raise BadCode(f"{mnemonic} takes {wanted}, not {len(operands)}")
        if Label in map(type, operands):
            self._to_patch.append(self.here)
        else:
            _check_operands(entry, operands)
        return entry

    def repeat(self, start: int, end: int) -> bool:
        """Emit a copy of the code from `start` up to `end`, and return True.

        If any of that code has a label as an operand, emit nothing and return False.
        """
        if any(start <= address < end for address in self._to_patch):
            return False
        ops, shift, address = self._ops, self.here - start, start
        while address < end:
            entry, operands, span, after = ops[address]
            ops[address + shift] = tuple.__new__(Op, (entry, operands, span, after + shift))
            address = after
        self.here += end - start
        return True

    def place(self, label: Label) -> Label:
        if label.address is not None:
            raise BadCode("a label is placed twice")
        label.address = self.here
        return label

    def finish(self) -> Code:
        for address in self._to_patch:
            entry, operands, span, after = self._ops[address]
            if any(type(operand) is Label and operand.address is None for operand in operands):
                raise BadCode(f"the label of {entry.mnemonic} at {address} is never placed")
            patched = tuple([each.address if type(each) is Label else each for each in operands])
            _check_operands(entry, patched)
            self._ops[address] = Op(entry, patched, span, after)
        return Code(self.machine, self._ops)


def _check_operands(entry: Instruction, operands: tuple[Any, ...]) -> None:
    if entry.accepts(operands):
        return
    for (name, kind), value in zip(entry.operands.items(), operands, strict=True):
        if not kind.accepts(value):
            wanted = f"{name} of {entry.mnemonic} must be {kind.description}"
            found = brief(value) if type(value) is int else repr(value)
            raise BadCode(f"{wanted}, not {found:.40}")
