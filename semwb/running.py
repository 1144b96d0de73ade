"""Runs a program on one side only: by the rules, or on a machine.

The command line streams the output as it is printed; the API collects it in the outcome.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

import attrs

from machines.core import trace
from machines.core.code import Code
from machines.core.execution import Execution
from proofs.comparison.implementations import compiler_of, presented, translated
from proofs.comparison.program import Intermediate, Program
from semantics.runtime.io import IO
from semantics.runtime.limits import Limits
from semantics.runtime.outcomes import Ending, Outcome, PassFailure
from semantics.runtime.schedules import Schedule, read_plan
from semantics.text.diagnostics import error, shortened

if TYPE_CHECKING:
    from semantics.passes.translation import Translation

LONGEST_SHOWN = 4000


@attrs.frozen
class Channels:
    """The input, output and process schedule of a run.

    `more` supplies further input on demand. Output goes to `sink` if there is one, and otherwise
    into the outcome.
    """

    input: str = ""
    more: Callable[[], str] | None = None
    sink: Callable[[str], object] | None = None
    remarks: Callable[[str], object] | None = None
    seed: int = 0
    schedule: str = ""

    def io(self) -> IO:
        schedule = Schedule(self.seed, read_plan(self.schedule), strict=True)
        return IO(
            self.input, more=self.more, sink=self.sink, schedule=schedule, remarks=self.remarks
        )

    def checked(self, program: Program) -> Channels:
        """Return these channels with the whole input read and checked against the program.

        Input that arrives on demand is left unread, unless the program needs it all before it
        starts.
        """
        inputs = program.language.inputs()
        if inputs.request(program.tree) is None and self.more:
            return self
        text = self.io().rest()
        inputs.check(program.tree, text)
        return attrs.evolve(self, input=text, more=None)


def limits(steps: int | None) -> Limits:
    """Return the limits for a run of `steps` steps. None means the default, and 0 no limit."""
    return Limits() if steps is None else Limits(steps=steps or 2**62)


def by_rules(program: Program, channels: Channels, steps: int | None) -> Outcome:
    return program.language.run(program.tree, channels.checked(program).io(), limits(steps))


def through(passes: Sequence[Translation], program: Program) -> Intermediate:
    """Take a program through some passes. Raise Rejected at the first that goes wrong."""
    from proofs.comparison.blame import text_of
    from semantics.passes.conformity import first_error

    for translation in passes:
        try:
            tree, into = translation(program.tree), translation.into
        except PassFailure as failure:
            outcome = failure.outcome
            raise error(f"{outcome.kind}: {outcome.detail}", outcome.span) from None
        if flaw := first_error(into, tree):
            message = f"the output of pass {translation.name} is ill formed: {flaw.message}"
            raise error(
                message, flaw.span, shortened(f"it is:\n{text_of(into, tree)}", LONGEST_SHOWN)
            )
        program = Intermediate(into, tree, program.input)
    return Intermediate(program.language, program.tree, program.input)


def code_of(program: Program, target: str | None, optimize: bool) -> Code:
    compiler = compiler_of(program.language, target)
    if passes := [each for each in compiler._passes_before() if each.runs(optimize)]:
        through(passes, program)  # so that no later step fails for what an earlier one did
    if isinstance(code := translated(compiler, program, optimize), Outcome):
        what = "the compiler failed" if code.ending is Ending.DEFECT else code.kind
        raise error(f"{what}: {code.detail.splitlines()[0]}")
    return code


def on_machine(
    program: Program | Code,
    channels: Channels,
    steps: int | None,
    target: str | None = None,
    optimize: bool = False,
    report: Callable[[trace.Step], object] | None = None,
    memory: int | None = None,
    jit: bool = True,
) -> Outcome:
    def execute(code: Code, io: IO) -> Outcome:
        code = attrs.evolve(code, machine=code.machine.with_memory(memory))
        if report:
            return trace.trace(code, io, limits(steps), report)
        if jit:
            from machines.core.jit.execution import TieredExecution

            return TieredExecution(code, io, limits(steps)).run()
        return Execution(code, io, limits(steps)).run()

    if channels.schedule:
        raise error("a schedule is for the rules; the machine's processes follow a seed")
    if isinstance(program, Code):
        return execute(program, channels.io())
    code, channels = code_of(program, target, optimize), channels.checked(program)
    compiler = compiler_of(program.language, target)
    if not compiler.rewrites_output():
        return execute(code, channels.io())
    outcome = presented(compiler, program, execute(code, attrs.evolve(channels, sink=None).io()))
    if channels.sink:
        channels.sink(outcome.output)
    return outcome
