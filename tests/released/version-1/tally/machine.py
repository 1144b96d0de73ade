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
    return m.memory.get(cell, 0)


@instruction("v --", operands={"cell": NATURAL})
def STORE(m: Memory, cell: int, v: int) -> None:
    m.memory[cell] = v


@instruction("a b -- c")
def ADD(m: Memory, a: int, b: int) -> int:
    return bounded(a + b)


@instruction("a b -- c")
def SUB(m: Memory, a: int, b: int) -> int:
    return bounded(a - b)


@instruction("v --")
def PRINT(m: Memory, v: int) -> None:
    m.io.write(numeral(v) + "\n")


@instruction("n --")
def DROP(m: Memory, n: int) -> None:
    pass


@instruction(operands={"target": ADDRESS}, flow=Flow.JUMP)
def JUMP(m: Memory, target: int) -> None:
    m.pc = target


@instruction("n -- k", operands={"target": ADDRESS}, flow=Flow.BRANCH)
def COUNT(m: Memory, target: int, n: int) -> int:
    """Count down, and go to the target if there was no round left."""
    if n < 1:
        m.pc = target
    return n - 1


class Stack(Height):
    """With this, `fuzz` also verifies the code: no value may be left over at the end."""

    leaves = 0


MACHINE = Machine(
    name="tally machine", suffixes=(".code",), instructions=globals(), state=Memory, height=Stack
)
