"""A closure machine: a stack of values, an environment, and a dump of the calls that wait."""

from __future__ import annotations

from typing import Any, NamedTuple

from semwb.kit import ADDRESS, INTEGER, IO, NATURAL, Code, Flow, Machine, State, instruction

Environment = tuple[Any, ...]  # the values of the variables, the innermost first


class Closure(NamedTuple):
    address: int
    environment: Environment


class Tagged(NamedTuple):
    """Any value but a number or a closure. Only a reference ever has its part changed."""

    tag: int
    parts: list[Any]


FALSE, TRUE, PAIR, INL, INR, NIL, CONS, REF = range(8)
TEXTS = ("false", "true", "({}, {})", "inl {}", "inr {}", "nil", "({} :: {})", "ref {}")


class Registers(State):
    def __init__(self, code: Code, io: IO) -> None:
        super().__init__(code, io)
        self.environment: Environment = ()
        self.dump: list[tuple[int, Environment]] = []

    def cells(self) -> int:
        return len(self.stack) + len(self.dump)


def text(value: Any) -> str:
    if isinstance(value, Tagged):
        return TEXTS[value.tag].format(*map(text, value.parts))
    return "fun" if isinstance(value, Closure) else str(value)


@instruction("-- n", operands={"n": INTEGER})
def NUMBER(m: Registers, n: int) -> int:
    return n


@instruction("a b -- c")
def ADD(m: Registers, a: int, b: int) -> int:
    return a + b


@instruction("a b -- c")
def MONUS(m: Registers, a: int, b: int) -> int:
    return a - b if a > b else 0


@instruction("a b -- p")
def LESS(m: Registers, a: int, b: int) -> Tagged:
    return Tagged(TRUE if a < b else FALSE, [])


@instruction("-- v", operands={"index": NATURAL})
def ACCESS(m: Registers, index: int) -> Any:
    return m.environment[index]


@instruction("v --")
def BIND(m: Registers, v: Any) -> None:
    m.environment = (v, *m.environment)


@instruction(operands={"count": NATURAL})
def UNBIND(m: Registers, count: int) -> None:
    m.environment = m.environment[count:]


@instruction("-- f", operands={"body": ADDRESS})
def CLOSURE(m: Registers, body: int) -> Closure:
    return Closure(body, m.environment)


@instruction("f v --", flow=Flow.CALL, shape=lambda stack: stack.replace(2, 1))
def APPLY(m: Registers, f: Closure, v: Any) -> None:
    """Call a closure. Its body sees the argument, the closure itself, and what it closed over."""
    m.dump.append((m.pc, m.environment))
    m.pc, m.environment = f.address, (v, f, *f.environment)


@instruction(flow=Flow.RETURN)
def RETURN(m: Registers) -> None:
    m.pc, m.environment = m.dump.pop()


@instruction(
    operands={"tag": NATURAL, "count": NATURAL}, shape=lambda stack, tag, n: stack.replace(n, 1)
)
def BUILD(m: Registers, tag: int, count: int) -> None:
    m.push(Tagged(tag, [m.pop() for _ in range(count)][::-1]))


@instruction("v -- a", operands={"index": NATURAL})
def PART(m: Registers, index: int, v: Tagged) -> Any:
    return v.parts[index]


@instruction("r v -- v")
def SET(m: Registers, r: Tagged, v: Any) -> Any:
    r.parts[0] = v
    return v


@instruction(operands={"target": ADDRESS}, flow=Flow.JUMP)
def JUMP(m: Registers, target: int) -> None:
    m.pc = target


@instruction("v --", operands={"tag": NATURAL, "target": ADDRESS}, flow=Flow.BRANCH)
def CASE(m: Registers, tag: int, target: int, v: Tagged) -> None:
    """Bind the parts of a value in order, and go to the target unless it has this tag."""
    m.environment = (*reversed(v.parts), *m.environment)
    if v.tag != tag:
        m.pc = target


@instruction("v --")
def PRINT(m: Registers, v: Any) -> None:
    m.io.write(text(v) + "\n")


MACHINE = Machine(
    name="closure machine", suffixes=(".closures",), instructions=globals(), state=Registers
)
