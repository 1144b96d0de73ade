"""The implementations that the rules are compared with."""

from __future__ import annotations

import abc
from collections.abc import Callable
from typing import cast

import attrs

from machines.core.code import Code
from machines.core.compiler import Compiler
from machines.core.execution import Execution
from proofs.comparison.program import Program
from proofs.comparison.verdicts import TIER_DIFFERS, UNVERIFIED
from semantics.definition.language import Language
from semantics.runtime.io import IO
from semantics.runtime.limits import Limits
from semantics.runtime.outcomes import Ending, Outcome, Unfit, is_out_of_memory
from semantics.runtime.schedules import Schedule
from semantics.syntax.tree import walk
from semantics.text.diagnostics import Rejected, describe_exception
from semantics.text.source import Source

STEP_FLOOR = 100_000
GLANCE = 10_000


@attrs.frozen
class Trial:
    """What a rival is asked to run on."""

    input: str
    invented: bool
    reference: Outcome
    schedule: Schedule | None = None
    """For a program with processes: a fresh one, which the run fills in."""

    def io(self) -> IO:
        return IO(self.input, invented=self.invented, schedule=self.schedule)

    def limits(self, pace: int, extra: int = 0) -> Limits:
        """So generous that running past them is a difference."""
        if self.reference.finished or self.reference.output:
            return Limits(steps=STEP_FLOOR + extra + pace * self.reference.steps)
        return Limits(steps=GLANCE)  # nothing can be decided; only a crash could show


Runner = Callable[[Trial], Outcome]


@attrs.define
class Reach:
    """The instructions that some runs have met, by mnemonic."""

    emitted: set[str] = attrs.Factory(set)
    reached: set[str] = attrs.Factory(set)


class Rival(abc.ABC):
    name: str

    @abc.abstractmethod
    def prepare(self, program: Program, reach: Reach) -> Runner:
        """Do what is the same for every input, such as compiling."""

    @abc.abstractmethod
    def flags(self) -> list[str]:
        """The command-line options that choose this rival."""

    def verified(self, program: Program, reach: Reach) -> tuple[Runner, Outcome | None]:
        """Like `prepare`; and what is wrong with the code, as far as that shows without a run."""
        return self.prepare(program, reach), None


def compiler_of(language: Language, target: str | None) -> type[Compiler]:
    return cast(type[Compiler], language.target(target))


def translated(compiler: type[Compiler], program: Program, optimize: bool) -> Code | Outcome:
    """A program's code, or the reason why there is none."""
    try:
        return compiler.translate(program.tree, optimize)
    except Unfit as unfit:
        return unfit.outcome()
    except Exception as exception:
        if is_out_of_memory(exception):
            return Unfit("there is not enough memory to compile it").outcome()
        return crash(exception, "the compiler")


def crash(exception: Exception, culprit: str) -> Outcome:
    detail = f"{describe_exception(exception)}\n  in {culprit}"
    return Outcome("", Ending.DEFECT, "Python exception", detail)


def presented(compiler: type[Compiler], program: Program, outcome: Outcome) -> Outcome:
    """A machine's outcome, with its output as the program's language has it."""
    try:
        return attrs.evolve(outcome, output=compiler.output(program.tree, outcome.output))
    except Exception as exception:
        return crash(exception, "the compiler")


def refusal(kind: str, rejected: Rejected) -> Outcome:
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
        return (
            ["--target", self.target] + ["-O"] * self.optimize + ["--check-jit"] * self.checks_tier
        )

    def prepare(self, program: Program, reach: Reach) -> Runner:
        return self._runner(program, translated(self.compiler, program, self.optimize), reach)

    def verified(self, program: Program, reach: Reach) -> tuple[Runner, Outcome | None]:
        code = translated(self.compiler, program, self.optimize)
        return self._runner(program, code, reach), _flaw(code) if isinstance(code, Code) else None

    def _runner(self, program: Program, code: Code | Outcome, reach: Reach) -> Runner:
        compiler = self.compiler
        if isinstance(code, Outcome):
            return lambda trial: code
        reach.emitted.update([op.instruction.mnemonic for op in code.ops.values()])

        def run(trial: Trial) -> Outcome:
            execution = Execution(code, trial.io(), trial.limits(compiler.pace, len(code.ops)))
            try:
                outcome = execution.run()
            except Rejected as rejected:
                return refusal("rejected the input", rejected)
            reach.reached |= execution.reached
            if self.checks_tier and (defect := _tier_defect(execution, trial, outcome)):
                return defect
            return presented(compiler, program, outcome)

        return run


def _flaw(code: Code) -> Outcome | None:
    from proofs.verify import verify

    try:
        problems = verify(code).problems if code.machine.height else []
    except Exception as exception:
        return crash(exception, "the shape of an instruction")
    if not problems:
        return None
    first = problems[0]
    detail = f"{first.detail}\n  at instruction {first.address}: {first.instruction}"
    return Outcome("", Ending.DEFECT, f"{UNVERIFIED}: {first.kind}", detail, first.span)


def _tier_defect(loop: Execution, trial: Trial, expected: Outcome) -> Outcome | None:
    """The same run, with each block compiled that is entered twice."""
    from machines.core.jit.execution import TieredExecution

    io = attrs.evolve(trial, schedule=Schedule(loop.io.schedule.seed)).io()
    found = TieredExecution(loop.code, io, loop.limits, hot=2).run()
    if found == expected or expected.ending is Ending.DEFECT:  # whose details name a Python frame
        return None
    detail = "".join(
        f"\n  {name}: {each.summary} after {each.steps:,} steps, and {len(each.output):,} "
        f"characters of output{each.detail and '; '}{' '.join(each.detail.split())}"
        for name, each in (("the loop", expected), ("the tier", found))
    )
    detail += "\n  this is a defect of semwb, which `run --no-jit` avoids"
    return Outcome(found.output, Ending.DEFECT, TIER_DIFFERS, detail, found.span)


@attrs.frozen
class RulesRival(Rival):
    """The rules of another definition, which reads the program's text for itself."""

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
            outcome = self._outside(program) or refusal("rejected the program", rejected)
            return lambda trial: outcome

        def run(trial: Trial) -> Outcome:
            try:
                other.inputs().check(tree, trial.input)
                return other.run(tree, trial.io(), trial.limits(pace=20))
            except Rejected as rejected:
                return refusal("rejected the input", rejected)

        return run

    def _text(self, program: Program) -> str:
        """A language with files of its own kind is another spelling of the same trees."""
        if self.language.suffixes[0] == program.language.suffixes[0] or self._outside(program):
            return program.source
        return Program(self.language, program.tree).printed

    def _outside(self, program: Program) -> Outcome | None:
        """A program that uses a construct which the other language lacks says nothing about it."""
        used = {type(phrase).__name__ for phrase in walk(program.tree)}
        if foreign := sorted(used - self.language.constructors.keys()):
            return Outcome("", Ending.UNFIT, f"not a program of {self.name}", ", ".join(foreign))
        return None
