"""The kit for generators of random, well-formed programs."""

from __future__ import annotations

import itertools
import math
import types
from collections.abc import Callable, Hashable, Sequence
from typing import Any, TypeVar

import attrs

from semantics.runtime.choices import Choices
from semantics.syntax.clauses import Clauses
from semantics.syntax.tree import Node, all_nodes
from semantics.text.diagnostics import error

F = TypeVar("F", bound=Callable[..., Any])
T = TypeVar("T")
U = TypeVar("U")

# Each program scales each case's weight by one of these. Some bugs show only when a feature is
# everywhere, and others only when one that would mask them is absent.
EMPHASES = (1, 1, 1, 1, 2, 4, 0)

# The size alone does not bound the nesting of cases: a case may pass on its whole size, and may be
# the only one enabled for a program.
DEEPEST_CASE = 100

LAST_RESORT = 1e-6
LARGE_SHARE = 0.3
"""The share of programs that have one large dimension."""
REMEMBERED = 3
"""How many of the latest picks, or phrases, a program may come back to."""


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
    dimensions: tuple[str, ...] = ()
    """The names that the generator passes to `extent`. One that is listed twice is likelier."""
    oddities: tuple[Node, ...] = ()
    """Constant phrases with rare values that no literal has, for varied programs to try."""
    may_be_varied = True
    """False if the programs must keep to a subset that the static rules do not define."""
    _removed: frozenset[str] = frozenset()
    _shunned: frozenset[str] = frozenset()
    """The nodes that a subset leaves out. Of them only leaves are made, as a last resort."""
    _adopted: frozenset[str] = frozenset()
    """The nodes that extensions have added without saying how to generate them."""
    _adopts = True
    """Whether the cases that are derived for those nodes apply."""

    def __init__(self, choices: Choices) -> None:
        self.choices = choices
        is_large = self.dimensions and choices.chance(LARGE_SHARE)
        self.large_dimension = choices.pick(self.dimensions) if is_large else None
        self._has_stretched = False
        self._loyalty = choices.pick((0, 0.3, 0.5, 0.75))
        self._echo = choices.pick((0, 0.05, 0.12, 0.3))
        self._rarity = choices.pick((0, 0.02, 0.08, 0.3))
        self._recent: list[object] = []
        self._phrases: dict[Hashable, list[Any]] = {}
        self._numbers: list[int] = []
        self._nesting = 0
        self._menus: dict[tuple[Hashable, bool], tuple[list[str], list[float]]] = {}
        for name, production in self.productions().items():
            emphasis = choices.pick(EMPHASES)
            if emphasis == 0 and production.leaf:
                emphasis = 1  # leaves are never disabled, because they end the recursion
            made = {name, *[cls.__name__ for cls in production.makes]} if self._shunned else ()
            scale = 1 if self._shunned.isdisjoint(made) else LAST_RESORT * production.leaf
            if weight := production.weight * emphasis * scale:
                menu = self._menus.setdefault((production.sort, production.leaf), ([], []))
                menu[0].append(name)
                menu[1].append(weight)

    def program(self) -> Node:
        raise NotImplementedError(f"{type(self).__name__} has no method `program`")

    def make(self, sort: Hashable, scope: Any, size: int) -> Any:
        """Return a random phrase of a sort, with about `size` nodes."""
        self._nesting += 1
        phrase = self._first_that_applies(sort, scope, size)
        self._nesting -= 1
        return phrase

    # A node that an extension declares in its grammar gets its fields from these three.

    def field_phrase(self, sort: type[Node], scope: Any, size: int) -> Any:
        """Return a phrase of a sort, or None if this scope allows none."""
        return self.make(self.menu_for(sort), scope, size)

    def field_name(self, scope: Any) -> str | None:
        """Return the name of a variable that may be read and assigned, or None."""
        return None

    @classmethod
    def menu_for(cls, sort: type) -> Hashable:
        """Return what this generator's cases for a sort pass to `case`."""
        return sort

    def _first_that_applies(self, sort: Hashable, scope: Any, size: int) -> Any:
        has_room = size > 1 and self._nesting < DEEPEST_CASE
        for leaf in (False, True) if has_room else (True,):
            names, weights = self._menus.get((sort, leaf), ([], []))
            while names:
                name = self.choices.weighted(names, weights)
                phrase = getattr(self, name)(scope, size - 1)
                if phrase is not None and not (self._removed and self._uses_removed(phrase)):
                    return phrase
                at = names.index(name)
                names, weights = names[:at] + names[at + 1 :], weights[:at] + weights[at + 1 :]
        wanted = getattr(sort, "__name__", sort)
        raise LookupError(f"no leaf case of the generator makes a {wanted}")

    def _uses_removed(self, phrase: object) -> bool:
        """True if a case has built, along with its own node, one that the language lacks."""
        parts = all_nodes(phrase) if isinstance(phrase, Node) else []
        return any(type(part).__name__ in self._removed for part in parts)

    def split(self, size: int, parts: int = 2) -> list[int]:
        return self.choices.split(size, parts)

    # What follows aims at the mistakes of real compilers, which plain random choices seldom meet.

    def extent(self, dimension: str, usual: int, most: int = 300) -> int:
        """Return `usual`, or, once in a program whose large dimension this is, a large count."""
        if dimension != self.large_dimension or self._has_stretched or self.choices.chance(0.4):
            return usual
        self._has_stretched = True
        return max(usual, self.choices.many(most))

    def favoured(self, options: Sequence[T], key: Callable[[T], object] = lambda x: x) -> T:
        """Pick an option, and often one with the same key as a recent pick.

        Stale registers and aliases show only when a program keeps coming back to one place.
        """
        if self._recent and self.choices.chance(self._loyalty):
            options = [each for each in options if key(each) in self._recent] or options
        chosen = self.choices.pick(options)
        others = [each for each in self._recent if each != key(chosen)]
        self._recent = [key(chosen), *others][:REMEMBERED]
        return chosen

    def echoed(self, context: Hashable, make: Callable[[], T]) -> T:
        """Return `make()`, or now and then one of its latest results in an equal context.

        The context must hold all that decides whether a phrase is well formed, such as its scope.
        With None, the phrase is always a new one.
        """
        if context is None:
            return make()
        earlier: list[T] = self._phrases.setdefault(context, [])
        if earlier and self.choices.chance(self._echo):
            return self.choices.pick(earlier[-2 * REMEMBERED :])
        earlier.append(make())
        return earlier[-1]

    def chained(self, operands: Sequence[T], join: Callable[[T, T], T]) -> T:
        """Join operands so that they nest to one side. To the right, each needs a stack cell."""
        total, side = operands[0], self.choices.pick((-1, -1, 1))
        for operand in operands[1:]:
            total = join(*[total, operand][::side])
        return total

    def decision(
        self,
        tests: Sequence[T],
        connectives: Sequence[Callable[[T, T], T]],
        branch: Callable[[T, U, U], U],
        leaf: Callable[[int], U],
    ) -> U:
        """Return nested branches that keep asking a few tests, alone or joined by a connective.

        A compiler that learns from one test may then settle a later one wrongly. `leaf` gets a
        number of its own at each end.
        """
        choices, numbers = self.choices, itertools.count(1)

        def subtree(depth: int) -> U:
            if depth >= 3 or choices.chance(0.35 * depth):
                return leaf(next(numbers))
            test = choices.pick(tests)
            if connectives and choices.chance(0.5):
                test = choices.pick(connectives)(test, choices.pick(tests))
            return branch(test, subtree(depth + 1), subtree(depth + 1))

        return subtree(0)

    def interesting_number(self, usual: int, most: float = math.inf) -> int:
        """Return `usual`, or a natural number up to `most` that is at a boundary or was used."""
        if not self.choices.chance(self._rarity):
            return usual
        if self._numbers and self.choices.chance(0.2):
            number = self.choices.pick(self._numbers)
        else:
            number = self.choices.boundary()
        self._numbers.append(number)
        return number if number <= most else usual

    def spellings(self, usual: Sequence[str]) -> Sequence[str]:
        """Return the usual names, or as many long ones that differ only in their last letters."""
        if not (length := self.extent("spelling", 0, 70)):
            return usual
        stem = ("counter" * 10)[:length]
        return [stem + name for name in usual]

    @classmethod
    def tracing(cls, phrase: Node) -> Node | None:
        """Return a step that shows the value of a phrase in the output, or None if there is none.

        Varied programs get such steps between their own. Without this method, a campaign copies a
        step that it has seen to print.
        """
        return None

    @classmethod
    def negating(cls, literal: Node) -> Node:
        """Return the phrase for minus a number, in a language whose literals have no sign."""
        return literal

    @classmethod
    def has_tracing(cls) -> bool:
        return any("tracing" in vars(base) for base in cls.__mro__ if base is not Generator)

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
