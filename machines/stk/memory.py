"""One memory of 32-bit words. Code is at the bottom, strings at the top, the stack below them."""

from __future__ import annotations

import mmap
from collections.abc import Sequence
from typing import Any

from machines.core.code import Code, Op
from machines.core.diagram import Cell, Diagram, Frame, few_cells
from machines.core.instruction import Operand
from machines.core.machine import State, top_of
from semantics.runtime.io import IO
from semantics.runtime.limits import spend
from semantics.runtime.outcomes import Fault, Unfit

LEAST, MOST = -(2**31), 2**31 - 1
WORDS = range(LEAST, MOST + 1)
LARGEST_LIST = 2**16
SMALL = 2**30 - 1  # Python is quickest with integers up to this
WORD = Operand("an integer of 32 bits", lambda value: type(value) is int and LEAST <= value <= MOST)


def word(value: int) -> int:
    """The low 32 bits, in two's complement."""
    if abs(value) < SMALL:
        return value
    return (value + 0x80000000 & 0xFFFFFFFF) - 0x80000000


def words_needed(code: Code) -> int:
    strings = [each for op in code.ops.values() for each in op.operands if isinstance(each, str)]
    return code_length(code) + sum(len(string) + 1 for string in strings) + 1


def misfit(code: Code, capacity: int) -> str | None:
    needed = words_needed(code)
    message = f"the code and its strings take {needed:,} words of {capacity:,}"
    return message if needed > capacity else None


def code_length(code: Code) -> int:
    return code.ops[max(code.ops)].next


def _zeroed(words: int) -> Any:
    """A list is quicker to use, but mapped pages cost nothing until they are touched."""
    return [0] * words if words <= LARGEST_LIST else memoryview(mmap.mmap(-1, 4 * words)).cast("i")


class Memory(State):
    capacity = 512

    def __init__(self, code: Code, io: IO) -> None:
        super().__init__(code, io)
        if reason := misfit(code, self.capacity):
            raise Unfit(reason)
        self.mem: list[int] = _zeroed(self.capacity)
        self.opcodes = code.machine.opcodes
        self.code_length = code_length(code)
        self.sp = self.capacity - 1
        for address, op in code.ops.items():
            self.load(address, op)
        self.bp = self.sp
        self.floor, self.ceiling = self.code_length, self.capacity - 1
        """The stack pointer stays between these."""
        self.push, self.pop = self.push_word, self.pop_word  # type: ignore[assignment]

    def load(self, address: int, op: Op) -> None:
        self.mem[address] = op.instruction.opcode or 0
        for operand in op.operands:
            address += 1
            self.mem[address] = self.pooled(operand) if isinstance(operand, str) else operand

    def pooled(self, string: str) -> int:
        """Store a string downwards, ended by a zero. The stack begins below the last one."""
        start = self.sp - 1
        for offset, character in enumerate(string):
            self.mem[start - offset] = ord(character)
        self.sp = start - len(string)
        return start

    def has_fixed_code(self) -> bool:
        """No store reaches the code."""
        return True

    def fetch(self, address: int) -> Op:
        """Instructions are decoded from the memory, so a jump may land on an operand.

        Most instructions of a generated program run only once, so this is written to be quick.
        """
        entry = self.opcodes.get(self.mem[address]) if 0 <= address < self.code_length else None
        if entry is None or address + len(entry.operands) >= self.code_length:
            raise Fault("illegal opcode", f"there is no instruction at address {address}")
        after = address + 1
        operands: tuple[int, ...] = ()
        for _ in entry.operands:
            operands += (self.mem[after],)
            after += 1
        loaded = self.code.ops.get(address)
        return tuple.__new__(Op, (entry, operands, loaded.span if loaded else None, after))

    def checked(self, address: int) -> int:
        """An address that a program may read and write."""
        if not self.code_length <= address <= self.ceiling:
            raise Fault("memory violation", f"address {address} is outside the data")
        return address

    def set_sp(self, sp: int) -> None:
        if not self.floor <= sp <= self.ceiling:
            raise self.off_the_stack(sp)
        self.sp = sp

    def off_the_stack(self, sp: int) -> Exception:
        return Fault(
            "memory violation",
            f"the stack has {'overflowed' if sp < self.floor else 'underflowed'}",
        )

    def push_word(self, value: int) -> None:
        sp = self.sp - 1
        if sp < self.floor:
            raise self.off_the_stack(sp)
        self.mem[sp], self.sp = value, sp

    def pop_word(self) -> int:
        sp = self.sp
        if sp >= self.ceiling:
            raise self.off_the_stack(sp + 1)
        self.sp = sp + 1
        return self.mem[sp]

    def dump(self) -> None:
        self.io.write(self.stack_dump())

    def stack_dump(self) -> str:
        spend(max(self.bp - self.sp, 0))
        # The blank keeps cells apart when an address fills the book's seven columns.
        cells = [f" {at:6}:{self.mem[at]:5}" for at in range(self.bp - 1, self.sp - 1, -1)]
        rows = "".join(
            f"{cell}\n" if number % 6 == 0 else cell for number, cell in enumerate(cells, 1)
        )
        registers = f"SP:{self.sp:4} BP:{self.bp:4} SM:{self.code_length:4}"
        return f"\nStack dump at {self.pc - 1:4} {registers}\n{rows}\n"

    def picture(self) -> str:
        return f"SP={self.sp} BP={self.bp}  [{self.frame(self.bp, self.sp)}]"

    def diagram(self) -> Diagram:
        stack = Frame(self.bp, "stack", self.words(self.bp, self.sp))
        return Diagram((("SP", str(self.sp)), ("BP", str(self.bp))), frames=(stack,))

    def words(self, base: int, top: int, names: Sequence[str] = ()) -> tuple[Cell, ...]:
        """From a base down to a top, each with its name or its offset."""

        def cell(i: int) -> Cell:
            return names[i] if i < len(names) else str(-1 - i), str(self.mem[base - 1 - i])

        return few_cells(max(base - top, 0), cell)

    def frame(self, base: int, top: int) -> str:
        """The words from a base down to a top, which is shown on the right."""
        return top_of(list(reversed(self.mem[top : max(top, min(base, top + 20))])))
