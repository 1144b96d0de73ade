"""A tree that is being grown, and what its last run has shown of each of its nodes."""

from __future__ import annotations

import functools
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from proofs.growth.repertoire import Form, Slot
from proofs.variation.anatomy import put
from semantics.logic.checking import Proof
from semantics.rules.notation import Done
from semantics.rules.trace import Trace
from semantics.runtime.outcomes import Abrupt, Ending, Outcome
from semantics.syntax.tree import Node
from semantics.text.source import Source, Span

ABRUPT, DONE = "abrupt", Done.__name__
LONGEST_LABEL, DEAD_NAME, EMPTY_BODY = 20, 4, 6
_STAMPS = Source("a program that is being grown", "")


def stamp() -> Span:
    """Return a new span. A node is known by its span, which substitution keeps."""
    return Span(_STAMPS, 0, 0)


def stamped(value: Any) -> Any:
    """Return a copy of a phrase with new stamps."""
    if isinstance(value, Node):
        parts = [stamped(getattr(value, field)) for field in value.__match_args__]
        return type(value)(*parts, span=stamp())
    return tuple([stamped(item) for item in value]) if type(value) is tuple else value


def changed(phrase: Any, field: str, value: Any) -> Node:
    """Return a node with a new value in one field, and with the same stamp."""
    parts = [value if name == field else getattr(phrase, name) for name in phrase.__match_args__]
    new: Node = type(phrase)(*parts, span=phrase.span)
    return new


def class_of(value: Any) -> str:
    """Return the class of a result. A tuple such as `("int", 1)` is known by its label."""
    if type(value) is tuple and value and type(value[0]) is str and len(value[0]) < LONGEST_LABEL:
        return value[0]
    return ABRUPT if isinstance(value, Abrupt) else type(value).__name__


class Spot:
    """A node at its place."""

    # What a run shows. These are the values for a node that it never reaches.
    runs = 0
    """How often it was the subject of a judgment."""
    entries = 0
    """How many of those were not inside another, as the later rounds of a loop are."""
    nesting = 0
    rule: str | None = None
    value: Any = None
    tag: str | None = None
    """The class of its last value or, where values say little, its type."""
    is_live = False
    is_called = False
    """True if it ran when the node around it had finished, as a function's body does."""
    escapes = False
    """True if it was called when the body around it had finished too, as a closure may be."""
    judgment, until, listed_until = "", 0, 0

    def __init__(
        self, node: Any, form: Form, owner: Spot | None, slot: Slot, path: tuple[int, ...]
    ) -> None:
        self.node, self.form, self.owner, self.slot, self.path = node, form, owner, slot, path
        self.number, self.size = 0, 1
        self.children: list[Spot] = []

    def ancestry(self) -> list[Spot]:
        found = [self]
        while owner := found[-1].owner:
            found.append(owner)
        return found

    def replaced(self, new: Any) -> Node:
        """Return the whole tree with a node here. A list takes the place of an item."""
        spot = self
        while owner := spot.owner:
            field = spot.slot.field
            value = put(getattr(owner.node, field), spot.path, new) if spot.path else new
            new, spot = changed(owner.node, field, value), owner
        tree: Node = new
        return tree


class Mention(NamedTuple):
    """A name in a field."""

    name: str
    spot: Spot
    slot: Slot
    trait: tuple[Any, ...]
    """What may tell which value the name has: the tags around it, and a number of parameters."""


class Gap(NamedTuple):
    """A place in a list, before the item at `index`."""

    owner: Spot
    slot: Slot
    index: int
    position: int
    """The number of the first spot after it."""
    is_reached: bool
    """True if the run is known to have passed it."""

    def filled(self, *items: Any, over: int = 0) -> Node:
        old = getattr(self.owner.node, self.slot.field)
        new = (*old[: self.index], *items, *old[self.index + over :])
        return self.owner.replaced(changed(self.owner.node, self.slot.field, new))


