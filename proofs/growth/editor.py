"""What the edits have in common: choosing a place, and making a phrase that fits it."""

from __future__ import annotations

import contextlib
from collections.abc import Hashable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from proofs.growth.building import Made, Tagged
from proofs.growth.forms import Slot
from proofs.growth.gaps import Gap, gaps_of, steps_after
from proofs.growth.idioms import REDRAWN_SHARE
from proofs.growth.plant import Mention, Plant
from proofs.growth.proposals import Proposer
from proofs.growth.repertoire import DEEPEST_TYPE
from proofs.growth.scene import Scene
from proofs.growth.spots import Spot
from proofs.growth.stamps import stamped
from proofs.growth.tags import DONE
from semantics.backwards.goals import OPEN, PhraseGoal
from semantics.grammars.kinds import Phrase, leaves
from semantics.rules import notation
from semantics.syntax.tree import Node

if TYPE_CHECKING:
    from proofs.growth.grower import Grower

ROOMS, LAYERS = (0, 0, 1, 1, 2), (0, 1, 1, 1, 2, 2)
SIZES_BY_RULES = (1, 2, 3, 3, 4, 6, 9)
FOCUSED_SHARE, BOTTOM_UP_SHARE, COPIED_SHARE, PRINTED_SHARE = 0.7, 0.5, 0.25, 0.7
BY_RULES_SHARES = (0.03, 0.6)
"""The least and the greatest share of new phrases that come from the static rules."""
NEAREST_SHARE, FETCHED_SHARE = 0.65, 0.7
AIM = 5
"""How much likelier a place is if it is near the spot that an edit is aimed at."""


class Edit(NamedTuple):
    tree: Node
    new: Node | None = None
    """The phrase that it adds or changes, which ought to run."""
    keys: Sequence[tuple[Any, ...]] = ()
    """The decisions about the edit as a whole, such as its place."""
    made: dict[int, Made] | None = None
    words: Sequence[str] = ()
    """The quoted names that it brings in, which must prove to mean something."""
    focus: str | None = None
    """A name that the next edits would do well to use."""
    aim: Node | None = None
    """A node at which they are to be aimed."""
    must_show: bool = False
    """True if it has failed unless the output is longer."""


