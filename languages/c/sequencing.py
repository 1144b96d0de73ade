"""Finds the accesses whose order C leaves open, and whose order matters (6.5, 6.5.2.2).

The rules evaluate operands from left to right, and note each access. If no operand writes what
another one reads or writes, every other order would have given the same result.
"""

from __future__ import annotations

import enum
from collections.abc import Iterable, Sequence
from typing import Any

import attrs

from languages.c import memory
from languages.c.memory import Object, Record, Reference, accessible, converted
from languages.c.scopes import Entity, Store
from languages.c.typesystem import CHAR, Array, is_scalar
from semantics.runtime.outcomes import Undefined


class Kind(enum.Enum):
    READ = enum.auto()
    PENDING = enum.auto()  # a write that no sequence point has followed yet
    WRITTEN = enum.auto()


READ, PENDING, WRITTEN = Kind
Access = tuple[Object, int, int, Kind]
"""An object, the offsets from which and up to which it is accessed, and how."""
OUTPUT = Object("the output", CHAR)


@attrs.define
class Activation:
    recent: list[Access] = attrs.Factory(list)
    """The accesses of the full expression that is being evaluated."""
    outward: set[Access] = attrs.Factory(set)
    """Those of its earlier expressions to objects that the caller can see."""
    temporaries: list[Object] = attrs.Factory(list)


class Trail:
    """The accesses of a run. A mark is a moment within the present full expression."""

    def __init__(self) -> None:
        self._calls = [Activation()]
        self._recent = self._calls[-1].recent

    def mark(self) -> int:
        return len(self._recent)

    def load(self, p: Reference) -> Any:
        """Return the value of an lvalue (6.3.2.1)."""
        if type(accessible(p).element) is Array:
            return memory.first_element(p)
        self._recent.append((p.object, p.offset, p.offset + p.element.size, READ))
        return memory.read(p)

    def store(self, since: int, p: Reference, value: Any) -> Any:
        """Assign. This follows the values of the operands, but not their side effects (6.5.16)."""
        start, end = p.offset, p.offset + accessible(p).element.size
        for o, low, high, kind in self._recent[since:]:
            if kind is PENDING and o is p.object and low < end and start < high:
                raise Undefined(f"{o} is changed twice without a sequence point between")
        value = converted(value, p.element)
        memory.write(p.object, start, p.element, value)
        self._recent.append((p.object, start, end, PENDING))
        return value

    def output(self) -> None:
        self._recent.append((OUTPUT, 0, 1, WRITTEN))

    def unsequenced(self, first: int, second: int) -> None:
        """Check that it does not matter which of the last two evaluations comes first."""
        if first == second or second == len(self._recent):
            return
        left, right = self._recent[first:second], self._recent[second:]
        for one, other in ((left, right), (right, left)):
            if written := {a for a in one if a[3] is not READ}:
                _check_apart(written, other)

    def sequence_point(self, since: int) -> None:
        self._recent[since:] = _settled(self._recent[since:])

    def end_of_expression(self) -> None:
        call, level = self._calls[-1], len(self._calls)
        call.outward.update([each for each in self._recent if each[0].level < level])
        self._recent.clear()
        if call.temporaries:
            end_lifetimes(call.temporaries)
            call.temporaries.clear()

    def enter_function(self) -> None:
        self._calls.append(Activation())
        self._recent = self._calls[-1].recent

    def leave_function(self) -> None:
        accesses = self._calls.pop().outward
        self._recent = self._calls[-1].recent
        self._recent += _settled(accesses)

    # The objects that belong to the present call

    def automatic(self, block: dict[str, Object], entity: Entity) -> Object:
        """Return a variable's object, which is the same whenever this block's run passes it."""
        if entity.name not in block:
            block[entity.name] = Object(entity.name, entity.type, len(self._calls))
        return block[entity.name]

    def parameter(self, name: str, t: Any, value: Any) -> Object:
        memory.write(o := Object(name, t, len(self._calls)), 0, t, converted(value, t))
        return o

    def temporary(self, value: Record) -> Reference:
        """Give a structure's value an object until the end of the full expression (6.2.4)."""
        level = len(self._calls)
        o = Object("a temporary", value.type, level, is_constant=True, cells=value.cells)
        self._calls[-1].temporaries.append(o)
        return memory.reference_to(o)

    def initialise(self, o: Object, stores: Sequence[Store], values: Sequence[Any]) -> None:
        if not is_scalar(o.type) and any(each[0] is o for each in self._recent):
            raise Undefined(f"{o} is used while it is initialised, in an unspecified order")
        o.cells = memory.zeros(o.type) if stores else [None] * len(o.cells)
        for (offset, t, _), value in zip(stores, values, strict=True):
            if isinstance(t, Array):
                text = value.object.cells[: t.size]
                o.cells[offset : offset + len(text)] = text
            else:
                memory.write(o, offset, t, converted(value, t))


def end_lifetimes(objects: Iterable[Object]) -> None:
    for each in objects:
        each.is_live = False


def _settled(accesses: Iterable[Access]) -> list[Access]:
    return [(*each[:3], WRITTEN) if each[3] is PENDING else each for each in accesses]


def _check_apart(written: set[Access], others: Iterable[Access]) -> None:
    changed = {(o, at): kind for o, start, end, kind in written for at in range(start, end)}
    for o, start, end, _ in others:
        for kind in filter(None, [changed.get((o, at)) for at in range(start, end)]):
            if kind is PENDING:
                raise Undefined(f"{o} is changed, and also used, without a sequence point between")
            raise Undefined(f"{o} depends on the order of two operands, which is unspecified")
