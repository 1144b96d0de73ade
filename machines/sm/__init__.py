"""Sestoft's stack machine, which keeps variables and intermediate results on one stack."""

from __future__ import annotations

from machines.core.code import brief
from machines.core.instruction import INTEGER, NATURAL, instruction
from machines.core.machine import Machine, State
from machines.core.stack_height import Height
from semantics.runtime.limits import bounded, spend_on_pair
from semantics.runtime.numerals import numeral
from semantics.runtime.outcomes import Fault


class Calculator(State):
    """A machine whose result is the top of its stack."""

    def finish(self) -> None:
        if not self.stack:
            raise Fault("stack underflow", "there is no result on the stack")
        self.io.write(numeral(self.stack[-1]) + "\n")


class OneResult(Height):
    """The result must be the only value on the stack at the end."""

    leaves = 1


@instruction("-- i", opcode=0, operands={"i": INTEGER})
def SCstI(m: State, i: int) -> int:
    """The constant i."""
    return i


@instruction("-- v", opcode=1, operands={"x": NATURAL}, shape=lambda h, x: h.replace(x + 1, x + 2))
def SVar(m: State, x: int) -> int:
    """A copy of the value x places below the top."""
    if x >= len(m.stack):
        raise Fault("stack underflow", f"there is nothing {brief(x)} places below the top")
    value: int = m.stack[-1 - x]
    return value


@instruction("a b -- c", opcode=2)
def SAdd(m: State, a: int, b: int) -> int:
    """a + b"""
    return bounded(a + b)


@instruction("a b -- c", opcode=3)
def SSub(m: State, a: int, b: int) -> int:
    """a - b"""
    return bounded(a - b)


@instruction("a b -- c", opcode=4)
def SMul(m: State, a: int, b: int) -> int:
    """a × b"""
    spend_on_pair(a, b)
    return bounded(a * b)


@instruction("a --", opcode=5)
def SPop(m: State, a: int) -> None:
    """Drop the top."""


@instruction("a b -- b a", opcode=6)
def SSwap(m: State, a: int, b: int) -> tuple[int, int]:
    """Exchange the top two."""
    return b, a


machine = Machine(
    name="sm",
    summary="One stack for variables and intermediate results, with a numeric bytecode",
    suffixes=(".sm", ".bytes"),
    instructions=[SCstI, SVar, SAdd, SSub, SMul, SPop, SSwap],
    state=Calculator,
    height=OneResult,
    operands_take_addresses=True,
)
