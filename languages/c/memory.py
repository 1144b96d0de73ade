"""Objects and pointers. A pointer knows its object and its array, so every misuse is seen."""

from __future__ import annotations

from typing import Any, NamedTuple

import attrs

from languages.c.integers import COMPARISONS, binary, wrapped
from languages.c.scopes import Entity
from languages.c.typesystem import (
    BOOL,
    CHAR,
    SIZE_T,
    VOID,
    Array,
    Integer,
    Pointer,
    Struct,
    Type,
    is_character,
)
from semantics.runtime.outcomes import Undefined

DEPENDS_ON_ADDRESS = "the result depends on where an object lies in memory"


@attrs.define(eq=False, repr=False)
class Object:
    """A region of storage. A cell holds a byte, a part of a pointer, or None while it is unset."""

    name: str
    type: Any
    level: int = 0
    """How many calls were active when it came to be, if it is automatic."""
    is_live: bool = True
    is_constant: bool = False
    cells: list[Any] = attrs.field(default=attrs.Factory(lambda o: [None] * o.type.size, True))

    def __repr__(self) -> str:
        return self.name


class Reference(NamedTuple):
    """The value of a pointer, and also what an lvalue designates.

    It may move between `start` and `end`. Without an `element`, nothing of its type lies there.
    """

    object: Any
    offset: int
    start: int
    end: int
    element: Any

    def __repr__(self) -> str:
        if self.object is None:
            return f"address {self.offset}" if self.offset else "null"
        return f"&{self.object}" + (f"+{self.offset}" if self.offset else "")


@attrs.frozen(repr=False)
class Record:
    """The value of a structure. Some of its members may be unset."""

    type: Struct
    cells: list[Any]

    def __repr__(self) -> str:
        return f"<{self.type}>"


NULL = Reference(None, 0, 0, 0, None)


def reference_to(o: Object) -> Reference:
    return Reference(o, 0, 0, len(o.cells), o.type)


def literal(text: bytes) -> Object:
    cells = [*text, 0]
    return Object("a string literal", Array(CHAR, len(cells)), is_constant=True, cells=cells)


def static_object(entity: Entity) -> Object:
    return Object(entity.name, entity.type, cells=zeros(entity.type))


def zeros(t: Any) -> list[Any]:
    """Return the cells of a static object without an initialiser. Its padding is unspecified."""
    if isinstance(t, Array):
        return zeros(t.element) * (t.length or 0)
    if not isinstance(t, Struct):
        return [0] * int(t.size)
    cells: list[Any] = [None] * (t.size or 0)
    for offset, member in t.members.values():
        cells[offset : offset + member.size] = zeros(member)
    return cells


# Access


def live(p: Reference) -> Reference:
    """Check a pointer before any use: it is indeterminate once its object is gone (6.2.4)."""
    if p.object and not p.object.is_live:
        raise Undefined(f"a dangling pointer: the lifetime of {p.object} has ended")
    return p


def accessible(p: Reference) -> Reference:
    if p.object is None:
        raise Undefined(f"an access through {'an invalid' if p.offset else 'a null'} pointer")
    if live(p).element is None:
        raise Undefined(f"an access to {p.object} as a type that it does not have")
    if p.offset + p.element.size > p.end:
        raise Undefined(f"an access out of bounds, past the end of {p.object} or its array")
    return p


def read(p: Reference) -> Any:
    t = p.element
    cells = p.object.cells[p.offset : p.offset + t.size]
    if isinstance(t, Struct):
        return Record(t, cells)
    if None in cells:
        raise Undefined(f"{p.object} is read where it is unset")
    if isinstance(t, Pointer) and type(cells[0]) is Reference and len(set(map(id, cells))) == 1:
        return live(cells[0])
    try:
        number = int.from_bytes(cells, "little", signed=isinstance(t, Integer) and t.least < 0)
    except TypeError:  # a part of a pointer is read as a byte
        raise Undefined(DEPENDS_ON_ADDRESS) from None
    if number > 1 and t == BOOL:
        raise Undefined(f"{p.object} holds a _Bool that is neither 0 nor 1")
    return converted(number, t) if isinstance(t, Pointer) else number


def write(o: Object, offset: int, t: Any, value: Any) -> None:
    if o.is_constant:
        raise Undefined(f"{o} is changed")
    if isinstance(value, Record):
        cells: Any = value.cells
    elif isinstance(value, Reference):
        cells = [value] * t.size if value.object else value.offset.to_bytes(t.size, "little")
    else:
        cells = value.to_bytes(t.size, "little", signed=value < 0)
    o.cells[offset : offset + t.size] = cells


