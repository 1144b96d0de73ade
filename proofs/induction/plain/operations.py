"""Python's operators, on the values for which they can be followed faithfully."""

from __future__ import annotations

import enum
import operator
from collections.abc import Callable, Iterable
from types import NoneType
from typing import Any

from proofs.induction.plain.values import (
    Model,
    Repeated,
    Word,
    is_integer,
    is_text,
    joined,
    pieces_of,
)
from proofs.symbolic.integers import Symbolic
from proofs.symbolic.paths import Cut
from semantics.rules.notation import Done
from semantics.syntax.tree import Node, fields

NUMBERS = (int, bool, float, Symbolic)
SEQUENCES = (list, tuple, str, range)
CONTAINERS = (*SEQUENCES, dict, set, frozenset)
ABSENT = object()


def kind_of(value: Any) -> type:
    """Return what `type` gives for the real values that this one stands for."""
    if isinstance(value, Model):
        return value.kind()
    if type(value).__module__.startswith("proofs.induction"):
        raise Cut("the type is asked of a function or an iterator")
    return int if type(value) is Symbolic else type(value)


def is_instance(value: Any, classes: Any) -> bool:
    for each in classes if type(classes) is tuple else getattr(classes, "__args__", [classes]):
        if type(each) is not type:  # a metaclass may answer as it likes
            raise Cut("`isinstance` is given something other than plain classes")
    if isinstance(value, Model):
        return value.is_instance(classes)
    return issubclass(kind_of(value), classes)


def _is_singleton(value: object) -> bool:
    return type(value) in (NoneType, bool, type, Done) or isinstance(value, enum.Enum)


def identical(a: object, b: object) -> bool:
    if not (_is_singleton(a) or _is_singleton(b)):
        raise Cut("`is` compares two values")
    for one, other in ((a, b), (b, a)):
        if isinstance(one, Model):
            return one.is_singleton(other)
    return a is b


def _is_atom(value: object) -> bool:
    if isinstance(value, enum.Enum):
        return type(value).__eq__ in (object.__eq__, int.__eq__, str.__eq__)
    return type(value) in (*NUMBERS, str) or _is_singleton(value)


def equal(a: Any, b: Any) -> bool:
    if _is_atom(a) and _is_atom(b):
        return bool(a == b)
    if type(a) is Word and type(b) is Word:
        return a is b
    if is_text(a) and is_text(b):
        raise Cut("the text of a name or a numeral is looked at")
    if type(a) in (list, tuple) and type(a) is type(b):
        return len(a) == len(b) and all(equal(x, y) for x, y in zip(a, b, strict=True))
    if isinstance(a, Node) or isinstance(b, Node):
        return _same_tree(a, b)
    raise Cut("`==` compares values that are not plain")


def _same_tree(a: Any, b: Any) -> bool:
    """Compare two trees as `Node.__eq__` does, so that 1 and True differ."""
    if isinstance(b, Node) and not isinstance(a, Node):
        a, b = b, a
    if type(a) is tuple and type(b) is tuple:
        return len(a) == len(b) and all(_same_tree(x, y) for x, y in zip(a, b, strict=True))
    if not isinstance(a, Node):
        return kind_of(a) is kind_of(b) and equal(a, b)
    if type(a).__eq__ is not Node.__eq__:
        raise Cut(f"{type(a).__name__} has an `==` of its own")
    if not is_instance(b, type(a)) or kind_of(b) is not type(a):
        return False
    return _same_tree(tuple(fields(a)), tuple(fields(b.opened() if isinstance(b, Model) else b)))


def truth(value: Any) -> bool:
    if type(value) in (*NUMBERS, NoneType, *CONTAINERS):
        return bool(value)
    if isinstance(value, Model):
        return value.truth()
    check_always_true(type(value))
    return True


def check_always_true(cls: type) -> None:
    if any("__bool__" in vars(base) or "__len__" in vars(base) for base in cls.__mro__):
        raise Cut(f"a {cls.__name__} is used as a truth value")


def ordered(holds: Callable[[Any, Any], Any], a: Any, b: Any) -> bool:
    if not ((type(a) in NUMBERS and type(b) in NUMBERS) or type(a) is type(b) is str):
        raise Cut("values other than numbers are put in order")
    return bool(holds(a, b))


def key_in(keys: Iterable[Any], key: Any) -> Any:
    """Return the key that equals `key`, or ABSENT. It scans, to avoid hashing symbolic values."""
    for each in keys:
        if equal(each, key):
            return each
    return ABSENT


def checked_key(key: Any) -> Any:
    """Return `key` if it is safe to hash. Raise Cut for a symbolic integer or an object."""
    if type(key) is tuple:
        return tuple([checked_key(part) for part in key])
    if type(key) is Symbolic or not (_is_atom(key) or type(key) is Word):
        raise Cut("an unknown value or an object is made a key")
    return key


def set_of(items: list[Any]) -> set[Any]:
    for count, item in enumerate(items):
        key_in(items[:count], item)  # raises Cut if two items cannot be compared
    return {checked_key(item) for item in items}


def contains(container: Any, key: Any) -> bool:
    if isinstance(container, Model):
        return container.contains(key)
    if type(container) is str and type(key) is str:
        return key in container
    if type(container) is range and container.step == 1 and is_integer(key):
        return bool(container.start <= key < container.stop)
    if type(container) not in (list, tuple, dict, set, frozenset):
        raise Cut("`in` is applied to something other than a plain collection")
    return key_in(container, key) is not ABSENT


def index_into(sequence: Any, key: Any) -> Any:
    """Return a real index or slice for a key, forking over the indices that the sequence has."""
    if type(key) is slice:
        if not all(type(part) in (int, NoneType) for part in (key.start, key.stop, key.step)):
            raise Cut("a slice has unknown bounds")
        return key
    if type(key) is Symbolic:
        return next((i for i in range(-len(sequence), len(sequence)) if key == i), len(sequence))
    if type(key) not in (int, bool):
        raise Cut("an index is no integer")
    return key


def combined(combine: Callable[[Any, Any], Any], a: Any, b: Any) -> Any:
    """Apply a binary operator. The result is never one of the mutable operands."""
    if type(a) in NUMBERS and type(b) in NUMBERS:
        return combine(a, b)
    if combine is operator.add:
        if is_text(a) and is_text(b):
            return joined([*pieces_of(a), *pieces_of(b)])
        if type(a) is type(b) and type(a) in (list, tuple):
            return a + b
        if {type(a), type(b)} <= {list, Repeated}:
            return Repeated([*_runs(a), *_runs(b)])
    if combine is operator.mul:
        items, count = (b, a) if type(a) in NUMBERS else (a, b)
        if type(items) in (list, tuple, str) and type(count) in (int, bool):
            return items * count
        if type(items) is list and len(items) == 1 and type(count) is Symbolic:
            return Repeated([(items[0], count if count >= 0 else 0)])
    if combine is operator.or_ and type(a) is type(b) is type:
        return a | b
    raise Cut(f"`{combine.__name__.strip('_')}` is applied to values that are not plain")


def _runs(items: Any) -> list[tuple[Any, Any]]:
    return items.runs if type(items) is Repeated else [(item, 1) for item in items]


def shown(value: Any) -> Any:
    """Return `str(value)`, as a `Text` if the value has unknown parts."""
    if type(value) is Symbolic:
        return joined([value])
    if is_text(value):
        return joined(pieces_of(value))
    if type(value) not in (*NUMBERS, NoneType):
        raise Cut("an object is turned into text")
    return str(value)
