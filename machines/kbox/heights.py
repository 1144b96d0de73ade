"""KBOX's stack for the verifier. SP is an ordinary register, so a few values are followed too."""

from __future__ import annotations

from collections.abc import Hashable
from typing import NamedTuple, Self

from machines.core.code import Op
from machines.core.stack_height import Height, Unfollowable, Unsound
from machines.kbox.operands import F_REGISTER, I_REGISTER, REGISTER
from machines.kbox.registers import FP, HP, RP, SP
from semantics.text.diagnostics import counted

RETURN_ADDRESS, CALLERS_FRAME = "the return address", "the caller's frame"
REGISTERS = (I_REGISTER, F_REGISTER, REGISTER)
READ_ONLY = frozenset(["STR", "PUSH", "CMP", "UCMP", "FCMP", "DALLOC"])


class Pointer(NamedTuple):
    """The value that SP has at some height."""

    height: int


class Frames(Height):
    """KBOX's stack and known registers. It assumes that no STR overwrites a saved RP or FP."""

    leaves = 0
    counts_callers = False  # a caller's arguments cannot be told from a leak

    def __init__(self, is_main: bool = True, arguments: int = 0) -> None:
        super().__init__(is_main, arguments)
        self.registers: dict[int, object] = {RP: RETURN_ADDRESS, FP: CALLERS_FRAME}
        self.saved: dict[int, object] = {}
        """The stack's words that hold the return address or the caller's frame, by height."""
        self.is_reserving = False
        """Whether nothing has been pushed since FP was set, so that lowering SP makes variables."""
        self.base = 0
        """The height that FP was set to. `reserved` is that of the frame's last variable."""

    def step(self, op: Op) -> None:
        match op.instruction.mnemonic, op.operands:
            case "PUSH", [r]:
                self.push()
                self.is_reserving = False
                if isinstance(value := self.registers.get(r), str):
                    self.saved[self.operands] = value
            case "POP", [r]:
                value = self.saved.get(self.operands)
                self.pop()
                self.assign(r, value)
            case "MOVI", [r, literal]:
                self.assign(r, literal if type(literal) is int else None)
            case "MOV", [r, s]:
                self.move(r, s)
            case "ADD" | "UADD", [i, j, k]:
                self.assign(i, _sum(self.value(j), self.value(k)))
            case "SUB" | "USUB", [i, j, k]:
                self.assign(i, _sum(self.value(j), self.value(k), -1))
            case "INC" | "DEC" as mnemonic, [i]:
                self.assign(i, _sum(self.value(i), 1, 1 if mnemonic == "INC" else -1))
            case mnemonic, operands:
                super().step(op)
                kind = next(iter(op.instruction.operands.values()), None)
                if mnemonic not in READ_ONLY and any(kind is k for k in REGISTERS):
                    self.assign(operands[0], None)

    def value(self, register: int) -> object:
        return Pointer(self.operands) if register == SP else self.registers.get(register)

    def move(self, target: int, source: int) -> None:
        if (target, source) == (FP, SP):
            self.base = self.reserved = self.operands
            self.is_reserving = True
        elif (target, source) == (SP, FP) and self.value(FP) == Pointer(self.base):
            self.expect(self.reserved)  # resetting SP would hide a leak or a missing word
        self.assign(target, self.value(source))

    def assign(self, register: int, value: object) -> None:
        if register == SP:
            if not isinstance(value, Pointer):
                raise Unfollowable("it sets SP to a value that is computed")
            self.set_height(value.height)
        elif value is None or register == HP:
            self.registers.pop(register, None)
        else:
            self.registers[register] = value

    def set_height(self, height: int) -> None:
        if self.is_reserving and height > self.operands:
            self.reserved = height
        super().needs(self.operands - height)
        self.operands = height
        self.release()

    def pop(self, count: int = 1) -> None:
        if self.base < self.operands < self.reserved + count and count:
            raise Unsound("stack underflow", "this pops one of the frame's variables")
        super().pop(count)
        self.release()

    def release(self) -> None:
        if self.saved and max(self.saved) > self.operands:
            self.saved = {at: value for at, value in self.saved.items() if at <= self.operands}
        if self.operands < self.base:
            self.base = self.reserved = 0

    def copy(self) -> Self:
        other = super().copy()
        other.registers, other.saved = dict(self.registers), dict(self.saved)
        return other

    def key(self) -> Hashable:
        return self.operands

    def absorb(self, other: Self) -> bool:
        before = len(self.registers) + len(self.saved)
        self.registers = dict(self.registers.items() & other.registers.items())
        self.saved = dict(self.saved.items() & other.saved.items())
        return len(self.registers) + len(self.saved) < before

    def resumed(self, gain: int) -> None:
        super().resumed(gain)
        self.is_reserving = False
        self.registers = {r: value for r, value in self.registers.items() if r == FP}

    def returned(self) -> int:
        if self.registers.get(RP) != RETURN_ADDRESS:
            self.expect(0)  # the likeliest cause
            raise Unfollowable("RP may not hold the return address, so this is a computed jump")
        if self.registers.get(FP) != CALLERS_FRAME and not self.is_main:
            raise Unfollowable("FP may not be the caller's again")
        return super().returned()

    def stopped(self) -> None:
        """Only the frame may be left: its variables, or in a routine the saved RP and FP."""
        if self.is_main:
            self.expect(self.reserved)
        elif self.operands > (frame := max([self.reserved, *self.saved])):
            self.expect(frame)

    def __str__(self) -> str:
        return counted(self.operands, "word")


def _sum(a: object, b: object, sign: int = 1) -> object:
    """Return a + sign * b if it is a Pointer, or None. A higher address is a lower height."""
    if isinstance(a, Pointer) and type(b) is int:
        return Pointer(a.height - sign * b)
    if type(a) is int and isinstance(b, Pointer) and sign > 0:
        return Pointer(b.height - a)
    return None