def member_of(p: Reference, name: str) -> Reference:
    offset, t = accessible(p).element.members[name]
    return Reference(p.object, p.offset + offset, p.offset + offset, p.offset + offset + t.size, t)


def first_element(p: Reference) -> Reference:
    array = accessible(p).element
    return Reference(p.object, p.offset, p.offset, p.offset + array.size, array.element)


# Conversions (6.3)


def truth(value: Any) -> bool:
    return bool(value if type(value) is int else live(value).object or value.offset)


def converted(value: Any, t: Type) -> Any:
    if type(t) is Integer:
        return wrapped(value, t) if type(value) is int else _as_integer(value, t)
    if type(t) is not Pointer:
        return None if t == VOID else value
    p = NULL._replace(offset=wrapped(value, SIZE_T)) if type(value) is int else live(value)
    return p if t.target in (p.element, VOID) else _retargeted(p, t.target)


def _as_integer(p: Reference, t: Integer) -> int:
    if t == BOOL:
        return int(truth(p))
    if p.object:
        raise Undefined(DEPENDS_ON_ADDRESS)
    return wrapped(p.offset, t)


def _retargeted(p: Reference, t: Type) -> Reference:
    """Convert a pointer. It is of use only where the object has that type, or as bytes (6.5)."""
    if p.object and is_character(t):
        return Reference(p.object, p.offset, 0, len(p.object.cells), t)
    if p.offset % t.alignment or (p.object and p.object.type.alignment < t.alignment):
        raise Undefined(f"a pointer that may not be aligned for {t}")
    found = p.object and _part_at(reference_to(p.object), p.offset, t)
    return found or p._replace(start=p.offset, end=p.offset, element=None)


def _part_at(p: Reference, offset: int, wanted: Type) -> Reference | None:
    """Return the subobject of a type that lies at an offset, or the end of an array of such."""
    t = p.element
    is_alike = isinstance(t, Integer) and isinstance(wanted, Integer) and t.rank == wanted.rank
    if is_alike or t == wanted:
        fits = p.start <= offset <= p.end and (offset - p.start) % t.size == 0
        return p._replace(offset=offset, element=wanted if is_alike else t) if fits else None
    p = p._replace(offset=min(offset - (offset - p.start) % t.size, p.end - t.size))
    if isinstance(t, Array):
        return _part_at(first_element(p), offset, wanted)
    members = [member_of(p, name) for name in getattr(t, "members", ())]
    before = [each for each in members if each.offset <= offset]
    return _part_at(before[-1], offset, wanted) if before else None


# Operators (6.5.6, 6.5.8, 6.5.9)


def moved(p: Reference, count: int) -> Reference:
    if live(p).element is None:
        raise Undefined("arithmetic on a pointer that points into no array")
    offset = p.offset + count * p.element.size
    if not p.start <= offset <= p.end:
        raise Undefined(f"a pointer goes out of bounds, beyond {p.object} or its array")
    return Reference(p.object, offset, p.start, p.end, p.element)


def on_pointers(op: str, v: Any, w: Any) -> Any:
    """Apply a binary operator of which an operand is a pointer."""
    if op in ("==", "!="):
        p, q = [NULL if type(each) is int else live(each) for each in (v, w)]
        return int(_are_equal(p, q) == (op == "=="))
    if type(v) is int or type(w) is int:
        return moved(w, v) if type(v) is int else moved(v, w if op == "+" else -w)
    if live(v).object is not live(w).object or v.object is None:
        raise Undefined(f"{op} on pointers that are not into one object")
    if op in COMPARISONS:
        return int(COMPARISONS[op](v.offset, w.offset))
    if v.element is None or not (v.start <= w.offset <= v.end and w.start <= v.offset <= w.end):
        raise Undefined("- on pointers that are not into one array")
    return (v.offset - w.offset) // v.element.size


def updated(op: str, p: Reference, old: Any, t: Integer, n: int) -> Any:
    """Return what a compound assignment stores, given the old value and the right operand."""
    return binary(op, p.element, old, t, n) if type(old) is int else on_pointers(op, old, n)


def _are_equal(p: Reference, q: Reference) -> bool:
    if p.object is q.object:
        return p.offset == q.offset
    if p.object is None or q.object is None:
        may_coincide = (q if p.object else p).offset != 0
    else:  # one object may follow the other, and string literals may overlap (6.4.5)
        ends = [(a.offset, b.offset) == (len(a.object.cells), 0) for a, b in ((p, q), (q, p))]
        may_coincide = any(ends) or any(r.object.is_constant for r in (p, q) if r.object.level)
        may_coincide |= p.object.is_constant and q.object.is_constant
    if may_coincide:
        raise Undefined(DEPENDS_ON_ADDRESS)
    return False
