"""Lays instructions out at their addresses, and patches labels in afterwards."""

from __future__ import annotations

from typing import Any

import attrs

from machines.machine import Code, Machine, Op
from semantics.diagnostics import counted, did_you_mean
from semantics.source import Span


class BadCode(Exception):
    """An instruction that the machine does not have, or not in that form."""


@attrs.define(eq=False)
class Label:
    """An address that code may refer to before it is placed."""

    address: int | None = None


class Assembler:
    def __init__(self, machine: Machine) -> None:
        self.machine = machine
        self.here = machine.origin
        self._ops: dict[int, Op] = {}
        self._to_patch: list[int] = []

    def emit(self, mnemonic: str, operands: tuple[Any, ...], span: Span | None) -> None:
        table = self.machine.instructions
        if (entry := table.get(mnemonic)) is None:
            hint = did_you_mean(mnemonic, table)
            raise BadCode(f"there is no instruction {mnemonic}{'; ' if hint else ''}{hint}")
        if len(operands) != len(entry.operands):
            names = f" ({', '.join(entry.operands)})" if entry.operands else ""
            wanted = counted(len(entry.operands), "operand") + names
            raise BadCode(f"{mnemonic} takes {wanted}, not {len(operands)}")
        address = self.here
        self.here += 1 + len(operands) * self.machine.operands_take_addresses
        self._ops[address] = op = Op(entry, operands, span, self.here)
        if Label in map(type, operands):
            self._to_patch.append(address)
        elif operands:
            _check_operands(op)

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
            self._ops[address] = op = Op(entry, patched, span, after)
            _check_operands(op)
        return Code(self.machine, self._ops)


def _check_operands(op: Op) -> None:
    for (name, kind), value in zip(op.instruction.operands.items(), op.operands, strict=True):
        if not kind.accepts(value):
            mnemonic = op.instruction.mnemonic
            raise BadCode(f"{name} of {mnemonic} must be {kind.description}, not {value!r:.40}")
