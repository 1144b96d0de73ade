"""Holds the rules' variables, indexed by their memory cells, and models the static chain.

The store is what the machine's memory ought to be. It starts as a copy, and only the rules write to
it. So one comparison shows both that each variable is right and that no other cell has changed.
"""

from __future__ import annotations

from typing import Any

import z3

from proofs.induction.cases import Case, normal, number
from proofs.induction.cells import Stack, cell_term, empty, filled
from proofs.induction.plain.objects import Objects
from proofs.induction.plain.operations import ABSENT
from proofs.induction.relation import ask
from proofs.induction.setting import Setting
from proofs.symbolic.integers import term_of
from proofs.symbolic.paths import Cut, Term


class Place:
    """Redirects the reads and writes of one of the rules' variables to its cell in the store."""

    def __init__(self, store: Store, cell: Term) -> None:
        self.store, self.cell = store, cell

    def read(self, name: str) -> Any:
        is_value = name == self.store.relation.place[1]
        return number(self.store.cells.at(self.cell)) if is_value else ABSENT

    def write(self, name: str, value: Any) -> None:
        if name != self.store.relation.place[1]:
            raise Cut(f"hidden state: the relation says nothing of a variable's `.{name}`")
        self.store.cells = self.store.cells.written(self.cell, cell_term(value))
        self.store.has_changed = True


class Store:
    """The expected memory: outer frames at unknown positions, with the current frame on top."""

    def __init__(self, setting: Setting, case: Case, python: Objects) -> None:
        self.relation, self.case, self.python = setting.relation, case, python
        self.has_frames = setting.memory is not None
        self.cells = empty()
        self.level: Any = 0
        self.has_changed = False
        self.given_level: Any = -1
        self.given_length = z3.IntVal(0)
        self._own = z3.IntVal(0), z3.IntVal(0)
        """The range of the cells that new variables may have."""
        self._adopted: list[Term] = []
        self._tops, self._contents, self._is_variable = (case.function() for _ in range(3))
        self._links: list[tuple[Term, Term, Term]] = []
        """The frames' header cells, which no hole changes, as (condition, index, value)."""
        self._known: dict[int, Term] = {}
        self._levels: dict[int, Term] = {}

    # The three ways to begin

    def begin_program(self, cells: Stack) -> None:
        self.cells, self._own = cells, (z3.IntVal(0), cells.length)
        self.case.assume(self._tops(0) == cells.length)
        if self.has_frames:
            self.case.require(cells.length >= 1, "the machine starts without a frame")

    def begin_phrase(self, level: Any) -> None:
        """Begin in a frame of this level."""
        self.level = self.given_level = level
        if self.has_frames:
            self.given_length = self._tops(normal(term_of(level)))
            self.cells = self._unknown(self.given_length)
            self._follow_chain()

    def begin_block(self, outer_level: Any, size: Any, return_address: Any) -> None:
        """Begin with a new frame, whose static link leads to a frame of the outer level."""
        self.level, self.given_level = outer_level + 1, outer_level
        self.given_length = below = self.case.integer("the cells under the frame", 0).term
        self.cells = self._unknown(below)
        self._follow_chain()
        self.cells = self.framed(size, return_address, outer_level)
        self._own = below, normal(below + term_of(size))
        top = self.cells.length
        self.case.assume(self._tops(term_of(self.level)) == top)
        for i in range(number(top - self._own[1])):
            cell = normal(self._own[1] + i)
            self._fix(z3.BoolVal(True), cell, self.cells.at(cell))
        link = normal(top - self.relation.static_link)
        leads_out = self.cells.at(link) == top - term_of(self.top(outer_level))
        self.case.require(
            z3.And(self._own[1] <= link, link < top, leads_out),
            "the relation's `header` has no static link where its `static_link` says",
        )

    def framed(self, size: Any, return_address: Any, outer_level: Any) -> Stack:
        """Return the cells with a new frame on top."""
        body = filled(self.cells, 0, size)
        top = number(body.length) + len(self._header(size, return_address, 0))
        return body.pushed(*self._header(size, return_address, top - self.top(outer_level)))

    def _header(self, *arguments: Any) -> list[Any]:
        return list(self.python.iterate(ask(self.python, self.relation, "header", *arguments)))

    # The static chain

    def _follow_chain(self) -> None:
        levels = (
            range(self.given_level + 1) if type(self.given_level) is int else [self.given_level]
        )
        for level in levels:
            self._describe(normal(term_of(level)))

    def top(self, level: Any) -> Any:
        """Return the position of the frame of a level."""
        term = normal(term_of(level))
        if same(term, term_of(self.level)):
            return number(self.cells.length)
        self._describe(term)
        return number(self._tops(term))

    def _describe(self, level: Term) -> None:
        """Assume that a level's outer frame is in bounds and that its static link is right."""
        if level.get_id() in self._levels:
            return
        self._levels[level.get_id()] = level
        top, is_given = self._tops(level), level <= term_of(self.given_level)
        is_inside = z3.And(top >= 1, top <= self.given_length)
        self.case.assume(z3.Implies(z3.And(level >= 0, is_given), is_inside))
        has_link = z3.simplify(z3.And(level >= 1, is_given))
        link = normal(top - self.relation.static_link)
        self.case.assume(z3.Implies(has_link, z3.And(link >= 0, link < top)))
        self._fix(has_link, link, top - self._tops(normal(level - 1)))

    def _fix(self, condition: Term, cell: Term, value: Term) -> None:
        self._links.append((condition, cell, value))
        if z3.is_true(condition):
            self._known[cell.get_id()] = value
        holds = z3.And(self._contents(cell) == value, self._is_variable(cell) == 0)
        self.case.assume(z3.Implies(condition, holds))

    def _unknown(self, length: Term) -> Stack:
        contents = self._contents
        # A link that is known by its index gives both sides the same term for a variable.
        return Stack(length, lambda i: self._known.get((i := normal(i)).get_id(), contents(i)))

    # Variables

    def forget(self) -> None:
        """Let every variable have any value, as it may after a hole."""
        self.has_changed = True
        if self.has_frames:
            self._contents = contents = self.case.function()
            self.cells = self._unknown(self.cells.length)
            links = [z3.Implies(c, contents(cell) == value) for c, cell, value in self._links]
            self.case.assume(z3.And(links))

    def given_variable(self, cell: Term) -> Any:
        self.case.assume(z3.And(cell >= 0, cell < self.given_length, self._is_variable(cell) == 1))
        return self.python.keep(object.__new__(self.relation.place[0]), Place(self, cell))

    def check_variable(self, variable: Any, cell: Term, name: str) -> None:
        """Check that a variable lives in this cell. A new one takes the cell, if it is free."""
        if kept := self.python.keepers.get(id(variable)):
            assert isinstance(kept[1], Place)
            self.case.require(kept[1].cell == cell, f"{name} is compiled to another's cell")
            return
        value = self.python.attribute(self.python.changed(variable), self.relation.place[1])
        low, high = self._own
        self.case.require(z3.And(low <= cell, cell < high), f"{name} is outside its frame")
        is_free = z3.And([cell != other for other in self._adopted])
        self.case.require(is_free, f"{name} shares its cell with another variable")
        self._adopted.append(cell)
        self.cells = self.cells.written(cell, cell_term(value))
        self.python.keep(variable, Place(self, cell))


def same(a: Term, b: Term) -> bool:
    """True if the difference of two terms simplifies to 0."""
    return bool(normal(a - b).eq(z3.IntVal(0)))
