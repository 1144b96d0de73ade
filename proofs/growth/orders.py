"""The order for one grown case. It holds all that the case depends on, but for its seed."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

import attrs

from proofs.growth.cultivation import Cultivation
from proofs.growth.experience import Experience
from proofs.growth.grower import Grower
from proofs.growth.habitat import Habitat
from proofs.search import Order
from semantics.runtime.choices import Choices
from semantics.runtime.limits import deep_recursion
from semantics.syntax.tree import Node, rebuilt


@attrs.frozen
class Grown(Order):
    """An order to grow a case from the first of some packed trees, with grafts of the others."""

    trees: tuple[bytes, ...]
    experience: Experience = attrs.field(factory=Experience, repr=False)
    size: int = 0
    tries: int = 0
    input: str | None = None
    """None to draw one."""
    mishap: bytes = b""
    """A packed tree that faults, with which the case is to end."""
    origin = "grown"

    def cases(self, subject: Any) -> Iterable[Any]:
        cases: Iterable[Any] = subject.grown(self)
        return cases

    def trees_in(self, habitat: Habitat, choices: Choices) -> Iterator[tuple[Node, str]]:
        """Yield the grown tree and then, in case it will not do, some of its earlier stages.

        Each comes with its input.
        """
        tree, *donors = map(habitat.unpacked, self.trees)
        grower = Grower(habitat, self.experience, choices)
        with deep_recursion():
            crop = Cultivation(grower, start := grower.planted(tree, self.input))
            if self.tries:
                crop.grow(donors, self.size, self.tries)
            if self.mishap:
                crop.end_in(habitat.unpacked(self.mishap))
        last, *earlier = crop.stages[::-1]
        trees = filter(None, [crop.defect, last, *earlier[:-1:3], *earlier[-1:]])
        return ((rebuilt(t, _unstamped), start.input) for t in trees if habitat.has_text(t))


def _unstamped(phrase: Any) -> Any:
    return attrs.evolve(phrase, span=None)
