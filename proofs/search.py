"""The loop behind `fuzz`, `test` and `exhaust`.

A *subject* is what is searched: it makes cases and judges them. A *source* says which case has each
number, by giving an *order* that any worker can carry out. A source may learn from earlier results,
but only from those up to a number's `horizon`, which lags far enough behind to keep workers busy.
So a seed gives the same cases on any number of workers, and a clock can only cut them short.
"""

from __future__ import annotations

import collections
import contextlib
import enum
import functools
import itertools
import math
import time
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from typing import Any, ClassVar, NamedTuple, Protocol

import attrs

from proofs.workers import WAIT, Died, Pool, PoolLost, in_order
from semantics.text.diagnostics import error

BATCH, CLUSTER_BATCH = 10, 100
LEAST_LAG, MOST_LAG = 40, 6400


class Subject(Protocol):
    """It must be picklable, and its results may depend on nothing that it has done before."""

    def generated(self, key: Any) -> Any:
        """Make the case with a key, which is usually its number."""

    def judged(self, case: Any, order: Order) -> Any:
        """Return the result of a case, or None to pass over one that is only a candidate."""

    def deadly(self, case: Any, order: Order) -> Any:
        """Return the result of a case that ends every process which judges it."""


@attrs.frozen
class Order:
    """Says which case has a number. This plain kind asks the subject to generate it."""

    number: int
    key: Any = attrs.field(default=None, kw_only=True)
    otherwise: Order | None = attrs.field(default=None, kw_only=True)
    """What takes the number if none of the candidates will do. None means a generated case."""
    origin: ClassVar[str] = "generated"
    may_fail: ClassVar[bool] = False
    """True if that is common, so that the later sources are asked for an order as well."""

    def cases(self, subject: Any) -> Iterable[Any]:
        """Return the candidates. The first that the subject does not pass over is the case."""
        return [subject.generated(self.number if self.key is None else self.key)]


class Source:
    """Gives orders. This plain kind gives one for every number, or for each of some keys."""

    learns: ClassVar[bool] = False
    share: float = 0
    """The share of the numbers left to it that it takes, if it has measured what it should."""

    def __init__(self, keys: Iterable[Any] | None = None) -> None:
        self.keys = itertools.repeat(None) if keys is None else iter(keys)

    def order(self, number: int) -> Order | None:
        """Return the order for a number, or None to leave that number to the next source."""
        return next((Order(number, key=key) for key in self.keys), None)

    def learn(self, lesson: Any) -> None:
        """Take in the `lesson` of an earlier result. It is called only if the source `learns`."""


@attrs.frozen
class Budget:
    """How many cases to try, for how long, and where. None means that there is no bound."""

    cases: int | None = None
    seconds: float | None = None
    workers: int | Pool = 1
    batch: int = BATCH

    def __attrs_post_init__(self) -> None:
        has_none = isinstance(self.workers, int) and self.workers < 1
        if has_none or not (self.seconds is None or self.seconds > 0):
            raise error("the jobs and the seconds of a campaign must be positive numbers")


class Reason(enum.Enum):
    FINISHED = "the cases have run out"
    SATISFIED = "enough has been found"
    TIMED_OUT = "the time is up"
    INTERRUPTED = "a signal came, or the workers were lost"


class Stop(NamedTuple):
    reason: Reason
    interruption: str | None = None
    """What has interrupted the search, such as "Ctrl-C"."""


def search(
    subject: Subject, sources: Sequence[Source], budget: Budget, take: Callable[[Any], bool]
) -> Stop:
    """Hand each result to `take`, in order, until that returns True or the budget is spent."""
    deadline = time.monotonic() + (budget.seconds or math.inf)
    try:
        with contextlib.closing(results(subject, sources, budget)) as found:
            for result in found:
                if take(result):
                    return Stop(Reason.SATISFIED)
                if time.monotonic() >= deadline:
                    return Stop(Reason.TIMED_OUT)
    except (KeyboardInterrupt, PoolLost) as interruption:
        return Stop(Reason.INTERRUPTED, str(interruption) or "Ctrl-C")
    return Stop(Reason.FINISHED)


def horizon(number: int) -> int:
    """Return the number of the last result that the order for this number may depend on."""
    return number - min(max(LEAST_LAG, number // 5), MOST_LAG)


def results(
    subject: Subject, sources: Sequence[Source], budget: Budget
) -> Generator[Any, None, None]:
    """Yield the results of the cases 1, 2, 3 and so on. Close the generator to stop the workers."""
    learners = [source for source in sources if source.learns]
    lessons = collections.deque[Any]()

    def orders() -> Iterator[Order]:
        learnt = 0
        for number in itertools.islice(itertools.count(1), budget.cases):
            while learners and learnt < horizon(number):
                while not lessons:
                    yield WAIT
                learnt, lesson = learnt + 1, lessons.popleft()
                for source in learners if lesson else ():
                    source.learn(lesson)
            offers = filter(None, (each.order(number) for each in sources))
            if not (order := next(offers, None)):
                return
            yield attrs.evolve(order, otherwise=next(offers, None)) if order.may_fail else order

    job, fatal = functools.partial(carried_out, subject), functools.partial(_fatal, subject)
    with contextlib.closing(in_order(job, orders(), budget.workers, budget.batch, fatal)) as found:
        for result in found:
            if learners:
                lessons.append(result.lesson)
            yield result


def carried_out(subject: Subject, order: Order) -> Any:
    """Return an order's result. If no candidate will do, another case takes the number."""
    for case in order.cases(subject):
        if result := subject.judged(case, order):
            return result
    return carried_out(subject, order.otherwise or Order(order.number))


def _fatal(subject: Subject, order: Order) -> Any:
    """Return the result of an order that kills workers, by trying each candidate on its own."""
    for at, case in enumerate(order.cases(subject)):
        alone = functools.partial(_candidate, subject, order)
        [result] = in_order(alone, [at], 2, 1, lambda _: Died)
        if result:
            return subject.deadly(case, order) if result is Died else result
    return _fatal(subject, order.otherwise or Order(order.number))


def _candidate(subject: Subject, order: Order, at: int) -> Any:
    return subject.judged(next(itertools.islice(order.cases(subject), at, None)), order)
