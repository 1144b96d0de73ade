"""The types of C, with their sizes and layouts on x86-64 Linux."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import attrs


class Type:
    size: int | None = None
    """In bytes. An incomplete type has none."""
    alignment = 1

    def __repr__(self) -> str:
        return self.declaring("").strip()

    def declaring(self, declarator: str) -> str:
        """Return the declaration that gives this type to a declarator."""
        raise NotImplementedError


def _derived(rule: Any) -> Any:
    return attrs.field(init=False, eq=False, default=attrs.Factory(rule, takes_self=True))


@attrs.frozen(repr=False)
class Void(Type):
    def declaring(self, declarator: str) -> str:
        return f"void {declarator}"


@attrs.frozen(repr=False)
class Integer(Type):
    name: str
    rank: int = attrs.field(eq=False)
    least: int = attrs.field(eq=False)
    most: int = attrs.field(eq=False)
    size: int = _derived(lambda self: ((self.most - self.least).bit_length() + 7) // 8)
    alignment: int = _derived(lambda self: self.size)

    def declaring(self, declarator: str) -> str:
        return f"{self.name} {declarator}"


@attrs.frozen(repr=False)
class Pointer(Type):
    target: Type
    size = alignment = 8

    def declaring(self, declarator: str) -> str:
        is_bracketed = isinstance(self.target, Array)
        return self.target.declaring(f"(*{declarator})" if is_bracketed else f"*{declarator}")


@attrs.frozen(repr=False)
class Array(Type):
    element: Type
    length: int | None
    size: int | None = _derived(lambda self: self.length and self.length * self.element.size)
    alignment: int = _derived(lambda self: self.element.alignment)

    def declaring(self, declarator: str) -> str:
        return self.element.declaring(f"{declarator}[{self.length or ''}]")


@attrs.frozen(repr=False)
class Function(Type):
    result: Type
    parameters: tuple[Type, ...]

    def declaring(self, declarator: str) -> str:
        parameters = ", ".join(map(repr, self.parameters)) or "void"
        return self.result.declaring(f"{declarator}({parameters})")


class Member(NamedTuple):
    offset: int
    type: Any


@attrs.frozen(repr=False)
class Struct(Type):
    """A tag and the depth of its scope identify a structure, whether it is complete yet or not."""

    tag: str
    depth: int
    members: Mapping[str, Member] = attrs.field(eq=False, factory=dict, kw_only=True)
    size: int | None = attrs.field(eq=False, default=None, kw_only=True)
    alignment: int = attrs.field(eq=False, default=1, kw_only=True)

    def declaring(self, declarator: str) -> str:
        return f"struct {self.tag} {declarator}"


def _signed(name: str, rank: int, bits: int) -> Integer:
    return Integer(name, rank, -(2 ** (bits - 1)), 2 ** (bits - 1) - 1)


VOID, BOOL, CHAR = Void(), Integer("_Bool", 0, 0, 1), _signed("char", 1, 8)
SIGNED_CHAR, SHORT, INT = (
    _signed("signed char", 1, 8),
    _signed("short", 2, 16),
    _signed("int", 3, 32),
)
LONG, LONG_LONG = _signed("long", 4, 64), _signed("long long", 5, 64)
UNSIGNED = {
    each.rank: Integer(f"unsigned {each.name}", each.rank, 0, 2 * each.most + 1)
    for each in (CHAR, SHORT, INT, LONG, LONG_LONG)
}
"""The unsigned type of each rank."""
SIZE_T = UNSIGNED[LONG.rank]


def _spellings() -> Iterable[tuple[str, Type]]:
    yield from [("void", VOID), ("_Bool", BOOL), ("char", CHAR), ("signed char", SIGNED_CHAR)]
    yield "unsigned char", UNSIGNED[CHAR.rank]
    for each, sign, last in itertools.product(
        (SHORT, INT, LONG, LONG_LONG), ("", "signed", "unsigned"), ("", "int")
    ):
        if words := f"{sign} {each.name.removesuffix('int')} {last}".strip():
            yield words, UNSIGNED[each.rank] if sign == "unsigned" else each


BASIC_TYPES = {tuple(sorted(words.split())): each for words, each in _spellings()}
"""The type that each sorted list of specifiers names (6.7.2)."""


def is_scalar(t: Type) -> bool:
    return isinstance(t, Integer | Pointer)


def is_character(t: Type | None) -> bool:
    return isinstance(t, Integer) and t.rank == CHAR.rank


def is_text(t: Type) -> bool:
    """True for an array that a string literal may initialise."""
    return isinstance(t, Array) and is_character(t.element)


def promoted(t: Integer) -> Integer:
    """Apply the integer promotions (6.3.1.1)."""
    return INT if t.rank < INT.rank else t


def common(s: Integer, t: Integer) -> Integer:
    """Return the type that the usual arithmetic conversions give (6.3.1.8)."""
    low, high = (s, t) if s.rank < t.rank else (t, s)
    low, high = promoted(low), promoted(high)
    return high if low.most <= high.most else UNSIGNED[high.rank]


def laid_out(struct: Struct, members: Iterable[tuple[str, Any]]) -> Struct:
    """Complete a structure. Each member lies at the next multiple of its alignment."""
    placed, end, alignment = {}, 0, 1
    for name, t in members:
        placed[name] = Member(end + -end % t.alignment, t)
        end, alignment = placed[name].offset + t.size, max(alignment, t.alignment)
    return attrs.evolve(struct, members=placed, size=end + -end % alignment, alignment=alignment)


def subobject(t: Any, number: int) -> Member | None:
    """Return an aggregate's element or member by its position, or None past the last one."""
    if isinstance(t, Struct):
        return next(itertools.islice(t.members.values(), number, None), None)
    return None if number == t.length else Member(number * t.element.size, t.element)
