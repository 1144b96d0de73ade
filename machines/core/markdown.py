"""A machine's table of instructions, as Markdown."""

from __future__ import annotations

import inspect

from machines.core.machine import Machine


def reference(machine: Machine) -> str:
    has_opcodes = any(entry.opcode is not None for entry in machine.instructions.values())
    rows = [["Opcode", "Instruction", "Stack", "Flow", "Behaviour"], ["---"] * 5]
    for entry in machine.instructions.values():
        form = machine.listing.spelled(entry.mnemonic, list(entry.operands))
        behaviour = " ".join((inspect.getdoc(entry.behaviour) or "").split())
        opcode = "" if entry.opcode is None else str(entry.opcode)
        rows.append([opcode, f"`{form}`", f"`{entry.effect}`", entry.flow, behaviour])
    return "".join(f"| {' | '.join(row if has_opcodes else row[1:])} |\n" for row in rows)
