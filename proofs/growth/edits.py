"""The edits by which a plant grows. Each proposes a tree, which may well be refused."""

from __future__ import annotations

import contextlib
from collections.abc import Hashable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from proofs.growth.plant import DONE, Gap, Plant, Spot, changed, stamped
from proofs.growth.proposals import UNKNOWN, Made, Proposer, Tagged
from proofs.growth.repertoire import Slot
from proofs.growth.scene import Scene
from semantics.backwards.goals import OPEN, PhraseGoal
from semantics.grammars.kinds import Phrase, Token, leaves
from semantics.rules import notation
from semantics.syntax.tree import Node

if TYPE_CHECKING:
    from proofs.growth.grower import Grower

ROOMS, LAYERS = (0, 0, 1, 1, 2), (0, 1, 1, 1, 2, 2)
SIZES_BY_RULES = (1, 2, 3, 3, 4, 6, 9)
FOCUSED_SHARE, PRINTED_SHARE, LEAST_SOURCE_SHARE = 0.6, 0.7, 0.04
LARGEST_REPEATED = 20
AIM = 5
"""How much likelier a place is if it is near the spot that an edit is aimed at."""


class Edit(NamedTuple):
    tree: Node
    new: Node | None
    """The phrase that it adds or changes, which ought to run."""
    keys: Sequence[Hashable] = ()
    """The decisions about the edit as a whole, such as its place."""
    made: dict[int, Made] = {}
    words: Sequence[str] = ()
    """The quoted names that it brings in, which must prove to mean something."""


