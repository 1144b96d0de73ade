"""The operators of the PostScript core. Faults have PostScript's own names, but for underflow."""

from __future__ import annotations

import itertools
from typing import Any

from machines.core.instruction import ADDRESS, INTEGER, Flow, Operand, instruction
from machines.ps.state import Boolean, Dictionary, Interpreter, Name, Procedure, checked
from semantics.runtime.limits import bounded, spend, spend_on_pair
from semantics.runtime.numerals import numeral
from semantics.runtime.outcomes import Fault

WORD = Operand("a name", lambda value: type(value) is str, str, str)


def natural(value: object) -> int:
    if (number := checked(int, value)) < 0:
        raise Fault("rangecheck", "the number must not be negative")
    return number


def divided(a: object, b: object) -> tuple[int, int]:
    """The quotient, truncated towards zero, and the remainder."""
    dividend, divisor = checked(int, a), checked(int, b)
    if divisor == 0:
        raise Fault("undefinedresult", "division by zero")
    spend_on_pair(dividend, divisor)
    quotient, remainder = divmod(abs(bounded(dividend)), abs(divisor))
    sign = -1 if dividend < 0 else 1
    return sign * quotient if divisor > 0 else -sign * quotient, sign * remainder


# What the text has besides operators


@instruction("-- n", operands={"n": INTEGER})
def integer(m: Interpreter, n: int) -> int:
    """The integer n."""
    return n


@instruction("-- name", operands={"name": WORD})
def literal(m: Interpreter, name: str) -> Name:
    """The name itself."""
    return Name(name)


@instruction("... --", operands={"name": WORD}, flow=Flow.COMPUTED)
def execute(m: Interpreter, name: str) -> None:
    """Look the name up: run it if it is a procedure or an operator, and push it if not."""
    value = m.lookup(Name(name))
    if isinstance(value, Procedure):
        m.call(value)
    elif value is not None:
        m.push(value)
    elif (entry := m.code.machine.instructions.get(name)) and not entry.operands:
        entry.execute(m, ())
    else:
        raise Fault("undefined", f"there is no {name}")


@instruction("-- proc", mnemonic="{", operands={"after": ADDRESS}, flow=Flow.JUMP)
def open_procedure(m: Interpreter, after: int) -> Procedure:
    """The procedure that begins here; go on after it."""
    procedure = Procedure(m.pc)
    m.pc = after
    return procedure


@instruction("... --", mnemonic="}", flow=Flow.RETURN)
def close_procedure(m: Interpreter) -> None:
    """Begin the procedure's next round, or go back to what ran it."""
    m.next_round()


# Arithmetic


@instruction("a b -- c")
def add(m: Interpreter, a: Any, b: Any) -> int:
    """a + b"""
    return bounded(checked(int, a) + checked(int, b))


@instruction("a b -- c")
def sub(m: Interpreter, a: Any, b: Any) -> int:
    """a - b"""
    return bounded(checked(int, a) - checked(int, b))


@instruction("a b -- c")
def mul(m: Interpreter, a: Any, b: Any) -> int:
    """a × b"""
    spend_on_pair(checked(int, a), checked(int, b))
    return bounded(a * b)


@instruction("a b -- c")
def idiv(m: Interpreter, a: Any, b: Any) -> int:
    """a / b, truncated towards zero"""
    return divided(a, b)[0]


@instruction("a b -- c")
def mod(m: Interpreter, a: Any, b: Any) -> int:
    """The remainder, which has the sign of a."""
    return divided(a, b)[1]


@instruction("a -- b")
def neg(m: Interpreter, a: Any) -> int:
    """-a"""
    return bounded(-checked(int, a))


# Comparisons and Booleans


@instruction("a b -- bool")
def eq(m: Interpreter, a: Any, b: Any) -> Boolean:
    """a = b, for values of any type"""
    return Boolean(a == b)


@instruction("a b -- bool")
def ne(m: Interpreter, a: Any, b: Any) -> Boolean:
    """a ≠ b, for values of any type"""
    return Boolean(a != b)


@instruction("a b -- bool")
def lt(m: Interpreter, a: Any, b: Any) -> Boolean:
    """a < b"""
    return Boolean(checked(int, a) < checked(int, b))


@instruction("a b -- bool")
def le(m: Interpreter, a: Any, b: Any) -> Boolean:
    """a ≤ b"""
    return Boolean(checked(int, a) <= checked(int, b))


@instruction("a b -- bool")
def gt(m: Interpreter, a: Any, b: Any) -> Boolean:
    """a > b"""
    return Boolean(checked(int, a) > checked(int, b))


@instruction("a b -- bool")
def ge(m: Interpreter, a: Any, b: Any) -> Boolean:
    """a ≥ b"""
    return Boolean(checked(int, a) >= checked(int, b))


