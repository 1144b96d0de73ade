"""Proposes small phrases: from the top down, around an old one, or about a name."""

from __future__ import annotations

from collections.abc import Hashable, Sequence

from proofs.growth.building import Builder, Tagged
from proofs.growth.forms import Form, Slot
from proofs.growth.idioms import Idiom
from proofs.growth.scene import WORD, Name

IDIOM_SHARES = {True: 0.3, False: 0.6}
"""How often an operation is a known one, for a curious proposer and for another."""
SAME_TAG, COMPUTES = 3, 5
"""How much likelier an idiom is if it gives the tag asked for, and if it gives a new value."""


class Proposer(Builder):
    def compound(self, slot: Slot, room: int, admits: Sequence[str] = ()) -> Tagged:
        """Choose a constructor for a slot, and fill its fields."""
        names = admits or slot.admits
        weights = [self.interest((slot.key, n)) * self.appeal(n, self.hope) for n in names]
        form = self.forms[self._weighted(names, weights)]
        return self.built(form, room, keys=[(slot.key, form.name)])

    def wrapped(
        self, inner: Tagged, slots: Sequence[Slot], is_means: bool = False
    ) -> Tagged | None:
        """Put a phrase into a new node. One that is only a means to an end is small and safe."""
        if not slots:
            return None
        weigh = self._as_means if is_means else self._as_end
        weights = [weigh(self.forms[s.constructor], (s.key, inner.tag)) for s in slots]
        slot = self._weighted(slots, weights)
        return self.built(self.forms[slot.constructor], 0, {slot: inner})

    def _as_end(self, form: Form, key: Hashable) -> float:
        return self.interest(key) * form.weight * self.drawer.emphasis(form.name) / len(form.nested)

    def _as_means(self, form: Form, key: Hashable) -> float:
        """Best is a small node that seldom fails, and after which the run goes on."""
        trust, rate = self.experience.trust, self.experience.rate
        return (
            trust(key, rate((form.name,)))
            * trust(("passes", form.name))
            * form.weight
            * form.bulk**-6
        )

    def fitted(self, inner: Tagged, admits: Sequence[str]) -> Tagged | None:
        """Wrap a phrase, once or twice, so that it is one of some constructors."""
        if self.forms[type(inner.value).__name__].fetch:
            inner = Tagged(self.repertoire.coerced(inner.value, ()), inner.tag)
            if type(inner.value).__name__ in admits:
                return inner
        holders = self.repertoire.holders(type(inner.value).__name__)
        if direct := [slot for slot in holders if slot.constructor in admits]:
            return self.wrapped(inner, direct, is_means=True)
        leading = [s for s in holders if self.repertoire.leads_to(s.constructor, admits)]
        outer = self.wrapped(inner, leading, is_means=True)
        return outer and self.fitted(outer, admits)

    def operated_on(
        self, inner: Tagged, gives: str | None = None, share: float = 0
    ) -> Tagged | None:
        """Now and then put a phrase into an idiom that takes its tag, and best `gives` some tag."""
        groups = list(self.experience.operations.get(inner.tag, {}).values())
        if not (groups and self.choices.chance(share or IDIOM_SHARES[self.is_curious])):
            return None
        weights = [self._taste(idioms[0], gives) for idioms in groups]
        idiom = self.choices.pick(self._weighted(groups, weights))
        if type(self.repertoire.coerced(inner.value, idiom.admits)).__name__ not in idiom.admits:
            return None
        return Tagged(self.idioms.filled(idiom, inner.value, self.drawer), idiom.gives)

    def computation(self, admits: tuple[str, ...], depth: int) -> Tagged | None:
        """Return an idiom that is filled with something at hand, or with such a computation."""
        ready, operations = self.ready(admits), self.experience.operations
        if not (tags := [tag for tag in ready if tag in operations]):
            return None
        tag = self._weighted(
            tags, [len(operations[tag]) ** 2 * self.drawer.emphasis(tag) for tag in tags]
        )
        phrase = Tagged(self.taken(ready[tag])[0], tag)
        for _ in range(depth):
            phrase = self.operated_on(phrase, phrase.tag, share=1) or phrase
        return phrase

    def _taste(self, idiom: Idiom, gives: str | None) -> float:
        form = self.forms[idiom.constructor]
        taste = form.weight * self.drawer.emphasis(form.name) / form.breadth
        return (
            taste * (SAME_TAG if idiom.gives == gives else 1) * (COMPUTES if idiom.computes else 1)
        )

    def about(self, name: str, slots: Sequence[Slot]) -> Tagged | None:
        """Return a new node that mentions a name in a slot of its own."""
        options, weights = [], []
        for slot in slots:
            form = self.forms[slot.constructor]
            for each, chance in self._candidates(slot, name):
                interest = self.interest((slot.key, each.source, each.relation), chance)
                options.append((form, slot, each))
                weights.append(interest * self.appeal(form.name) * form.bulk**-3)
        if not options:
            return None
        form, slot, each = self._weighted(options, weights)
        return self._with_name(form, slot, each)

    def quoting(self, word: str, slot: Slot) -> Tagged:
        name = Name(word, slot.names or "", WORD, word, (word,))
        return self._with_name(self.forms[slot.constructor], slot, name)
