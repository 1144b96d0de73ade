"""The registers, the flags and the memory. Nothing is protected, so code may change itself."""

from __future__ import annotations

from machines.acc.image import SIZE, decode, image_of
from machines.acc.keyboard import Keyboard
from machines.core.code import Code, Op
from machines.core.diagram import Diagram, topmost
from machines.core.machine import State, top_of
from semantics.runtime.io import IO
from semantics.text.diagnostics import error


class Processor(State):
    capacity = SIZE

    def __init__(self, code: Code, io: IO) -> None:
        super().__init__(code, io)
        if self.capacity != SIZE:
            raise error(f"an address is one byte, so this machine's memory is always {SIZE} bytes")
        self.image = image_of(code)
        self.mem = self.image.memory()
        self.keyboard = Keyboard(io)
        self.a = self.x = self.sp = 0
        self.zero = self.positive = self.carry = False
        self.push, self.pop = self.push_byte, self.pop_byte  # type: ignore[assignment]

    def fetch(self, address: int) -> Op:
        return decode(self.code.machine, self.mem, address, self.image.spans.get(address))

    def blamed(self, address: int) -> Op:
        return self.fetch(address)

    # Memory

    def indexed(self, b: int) -> int:
        return (b + self.x) % SIZE

    def store(self, address: int, byte: int) -> None:
        """The byte may be an opcode that has run before, or the operand of one."""
        self.mem[address] = byte
        self.forget(address)
        self.forget((address - 1) % SIZE)

    def push_byte(self, byte: int) -> None:
        self.sp = (self.sp - 1) % SIZE
        self.store(self.sp, byte)

    def pop_byte(self) -> int:
        byte = self.mem[self.sp]
        self.sp = (self.sp + 1) % SIZE
        return byte

    # Flags

    def tested(self, value: int) -> int:
        """The low byte of a value, which sets Z and P."""
        byte = value & 0xFF
        self.zero, self.positive = byte == 0, byte < 0x80
        return byte

    def carried(self, value: int) -> int:
        """Likewise, and C tells whether the value was more than its low byte."""
        self.carry = not 0 <= value <= 0xFF
        return self.tested(value)

    def picture(self) -> str:
        flags = zip("ZPC", (self.zero, self.positive, self.carry), strict=True)
        shown = "".join([name if is_set else "-" for name, is_set in flags])
        stack = top_of(list(reversed(self.mem[self.sp or SIZE :])))
        return f"A={self.a} X={self.x} SP={self.sp} {shown}  [{stack}]"

    def diagram(self) -> Diagram:
        registers = {"A": self.a, "X": self.x, "SP": self.sp}
        flags = {"Z": self.zero, "P": self.positive, "C": self.carry}
        shown = [(name, str(int(value))) for name, value in (registers | flags).items()]
        return Diagram(tuple(shown), topmost(self.mem[self.sp or SIZE :][::-1], str))
