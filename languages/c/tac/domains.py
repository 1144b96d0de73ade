"""The values of three-address code. It shares none of this with C's rules, or with the machine."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import attrs

from semantics.runtime.outcomes import Undefined

BYTES = {f"{sign}{8 * size}": size for sign in "iu" for size in (1, 2, 4, 8)}
LARGEST_BLOCK = 2**24
PUTCHAR = (("i32",), ("i32",))
"""The types of its parameters and of its results."""
ORDER = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
ORDER |= {"==": operator.eq, "!=": operator.ne}
TOTAL = {"+": operator.add, "-": operator.sub, "*": operator.mul, "&": operator.and_}
TOTAL |= {"|": operator.or_, "^": operator.xor, "<<": operator.lshift, ">>": operator.rshift}


@attrs.define(eq=False, repr=False)
class Region:
    """A slot, or some data. A cell holds a byte, one eighth of an Address, or None."""

    name: str
    cells: list[Any]

    def __repr__(self) -> str:
        return self.name


class Located(NamedTuple):
    region: Region
    offset: int

    def __repr__(self) -> str:
        return f"&{self.region}+{self.offset}"


@attrs.frozen
class Opaque:
    """Bytes that are no number, such as a structure with its padding. They can only be moved."""

    cells: list[Any] = attrs.field(repr=False)


UNSET = Opaque([None] * 8)


@attrs.frozen(eq=False)
class Activation:
    values: dict[str, Any]
    types: dict[str, str] = attrs.field(repr=False)
    slots: dict[str, Region] = attrs.field(repr=False)
    labels: dict[str, int] = attrs.field(repr=False)


def fitted(number: int, t: str) -> int:
    modulus = 1 << 8 * BYTES[t]
    return number % modulus if t[0] == "u" else (number + modulus // 2) % modulus - modulus // 2


def number_in(value: Any) -> int:
    if type(value) is not int:
        raise Undefined(
            f"{'an address' if type(value) is Located else 'an unset value'} is used as a number"
        )
    return value


def convert(value: Any, t: str) -> Any:
    return value if type(value) is Located and BYTES[t] == 8 else fitted(number_in(value), t)


def compute(t: str, v: Any, op: str, w: Any) -> Any:
    if op == "-" and type(v) is type(w) is Located and v.region is w.region:
        return fitted(v.offset - w.offset, t)
    if op == "+" and type(w) is Located:
        v, w = w, v
    if op in "+-" and type(v) is Located:
        return Located(v.region, fitted(TOTAL[op](v.offset, number_in(w)), "i64"))
    m, n = number_in(v), number_in(w)
    if op in ("<<", ">>") and not 0 <= n < 8 * BYTES[t]:
        raise Undefined(f"a shift of {t} by {n} bits")
    if op in TOTAL:
        return fitted(TOTAL[op](m, n), t)
    if n == 0 or (n == -1 and fitted(-m, t) != -m):
        raise Undefined("a division by zero, or one that overflows")
    remainder = abs(m) % abs(n) * (-1 if m < 0 else 1)
    return remainder if op == "%" else (m - remainder) // n


def compare(v: Any, op: str, w: Any) -> int:
    if type(v) is not Located and type(w) is not Located:
        return int(ORDER[op](number_in(v), number_in(w)))
    addresses = [each for each in (v, w) if type(each) is Located]
    if all(0 <= each.offset <= len(each.region.cells) for each in addresses):
        if len(addresses) == 2 and v.region is w.region:
            return int(ORDER[op](v.offset, w.offset))
        if op in ("==", "!=") and (0 in (v, w) or (len(addresses) == 2 and not _may_touch(v, w))):
            return int(op == "!=")
    raise Undefined("a comparison that depends on where a region lies")


def _may_touch(v: Located, w: Located) -> bool:
    return any(a.offset == len(a.region.cells) and b.offset == 0 for a, b in ((v, w), (w, v)))


def bytes_at(address: Any, size: int) -> list[Any]:
    if type(address) is not Located or not 0 <= address.offset <= len(address.region.cells) - size:
        raise Undefined("an access outside every live region")
    cells: list[Any] = address.region.cells[address.offset : address.offset + size]
    return cells


def overwrite(address: Any, cells: Sequence[Any]) -> None:
    bytes_at(address, len(cells))
    address.region.cells[address.offset : address.offset + len(cells)] = cells


def copy_bytes(target: Any, source: Any, size: int) -> None:
    cells = bytes_at(source, size)
    overwrite(target, cells)
    if target.region is source.region and 0 < abs(target.offset - source.offset) < size:
        raise Undefined("a copy between bytes that overlap in part")


def encoded(value: Any, t: str) -> Sequence[Any]:
    if type(value) is int:
        return value.to_bytes(BYTES[t], "little", signed=value < 0)
    return value.cells[: BYTES[t]] if type(value) is Opaque else [(value, at) for at in range(8)]


def decoded(cells: list[Any], t: str) -> Any:
    try:
        return int.from_bytes(cells, "little", signed=t[0] == "i")
    except TypeError:
        is_address = type(cells[0]) is tuple and cells == encoded(cells[0][0], t)
        return cells[0][0] if is_address else Opaque(cells)


def release(regions: Iterable[Region]) -> None:
    for each in regions:
        each.cells = []
