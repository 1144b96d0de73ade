"""The instructions for constants, storage, control, input and output. `operators` has the rest."""

from __future__ import annotations

from typing import Any

from machines.core.code import brief
from machines.core.instruction import ADDRESS, NATURAL, Flow, instruction
from machines.core.machine import Halt
from machines.euler.heights import Records
from machines.euler.operands import BLOCK, BOOLEAN, NUMBER, SYMBOL, Up
from machines.euler.state import EulerState
from machines.euler.values import (
    NOUNS,
    Procedure,
    ProgramLabel,
    Record,
    Reference,
    checked,
    decimal,
    deref,
    numeric,
)
from semantics.runtime.costs import spend_on_digits
from semantics.runtime.numerals import numeral
from semantics.runtime.outcomes import Fault

NOWHERE = 0
"""The address of a label that marks no statement."""

# Constants


@instruction("-- n", operands={"n": NUMBER})
def number(m: EulerState, n: float) -> float:
    """The number n."""
    return n


@instruction("-- b", operands={"b": BOOLEAN})
def logval(m: EulerState, b: bool) -> bool:
    """The Boolean b."""
    return b


@instruction("-- s", operands={"s": SYMBOL})
def symbol(m: EulerState, s: str) -> str:
    """The symbol s."""
    return s


@instruction("-- u")
def undef(m: EulerState) -> None:
    """The undefined value."""


# Storage


@instruction("-- r", mnemonic="@", operands={"on": NATURAL, "bn": BLOCK})
def reference(m: EulerState, on: int, bn: int | Up) -> Reference:
    """A reference to slot on of block bn."""
    return m.slot(on, bn)


@instruction("... v --", flow=Flow.CALL, shape=lambda h: h.replace(1, 1))
def value(m: EulerState, v: Any) -> None:
    """Push deref(v); but if that is a procedure, call it without arguments."""
    _fetch(m, v)


@instruction(
    "... --",
    operands={"on": NATURAL, "bn": BLOCK},
    flow=Flow.CALL,
    shape=lambda h, on, bn: h.push(),
)
def loadvalue(m: EulerState, on: int, bn: int | Up) -> None:
    """`@` and `value` in one. Only optimised code has it."""
    _fetch(m, m.slot(on, bn))


def _fetch(m: EulerState, v: Any) -> None:
    content = deref(v)
    if type(content) is Procedure:
        m.invoke(content, [])
    else:
        m.push(content)


@instruction("r v -- v", mnemonic="<-")
def assign(m: EulerState, r: Any, v: Any) -> Any:
    """Store v where r refers to."""
    checked(r, Reference).storage[r.position - 1] = v
    return v


@instruction("v n -- r", mnemonic="]")
def subscript(m: EulerState, v: Any, n: Any) -> Reference:
    """A reference to element n of the list deref(v)."""
    index, elements = numeric(n), checked(deref(v), list)
    if index < 1 or index > len(elements):
        raise Fault("bad subscript", f"{brief(index)} is not within 1 to {len(elements)}")
    return Reference(elements, int(index))


@instruction("... -- l", mnemonic=")", operands={"n": NATURAL}, shape=lambda h, n: h.replace(n, 1))
def gather(m: EulerState, n: int) -> list[Any]:
    """Pop n values, and make a list of them."""
    first = len(m.stack) - n
    if first <= m.record.link.index:
        raise Fault("stack underflow")
    elements = m.stack[first:]
    del m.stack[first:]
    return elements


@instruction("v --", mnemonic=";")
def discard(m: EulerState, v: Any) -> None:
    """Forget v."""


# Blocks and procedures


@instruction("... --", shape=lambda h: h.mark("block"))
def begin(m: EulerState) -> None:
    """Push a record for a block, with both links to the current record."""
    m.enter(m.record.block + 1, m.record.link, [], None)


@instruction()
def new(m: EulerState) -> None:
    """Give the current record another slot, which holds undef."""
    m.record.storage.append(None)


@instruction("... v -- v", shape=lambda h: h.close("block"))
def end(m: EulerState, v: Any) -> Any:
    """Put v in the place of the current record, and follow the dynamic link."""
    m.leave()
    return v


