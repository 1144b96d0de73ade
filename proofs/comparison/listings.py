"""Runs an outside compiler that prints a listing, and then runs that listing on our machine."""

from __future__ import annotations

from typing import ClassVar

import attrs

from machines.core.code import Code
from machines.core.execution import Execution
from proofs.comparison.divergence import parting
from proofs.comparison.external import OutsideRival
from proofs.comparison.implementations import MachineRival, Reach, Runner, Trial, refusal
from proofs.comparison.program import Program
from proofs.comparison.tolerance import aligned
from proofs.comparison.verdicts import REJECTION, Comparison, judge
from semantics.runtime.outcomes import Ending, Outcome
from semantics.text.diagnostics import Rejected
from semantics.text.files import LARGEST_FILE
from semantics.text.source import Source

LISTING = "their listing"


@attrs.frozen
class ListingRival(OutsideRival):
    """A command, as given to `--against-code`. `host` has the machine that its code is for."""

    host: MachineRival = attrs.field(kw_only=True)
    is_always_verified: bool = attrs.field(default=True, kw_only=True)
    option: ClassVar[str] = "--against-code"

    def flags(self) -> list[str]:
        unverified = [] if self.is_always_verified else ["--no-verify"]
        return [*super().flags(), "--target", self.host.target, *unverified]

    def code(self, program: Program) -> Code | Outcome:
        """Return the code that the command prints, or an outcome that says why there is none."""
        status, listing, complaints = self._call(program, "", LARGEST_FILE)
        if status != 0:
            rejection = Outcome("", Ending.ABNORMAL, REJECTION)
            failure = self._outcome(status, "", complaints, rejection)
            return attrs.evolve(failure, ending=Ending.ABNORMAL)
        machine = self.host.compiler.machine
        try:
            return machine.listing.read(Source(LISTING, listing), machine)
        except Rejected as rejected:
            return refusal("printed a listing that does not load", rejected)

    def prepare(self, program: Program, reach: Reach) -> Runner:
        return self.verified(program, reach)[0]

    def verified(self, program: Program, reach: Reach) -> tuple[Runner, Outcome | None]:
        code = self.code(program)
        run, flaw = self.host.loaded(program, code, reach)

        def run_and_point(trial: Trial) -> Outcome:
            if isinstance(code, Code) and trial.reference.kind == REJECTION:
                return Outcome("")
            outcome = run(trial)
            output = aligned(outcome.output, trial.reference.output, self.tolerance)
            outcome = attrs.evolve(outcome, output=output)
            return self._pointed(code, trial, outcome) if isinstance(code, Code) else outcome

        return run_and_point, flaw if self.is_always_verified else None

    def _pointed(self, code: Code, trial: Trial, outcome: Outcome) -> Outcome:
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
