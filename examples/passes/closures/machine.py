"""A machine with numbered registers for each call, and a stack for operands."""

from __future__ import annotations

from typing import Any, NamedTuple

from semwb.kit import ADDRESS, INTEGER, IO, NATURAL, Code, Flow, Machine, State, instruction


class Closure(NamedTuple):
    address: int
    slots: list[Any]


class Registers(State):
    def __init__(self, code: Code, io: IO) -> None:
        super().__init__(code, io)
        self.frame: dict[int, Any] = {}
        self.slots: list[Any] = []
        self.dump: list[tuple[int, dict[int, Any], list[Any]]] = []

    def cells(self) -> int:
        return len(self.stack) + len(self.dump)


@instruction("-- n", operands={"n": INTEGER})
def PUSH(m: Registers, n: int) -> int:
    return n


@instruction("-- v", operands={"register": NATURAL})
def LOAD(m: Registers, register: int) -> Any:
    return m.frame[register]


@instruction("v --", operands={"register": NATURAL})
def STORE(m: Registers, register: int, v: Any) -> None:
    m.frame[register] = v


@instruction("-- v", operands={"index": NATURAL})
def SLOT(m: Registers, index: int) -> Any:
    return m.slots[index]


@instruction("a b -- c")
def SUB(m: Registers, a: int, b: int) -> int:
    return a - b


@instruction("n --")
def OUT(m: Registers, n: int) -> None:
    m.io.write(f"{n}\n")


@instruction(operands={"target": ADDRESS}, flow=Flow.JUMP)
def JUMP(m: Registers, target: int) -> None:
    m.pc = target


@instruction("n --", operands={"target": ADDRESS}, flow=Flow.BRANCH)
def JNZ(m: Registers, target: int, n: int) -> None:
    if n != 0:
        m.pc = target


@instruction(
    operands={"body": ADDRESS, "count": NATURAL}, shape=lambda stack, _, n: stack.replace(n, 1)
)
def CLOSE(m: Registers, body: int, count: int) -> None:
    m.push(Closure(body, [m.pop() for _ in range(count)][::-1]))


@instruction("f v --", flow=Flow.CALL, shape=lambda stack: stack.replace(2, 1))
def CALL(m: Registers, f: Closure, v: Any) -> None:
    """Call a closure, with its argument in register 0 of a new frame."""
    m.dump.append((m.pc, m.frame, m.slots))
    m.pc, m.frame, m.slots = f.address, {0: v}, f.slots


@instruction(flow=Flow.RETURN)
def RETURN(m: Registers) -> None:
    m.pc, m.frame, m.slots = m.dump.pop()


MACHINE = Machine(
    name="register machine", suffixes=(".registers",), instructions=globals(), state=Registers
)