@instruction("-- p", operands={"d": ADDRESS}, flow=Flow.BRANCH, shape=lambda h, d: h.procedure())
def proc(m: EulerState, d: int) -> Procedure:
    """The procedure that begins at the next instruction, bound to the current record; go to d."""
    entry, m.pc = m.pc, d
    return Procedure(m.record.block + 1, m.record.link, entry)


@instruction("... v l --", flow=Flow.CALL, shape=lambda h: h.replace(2, 1))
def call(m: EulerState, v: Any, arguments: Any) -> None:
    """Push a record for the procedure deref(v), with the list l as its storage, and enter it."""
    m.invoke(checked(deref(v), Procedure), checked(arguments, list))


@instruction()
def formal(m: EulerState) -> None:
    """Count a parameter. If the call has no argument for it, add a slot that holds undef."""
    m.formals += 1
    if len(m.record.storage) < m.formals:
        m.record.storage.append(None)


@instruction("... v -- v", flow=Flow.RETURN, shape=lambda h: h.close("procedure"))
def endproc(m: EulerState, v: Any) -> Any:
    """As `end`, and go to the record's return address."""
    if m.record.resume is None:
        raise Fault("bad address", "the current record is not that of a call")
    m.pc = m.record.resume
    m.leave()
    return v


# Jumps


@instruction("b --", operands={"d": ADDRESS}, flow=Flow.BRANCH)
def then(m: EulerState, d: int, b: Any) -> None:
    """Go to d if b is false."""
    if not checked(b, bool):
        m.pc = d


@instruction("b --", operands={"d": ADDRESS}, flow=Flow.BRANCH)
def pajt(m: EulerState, d: int, b: Any) -> None:
    """Go to d if b is true. Only optimised code has it."""
    if checked(b, bool):
        m.pc = d


@instruction(mnemonic="else", operands={"d": ADDRESS}, flow=Flow.JUMP)
def jump(m: EulerState, d: int) -> None:
    """Go to d."""
    m.pc = d


@instruction(
    "... b --",
    mnemonic="and",
    operands={"d": ADDRESS},
    flow=Flow.BRANCH,
    shape=lambda h, d: h.short_circuit(),
)
def conjoin(m: EulerState, d: int, b: Any) -> None:
    """If b is false, leave it on the stack and go to d."""
    if not checked(b, bool):
        m.push(b)
        m.pc = d


@instruction(
    "... b --",
    mnemonic="or",
    operands={"d": ADDRESS},
    flow=Flow.BRANCH,
    shape=lambda h, d: h.short_circuit(),
)
def disjoin(m: EulerState, d: int, b: Any) -> None:
    """If b is true, leave it on the stack and go to d."""
    if checked(b, bool):
        m.push(b)
        m.pc = d


@instruction("-- l", operands={"pa": ADDRESS, "bn": BLOCK}, shape=Records.label)
def label(m: EulerState, pa: int, bn: int | Up) -> ProgramLabel:
    """The label at address pa in the record of block bn. If it marks no statement, pa is 0."""
    return ProgramLabel(m.find(bn).link, pa)


@instruction("... l --", flow=Flow.COMPUTED, shape=Records.pop)
def goto(m: EulerState, target: Any) -> None:
    """Cut the stack back to the label's record, and go to its address."""
    m.unwind(m.follow(checked(target, ProgramLabel).home, "dangling label"))
    if target.address == NOWHERE:
        raise Fault("unplaced label", "it marks no statement")
    m.pc = target.address


@instruction(flow=Flow.HALT)
def halt(m: EulerState) -> None:
    """Stop."""
    raise Halt


# Input and output


@instruction("-- s", mnemonic="in")
def read(m: EulerState) -> str | None:
    """The next character of input, or undef at its end."""
    return m.io.read() or None


@instruction("v -- v")
def out(m: EulerState, v: Any) -> Any:
    """Print deref(v) on a line of its own."""
    m.io.write(_printed(deref(v)) + "\n")
    return v


def _printed(v: Any) -> str:
    match v:
        case bool():
            return "true" if v else "false"
        case int():
            spend_on_digits(v)
            return numeral(v)
        case float():
            return decimal(v)
        case str():
            return v
        case list() | Record():
            raise Fault("not printable", f"found a {NOUNS[type(v)]}")
    return NOUNS[type(v)]