@instruction("a b -- c", mnemonic="and")
def and_(m: Interpreter, a: Any, b: Any) -> Boolean | int:
    """Of two Booleans, or of the bits of two integers."""
    if isinstance(a, Boolean):
        return Boolean(a.value & checked(Boolean, b).value)
    return checked(int, a) & checked(int, b)


@instruction("a b -- c", mnemonic="or")
def or_(m: Interpreter, a: Any, b: Any) -> Boolean | int:
    """Of two Booleans, or of the bits of two integers."""
    if isinstance(a, Boolean):
        return Boolean(a.value | checked(Boolean, b).value)
    return checked(int, a) | checked(int, b)


@instruction("a -- b", mnemonic="not")
def not_(m: Interpreter, a: Any) -> Boolean | int:
    """Of a Boolean, or of the bits of an integer."""
    return Boolean(not a.value) if isinstance(a, Boolean) else ~checked(int, a)


@instruction("-- bool")
def true(m: Interpreter) -> Boolean:
    """The Boolean true."""
    return Boolean(True)


@instruction("-- bool")
def false(m: Interpreter) -> Boolean:
    """The Boolean false."""
    return Boolean(False)


# The operand stack


@instruction("a -- a a")
def dup(m: Interpreter, a: Any) -> tuple[Any, Any]:
    """Copy the top."""
    return a, a


@instruction("a --")
def pop(m: Interpreter, a: Any) -> None:
    """Drop the top."""


@instruction("a b -- b a")
def exch(m: Interpreter, a: Any, b: Any) -> tuple[Any, Any]:
    """Exchange the top two."""
    return b, a


@instruction("n -- a")
def index(m: Interpreter, n: Any) -> Any:
    """A copy of the value n places below the top."""
    if natural(n) >= len(m.stack):
        raise Fault("stack underflow")
    return m.stack[-1 - n]


@instruction("n j --")
def roll(m: Interpreter, n: Any, j: Any) -> None:
    """Rotate the top n values j places upwards."""
    checked(int, j)
    if natural(n) > len(m.stack):
        raise Fault("stack underflow")
    if n and (j := j % n):
        spend(n // 16)
        m.stack[-n:] = m.stack[-j:] + m.stack[-n:-j]


# Dictionaries


@instruction("key value --", mnemonic="def")
def define(m: Interpreter, key: Any, value: Any) -> None:
    """Enter the key in the topmost dictionary."""
    m.dictionaries[-1].entries[key] = value


@instruction("n -- dict", mnemonic="dict")
def new_dictionary(m: Interpreter, n: Any) -> Dictionary:
    """An empty dictionary. It grows as needed, whatever n is."""
    natural(n)
    return Dictionary()


@instruction("dict --")
def begin(m: Interpreter, dictionary: Any) -> None:
    """Push it on the dictionary stack."""
    m.dictionaries.append(checked(Dictionary, dictionary))


@instruction()
def end(m: Interpreter) -> None:
    """Pop the dictionary stack."""
    if len(m.dictionaries) == 1:
        raise Fault("dictstackunderflow", "there is no begin for this end")
    m.dictionaries.pop()


# Control


@instruction("... bool proc --", mnemonic="if", flow=Flow.COMPUTED)
def if_(m: Interpreter, test: Any, procedure: Any) -> None:
    """Run the procedure if the Boolean is true."""
    checked(Procedure, procedure)
    if checked(Boolean, test).value:
        m.call(procedure)


@instruction("... bool proc1 proc2 --", flow=Flow.COMPUTED)
def ifelse(m: Interpreter, test: Any, first: Any, second: Any) -> None:
    """Run the first procedure if the Boolean is true, and the second if not."""
    procedures = checked(Procedure, first), checked(Procedure, second)
    m.call(procedures[0] if checked(Boolean, test).value else procedures[1])


@instruction("... first step last proc --", mnemonic="for", flow=Flow.COMPUTED)
def for_(m: Interpreter, first: Any, step: Any, last: Any, procedure: Any) -> None:
    """Push each number from first to last in turn, and run the procedure."""
    numbers = itertools.count(checked(int, first), checked(int, step))
    checked(int, last)
    if first == step == 0:  # no round at all, as in Ghostscript
        numbers = itertools.count(last + 1)
    within = itertools.takewhile(lambda n: n >= last if step < 0 else n <= last, numbers)
    m.call(procedure, ((n,) for n in within))


@instruction("... n proc --", flow=Flow.COMPUTED)
def repeat(m: Interpreter, n: Any, procedure: Any) -> None:
    """Run the procedure n times."""
    m.call(procedure, (() for _ in range(natural(n))))


@instruction("a --", mnemonic="=")
def show(m: Interpreter, a: Any) -> None:
    """Print the value on a line."""
    if isinstance(a, Procedure | Dictionary):
        m.io.write("--nostringval--\n")
    else:
        m.io.write(f"{numeral(a) if type(a) is int else a.text if isinstance(a, Name) else a}\n")
