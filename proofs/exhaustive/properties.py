"""Tries a property on every case up to a size."""

from __future__ import annotations

import functools
from collections.abc import Iterator
from typing import Any

import attrs

from proofs.exhaustive.enumeration import Space
from proofs.properties.cases import Case
from proofs.properties.tester import Tester


@attrs.frozen(slots=False)
class Enumerator(Tester):
    """Its keys are pairs of a size and an index."""

    names: tuple[str, ...] = ()
    constants: tuple[int, ...] = ()

    @functools.cached_property
    def space(self) -> Space:
        return Space(self.language, self.names, self.constants)

    def keys(self, size: int) -> Iterator[tuple[int, int]]:
        for nodes in range(size + 1):
            yield from ((nodes, index) for index in range(self.space.count(self.cases.row, nodes)))

    def generated(self, key: Any) -> Case | None:
        case = self.cases.constructor(*self.space.numbered(self.cases.row, *key))
        return case if self.cases.are_all_written or self.cases.has_text(case) else None
