"""Fills the holes of a sketch from pools, and goes back on a choice that makes a rule fail."""

from __future__ import annotations

import contextlib
import itertools
from collections.abc import Hashable, Iterable, Iterator
from typing import Any, NamedTuple

from semantics.forwards.holes import Hole, Known, Reached, exchanged, holes_in, parts_of
from semantics.forwards.pool import Entry, Marks, Pool, Scope, one_of_each
from semantics.forwards.sketches import Sketcher
from semantics.forwards.tuning import TUNING
from semantics.logic.binders import NewName
from semantics.logic.checking import StaticGoal
from semantics.logic.compiling import FAILED


class Built(NamedTuple):
    phrase: Any
    result: Any


class Wish(NamedTuple):
    """What is to go into one hole: this entry, or else one that uses the pool's variable."""

    hole: Hole | None = None
    entry: Entry | None = None
    is_bound: bool = False
    """True if it is to be a variable's value instead, and so to have a type with parts."""


NO_WISH = Wish()


class Filler:
    """Has the pools of one family. A subclass says how they grow."""

    def __init__(self, sketcher: Sketcher) -> None:
        self.sketcher, self.stock, self.choices = sketcher, sketcher.stock, sketcher.choices
        self.marks, self.pools = Marks(self.stock.types), dict[Hashable, Pool]()
        self.known: dict[int, Known] = {}
        self.whole: set[int] = set()
        """The identities of the phrases that have been put in holes, and so have none."""
        self.refused: set[Hashable] = set()
        """The sketches that have failed, each with the results of the parts that it had."""
        self.main: Pool | None = None
        self.breakers: list[Any] = []
        """The whole terms for the `main` pool on which a rule has raised an exception."""
        self.checks = 0
        """How many more checks the sketch at hand may have."""
        self.nesting = 0
        """How many phrases are being built, each for a part of the one before."""

    def sow(self, pool: Pool) -> None:
        """Give a new pool its first phrases."""
        raise NotImplementedError

    def spread(self, pool: Pool) -> None:
        """Grow a pool that a sketch of another one has reached."""
        raise NotImplementedError

    def check(self, goal: StaticGoal) -> Any:
        self.checks -= 1
        self.stock.judgments.known = self.known
        return self.stock.judgments.check(goal)

    @contextlib.contextmanager
    def nested(self) -> Iterator[None]:
        checks, self.nesting = self.checks, self.nesting + 1
        yield
        self.checks, self.nesting = checks, self.nesting - 1

    def sketcher_in(self, pool: Pool) -> Sketcher:
        """Return the sketcher, ready for a pool. It takes its types from that or one around it."""
        source = pool
        while source.outer and (not source.types or self.choices.chance(0.5)):
            source = source.outer
        # A new type variable is of no use until an annotation has it.
        self.sketcher.contexts, self.sketcher.types = (
            pool.contexts,
            source.types * bool(pool.entries),
        )
        return self.sketcher

    def pool_of(self, reached: Reached, home: Pool | None) -> Pool:
        judgment, contexts, hole = reached.goal
        key = judgment.name, hole.kind, *map(self.marks, contexts)
        if not (pool := self.pools.get(key)):
            pool = self.pools[key] = Pool(judgment, contexts, hole.kind, home, self.marks)
            with self.nested():
                self.sow(pool)
        return pool

    def complete(
        self, goal: StaticGoal, home: Pool | None, wish: Wish = NO_WISH, checks: int = 0
    ) -> Built | None:
        """Fill the holes of a goal's subject, which is for the pool `home` if it is a term."""
        self.checks = checks or TUNING.checks_per_sketch
        return self._filled(
            goal, home, wish, None, (home, self.marks(goal.subject) if home else object())
        )

    def _filled(
        self, goal: StaticGoal, home: Pool | None, wish: Wish, last: Entry | None, key: Hashable
    ) -> Built | None:
        if key in self.refused:
            return None
        if (found := self.check(goal)) is FAILED:
            self.refused.add(key)
            if self.stock.judgments.has_raised and home is self.main and not holes_in(goal.subject):
                self.breakers += [goal.subject] if home else []
            return None
        if not isinstance(found, Reached):
            return self._finished(goal, found, home)
        pool, hole = self.pool_of(found, home), found.goal.subject
        if home and pool is not home and not wish.entry:
            home.scopes.append(Scope(home, goal.subject, hole, pool))
        for entry in self._candidates(pool, home, wish if wish.hole is hole else None, last):
            if self.checks <= 0:
                break
            # What a phrase from an outer pool gives here is not known, as a name may be hidden.
            if (longer := (key, entry.type if entry.pool is pool else entry)) not in self.refused:
                part = self._as_part(entry, pool, goal.subject, home)
                subject = exchanged(goal.subject, hole, part, self.whole)
                if built := self._filled(goal._replace(subject=subject), home, wish, entry, longer):
                    entry.cost += TUNING.use_cost
                    return built
        return None

    def _finished(self, goal: StaticGoal, result: Any, home: Pool | None) -> Built | None:
        """Return a phrase that is accepted. A hole that is left is one that no premise judges."""
        if not (holes := holes_in(goal.subject, self.whole)):
            return Built(goal.subject, result)
        some = home.entries if home and home.kind == holes[0].kind else ()
        term = self.choices.pick(some).term if some else self.sketcher.plain(holes[0].kind)
        subject = exchanged(goal.subject, holes[0], term, self.whole)
        return self._filled(goal._replace(subject=subject), home, NO_WISH, None, object())

    def _candidates(
        self, pool: Pool, home: Pool | None, wish: Wish | None, last: Entry | None
    ) -> Iterable[Entry]:
        choices = self.choices
        if wish and wish.entry and wish.entry.pool is pool:
            return [wish.entry]
        if pool is not home:
            self.spread(pool)
        own, every = list(pool.groups.values()), pool.in_sight()
        if wish:
            rich = [group for group in every if group[0].type.size > 1]
            return one_of_each((rich if wish.is_bound else own) or every, choices)
        share = 1 - TUNING.idle_binder_share if pool is not home else TUNING.local_share
        first = one_of_each(own if pool.outer and choices.chance(share) else [], choices)
        twins = self._twin(last) if last and last.pool is pool else []
        return itertools.chain(twins, first, one_of_each(every, choices))

    def _twin(self, entry: Entry) -> list[Entry]:
        """Perhaps return a near miss of a part, as the other branch of an `if` should often be."""
        pool, may_nest = entry.pool, self.nesting < len(TUNING.spreads)
        if not (may_nest and entry.size > 1 and self.choices.chance(TUNING.twin_share)):
            return []
        with self.nested():
            sketch = self.sketcher_in(pool).changed(entry.term, pool.kind)
            built = self.complete(pool.goal(sketch), pool, checks=TUNING.variant_tries)
        return [twin] if built and (twin := pool.add(*built)) else []

    def _as_part(self, entry: Entry, pool: Pool, sketch: Any, home: Pool | None) -> Any:
        self.whole.add(id(entry.term))
        self.known[id(entry.term)] = Known(entry.pool.goal(entry.term), entry.result)
        is_body = home and pool is not home and self.stock.theory.definition.variables
        return self._renamed_back(entry.term, pool, sketch) if is_body else entry.term

    def _renamed_back(self, body: Any, pool: Pool, sketch: Any) -> Any:
        """If a rule renames its binder for the body's contexts, give the body the binder's name."""
        names = [part for part in parts_of(sketch) if type(part) is str]
        new = [word for word in pool.own_words if word not in names]
        if len(new) == len(names) == 1 and not self.choices.chance(TUNING.unrenamed_share):
            with contextlib.suppress(ValueError):
                return self.stock.theory.binding.subst(body, new[0], NewName(names[0]))
        return body
