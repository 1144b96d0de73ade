"""Explores the schedules of a concurrent program under the rules.

Two schedules that differ only in the order of events that do not conflict have the same outcome, so
one of them is enough. This is dynamic partial-order reduction, with source sets and sleep sets.
A suspended derivation cannot be copied, so each schedule is run from the start.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import attrs

from proofs.comparison.program import Program
from proofs.comparison.watchdog import watchdog
from semantics.runtime.io import IO
from semantics.runtime.limits import Limits
from semantics.runtime.outcomes import Ending, Limit, Outcome
from semantics.runtime.schedules import Event, Schedule

REDUNDANT = "redundant schedule"

Clock = dict[int, int]
"""For each process, the position of its latest event that happens before a given one."""


@attrs.define
class Fork:
    """A choice point in a schedule.

    `chosen` is the process that runs next in the current run. `wanted` is the source set: all the
    processes that must be tried here.
    """

    chosen: int
    asleep: set[int]
    """The sleep set: the processes that need no try here, as other runs have covered them."""
    wanted: set[int]


class Probe(Schedule):
    """The schedule of one run of the search.

    It replays the choices at the known forks, adds new forks after them, and records the races.
    """

    def __init__(self, forks: list[Fork]) -> None:
        super().__init__()
        self.forks, self.known = forks, len(forks)
        self.asleep: set[int] = set()
        self.clocks: list[Clock] = []
        self.latest: dict[int, Clock] = {}
        # For each resource, its last write and the reads since then, as (position, writes).
        self.accesses: dict[int, list[tuple[int, bool]]] = {}

    def begin(self, printed: int) -> None:
        super().begin(printed)
        self.latest, self.accesses = {}, {}

    def woke(self, process: int) -> None:
        self.latest[process] = _joined(self.latest.get(process, {}), self.clocks[-1])

    def next(self, ready: Mapping[int, Event]) -> int:
        position = len(self.taken)
        if position == len(self.forks):
            self.forks.append(self._new_fork(ready))
        fork = self.forks[position]
        event = ready[fork.chosen]
        if event.is_last:  # it ends the run and hides the others' events, so try them all here
            fork.wanted |= ready.keys()
        self.asleep = {other for other in fork.asleep if not ready[other].conflicts_with(event)}
        self.taken.append(fork.chosen)
        self._order(position, event)
        return fork.chosen

    def _new_fork(self, ready: Mapping[int, Event]) -> Fork:
        """Return a fork that chooses round-robin, so that busy waiting cannot go on for ever."""
        awake = [process for process in ready if process not in self.asleep]
        if not awake:
            raise Limit(REDUNDANT)
        last = self.taken[-1] if self.taken else 0
        chosen = next((process for process in awake if process > last), awake[0])
        return Fork(chosen, self.asleep, {chosen})

    def _order(self, position: int, event: Event) -> None:
        """Compute the event's vector clock, and ask for its races to be reversed.

        It races with each earlier conflicting event that nothing else orders before it.
        """
        process, races = self.taken[position], []
        clock = dict(self.latest.get(process, {}))
        accesses = self.accesses.setdefault(event.resource, [])
        for earlier, writes in reversed(accesses if event.writes else accesses[:1]):
            if (writes or event.writes) and clock.get(self.taken[earlier], -1) < earlier:
                races.append(earlier)
                clock = _joined(clock, self.clocks[earlier])
        clock[process] = position
        self.clocks.append(clock)
        self.latest[process] = clock
        if event.writes:
            accesses.clear()
        accesses.append((position, event.writes))
        if position >= self.known - 1:
            for earlier in races:
                self._reverse(earlier, position)

    def _reverse(self, first: int, second: int) -> None:
        """Ask for a schedule in which the second event of a race comes before the first."""
        owner = self.taken[first]
        movable = [i for i in range(first + 1, second) if self.clocks[i].get(owner, -1) < first]
        starts: dict[int, int] = {}
        for position in (*movable, second):
            starts.setdefault(self.taken[position], position)

        def follows_another(process: int) -> bool:
            clock = self.clocks[starts[process]]
            return any(clock.get(p, -1) >= at for p, at in starts.items() if p != process)

        leaders = {process for process in starts if not follows_another(process)}
        if leaders.isdisjoint(self.forks[first].wanted):
            self.forks[first].wanted.add(min(leaders))


def _joined(a: Clock, b: Clock) -> Clock:
    """Return the pointwise maximum of two vector clocks."""
    return a | {process: at for process, at in b.items() if at > a.get(process, -1)}


@attrs.define
class Exploration:
    """A search of a program's schedules on one input, and the distinct outcomes found so far."""

    program: Program = attrs.field(repr=False)
    input: str
    invented: bool = attrs.field(repr=False)
    steps: int = attrs.field(repr=False)
    """The step limit of each run."""
    outcomes: list[Outcome] = attrs.Factory(list)
    runs: int = 0
    spent: int = 0
    longest: int = 0
    _seen: set[tuple[str, str]] = attrs.field(factory=set, init=False, repr=False)
    _forks: list[Fork] | None = attrs.field(factory=list, init=False, repr=False)

    @property
    def complete(self) -> bool:
        """Whether every schedule is covered, and none was cut short."""
        return self._forks is None and all(o.ending is not Ending.LIMIT for o in self.outcomes)

    def run(self, schedule: Schedule) -> Outcome:
        io = IO(self.input, invented=self.invented, schedule=schedule)
        with watchdog(self.steps):
            outcome = self.program.language.run(self.program.tree, io, Limits(self.steps))
        self.runs, self.spent = self.runs + 1, self.spent + outcome.steps
        self.longest = max(self.longest, outcome.steps)
        key = outcome.output, outcome.summary
        if outcome.kind != REDUNDANT and key not in self._seen:
            self._seen.add(key)
            self.outcomes.append(outcome)
        return outcome

    def search(self, budget: int) -> Iterator[Outcome]:
        """Yield each new outcome, until all schedules are covered or `budget` steps are spent."""
        while self._forks is not None and self.spent < budget:
            known = len(self.outcomes)
            self.run(Probe(self._forks))
            self._backtrack(self._forks)
            yield from self.outcomes[known:]

    def _backtrack(self, forks: list[Fork]) -> None:
        while forks:
            fork = forks[-1]
            fork.asleep = fork.asleep | {fork.chosen}
            if untried := fork.wanted - fork.asleep:
                fork.chosen = min(untried)
                return
            forks.pop()
        self._forks = None

    def explore(self, budget: int) -> Exploration:
        """Search systematically, and if that does not finish, try random schedules.

        They get the last quarter of the budget, because a search that is cut off has varied only
        the last events of its schedules.
        """
        for _ in self.search(budget * 3 // 4):
            pass
        while self._forks is not None and self.spent < budget:
            self.run(Schedule(self.runs))
        return self
