"""Takes a small program into a plant: its statements at a gap, and its declarations at the top."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from proofs.growth.building import Tagged
from proofs.growth.editor import Edit, Editor
from proofs.growth.gaps import Gap, last_gap
from proofs.growth.plant import Plant
from proofs.growth.proposals import Proposer
from proofs.growth.scene import AROUND, BEFORE
from proofs.growth.spots import Spot

LARGEST_LINKED = 4
"""A declaration of more nodes is likely to be what the donor is about."""
REPLACED_SHARE = 0.3


class Graft:
    def __init__(
        self, editor: Editor, donor: Plant, redrawn_share: float, is_last: bool = False
    ) -> None:
        self.is_last = is_last
        self.editor, self.donor, self.redrawn_share = editor, donor, redrawn_share
        self.grower, self.choices, self.repertoire = (
            editor.grower,
            editor.choices,
            editor.repertoire,
        )
        self.names: dict[str, str] = {}
        self.dropped: list[Spot] = []

    def edit(self) -> Edit | None:
        *others, main = list(self._pieces(self.donor.spots[0])) or [[]]
        is_value = self.editor.has_only_result and len(main) == 1
        if not (edit := main and ((not is_value and self._at_gap(main)) or self._joined(main[0]))):
            return None
        tree = edit.tree
        for spots in others:
            slot, host = spots[0].slot, Plant(tree, self.repertoire.forms)
            owner = next((spot for spot in host.spots if slot in spot.form.slots), None)
            if owner and slot.is_list:
                tree = Gap(owner, slot, 0, 0).filled(*map(self._copied, spots))
        return edit._replace(tree=tree)

    def _pieces(self, spot: Spot) -> Iterator[list[Spot]]:
        """Yield the lists and the phrases that a program's fixed frame holds."""
        frames = []
        for slot in spot.form.nested:
            parts = [each for each in spot.children if each.slot is slot]
            frames += [each for each in parts if self._is_frame(each)]
            if rest := [each for each in parts if each not in frames]:
                yield rest
        for frame in frames:
            yield from self._pieces(frame)

    def _is_frame(self, spot: Spot) -> bool:
        """True for a node that every program has, such as the block or the function `main`."""
        if not spot.slot.is_list:
            return len(spot.slot.admits) == 1 and not spot.form.named
        names = [m.name for m in self.donor.mentions if m.spot is spot and spot.size > 1]
        hosts = [m.name for m in self.editor.plant.mentions if m.spot.form is spot.form]
        return any(name in self.repertoire.words and name in hosts for name in names)

    def _at_gap(self, spots: list[Spot]) -> Edit | None:
        if sequencer := spots[0].slot.sequencer:
            while spots[-1].form is sequencer:
                spots = [*spots[:-1], *spots[-1].children]
        elif not spots[0].slot.is_list:
            return None
        names = [spot.form.name for spot in spots]
        if not (
            gap := last_gap(self.editor.plant, names) if self.is_last else self.editor.gap(names)
        ):
            return None
        self._link(self.editor.at(gap), [] if self.is_last else spots[:-1])
        self._rename()
        items = [self._copied(spot) for spot in spots if spot not in self.dropped]
        return self.editor.edit(gap.filled(*items), items[-1])

    def _joined(self, spot: Spot) -> Edit | None:
        """Put a phrase in the place of a leaf, or with an old phrase into a new node."""
        editor, name = self.editor, spot.form.name
        spots = editor.tails if editor.has_only_result else editor.live
        if not (old := editor.spot("graft", [each for each in spots if name in each.slot.admits])):
            return None
        self._rename()
        new = self._copied(spot)
        if old.size == 1 and self.choices.chance(REPLACED_SHARE):
            return editor.put(old, new)
        return editor.adjoined(old, editor.at(old), Tagged(new, spot.tag)) or editor.put(old, new)

    def _link(self, proposer: Proposer, items: list[Spot]) -> None:
        """Let the plant's own variables stand for some of the donor's, so that the two interact."""
        first = {each.name: each for each in reversed(self.donor.mentions)}
        visible = [name for name in proposer.scene.names if name.relation in (AROUND, BEFORE)]
        for name, spot, slot, trait in first.values():
            if spot in items and spot.size <= LARGEST_LINKED and spot not in self.dropped:
                alike = [
                    each.text for each in visible if (each.source, each.trait) == (slot.key, trait)
                ]
                if alike and self.choices.chance(self.grower.link_share):
                    self.names[name] = self.choices.pick(alike)
                    self.dropped.append(spot)

    def _rename(self) -> None:
        """Rename most of the donor's other names, so that they differ from the plant's."""
        taken = [mention.name for mention in self.editor.plant.mentions]
        own = [*self.names.values(), *[mention.name for mention in self.donor.mentions]]
        for name, _, slot, _ in self.donor.mentions:
            if name not in self.names and name not in self.repertoire.words:
                new = name
                if name in taken and not self.choices.chance(self.grower.clash_share):
                    new = self.grower.drawer.new_name(slot.names or "", taken + own)
                self.names[name] = name if new in own else new
                own.append(new)

    def _copied(self, spot: Spot) -> Any:
        return self.grower.idioms.recast(
            spot.node, self.grower.drawer, self.redrawn_share, self.names
        )
