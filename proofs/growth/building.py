"""Fills the fields of new nodes, out of the names and the phrases that are at hand.

Each decision has a key, under which experience counts how often it has worked. A decision about a
field depends on a *context*: the tags of the fields that were filled just before it.
"""

from __future__ import annotations

import functools
import itertools
from collections.abc import Callable, Hashable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from proofs.growth.experience import FLOOR
from proofs.growth.forms import Form, Slot
from proofs.growth.idioms import Idiom
from proofs.growth.scene import OWN, WORD, Name, Scene
from proofs.growth.spots import Spot
from proofs.growth.stamps import stamp, stamped
from proofs.growth.tags import DONE, UNKNOWN
from semantics.grammars.kinds import Constant, Kind, Many, OneOf, Phrase, Row, Token
from semantics.runtime.choices import Choices
from semantics.syntax.tree import Node, name_of

if TYPE_CHECKING:
    from proofs.growth.grower import Grower

FOCUS = 12
"""How much likelier the name in focus is than another."""
HOPE = 0.25
"""The chances that a curious proposer gives to what has failed elsewhere."""
COMPOUND_SHARE, COMPOUND_STATEMENT_SHARE = 0.3, 0.8
TRACED_SHARE, WORD_WEIGHT = 0.7, 0.1
SAME_TOKEN_SHARE, FILLED_SHARE = 0.25, 0.8
LENGTHS = (1, 1, 0.3, 0.05)
"""The weights of a new list's lengths, from its least."""
NAME_PRIOR = 0.4
DEEPEST = 3
NOVELTIES = {True: 2.5, False: 0.005, None: 1}
"""The odds of a new name, in a slot that declares, in one that only uses, and in one not known."""
SAMPLE, EFFECT = 0.7, 8
"""The weight of a sample, and how much likelier a copy is if it prints or calls."""
ARITY = 15
"""How much likelier a list is to be as long as that of the name which it goes with."""


class Tagged(NamedTuple):
    value: Any
    tag: Any


class Made(NamedTuple):
    """A new node, with the decisions that it answers for."""

    node: Node
    """It keeps the stamp alive, so that no other gets its identity."""
    keys: list[Hashable]
    signature: Hashable
    """The key under which its tag is to be noted."""


class Ready(NamedTuple):
    """A phrase that is at hand: a leaf with a name or without one, or a copy of a spot."""

    weight: float
    form: Form
    name: Name | None = None
    spot: Spot | None = None
    relation: str = ""
    chance: float = 1
    sample: Idiom | None = None
    admits: tuple[str, ...] = ()

    @property
    def is_literal(self) -> bool:
        return not (self.name or self.spot or self.sample)


