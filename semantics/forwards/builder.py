"""Grows pools from the bottom up: it proposes a sketch, and keeps what the checker accepts."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from semantics.forwards.filling import NO_WISH, Built, Filler, Wish
from semantics.forwards.holes import exchanged, holes_in, parts_of
from semantics.forwards.pool import Entry, Pool, Scope, cheap
from semantics.forwards.sketches import Sketcher
from semantics.forwards.stock import Form
from semantics.forwards.tuning import TUNING
from semantics.logic.compiling import FAILED
from semantics.syntax.tree import children

Proposal = tuple[Any, Wish]


class Builder(Filler):
    def __init__(self, sketcher: Sketcher, risks: Mapping[str, float]) -> None:
        super().__init__(sketcher)
        self.risks = risks
        """For some rules, the share of their phrases to refuse, since most of those fault."""
        self.unfinished: set[str] = set()
        """The names of the routines that a body is not to call."""
        self.effort = 0
        """How many more phrases inner pools may grow for the phrase at hand."""
        self._latest: Pool | None = None

    def forms(self, pool: Pool) -> list[Form]:
        return self.stock.forms(pool.judgment.name, pool.kind)

    # Starting and spreading

    def sow(self, pool: Pool) -> None:
        """Try every leaf. The pool of a routine's body also takes phrases from the one before."""
        sketcher = self.sketcher_in(pool)
        terms = [leaf for form in self.forms(pool) for leaf in sketcher.leaves(form)]
        if pool.outer and pool.own_words and pool.outer.judgment is pool.judgment:
            terms = list(filter(pool.uses, terms))
        if not pool.outer:
            is_alike = self._latest and self._latest.kind == pool.kind
            groups = self._latest.in_sight() if self._latest and is_alike else []
            some = self.choices.sample(groups, TUNING.inherited)
            terms += [min(group, key=lambda entry: entry.size).term for group in some]
            self._latest = pool
        for term in terms:
            if (result := self.check(pool.goal(term))) is not FAILED:
                self._keep(Built(term, result), pool)

    def spread(self, pool: Pool) -> None:
        if self.nesting < len(TUNING.spreads):
            for _ in range(
                self.choices.between(0, round(TUNING.spreads[self.nesting] * pool.richness))
            ):
                if self.effort > 0 or not self.nesting:
                    self.grow(pool)
        for _ in range(TUNING.first_tries if self.nesting <= 1 else 0):
            if not pool.entries:
                self.grow(pool)

    # Growing

    def grow(self, pool: Pool) -> Entry | None:
        """Try to add one phrase to a pool."""
        self.effort = self.effort - 1 if self.nesting else self.choices.pick(TUNING.efforts)
        left, entry = TUNING.checks_per_phrase // (self.nesting + 1), None
        with self.nested():
            for sketch, wish in self._proposals(pool):
                allowed = min(left, TUNING.checks_per_sketch)
                built = self.complete(pool.goal(sketch), pool, wish, allowed)
                left -= max(allowed - self.checks, 1)
                if (built and (entry := self._keep(built, pool))) or left <= 0:
                    break
        if entry and wish.entry:
            entry.is_spent = max(entry.type.size, wish.entry.type.size) <= 1
        return entry

    def _keep(self, built: Built, pool: Pool) -> Entry | None:
        phrase, parts = built.phrase, children(built.phrase)
        if self.risks and self.choices.chance(self.risks.get(self.rule_of(phrase, pool), 0)):
            return None
        if parts and self.unfinished.intersection(p for p in parts_of(phrase) if type(p) is str):
            return None
        stutters = len(parts) == 1 and type(parts[0]) is type(phrase)
        if stutters and not self.choices.chance(TUNING.stutter_share):
            return None
        return pool.add(*built) if self._belongs(phrase, pool) else None

    def _belongs(self, phrase: Any, pool: Pool) -> bool:
        """False for a phrase under a binder that does not use it. The outer pool has such."""
        if not (pool.outer and pool.own_words):
            return True
        if self.stock.theory.definition.variables and pool.uses(phrase):
            with contextlib.suppress(ValueError):
                return not pool.own_words.isdisjoint(self.stock.theory.binding.free(phrase))
        return bool(pool.uses(phrase))

    def rule_of(self, phrase: Any, pool: Pool) -> str:
        """Return the rule by which the latest check has accepted a phrase."""
        names = [each.rule.name for each in self.stock.index(pool.judgment, type(phrase))]
        return next((name for name in names if name in self.stock.judgments.used), "")

    # Proposals

    def _proposals(self, pool: Pool) -> Iterator[Proposal]:
        """Yield sketches. Most are of one form, so one that is hard to meet is as common as any."""
        choices, newest = self.choices, pool.entries[-1] if pool.entries else None
        if newest and not newest.is_spent and choices.chance(TUNING.chain_share):
            newest.is_spent = True
            yield from self._uses(newest, TUNING.chain_tries, may_pass=True)
        elif pool.scopes and choices.chance(TUNING.again_share):
            some = [choices.pick(pool.scopes) for _ in range(3)]
            yield max(some, key=lambda scope: scope.inner.richness).sketch, NO_WISH
        elif newest and choices.chance(TUNING.variant_share):
            parent = cheap(pool.entries, choices)
            for _ in range(TUNING.variant_tries if parent.size > 1 else 0):
                yield self.sketcher_in(pool).changed(parent.term, pool.kind), NO_WISH
        form = self.sketcher.form(forms) if (forms := self.forms(pool)) else None
        while form:
            yield self._afresh(form, pool)

    def _afresh(self, form: Form, pool: Pool) -> Proposal:
        choices, sketch = self.choices, self.sketcher_in(pool).sketch(form, pool.kind)
        if not (holes := holes_in(sketch)):
            return sketch, NO_WISH
        # A side condition may look at a part before any premise has judged it.
        if pool.entries and holes[0].kind == pool.kind and choices.chance(TUNING.prefilled_share):
            return exchanged(sketch, holes[0], cheap(pool.entries, choices).term), NO_WISH
        if form.binds_value and choices.chance(TUNING.rich_share):
            return sketch, Wish(holes[0], is_bound=True)
        return sketch, Wish(choices.pick(holes)) if pool.own_words else NO_WISH

    def _uses(self, entry: Entry, tries: int, may_pass: bool = False) -> Iterator[Proposal]:
        """Yield sketches that may take a phrase apart, or pass it to what does."""
        pool = entry.pool
        forms = [form for form in self.forms(pool) if form.inspects]
        for _ in range(tries if forms else 0):
            sketch = self.sketcher_in(pool).sketch(self.sketcher.form(forms), pool.kind)
            holes = holes_in(sketch)
            later = [hole for hole in holes[1:] if any(hole is part for part in parts_of(sketch))]
            is_argument = later and may_pass and self.choices.chance(TUNING.argument_share)
            hole = self.choices.pick(later) if is_argument else next(iter(holes), None)
            yield sketch, Wish(hole, entry)

    # Descents

    def _first(self, proposals: Iterator[Proposal], pool: Pool) -> Entry | None:
        """Return the first proposal that can be filled, without adding it or growing any pool."""
        self.effort = 0
        with self.nested():
            found = (self.complete(pool.goal(sketch), pool, wish) for sketch, wish in proposals)
            built = next(filter(None, found), None)
        return pool.entry(*built) if built else None

    def new_scope(self, pool: Pool) -> Scope | None:
        """Return a binder of a pool, whose body is yet to be chosen."""
        count, forms = len(pool.scopes), [form for form in self.forms(pool) if form.binds]
        for _ in range(TUNING.variant_tries if forms else 0):
            self._first(iter([self._afresh(self.sketcher.form(forms), pool)]), pool)
            if len(pool.scopes) > count:
                return pool.scopes[-1]
        return None

    def enclosed(self, entry: Entry, scopes: Sequence[Scope]) -> Entry | None:
        """Return a phrase inside the binders of some scopes, of which the last is its own."""
        for scope in reversed(scopes):
            if not (
                outer := self._first(iter([(scope.sketch, Wish(scope.hole, entry))]), scope.outer)
            ):
                return None
            entry = outer
        return entry

    def taken_apart(self, entry: Entry) -> Entry:
        """Return a phrase that uses this one, such as a call of it, or else the phrase itself."""
        tries = TUNING.variant_tries if entry.type.size > 1 else 0
        return self._first(self._uses(entry, tries), entry.pool) or entry
