"""The state of a hart: its registers, the static memory and the stack."""

from __future__ import annotations

from struct import Struct
from typing import Any

from machines.core.code import Code, Op
from machines.core.diagram import Diagram
from machines.core.machine import CELLS_PER_STEP, State
from machines.rv64 import frames, library
from machines.rv64.image import BASE, MOST_BYTES, WIDTH, Image
from machines.rv64.library import GLOBAL_POINTER, JUNK, OPS, THREAD_POINTER
from machines.rv64.memory import STACK_TOP, U8, UNSET, Pack, Unpack, bad_address, grow
from machines.rv64.registers import A0, A1, GP, NAMES, RA, SP, TP, ZERO
from machines.rv64.words import GREATEST, LEAST, MASK, signed, signed_32
from semantics.runtime.io import IO
from semantics.runtime.limits import spend
from semantics.runtime.outcomes import Fault

FIRST_SP = STACK_TOP - 256
# What Linux leaves at sp: argc, argv and its null, the environment's null, and the program's name.
COMMAND_LINE = Struct("<4q8s").pack(1, FIRST_SP + 32, 0, 0, b"a.out")


class Rv64State(State):
    capacity = 2**21
    """A bound on the calls that wait. The stack overflows first, unless they take none of it."""

    def __init__(self, code: Code, io: IO) -> None:
        super().__init__(code, io)
        self.image: Image = code.data
        self.ops, self.pc = code.ops, self.image.entry
        self.static_bytes = bytearray(self.image.memory)
        self.writable, self.end = self.image.writable, BASE + len(self.static_bytes)
        self.stack_bytes = bytearray(COMMAND_LINE.ljust(STACK_TOP - FIRST_SP, UNSET))
        """The top of the stack, as far down as it has been used. It is indexed from its end."""
        self.x = x = [JUNK if self.image.has_runtime else 0] * len(NAMES)
        x[ZERO], x[SP], x[GP], x[TP] = 0, FIRST_SP, GLOBAL_POINTER, THREAD_POINTER
        if self.image.has_runtime:
            x[RA], x[A0], x[A1] = library.ENTRIES["exit"], 1, FIRST_SP + 8
        self.calls = [(self.pc, FIRST_SP, 0)]
        """The entry, sp and return address of each call that waits. Only diagrams depend on it."""
        self.has_buffered_output = False

    def set(self, rd: int, z: int) -> None:
        if rd:
            self.x[rd] = z if LEAST <= z <= GREATEST else signed(z)

    def set_32(self, rd: int, z: int) -> None:
        if rd:
            self.x[rd] = signed_32(z)

    # Memory

    def load(self, address: int, size: int, unpack: Unpack) -> Any:
        if BASE <= address <= self.end - size:
            return unpack(self.static_bytes, address - BASE)[0]
        offset = address - STACK_TOP
        if not -len(self.stack_bytes) <= offset <= -size:
            grow(self.stack_bytes, address, size, self.x[SP])
        return unpack(self.stack_bytes, offset)[0]

    def store(self, address: int, size: int, pack: Pack, value: object) -> None:
        if BASE <= address <= self.end - size:
            if address < self.writable:
                raise Fault("read-only memory", f"{address:#x} is in code or in constant data")
            pack(self.static_bytes, address - BASE, value)
        else:
            offset = address - STACK_TOP
            if not -len(self.stack_bytes) <= offset <= -size:
                grow(self.stack_bytes, address, size, self.x[SP])
            pack(self.stack_bytes, offset, value)

    def read(self, address: int, size: int) -> bytes:
        if not 0 <= size <= MOST_BYTES:
            raise bad_address(address, size & MASK)
        spend(size // CELLS_PER_STEP)
        return self.load(address, size, Struct(f"{size}s").unpack_from) if size else b""

    def write(self, address: int, data: bytes) -> None:
        if data:
            self.store(address, len(data), Struct(f"{len(data)}s").pack_into, data)

    def string(self, address: int) -> bytes:
        text = bytearray()
        while byte := self.load(address + len(text), 1, U8):
            text.append(byte)
        spend(len(text))
        return bytes(text)

    # Control

    def destination(self, address: int) -> int:
        """Check a computed jump as it is made, so that the fault is blamed on the jump."""
        target = address & ~1
        if target not in self.ops and target not in OPS:
            raise Fault("bad jump", f"there is no instruction at {target & MASK:#x}")
        return target

    def jump_and_link(self, rd: int, target: int) -> None:
        if rd == RA:
            self.calls.append((target, self.x[SP], self.pc))
        self.set(rd, self.pc)
        self.pc = target

    def note_return(self) -> None:
        if self.calls:
            self.calls.pop()

    def note_tail_call(self, target: int) -> None:
        if self.calls:
            self.calls[-1] = (target, self.calls[-1][1], self.calls[-1][2])

    def fetch(self, address: int) -> Op:
        if op := self.ops.get(address) or OPS.get(address):
            return op
        raise Fault("bad jump", f"control runs on to {address:#x}, where there is no instruction")

    def has_fixed_code(self) -> bool:
        return True

    def blamed(self, address: int) -> Op | None:
        """A library function has the place of its call; no instruction, that of the one before."""
        if op := OPS.get(address):
            call = self.ops.get(self.x[RA] - WIDTH)
            return op._replace(span=call.span) if call else op
        return self.ops.get(address) or self.ops.get(address - WIDTH)

    def cells(self) -> int:
        return len(self.calls)

    def depth(self) -> int:
        return len(self.calls)

    def picture(self) -> str:
        return " ".join(f"{name}={value}" for name, value in frames.registers(self))

    def diagram(self) -> Diagram:
        return Diagram(frames.registers(self), frames=frames.frames(self))