class Builder:
    """Makes the nodes of one edit."""

    def __init__(self, grower: Grower, scene: Scene) -> None:
        self.repertoire, self.forms = grower.habitat.repertoire, grower.forms
        self.experience, self.idioms, self.scene = grower.experience, grower.idioms, scene
        self.drawer, self.is_curious = grower.drawer, grower.is_curious
        experience, drawer, is_curious = self.experience, self.drawer, self.is_curious
        self.choices: Choices = drawer.choices
        self.interest: Callable[..., float] = (
            experience.curiosity if is_curious else experience.trust
        )
        self.hope = HOPE if is_curious else FLOOR
        self.focus: str | None = None
        self.is_wild = False
        """True to pay no heed to experience, for what works only with something else."""
        self.made: dict[int, Made] = {}
        """The new nodes, by their stamps."""
        self.words: list[str] = []
        """The quoted names that have been used."""
        self._own: list[Name] = []
        self._ready: dict[tuple[str, ...], dict[str, list[Ready]]] = {}
        self._viabilities: dict[str, float] = {}
        self._tokens: dict[Token, list[Any]] = {}
        self._depth = 0
        self._arity: int | None = None
        """The length of the first list at the declaration of the name that was used last."""

    def appeal(self, constructor: str, least: float = FLOOR) -> float:
        """Return a constructor's weight here. One like `break` works only inside some others."""
        if (viability := self._viabilities.get(constructor)) is None:
            rate = self.experience.rate
            if (viability := rate((constructor,))) < 0.5:
                viability = max([rate((constructor, o), viability) for o in self.scene.enclosing])
            self._viabilities[constructor] = viability
        taste = self.forms[constructor].weight * self.drawer.emphasis(constructor)
        return taste * (1 if self.is_wild else max(viability**2, least))

    # Nodes and their fields

    def built(
        self,
        form: Form,
        room: int,
        given: dict[Slot, Tagged] | None = None,
        keys: Sequence[Hashable] = (),
    ) -> Tagged:
        """Make a node. `room` is how many more nodes with parts it may have below it."""
        keys, given, own = [*keys, (form.name,)], given or {}, len(self._own)
        keys += [(form.name, outer) for outer in self.scene.enclosing]
        values, context = dict[str, Any](), tuple[Any, ...]()
        for slot, (value, tag) in given.items():
            keys += [(slot.key, tag)] if slot.admits else []
            is_variable = isinstance(value, Node) and slot.admits
            values[slot.field] = (
                self.repertoire.coerced(value, slot.admits) if is_variable else value
            )
            self._mind(name_of(value))
            context += (tag,) if slot is form.slots[0] else (slot.key, tag)
        self._depth += 1
        for slot in form.slots:
            if slot not in given:
                values[slot.field], tag = self.filling(slot, slot.kind, context[-2:], room, keys)
                context += () if tag is None else (tag,)
            elif slot.is_list and type(value := values[slot.field]) is not tuple:
                values[slot.field] = self._among_others(value, slot, context[-2:], keys)
        self._depth -= 1
        del self._own[own:]
        node = form.cls(*[values[slot.field] for slot in form.slots], span=stamp())
        self.made[id(node.span)] = Made(node, keys, signature := (form.name, *context))
        return Tagged(node, self.experience.yields.get(signature, UNKNOWN))

    def filling(
        self, slot: Slot, kind: Kind, context: tuple[Any, ...], room: int, keys: list[Hashable]
    ) -> Tagged:
        """Return a value for a slot, or for a part of it of some kind. Decisions go to `keys`."""
        if not slot.admits and slot.key in self.repertoire.palette.hints:
            return Tagged(self.drawer.field(slot.constructor, slot.field, kind, 1), None)
        match kind:
            case Phrase():
                return self._phrase(slot, kind.constructors, context, room, keys)
            case Constant(value):
                return Tagged(value, value)
            case Token() if slot.names == kind.terminal:
                return self._name(slot, kind, context, keys)
            case Token():
                return Tagged(self._token(slot, kind), None)
            case OneOf(kinds):
                labels = [
                    k.value if isinstance(k, Constant) else f"#{n}" for n, k in enumerate(kinds)
                ]
                at = labels.index(self._decided(slot, context, labels, [1] * len(labels), keys))
                return self.filling(slot, kinds[at], context, room, keys)
            case Row(kinds):
                return Tagged(
                    tuple([self.filling(slot, k, (), 0, keys).value for k in kinds]), None
                )
        return self._list(slot, kind, context, room, keys)

    def _list(
        self, slot: Slot, kind: Many, context: tuple[Any, ...], room: int, keys: list[Hashable]
    ) -> Tagged:
        is_body = kind is slot.kind and (self.is_curious or self.choices.chance(FILLED_SHARE))
        least = self.repertoire.least(slot) if is_body else kind.least
        has_room = self._depth < 2 + (room > 0) and not slot.holds_steps
        most = (
            min(least + len(LENGTHS) - 1, kind.most)
            if has_room or not slot.admits
            else least + (room > 0)
        )
        lengths = range(least, max(int(min(most, kind.most)), least) + 1)
        if self._depth > DEEPEST + 2:
            lengths = range(kind.least, kind.least + 1)
        weights = [LENGTHS[n - lengths[0]] * (ARITY if n == self._arity else 1) for n in lengths]
        length = self._decided(slot, context, lengths, weights, keys)
        items = [self.filling(slot, kind.item, context, room, keys) for _ in range(length)]
        return Tagged(tuple([item.value for item in items]), items[0].tag if items else 0)

    def _among_others(
        self, item: Any, slot: Slot, context: tuple[Any, ...], keys: list[Hashable]
    ) -> tuple[Any, ...]:
        """Return a list that has an item. Unless it is a body, it may need more, as a call does."""
        if slot.holds_steps and slot.kind.least <= 1:
            return (item,)
        items = list(self._list(slot, slot.kind, context, 0, keys).value) or [item]
        items[self.choices.below(len(items))] = item
        return tuple(items)

    def _decided(
        self,
        slot: Slot,
        context: tuple[Any, ...],
        options: Sequence[Any],
        weights: Sequence[float],
        keys: list[Hashable],
    ) -> Any:
        given = weights
        key, rate, trust = slot.key, self.experience.rate, self.experience.trust
        weights = [
            weight * trust((key, context, option), max(rate((key, option)), self.hope))
            for option, weight in zip(options, weights, strict=True)
        ]
        chosen = self._weighted(options, given if self.is_wild else weights)
        keys += (key, context, chosen), (key, chosen)
        return chosen

    def _weighted(self, options: Sequence[Any], weights: Sequence[float]) -> Any:
        return self.choices.weighted(options, weights) if any(weights) else options[0]

    def _token(self, slot: Slot, kind: Token) -> Any:
        """Draw a literal, or take one that is there, since equal values are worth meeting."""
        if self.choices.chance(SAME_TOKEN_SHARE):
            spots = self.scene.plant.spots
            alike = [
                getattr(s.node, f.field) for s in spots for f in s.form.slots if f.kind == kind
            ]
            if alike := [*self._tokens.get(kind, ()), *alike]:
                return self.choices.pick(alike)
        self._tokens.setdefault(kind, []).append(drawn := self.drawer.token(kind))
        return drawn

    # Phrases in fields

    def printing(self, phrase: Node, admits: Sequence[str]) -> Node | None:
        """Return a statement that prints a phrase, if one is known."""
        printer = self.experience.printer
        if not (printer and printer.constructor in admits):
            return None
        fits = type(self.repertoire.coerced(phrase, printer.admits)).__name__ in printer.admits
        return self.idioms.filled(printer, phrase, self.drawer) if fits else None

    def tracer(self, admits: tuple[str, ...]) -> Node | None:
        """Return a statement that prints a literal. As a body it is safe, and shows if it runs."""
        printer = self.experience.printer
        if not (printer and printer.constructor in admits):
            return None
        if not (forms := self.repertoire.literals(self.repertoire.slots[printer.slot])):
            return None
        return self.printing(self.built(self.choices.pick(forms), 0).value, admits)

    def _phrase(
        self,
        slot: Slot,
        admits: tuple[str, ...],
        context: tuple[Any, ...],
        room: int,
        keys: list[Hashable],
    ) -> Tagged:
        ready = self.ready(admits)
        if (
            self._depth
            and not self.is_wild
            and (slot.holds_steps or not slot.has_atoms)
            and self.choices.chance(TRACED_SHARE)
            and (item := self.tracer(admits))
        ):
            return Tagged(item, DONE)
        share = COMPOUND_SHARE if self.repertoire.has_atoms(admits) else COMPOUND_STATEMENT_SHARE
        may_nest = self._depth <= DEEPEST + 1 if share > COMPOUND_SHARE else room > 0
        if not ready or (may_nest and self.choices.chance(share)):
            names = self.repertoire.lowest(admits) if self._depth > DEEPEST + 1 else admits
            names = [name for name in names if name in self.forms]
            power = -1 if room > 0 else -4
            weights = [self.appeal(name) * self.forms[name].bulk ** power for name in names]
            name = self._decided(slot, context, names, weights, keys)
            return Tagged(self.built(self.forms[name], room - 1).value, name)
        richness = self.experience.richness  # numbers lead further than nil does
        weights = [
            max([e.weight for e in ready[t]]) * (1 + richness.get(t, 0)) ** 0.7 for t in ready
        ]
        tag = self._decided(slot, context, list(ready), weights, keys)
        taken, name = self.taken(ready[tag])
        # What is known of a name, such as how many arguments it takes, may decide the next field.
        return Tagged(taken, (tag, *name.trait[1:]) if name and len(name.trait) > 1 else tag)

    def ready(self, admits: tuple[str, ...]) -> dict[str, list[Ready]]:
        """Return the phrases at hand that are among some constructors, by their likely tags."""
        if (found := self._ready.get(admits)) is not None and not self._own:
            return found
        found, yields, rate = {}, self.experience.yields, self.experience.rate
        for form in self.repertoire.atoms(admits):
            appeal = self.appeal(form.name)
            if not form.named:
                found.setdefault(yields.get(form.name, form.name), []).append(Ready(appeal, form))
            for name, viability in self._candidates(form.named[0]) if form.named else ():
                tag = yields.get((form.name, (name.source, name.trait)), UNKNOWN)
                tag = name.text if name.source == WORD else tag  # each built-in function is unlike
                weight = 2 * form.weight * viability**2 * (FOCUS if name.text == self.focus else 1)
                weight *= WORD_WEIGHT if name.source == WORD else 1
                found.setdefault(tag, []).append(
                    Ready(weight, form, name, chance=viability, admits=admits)
                )
        for spot, relation in self.scene.phrases:
            if spot.tag and spot.form.name in admits:
                weight = min(spot.form.weight, 1) * rate(("copy", relation)) ** 2 / spot.size
                weight *= EFFECT if spot.prints else 1
                found.setdefault(spot.tag, []).append(
                    Ready(weight, spot.form, None, spot, relation)
                )
        for tag, samples in self.experience.samples.items():
            if (sample := self.choices.pick(samples)).constructor in admits:
                form = self.forms[sample.constructor]
                weight = min(form.weight, 1) * SAMPLE / sample.size
                found.setdefault(tag, []).append(Ready(weight, form, sample=sample))
        if not self._own:
            self._ready[admits] = found
        return found

    def taken(self, options: Sequence[Ready]) -> tuple[Node, Name | None]:
        _, form, name, spot, relation, _, sample, admits = self._weighted(
            options, [each.weight for each in options]
        )
        if sample:
            return self.idioms.filled(sample, None, self.drawer), None
        if spot:
            node = stamped(spot.node)
            self.made[id(node.span)] = Made(node, [("copy", relation)], None)
            return node, None
        if name:
            return self.repertoire.coerced(
                self._with_name(form, form.named[0], name).value, admits
            ), name
        node = self.built(form, 0).value
        self.made[id(node.span)] = self.made[id(node.span)]._replace(signature=form.name)
        return node, None

    # Names

    @functools.cached_property
    def _names(self) -> list[Name]:
        """The names of the plant, the words that mean something, and perhaps one more to try."""
        terminals, words = self.repertoire.words, list(self.experience.words)
        words += [self.choices.pick(list(terminals))] if self.is_curious and terminals else []
        own = [name for name in self.scene.names if name.text not in words]
        return own + [Name(w, terminals[w], WORD, w, (w,)) for w in words]

    def _candidates(
        self, slot: Slot, only: str | None = None, context: tuple[Any, ...] = ()
    ) -> list[tuple[Name, float]]:
        """Return the names for a slot, each by its most promising mention, with its chances."""
        best: dict[str, tuple[Name, float]] = {}
        key, terminal, rate = slot.key, slot.names, self.experience.rate
        for name in itertools.chain(self._names, self._own):
            if name.terminal == terminal and only in (None, name.text):
                prior = rate((key, name.source), NAME_PRIOR) / 2 + NAME_PRIOR / 2
                chance = rate((key, name.source, name.relation), prior)
                if context:
                    chance = rate(
                        (key, context, name.source, name.relation), max(chance, self.hope)
                    )
                if name.text not in best or chance >= best[name.text][1]:
                    best[name.text] = name, chance
        return list(best.values())

    def _mind(self, name: str | None) -> None:
        for mention in self.scene.plant.mentions if name else ():
            if mention.name == name:
                self._arity = mention.trait[-1] if type(mention.trait[-1]) is int else self._arity
                return

    def _keys_of(self, slot: Slot, name: Name) -> list[Hashable]:
        self.words += [name.text] if name.source == WORD else []
        return [(slot.key, name.source), (slot.key, name.source, name.relation)]

    def _with_name(self, form: Form, slot: Slot, name: Name) -> Tagged:
        given = {slot: Tagged(name.text, (name.source, name.trait))}
        return self.built(form, 0, given, self._keys_of(slot, name))

    def _name(
        self, slot: Slot, kind: Token, context: tuple[Any, ...], keys: list[Hashable]
    ) -> Tagged:
        is_head = self.forms[slot.constructor].has_body  # only `christen` names a routine by a word
        declares = self.experience.declaring.get(slot.key)
        candidates = self._candidates(slot, None, context)
        candidates = [
            each for each in candidates if not ((is_head or declares) and each[0].source == WORD)
        ]
        weights = [p**2 * (FOCUS if name.text == self.focus else 1) for name, p in candidates]
        novelty = NOVELTIES[declares] * sum(weights) + FLOOR
        if not (name := self._weighted([None, *[n for n, _ in candidates]], [novelty, *weights])):
            taken = [each.text for each in (*self._names, *self._own)]
            text = self.drawer.new_name(kind.terminal, taken)
            self._own.append(Name(text, kind.terminal, slot.key, OWN, ()))
            return Tagged(text, None)
        keys += *self._keys_of(slot, name), (slot.key, context, name.source, name.relation)
        self._mind(name.text)
        return Tagged(name.text, (name.source, name.trait))
