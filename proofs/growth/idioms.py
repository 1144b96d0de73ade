"""Small phrases with a hole that are known to work, such as `print □;` or `□ + 1`."""

from __future__ import annotations

from collections.abc import Callable, Collection
from typing import Any, NamedTuple

from proofs.growth.plant import ABRUPT, DONE, Plant, Spot, stamp
from proofs.growth.repertoire import Repertoire
from proofs.variation.packing import Packed
from semantics.backwards.drawing import Drawer
from semantics.grammars.kinds import Token
from semantics.syntax.tree import Node

LARGEST = 6
REDRAWN_SHARE = 0.6


class Idiom(NamedTuple):
    packed: bytes
    hole: int
    """The number of the spot that is the hole."""
    constructor: str
    admits: tuple[str, ...]
    """The constructors that may stand in the hole."""
    gives: str | None
    size: int


def idiom(plant: Plant, spot: Spot, hole: Spot, words: Collection[str]) -> Idiom | None:
    """Return a spot as an idiom, if it is small, and has no names outside the hole but words."""
    inside = range(spot.number, spot.number + spot.size)
    in_hole = range(hole.number, hole.number + hole.size)
    names = [
        m.name for m in plant.mentions if m.spot.number in inside and m.spot.number not in in_hole
    ]
    size = spot.size - hole.size
    if size >= LARGEST or hole.tag in (None, ABRUPT, DONE) or not set(names) <= set(words):
        return None
    packed, at = Packed(spot.node).data or b"", hole.number - spot.number
    return Idiom(packed, at, spot.form.name, hole.slot.admits, spot.tag, size)


class Idioms:
    """Fills the holes of idioms."""

    def __init__(self, repertoire: Repertoire, unpacked: Callable[[bytes], Node]) -> None:
        self.repertoire, self.unpacked = repertoire, unpacked
        self._models: dict[bytes, Plant] = {}

    def filled(self, idiom: Idiom, phrase: Node, drawer: Drawer) -> Node:
        """Return a new phrase. Some of the idiom's literals are drawn again."""
        if (model := self._models.get(idiom.packed)) is None:
            model = Plant(self.unpacked(idiom.packed), self.repertoire.forms)
            self._models[idiom.packed] = model
        hole = model.spots[idiom.hole].node
        new: Node = recast(model.tree, self.repertoire, drawer, REDRAWN_SHARE, {id(hole): phrase})
        return new


def recast(
    value: Any, repertoire: Repertoire, drawer: Drawer, share: float, others: dict[int, Node]
) -> Any:
    """Return a copy with new stamps, a share of new literals, and `others` for some nodes."""
    if type(value) is tuple:
        return tuple([recast(item, repertoire, drawer, share, others) for item in value])
    if not isinstance(value, Node) or id(value) in others:
        return others.get(id(value), value)
    parts = []
    for slot in repertoire.forms[type(value).__name__].slots:
        if type(slot.kind) is Token and not slot.names and drawer.choices.chance(share):
            parts.append(drawer.field(slot.constructor, slot.field, slot.kind, 1))
        else:
            parts.append(recast(getattr(value, slot.field), repertoire, drawer, share, others))
    return type(value)(*parts, span=stamp())
