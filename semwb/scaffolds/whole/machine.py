"""A stack machine with numbered cells. A stack effect has the top on the right."""

from __future__ import annotations

from semwb.kit import (
    ADDRESS,
    INTEGER,
    IO,
    NATURAL,
    Code,
    Flow,
    Height,
    Machine,
    State,
    bounded,
    instruction,
    numeral,
)


class Memory(State):
    def __init__(self, code: Code, io: IO) -> None:
        super().__init__(code, io)
        self.memory: dict[int, int] = {}


@instruction("-- n", operands={"n": INTEGER})
def PUSH(m: Memory, n: int) -> int:
    return n


@instruction("-- v", operands={"cell": NATURAL})
def LOAD(m: Memory, cell: int) -> int:
    return m.memory[cell]


@instruction("v --", operands={"cell": NATURAL})
def STORE(m: Memory, cell: int, v: int) -> None:
    m.memory[cell] = v


@instruction("a b -- c")
def ADD(m: Memory, a: int, b: int) -> int:
    return bounded(a + b)


@instruction("a b -- c")
def SUB(m: Memory, a: int, b: int) -> int:
    return bounded(a - b)


@instruction("a b -- c")
def LESS(m: Memory, a: int, b: int) -> int:
    return int(a < b)


@instruction("v --")
def PRINT(m: Memory, v: int) -> None:
    m.io.write(numeral(v) + "\n")


@instruction("n --")
def DROP(m: Memory, n: int) -> None:
    pass


@instruction(operands={"target": ADDRESS}, flow=Flow.JUMP)
def JUMP(m: Memory, target: int) -> None:
    m.pc = target


@instruction("v --", operands={"target": ADDRESS}, flow=Flow.BRANCH)
def JUMPZ(m: Memory, target: int, v: int) -> None:
    if v == 0:
        m.pc = target


@instruction("n -- k", operands={"target": ADDRESS}, flow=Flow.BRANCH)
def COUNT(m: Memory, target: int, n: int) -> int:
    """Count down, and go to the target if there was no round left."""
    if n < 1:
        m.pc = target
    return n - 1


class Empty(Height):
    """Declares that no value is left on the stack at the end. `fuzz` verifies the code for it."""

    leaves = 0


MACHINE = Machine(
    name="newlang machine", suffixes=(".code",), instructions=globals(), state=Memory, height=Empty
)
