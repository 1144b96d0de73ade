"""Learns from sample programs what edits can use: phrases to graft, and the usual steps."""

from __future__ import annotations

import collections
import functools
import sys
from collections.abc import Callable, Iterable
from typing import Any

from proofs.comparison.generated import is_well_formed
from proofs.comparison.program import Trees
from proofs.comparison.watchdog import watchdog
from proofs.variation.anatomy import Anatomy, Place, plain_values, with_field
from proofs.variation.assignment import Assignment, commonest_assignment
from semantics.definition.language import Language
from semantics.definition.schema import UNLIKELY_NAME
from semantics.grammars.kinds import Many, OneOf
from semantics.runtime.io import IO
from semantics.runtime.limits import Limits
from semantics.syntax.sites import Field
from semantics.syntax.tree import Node, Part, fields, sort_of

LARGEST_DONOR = 40
WORD_SIZES = (7, 8, 15, 16, 31, 32, 63, 64, 128)


class Survey:
    """What some samples, each a tree with its input, show of a language."""

    def __init__(
        self, language: Language, samples: Iterable[tuple[Node, str]], trees: Trees | None = None
    ) -> None:
        """`trees` says which edits are well formed, if the samples are not whole programs."""
        self.trees = trees or language
        self.language, self.schema = language, language.schema
        measured = [(Anatomy(tree), text) for tree, text in samples]
        self.samples = sorted(measured, key=lambda sample: len(sample[0].places))
        self.instances: dict[type[Node], list[tuple[Anatomy, Place]]] = {}
        """Each constructor's places, those in the smallest samples first."""
        self.donors: dict[type[Node], list[tuple[Anatomy, Place]]] = {}
        """Those of them that are small enough to graft."""
        self.values: dict[Field, dict[Any, None]] = collections.defaultdict(dict)
        """The plain values that each field has held."""
        for anatomy, _ in self.samples:
            for place in anatomy.places:
                self._note(anatomy, place)
        self.fitting: Callable[..., tuple[type[Node], ...]] = functools.cache(self._fitting)
        self.declares: Callable[..., bool] = functools.cache(self._declares)
        self.largest: Callable[..., int] = functools.cache(self._largest)

    def _note(self, anatomy: Anatomy, place: Place) -> None:
        kind = type(place.node)
        self.instances.setdefault(kind, []).append((anatomy, place))
        if place.size <= LARGEST_DONOR:
            self.donors.setdefault(kind, []).append((anatomy, place))
        for name, value in zip(kind.__match_args__, fields(place.node), strict=True):
            if value is None or type(value) in (str, int, bool, float):
                self.values[kind, name][value] = None

    def _fitting(self, field: Field, present: type[Node]) -> tuple[type[Node], ...]:
        """Return the constructors that may take the place of `present` in a field."""
        allowed = self.schema.constructors(self.schema.kind(field))
        kinds = allowed or self.language.constructors.values()
        return tuple(kind for kind in kinds if sort_of(kind) is sort_of(present))

    def fits(self, phrase: Node, place: Place) -> bool:
        return bool(place.owner) and type(phrase) in self.fitting(place.field, type(place.node))

    def holds_text(self, field: Field) -> bool:
        return self.schema.takes(field, UNLIKELY_NAME) and self.schema.takes(field, "a b")

    def holds_names(self, field: Field) -> bool:
        return self.schema.takes(field, UNLIKELY_NAME) and not self.schema.takes(field, "a b")

    def _declares(self, kind: type[Node]) -> bool:
        """True if a kind of item declares its name: a copy with an unknown name is well formed."""
        items = [each for each in self.instances.get(kind, []) if each[1].is_item]
        for anatomy, item in items[:4]:
            for field, _ in plain_values(item.node, str)[:1]:
                copy = with_field(item.node, field[1], UNLIKELY_NAME)
                if is_well_formed(self.trees, anatomy.changed([(item, [item.node, copy])])):
                    return True
        # A new parameter would need a new argument, but it is known by having no parts.
        return bool(items) and issubclass(kind, Part) and all(p.size == 1 for _, p in items)

    def _largest(self, field: Field) -> int:
        """Return the greatest literal that the grammar allows in a field of integers."""
        limits = [2**bits - 1 for bits in reversed(WORD_SIZES)]
        fitting = (limit for limit in limits if self.schema.takes(field, limit))
        return int(next(fitting, 9))

    def shortest(self, field: Field) -> int:
        """Return the fewest items that a tuple may have in a field."""
        kind = self.schema.kind(field)
        options = kind.kinds if isinstance(kind, OneOf) else [kind]
        return min((each.least for each in options if isinstance(each, Many)), default=sys.maxsize)

    @functools.cached_property
    def assignment(self) -> Assignment | None:
        places = [place for anatomy, _ in self.samples for place in anatomy.places]
        steps = [place for place in places if place.is_item and 1 < place.size < 5]
        return commonest_assignment(steps, self.holds_names)

    def setting(self, name: str, value: Node) -> Node:
        assert self.assignment
        return self.assignment.of(name, value)

    def constant(self, number: int) -> Node | None:
        """Return a phrase whose value is a number, or as near to it as a literal can be."""
        if not self.assignment:
            return None
        literal = self.assignment.literal.node
        [(field, _), *_] = plain_values(literal, int)
        magnitude = min(abs(number), self.largest(field))
        if number < 0 and self.schema.takes(field, -1):
            return with_field(literal, field[1], -magnitude)
        phrase, generator = with_field(literal, field[1], magnitude), self.language.generator
        return generator.negating(phrase) if number < 0 and generator else phrase

    @functools.cached_property
    def printing_steps(self) -> list[tuple[Anatomy, Place]]:
        """For each kind of step that prints a phrase, a small instance that was seen to do so."""
        found = []
        for places in self.donors.values() if self.trees is self.language else ():
            steps = [(a, p) for a, p in places if p.is_item and 1 < p.size < 6][:8]
            printing = [(anatomy, step) for anatomy, step in steps if self._prints(anatomy, step)]
            if len(printing) > len(steps) // 2:
                found.append(printing[0])
        return found

    def _prints(self, anatomy: Anatomy, step: Place) -> bool:
        text = next(text for sample, text in self.samples if sample is anatomy)
        once, twice = [anatomy.changed([(step, [step.node] * n)]) for n in (1, 2)]
        if not is_well_formed(self.trees, twice):
            return False
        with watchdog(0):
            a, b = [self.language.run(tree, IO(text), Limits(10_000)) for tree in (once, twice)]
        return b.finished and len(b.output) > len(a.output)
