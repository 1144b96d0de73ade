"""The registers, frames and static data, as a trace and the explorer show them."""

from __future__ import annotations

from typing import TYPE_CHECKING

from machines.core.diagram import Cell, Frame, few_cells, linked_frames
from machines.rv64.image import BASE, Slot
from machines.rv64.library import JUNK
from machines.rv64.memory import STACK_BOTTOM, STACK_TOP, UNSET
from machines.rv64.registers import GP, NAMES, SP, TP, ZERO

if TYPE_CHECKING:
    from machines.rv64.state import Rv64State

SCALAR_SIZES = (1, 2, 4, 8)


def registers(m: Rv64State) -> tuple[Cell, ...]:
    """The registers that hold something of the program's."""
    unset = JUNK if m.image.has_runtime else 0
    shown = [n for n, value in enumerate(m.x) if value != unset and n not in (ZERO, GP, TP)]
    return tuple((NAMES[n], _number(m.x[n])) for n in shown)


def frames(m: Rv64State) -> tuple[Frame, ...]:
    """A frame reaches from sp at its call down to sp at the next, so no frame pointer is needed."""

    def frame_at(depth: int) -> Frame | None:
        if depth < 1:
            return None
        entry, base, resume = m.calls[depth - 1]
        end = m.calls[depth][1] if depth < len(m.calls) else m.x[SP]
        name = m.image.names.get(entry, f"at {entry:#x}")
        slots = m.image.slots.get(name, [])
        count = (base - end) // 8 if STACK_BOTTOM <= end <= base <= STACK_TOP else 0
        cells = few_cells(count, lambda i: _doubleword(m, base, -8 * (i + 1), slots))
        return Frame(depth, name, cells, None, depth - 1 or None, resume)

    return (*linked_frames(len(m.calls), frame_at), *_static_data(m))


def _doubleword(m: Rv64State, base: int, offset: int, slots: list[Slot]) -> Cell:
    """Eight bytes of a frame, shown as the variables that begin in them if there are any."""
    named = [slot for slot in slots if offset <= slot.offset < offset + 8]
    parts = [(slot.offset, slot.size if slot.size in SCALAR_SIZES else 8) for slot in named]
    values = [_on_stack(m, base + start, size) for start, size in parts or [(offset, 8)]]
    return f"{offset} {', '.join(slot.name for slot in named)}".strip(), ", ".join(values)


def _on_stack(m: Rv64State, address: int, size: int) -> str:
    start = address - STACK_TOP + len(m.stack_bytes)
    data = m.stack_bytes[start : start + size]
    is_unset = start < 0 or (size > 1 and data == UNSET * size)
    return "?" if is_unset else _number(int.from_bytes(data, "little", signed=True))


def _static_data(m: Rv64State) -> list[Frame]:
    starts = sorted(address for address in m.image.sizes if address >= m.writable)

    def cell(i: int) -> Cell:
        start, size = starts[i] - BASE, m.image.sizes[starts[i]]
        data = m.static_bytes[start : start + min(size, 8)]
        if size in SCALAR_SIZES:
            return m.image.names[starts[i]], _number(int.from_bytes(data, "little", signed=True))
        return m.image.names[starts[i]], data.hex(" ") + (" …" if size > 8 else "")

    return [Frame(-1, "static data", few_cells(len(starts), cell))] if starts else []


def _number(z: int) -> str:
    return f"{z:#x}" if STACK_BOTTOM <= z <= STACK_TOP else str(z)
