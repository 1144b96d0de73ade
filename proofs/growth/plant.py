"""A tree that is being grown, and what its last run has shown of each of its nodes."""

from __future__ import annotations

import functools
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from proofs.growth.repertoire import Form, Slot
from proofs.growth.stamps import changed, joined
from proofs.growth.tags import ABRUPT, DONE, label_of, tagged
from proofs.variation.anatomy import put
from semantics.logic.checking import Proof
from semantics.rules.notation import Done
from semantics.rules.trace import Trace
from semantics.runtime.outcomes import Ending, Outcome
from semantics.syntax.tree import Node

DEAD_NAME, SHADOWING, FLAW = 4, 2, 6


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
    """True if it ran for a node elsewhere, as a function's body does for a call."""
    escapes = False
    """True if it was called when the body around it had finished too, as a closure may be."""
    caller: Spot | None = None
    prints = 0
    """How many characters were printed while it last ran."""
    judgment, label, began, until = "", "", 0, 0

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

    def enter(self, at: int, entry: list[Any], running: list[Spot], end: int) -> None:
        """Take in an entry of a trace. If it was never concluded, it has lasted until `end`."""
        judgment, _, self.rule, self.value, until, printed = entry
        while running and running[-1].until <= at:
            running.pop()
        if not self.judgment:
            self.judgment = judgment
            if running and running[-1] is not self.owner:
                self._note_caller(running[-1], at)
        if judgment == self.judgment:
            self.runs, self.entries = self.runs + 1, self.entries + 1
        self.prints = printed if self.rule else 0
        self.began, self.until = at, until or end or at + 1
        running.append(self)

    def settle(self, signals: Collection[str]) -> None:
        """Work out the tag, once the last result is known."""
        self.tag, self.value = tagged(self.value) if self.rule else (ABRUPT, None)
        self.label = label_of(self.tag)
        if self.is_fetched and self.owner and self.owner.tag and self.tag != ABRUPT:
            self.tag, self.value = self.owner.tag, self.owner.value
        if self.label in signals:
            self.tag = ABRUPT
        elif self.form.is_statement and self.tag != ABRUPT:  # it may give an environment
            self.tag = DONE

    def _note_caller(self, caller: Spot, at: int) -> None:
        outer = self.ancestry()[1:]
        judged = next((each for each in outer if each.judgment), None)
        if judged and not judged.rule and judged.began >= caller.began:
            return  # an abrupt outcome has left that judgment, so its end is not known
        is_apart = not caller.holds(self) and caller.owner is not self.owner
        if is_apart or (judged and judged.rule and judged.until <= at):
            self.is_called, self.caller = True, caller
            bodies = [each.owner for each in outer if each.is_called and each.owner]
            self.escapes = any(all(at >= s.until for s in each.children) for each in bodies[:1])

    def holds(self, other: Spot) -> bool:
        return self.number <= other.number < self.number + self.size

    @property
    def is_item(self) -> bool:
        return self.slot.is_list and len(self.path) == 1

    @property
    def is_step(self) -> bool:
        """True for a statement that has others beside it, or could have."""
        if sequencer := self.slot.sequencer:
            return self.form is not sequencer and (
                self.slot.holds_steps or not sequencer.joins_values
            )
        return self.slot.is_body

    @property
    def is_fetched(self) -> bool:
        return self.slot is self.form.fetch

    @property
    def is_pair(self) -> bool:
        """True for a node such as an entry of a table, or a binding, which only holds operands."""
        return self.is_item and len(self.slot.admits) == 1 and not self.form.has_body

    @property
    def is_discarded(self) -> bool:
        """True for a value that is all there is to a statement, unless that prints it."""
        if self.tag in (None, DONE, ABRUPT) or self.value is None or self.prints_itself:
            return False
        assert self.owner
        if self.slot.holds_steps:  # the last one gives the body its value
            return self.slot.has_atoms and (
                self is not self.owner.children[-1] or not self.owner.owner
            )
        is_whole = self.owner.slot.is_body and len(self.owner.form.slots) == 1
        is_statement = self.owner.tag != ABRUPT and not self.owner.slot.has_atoms
        return is_whole and is_statement and not self.owner.prints_itself

    @property
    def is_callee(self) -> bool:
        """True for a leaf that comes first in a node with a list, as the callee of a call does."""
        is_first = not (self.children or self.path or self.slot.number)
        return is_first and bool(self.owner and self.owner.form.lists)

    @property
    def is_dormant(self) -> bool:
        """True for a declaration among others that the rules only look at when it is used."""
        is_item = self.slot.is_list and bool(self.form.named) and len(self.slot.admits) <= 2
        return is_item and not self.is_live and bool(self.owner and self.owner.is_live)

    @property
    def prints_itself(self) -> bool:
        return bool(self.prints) and not any([each.prints for each in self.children])

    @property
    def is_unseen(self) -> bool:
        """True for a value that is not plainly part of something printed."""
        spot: Spot | None = self
        while spot and not spot.prints_itself and not spot.slot.holds_steps:
            spot = spot.owner
        return (
            self.tag not in (None, DONE, ABRUPT) and spot is not self and not (spot and spot.prints)
        )

    def spliced(self, *steps: Node) -> Node:
        """Return the whole tree with several statements in the place of this one."""
        if self.slot.is_list:
            return self.replaced(list(steps))
        if self.slot.sequencer:
            return self.replaced(joined(self.slot.sequencer.cls, steps))
        assert self.owner  # only the second part of `a; b` admits another such node
        return self.owner.replaced(
            joined(self.owner.form.cls, [*steps, self.owner.children[-1].node])
        )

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
        return 2 * self.size - self.live + names + hollow + FLAW * flaws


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
