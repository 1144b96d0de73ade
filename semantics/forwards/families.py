"""A family: the cases of one seed, which share a table of declarations and the pools of terms."""

from __future__ import annotations

import collections
import functools
import itertools
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from semantics.forwards.builder import Builder
from semantics.forwards.filling import Wish
from semantics.forwards.holes import Hole, Reached, exchanged, holes_in, parts_of, put
from semantics.forwards.narrowing import Narrower, OpenJudgments
from semantics.forwards.pool import Entry, Marks, Pool, Scope
from semantics.forwards.sketches import Sketcher, Slot
from semantics.forwards.stock import Stock
from semantics.forwards.tables import TableEditor
from semantics.forwards.tuning import TUNING
from semantics.grammars.kinds import Many
from semantics.logic.checking import StaticGoal
from semantics.logic.compiling import FAILED
from semantics.runtime.choices import Choices, Seeded
from semantics.syntax.tree import Node

MOST_SEEDS = 2**30
Judge = Callable[[Any], bool]
"""Runs a case, and says whether it gets anywhere. Nothing more is built from one that does not."""


class Families:
    """Makes the families for one goal."""

    def __init__(self, stock: Stock, judge: Judge) -> None:
        self.stock, self.judge = stock, judge

    def family(self, choices: Choices) -> Iterator[Any]:
        """Yield phrases that the rules accept, until no more are found."""
        if self.stock.infers:
            return iter(NarrowedFamily(self.stock, choices, self._open_judgments))
        return iter(PooledFamily(self.stock, choices, self.judge, self._risks))

    def one(self, choices: Choices, size: int) -> Any:
        """Return the phrase of a short family that is nearest to a size, or None."""
        # One draw seeds the rest, since thousands would overflow what Hypothesis can replay.
        family = self.family(Seeded(choices.below(MOST_SEEDS)))
        count = 1 if self.stock.infers else min(size, TUNING.pilot_cases)
        phrases = list(itertools.islice(family, count))
        return min(reversed(phrases), key=lambda p: abs(Marks(())(p).size - size), default=None)

    @functools.cached_property
    def _open_judgments(self) -> OpenJudgments:
        return OpenJudgments(self.stock)

    @functools.cached_property
    def _risks(self) -> dict[str, float]:
        """The rules, such as that for a downcast, of whose phrases most get nowhere."""
        outcomes = collections.defaultdict[str, list[bool]](list)
        for seed in range(TUNING.pilots):
            family = PooledFamily(self.stock, Seeded(f"pilot {seed}"), self.judge, {})
            list(itertools.islice(family, TUNING.pilot_cases))
            for rule, is_of_use in family.outcomes:
                outcomes[rule].append(is_of_use)
        risks = {rule: each.count(False) / (len(each) + 1) for rule, each in outcomes.items()}
        return {rule: min(risk, TUNING.most_risk) for rule, risk in risks.items() if risk > 0.5}


