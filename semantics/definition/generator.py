"""The kit for generators of random, well-formed programs."""

from __future__ import annotations

import math
import types
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

import attrs

from semantics.runtime.choices import Choices
from semantics.syntax.clauses import Clauses
from semantics.syntax.tree import Node
from semantics.text.diagnostics import error

F = TypeVar("F", bound=Callable[..., Any])

# Each program scales each case's weight by one of these. Some bugs show only when a feature is
# everywhere, and others only when one that would mask them is absent.
EMPHASES = (1, 1, 1, 1, 2, 4, 0)

# The size alone does not bound the nesting of cases: a case may pass on its whole size, and may be
# the only one enabled for a program.
DEEPEST_CASE = 100


@attrs.frozen
class Production:
    """The arguments of `@case`, which are stored on the method that it marks."""

    sort: Hashable
    weight: float
    leaf: bool
    makes: tuple[type[Node], ...]


def case(
    sort: Hashable, weight: float = 1, *, leaf: bool = False, makes: tuple[type[Node], ...] = ()
) -> Callable[[F], F]:
    """Mark a method `(self, scope, size)` as one way to make a phrase of a sort.

    The method returns None where it does not apply. Once the size has run out, only `leaf` cases
    are used. A case that is not named after a constructor may list those it builds in `makes`.
    """

    if not isinstance(weight, int | float) or not 0 <= weight < math.inf:
        raise error(f"the weight of a case is a number from 0 up, not {weight!r}")

    def mark(method: F) -> F:
        method.production = Production(sort, weight, leaf, makes)  # type: ignore[attr-defined]
        return method

    return mark


class Generator(Clauses):
    """Makes one program. Subclasses write `program` and their cases."""

    makes: tuple[type[Node], ...] = ()
    """Constructors that plain methods make, outside any case. Subclasses add to their bases'."""

    def __init__(self, choices: Choices) -> None:
        self.choices = choices
        self._nesting = 0
        self._menus: dict[tuple[Hashable, bool], tuple[list[str], list[float]]] = {}
        for name, production in self.productions().items():
            emphasis = choices.pick(EMPHASES)
            if emphasis == 0 and production.leaf:
                emphasis = 1  # leaves are never disabled, because they end the recursion
            if weight := production.weight * emphasis:
                self._offer(name, weight, (production.sort, production.leaf))

    def _offer(self, name: str, weight: float, menu: tuple[Hashable, bool]) -> None:
        names, weights = self._menus.setdefault(menu, ([], []))
        names.append(name)
        weights.append(weight)

    def program(self) -> Node:
        raise NotImplementedError(f"{type(self).__name__} has no method `program`")

    def make(self, sort: Hashable, scope: Any, size: int) -> Any:
        """Return a random phrase of a sort, with about `size` nodes."""
        self._nesting += 1
        phrase = self._first_that_applies(sort, scope, size)
        self._nesting -= 1
        return phrase

    def _first_that_applies(self, sort: Hashable, scope: Any, size: int) -> Any:
        has_room = size > 1 and self._nesting < DEEPEST_CASE
        for leaf in (False, True) if has_room else (True,):
            names, weights = self._menus.get((sort, leaf), ([], []))
            while names:
                name = self.choices.weighted(names, weights)
                if (phrase := getattr(self, name)(scope, size - 1)) is not None:
                    return phrase
                at = names.index(name)
                names, weights = names[:at] + names[at + 1 :], weights[:at] + weights[at + 1 :]
        raise LookupError(
            f"no leaf case of the generator makes a {getattr(sort, '__name__', sort)}"
        )

    def split(self, size: int, parts: int = 2) -> list[int]:
        """Split `size` at random into `parts` numbers that add up to it."""
        cuts = sorted([self.choices.below(max(size, 0) + 1) for _ in range(parts - 1)])
        return [high - low for low, high in zip([0, *cuts], [*cuts, size], strict=True)]

    @classmethod
    def made(cls) -> set[str]:
        """Return the names of the constructors that the generator is known to make."""
        lists = [vars(base).get("makes", ()) for base in cls.__mro__]
        lists += [production.makes for production in cls.productions().values()]
        return {*cls.productions(), *[made.__name__ for makes in lists for made in makes]}

    @classmethod
    def productions(cls) -> dict[str, Production]:
        """Return the cases by name, those of base classes first.

        A case that is overridden without `@case` keeps its inherited weight.
        """
        return {
            name: method.production
            for base in reversed(cls.__mro__)
            for name, method in vars(base).items()
            if isinstance(method, types.FunctionType) and hasattr(method, "production")
        }
