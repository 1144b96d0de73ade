"""Runs an outside compiler that prints a listing, and then runs that listing on our machine."""

from __future__ import annotations

import functools
from typing import Any, ClassVar

import attrs

from machines.core.code import Code
from machines.core.execution import Execution
from proofs.comparison import commands
from proofs.comparison.commands import Ran
from proofs.comparison.divergence import parting
from proofs.comparison.external import OutsideRival, failure
from proofs.comparison.implementations import (
    Flaw,
    MachineRival,
    Reach,
    Runner,
    Trial,
    flaw_in,
    refusal,
)
from proofs.comparison.program import Program
from proofs.comparison.verdicts import REJECTION, Comparison, judge
from semantics.runtime.outcomes import Ending, Outcome
from semantics.text.diagnostics import Rejected
from semantics.text.files import LARGEST_FILE
from semantics.text.source import Source

LISTING = "their listing"


Loaded = tuple[Runner, Flaw]


@attrs.frozen(slots=False)
class ListingRival(OutsideRival):
    """A command, as given to `--against-code`. `host` has the machine that its code is for."""

    host: MachineRival = attrs.field(kw_only=True)
    is_always_verified: bool = attrs.field(default=True, kw_only=True)
    option: ClassVar[str] = "--against-code"

    def flags(self) -> list[str]:
        unverified = [] if self.is_always_verified else ["--no-verify"]
        return [*super().flags(), "--target", self.host.target, *unverified]

    def _asked(self, trial: Trial) -> tuple[str, int]:
        return "", LARGEST_FILE

    def code(self, program: Program) -> Code | Outcome:
        """Return the code that the command prints, or an outcome that says why there is none."""
        return self._code(self.job(program).ran("", LARGEST_FILE), program)

    def _code(self, ran: Ran, program: Program) -> Code | Outcome:
        if ran.status != 0:
            return self._failure(ran, program)
        machine = self.host.compiler.machine
        try:
            return machine.listing.read(Source(LISTING, ran.output), machine)
        except Rejected as rejected:
            outcome = refusal("printed a listing that does not load", rejected)
            return attrs.evolve(outcome, gist=commands.gist(outcome.detail))

    def _failure(self, ran: Ran, program: Program) -> Outcome:
        said = commands.quoted(ran.complaints)
        if isinstance(ran.status, str):
            stopped = self._stopped(ran.status, "", said)
            is_excused = stopped.ending is Ending.UNFIT
            return stopped if is_excused else attrs.evolve(stopped, ending=Ending.ABNORMAL)
        is_rejection = ran.status in self.reject_statuses
        kind = REJECTION if is_rejection else commands.how_it_ended(ran.status)
        return failure(kind, said, ran._replace(output=""), program)

    def prepare(self, program: Program, reach: Reach) -> Runner:
        return self.verified(program, reach)[0]

    def verified(self, program: Program, reach: Reach) -> Loaded:
        ran, known = self.job(program).ran("", LARGEST_FILE), program.shared
        if ran.status != 0 or not self.record:
            return self._loaded(self._code(ran, program), program, reach)
        # In a class, most listings of a program are the same.
        if (key := (ran.output, self.host, self.tolerance, self.is_always_verified)) not in known:
            run, flaw = self._loaded(self._code(ran, program), program, reach)
            known[key] = _once_for_each_trial(run), flaw
        loaded: Loaded = known[key]
        return loaded

    def _loaded(self, code: Code | Outcome, program: Program, reach: Reach) -> Loaded:
        run, flaw = self.host.runner(program, code, reach), None
        if self.is_always_verified and isinstance(code, Code):
            flaw = functools.cache(functools.partial(flaw_in, code, reach))

        def run_and_point(trial: Trial) -> Outcome:
            if isinstance(code, Code) and trial.reference.kind == REJECTION:
                return Outcome("")
            outcome = run(trial)
            outcome = attrs.evolve(
                outcome, output=self.evened(outcome.output, trial.reference.output)
            )
            is_shown = isinstance(code, Code) and not self.record  # of a class's, few are
            return self._pointed(code, trial, outcome) if is_shown else outcome

        return run_and_point, flaw

    def _pointed(self, code: Any, trial: Trial, outcome: Outcome) -> Outcome:
        """Return a wrong outcome with the place of the instruction that first prints wrongly."""
        comparison = Comparison("", "", trial.reference, outcome, *judge(trial.reference, outcome))
        is_plain = not (self.tolerance or outcome.replay or self.host.compiler.rewrites_output())
        printed_wrongly = comparison.verdict.is_disagreement and outcome.ending is Ending.NORMAL
        if not (is_plain and printed_wrongly):
            return outcome
        io = trial.io()
        execution = Execution(code, io, trial.limits(self.host.compiler.pace, len(code.ops)))
        found = parting(execution, None, comparison, lambda: io.printed)
        op = code.ops.get(execution.address) if execution.address is not None else None
        if not op or found.step > execution.steps:
            return outcome
        detail = "this instruction prints the first difference"
        return attrs.evolve(outcome, detail=detail, span=op.span)


def _once_for_each_trial(run: Runner) -> Runner:
    latest: list[tuple[Trial, Outcome]] = []

    def remembering(trial: Trial) -> Outcome:
        if not (latest and latest[0][0] is trial):
            latest[:] = [(trial, run(trial))]
        return latest[0][1]

    return remembering
