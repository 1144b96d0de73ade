"""Tries a property on every case up to a size."""

from __future__ import annotations

import functools
from collections.abc import Iterator
from typing import Any

import attrs

from proofs.exhaustive import enumeration
from proofs.exhaustive.enumeration import Either, Row, Space, Values
from proofs.properties.campaign import Tester
from proofs.properties.cases import Case
from semantics.grammars import kinds
from semantics.text.diagnostics import error


@attrs.frozen(slots=False)
class Enumerator(Tester):
    """Its numbers are pairs of a size and an index. Cases that miss the givens are not counted."""

    names: tuple[str, ...] = ()
    constants: tuple[int, ...] = ()
    counts_all = False

    @functools.cached_property
    def space(self) -> Space:
        return Space(self.language, self.names, self.constants)

    @functools.cached_property
    def row(self) -> Row:
        return Row(tuple(self._listed(name, self.cases.kind(name)) for name in self.cases.symbols))

    def _listed(self, unknown: str, kind: kinds.Kind) -> enumeration.Kind:
        match kind:
            case kinds.Phrase(names):
                return Either(tuple(self.language.constructors[name] for name in names))
            case kinds.Token(_, cls) if cls in (str, int):
                return Values(self.names if cls is str else self.constants)
            case kinds.Many(kinds.Phrase() as item):
                return Row((), self._listed(unknown, item))
        raise error(f"property {self.name}: cannot list every value of '{unknown}'")

    def numbers(self, size: int) -> Iterator[tuple[int, int]]:
        for nodes in range(size + 1):
            yield from ((nodes, index) for index in range(self.space.count(self.row, nodes)))

    def case(self, number: Any) -> Case | None:
        return Case(self.space.numbered(self.row, *number))
