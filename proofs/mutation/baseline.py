"""Runs each program on the unmutated definition, so that a mutant repeats only what it changes.

A comparison has three stages: the rules' runs, compiling, and the machine's runs. A stage is done
again for a mutant only if it reached the mutant's site, or if what it starts from has changed.
"""

from __future__ import annotations

import contextlib
import pickle
from collections.abc import Callable, Iterator, Sequence

import attrs

from machines.core.code import Code
from proofs.comparison.generated import STEPS
from proofs.comparison.harness import Contest, Prepared
from proofs.comparison.implementations import MachineRival, Reach, Rival, Runner, Trial, translated
from proofs.comparison.program import Program
from proofs.comparison.verdicts import Comparison, Verdict
from proofs.comparison.watchdog import watchdog
from proofs.mutation.sites import Sites, Tracer
from semantics.runtime.outcomes import Outcome
from semantics.runtime.schedules import Schedule


@attrs.frozen
class Run:
    """A rival's outcome, and the order of events that it recorded if the program has processes."""

    outcome: Outcome
    taken: tuple[int, ...] = ()
    running: int = 0


class Remembering:
    """A runner that runs a program at most once for each seed, and then replays that run."""

    def __init__(self, runner: Runner, runs: dict[int | None, Run]) -> None:
        self.runner, self.runs = runner, runs

    def __call__(self, trial: Trial) -> Outcome:
        schedule = trial.schedule
        if schedule is None:
            return self.run(trial, None).outcome
        run = self.run(trial, schedule.seed)
        schedule.taken, schedule.running = list(run.taken), run.running
        return run.outcome

    def run(self, trial: Trial, seed: int | None) -> Run:
        if seed not in self.runs:
            schedule = Schedule(seed or 0)
            outcome = self.runner(attrs.evolve(trial, schedule=None if seed is None else schedule))
            self.runs[seed] = Run(outcome, tuple(schedule.taken), schedule.running)
        return self.runs[seed]


@attrs.define
class Side:
    """What one rival did with a program, and the sites that it reached in each stage."""

    rival: Rival
    code: Code | Outcome | None = None
    image: bytes | None = None
    """The code as it was when compiled, or None if that cannot be recorded."""
    runs: dict[int | None, Run] = attrs.Factory(dict)
    compiling: set[str] = attrs.Factory(set)
    running: set[str] = attrs.Factory(set)

    def has_code(self, code: Code | Outcome | None) -> bool:
        """True if some code is certainly the same as this side's.

        Equality alone would take 1 for True, and miss what a run has changed in place. The image
        alone would take one sentinel for another.
        """
        if self.image is None or image_of(code) != self.image:
            return False
        with contextlib.suppress(Exception):
            return code is self.code or bool(_contents(code) == _contents(self.code))
        return False


def _contents(code: Code | Outcome | None) -> object:
    if not isinstance(code, Code):
        return code
    ops = [(at, op.instruction.mnemonic, op.operands, op.next) for at, op in code.ops.items()]
    return ops, code.data


def image_of(code: Code | Outcome | None) -> bytes | None:
    with contextlib.suppress(Exception):  # an operand may be anything, such as a closure
        return pickle.dumps(_contents(code)) if code else None
    return None


