"""A node at its place in a tree, and what the last run has shown of it."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any

from proofs.growth.forms import Form, Slot
from proofs.growth.stamps import changed, joined
from proofs.growth.tags import ABRUPT, DONE, label_of, tagged
from proofs.variation.anatomy import put
from semantics.syntax.tree import Node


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
