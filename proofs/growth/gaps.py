"""The places of a plant at which a new item can go."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

from proofs.growth.forms import Form, Slot
from proofs.growth.plant import Plant
from proofs.growth.spots import Spot
from proofs.growth.stamps import changed, joined
from proofs.growth.tags import ABRUPT
from semantics.syntax.tree import Node

SEAM_WEIGHT = 0.3


class Gap(NamedTuple):
    """A place in a list, before the item number `at`."""

    owner: Spot
    slot: Slot
    at: int
    position: int
    """The number of the first spot after it."""
    is_reached: bool = True
    """True if the run is known to have passed it."""
    weight: float = 1
    seam: tuple[Form, Spot] | None = None
    """If there is no list: a node such as `a; b`, and the spot to join. `at` is 1 after that."""

    @property
    def key(self) -> tuple[Any, ...]:
        return "gap", self.slot.key, self.is_reached

    @property
    def neighbours(self) -> list[Spot]:
        if self.seam:
            return [self.seam[1]]
        return [each for each in self.owner.children if each.slot is self.slot]

    @property
    def is_start(self) -> bool:
        """True at the start of an inner body."""
        is_within = self.seam and self.owner.form is self.seam[0]
        return bool(self.slot.holds_steps and self.owner.owner) and not (self.at or is_within)

    def filled(self, *items: Any, over: int = 0) -> Node:
        if self.seam:
            sequencer, spot = self.seam
            chain = [spot.node, *items] if self.at else [*items, spot.node]
            return spot.replaced(joined(sequencer.cls, chain))
        old = getattr(self.owner.node, self.slot.field)
        new = (*old[: self.at], *items, *old[self.at + over :])
        return self.owner.replaced(changed(self.owner.node, self.slot.field, new))


def gaps_of(plant: Plant) -> list[Gap]:
    """Return the gaps in and just below the live part of a plant."""
    if plant.gaps is None:
        plant.gaps = []
        for spot in plant.spots:
            if spot.form.lists and (spot.owner or spot).is_live:
                plant.gaps += [gap for slot in spot.form.lists for gap in _in_list(spot, slot)]
            if spot.slot.sequencer and spot.owner and spot.owner.is_live:
                plant.gaps += _seams(spot, spot.owner, spot.slot.sequencer)
    return plant.gaps


def _in_list(owner: Spot, slot: Slot) -> Iterator[Gap]:
    """Yield the gaps of a list, up to the first item that the run does not get past."""
    if (length := len(getattr(owner.node, slot.field))) >= slot.kind.most:
        return
    items = {each.path[0]: each for each in owner.children if each.slot is slot}
    earlier = [each.size for each in owner.children if each.slot.number < slot.number]
    position, is_reached = owner.number + 1 + sum(earlier), any([s.is_live for s in items.values()])
    for index in range(length + 1):  # later gaps have more at hand
        yield Gap(owner, slot, index, position, is_reached, (index + 1) * (length + 1) ** -1.5)
        if item := items.get(index):
            if is_reached and not _is_passed(item):
                return
            position = item.number + item.size


def _seams(spot: Spot, owner: Spot, sequencer: Form) -> Iterator[Gap]:
    first, second = sequencer.slots
    is_statement = not sequencer.joins_values
    is_body = is_statement or spot.is_called or spot.slot is second or not owner.owner
    if spot.slot is not first and (is_body or (owner.form.named and spot is owner.children[-1])):
        seam = sequencer, spot
        yield Gap(owner, first, 0, spot.number, spot.is_live, SEAM_WEIGHT, seam)
        if is_statement and spot.form is not sequencer and _is_passed(spot):
            yield Gap(owner, first, 1, spot.number + spot.size, True, SEAM_WEIGHT, seam)


def _is_passed(item: Spot) -> bool:
    return item.is_live and not (item.tag == ABRUPT and item.runs == 1)


def steps_for(plant: Plant, constructors: Collection[str]) -> list[Gap]:
    """Return the gaps at which statements with some constructors would run."""
    gaps = [gap for gap in gaps_of(plant) if gap.is_reached and gap.slot.holds_steps]
    return [gap for gap in gaps if gap.slot.admitted.issuperset(constructors)]


def last_gap(plant: Plant, constructors: Collection[str]) -> Gap | None:
    """Return the last of those gaps, which is in the outermost body."""
    return max(steps_for(plant, constructors), key=lambda gap: gap.position, default=None)


def steps_after(plant: Plant, spot: Spot) -> list[Gap]:
    """Return the gaps after a spot at which statements run, the nearest first; or else any."""
    gaps = [gap for gap in gaps_of(plant) if gap.slot.holds_steps]
    widest = max([len(gap.slot.admits) for gap in gaps], default=0)
    gaps = [gap for gap in gaps if len(gap.slot.admits) >= widest - 1]
    reached = [gap for gap in gaps if gap.is_reached] or gaps[-1:]
    later = sorted([gap for gap in reached if gap.position > spot.number], key=lambda g: g.position)
    return later or reached[::-1]


def step_before(plant: Plant, spot: Spot) -> Gap | None:
    """Return the last gap for a statement before a spot, at which the same names are in scope."""
    gaps = [gap for gap in gaps_of(plant) if gap.slot.holds_steps and gap.is_reached]
    gaps = [gap for gap in gaps if gap.position <= spot.number and gap.owner.holds(spot)]
    gaps = [gap for gap in gaps if len(gap.slot.admits) > 2 and not (gap.seam and gap.at)]
    return max(gaps, key=lambda gap: gap.position, default=None)
