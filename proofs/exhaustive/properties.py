"""Tries a property on every case up to a size."""

from __future__ import annotations

import functools
from collections.abc import Iterator
from typing import Any

import attrs

from proofs.exhaustive.enumeration import Space
from proofs.properties.campaign import Tester
from proofs.properties.cases import Case
from semantics.grammars.kinds import Row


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
        return Row(tuple(map(self.cases.kind, self.cases.symbols)))

    def numbers(self, size: int) -> Iterator[tuple[int, int]]:
        for nodes in range(size + 1):
            yield from ((nodes, index) for index in range(self.space.count(self.row, nodes)))

    def case(self, number: Any) -> Case | None:
        return Case(self.space.numbered(self.row, *number))
