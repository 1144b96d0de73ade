"""The instructions of the SECD machine.

Only SAVE adds to the dump. Every call is a jump, so one without a SAVE before it is a tail call.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from machines.core.instruction import ADDRESS, NATURAL, Flow, Operand, instruction
from machines.core.machine import Halt
from machines.secd import values as v
from machines.secd.primitives import perform
from machines.secd.printing import Brief
from machines.secd.state import Formals, SECDState
from machines.secd.values import EMPTY, List, Value, items, list_of
from semantics.runtime.outcomes import Fault

NAME = Operand("a name", lambda name: type(name) is str, show=str)
CONSTANT = Operand("a value", lambda value: value is not None, show=lambda x: str(Brief(x)))
FORMALS = Operand(
    "a name or a tuple of names",
    lambda formals: type(formals) in (str, tuple),
    show=lambda formals: formals if type(formals) is str else f"({' '.join(formals)})",
)
FUNCTIONS = (v.Primitive, v.Lambda, v.Control)


def check_count(wanted: int, given: int) -> None:
    if given != wanted:
        raise Fault("wrong number of arguments", f"expected {wanted}, but got {given}")


def check_list(value: Value) -> None:
    if type(value) is not List and value is not EMPTY:
        raise Fault("wrong type", f"expected a list, but got {Brief(value)}")


def bindings(formals: tuple[str, ...], arguments: Sequence[Value]) -> dict[str, Value]:
    """Backwards, so that the first of two equal names wins."""
    check_count(len(formals), len(arguments))
    return dict(zip(formals[::-1], arguments[::-1], strict=False))


def combine(m: SECDState, head: Value, forms: Any) -> None:
    """Leave the code at hand for code that is compiled for this very head."""
    if not isinstance(head, v.Procedure):
        raise Fault("not a procedure", f"{Brief(head)}")
    m.evaluate(List(head, forms))


def call(m: SECDState, function: Any, arguments: list[Value]) -> None:
    while type(function) is v.Control and function.name == "apply":
        check_count(function.arity, len(arguments))
        function, given = arguments
        check_list(given)
        if type(function) not in FUNCTIONS:
            return combine(m, function, given)
        arguments = items(given)
    if type(function) is v.Primitive and function.is_standard:
        m.give(perform(function.name, arguments))
    elif type(function) is v.Primitive:  # an effect, or one that an extension has added
        m.give(function.call(m.io, arguments))
    elif type(function) is v.Control:
        check_count(function.arity, len(arguments))
        control(m, function, arguments)
    elif type(function.formals) is str:
        m.enter(function, {function.formals: list_of(arguments)})
    else:
        m.enter(function, bindings(function.formals, arguments))


def control(m: SECDState, primitive: v.Control, arguments: list[Value]) -> None:
    match primitive.name, arguments:
        case "eval", [form]:
            m.evaluate(form)
        case "force", [promise]:
            force(m, promise)
        case "load", [file]:
            m.evaluate(primitive.call(m.io, file))
        case "environment", []:
            m.give(primitive.call(m.io, m.frame.names))
        case "quit", []:
            raise Halt
        case _:
            raise LookupError(f"the machine has no primitive {primitive.name}")


def force(m: SECDState, promise: Value) -> None:
    if promise is EMPTY:
        m.give(EMPTY)
    elif type(promise) is not v.Promise:
        raise Fault("wrong type", f"expected a promise, but got {Brief(promise)}")
    elif promise.value is not None:
        m.give(promise.value)
    else:
        m.push(promise)  # for the UPD at the end of its code
        m.frame = promise.frame
        m.segment, m.pc = promise.body


@instruction("-- v", operands={"c": CONSTANT})
def LDC(m: SECDState, c: Value) -> Value:
    """The constant c"""
    return c


@instruction("-- v", operands={"x": NAME})
def LD(m: SECDState, x: str) -> Value:
    """The value of x in the nearest frame of E that has it"""
    return m.holder(x)[x]


@instruction("v -- v", operands={"x": NAME})
def SET(m: SECDState, x: str, value: Value) -> Value:
    """Assign v to x in the nearest frame of E that has it"""
    m.holder(x)[x] = value
    return value


@instruction("... --", operands={"x": NAME}, flow=Flow.COMPUTED)
def NEW(m: SECDState, x: str) -> None:
    """Go on if the first frame of E lacks x; otherwise return `()`"""
    if x in m.frame.names:
        if m.frame.link is None:
            m.runtime.warn(m.io, x)
        m.give(EMPTY)


@instruction("v -- v", operands={"x": NAME})
def DEF(m: SECDState, x: str, value: Value) -> Value:
    """Bind x to v in the first frame of E"""
    m.frame.names[x] = value
    return value


@instruction("v --")
def POP(m: SECDState, value: Value) -> None:
    """Discard v"""


@instruction("v --", operands={"a": ADDRESS}, flow=Flow.BRANCH)
def SEL(m: SECDState, a: int, value: Value) -> None:
    """Jump to a if v is `#f`"""
    if value is False:
        m.pc = a


@instruction("-- f", operands={"formals": FORMALS, "a": ADDRESS})
def LDF(m: SECDState, formals: Formals, a: int) -> Value:
    """A lambda: the code at a, closed over E"""
    return v.Lambda(formals, (m.segment, a), m.frame)


@instruction("-- f", operands={"formals": FORMALS, "a": ADDRESS})
def LDM(m: SECDState, formals: Formals, a: int) -> Value:
    """A macro: the code at a, closed over E"""
    return v.Macro(formals, (m.segment, a), m.frame)


@instruction("-- p", operands={"a": ADDRESS})
def LDP(m: SECDState, a: int) -> Value:
    """A promise: the code at a, closed over E"""
    return v.Promise((m.segment, a), m.frame)


@instruction("p v -- w")
def UPD(m: SECDState, promise: v.Promise, value: Value) -> Value:
    """Give the promise p the value v, unless it has one by now; w is its value"""
    if promise.value is None:
        promise.value, promise.body, promise.frame = value, None, None
    return promise.value


@instruction(operands={"a": ADDRESS})
def SAVE(m: SECDState, a: int) -> None:
    """Push E and the return address a on D"""
    m.dump.append((m.segment, a, m.frame))


@instruction(flow=Flow.RETURN)
def RTN(m: SECDState) -> None:
    """Pop E and C from D. The result stays on S"""
    m.segment, m.pc, m.frame = m.dump.pop()


@instruction("... f --", operands={"forms": CONSTANT}, flow=Flow.COMPUTED)
def FUN(m: SECDState, forms: Value, head: Value) -> None:
    """If f is a primitive or a lambda, put it back and go on; otherwise as LATE"""
    if type(head) in FUNCTIONS:
        m.push(head)
    else:
        combine(m, head, forms)


@instruction("f --", operands={"x": NAME, "forms": CONSTANT}, flow=Flow.COMPUTED)
def FORM(m: SECDState, x: str, forms: Value, head: Value) -> None:
    """If f is the special form x, go on; otherwise as LATE"""
    if type(head) is not v.SpecialForm or head.name != x:
        combine(m, head, forms)


@instruction("f --", operands={"forms": CONSTANT}, flow=Flow.COMPUTED)
def LATE(m: SECDState, forms: Value, head: Value) -> None:
    """Compile the call of the procedure f on these operand forms, and jump to its code"""
    combine(m, head, forms)


@instruction("... --", operands={"n": NATURAL}, flow=Flow.COMPUTED)
def AP(m: SECDState, n: int) -> None:
    """Pop n arguments and a function. Jump to a lambda, in a new frame; or return a primitive's
    result. `eval`, `apply`, `force` and `load` jump to the code that they stand for"""
    start = len(m.stack) - n
    arguments = m.stack[start:]
    del m.stack[start:]
    try:
        call(m, m.pop(), arguments)
    except Fault as fault:
        raise m.explained(fault) from None


@instruction("f --", operands={"forms": CONSTANT}, flow=Flow.COMPUTED)
def EXPAND(m: SECDState, forms: Value, macro: Value) -> None:
    """Jump to the macro f, in a new frame that binds its formals to the forms"""
    if type(macro) is not v.Macro:
        raise Fault("wrong type", f"expected a macro, but got {Brief(macro)}")
    if type(macro.formals) is str:
        m.enter(macro, {macro.formals: forms})
    else:
        m.enter(macro, bindings(macro.formals, items(forms)))


@instruction("v --", flow=Flow.COMPUTED)
def EVAL(m: SECDState, form: Value) -> None:
    """Compile the form v, and jump to its code"""
    m.evaluate(form)


@instruction("l -- l")
def LIST(m: SECDState, value: Value) -> Value:
    """A fault unless l is a list"""
    check_list(value)
    return value


@instruction("v l1 -- l")
def CONS(m: SECDState, value: Value, rest: Value) -> Value:
    """The list l1 with v in front"""
    return List(value, rest)


@instruction("l1 l2 -- l")
def APPEND(m: SECDState, front: Value, back: Value) -> Value:
    """The items of l1 and then those of l2"""
    return front if back is EMPTY else list_of(items(front), back)


@instruction(operands={"x": NAME}, flow=Flow.HALT)
def BAD(m: SECDState, x: str) -> None:
    """A fault: this use of the special form x is malformed"""
    raise m.explained(Fault("malformed special form", x))


@instruction(flow=Flow.HALT)
def STOP(m: SECDState) -> None:
    """Stop"""
    raise Halt
