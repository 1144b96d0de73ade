"""The sources of a campaign's given and varied cases."""

from __future__ import annotations

import collections
import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import attrs

from proofs.comparison.generated import Parent, Specimen
from proofs.introspection.probes import Branch
from proofs.search import Order, Source
from semantics.runtime.choices import Seeded

VARIED_SHARE = 0.45
YIELDED = 0.35
"""Where programs must be grown, most variants do little, so they give up this part of theirs."""
GIVEN_EVERY = 4
"""Every fourth program is a given one, for as long as those last."""
FIRST_GIVEN = 24
WITNESSES = 6
"""How many of the programs that reach a feature are kept to be varied."""
MOST_NODES, MOST_STEPS = 4000, 20_000
RECENT, RERANKED_EVERY = 50, 20
SPARE_STEPS = 3000
FAULT_SHARE = 0.12
"""Variants may end in faults only while a smaller share of all the programs has done so."""

# How the variants are shared among the kinds of parent. "own" stands for the branches of code that
# is not bundled: the newest code is the least tested.
SHARES = {"own": 10, "bundled": 4, "generated": 3, "given": 1, "corpus": 6}


@attrs.frozen
class Given(Order):
    """An order to try an example, or a case from the user's corpus."""

    specimen: Specimen
    origin = "given"

    def cases(self, subject: Any) -> Iterable[Any]:
        return [subject.unpacked(self.specimen)]


@attrs.frozen
class Varied(Order):
    """An order to try a variant of an earlier case."""

    specimen: Specimen
    branch: str = ""
    """A branch of the compiler that the specimen reaches, and near which it is to be varied."""
    may_fault: bool = False
    origin, may_fail = "varied", True

    def cases(self, subject: Any) -> Iterable[Any]:
        variants: Iterable[Any] = subject.variants(self)
        return variants

    def steps(self, most: int) -> int:
        """Return the steps that a variant may take. One that needs more is likely to loop."""
        return min(2 * self.specimen.steps + SPARE_STEPS, most)


def is_from_corpus(order: Order) -> bool:
    return isinstance(order, Given) and order.specimen.is_from_corpus


def sources(
    seed: int, given: Sequence[Specimen], branches: Mapping[str, Branch], growth: Sequence[Source]
) -> list[Source]:
    """Return the sources of a campaign that varies its cases, in the order of their precedence.

    The last source of `growth` takes its share of what variants leave, and the others come first.
    """
    return [Files(given), *growth[:-1], Steering(seed, branches, growth), *growth[-1:], Source()]


class Files(Source):
    def __init__(self, given: Sequence[Specimen]) -> None:
        self.given = given

    def order(self, number: int) -> Order | None:
        turn, rest = divmod(number - FIRST_GIVEN, GIVEN_EVERY)
        return Given(number, self.given[turn]) if not rest and 0 <= turn < len(self.given) else None


class Suite(Files):
    """Orders the given cases one after the other, and then no more."""

    def order(self, number: int) -> Order | None:
        return Given(number, self.given[number - 1]) if number <= len(self.given) else None


class Steering(Source):
    """Orders variants, and prefers as parents the cases that reach what few others do."""

    learns = True

    def __init__(
        self,
        seed: int,
        branches: Mapping[str, Branch],
        others: Sequence[Source] = (),
        share: float = VARIED_SHARE,
    ) -> None:
        self.varied_share = share
        self.seed, self.branches, self.others = seed, branches, others
        self.learnt = self.faulted = 0
        self.counts: collections.Counter[str] = collections.Counter()
        """How many cases have reached each feature: a branch or a rule."""
        self.witnesses: dict[str, collections.deque[Parent]] = {}
        self.pools = {pool: collections.deque[Parent]() for pool in ("given", "corpus")}
        self.pools["generated"] = collections.deque(maxlen=RECENT)
        self.ranks: dict[str, tuple[list[str], list[float]]] = {}

    def learn(self, parent: Parent) -> None:
        if parent.specimen.nodes > MOST_NODES or parent.specimen.steps > MOST_STEPS:
            return
        self.counts.update(parent.features)
        self.learnt, self.faulted = self.learnt + 1, self.faulted + parent.faults
        origin = "generated" if parent.origin == "grown" else parent.origin
        if (pool := "corpus" if parent.specimen.is_from_corpus else origin) in self.pools:
            self.pools[pool].append(parent)
        for feature in parent.features:
            if feature not in self.witnesses:
                self.witnesses[feature] = collections.deque(maxlen=WITNESSES)
            self.witnesses[feature].append(parent)

    def _rank(self) -> None:
        self.ranks = {}
        for feature in sorted(self.counts):
            is_own = feature in self.branches and not self.branches[feature].is_bundled
            features, weights = self.ranks.setdefault("own" if is_own else "bundled", ([], []))
            features.append(feature)
            weights.append(self._weight(feature))

    def _weight(self, feature: str) -> float:
        needs_fault = all(parent.faults for parent in self.witnesses[feature])
        return (0.02 if needs_fault else 1) / math.pow(self.counts[feature] + 2, 1.5)

    def order(self, number: int) -> Order | None:
        if number % RERANKED_EVERY == 1:
            self._rank()
        choices = Seeded(f"{self.seed} {number} order")
        groups = [group for group in SHARES if group in self.ranks or self.pools.get(group)]
        scale = 1 - YIELDED * sum([each.share for each in self.others])
        if not (groups and choices.chance(self.varied_share * scale)):
            return None
        group, feature = choices.weighted(groups, [SHARES[each] for each in groups]), ""
        if group in self.ranks:
            feature = choices.weighted(*self.ranks[group])
        may_fault = self.faulted < FAULT_SHARE * scale * self.learnt
        parents = self.witnesses[feature] if feature else self.pools[group]
        some = [choices.pick(parents) for _ in range(2)]
        parent = min(some, key=_cost)
        if parent.faults and not may_fault:
            return None
        is_compiled = feature in self.branches and self.branches[feature].part == "compiler"
        return Varied(number, parent.specimen, feature if is_compiled else "", may_fault)


def _cost(parent: Parent) -> float:
    """Return a rough measure of what a variant takes to run. A fault also hides what follows it."""
    return (parent.specimen.nodes + parent.specimen.steps / 4) * (8 if parent.faults else 1)
