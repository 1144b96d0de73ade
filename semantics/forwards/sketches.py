"""Proposes nodes with holes for their terms, and with names and types that are likely to fit."""

from __future__ import annotations

import functools
from collections.abc import Collection, Iterator, Sequence
from typing import Any, NamedTuple

from semantics.backwards.chains import entries
from semantics.backwards.drawing import Drawer
from semantics.forwards.holes import Hole, parts_of, put
from semantics.forwards.stock import Form, Stock
from semantics.forwards.tuning import TUNING
from semantics.grammars.kinds import Constant, Kind, Many, OneOf, Phrase, Row, Token
from semantics.logic.shapes import (
    Alternatives,
    Construction,
    Items,
    Literal,
    Named,
    Shape,
    Variable,
)
from semantics.runtime.choices import Choices
from semantics.syntax.tree import Node, all_nodes

ROOMY = 3
"""A size at which a drawn node may have parts and lists."""


class Slot(NamedTuple):
    """A place in a value, with what it may hold and what it holds."""

    path: tuple[int, ...]
    kind: Kind
    value: Any


class Sketcher(Drawer):
    """Draws the proposals of one family. A *sketch* is a phrase with holes."""

    def __init__(self, stock: Stock, choices: Choices) -> None:
        super().__init__(stock.palette, choices, lambda _: 1)
        self.stock = stock
        self.contexts: Sequence[Any] = ()
        self.types: Sequence[Node] = ()
        """The contexts in which the sketch is to stand, and the types that phrases have there."""
        self.names = functools.cache(self._names)
        self._emphasis = functools.cache(lambda _: choices.pick(TUNING.emphases))
        self._is_in_type = False

    def form(self, forms: Sequence[Form]) -> Form:
        """Choose a form. Each family favours some nodes, so that those meet often."""
        weights = [form.weight * self._emphasis(min(form.plan.own)) for form in forms]
        return self.choices.weighted(forms, weights)

    # Names

    def _names(self, kind: Token) -> list[Any]:
        """Return the few names that this family has for a terminal, so that they clash."""
        theory, (plain, quoted) = self.stock.theory, self.stock.spellings(kind)
        names = plain[: self.choices.pick(TUNING.names)]
        if names and theory.definition.variables and self.choices.chance(TUNING.renamed_share):
            names[-1] = theory.binding.fresh(names[0], names)
        return [name for name in (*names, *quoted) if self._spells(kind, name)]

    def _spells(self, kind: Token, value: Any) -> bool:
        is_name = type(value) is str and self.palette.grammar.is_token(kind.terminal, value)
        return is_name if kind.type is str else type(value) is kind.type

    def in_scope(self, kind: Token) -> list[Any]:
        return [key for table in self.contexts for key in keys_of(table) if self._spells(kind, key)]

    def token(self, kind: Token) -> Any:
        hints, choices = self.palette.hints, self.choices
        may_be_bound = self._is_in_type and choices.chance(TUNING.scoped_name_share)
        if may_be_bound and (names := self.in_scope(kind)):
            return names[-1] if choices.chance(TUNING.newest_name_share) else choices.pick(names)
        is_plain = kind.type is str and kind.terminal not in hints and "str" not in hints
        return (
            choices.pick(names) if is_plain and (names := self.names(kind)) else super().token(kind)
        )

    def _binder(self, kind: Token) -> Any:
        if (taken := self.in_scope(kind)) and self.choices.chance(TUNING.clash_share):
            return self.choices.pick(taken)
        name = self.token(kind)
        return next((each for each in (name, *self.names(kind)) if each not in taken), name)

    # Values

    def value(self, kind: Kind, size: int, judged: Collection[str] = ()) -> Any:
        if self.stock.is_term(kind):
            return Hole(kind)
        if self._is_in_type or not isinstance(kind, Phrase):
            return super().value(kind, size)
        if not self.stock.types.issuperset(kind.constructors):
            return super().value(kind, size)
        self._is_in_type = True
        try:
            return self._annotation(kind)
        finally:
            self._is_in_type = False

    def _annotation(self, kind: Phrase) -> Any:
        """Return a type: mostly one that some phrase has or nearly has, so that it has values."""
        choices = self.choices
        if self.types and choices.chance(TUNING.known_type_share):
            known = choices.pick(self.types)
            known = (
                choices.pick(all_nodes(known)) if choices.chance(TUNING.type_part_share) else known
            )
            if type(known).__name__ in kind.constructors:
                is_changed = choices.chance(TUNING.near_miss_share)
                return self.changed(known, kind) if is_changed else known
        return self.value(kind, choices.pick(TUNING.type_sizes))

    def length(self, kind: Many, size: int) -> int:
        length = self.choices.pick(TUNING.lengths) if size > 0 else 0
        return int(min(max(length, kind.least), kind.most))

    def plain(self, kind: Kind) -> Any:
        """Return a small phrase without holes."""
        return Drawer(self.palette, self.choices, self.emphasis).value(kind, 1)

    def sketch(self, form: Form, kind: Kind) -> Any:
        """Return a phrase that a rule's conclusion matches."""
        return self._shaped(form.plan.subject, kind, form)

    def _shaped(self, shape: Shape, kind: Kind, form: Form) -> Any:
        match shape:
            case Alternatives():
                return self._shaped(self.choices.pick(shape.parts), kind, form)
            case Named():
                return self._shaped(shape.inner, kind, form)
            case Literal():
                return shape.value
            case Construction() if shape.cls.__name__ in self.palette.constructors:
                return self._node(shape, kind, form)
            case Items(starred=None) if isinstance(kind, Many):
                return tuple([self._shaped(part, kind.item, form) for part in shape.parts])
            case Variable() if isinstance(kind, Phrase) and shape is form.plan.subject:
                return self.phrase(kind, ROOMY, ())
            case Variable() if self.stock.is_term(kind):
                is_bound = (
                    form.binds_value and shape.variables == form.plan.derives[0].subject.variables
                )
                return Hole(kind, shape.name not in form.seen, is_bound)
            case Variable() if isinstance(kind, Token) and shape.name in form.plan.binders:
                return self._binder(kind) if kind.type is str else self.token(kind)
        return self.value(kind, ROOMY)

    def _node(self, shape: Construction, kind: Kind, form: Form) -> Node:
        name, palette, parts = shape.cls.__name__, self.palette, []
        kinds = palette.fields(name, kind if isinstance(kind, Phrase) and kind.barred else None)
        for (field, each), part in zip(kinds.items(), shape.parts, strict=False):
            if isinstance(part, Variable) and f"{name}.{field}" in palette.hints:
                parts.append(self.field(name, field, each, ROOMY))
            else:
                parts.append(self._shaped(part, each, form))
        return palette.constructors[name](*parts)

    def leaves(self, form: Form, is_scoped: bool = False) -> list[Node]:
        """Return phrases without parts that a rule may accept, with each name that may matter."""
        found: list[Node] = []
        for name in sorted(form.plan.own & self.palette.constructors.keys()):
            rows: list[tuple[Any, ...]] = [()]
            for kind in self.palette.fields(name).values():
                rows = [
                    (*row, each) for each in self._simplest(kind, form, is_scoped) for row in rows
                ]
            some = self.choices.sample(rows, TUNING.most_leaves)
            found += [self.palette.constructors[name](*row) for row in some]
        return found

    def _simplest(self, kind: Kind, form: Form, is_scoped: bool) -> list[Any]:
        if isinstance(kind, Token):
            if form.looks_up and ((scoped := self.in_scope(kind)) or is_scoped):
                return scoped
            return self.names(kind) if kind.type is str else [self.token(kind)]
        if isinstance(kind, OneOf):
            return [value for each in kind.kinds for value in self._simplest(each, form, is_scoped)]
        if isinstance(kind, Many):
            return [] if kind.least else [()]
        return [kind.value] if isinstance(kind, Constant) else []

    # Changes

    def slots(self, value: Any, kind: Kind, path: tuple[int, ...] = ()) -> Iterator[Slot]:
        """Yield the places in a value, but not those inside its terms."""
        yield Slot(path, kind, value)
        if type(value) is not Hole and not (path and self.stock.is_term(kind)):
            kinds = self._kinds_of_parts(value, kind)
            for at, (part, each) in enumerate(zip(parts_of(value), kinds, strict=False)):
                yield from self.slots(part, each, (*path, at))

    def _kinds_of_parts(self, value: Any, kind: Kind) -> list[Kind]:
        if (name := type(value).__name__) in self.palette.constructors:
            return list(self.palette.fields(name).values())
        for option in kind.kinds if isinstance(kind, OneOf) else [kind]:
            if isinstance(option, Many | Row) and type(value) is tuple:
                return [option.item] * len(value) if isinstance(option, Many) else [*option.kinds]
        return []

    def changed(self, value: Any, kind: Kind) -> Any:
        """Return a value with one part drawn again, or with an item more or less in one list."""
        slots = list(self.slots(value, kind))
        path, kind, old = self.choices.pick(slots[1:] or slots)
        if not isinstance(kind, Many):
            return put(value, path, self.value(kind, self.choices.pick(TUNING.type_sizes)))
        at = self.choices.below(len(old) + 1)
        if at < len(old) > kind.least:
            return put(value, path, old[:at] + old[at + 1 :])
        more = (self.value(kind.item, ROOMY),) if len(old) < kind.most else ()
        at = self.choices.below(len(old) + 1)
        return put(value, path, old[:at] + more + old[at:])


def keys_of(table: Any) -> list[Any]:
    """Return what a context may be asked for: its names, or the indexes of a list."""
    if isinstance(table, dict | set | frozenset):
        return list(table) if isinstance(table, dict) else sorted(table, key=repr)
    names = [row[0] if type(row) is tuple and row else row for _, row in entries(table)]
    return [name for name in names if type(name) is str] or list(range(len(names)))
