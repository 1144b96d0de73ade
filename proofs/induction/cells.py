"""Symbolic stacks of integers, whose length and contents are unknown.

A stack is a length and a function from index to value, which each write wraps. Two stacks are
compared at one fresh index, so that no query has a quantifier.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

import attrs
import z3

from proofs.induction.cases import Case, normal, number
from proofs.induction.plain.objects import Objects
from proofs.induction.plain.values import Model, Native, Repeated, is_integer
from proofs.symbolic.integers import term_of
from proofs.symbolic.paths import Cut, Term


def cell_term(value: Any) -> Term:
    if not is_integer(value):
        raise Cut("a cell or a variable is given something other than an integer")
    return term_of(value)


@attrs.frozen(eq=False)
class Stack:
    """The contents of a stack at one moment. Index 0 is the bottom."""

    length: Term
    at: Callable[[Term], Term]

    def written(self, index: Term, value: Term) -> Stack:
        def at(i: Term) -> Term:
            if z3.is_int_value(distance := normal(i - index)):
                return value if distance.as_string() == "0" else self.at(i)
            return z3.If(i == index, value, self.at(i))

        return Stack(self.length, at)

    def cut(self, length: Term) -> Stack:
        return Stack(normal(length), self.at)

    def pushed(self, *values: Any) -> Stack:
        stack = self
        for value in values:
            stack = stack.written(stack.length, cell_term(value)).cut(stack.length + 1)
        return stack

    def grown(self, count: Term, new: Callable[[Term], Term]) -> Stack:
        """Return this stack with more cells, whose values `new` gives by their indices."""

        def at(i: Term) -> Term:
            is_old = z3.simplify(i - self.length < 0)
            if z3.is_true(is_old) or z3.is_false(is_old):
                return self.at(i) if z3.is_true(is_old) else new(i)
            return z3.If(is_old, self.at(i), new(i))

        return Stack(normal(self.length + count), at)

    def begins(self, other: Stack, case: Case) -> Term:
        """Return the claim that all of this stack lies at the bottom of the other."""
        if self.at is other.at:
            return self.length <= other.length
        i = case.integer().term
        same = z3.Implies(z3.And(i >= 0, i < self.length), self.at(i) == other.at(i))
        return z3.And(self.length <= other.length, same)

    def equals(self, other: Stack, case: Case) -> Term:
        return z3.And(self.length == other.length, self.begins(other, case))


def empty() -> Stack:
    return Stack(z3.IntVal(0), lambda i: z3.IntVal(0))


class Cells(Model):
    """A `Stack` that an instruction can use as a list."""

    what = "a stack of unknown height"

    def __init__(self, stack: Stack, python: Objects) -> None:
        self._below, self._python = stack, python
        self._pushed: list[Any] = []
        """The values pushed on `_below`, held as they are so that constants stay constants."""
        self.changes = 0

    @property
    def stack(self) -> Stack:
        return self._below.pushed(*self._pushed)

    @stack.setter
    def stack(self, stack: Stack) -> None:
        self._below, self._pushed = stack, []
        self.changes += 1

    def kind(self) -> type:
        return list

    def size(self) -> Any:
        return number(self._below.length + len(self._pushed))

    def attribute(self, name: str) -> Any:
        methods: dict[str, Any] = {"append": self.push, "pop": self.pop, "extend": self.extend}
        return Native(methods[name]) if name in methods else super().attribute(name)

    def push(self, value: Any) -> None:
        if type(value) is not bool:  # a bool may be pushed and popped, but not stored in a cell
            cell_term(value)
        self._pushed.append(value)
        self.changes += 1

    def pop(self, index: Any = -1) -> Any:
        if self._pushed and type(index) is int and index == -1:
            self.changes += 1
            return self._pushed.pop()
        value = self.item(self._index(index))
        self.delete_item(index)
        return value

    def extend(self, items: Any) -> None:
        if type(items) is not Repeated:
            items = Repeated([(item, 1) for item in self._python.iterate(items)])
        for value, count in items.runs:
            if type(count) is int and count == 1:
                self.push(value)
            else:
                self.stack = filled(self.stack, value, count)

    def iterate(self) -> Iterator[Any]:
        changes = self.changes
        for value in self.item(slice(None)):
            yield value
            if changes != self.changes:
                self.refuse("a loop changes, while it goes over it,")

    def item(self, key: Any) -> Any:
        if type(key) is int and -len(self._pushed) <= key < 0:
            return self._pushed[key]
        if type(key) is not slice:
            return number(self.stack.at(normal(term_of(self._index(key)))))
        start, stop = self._bounds(key)
        if type(count := number(term_of(stop - start))) is not int:
            self.refuse("a slice of unknown length is taken from")
        return self._python.own([self.item(start + i) for i in range(count)])

    def set_item(self, key: Any, value: Any) -> None:
        self.stack = self.stack.written(normal(term_of(self._index(key))), cell_term(value))

    def delete_item(self, key: Any) -> None:
        start, stop = self._bounds(key) if type(key) is slice else (i := self._index(key), i + 1)
        old, gap = self.stack, term_of(stop - start)
        above = normal(old.length - term_of(stop))
        kept = old.cut(term_of(start))
        is_top = z3.is_int_value(above) and above.as_string() == "0"
        self.stack = kept if is_top else kept.grown(above, lambda i: old.at(normal(i + gap)))

    def _index(self, key: Any) -> Any:
        """Return an index from the bottom, for one that may count from the top."""
        if not is_integer(key):
            self.refuse("something other than an integer is an index into")
        index = key + self.size() if key < 0 else key
        if not 0 <= index < self.size():
            raise IndexError("list index out of range")
        return index

    def _bounds(self, key: slice) -> tuple[Any, Any]:
        size = self.size()

        def clamped(bound: Any, usual: Any) -> Any:
            if bound is None:
                return usual
            if not is_integer(bound):
                self.refuse("something other than an integer bounds a slice of")
            return max(bound + size, 0) if bound < 0 else min(bound, size)

        if key.step is not None:
            self.refuse("a slice with a step is taken from")
        start = clamped(key.start, 0)
        return start, max(clamped(key.stop, size), start)


def filled(stack: Stack, value: Any, count: Any) -> Stack:
    """Return a stack with `count` copies of a value pushed."""
    term = cell_term(value)
    return stack.grown(term_of(count), lambda i: term)
