"""The one loop: its sources, its budget, and its reasons for stopping."""

import os
from typing import NamedTuple

import attrs
import pytest

import semwb
from proofs.search import Budget, Order, Reason, Source, horizon, results, search


class Result(NamedTuple):
    number: int
    case: object

    @property
    def lesson(self):
        return self.number


class Numbers:
    """Its cases are numbers. It passes over negative ones, and 666 ends the process."""

    def generated(self, key):
        return key

    def judged(self, case, order):
        if case == 666:
            os._exit(1)
        return None if case < 0 else Result(order.number, case)

    def deadly(self, case, order):
        return Result(order.number, f"deadly {case}")


@attrs.frozen
class Candidates(Order):
    some: tuple

    def cases(self, subject):
        return self.some


class Fixed(Source):
    def __init__(self, **by_number):
        self.by_number = {int(name[1:]): some for name, some in by_number.items()}

    def order(self, number):
        return Candidates(number, self.by_number[number]) if number in self.by_number else None


class Learner(Source):
    learns, latest = True, 0

    def learn(self, lesson):
        self.latest = lesson

    def order(self, number):
        return Order(number, key=self.latest)


def cases(sources, **budget):
    return [result.case for result in results(Numbers(), sources, Budget(**budget))]


def test_the_first_source_with_an_order_gets_the_number():
    sources = [Fixed(n2=(-1, 70, 80), n3=(-1, -2)), Source()]
    assert cases(sources, cases=4) == [1, 70, 3, 4]


@pytest.mark.parametrize("workers", [1, 3])
def test_a_source_learns_the_same_on_any_number_of_workers(workers):
    expected = [max(horizon(number), 0) for number in range(1, 301)]
    assert cases([Learner()], cases=300, workers=workers) == expected


def test_the_candidate_that_kills_its_worker_is_the_one_reported():
    sources = [Fixed(n2=(-1, 666, 5)), Source()]
    assert cases(sources, cases=3, workers=2) == [1, "deadly 666", 3]


def test_the_reasons_for_stopping():
    def interrupt(result):
        raise KeyboardInterrupt

    def stop(source, take, **budget):
        return search(Numbers(), [source], Budget(**budget), take)

    assert stop(Source([5, 6]), lambda _: False) == (Reason.FINISHED, None)
    assert stop(Source(), lambda result: result.case == 9) == (Reason.SATISFIED, None)
    assert stop(Source(), lambda _: False, seconds=1e-9) == (Reason.TIMED_OUT, None)
    assert stop(Source(), interrupt) == (Reason.INTERRUPTED, "Ctrl-C")


@pytest.mark.parametrize("budget", [{"workers": 0}, {"seconds": 0}, {"seconds": float("nan")}])
def test_a_bad_budget(budget):
    with pytest.raises(semwb.Rejected, match="must be positive"):
        Budget(**budget)
