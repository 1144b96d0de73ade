"""The table of operations, and the checks that an operation makes on its operands."""

from __future__ import annotations

import functools
import inspect
import math
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import attrs

from machines.secd.printing import Brief
from machines.secd.values import EMPTY, Character, List, Pair, Promise, Symbol, Value
from semantics.runtime.outcomes import Fault

F = TypeVar("F", bound=Callable[..., Any])

# What a comparison accepts of the sign of a three-way comparison.
SIGNS = {"=": (0,), "<": (-1,), ">": (1,), "<=": (-1, 0), ">=": (0, 1)}


@attrs.frozen
class Operation:
    function: Callable[..., Value]
    fewest: int
    most: float

    def count(self) -> str:
        """How many operands it takes, in the words of a message."""
        if self.most == self.fewest:
            return f"{self.fewest}"
        return f"{self.fewest} or {'more' if self.most == math.inf else self.most}"


OPERATIONS: dict[str, Operation] = {}


@attrs.define
class Mistyped(Exception):
    """An operand of the wrong type. `perform` makes it a fault, with the operation's name."""

    wanted: str
    operand: Value


def operation(name: str, *settings: object) -> Callable[[F], F]:
    """Enter a function, whose first parameters get the settings and whose others the operands."""

    def enter(function: F) -> F:
        code = function.__code__
        places = code.co_argcount - len(settings)
        OPERATIONS[name] = Operation(
            functools.partial(function, *settings) if settings else function,
            fewest=places - len(function.__defaults__ or ()),
            most=math.inf if code.co_flags & inspect.CO_VARARGS else places,
        )
        return function

    return enter


def perform(name: str, operands: Sequence[Value]) -> Value:
    entry = OPERATIONS[name]
    if len(operands) < entry.fewest or len(operands) > entry.most:
        detail = f"{name} expected {entry.count()}, but got {len(operands)}"
        raise Fault("wrong number of arguments", detail)
    try:
        return entry.function(*operands)
    except Mistyped as wrong:
        detail = f"{name} expected {wrong.wanted}, but got {Brief(wrong.operand)}"
        raise Fault("wrong type", detail) from None


def in_order(
    signs: tuple[int, ...], rank: Callable[[Value], Any], a: Value, b: Value, *more: Value
) -> bool:
    """A comparison. Operands after the first one that is out of order are not even checked."""
    previous = rank(a)
    for operand in (b, *more):
        current = rank(operand)
        if (previous > current) - (previous < current) not in signs:
            return False
        previous = current
    return True


# Each of these returns its operand, or the part of it that operations compute with.


def an_integer(operand: Value) -> int:
    if type(operand) is not int:
        raise Mistyped("an integer", operand)
    return operand


def a_number(operand: Value) -> Any:
    if type(operand) is not int and type(operand) is not float:
        raise Mistyped("a number", operand)
    return operand


def a_code(operand: Value) -> int:
    if type(operand) is not Character:
        raise Mistyped("a character", operand)
    return ord(operand.text)


def a_string(operand: Value) -> str:
    if type(operand) is not str:
        raise Mistyped("a string", operand)
    return operand


def a_name(operand: Value) -> str:
    if type(operand) is not Symbol:
        raise Mistyped("a symbol", operand)
    return operand.name


def a_list(operand: Value) -> Value:
    if type(operand) is not List and operand is not EMPTY:
        raise Mistyped("a list", operand)
    return operand


def a_cell(operand: Value) -> Value:
    if type(operand) is not List and type(operand) is not Pair:
        raise Mistyped("a pair or a list that is not empty", operand)
    return operand


def a_promise(operand: Value) -> Promise:
    if type(operand) is not Promise:
        raise Mistyped("a promise", operand)
    return operand
