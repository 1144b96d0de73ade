"""What is known of a machine's stack without running it: how high it is at some instruction."""

from __future__ import annotations

import copy
from collections.abc import Hashable
from typing import TYPE_CHECKING, ClassVar, Self

from semantics.text.diagnostics import counted

if TYPE_CHECKING:
    from machines.core.code import Code, Op


class Unsound(Exception):
    """The code has a flaw. The arguments are its kind and the details."""


class Unfollowable(Exception):
    """Only a run can tell what happens here. Its argument says why."""


class Height:
    """The stack along one path through a routine. Subclass it for a machine's conventions."""

    leaves: ClassVar[int | None] = None
    """How many values are on the stack when the machine stops, if that is fixed."""
    shares_operands: ClassVar[bool] = True
    """Whether a routine can pop what its caller has pushed."""
    counts_callers: ClassVar[bool] = True
    """Whether what the callers have on the stack counts at a stop inside a routine."""
    knows_targets: ClassVar[bool] = False
    """Whether the bundled shapes lead to all code that a computed jump or call can reach."""
    obstacle: ClassVar[str] = ""
    """Why no code for this machine can be followed."""

    def __init__(self, is_main: bool = True, arguments: int = 0) -> None:
        self.is_main, self.arguments = is_main, arguments
        self.operands = self.lowest = 0
        """The height and its minimum so far, from the routine's entry or the latest mark."""
        self.reserved = 0
        self.marks: tuple[tuple[int, str], ...] = ()
        """The open frames. Each is the number of operands below it, and a word for its kind."""
        self.passed = 0
        self.jumping: Self | None = None
        self.awaits_return = True

    # What an instruction's `shape` may do

    def push(self, count: int = 1) -> None:
        self.operands += count

    def pop(self, count: int = 1) -> None:
        self.needs(count)
        self.operands -= count

    def needs(self, count: int) -> None:
        """Require `count` values on the stack, which the instruction reads."""
        if count > self.operands and self.is_sealed:
            held = f"the stack holds {self.operands} here"
            raise Unsound("stack underflow", f"this needs {counted(count, 'value')}, but {held}")
        self.lowest = min(self.lowest, self.operands - count)

    def replace(self, popped: int, pushed: int) -> None:
        self.pop(popped)
        self.push(pushed)

    def expect(self, count: int) -> None:
        """Require exactly `count` values. Use this where dropping the rest would hide a leak."""
        self.needs(count)
        if self.operands > count:
            left = counted(self.operands - count, "value")
            raise Unsound("stack leak", f"{left} too many on the stack here")

    def reserve(self, count: int) -> None:
        """Make room for variables, which may not be popped. A negative count gives room back."""
        if count < 0:
            freed = 0 if self.marks else min(self.reserved, max(0, -count - self.operands))
            self.reserved -= freed
            self.pop(-count - freed)
        elif self.operands or self.marks:
            self.push(count)
        else:
            self.reserved += count

    def mark(self, what: str = "frame") -> None:
        self.marks += ((self.operands, what),)
        self.operands = 0

    def unmark(self, what: str = "frame") -> None:
        """Close the latest frame. What is in it is passed to the routine, if this is a call."""
        if not self.marks or self.marks[-1][1] != what:
            raise Unsound("unbalanced frame", f"there is no {what} to close here")
        self.passed, self.operands, self.marks = self.operands, self.marks[-1][0], self.marks[:-1]

    def fork(self) -> Self:
        """Return a copy that stands for the stack at the instruction's address operand."""
        self.jumping = self.copy()
        return self.jumping

    # What the verifier asks

    @property
    def is_sealed(self) -> bool:
        """True if nothing lies below the counted operands that an instruction may pop."""
        return self.is_main or bool(self.marks) or not self.shares_operands

    def step(self, op: Op) -> None:
        entry = op.instruction
        if entry.shape:
            entry.shape(self, *op.operands)
        else:
            self.replace(len(entry.pops), len(entry.pushes))

    def copy(self) -> Self:
        return copy.copy(self)

    def key(self) -> Hashable:
        """Return what must be the same wherever paths join."""
        return self.operands, self.reserved, self.marks, self.arguments

    def absorb(self, other: Self) -> bool:
        """Keep only what also holds on another path with the same key. True if that changed it."""
        return False

    def called(self) -> Self:
        """Return the stack at the entry of a routine that is called from here."""
        return type(self)(is_main=False, arguments=self.passed)

    def returned(self) -> int:
        """Check the stack at a return, and return how much higher the call leaves the caller's."""
        if self.is_main:
            self.stopped()
        self._check_closed()
        return self.operands

    def resumed(self, gain: int) -> None:
        self.replace(max(-gain, 0), max(gain, 0))

    def stopped(self) -> None:
        """Check the stack at a stop. If it is not sealed, the verifier checks it at each call."""
        if self.leaves is not None and self.is_sealed:
            self._check_closed()
            self.expect(self.leaves)

    def _check_closed(self) -> None:
        if self.marks:
            raise Unsound("unbalanced frame", f"a {self.marks[-1][1]} is still open here")

    @classmethod
    def stops_at(cls, address: int, code: Code) -> bool:
        """True if going to this address, which has no instruction, is a proper way to stop."""
        return not code.ops or address == code.ops[max(code.ops)].next

    def __str__(self) -> str:
        parts = [counted(self.operands, "value")]
        parts += [f"in a {what} over {below}" for below, what in reversed(self.marks[-2:])]
        if self.reserved:
            parts.append(f"({counted(self.reserved, 'word')} reserved)")
        if self.arguments:
            parts.append(f"({counted(self.arguments, 'word')} of arguments)")
        return " ".join(parts)


def opaque(reason: str) -> type[Height]:
    """Return a Height for a machine whose code cannot be followed, for the reason given."""
    return type("Opaque", (Height,), {"obstacle": reason})
