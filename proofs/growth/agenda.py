"""Says which planned experiment the nursery makes next."""

from __future__ import annotations

import collections
from collections.abc import Iterable
from typing import TYPE_CHECKING, NamedTuple

from proofs.growth.archive import Witness
from proofs.growth.experiments import PLANS, Experiment
from proofs.growth.features import Feature

if TYPE_CHECKING:
    from proofs.growth.nursery import Nursery

ROUND = 2000
"""After this many tries, what has failed gets another turn."""
FIRST_WORDS = 800
"""When the quoted names get their second turn. Until something prints, they get one so often."""
HOPELESS, RELIABLE = 3, 0.6
LATER_PLANS = ("scope", "alias")


class Planned(NamedTuple):
    feature: Feature
    experiment: Experiment
    failures: int = 0


class Agenda:
    def __init__(self, nursery: Nursery) -> None:
        self.nursery, self.experience = nursery, nursery.experience
        self._waiting, self._due = list[Feature](), list[Planned]()
        self._planned = dict[Feature, Witness]()
        self._turns = collections.Counter[Feature]()
        self._next_round, self._next_words = ROUND, FIRST_WORDS

    def add(self, feature: Feature) -> None:
        self._waiting += [feature] if feature[0] in PLANS else []

    def run_one(self) -> bool:
        """Make the next experiment. Return False if there is none."""
        if not self._due:
            self._plan(self.nursery.tries)
        if not self._due:
            return False
        feature, experiment, failures = self._due.pop()
        editor = self.nursery.editor(feature)
        has_worked = self.nursery.attempt(editor.plant, experiment.edit(editor))
        if not has_worked and failures < experiment.retries:
            self._due.append(Planned(feature, experiment, failures + 1))
        return True

    def _plan(self, tries: int) -> None:
        if tries >= self._next_words:
            self._next_words = tries * 2 if self.experience.printer else tries + FIRST_WORDS
            self._make_due([("start",), *self._idle_words()])
        if not self._waiting and tries >= self._next_round:
            # A witness may have been a poor one, so a better one gets another turn.
            archive, self._next_round = self.nursery.archive, tries + ROUND
            self._waiting = [f for f, old in self._planned.items() if archive[f] is not old]
        while self._waiting and not self._due:
            self._waiting.remove(feature := min(self._waiting, key=self._staleness))
            self._turns.update([feature[:2], feature[::2]])
            self._make_due([feature])

    def _make_due(self, features: Iterable[Feature]) -> None:
        for feature in features:
            if self._experiments(feature):  # pruning is slow, and may change what they are
                self._planned[feature] = self.nursery.witness(feature)
                self._due += [Planned(feature, each) for each in self._experiments(feature)]

    def _experiments(self, feature: Feature) -> list[Experiment]:
        return list(filter(self._is_open, PLANS[feature[0]](self.nursery.editor(feature))))

    def _is_open(self, experiment: Experiment) -> bool:
        """False if an experiment is known to work, or has failed too often for now."""
        wins, tries = self.experience.counts.get(experiment.key, (0, 0))
        if wins:
            return self.experience.rate((experiment.constructor,), 0) < RELIABLE
        return tries < HOPELESS + self.nursery.tries // ROUND

    def _idle_words(self) -> list[Feature]:
        """Return the features of the built-in names that have not been called, or not to print."""
        families, words = self.nursery.archive.families, self.experience.words
        operations = families.get("operation", []) if self.experience.printer else []
        called = {operator[-1] for _, operator, *_ in operations}
        return [f for f in families.get("value", ()) if f[1] in words and f[1] not in called]

    def _staleness(self, feature: Feature) -> int:
        """Count the turns of the features that have the same second item, or the same third."""
        if feature[1:] and feature[1] in self.experience.words:
            return -1  # a built-in function may be the only way to print
        turns = 2 * self._turns[feature[:2]] + min(self._turns[feature[::2]], 3)
        return turns + (feature[0] in LATER_PLANS)
