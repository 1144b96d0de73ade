"""The cases of a property that come in families, since its givens cannot be run backwards.

A case is made again from its seed by replaying its family. The latest families are kept, so a
process that is given neighbouring numbers makes each case once.
"""

from __future__ import annotations

import functools
import itertools
from collections.abc import Iterator
from typing import Any

from proofs.properties.cases import Case, Cases
from proofs.properties.deciding import Decision, decide
from semantics.forwards.families import Families
from semantics.forwards.shares import forward_share
from semantics.forwards.stock import Stock
from semantics.forwards.tuning import TUNING
from semantics.logic.properties import Standing
from semantics.runtime.choices import Choices, Seeded
from semantics.syntax.tree import size

KEPT_FAMILIES = 3


class Kin:
    def __init__(self, cases: Cases, steps: int) -> None:
        self.cases, self.steps = cases, steps
        given, planner = cases.plan.inference, cases.language.declared.planner
        self.families = Families(Stock(planner, given.judgment, cases.row, [given]), self._holds)
        self._family = functools.lru_cache(KEPT_FAMILIES)(self._started)
        self._judged: tuple[Any, Case, Decision] | None = None
        """The values that were judged last, with their case and its decision."""
        self._latest: tuple[Case, Decision] | None = None

    @functools.cached_property
    def share(self) -> float:
        """The share of the generated cases that come in families."""
        cases, planner = self.cases, self.cases.language.declared.planner
        goals = [
            (d.claim.judgment.name, k)
            for d in cases.plan.derives
            for k in cases.plan.subject_kinds(d)
        ]
        plans = [plan for goal in goals for plan in planner.reached(*goal)]
        return forward_share(self.families.stock, plans) if plans else 0

    @property
    def batch(self) -> int:
        """How many neighbouring cases a worker should have at once."""
        return 2 * TUNING.family if self.share else 1

    def _decided(self, values: Any) -> tuple[Case, Decision]:
        if not (self._judged and self._judged[0] is values):
            case = self.cases.constructor(*values)
            self._judged = values, case, decide(self.cases, case, self.steps)
        return self._judged[1:]

    def _holds(self, values: Any) -> bool:
        return self._decided(values)[1].standing in (Standing.HOLDS, Standing.FAILS)

    def _members(self, key: str) -> Iterator[tuple[Case, Decision]]:
        cases, misses = self.cases, 0
        for values in self.families.family(Seeded(key)):
            case, decision = self._decided(values)
            if decision.is_given and (cases.are_all_written or cases.has_text(case)):
                misses = 0
                yield case, decision
            elif (misses := misses + 1) > TUNING.misses:
                return

    def _started(self, key: str) -> tuple[list[tuple[Case, Decision]], Iterator[Any]]:
        return [], self._members(key)

    def _some(self, key: str, count: int) -> list[tuple[Case, Decision]]:
        made, rest = self._family(key)
        made += itertools.islice(rest, max(count - len(made), 0))
        return made[:count]

    def member(self, seed: int, number: int) -> Case | None:
        """Return the case with a number, or None to leave it to the backward search."""
        family, at = divmod(number - 1 if number > 0 else -number, TUNING.family)
        if not self.share or (self.share < 1 and family % 2):
            return None
        # Properties with the same givens get different cases, as one bug often breaks them all.
        if len(made := self._some(f"{seed} {self.cases.conjecture.name} {family}", at + 1)) <= at:
            return None
        # Another source may have taken the number of a counterexample, which must not be lost.
        self._latest = next((each for each in made if each[1].standing is Standing.FAILS), made[at])
        return self._latest[0]

    def decision(self, case: Case) -> Decision | None:
        """Return the decision of the case that was made last, which its family has needed."""
        return self._latest[1] if self._latest and self._latest[0] is case else None

    def sample(self, choices: Choices, nodes: int | None) -> Case | None:
        """Return a case for growth to start from, near to a size if that is given."""
        some = choices.sample([case for case, _ in self._some("sample", TUNING.pilot_cases)], 3)
        return min(some, key=lambda case: abs(size(case) - nodes) if nodes else 0, default=None)
