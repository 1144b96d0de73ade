"""Types, equality, and the operations that go along the cells of a list."""

from __future__ import annotations

from collections.abc import Callable

from machines.secd import values as v
from machines.secd.primitives.strings import charge
from machines.secd.primitives.table import a_cell, a_list, a_promise, an_integer, operation
from machines.secd.values import EMPTY, STEPS_PER_ITEM, List, Pair, Value
from semantics.runtime.limits import bounded, spend
from semantics.runtime.outcomes import Fault

Sameness = Callable[[Value, Value], bool]

# Each type of value, with the tests that it passes.
PASSES = {
    int: ("integer?", "number?", "atom?"),
    float: ("real?", "number?", "atom?"),
    bool: ("boolean?", "atom?"),
    str: ("string?", "atom?"),
    v.Character: ("char?", "atom?"),
    v.Symbol: ("symbol?", "atom?"),
    v.Empty: ("null?", "list?", "atom?"),
    List: ("list?",),
    Pair: ("pair?",),
    v.Promise: ("promise?",),
    v.Primitive: ("primitive?", "procedure?"),
    v.Control: ("primitive?", "procedure?"),
    v.SpecialForm: ("special-form?", "procedure?"),
    v.Lambda: ("lambda?", "procedure?"),
    v.Macro: ("macro?", "procedure?"),
}


def passes(test: str, operand: Value) -> bool:
    return test in PASSES.get(type(operand), ())


for _tests in PASSES.values():
    for _test in _tests:
        operation(_test, _test)(passes)


@operation("eq?")
@operation("eqv?")
def same_atom(x: Value, y: Value) -> bool:
    """A list that is not empty is not even the same as itself."""
    match x, y:
        case (List(), _) | (_, List()):
            return False
        case (bool(), _) | (_, bool()):
            return x is y
        case int(), int():
            return bounded(x) == y
        case (str(one), str(other)) | (v.Symbol(one), v.Symbol(other)):
            charge(len(one))
            return one == other
    return type(x) is type(y) and bool(x == y)


@operation("equal?")
def same_shape(x: Value, y: Value) -> bool:
    """Go down the first parts, and keep the rests for later. What both share is not entered."""
    rests = []
    while True:
        while x is not y and type(x) in (List, Pair) and type(y) is type(x):
            spend(3 * STEPS_PER_ITEM)
            rests.append((x.rest, y.rest))
            x, y = x.first, y.first
        if x is not y and not same_atom(x, y):
            return False
        if not rests:
            return True
        x, y = rests.pop()


def after(cells: Value, count: int) -> Value:
    """The list without its first `count` items."""
    spend(count // STEPS_PER_ITEM)
    for _ in range(count):
        cells = cells.rest
    return cells


def copied(cells: Value, count: int, tail: Value) -> Value:
    """The first `count` items of a list, in front of a tail."""
    stack = []
    for _ in range(charged(count)):
        stack.append(cells.first)
        cells = cells.rest
    while stack:
        tail = List(stack.pop(), tail)
    return tail


def charged(new_cells: int) -> int:
    """Count the making of cells before it is done. A few are within the step of the call."""
    if new_cells > STEPS_PER_ITEM:
        spend(STEPS_PER_ITEM * new_cells)
    return new_cells


@operation("cons")
def new_cell(first: Value, rest: Value) -> Value:
    if isinstance(rest, (List, v.Empty)):
        return List(first, rest)
    return Pair(first, rest)


@operation("first")
def first_of(cell: Value) -> Value:
    return a_cell(cell).first


@operation("rest")
def rest_of(cell: Value) -> Value:
    return a_cell(cell).rest


@operation("list")
def listed(*operands: Value) -> Value:
    cells: Value = EMPTY
    for position in reversed(range(charged(len(operands)))):
        cells = List(operands[position], cells)
    return cells


@operation("length")
def length_of(cells: Value) -> Value:
    return a_list(cells).length


@operation("reverse")
def turned(cells: Value) -> Value:
    done: Value = EMPTY
    for _ in range(charged(length_of(cells))):
        done, cells = List(cells.first, done), cells.rest
    return done


@operation("append")
def joined(*operands: Value) -> Value:
    """The last list that has items is shared, and those before it are copied."""
    stack = [cells for cells in operands if length_of(cells)]
    whole = stack.pop() if stack else EMPTY
    while stack:
        front = stack.pop()
        whole = copied(front, front.length, whole)
    return whole


@operation("list-ref")
def item_at(cells: Value, index: Value) -> Value:
    places = range(length_of(cells))
    if an_integer(index) not in places:
        raise Fault("out of range", "list-ref")
    return after(cells, index).first


@operation("sublist")
def items_between(cells: Value, start: Value, end: Value) -> Value:
    length, low, high = length_of(cells), an_integer(start), an_integer(end)
    if low < 0 or high < low or high > length:
        raise Fault("out of range", "sublist")
    return copied(after(cells, low), high - low, EMPTY)


@operation("sublist?")
def occurs_in_list(part: Value, whole: Value) -> bool:
    wanted, offered = a_list(part), a_list(whole)
    while wanted is not EMPTY and offered.length >= wanted.length:
        spend(2 * STEPS_PER_ITEM)
        if same_shape(wanted.first, offered.first):
            wanted, offered = wanted.rest, offered.rest
        else:  # begin again, one item further on
            wanted = part
            offered = whole = whole.rest
    return wanted is EMPTY


@operation("memq", same_atom)
@operation("memv", same_atom)
@operation("member", same_shape)
def tail_from(same: Sameness, item: Value, cells: Value) -> Value:
    for _ in range(length_of(cells)):
        if same(item, cells.first):
            return cells
        spend(STEPS_PER_ITEM)
        cells = cells.rest
    return False


@operation("assq", same_atom)
@operation("assv", same_atom)
@operation("assoc", same_shape)
def entry_under(same: Sameness, key: Value, entries: Value) -> Value:
    for _ in range(length_of(entries)):
        entry, entries = entries.first, entries.rest
        if same(key, first_of(entry)):
            return entry
        spend(STEPS_PER_ITEM)
    return False


@operation("alist?")
def holds_only_pairs(cells: Value) -> bool:
    while type(cells) is List and type(cells.first) is Pair:
        spend(1)
        cells = cells.rest
    return cells is EMPTY


@operation("promise-forced?")
def has_value(promise: Value) -> bool:
    return a_promise(promise).value is not None


@operation("promise-value")
def value_kept(promise: Value) -> Value:
    if not has_value(promise):
        raise Fault("unforced promise", "promise-value")
    return promise.value


operation("list-copy")(a_list)  # lists never change
