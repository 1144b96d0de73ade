"""Terry's two translators to one-address code.

A clause takes the number of the register that is to hold its phrase's value. It may use the
registers above that one, and leaves those below it alone.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, ClassVar, NamedTuple

from machines.core.compiler import Compiler
from machines.oac import OAC, words


class Operator(NamedTuple):
    """An operator's instruction for each kind of right operand, and what they all compute."""

    with_register: str
    with_variable: str
    with_number: str
    apply: Callable[[int, int], int]


OPERATORS = {
    "Add": Operator("ADD", "ADD.v", "ADI", words.add),
    "Sub": Operator("SUB", "SUB.v", "SBI", words.subtract),
    "Mul": Operator("MUL", "MUL.v", "MLI", words.multiply),
    "Div": Operator("DVD", "DVD.v", "DVI", words.divide),
}


def constructor(phrase: Any) -> str:
    return type(phrase).__name__


class OnTheFly(Compiler):
    """Emits what a parser could emit as it reads, so every operand is loaded into a register."""

    machine = OAC
    never_emits: ClassVar[tuple[str, ...]] = tuple(
        mnemonic for op in OPERATORS.values() for mnemonic in (op.with_variable, op.with_number)
    )

    def Program(self, p: Any, _: None) -> None:
        for statement in p.body:
            self.compile(statement, 1)

    def Print(self, s: Any, r: int) -> None:
        self.compile(s.value, r)
        self.emit("PRN", r)

    def Num(self, e: Any, r: int) -> None:
        self.emit("LDI", r, e.value)

    def Var(self, e: Any, r: int) -> None:
        self.emit("LDA", r, e.name)

    def Add(self, e: Any, r: int) -> None:
        self.operation(e, r, OPERATORS["Add"])

    def Sub(self, e: Any, r: int) -> None:
        self.operation(e, r, OPERATORS["Sub"])

    def Mul(self, e: Any, r: int) -> None:
        self.operation(e, r, OPERATORS["Mul"])

    def Div(self, e: Any, r: int) -> None:
        self.operation(e, r, OPERATORS["Div"])

    def operation(self, e: Any, r: int, op: Operator) -> None:
        self.compile(e.left, r)
        self.compile(e.right, r + 1)
        self.emit(op.with_register, r, r + 1)


class TreeWalker(OnTheFly):
    """Folds constants, and puts a right operand that is a leaf into the operator's instruction."""

    never_emits = ()

    def __init__(self, optimize: bool = False) -> None:
        super().__init__(optimize)
        self.constants: dict[int, int | None] = {}
        """What `constant` has found, by a node's id, so that a long sum takes linear time."""

    def operation(self, e: Any, r: int, op: Operator) -> None:
        if (n := self.constant(e)) is not None:
            self.emit("LDI", r, n)
        elif (n := self.constant(e.right)) is not None:
            self.compile(e.left, r)
            self.emit(op.with_number, r, n)
        elif constructor(e.right) == "Var":
            self.compile(e.left, r)
            self.emit(op.with_variable, r, e.right.name)
        else:
            super().operation(e, r, op)

    def constant(self, e: Any) -> int | None:
        """Return the number that an expression folds to, or None if it does not fold."""
        if constructor(e) == "Num":
            return int(e.value)
        if constructor(e) not in OPERATORS:
            return None
        if id(e) not in self.constants:
            m, n = self.constant(e.left), self.constant(e.right)
            self.constants[id(e)] = None if m is None or n is None else self.fold(e, m, n)
        return self.constants[id(e)]

    def fold(self, e: Any, m: int, n: int) -> int | None:
        """Apply an operator to two numbers. A division by zero is left to fault when it is run."""
        if constructor(e) == "Div" and n == 0:
            return None
        return OPERATORS[constructor(e)].apply(m, n)
