"""Runs the Python that a set of rules compiles to, and turns what happens into an outcome."""

from __future__ import annotations

import collections
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import attrs

from semantics.rules.abbreviation import Display
from semantics.rules.codegen import Mode, Writer
from semantics.rules.derivation import Recorder
from semantics.rules.dispatch import Function
from semantics.rules.explain import RuleStack, Stuck, why_stuck
from semantics.rules.notation import DONE
from semantics.rules.patterns import SEQUENCES
from semantics.rules.processes import Processes
from semantics.rules.trace import Trace
from semantics.runtime.io import IO
from semantics.runtime.limits import Limits, Meter, affordable, deep_recursion, roomy
from semantics.runtime.outcomes import Abrupt, Ending, Limit, Outcome, interruption
from semantics.runtime.schedules import spelled
from semantics.syntax.tree import Node
from semantics.text.diagnostics import Rejected, as_error, describe_exception, error

FILENAME = "<rules>"


class Exhausted(Exception):
    """Raised by generated code when it reaches the step limit or the depth limit.

    Its arguments are "steps" or "depth", and the subject that was being derived.
    """


# The globals that generated code needs. Their names begin with an underscore, so that a language's
# vocabulary may redefine any builtin.
SUPPORT = {
    "_BOUNCE": object(),
    "_done": DONE,
    "_Abrupt": Abrupt,
    "_Stuck": Stuck,
    "_Exhausted": Exhausted,
    "_defaultdict": collections.defaultdict,
    "_sequences": SEQUENCES,
    "_isa": isinstance,
    **{f"_{thing.__name__}": thing for thing in (type, len, locals, int, float, str, dict)},
    **{f"_{thing.__name__}": thing for thing in (getattr, id)},
}


@attrs.frozen
class Goal:
    """A judgment to derive, with its subject and contexts."""

    judgment: str
    subject: object
    contexts: tuple[object, ...] = ()

    def __call__(self, run: Run) -> Any:
        return run.derive(self.judgment, self.contexts, self.subject)


@attrs.frozen
class Run:
    """A run in progress, in which several goals can be derived with the same states."""

    starts: Mapping[str, Any]
    states: dict[str, Any]
    depth: int

    def derive(self, judgment: str, contexts: Sequence[object], subject: object) -> Any:
        return self.starts[judgment](*contexts, subject, self.depth)


Task = Callable[[Run], Any]


class Interpreter:
    """A set of rules compiled to Python in one `Mode`."""

    def __init__(
        self,
        writer: Writer,
        functions: Sequence[Function],
        states: dict[str, str],
        vocabulary: Mapping[str, Any],
    ) -> None:
        self.functions, self.sites = functions, writer.sites
        self.types = [function.types for function in functions]
        self.python = writer.module(functions, states)
        namespace = {**vocabulary, **SUPPORT}
        try:
            exec(compile(self.python, FILENAME, "exec"), namespace)
        except SyntaxError as problem:
            site = self.sites[(problem.lineno or 1) - 1]
            name = f"rule {site.rules[0].rule.name}: " if site and site.rules else ""
            span = site.premise.span if site and site.premise else None
            raise error(f"{name}Python cannot compile this: {problem.msg}", span) from None
        self.instantiate = namespace["_instantiate"]

    def run(
        self, goal: Task, io: IO, limits: Limits, display: Display, observer: object = None
    ) -> tuple[Outcome, Any]:
        """Derive a goal. Return the outcome and the result, which is None if there is none."""
        return roomy(lambda: self._run(goal, io, affordable(limits), display, observer))

    def _run(
        self, goal: Task, io: IO, limits: Limits, display: Display, observer: object
    ) -> tuple[Outcome, Any]:
        processes = Processes(io, observer if isinstance(observer, Recorder) else None)
        closures = self.instantiate(io, processes, limits.steps, observer, self.types)
        begin, starts, fuel, tables = closures
        outcome, result = Outcome(""), None
        # A judgment called by the trampoline takes two frames, and primitives need some as well.
        with deep_recursion(2 * min(limits.depth, limits.steps) + 100_000), Meter(limits) as meter:
            try:
                result = goal(Run(starts, begin() | {"io": io}, limits.depth))
            except (Rejected, BrokenPipeError):  # bad input or closed output is not an outcome
                raise
            except SystemExit as stop:
                outcome = self._ending(as_error(stop), limits, display)
            except Exception as exception:
                outcome = self._ending(exception, limits, display)
                if isinstance(observer, Recorder):
                    observer.unwind(0, exception)
        for table in tables:
            table.clear()  # the closures refer to each other through these
        steps = limits.steps - max(fuel(), 0) + meter.spent
        largest = meter.largest_number
        if (alone := io.schedule.printed_before) is not None:
            replay = f"--schedule {spelled(io.schedule.taken) or 1}"
            outcome = attrs.evolve(outcome, replay=replay, printed_alone=alone)
        return attrs.evolve(outcome, output=io.output, steps=steps, largest_number=largest), result

    def _ending(self, exception: Exception, limits: Limits, display: Display) -> Outcome:
        stack = RuleStack(exception, FILENAME, self.sites)
        span = stack.span
        if isinstance(exception, Exhausted):
            kind, subject = exception.args
            span = subject.span if isinstance(subject, Node) else span
            too_deep = Limit("depth", limits.depth, "nested judgments")
            exception = too_deep if kind == "depth" else Limit("steps", limits.steps)
        if outcome := interruption(exception, span):
            return outcome
        kind, lines = self._defect(exception, display)
        detail = "\n".join([*lines, *stack.lines(display)])
        return Outcome("", Ending.DEFECT, kind, detail, span)

    def _defect(self, exception: Exception, display: Display) -> tuple[str, list[str]]:
        if isinstance(exception, Stuck):
            function = self.functions[exception.function]
            return "no rule applies", list(why_stuck(function, exception.locals, display))
        if isinstance(exception, Abrupt):
            return "no rule applies", [f"nothing takes the abrupt outcome {display(exception)}"]
        return "Python exception", [describe_exception(exception)]


def mode_for(observer: object) -> Mode:
    if observer is None:
        return Mode.PLAIN
    if isinstance(observer, Trace):
        return Mode.TRACE
    return Mode.DERIVATION if isinstance(observer, Recorder) else Mode.COVERAGE
