"""Symbolic integers. Each operation behaves as Python's does, or abandons the path with Cut."""

from __future__ import annotations

import numbers
import operator
import re
import sys
from collections.abc import Callable
from typing import Any, NoReturn

import z3

from proofs.symbolic.paths import Cut, Term, current
from semantics.runtime.numerals import numeral

# A symbolic integer prints as a mark: its index in `Path.printed` between private-use characters.
PRINTED = re.compile("\ue000([0-9]+)\ue001")
LARGEST_POWER = 64
LOOKING = "len iter getitem contains eq ne lt le gt ge hash int float"


def term_of(value: Any) -> Term:
    return value.term if type(value) is Symbolic else z3.IntVal(numeral(int(value)))


def _operation(combine: Callable[[Any, Any], Any], swapped: bool = False) -> Any:
    def method(self: Symbolic, other: object) -> Any:
        if isinstance(other, int):
            return combine(other, self) if swapped else combine(self, other)
        if isinstance(other, numbers.Number):
            raise Cut("a symbolic integer meets a real number")
        return NotImplemented

    return method


def _arithmetic(combine: Callable[[Term, Term], Term]) -> tuple[Any, Any]:
    def on_values(a: Any, b: Any) -> Symbolic:
        return Symbolic(combine(term_of(a), term_of(b)))

    return _both_ways(on_values)


def _both_ways(combine: Callable[[Any, Any], Any]) -> tuple[Any, Any]:
    return _operation(combine), _operation(combine, swapped=True)


def _comparison(holds: Callable[[Term, Term], Term]) -> Any:
    """Return a comparison that forks at once. A symbolic truth value would match no rule."""
    return _operation(lambda a, b: current().decide(holds(term_of(a), term_of(b))))


def _divmod(a: Any, b: Any) -> tuple[Symbolic, Symbolic]:
    """Return Python's divmod, which rounds down. Z3's division does only for a positive divisor."""
    if b == 0:
        raise ZeroDivisionError("integer division or modulo by zero")
    m, n = term_of(a), term_of(b)
    if type(b) is not Symbolic and b > 0:
        return Symbolic(m / n), Symbolic(m % n)
    # Divide the magnitudes, so that differently written divisions share one nonlinear term.
    q = term_of(abs(a)) / term_of(abs(b))
    r = term_of(abs(a)) - q * term_of(abs(b))
    same_sign = (m < 0) == (n < 0)
    rest = z3.If(z3.Or(same_sign, r == 0), r, term_of(abs(b)) - r)
    floor = z3.If(same_sign, q, z3.If(r == 0, -q, -q - 1))
    return Symbolic(floor), Symbolic(z3.If(n < 0, -rest, rest))


def _unsupported(what: str) -> Any:
    def method(*_: object) -> NoReturn:
        raise Cut(f"{what} is applied to a symbolic integer")

    return method


class Digits(str):
    """The placeholder for a symbolic integer's numeral. Inspecting it raises Cut."""

    def __format__(self, form: str) -> str:
        return self.ljust(0) if form else self


for _name in [*(n for n in dir(str) if n[0] != "_"), *map("__{}__".format, LOOKING.split())]:
    setattr(Digits, _name, _unsupported(f"the text operation {_name.strip('_')}"))


class Symbolic:
    """An integer given by a Z3 term.

    It is not a subclass of int, because Python's builtins would silently use that int's own value.
    """

    __slots__ = ("is_magnitude", "term")

    def __init__(self, term: Term, is_magnitude: bool = False) -> None:
        self.term, self.is_magnitude = term, is_magnitude

    __add__, __radd__ = _arithmetic(operator.add)
    __sub__, __rsub__ = _arithmetic(operator.sub)
    __mul__, __rmul__ = _arithmetic(operator.mul)
    __divmod__, __rdivmod__ = _both_ways(_divmod)
    __floordiv__, __rfloordiv__ = _both_ways(lambda a, b: _divmod(a, b)[0])
    __mod__, __rmod__ = _both_ways(lambda a, b: _divmod(a, b)[1])
    __eq__, __ne__ = _comparison(operator.eq), _comparison(operator.ne)
    __lt__, __le__ = _comparison(operator.lt), _comparison(operator.le)
    __gt__, __ge__ = _comparison(operator.gt), _comparison(operator.ge)
    __truediv__ = __rtruediv__ = __float__ = _unsupported("real arithmetic")
    __or__ = __ror__ = __xor__ = __rxor__ = _unsupported("a bitwise operator")
    __rpow__ = __rlshift__ = __rrshift__ = _unsupported("a power")

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        return int

    def __getattr__(self, name: str) -> NoReturn:
        if hasattr(0, name):
            raise Cut(f"int.{name} is applied to a symbolic integer")
        raise AttributeError(f"'int' object has no attribute '{name}'")

    def __deepcopy__(self, memo: object = None) -> Symbolic:
        return self

    __copy__ = __deepcopy__
    __reduce_ex__ = _unsupported("pickling")

    def __neg__(self) -> Symbolic:
        return Symbolic(-self.term)

    def __pos__(self) -> Symbolic:
        return self

    def __invert__(self) -> Symbolic:
        return Symbolic(-self.term - 1)

    def __abs__(self) -> Symbolic:
        if self.is_magnitude:
            return self
        return Symbolic(z3.If(self.term < 0, -self.term, self.term), is_magnitude=True)

    def __pow__(self, exponent: int) -> Any:
        if not 0 <= (times := operator.index(exponent)) <= LARGEST_POWER:
            raise Cut("a large or negative power is taken of a symbolic integer")
        return Symbolic(z3.Product([z3.IntVal(1), *[self.term] * times]))

    def __lshift__(self, bits: int) -> Any:
        return self * (1 << operator.index(bits))

    def __rshift__(self, bits: int) -> Any:
        return self // (1 << operator.index(bits))

    def __and__(self, mask: int) -> Any:
        if type(mask) is not int or mask < 0 or mask & (mask + 1):
            raise Cut("a bitwise operator is applied to a symbolic integer")
        return self % (mask + 1)

    __rand__ = __and__

    def __bool__(self) -> bool:
        return current().decide(self.term != 0)

    def __index__(self) -> int:
        return current().example(self.term)

    def __hash__(self) -> int:
        return hash(self.__index__())

    def bit_length(self) -> int:
        """Return the bit length, or 0 to `semantics`, whose limits on sizes a proof ignores."""
        is_core = sys._getframe(1).f_globals.get("__name__", "").startswith("semantics.")
        return 0 if is_core else self.__index__().bit_length()

    def __repr__(self) -> str:
        printed = current().printed
        printed.append(self.term)
        return Digits(f"\ue000{len(printed) - 1}\ue001")

    def __format__(self, form: str) -> str:
        return repr(self) if form in ("", "d") else format(self.__index__(), form)
