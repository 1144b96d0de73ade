"""The implementations that the rules are compared with."""

from __future__ import annotations

import abc
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, cast

import attrs

from machines.core.code import Code
from machines.core.compiler import Compiler, Printed
from machines.core.execution import Execution
from proofs.comparison.program import Program
from proofs.comparison.tail_calls import GaugedExecution, held_to_promise
from proofs.comparison.verdicts import LONG_BEFORE, REJECTION, TIER_DIFFERS, UNVERIFIED
from semantics.definition.language import Language
from semantics.runtime.io import IO
from semantics.runtime.limits import Limits
from semantics.runtime.outcomes import Ending, Outcome, PassFailure, Unfit, is_out_of_memory
from semantics.runtime.schedules import Schedule
from semantics.syntax.tree import walk
from semantics.text.diagnostics import Rejected, as_error, describe_exception
from semantics.text.source import Source

if TYPE_CHECKING:
    from semantics.passes.translation import Translation

STEP_FLOOR = 100_000
GLANCE = 10_000
NO_MEMORY = Outcome("", Ending.LIMIT, "memory", "the system has no more for this process")


@attrs.frozen
class Trial:
    """One test case for a rival: an input, and the outcome that the rules gave on it."""

    input: str
    invented: bool
    reference: Outcome
    schedule: Schedule | None = None
    """For a concurrent program, a fresh schedule in which the run records its order of events."""
    consumed: int = 0
    """How many characters of the input the rules took."""
    allowance: int = 0
    """The steps that the user has granted, which the rival gets however few the rules took."""

    def io(self) -> IO:
        """Return the rival's streams. It may read ahead, so it is shown the input's real end."""
        return IO(self.input, schedule=self.schedule)

    def limits(self, pace: int, extra: int = 0) -> Limits:
        """Return the implementation's step budget. Exceeding it counts as a disagreement.

        `pace` is the number of steps that it may take for each step of the rules.
        """
        if self.reference.finished or self.reference.output:
            steps = STEP_FLOOR + extra + pace * self.reference.steps
            return Limits(steps=max(steps, self.allowance))
        # The rules neither finished nor printed, so only a crash or a quick end could show.
        glance = min(GLANCE, self.reference.amount) if self.reference.kind == "steps" else GLANCE
        return Limits(steps=max(glance, self.reference.steps // LONG_BEFORE))


Runner = Callable[[Trial], Outcome]
Flaw = Outcome | Callable[[], Outcome | None] | None
"""What the verifier has found in some code, or a function that asks it when that matters."""


@attrs.define
class Reach:
    """The mnemonics of the instructions that were emitted, and of those that were executed."""

    emitted: set[str] = attrs.Factory(set)
    reached: set[str] = attrs.Factory(set)
    verification: str = ""
    """The verifier's result, if it was asked: "verified", "incomplete" or "rejected"."""
    pass_rules: set[str] = attrs.Factory(set)
    """The rules that its passes applied, each as PASS.RULE."""


class Rival(abc.ABC):
    """An implementation under test, whose outcomes are compared with those of the rules."""

    name: str
    is_always_verified = False
    """Whether all its code is verified, and not only a campaign's sample."""
    is_outside = False
    """Whether it is a command."""

    @abc.abstractmethod
    def prepare(self, program: Program, reach: Reach) -> Runner:
        """Return a function that runs the program on a trial.

        Work that is the same for every input, such as compiling, is done once, here.
        """

    @abc.abstractmethod
    def flags(self) -> list[str]:
        """The command-line options that choose this rival."""

    def verified(self, program: Program, reach: Reach) -> tuple[Runner, Flaw]:
        """Return what `prepare` does, and the first flaw that static verification finds, if any."""
        return self.prepare(program, reach), None

    def passes(self) -> Sequence[Translation]:
        """The passes that it runs, in their order."""
        return ()

    def evened(self, output: str, expected: str) -> str:
        """Return its output with the layout of the expected one, as far as that is tolerated."""
        return output

    def foresee(self, cases: Sequence[tuple[Program, Trial]], jobs: int) -> None:
        """Take notice of runs that are about to be asked for, to make them side by side."""
        return

    def hurried(self, seconds: float) -> Rival:
        """Return this rival with a time limit of at most `seconds`, if it has any."""
        return self


def compiler_of(language: Language, target: str | None) -> type[Compiler]:
    return cast(type[Compiler], language.target(target))


def translated(compiler: type[Compiler], program: Program, optimize: bool) -> Code | Outcome:
    """Compile a program. Return its code, or an outcome that says why there is none."""
    try:
        return compiler.translate(program.tree, optimize)
    except Unfit as unfit:
        return unfit.outcome()
    except PassFailure as failure:
        return failure.outcome
    except SystemExit as stop:
        return crash(as_error(stop), "the compiler")
    except Exception as exception:
        if is_out_of_memory(exception):
            return Unfit("there is not enough memory to compile it").outcome()
        return crash(exception, "the compiler")


def crash(exception: Exception, culprit: str) -> Outcome:
    """Return the outcome that reports a Python exception in `culprit` as a defect."""
    if is_out_of_memory(exception):  # which is no fault of the definition
        return NO_MEMORY
    detail = f"{describe_exception(exception)}\n  in {culprit}"
    return Outcome("", Ending.DEFECT, "Python exception", detail)


def presented(compiler: type[Compiler], program: Program, outcome: Outcome) -> Outcome:
    """Return a machine's outcome, with its output converted to the source language's form."""
    try:
        printed = Printed(outcome.output, outcome.results_at)
        return attrs.evolve(outcome, output=str(compiler.output(program.tree, printed)))
    except Exception as exception:
        return crash(exception, "the compiler")


def refusal(kind: str, rejected: Rejected) -> Outcome:
    """Return the outcome of an implementation that rejected the program or its input."""
    first = rejected.diagnostics[0]
    return Outcome("", Ending.ABNORMAL, kind, first.message, first.span)


@attrs.frozen
class MachineRival(Rival):
    """One of the language's own compilers, and its machine."""

    language: Language
    target: str
    optimize: bool = False
    name: str = attrs.Factory(lambda self: self.target, takes_self=True)
    checks_tier: bool = False

    @property
    def compiler(self) -> type[Compiler]:
        return compiler_of(self.language, self.target)

    def flags(self) -> list[str]:
        flags = ["--target", self.target]
        if self.optimize:
            flags.append("-O")
        if self.checks_tier:
            flags.append("--check-jit")
        return flags

    def prepare(self, program: Program, reach: Reach) -> Runner:
        return self.runner(program, self._code(program, reach), reach)

    def verified(self, program: Program, reach: Reach) -> tuple[Runner, Outcome | None]:
        return self.loaded(program, self._code(program, reach), reach)

    def passes(self) -> Sequence[Translation]:
        return [each for each in self.compiler._passes_before() if each.runs(self.optimize)]

    def _code(self, program: Program, reach: Reach) -> Code | Outcome:
        if not self.passes():
            return translated(self.compiler, program, self.optimize)
        from semantics.passes.translation import noting

        with noting(reach.pass_rules):
            return translated(self.compiler, program, self.optimize)

    def loaded(
        self, program: Program, code: Code | Outcome, reach: Reach
    ) -> tuple[Runner, Outcome | None]:
        """Return what `verified` does, for a program's code from any source."""
        flaw = flaw_in(code, reach) if isinstance(code, Code) else None
        return self.runner(program, code, reach), flaw

    def runner(self, program: Program, code: Code | Outcome, reach: Reach) -> Runner:
        """Return what `prepare` does, for a program's code from any source."""
        compiler = self.compiler
        if isinstance(code, Outcome):
            return lambda trial: code
        reach.emitted.update([op.instruction.mnemonic for op in code.ops.values()])

        def run(trial: Trial) -> Outcome:
            loop = GaugedExecution if compiler.proper_tail_calls else Execution
            execution = loop(code, trial.io(), trial.limits(compiler.pace, len(code.ops)))
            try:
                outcome = execution.run()
            except Rejected as rejected:
                return refusal("rejected the input", rejected)
            reach.reached |= execution.reached
            if self.checks_tier and (defect := _tier_defect(execution, trial, outcome)):
                return defect
            if isinstance(execution, GaugedExecution):
                deepest, reference = execution.deepest, trial.reference
                outcome = held_to_promise(outcome, deepest, program, trial.input, reference)
            return presented(compiler, program, outcome)

        return run


def flaw_in(code: Code, reach: Reach) -> Outcome | None:
    """Verify code, and return its first problem as a defect, or None if none is found."""
    from proofs.verify import verify

    if not code.machine.height:
        return None
    try:
        verification = verify(code)
    except Exception as exception:
        return crash(exception, "the shape of an instruction")
    reach.verification = verification.result
    if not (problems := verification.problems):
        return None
    first = problems[0]
    detail = f"{first.detail}\n  at instruction {first.address}: {first.instruction}"
    return Outcome("", Ending.DEFECT, f"{UNVERIFIED}: {first.kind}", detail, first.span)


def _tier_defect(loop: Execution, trial: Trial, expected: Outcome) -> Outcome | None:
    """Repeat a run under the JIT, and return a defect if the outcome is not `expected`.

    Every block that is entered twice is compiled.
    """
    from machines.core.jit.execution import TieredExecution

    io = attrs.evolve(trial, schedule=Schedule(loop.io.schedule.seed)).io()
    found = TieredExecution(loop.code, io, loop.limits, hot=2).run()
    # The details of a defect name a Python frame, which is not the same under the JIT.
    if any(each.kind == "memory" and "cells" not in each.detail for each in (found, expected)):
        return None  # it is the process that ran out, and no two runs do so at the same step
    if found == expected or expected.ending is Ending.DEFECT:
        return None
    detail = "".join(
        f"\n  {name}: {each.summary} after {each.steps:,} steps, and {len(each.output):,} "
        f"characters of output{'; ' if each.detail else ''}{' '.join(each.detail.split())}"
        for name, each in (("the loop", expected), ("the tier", found))
    )
    detail += "\n  this is a defect of semwb, which `run --no-jit` avoids"
    return Outcome(found.output, Ending.DEFECT, TIER_DIFFERS, detail, found.span)


@attrs.frozen
class RulesRival(Rival):
    """The rules of a second definition, which parses the program's text with its own parser."""

    language: Language
    name: str

    def flags(self) -> list[str]:
        return ["--versus", self.language.reference]

    def prepare(self, program: Program, reach: Reach) -> Runner:
        other = self.language
        name = program.tree.span.source.name if program.tree.span else "program"
        try:
            tree = other.check(other.parse(Source(name, self._text(program))))
        except Rejected as rejected:
            outcome = self._outside(program) or refusal(REJECTION, rejected)
            return lambda trial: outcome
        except Exception as exception:
            defect = crash(exception, f"the parser or the static checks of {self.name}")
            return lambda trial: defect

        def run(trial: Trial) -> Outcome:
            try:
                other.inputs().check(tree, trial.input)
                return other.run(tree, trial.io(), trial.limits(pace=20))
            except Rejected as rejected:
                return refusal("rejected the input", rejected)

        return run

    def _text(self, program: Program) -> str:
        """Return the program's text for this definition to parse.

        A language with another file suffix has another concrete syntax for the same trees, so the
        tree is printed in that syntax.
        """
        if self.language.suffixes[0] == program.language.suffixes[0] or self._outside(program):
            return program.source
        return Program(self.language, program.tree).printed

    def _outside(self, program: Program) -> Outcome | None:
        """Return an UNFIT outcome if the program uses a construct that this language lacks.

        Such a program is no evidence about the language, so its comparison is undecided.
        """
        used = {type(phrase).__name__ for phrase in walk(program.tree)}
        if foreign := sorted(used - self.language.constructors.keys()):
            return Outcome("", Ending.UNFIT, f"not a program of {self.name}", ", ".join(foreign))
        return None
