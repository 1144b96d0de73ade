"""The state of the EULER machine: one stack, for operands and activation records alike."""

from __future__ import annotations

import itertools
from typing import Any

from machines.core.code import Code, brief
from machines.core.diagram import Diagram, Frame, few_cells, linked_frames
from machines.core.machine import MOST_SHOWN, State, top_of
from machines.euler.operands import Up, quoted
from machines.euler.values import Link, Procedure, ProgramLabel, Record, Reference, decimal
from semantics.runtime.costs import spend_on_links
from semantics.runtime.io import IO
from semantics.runtime.outcomes import Fault
from semantics.text.diagnostics import printable, shortened

ITEMS_SHOWN = 6


class EulerState(State):
    capacity = 2**21

    def __init__(self, code: Code, io: IO) -> None:
        super().__init__(code, io)
        self.record = Record(Link(0), 0, None, None, [], None)
        """The current record. Its stack index is the book's `mp`."""
        self.formals = 0
        """How many `formal` instructions the latest call has run."""
        self.push(self.record)

    def enter(self, block: int, static: Link, storage: list[Any], resume: int | None) -> None:
        link = Link(len(self.stack))
        self.record = Record(link, block, self.record.link, static, storage, resume)
        self.push(self.record)

    def invoke(self, procedure: Procedure, arguments: list[Any]) -> None:
        self.enter(procedure.block, procedure.home, arguments, self.pc)
        self.pc, self.formals = procedure.entry, 0

    def leave(self) -> None:
        """Drop the current record and all above it."""
        caller = self.follow(self.record.dynamic, "bad address")
        del self.stack[self.record.link.index :]
        self.record = caller

    def unwind(self, record: Record) -> None:
        """Drop all above a record, and make it the current one."""
        del self.stack[record.link.index + 1 :]
        self.record = record

    def follow(self, link: Link | None, fault: str) -> Record:
        """The record that a link was made for, if it is still on the stack."""
        if link is None:
            raise Fault("bad address", "there is no record outside that of block 0")
        found = self.stack[link.index] if link.index < len(self.stack) else None
        if type(found) is not Record or found.link is not link:
            raise Fault(fault, "it is reached through a block or call that has ended")
        return found

    def find(self, block: int | Up) -> Record:
        """The record of an enclosing block, along the static links."""
        record = self.record
        levels = block.levels if isinstance(block, Up) else record.block - block
        if levels < 0:
            raise Fault("bad address", f"block {brief(block)} does not enclose this one")
        spend_on_links(levels)
        while levels:
            record = self.follow(record.static, "dangling name")
            levels -= 1
        return record

    def slot(self, on: int, block: int | Up) -> Reference:
        storage = self.find(block).storage
        if not 1 <= on <= len(storage):
            raise Fault("bad address", f"the block has no slot {brief(on)}")
        return Reference(storage, on)

    def picture(self) -> str:
        shown = [_shown(value) for value in self.stack[-MOST_SHOWN - 1 :]]
        return f"mp = {_slot(self.record.link)}  {top_of(shown)}"

    def diagram(self) -> Diagram:
        mp = _slot(self.record.link)
        frames = sorted(linked_frames(mp, self.frame_at), reverse=True)
        return Diagram((("mp", str(mp)),), frames=tuple(frames))

    def frame_at(self, slot: int) -> Frame | None:
        """A record with its storage, and then the operands that lie on it."""
        if not 1 <= slot <= len(self.stack) or type(record := self.stack[slot - 1]) is not Record:
            return None
        storage, above = record.storage, self.stack[slot : slot + MOST_SHOWN]
        cells = few_cells(len(storage), lambda i: (f"slot {i + 1}", _shown(storage[i])))
        operands = itertools.takewhile(lambda value: type(value) is not Record, above)
        cells += tuple([("operand", _shown(value)) for value in operands])
        static, dynamic = _slot(record.static) or None, _slot(record.dynamic) or None
        return Frame(
            slot, f"block {record.block}, at {slot}", cells, static, dynamic, record.resume
        )


def _slot(link: Link | None) -> int:
    """The book counts the stack from 1, and has 0 for no link."""
    return link.index + 1 if link else 0


def _shown(value: Any, room: int = 2) -> str:
    """In a few characters, however long or cyclic the value is."""
    match value:
        case Record(_, block, dynamic, static, storage, resume):
            back = "" if resume is None else f":{resume}"
            return f"[{block}:{_slot(dynamic)}:{_slot(static)}{back} | {_items(storage, room)}]"
        case list():
            return f"({_items(value, room - 1)})"
        case Reference(_, position):
            return f"@{position}"
        case ProgramLabel(home, address):
            return f"label({brief(address)},{_slot(home)})"
        case Procedure(_, home, entry):
            return f"proc({entry},{_slot(home)})"
        case bool():
            return str(value).lower()
        case str():
            return quoted(printable(shortened(value, 20)))
        case float():
            return decimal(value)
    return "undef" if value is None else brief(value)


def _items(values: list[Any], room: int) -> str:
    shown = [_shown(value, room) for value in values[: ITEMS_SHOWN if room > 0 else 0]]
    return ",".join([*shown, "..."] if len(values) > len(shown) else shown)