class Editor:
    """Makes one edit of a plant, most likely near the spot that it is `aimed` at."""

    def __init__(self, grower: Grower, plant: Plant, aimed: Spot | None = None) -> None:
        self.aimed = aimed if aimed and aimed.owner else None
        self.grower, self.plant, self.choices = grower, plant, grower.choices
        self.repertoire, self.experience = grower.habitat.repertoire, grower.experience
        self.keys: list[Hashable] = []
        self.proposer: Proposer | None = None

    def edit(self, tree: Node, new: Any) -> Edit:
        made, words = (self.proposer.made, self.proposer.words) if self.proposer else ({}, [])
        return Edit(tree, new if isinstance(new, Node) else None, self.keys, made, words)

    def at(self, owner: Spot, position: int) -> Proposer:
        grower, scene = self.grower, Scene(self.plant, owner, position)
        self.proposer = Proposer(grower, scene)
        if self.choices.chance(FOCUSED_SHARE):
            self.proposer.focus = self._some_name(scene)
        return self.proposer

    def _some_name(self, scene: Scene) -> str | None:
        """Choose a name that is mentioned before the place, and best one that is seldom used."""
        if own := [each.name for each in self.plant.mentions if each.spot is self.aimed]:
            return self.choices.pick(own)
        counts: dict[str, int] = {}
        for mention in self.plant.mentions:
            is_own = mention.name not in self.repertoire.words
            if is_own and (mention.spot.number < scene.position or mention.name in counts):
                counts[mention.name] = counts.get(mention.name, 0) + 1
        weights = [1 / count for count in counts.values()]
        return self.choices.weighted(list(counts), weights) if counts else None

    # Places

    def gap(self, constructors: Sequence[str] = (), after: int = 0) -> Gap | None:
        """Choose a gap in a list that admits some constructors. Later ones have more at hand."""
        gaps, weights, trust = [], [], self.experience.trust
        for gap in self.plant.gaps:
            if gap.position >= after and all([name in gap.slot.admits for name in constructors]):
                length = len(getattr(gap.owner.node, gap.slot.field)) + 1
                gaps.append(gap)
                weight = trust(_key_of(gap)) * (gap.index + 1) * length**-1.5
                weights.append(weight * (AIM if self._is_near(gap) else 1))
        if not gaps:
            return None
        self.keys.append(_key_of(gap := self.choices.weighted(gaps, weights)))
        return gap

    def spot(self, purpose: str, spots: Sequence[Spot]) -> Spot | None:
        if not spots:
            return None
        weights = [self.experience.trust((purpose, s.slot.key)) * self._aim(s) for s in spots]
        spot = self.choices.weighted(spots, weights)
        self.keys.append((purpose, spot.slot.key))
        return spot

    def _aim(self, spot: Spot) -> float:
        return AIM * 2 if spot is self.aimed else AIM / 2 if spot.owner is self.aimed else 1

    def _is_near(self, gap: Gap) -> bool:
        """True for a gap in the spot that is aimed at, or beside the item that it is part of."""
        item = (
            next((each for each in self.aimed.ancestry() if each.path), None)
            if self.aimed
            else None
        )
        is_beside = item and item.owner is gap.owner and 0 <= gap.index - item.path[0] <= 1
        return bool(is_beside) or gap.owner is self.aimed

    def _live(self) -> list[Spot]:
        return [spot for spot in self.plant.spots[1:] if spot.is_live]

    # New phrases

    def insert(self) -> Edit | None:
        """Put a new item into a list."""
        if not (gap := self.gap()):
            return None
        proposer, slot = self.at(gap.owner, gap.position), gap.slot
        if not isinstance(slot.kind.item, Phrase):
            item = proposer.filling(slot, slot.kind.item, (), 0, self.keys).value
        else:
            near = [each for each in gap.owner.children if each.slot is slot][: gap.index + 1]
            item = self._by_rules(near[-1], False) if near else None
            item = item or self._proposed(proposer, slot, slot.admits)
        return self.edit(gap.filled(item), item)

    def replace(self) -> Edit | None:
        """Put a new phrase in the place of one that is mostly small."""
        largest = self.choices.pick((1, 1, 1, 3, 6))
        spot = self.spot("replace", [spot for spot in self._live() if spot.size <= largest])
        if not (spot and spot.owner):
            return None
        proposer, admits = self.at(spot.owner, spot.number), self.repertoire.in_place_of(spot)
        new = self._by_rules(spot, True) or self._proposed(proposer, spot.slot, admits)
        return self.edit(spot.replaced(new), new)

    def reuse(self) -> Edit | None:
        """Put a variable, or a copy of an earlier phrase, in the place of a leaf with its tag."""
        spot = self.spot("reuse", [spot for spot in self._live() if spot.size == 1 and spot.tag])
        if not (spot and spot.owner and spot.tag):
            return None
        proposer = self.at(spot.owner, spot.number)
        ready = proposer.ready(self.repertoire.in_place_of(spot))
        options = [*ready.get(spot.tag, ()), *ready.get(UNKNOWN, ())]
        if not (options := [each for each in options if each.name or each.spot]):
            return None
        new, _ = proposer.taken(options)
        return self.edit(spot.replaced(new), new)

    def surround(self) -> Edit | None:
        """Put a new node around a phrase, or around a few items of a list."""
        spot = self.spot("surround", self._live())
        if not (spot and spot.owner):
            return None
        proposer, admits = self.at(spot.owner, spot.number), self.repertoire.in_place_of(spot)
        inner, holders = Tagged(spot.node, spot.tag), self.repertoire.holders(spot.form.name)
        if len(spot.path) == 1 and self.choices.chance(0.5):
            run = getattr(spot.owner.node, spot.slot.field)[spot.path[0] :]
            run = run[: self.choices.pick((1, 2, 3, len(run)))]
            alike = [s for s in holders if s.is_list and s.admits == spot.slot.admits]
            if new := self.within(proposer, proposer.wrapped(Tagged(run, DONE), alike), admits):
                gap = Gap(spot.owner, spot.slot, spot.path[0], spot.number, True)
                return self.edit(gap.filled(new, over=len(run)), new)
        if (known := proposer.operated_on(inner, spot.tag)) and type(
            known.value
        ).__name__ in admits:
            return self.edit(spot.replaced(known.value), known.value)
        outer = proposer.wrapped(inner, holders) if self.choices.chance(0.25) else inner
        direct = outer and [
            s
            for s in self.repertoire.holders(type(outer.value).__name__)
            if s.constructor in admits
        ]
        outer = outer and (
            proposer.wrapped(outer, direct) if direct else proposer.fitted(outer, admits)
        )
        return outer and self.edit(spot.replaced(outer.value), outer.value)

    def refill(self) -> Edit | None:
        """Draw one field again: an operator, a name, a literal, or a part that is absent."""
        options = [(s, slot) for s in self._live() for slot in s.form.slots if _is_plain(s, slot)]
        if not options:
            return None
        spot, slot = self.choices.weighted(options, [self._aim(spot) for spot, _ in options])
        keys: list[Hashable] = []
        proposer = self.at(spot, spot.number)
        context = tuple([child.tag for child in spot.children[:1]])
        value = proposer.filling(slot, slot.kind, context, 0, keys).value
        new = changed(spot.node, slot.field, value)
        proposer.made[id(new.span)] = Made(new, keys, None)
        return self.edit(spot.replaced(new), new)

    def show(self) -> Edit | None:
        """Print something that is at hand, in the way of an item that is known to print."""
        if not self.experience.printers:
            return None
        printer = self.choices.pick(self.experience.printers)
        if not (gap := self.gap([printer.constructor])):
            return None
        proposer = self.at(gap.owner, gap.position)
        proposer.focus = proposer.focus or self._some_name(proposer.scene)
        layers = self.choices.pick((0, 0, 1))
        inner = self.within(proposer, self._seed(proposer), printer.admits, layers)
        item = inner and proposer.printing(inner, gap.slot.admits)
        return item and self.edit(gap.filled(item), item)

    def as_item(self, proposer: Proposer, phrase: Tagged | None, admits: tuple[str, ...]) -> Any:
        """Return a phrase as an item of a list, and mostly as one that prints it."""
        if (
            phrase
            and type(phrase.value).__name__ not in admits
            and self.choices.chance(PRINTED_SHARE)
        ):
            if item := proposer.printing(phrase.value, admits):
                return item
        return self.within(proposer, phrase, admits)

    def steps_after(self, spot: Spot) -> list[Gap]:
        """Return the gaps after a spot at which statements run, the nearest first."""
        gaps = [gap for gap in self.plant.gaps if gap.slot.holds_steps]
        gaps = [gap for gap in gaps if gap.position > spot.number]
        reached = [
            gap for gap in gaps if gap.is_reached and gap.slot.admits == gaps[-1].slot.admits
        ]
        return sorted(reached, key=lambda gap: gap.position) or gaps[-1:]

    def _proposed(self, proposer: Proposer, slot: Slot, admits: tuple[str, ...]) -> Any:
        """Make a phrase from the top down or, around something at hand, from the bottom up."""
        self.keys.append(("source", "grammar"))
        if self.choices.chance(0.6 if proposer.focus else 0.3):
            seed, layers = self._seed(proposer), self.choices.pick(LAYERS)
            for _ in range(layers):
                seed = seed and self._operated_on(proposer, seed)
            if new := self.as_item(proposer, seed, admits):
                return new
        return proposer.compound(slot, self.choices.pick(ROOMS), admits).value

    def _seed(self, proposer: Proposer) -> Tagged | None:
        """Return a use of the name in focus, or a copy of a phrase with a seldom seen tag."""
        spots = [spot for spot, _ in proposer.scene.phrases if spot.tag != DONE]
        if proposer.focus and not (spots and self.choices.chance(0.25)):
            return proposer.about(proposer.focus)
        if not spots:
            return None
        tags = [spot.tag for spot in spots]
        spot = self.choices.weighted(spots, [1 / tags.count(tag) for tag in tags])
        return Tagged(stamped(spot.node), spot.tag)

    def within(
        self, proposer: Proposer, phrase: Tagged | None, admits: tuple[str, ...], layers: int = 0
    ) -> Any:
        """Wrap a phrase in some nodes of its own sort, and then so that a slot admits it."""
        for _ in range(layers):
            phrase = phrase and self._operated_on(proposer, phrase)
        if phrase and type(phrase.value).__name__ not in admits:
            phrase = proposer.fitted(phrase, admits)
        return phrase and phrase.value

    def _operated_on(self, proposer: Proposer, phrase: Tagged) -> Tagged:
        slots = self.repertoire.operations_on(type(phrase.value).__name__)
        return proposer.operated_on(phrase) or proposer.wrapped(phrase, slots) or phrase

    def _by_rules(self, spot: Spot, keeps_result: bool) -> Node | None:
        """Run the static rules backwards at the goal that the checker has met at a spot."""
        grower, trust = self.grower, self.experience.trust
        own, other = trust(("source", "rules")), trust(("source", "grammar"))
        share = min(max(own / (own + other) * 0.7, LEAST_SOURCE_SHARE), 1 - LEAST_SOURCE_SHARE)
        if not (grower.habitat.theory.statics and self.choices.chance(share)):
            return None
        kinds = [kind for kind in leaves(spot.slot.kind) if isinstance(kind, Phrase)]
        if not (proof := grower.goals(self.plant).get(id(spot.node.span))):
            return None
        search, judgment = grower.search, proof.judgment
        result = proof.result if keeps_result and judgment.name in search.planner.results else OPEN
        result = notation.DONE if judgment.gives_done else result
        size = self.choices.pick(SIZES_BY_RULES)
        search.restart(self.proposer.focus if self.proposer else None, proof.contexts)
        with contextlib.suppress(Exception):  # a rule may fail on a goal that it never leads to
            if met := search.meet(PhraseGoal(judgment, proof.contexts, kinds[0], result, size)):
                self.keys.append(("source", "rules"))
                new: Node = stamped(search.drawer.filled(met.phrase))
                return new
        return None

    # Old phrases

    def repeat(self) -> Edit | None:
        """Copy an item of a list to a later place, where it may meet other values."""
        items = [s for s in self._live() if len(s.path) == 1 and s.size <= LARGEST_REPEATED]
        spot = self.spot("repeat", items)
        if not (spot and (gap := self.gap([spot.form.name], spot.number + spot.size))):
            return None
        return self.edit(gap.filled(new := stamped(spot.node)), new)

    def prunings(self) -> Iterator[Edit]:
        """Yield the plant without an item, or with a part in the place of a phrase, largest first.

        The spot that is aimed at stays, and so do the first mentions of its names.
        """
        aimed, first = self.aimed, {m.name: m.spot for m in reversed(self.plant.mentions)}
        inside = self.plant.spots[aimed.number : aimed.number + aimed.size] if aimed else []
        needed = {first[m.name] for m in self.plant.mentions if m.spot in inside}.union(inside[:1])
        holders = {outer for spot in needed for outer in spot.ancestry()}
        for spot in sorted(self.plant.spots[1:], key=lambda each: -each.size):
            if spot.slot.is_list and len(spot.path) == 1 and spot.owner and spot not in holders:
                if len(getattr(spot.owner.node, spot.slot.field)) > self.repertoire.least(
                    spot.slot
                ):
                    yield Edit(spot.replaced([]), None)
            admits = self.repertoire.in_place_of(spot)
            parts = [each for each in spot.children if each.form.name in admits and each.is_live]
            parts = [each for each in parts if spot not in holders or each in holders]
            yield from [
                Edit(spot.replaced(part.node), None) for part in parts[:1] if spot not in needed
            ]

    def prune(self) -> Edit | None:
        """Take out some items of a list, or put a part of a phrase in its place."""
        if not (spot := self.choices.pick(self.plant.spots)).owner:
            return None
        admits = self.repertoire.in_place_of(spot)
        inside = self.plant.spots[spot.number + 1 : spot.number + spot.size]
        parts = [each.node for each in inside if each.form.name in admits]
        if parts and not (len(spot.path) == 1 and self.choices.chance(0.6)):
            return self.edit(spot.replaced(self.choices.pick(parts[:4])), None)
        while spot.owner and not (spot.slot.is_list and spot.path):
            spot = spot.owner
        if not spot.owner:
            return None
        spare = len(getattr(spot.owner.node, spot.slot.field)) - self.repertoire.least(spot.slot)
        count = min(self.choices.pick((1, 1, 2, spare // 2 + 1)), spare)
        gap = Gap(spot.owner, spot.slot, spot.path[0], spot.number, True)
        return self.edit(gap.filled(over=count), None) if count else None

    def rename(self) -> Edit | None:
        """Give a name another's spelling everywhere, so that the two clash."""
        names = {each.name: each.slot.names for each in self.plant.mentions}
        if len(names) < 2:
            return None
        old, new = self.choices.sample(list(names), 2)
        if names[old] != names[new] or new in self.repertoire.words:
            return None
        return self.edit(self.repertoire.renamed(self.plant, {old: new}), None)

    def christen(self, word: str | None = None) -> Edit | None:
        """Give a name a spelling that the definition quotes, such as `init`."""
        words = self.repertoire.words
        word = word or (self.choices.pick(list(words)) if words else "")
        mentions = [m for m in self.plant.mentions if m.slot.names == words.get(word)]
        names = list(dict.fromkeys([each.name for each in mentions if each.name not in words]))
        if not names:
            return None
        tree = self.repertoire.renamed(self.plant, {self.choices.pick(names): word})
        return Edit(tree, None, words=[word])

    # Other plants

    def graft(self, donor: Plant) -> Edit | None:
        """Take in another program: its statements at a gap, and its declarations with their like."""
        donor = Plant(stamped(self._apart(donor)), self.repertoire.forms)
        pieces = list(self._pieces(donor.spots[0]))
        if not pieces or not (edit := self._placed(pieces.pop())):
            return None
        tree = edit.tree
        for spots in pieces:
            slot, host = spots[0].slot, Plant(tree, self.repertoire.forms)
            owner = next((spot for spot in host.spots if slot in spot.form.slots), None)
            if owner and slot.is_list:
                tree = Gap(owner, slot, 0, 0, True).filled(*[spot.node for spot in spots])
        return edit._replace(tree=tree)

    def _apart(self, donor: Plant) -> Node:
        """Rename most of a donor's names, so that they differ from this plant's."""
        proposer, names = self.at(self.plant.spots[0], 0), dict[str, str]()
        taken = [mention.name for mention in self.plant.mentions]
        own = [mention.name for mention in donor.mentions]
        for name, _, slot, _ in donor.mentions:
            if name not in names and name not in self.repertoire.words:
                is_kept = name not in taken or self.choices.chance(self.grower.clash_share)
                new = (
                    name
                    if is_kept
                    else proposer.new_name(Token(slot.names or "", str), taken + own)
                )
                names[name] = name if new in own else new
                own.append(new)
        return self.repertoire.renamed(donor, names)

    def _pieces(self, spot: Spot) -> Iterator[list[Spot]]:
        """Yield the lists and the phrases that a program's fixed frame holds."""
        quoted = {(m.name, m.slot) for m in self.plant.mentions if m.name in self.repertoire.words}
        for slot in spot.form.nested:
            parts = [each for each in spot.children if each.slot is slot]
            frames = [each for each in parts if _is_frame(each, quoted)]
            if rest := [each for each in parts if each not in frames]:
                yield rest
            for frame in frames:
                yield from self._pieces(frame)

    def _placed(self, spots: list[Spot]) -> Edit | None:
        first = spots[0]
        if first.slot.is_list:
            gap = self.gap([spot.form.name for spot in spots])
            return gap and self.edit(gap.filled(*[s.node for s in spots]), spots[-1].node)
        places = [spot for spot in self._live() if first.form.name in spot.slot.admits]
        if not (old := self.spot("graft", places)) or not old.owner:
            return None
        pairs = self.repertoire.joints(first.form.name, old.form.name, old.slot.admits)
        if not pairs or (old.size == 1 and self.choices.chance(0.4)):
            return self.edit(old.replaced(first.node), first.node)
        weights = [self.experience.trust(("join", a.key, b.key)) for a, b in pairs]
        a, b = self.choices.weighted(pairs, weights)
        self.keys.append(("join", a.key, b.key))
        given = {a: Tagged(first.node, UNKNOWN), b: Tagged(old.node, old.tag)}
        new = self.at(old.owner, old.number).built(self.repertoire.forms[a.constructor], 0, given)
        return self.edit(old.replaced(new.value), first.node)


def _key_of(gap: Gap) -> Hashable:
    return "gap", gap.slot.key, gap.is_reached


def _is_plain(spot: Spot, slot: Slot) -> bool:
    return not (slot.admits and getattr(spot.node, slot.field)) and slot.has_variety


def _is_frame(spot: Spot, quoted: set[tuple[str, Slot]]) -> bool:
    """True for a node that every program has, such as the block or the function `main`."""
    if not spot.slot.is_list:
        return len(spot.slot.admits) == 1
    names = [(getattr(spot.node, slot.field), slot) for slot in spot.form.named]
    return any(name in quoted for name in names)
