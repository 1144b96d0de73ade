"""Decides what each program of a campaign is, from what the earlier ones have reached.

The order for a number depends only on the samples up to that number's `horizon`, which lags far
enough behind to keep workers busy. So a seed gives the same programs on any number of them.
"""

from __future__ import annotations

import collections
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence

import attrs

from proofs.campaigns.orders import Order
from proofs.comparison.generated import Sample, Specimen
from proofs.comparison.verdicts import Verdict
from proofs.introspection.probes import Branch
from proofs.workers import WAIT
from semantics.runtime.choices import Seeded
from semantics.runtime.outcomes import Ending

LEAST_LAG, MOST_LAG = 40, 6400
VARIED_SHARE = 0.45
GIVEN_EVERY = 4
"""Every fourth program is a given one, for as long as those last."""
FIRST_GIVEN = 24
WITNESSES = 6
"""How many of the programs that reach a feature are kept to be varied."""
MOST_NODES, MOST_STEPS = 4000, 20_000
RERANKED_EVERY = 20
FAULT_SHARE = 0.12
"""Variants may end in faults only while a smaller share of all the programs has done so."""

# How the variants are shared among the kinds of parent. "own" stands for the branches of code that
# is not bundled: the newest code is the least tested.
SHARES = {"own": 10, "bundled": 4, "recent": 3, "given": 1, "corpus": 6}


def horizon(number: int) -> int:
    """Return the number of the last sample that the order for this number may depend on."""
    return number - min(max(LEAST_LAG, number // 5), MOST_LAG)


@attrs.frozen
class Parent:
    specimen: Specimen
    faults: bool

    @property
    def cost(self) -> float:
        """A rough measure of what a variant takes to run. A fault also hides what follows it."""
        return (self.specimen.nodes + self.specimen.steps / 4) * (8 if self.faults else 1)


class Steering:
    """Gives out orders, and prefers to vary the programs that reach what few others do."""

    def __init__(
        self, seed: int, branches: Mapping[str, Branch], given: Sequence[Specimen] = ()
    ) -> None:
        self.seed, self.branches, self.given = seed, branches, given
        self.received = self.learnt = self.faulted = 0
        self.waiting: collections.deque[tuple[int, Parent, str, tuple[str, ...]]] = (
            collections.deque()
        )
        self.counts: collections.Counter[str] = collections.Counter()
        """How many programs have reached each feature: a branch or a rule."""
        self.witnesses: dict[str, collections.deque[Parent]] = {}
        self.pools: dict[str, collections.deque[Parent]] = {
            "recent": collections.deque(maxlen=50),
            "given": collections.deque(),
            "corpus": collections.deque(),
        }
        self.ranks: dict[str, tuple[list[str], list[float]]] = {}

    def orders(self, numbers: Iterable[int]) -> Iterator[Order]:
        """Yield an order for each number, and WAIT while the samples that it needs are not in."""
        for number in numbers:
            while self.received < horizon(number):
                yield WAIT
            while self.waiting and self.waiting[0][0] <= horizon(number):
                self._learn(*self.waiting.popleft()[1:])
            if number % RERANKED_EVERY == 1:
                self._rank()
            yield self._order(number)

    def receive(self, sample: Sample) -> None:
        """Take the next sample. Only one on which the sides agreed can become a parent."""
        self.received, specimen = sample.number, sample.specimen
        if not specimen or specimen.nodes > MOST_NODES or specimen.steps > MOST_STEPS:
            return
        if all(c.verdict is Verdict.AGREE and not c.reference.replay for c in sample.comparisons):
            faults = any(c.reference.ending is Ending.FAULT for c in sample.comparisons)
            features = (*sample.coverage.branches, *sample.coverage.rules)
            given = self._given_at(sample.number)
            origin = "corpus" if given and given.is_from_corpus else sample.origin
            self.waiting.append((sample.number, Parent(specimen, faults), origin, features))

    def _learn(self, parent: Parent, origin: str, features: tuple[str, ...]) -> None:
        self.counts.update(features)
        self.learnt, self.faulted = self.learnt + 1, self.faulted + parent.faults
        if origin != "varied":
            self.pools["recent" if origin == "generated" else origin].append(parent)
        for feature in features:
            if feature not in self.witnesses:
                self.witnesses[feature] = collections.deque(maxlen=WITNESSES)
            self.witnesses[feature].append(parent)

    def _rank(self) -> None:
        groups: dict[str, list[str]] = {"own": [], "bundled": []}
        for feature in sorted(self.counts):
            branch = self.branches.get(feature)
            groups["own" if branch and not branch.is_bundled else "bundled"].append(feature)
        self.ranks = {
            group: (features, [self._weight(feature) for feature in features])
            for group, features in groups.items()
            if features
        }

    def _weight(self, feature: str) -> float:
        needs_fault = all(parent.faults for parent in self.witnesses[feature])
        return (0.02 if needs_fault else 1) / math.pow(self.counts[feature] + 2, 1.5)

    def _given_at(self, number: int) -> Specimen | None:
        turn, rest = divmod(number - FIRST_GIVEN, GIVEN_EVERY)
        return self.given[turn] if not rest and 0 <= turn < len(self.given) else None

    def _order(self, number: int) -> Order:
        if given := self._given_at(number):
            return Order(number, given)
        choices = Seeded(f"{self.seed} {number} order")
        groups = [group for group in SHARES if group in self.ranks or self.pools.get(group)]
        if not (groups and choices.chance(VARIED_SHARE)):
            return Order(number)
        group, feature = choices.weighted(groups, [SHARES[each] for each in groups]), ""
        if group in self.ranks:
            feature = choices.weighted(*self.ranks[group])
        may_fault = self.faulted < FAULT_SHARE * self.learnt
        parents = self.witnesses[feature] if feature else self.pools[group]
        some = [choices.pick(parents) for _ in range(2)]
        parent = min(some, key=lambda parent: parent.cost)
        if parent.faults and not may_fault:
            return Order(number)
        is_compiled = feature in self.branches and self.branches[feature].part == "compiler"
        return Order(number, parent.specimen, True, feature if is_compiled else "", may_fault)