class Family:
    """A *frame* is all of a case but its terms, which are holes. A subclass fills them."""

    def __init__(self, stock: Stock, choices: Choices) -> None:
        self.stock, self.choices, self.sketcher = stock, choices, Sketcher(stock, choices)

    def __iter__(self) -> Iterator[Any]:
        misses = 0
        while (misses := misses + 1) < TUNING.misses and (frame := self._frame()) is not None:
            has_table = any(isinstance(each.kind, Many) for each in self.slots(frame))
            most = TUNING.table_cases if has_table else None
            for phrase in itertools.islice(self.cases(frame), most):
                misses = 0
                yield phrase

    def cases(self, frame: Any) -> Iterator[Any]:
        raise NotImplementedError

    def goal(self, frame: Any) -> StaticGoal:
        return StaticGoal(self.stock.judgment, (), frame)

    def slots(self, frame: Any) -> Iterator[Slot]:
        return self.sketcher.slots(frame, self.stock.kind)

    def _frame(self) -> Any:
        def accepts(frame: Any) -> bool:
            return self.stock.table_rules.check(self.goal(frame)) is not FAILED

        self.sketcher.contexts = self.sketcher.types = ()
        for tries in range(TUNING.frame_tries):
            # The smallest frame is tried first, but the rules may ask for more.
            if type(frame := self.sketcher.value(self.stock.kind, tries // 10)) is Hole:
                return frame
            if accepts(frame):
                return TableEditor(self.sketcher, frame, accepts).grown()
        return None


class NarrowedFamily(Family):
    def __init__(self, stock: Stock, choices: Choices, judgments: OpenJudgments) -> None:
        super().__init__(stock, choices)
        self.judgments = judgments

    def cases(self, frame: Any) -> Iterator[Any]:
        for _ in range(TUNING.misses):
            # Cases that share nothing may as well favour different nodes.
            narrower = Narrower(Sketcher(self.stock, self.choices), self.judgments)
            if (phrase := narrower.filled(self.goal(frame))) is not None:
                yield phrase


class PooledFamily(Family):
    """A *body* is a term inside a declaration, and is filled once. Others are filled anew."""

    def __init__(
        self, stock: Stock, choices: Choices, judge: Judge, risks: Mapping[str, float]
    ) -> None:
        super().__init__(stock, choices)
        self.builder, self.judge = Builder(self.sketcher, risks), judge
        self.outcomes: list[tuple[str, bool]] = []
        """The rule of each case's newest node, and whether the case got anywhere."""

    def cases(self, frame: Any) -> Iterator[Any]:
        builder = self.builder
        while isinstance(found := builder.check(self.goal(frame)), Reached):
            if not (declaration := self._declaration_with(found.goal.subject, frame)):
                yield from self._with_terms(frame, found)
                return
            frame = self._with_body(frame, found) or self._without(declaration, frame)
        if found is not FAILED and (built := builder.complete(self.goal(frame), None)):
            yield built.phrase

    # Bodies

    def _declaration_with(self, hole: Hole, frame: Any) -> tuple[int, ...]:
        """Return the path of the innermost item of a list around a hole, or () if there is none."""
        slots = {slot.path: slot for slot in self.slots(frame)}
        path = next((path for path, slot in slots.items() if slot.value is hole), ())
        lists = [at for at in range(len(path) - 1) if isinstance(slots[path[:at]].kind, Many)]
        return path[: lists[-1] + 1] if lists else ()

    def _with_body(self, frame: Any, reached: Reached) -> Any:
        """Return the frame with one more body, or None. The rule that reached the hole chooses."""
        nodes = [slot.value for slot in self.slots(frame) if isinstance(slot.value, Node)]
        owners = (goal for goal in reached.around if any(goal.subject is each for each in nodes))
        if not (owner := next(owners, None)):
            return None
        if not self.choices.chance(TUNING.recursion_share):
            routines = [parts_of(each) for each in nodes if Hole in map(type, parts_of(each))]
            self.builder.unfinished = {p for parts in routines for p in parts if type(p) is str}
        built = self.builder.complete(owner, None, checks=TUNING.checks_per_body)
        self.builder.unfinished = set()
        return built and exchanged(frame, owner.subject, built.phrase)

    def _without(self, item: tuple[int, ...], frame: Any) -> Any:
        items = next(slot.value for slot in self.slots(frame) if slot.path == item[:-1])
        return put(frame, item[:-1], items[: item[-1]] + items[item[-1] + 1 :])

    # Terms

    def _with_terms(self, frame: Any, reached: Reached) -> Iterator[Any]:
        """Yield the frame with each new term. The checker is asked once for each result."""
        builder, hole, welcome = self.builder, reached.goal.subject, set()
        is_alone, misses = len(holes_in(frame)) == 1, 0
        builder.main = builder.pool_of(reached, None)
        for own, rule, entry in self._terms(builder.main):
            while is_alone and builder.breakers:
                yield exchanged(frame, hole, builder.breakers.pop())
            if entry and is_alone and entry.type in welcome:
                phrase = exchanged(frame, hole, entry.term)
            elif entry and (built := builder.complete(self.goal(frame), None, Wish(hole, entry))):
                phrase = built.phrase
                welcome.add(entry.type)
            elif (misses := misses + 1) < TUNING.misses:
                continue
            else:
                return
            self.outcomes.append((rule, is_of_use := self.judge(phrase)))
            if own and not is_of_use:
                own.pool.remove(own)
            misses = 0
            yield phrase

    def _terms(self, pool: Pool) -> Iterator[tuple[Entry | None, str, Entry | None]]:
        """Yield each new phrase with its rule, and the whole term that has it, if any is made.

        Now and then the family *descends* under a binder, and grows phrases there for a while.
        """
        builder, choices, scopes = self.builder, self.choices, list[Scope]()
        stay = choices.pick(TUNING.first_stays)
        while True:
            here = scopes[-1].inner if scopes else pool
            for _ in range(stay):
                own = builder.grow(here)
                rule = builder.rule_of(own.term, here) if own else ""
                yield own, rule, own and self._running(builder.enclosed(own, scopes))
            if len(scopes) == TUNING.deepest or not choices.chance(TUNING.deeper_share):
                scopes, here = [], pool
            if scopes or choices.chance(TUNING.descent_share):
                scopes += filter(None, [builder.new_scope(here)])
            stay = choices.pick(TUNING.stays)

    def _running(self, entry: Entry | None) -> Entry | None:
        """Mostly make a value into a term that takes steps, if there is a form `value`."""
        is_value = self.stock.theory.vocabulary.get("value")
        if not (entry and callable(is_value) and "value" in self.stock.theory.definition.forms):
            return entry
        for _ in range(TUNING.uses):
            entry = self.builder.taken_apart(entry) if is_value(entry.term) else entry
        return (
            entry if not is_value(entry.term) or self.choices.chance(TUNING.value_share) else None
        )