class Editor:
    """Makes one edit of a plant, most likely near the spot that it is `aimed` at."""

    def __init__(self, grower: Grower, plant: Plant, aimed: Spot | None = None) -> None:
        self.grower, self.plant, self.choices = grower, plant, grower.choices
        self.repertoire, self.experience = grower.habitat.repertoire, grower.experience
        self.aimed = aimed if aimed and aimed.owner else None
        self.aim: float = AIM
        self.focus: str | None = None
        self._new_names: list[str] = []
        self.keys: list[Any] = []
        self._proposer: Proposer | None = None

    def edit(self, tree: Node, new: Any) -> Edit:
        made, words = (self._proposer.made, self._proposer.words) if self._proposer else ({}, [])
        return Edit(tree, new if isinstance(new, Node) else None, self.keys, made, words)

    def put(self, place: Gap | Spot, new: Any) -> Edit | None:
        if new is None:
            return None
        if isinstance(place, Gap):
            return self.edit(place.filled(new), new)
        new = self.repertoire.coerced(new, place.slot.admits)
        return self.edit(place.replaced(new), new)

    def put_all(self, gap: Gap, items: Sequence[Any]) -> Edit | None:
        """Fill a gap with those items that could be made."""
        made = list(filter(None, items))
        return self.edit(gap.filled(*made), made[-1]) if made else None

    def adjoined(self, spot: Spot, proposer: Proposer, phrase: Tagged) -> Edit | None:
        """Put the phrase at a spot, and another one, into a new node.

        Where nothing prints but the program's result, that node must be one like a pair.
        """
        name, must_show = type(phrase.value).__name__, self.has_only_result
        if not (pairs := self.repertoire.joints(spot.form.name, name, spot.slot.admits)):
            return None
        keys = [("join", a.key, b.key, must_show) for a, b in pairs]
        # Few nodes will do, so one that has never worked is tried only out of curiosity.
        prior = 0.5 if self.grower.is_curious else 0.05
        weights = [self.experience.rate(key, prior) ** 4 for key in keys]
        at = self.choices.weighted(range(len(pairs)), weights)
        self.keys.append(keys[at])
        old, new = pairs[at]
        given = {old: Tagged(spot.node, spot.tag), new: phrase}
        joint = proposer.built(self.repertoire.forms[old.constructor], 0, given)
        return self.edit(spot.replaced(joint.value), phrase.value)._replace(must_show=must_show)

    def recast(
        self,
        phrase: Node,
        share: float = REDRAWN_SHARE,
        names: Mapping[str, str] | None = None,
        others: Mapping[int, Any] | None = None,
    ) -> Node:
        new: Node = self.grower.idioms.recast(phrase, self.grower.drawer, share, names, others)
        return new

    # Names

    @property
    def declarations(self) -> list[Mention]:
        """The first mention of each name that the plant has chosen."""
        first = {each.name: each for each in reversed(self.plant.mentions)}
        return [each for name, each in first.items() if name not in self.repertoire.words]

    def new_name(self, slot: Slot) -> str:
        taken = [*self._new_names, *[each.name for each in self.plant.mentions]]
        self._new_names.append(self.grower.drawer.new_name(slot.names or "", taken))
        return self._new_names[-1]

    def variable(self, proposer: Proposer, name: str) -> Tagged | None:
        """Return a use of a name, which the plant need not have yet."""
        slots = self.repertoire.variables
        if (known := proposer.about(name, slots)) or not slots:
            return known
        slot = max(slots, key=lambda each: self.experience.counts.get((each.constructor,), (0, 0)))
        return proposer.built(
            self.repertoire.forms[slot.constructor], 0, {slot: Tagged(name, None)}
        )

    def declaration(
        self, proposer: Proposer, gap: Gap, name: str, value: Tagged | None = None
    ) -> Node | None:
        slots = [slot for slot in self.repertoire.stores if self.experience.declaring.get(slot.key)]
        return self.store(proposer, gap, slots, name, value)

    def store(
        self, proposer: Proposer, gap: Gap, slots: Sequence[Slot], name: str, value: Tagged | None
    ) -> Node | None:
        """Return a statement with a name in one of some slots, and perhaps with a given value."""
        if not slots:
            return None
        forms, rate = self.repertoire.forms, self.experience.rate
        weights = [forms[s.constructor].bulk ** -5 * rate((s.constructor,)) for s in slots]
        form = forms[(slot := self.choices.weighted(slots, weights)).constructor]
        target = Tagged(name, None) if slot.names else self.variable(proposer, name)
        given = {s: each for s, each in [(slot, target), (form.operands[-1], value)] if each}
        return self.fitted(proposer, proposer.built(form, 0, given), gap.slot.admits)

    # Places

    def at(self, place: Gap | Spot) -> Proposer:
        """Return a proposer for a place. It mostly has a name in focus."""
        position = place.position if isinstance(place, Gap) else place.number
        scene = Scene(self.plant, place.owner or self.plant.spots[0], position)
        self._proposer = Proposer(self.grower, scene)
        if self.choices.chance(FOCUSED_SHARE):
            self._proposer.focus = self.some_name(position)
        return self._proposer

    def some_name(self, position: int) -> str | None:
        """Choose a name that is mentioned before a position, and best one that is seldom used."""
        counts: dict[str, float] = {}
        for name, spot, _, _ in self.plant.mentions:
            if spot is self.aimed or name == self.focus:
                return name
            if (spot.number < position or name in counts) and name not in self.repertoire.words:
                counts[name] = counts.get(name, 1) + 1
        weights = [1 / count for count in counts.values()]
        return self.choices.weighted(list(counts), weights) if counts else None

    def gap(self, constructors: Sequence[str] = (), after: int = 0) -> Gap | None:
        """Choose a gap that admits some constructors."""
        wanted, trusts = set(constructors), dict[Hashable, float]()
        gaps, weights = [], []
        for gap in gaps_of(self.plant):
            if gap.position >= after:
                if (trust := trusts.get(key := (gap.slot, gap.is_reached))) is None:
                    fits = wanted.issubset(gap.slot.admits)
                    trust = trusts[key] = fits * self.experience.trust(gap.key)
                gaps.append(gap)
                weights.append(
                    trust * gap.weight * (self.aim if self.aimed and self._is_near(gap) else 1)
                )
        if not any(weights):
            return None
        self.keys.append((gap := self.choices.weighted(gaps, weights)).key)
        return gap

    def soon_after(self, spot: Spot) -> Gap | None:
        """Choose a gap for a statement after a spot, and mostly the nearest."""
        if not (gaps := [g for g in steps_after(self.plant, spot) if not spot.holds(g.owner)]):
            return None
        return gaps[0] if self.choices.chance(NEAREST_SHARE) else self.choices.pick(gaps)

    def _is_near(self, gap: Gap) -> bool:
        """True for a gap in the spot that is aimed at, or beside the item that it is part of."""
        ancestry = self.aimed.ancestry() if self.aimed else []
        item = next((each for each in ancestry if each.slot.holds_steps), ancestry[0])
        return ancestry[0].holds(gap.owner) or gap.position in (
            item.number,
            item.number + item.size,
        )

    def spot(self, purpose: str, spots: Sequence[Spot]) -> Spot | None:
        """Choose a spot, by how well edits with this purpose have done in its slot."""
        if not spots:
            return None
        trusts = {s: self.experience.trust((purpose, s.key)) for s in {each.slot for each in spots}}
        weights = [trusts[spot.slot] for spot in spots]
        if self.aimed:
            weights = [w * self.aim_at(spot) for w, spot in zip(weights, spots, strict=True)]
        self.keys.append((purpose, (spot := self.choices.weighted(spots, weights)).slot.key))
        return spot

    def aim_at(self, spot: Spot) -> float:
        return (
            self.aim * (2 if spot is self.aimed else 1) if self.aimed in (spot, spot.owner) else 1
        )

    @property
    def live(self) -> list[Spot]:
        return [spot for spot in self.plant.spots[1:] if spot.is_live]

    @property
    def has_only_result(self) -> bool:
        return (
            self.grower.habitat.has_runs
            and self.plant.prints_result
            and not self.experience.printer
        )

    @property
    def tails(self) -> list[Spot]:
        """The phrases whose value is the program's result, from the outermost in."""
        found = self.plant.spots[0].children[-1:]
        while found and found[-1].children:
            outer, last = found[-1], found[-1].children[-1]
            if not (last.runs and last.tag == outer.tag and last.value == outer.value):
                break
            found.append(last)
        return found

    # Phrases

    def by_grammar(self, proposer: Proposer, slot: Slot, admits: tuple[str, ...]) -> Any:
        """Make a phrase from the top down or, around something at hand, from the bottom up."""
        self.keys.append(("source", "grammar"))
        if self.choices.chance(BOTTOM_UP_SHARE):
            phrase = self.operated_on(proposer, self.seed(proposer), self.choices.pick(LAYERS))
            if new := self.as_item(proposer, phrase, admits):
                return new
        return proposer.compound(slot, self.choices.pick(ROOMS), admits).value

    def seed(self, proposer: Proposer) -> Tagged | None:
        """Return a use of the name in focus, or a copy of a phrase with a seldom seen tag."""
        if proposer.focus and not self.choices.chance(COPIED_SHARE):
            return proposer.about(proposer.focus, self.repertoire.named)
        if not (spots := [spot for spot, _ in proposer.scene.phrases if spot.tag != DONE]):
            return None
        tags = [spot.tag for spot in spots]
        spot = self.choices.weighted(spots, [1 / tags.count(tag) for tag in tags])
        return Tagged(stamped(spot.node), spot.tag)

    def operated_on(self, proposer: Proposer, phrase: Tagged | None, layers: int) -> Tagged | None:
        """Wrap a phrase in some nodes of its own sort."""
        if phrase and self.choices.chance(FETCHED_SHARE):
            phrase = Tagged(self.repertoire.coerced(phrase.value, ()), phrase.tag)
        for _ in range(layers):
            if phrase:
                slots = self.repertoire.operations_on(type(phrase.value).__name__)
                phrase = proposer.operated_on(phrase) or proposer.wrapped(phrase, slots) or phrase
        return phrase

    def fitted(
        self, proposer: Proposer, phrase: Tagged | None, admits: tuple[str, ...]
    ) -> Node | None:
        """Return a phrase as one of some constructors, wrapped if need be; or None."""
        if phrase and type(phrase.value).__name__ not in admits:
            phrase = proposer.fitted(phrase, admits)
        return phrase.value if phrase else None

    def as_item(self, proposer: Proposer, phrase: Tagged | None, admits: tuple[str, ...]) -> Any:
        """Return a phrase as an item of a list, and mostly as one that prints it."""
        may_print = phrase and phrase.tag != DONE and self.choices.chance(PRINTED_SHARE)
        item = may_print and phrase and proposer.printing(phrase.value, admits)
        return item or self.fitted(proposer, phrase, admits)

    def by_rules(self, spot: Spot, keeps_result: bool) -> Node | None:
        """Now and then make a phrase from the static rules, the more often the better that does."""
        trust, (least, most) = self.experience.trust, BY_RULES_SHARES
        own, other = trust(("source", "rules")), trust(("source", "grammar"))
        is_due = self.choices.chance(max(most * own / (own + other), least))
        if new := self.backwards(spot, keeps_result) if is_due else None:
            self.keys.append(("source", "rules"))
        return new

    def backwards(self, spot: Spot, keeps_result: bool, rule: str | None = None) -> Node | None:
        """Run the static rules backwards, or a given one first, at a spot's goal."""
        grower, search = self.grower, self.grower.search
        proof = grower.habitat.theory.statics and grower.goals(self.plant).get(id(spot.node.span))
        if not proof or grower.habitat.theory.sorts.open:  # that search does not unify
            return None
        judgment, size = proof.judgment, self.choices.pick(SIZES_BY_RULES)
        kind = next(kind for kind in leaves(spot.slot.kind) if isinstance(kind, Phrase))
        size = min(size, DEEPEST_TYPE - 1) if spot.form.name in self.repertoire.types else size
        result = proof.result if keeps_result and judgment.name in search.planner.results else OPEN
        result = notation.DONE if judgment.gives_done else result
        goal = PhraseGoal(judgment, proof.contexts, kind, result, size)
        search.restart(self._proposer.focus if self._proposer else self.focus, proof.contexts)
        with contextlib.suppress(Exception):  # a rule may fail on a goal that it never leads to
            if met := search.meet(goal, rule):
                new: Node = stamped(search.drawer.filled(met.phrase))
                return new
        return None
