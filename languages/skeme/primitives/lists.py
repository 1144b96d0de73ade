"""Types, equality, lists, pairs and promises."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from languages.skeme.primitives.strings import weighed
from languages.skeme.primitives.table import check_range, checked, primitive
from machines.secd import values as v
from machines.secd.values import EMPTY, STEPS_PER_ITEM, List, Pair, Value, items, list_of
from semantics.runtime.limits import bounded, spend
from semantics.runtime.outcomes import Fault

TYPES: dict[str, tuple[type, ...]] = {
    "integer?": (int,),
    "real?": (float,),
    "number?": (int, float),
    "char?": (v.Character,),
    "string?": (str,),
    "boolean?": (bool,),
    "symbol?": (v.Symbol,),
    "null?": (v.Empty,),
    "list?": (List, v.Empty),
    "pair?": (Pair,),
    "primitive?": (v.Primitive, v.Control),
    "special-form?": (v.SpecialForm,),
    "lambda?": (v.Lambda,),
    "macro?": (v.Macro,),
    "promise?": (v.Promise,),
    "procedure?": (v.Primitive, v.Control, v.SpecialForm, v.Lambda, v.Macro),
    "atom?": (int, float, v.Character, str, bool, v.Symbol, v.Empty),
}


@primitive("eq?", "any any")
@primitive("eqv?", "any any")
def eqv(a: Value, b: Value) -> bool:
    if type(a) is not type(b) or type(a) is List:
        return False
    if type(a) is int:
        bounded(a)
    elif type(a) in (str, v.Symbol):
        weighed(a if type(a) is str else a.name)
    return bool(a == b)


@primitive("equal?", "any any")
def equal(a: Value, b: Value) -> bool:
    waiting = [(a, b)]
    while waiting:
        a, b = waiting.pop()
        if a is b:
            continue
        if type(a) is type(b) and type(a) in (List, Pair):
            spend(3 * STEPS_PER_ITEM)
            waiting += [(a.rest, b.rest), (a.first, b.first)]
        elif not eqv(a, b):
            return False
    return True


def _has_type(types: tuple[type, ...], value: Value) -> bool:
    return type(value) in types


def _member(same: Callable[[Value, Value], bool], item: Value, values: Value) -> Value:
    while values is not EMPTY and not same(item, values.first):
        spend(STEPS_PER_ITEM)
        values = values.rest
    return False if values is EMPTY else values


def _entry(name: str, same: Callable[[Value, Value], bool], key: Value, entries: Value) -> Value:
    while entries is not EMPTY:
        if same(key, checked(name, "cell", entries.first).first):
            return entries.first
        spend(STEPS_PER_ITEM)
        entries = entries.rest
    return False


for _name, _types in TYPES.items():
    primitive(_name, "any")(partial(_has_type, _types))
for _name, _same in {"memq": eqv, "memv": eqv, "member": equal}.items():
    primitive(_name, "any list")(partial(_member, _same))
for _name, _same in {"assq": eqv, "assv": eqv, "assoc": equal}.items():
    primitive(_name, "any list")(partial(_entry, _name, _same))

primitive("first", "cell")(lambda cell: cell.first)
primitive("rest", "cell")(lambda cell: cell.rest)
primitive("list", "any*")(lambda *values: list_of(values))
primitive("length", "list")(lambda values: values.length)
primitive("list-copy", "list")(lambda values: values)


@primitive("reverse", "list")
def _reverse(values: Value) -> Value:
    return list_of(items(values)[::-1])


@primitive("alist?", "any")
def is_alist(value: Value) -> bool:
    return type(value) in TYPES["list?"] and all(type(item) is Pair for item in items(value))


@primitive("cons", "any any")
def cons(first: Value, rest: Value) -> Value:
    return List(first, rest) if type(rest) is List or rest is EMPTY else Pair(first, rest)


@primitive("append", "list*")
def append(*lists: Value) -> Value:
    joined = EMPTY
    for values in reversed(lists):
        joined = values if joined is EMPTY else list_of(items(values), joined)
    return joined


@primitive("list-ref", "list integer")
def list_ref(values: Value, index: int) -> Value:
    check_range("list-ref", index, values.length - 1)
    spend(index // STEPS_PER_ITEM)
    for _ in range(index):
        values = values.rest
    return values.first


@primitive("sublist", "list integer integer")
def sublist(values: Value, start: int, end: int) -> Value:
    check_range("sublist", start, end, values.length)
    return list_of(items(values)[start:end])


@primitive("sublist?", "list list")
def is_sublist(part: Value, whole: Value) -> bool:
    while whole.length >= part.length:
        if _begins(whole, part):
            return True
        whole = whole.rest
    return False


def _begins(whole: Value, part: Value) -> bool:
    while part is not EMPTY:
        spend(2 * STEPS_PER_ITEM)
        if not equal(part.first, whole.first):
            return False
        part, whole = part.rest, whole.rest
    return True


@primitive("promise-forced?", "promise")
def _is_forced(promise: v.Promise) -> bool:
    return promise.value is not None


@primitive("promise-value", "promise")
def promise_value(promise: v.Promise) -> Value:
    if promise.value is None:
        raise Fault("unforced promise", "promise-value")
    return promise.value
