"""A tree that is being grown, and what its last run has shown of each of its nodes."""

from __future__ import annotations

import functools
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from proofs.growth.forms import Form, Slot
from proofs.growth.spots import Spot
from proofs.growth.tags import ABRUPT, DONE
from semantics.logic.checking import Proof
from semantics.rules.notation import Done
from semantics.rules.trace import Trace
from semantics.runtime.outcomes import Ending, Outcome
from semantics.syntax.tree import Node

DEAD_NAME, SHADOWING, FLAW, SLOW = 4, 2, 6, 100


class Mention(NamedTuple):
    """A name in a field."""

    name: str
    spot: Spot
    slot: Slot
    trait: tuple[Any, ...]
    """What may tell which value the name has: the tags around it, and a number of parameters."""


class Plant:
    """The spots of a tree, in preorder."""

    def __init__(self, tree: Node, forms: Mapping[str, Form]) -> None:
        self.tree, self.spots = tree, list[Spot]()
        self.input, self.outcome, self.rules = "", Outcome(""), dict[str, Spot]()
        """The rules that were applied, each with a spot at or near which it was."""
        self.goals: dict[int, Any] | None = None
        """The static goal of each stamp, once somebody has asked."""
        self.gaps: list[Any] | None = None
        self.live = self.busy = self.faults = 0
        self.is_misshapen = False
        """True if a node is in a slot that does not admit it."""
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
                    self.is_misshapen |= form.name not in slot.admitted
        spot.size = len(self.spots) - spot.number

    def inside(self, spot: Spot) -> list[Spot]:
        """Return a spot and all those below it."""
        return self.spots[spot.number : spot.number + spot.size]

    @property
    def ends_well(self) -> bool:
        return self.outcome.ending is Ending.NORMAL

    @property
    def prints_result(self) -> bool:
        """True if there is output, and it is the program as a whole that prints it."""
        return bool(self.outcome.output) and not any(
            [each.prints for each in self.spots[0].children]
        )

    @functools.cached_property
    def by_stamp(self) -> dict[int, Spot]:
        return {id(spot.node.span): spot for spot in self.spots}

    def note(
        self, outcome: Outcome, trace: Trace, others: Iterable[str], signals: Collection[str]
    ) -> None:
        """Take in a run, and the `others` among the rules applied, which are not in its trace.

        A result with one of the labels in `signals` is as good as an abrupt outcome.
        """
        self.outcome, self.faults = outcome, trace.faults
        latest, spot_of = self.spots[0], self.by_stamp.get
        self.rules = rules = dict.fromkeys(others, latest)
        running, listed = list[Spot](), list[list[Any]]()
        for at, entry in enumerate(trace):
            subject = entry[1]
            if type(subject) is tuple:
                listed += [entry] if subject else []
            elif spot := spot_of(id(getattr(subject, "span", None))):
                latest = spot
                if at >= spot.until:
                    spot.enter(at, entry, running, 0 if self.ends_well else len(trace))
                elif entry[0] == spot.judgment:
                    spot.runs, spot.nesting = spot.runs + 1, spot.nesting + 1
            if entry[2]:
                rules[entry[2]] = latest
        for spot in self.spots:
            if spot.judgment:
                spot.settle(signals)
        self._note_listed(listed)
        if not self.ends_well:
            abrupt = [spot for spot in self.spots if spot.tag == ABRUPT]
            self.guilty = max(abrupt, key=lambda spot: spot.began, default=None)
        self._spread()

    def _note_listed(self, entries: list[list[Any]]) -> None:
        """A rule for `[s, *rest]` may be the only one to see `s`."""
        judgments: dict[Spot, str] = {}
        for judgment, items, rule, *_ in entries:
            spot = self.by_stamp.get(id(getattr(items[0], "span", None)))
            if spot and not spot.judgment and judgments.setdefault(spot, judgment) == judgment:
                spot.runs = spot.entries = spot.runs + 1
                spot.rule, spot.tag = rule, DONE

    def passages(self) -> Iterator[tuple[str, bool]]:
        """Yield the label of each statement that has run once, and whether the next one has."""
        for spot in self.spots:
            if spot.slot.is_body and spot.is_item and spot.runs == 1 and spot.rule:
                after = self.spots[spot.number + spot.size : spot.number + spot.size + 1]
                if after and after[0].owner is spot.owner and after[0].slot is spot.slot:
                    yield spot.label, after[0].is_live

    def enliven(self) -> None:
        """Count every node as live, where it is not running that matters."""
        for spot in self.spots:
            spot.is_live, spot.runs, spot.entries = True, spot.runs or 1, spot.entries or 1
        self.live = self.busy = self.size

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
    def stops_short(self) -> bool:
        return any(map(_ends_program, self.spots))

    @functools.cached_property
    def clutter(self) -> int:
        """A measure of size. Names count more, and most in dead code, which they may make fail."""
        names = sum(1 if each.spot.is_live else DEAD_NAME for each in self.mentions)
        bodies = [
            getattr(s.node, slot.field)
            for s in self.spots[1:]
            for slot in s.form.nested
            if slot.is_body
        ]
        declared = [
            each.name for each in self.mentions if each.spot.form.nested or each.slot.is_list
        ]
        names += SHADOWING * (len(declared) - len(set(declared)))
        hollow = sum([bool(spot.form.operands) and not spot.children for spot in self.spots])
        flaws = bodies.count(()) + 2 * self.stops_short + 2 * bool(self.faults)
        return (
            2 * self.size - self.live + names + hollow + FLAW * flaws + self.outcome.steps // SLOW
        )


def _ends_program(spot: Spot) -> bool:
    """True for a statement such as a `return` at the top, after which nothing can be added."""
    if spot.tag != ABRUPT:
        return False
    outer = spot.ancestry()[:-1]
    return all(each.tag in (ABRUPT, None) or not each.judgment for each in outer) and not any(
        each.caller and each.caller.owner for each in outer
    )


def _trait(spot: Spot) -> tuple[Any, ...]:
    parts = [each.tag or each.form.name for each in spot.children if not each.path]
    head = next((each for each in [spot, *spot.children[-1:]] if each.form.is_routine), spot)
    lists = [len(getattr(head.node, s.field)) for s in head.form.lists if not s.holds_steps]
    return spot.tag, *parts[-1:], *[min(length, 3) for length in lists[:1]]


def _nodes_in(items: tuple[Any, ...], path: tuple[int, ...]) -> list[tuple[tuple[int, ...], Any]]:
    found = []
    for at, item in enumerate(items):
        found += _nodes_in(item, (*path, at)) if type(item) is tuple else [((*path, at), item)]
    return found


def _names_in(items: tuple[Any, ...]) -> list[Any]:
    return [item for _, item in _nodes_in(items, ())]