class Plant:
    """The spots of a tree, in preorder."""

    def __init__(self, tree: Node, forms: Mapping[str, Form]) -> None:
        self.tree, self.spots = tree, list[Spot]()
        self.outcome, self.rules = Outcome(""), dict[str, None]()
        self.goals: dict[int, Any] | None = None
        """The static goal of each stamp, once somebody has asked."""
        self.live = self.busy = 0
        self.guilty: Spot | None = None
        """The node at which a run has failed."""
        form = forms[type(tree).__name__]
        self._add(Spot(tree, form, None, form.slots[0], ()), forms)
        self.size = len(self.spots)

    def _add(self, spot: Spot, forms: Mapping[str, Form]) -> None:
        spot.number = len(self.spots)
        self.spots.append(spot)
        for slot in spot.form.nested:
            value = getattr(spot.node, slot.field)
            for path, node in _nodes_in(value, ()) if type(value) is tuple else [((), value)]:
                if form := forms.get(type(node).__name__):
                    spot.children.append(child := Spot(node, form, spot, slot, path))
                    self._add(child, forms)
        spot.size = len(self.spots) - spot.number

    @property
    def ends_well(self) -> bool:
        return self.outcome.ending is Ending.NORMAL

    @functools.cached_property
    def by_stamp(self) -> dict[int, Spot]:
        return {id(spot.node.span): spot for spot in self.spots}

    def note(self, outcome: Outcome, trace: Trace, others: Iterable[str]) -> None:
        """Take in a run, and the other rules that were applied."""
        self.rules = dict.fromkeys(others)
        self.outcome, spot_of, rules = outcome, self.by_stamp.get, self.rules
        listed: list[tuple[Spot, str]] = []
        before: dict[int, Spot] = {}  # an item whose list goes on with a stamp
        for at, (judgment, subject, rule, value, until) in enumerate(trace):
            rules[rule] = None
            if type(subject) is tuple:  # a rule for `[s, *rest]` may be the only one to see `s`
                if subject and (spot := spot_of(id(getattr(subject[0], "span", None)))):
                    listed.append((spot, rule))
                    before.pop(id(spot.node.span), spot).listed_until = at
                    spot.listed_until = until
                    before[id(getattr(subject[1:2] and subject[1], "span", None))] = spot
            elif spot := spot_of(id(getattr(subject, "span", None))):
                if at >= spot.until:
                    _enter(spot, at, judgment)
                    spot.rule, spot.value, spot.until = rule, value, until or at + 1
                    spot.tag = class_of(value) if rule else ABRUPT
                elif judgment == spot.judgment:
                    spot.runs, spot.nesting = spot.runs + 1, spot.nesting + 1
                elif rule:
                    spot.rule = rule
        rules.pop(None, None)  # type: ignore[call-overload]
        for spot, rule in listed:
            if not spot.judgment:
                spot.runs = spot.entries = spot.runs + 1
                spot.rule, spot.tag = rule, DONE
        if not self.ends_well:
            unfinished = [subject for _, subject, rule, _, _ in trace if not rule]
            spots = [spot_of(id(getattr(subject, "span", None))) for subject in unfinished]
            self.guilty = next(filter(None, reversed(spots)), None)
        self._spread()

    def note_types(self, goals: Mapping[int, Proof]) -> None:
        for spot in self.spots:
            if (proof := goals.get(id(spot.node.span))) and not isinstance(
                proof.result, dict | Done
            ):
                spot.tag = repr(proof.result)

    def _spread(self) -> None:
        """A node is also live if a part of it is, or if it is passive and its owner is live."""
        for spot in reversed(self.spots):
            if spot.runs or spot.is_live:
                spot.is_live = True
                if spot.owner:
                    spot.owner.is_live = True
        for spot in self.spots:
            if not spot.runs:
                owner = spot.owner
                spot.is_live = spot.is_live or not owner or (owner.is_live and spot.form.is_passive)
                spot.runs = spot.entries = (owner.runs if owner else 1) * spot.is_live
            self.live += spot.is_live
            self.busy += min(spot.runs, 2)

    @functools.cached_property
    def mentions(self) -> list[Mention]:
        found = []
        for spot in self.spots:
            for slot in spot.form.named:
                value = getattr(spot.node, slot.field)
                names = _names_in(value) if type(value) is tuple else [value]
                found += [Mention(n, spot, slot, _trait(spot)) for n in names if type(n) is str]
        return found

    @functools.cached_property
    def clutter(self) -> int:
        """A measure of size. Names count more, and most in dead code, which they may make fail."""
        names = sum(1 if each.spot.is_live else DEAD_NAME for each in self.mentions)
        bodies = [
            getattr(s.node, slot.field)
            for s in self.spots[1:]
            for slot in s.form.nested
            if slot.holds_steps
        ]
        return 2 * self.size - self.live + names + EMPTY_BODY * bodies.count(())

    @functools.cached_property
    def gaps(self) -> list[Gap]:
        found = []
        for spot in self.spots:
            for slot in spot.form.slots if (spot.owner or spot).is_live else ():
                if slot.is_list and len(getattr(spot.node, slot.field)) < slot.kind.most:
                    found += _gaps(spot, slot)
        return found


def _enter(spot: Spot, at: int, judgment: str) -> None:
    if not spot.judgment:
        spot.judgment, owner = judgment, spot.owner
        while owner and not (owner.judgment or owner.listed_until):
            owner = owner.owner
        if owner:
            spot.is_called = at >= (owner.until if owner.rule else owner.listed_until or at + 1)
        if spot.is_called and owner:
            bodies = [each.owner for each in owner.ancestry() if each.is_called and each.owner]
            spot.escapes = any(all(at >= s.until for s in each.children) for each in bodies[:1])
    if judgment == spot.judgment:
        spot.runs, spot.entries = spot.runs + 1, spot.entries + 1


def _gaps(owner: Spot, slot: Slot) -> Iterator[Gap]:
    """Yield the gaps of a list, up to the first item that the run does not get past."""
    items = {each.path[0]: each for each in owner.children if each.slot is slot}
    order = owner.form.slots.index
    earlier = [each.size for each in owner.children if order(each.slot) < order(slot)]
    position, is_reached = owner.number + 1 + sum(earlier), any(s.is_live for s in items.values())
    for index in range(len(getattr(owner.node, slot.field)) + 1):
        yield Gap(owner, slot, index, position, is_reached)
        if item := items.get(index):
            if is_reached and (not item.is_live or (item.tag == ABRUPT and item.runs == 1)):
                return
            position = item.number + item.size


def _trait(spot: Spot) -> tuple[Any, ...]:
    parts = [each.tag or each.form.name for each in spot.children if not each.path]
    lists = [
        len(getattr(spot.node, s.field)) for s in spot.form.slots if s.is_list and not s.holds_steps
    ]
    return spot.tag, *parts[-1:], *[min(length, 3) for length in lists[:1]]


def _nodes_in(items: tuple[Any, ...], path: tuple[int, ...]) -> list[tuple[tuple[int, ...], Any]]:
    found = []
    for at, item in enumerate(items):
        found += _nodes_in(item, (*path, at)) if type(item) is tuple else [((*path, at), item)]
    return found


def _names_in(items: tuple[Any, ...]) -> list[Any]:
    return [item for _, item in _nodes_in(items, ())]
