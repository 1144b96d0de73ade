"""Small phrases that are known to work: with a hole, as `print □;` and `□ + 1`, or without."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from typing import Any, NamedTuple

from proofs.growth.plant import Plant
from proofs.growth.repertoire import Repertoire
from proofs.growth.spots import Spot
from proofs.growth.stamps import stamp
from proofs.growth.tags import is_plain
from proofs.variation.packing import Packed
from semantics.backwards.drawing import Drawer
from semantics.syntax.tree import Node

LARGEST = 6
REDRAWN_SHARE = 0.6


class Idiom(NamedTuple):
    packed: bytes
    constructor: str
    gives: str | None
    size: int
    hole: int | None = None
    """The number of the spot that is the hole."""
    slot: str = ""
    admits: tuple[str, ...] = ()
    """The constructors that may stand in the hole."""
    computes: bool = False
    """True if its other operands are literals like the hole, and it has given a new plain value."""

    def is_like(self, spot: Spot) -> bool:
        """True for a spot that may be this idiom with a leaf in its hole."""
        return (
            spot.form.name == self.constructor
            and spot.size == self.size + 1
            and not spot.form.named
        )


class Routine(NamedTuple):
    """Two statements, which declare and call a routine that shows what is in its hole."""

    name: str
    declaration: Idiom
    call: Idiom


def packed(spot: Spot, hole: Spot | None = None) -> Idiom:
    size, data = spot.size - (hole.size if hole else 0), Packed(spot.node).data or b""
    found = Idiom(data, spot.form.name, spot.tag, size)
    if not hole:
        return found
    return found._replace(
        hole=hole.number - spot.number, slot=hole.slot.key, admits=hole.slot.admits
    )


def idiom(plant: Plant, spot: Spot, hole: Spot | None, words: Collection[str]) -> Idiom | None:
    """Return a spot as an idiom, if it is small and uses no names from outside but words."""
    if spot.size - (hole.size if hole else 0) > LARGEST:
        return None
    outer = {each.name for each in plant.mentions if not spot.holds(each.spot)}
    own = [
        m.name for m in plant.mentions if spot.holds(m.spot) and not (hole and hole.holds(m.spot))
    ]
    if any(name not in words and (hole or name in outer) for name in own):
        return None
    if not hole:
        return packed(spot)
    is_copy = any(
        is_plain(s.value) and s.tag == spot.tag and s.value == spot.value for s in spot.children
    )
    operands = [s for s in spot.children if s is hole or not s.is_callee]
    is_uniform = all(s is hole or (s.tag == hole.tag and s.size == 1) for s in operands)
    computes = is_plain(spot.value) and is_uniform and not is_copy
    return packed(spot, hole)._replace(computes=computes)


class Idioms:
    """Makes new phrases from idioms."""

    def __init__(self, repertoire: Repertoire, unpacked: Callable[[bytes], Node]) -> None:
        self.forms, self.coerced, self.unpacked = repertoire.forms, repertoire.coerced, unpacked
        self._models: dict[bytes, Plant] = {}

    def filled(
        self,
        idiom: Idiom,
        phrase: Node | None,
        drawer: Drawer,
        names: Mapping[str, str] | None = None,
    ) -> Node:
        if (model := self._models.get(idiom.packed)) is None:
            model = self._models[idiom.packed] = Plant(self.unpacked(idiom.packed), self.forms)
        phrase = self.coerced(phrase, idiom.admits) if phrase else None
        hole = {} if idiom.hole is None else {id(model.spots[idiom.hole].node): phrase}
        new: Node = self.recast(model.tree, drawer, names=names, others=hole)
        return new

    def recast(
        self,
        value: Any,
        drawer: Drawer,
        share: float = REDRAWN_SHARE,
        names: Mapping[str, str] | None = None,
        others: Mapping[int, Any] | None = None,
    ) -> Any:
        """Return a copy with a share of new literals, new `names`, and `others` for some nodes."""

        def copied(value: Any, has_names: bool) -> Any:
            if type(value) is tuple:
                return tuple([copied(item, has_names) for item in value])
            if not isinstance(value, Node):
                return names.get(value, value) if names and has_names else value
            if others and id(value) in others:
                return others[id(value)]
            parts = [
                drawer.field(slot.constructor, slot.field, slot.kind, 1)
                if slot.is_literal and drawer.choices.chance(share)
                else copied(getattr(value, slot.field), bool(slot.names))
                for slot in self.forms[type(value).__name__].slots
            ]
            return type(value)(*parts, span=stamp())

        return copied(value, False)