class Case:
    """A program, compared on the unmutated definition. The tracer must be installed."""

    def __init__(self, contest: Contest, program: Program, verifies: bool, tracer: Tracer) -> None:
        self.program, self.verifies = program, verifies
        self.sides = [Side(rival) for rival in contest.rivals]
        self.deriving: set[str] = set()
        """The sites that the rules reached, under every schedule that was tried."""
        with tracer.noting(self.deriving):
            self.trial = contest.trial(program, program.input or "", True, STEPS)
            loaded = [self._traced(side, tracer) for side in self.sides]
            self.comparisons = self._judged(contest, self.trial, loaded)

    def _traced(self, side: Side, tracer: Tracer) -> tuple[Remembering, Outcome | None]:
        with tracer.noting(side.compiling):
            side.code = self._compiled(side.rival)
        side.image = image_of(side.code)
        with tracer.noting(side.running):
            runner, flaw = self._loaded(side.rival, side.code, self.verifies)

        def run(trial: Trial) -> Outcome:
            with tracer.noting(side.running):
                return runner(trial)

        return Remembering(run, side.runs), flaw

    def stages(self) -> Iterator[set[str]]:
        """Yield the sites that each stage reached."""
        yield self.deriving
        for side in self.sides:
            yield from (side.compiling, side.running)

    def compared(self, contest: Contest, part: str, sites: Sites | None) -> list[Comparison]:
        """Compare the program under a planted mutant. With no `sites`, nothing is skipped."""

        def reaches(stage: set[str]) -> bool:
            return sites is None or not sites.isdisjoint(stage)

        if not any(map(reaches, self.stages())):
            return self.comparisons
        trial = self.trial
        if part == "rules" and reaches(self.deriving):
            steps = min(STEPS, 10 * trial.reference.steps + 1000)
            trial = contest.trial(self.program, trial.input, True, steps)
        verify = self.verifies and part == "compiler"
        loaded = [self._again(side, trial, reaches, verify) for side in self.sides]
        if not reaches(self.deriving) and not contest.passes and self._ends_as_before(loaded):
            return self.comparisons
        return self._judged(contest, trial, loaded)

    def _again(
        self, side: Side, trial: Trial, reaches: Callable[[set[str]], bool], verify: bool
    ) -> tuple[Remembering, Outcome | None]:
        """Return a runner for one side under a mutant, and the flaw of its code if it has one."""
        code, is_same, runs = side.code, True, {}
        if reaches(side.compiling) or not side.has_code(code):
            code = self._compiled(side.rival)
            is_same = not reaches(side.compiling) or side.has_code(code)
        elif isinstance(code, Code):  # a copy, since a machine may keep what it made of some code
            code = attrs.evolve(code, ops=dict(code.ops))
        # A machine's budget depends on the rules' outcome, and so may its own outcome.
        if is_same and not reaches(side.running) and trial.reference == self.trial.reference:
            runs, verify = dict(side.runs), False
        runner, flaw = self._loaded(side.rival, code, verify)
        return Remembering(runner, runs), flaw

    def _ends_as_before(self, loaded: Sequence[tuple[Remembering, Outcome | None]]) -> bool:
        """True if every rival runs as it did, so that no schedules need be searched again."""
        for side, (runner, flaw) in zip(self.sides, loaded, strict=True):
            for seed, before in side.runs.items():
                with watchdog(self.trial.reference.steps):
                    if flaw or runner.run(self.trial, seed) != before:
                        return False
        return True

    def _compiled(self, rival: Rival) -> Code | Outcome | None:
        if not isinstance(rival, MachineRival):
            return None
        with watchdog(0):
            return translated(rival.compiler, self.program, rival.optimize)

    def _loaded(
        self, rival: Rival, code: Code | Outcome | None, verify: bool
    ) -> tuple[Runner, Outcome | None]:
        with watchdog(0):
            if not isinstance(rival, MachineRival) or code is None:
                return rival.prepare(self.program, Reach()), None
            if verify:
                return rival.loaded(self.program, code, Reach())
            return rival.runner(self.program, code, Reach()), None

    def _judged(
        self, contest: Contest, trial: Trial, loaded: Sequence[tuple[Runner, Outcome | None]]
    ) -> list[Comparison]:
        runners = [runner for runner, _ in loaded]
        flaws = {side.rival.name: flaw for side, (_, flaw) in zip(self.sides, loaded, strict=True)}
        comparisons = []
        for comparison in Prepared(
            contest, self.program, runners, None, flaws, self.verifies
        ).judging(trial):
            comparisons.append(comparison)
            if comparison.verdict is Verdict.DEFECT and not any(flaws.values()):
                break  # the mutant has crashed, and may hang on each of the other rivals as well
        return comparisons


def unsteady_sites(contest: Contest, cases: Sequence[Case], tracer: Tracer) -> Sites:
    """Return the sites that a program reaches or not according to what was run before it.

    These lie behind a cache of some kind, through which a mutant may change a run that does not
    reach it. They show when the programs are run again in the opposite order.
    """
    unsteady: set[str] = set()
    for case in reversed(cases):
        again = Case(contest, case.program, case.verifies, tracer)
        for first, second in zip(case.stages(), again.stages(), strict=True):
            unsteady |= first ^ second
    return frozenset(unsteady)
