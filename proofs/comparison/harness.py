"""Runs a program under the rules and on other implementations, and compares the outcomes."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING

import attrs

from proofs.comparison.implementations import (
    NO_MEMORY,
    STEP_FLOOR,
    Flaw,
    MachineRival,
    Reach,
    Rival,
    RulesRival,
    Runner,
    Trial,
    refusal,
)
from proofs.comparison.program import Program
from proofs.comparison.tolerance import Rewrite, rewritten
from proofs.comparison.verdicts import REJECTION, Comparison, Verdict, judge
from proofs.comparison.watchdog import watchdog
from semantics.definition.language import Language
from semantics.runtime.choices import Simplest
from semantics.runtime.io import IO
from semantics.runtime.limits import Limits
from semantics.runtime.outcomes import Ending, Outcome, is_out_of_memory
from semantics.runtime.schedules import Schedule
from semantics.text.diagnostics import Rejected, error

if TYPE_CHECKING:
    from proofs.comparison.interleavings import Exploration
    from semantics.passes.translation import Translation


@attrs.define
class Coverage:
    """The rules and the machine instructions that some runs have exercised."""

    rules: set[str] = attrs.Factory(set)
    instructions: dict[str, Reach] = attrs.Factory(dict)
    """The instruction coverage of each rival, by its name."""
    branches: tuple[str, ...] = ()
    """The branches of the compilers and the instructions that were reached, if that was probed."""
    cached_branches: tuple[str, ...] = ()
    """Those that this process has reached inside cached functions, for any program."""
    shapes: frozenset[tuple[str, str, str]] = frozenset()
    """Each constructor, field and constructor in that field that the program has, if noted."""

    @property
    def pass_rules(self) -> list[str]:
        return sorted({rule for reach in self.instructions.values() for rule in reach.pass_rules})


@attrs.frozen
class Contest:
    """The setup of a differential test: a language, and the implementations to test.

    The language's rules are the reference. Each implementation compared with them is a `Rival`.
    """

    language: Language
    rivals: tuple[Rival, ...]
    seeds: range = range(3)
    """The seeds of the schedules under which a rival runs a program that has processes."""
    search: int = 150_000
    """The steps that the rules may spend looking for the rival's outcomes among their own."""
    allowance: int = 0
    """The steps that the user has granted with --steps, which each rival gets at least."""
    portable: bool = False
    """Whether the programs that are made, or shrunk, keep within the language's `Portability`."""
    ill_formed: bool = False
    """Whether the programs break a static rule, so that a rival must reject them."""
    rewrites: tuple[Rewrite, ...] = ()
    is_class: bool = False
    """Whether the rivals are submissions, each of which gets findings and a mark of its own."""

    @classmethod
    def of(
        cls,
        language: Language,
        target: str | None = None,
        optimize: bool = False,
        against: str | None = None,
        versus: Language | None = None,
        timeout: float = 10,
    ) -> Contest:
        """Return the contest that the options ask for.

        The rules are compared with an external command (`against`), with another definition
        (`versus`), with one target, or by default with every target.
        """
        given = [against is not None, versus is not None, target is not None or bool(optimize)]
        if given.count(True) > 1:
            message = "--against and --versus take the machine's place"
            raise error(f"{message}: give one, without --target or -O")
        if against is not None:
            from proofs.comparison.external import OutsideRival

            return cls(language, (OutsideRival(against, timeout),))
        if versus is not None:
            return cls(language, (RulesRival(versus.validate(), versus.name),))
        if language.translations and not language.targets and target is None:
            from proofs.comparison.blame import PassesRival

            return cls(language, (PassesRival.of(language, optimize),))
        language.target(target)
        names = [target] if target else language.targets
        return cls(language, tuple(MachineRival(language, name, optimize) for name in names))

    def only(self, rival: str) -> Contest:
        """Return this contest with only the named rival."""
        return attrs.evolve(self, rivals=tuple(r for r in self.rivals if r.name == rival))

    def with_optimiser(self) -> Contest:
        """Return this contest plus an optimising copy of the first rival that can optimise."""
        plain = [r for r in self.rivals if isinstance(r, MachineRival) and not r.optimize]
        able = [rival for rival in plain if rival.compiler.optimizes]
        more = [attrs.evolve(rival, optimize=True, name=f"{rival.name} -O") for rival in able]
        return attrs.evolve(self, rivals=(*self.rivals, *more[:1]))

    def with_tier(self) -> Contest:
        """Return this contest with a check that each machine's JIT matches its dispatch loop."""
        rivals = [
            attrs.evolve(r, checks_tier=True) if isinstance(r, MachineRival) else r
            for r in self.rivals
        ]
        return attrs.evolve(self, rivals=tuple(rivals))

    def prepare(
        self,
        program: Program,
        coverage: Coverage | None = None,
        verify: bool = False,
        audit: bool = True,
    ) -> Prepared:
        """Compile a program for every rival. With `verify`, also verify the code statically.

        With `audit`, the passes of a pipeline are checked one by one even if its two ends agree.
        """
        reaches = coverage.instructions if coverage else {}
        span = program.tree.span
        runners, flaws = [], {}
        with watchdog(span.end - span.start if span else 0):
            for rival in self.rivals:
                reach = reaches.setdefault(rival.name, Reach())
                if verify or rival.is_always_verified:
                    runner, flaws[rival.name] = rival.verified(program, reach)
                else:
                    runner, flaws[rival.name] = rival.prepare(program, reach), None
                runners.append(runner)
        return Prepared(self, program, runners, coverage, flaws, audit)

    def trial(
        self, program: Program, text: str, invented: bool, steps: int, used: set[str] | None = None
    ) -> Trial:
        """Run a program under the rules. The names of those applied are added to `used`."""
        if self.ill_formed and (rejection := rejection_of(program)):
            return Trial(text, invented, rejection)
        io = IO(text, invented=invented)
        reference = NO_MEMORY
        try:
            with watchdog(steps):
                reference = self.language.run(program.tree, io, Limits(steps=steps), used)
        except Exception as exception:  # memory may run out again while the rules report that
            if not is_out_of_memory(exception):
                raise
        return Trial(text, invented, reference, None, io.consumed, self.allowance)

    def foresee(self, cases: Sequence[tuple[Program, str]], steps: int, jobs: int) -> None:
        """Let the one rival start on some programs and inputs, on which it is about to be tried."""
        trials = [(program, self.trial(program, text, True, steps)) for program, text in cases]
        self.rivals[0].foresee(
            [t for t in trials if t[1].reference.ending is not Ending.LIMIT], jobs
        )

    def failing_anyway(self) -> set[str]:
        """Return the names of the rivals that break down even on the simplest program."""
        try:
            simplest = Program.generated(self.language, Simplest())
        except Rejected:  # there is no generator
            return set()
        prepared = attrs.evolve(self, ill_formed=False).prepare(simplest)
        found = prepared.compare(simplest.input or "", True, STEP_FLOOR)
        return {c.rival for c in found if c.verdict.is_disagreement and not c.other.finished}

    def flags(self) -> list[str]:
        """The command-line options that set up this contest with its first rival."""
        modes = ["--ill-formed"] if self.ill_formed else []
        modes += [word for each in self.rewrites for word in ("--rewrite", each.pattern, each.text)]
        modes += ["--subset", subset.name] if (subset := self.language.subset) else []
        modes += ["--pass", focus.translation.name] if (focus := self.language.focus) else []
        return ["--lang", self.language.reference, *self.rivals[0].flags(), *modes]

    @property
    def passes(self) -> list[Translation]:
        """The passes that some rival runs, in their order."""
        return list(dict.fromkeys(each for rival in self.rivals for each in rival.passes()))


def rejection_of(program: Program) -> Outcome | None:
    """Return the outcome that stands for the first static error of a program, if it has one."""
    try:
        program.language.check(program.tree)
    except Rejected as rejected:
        return refusal(REJECTION, rejected)
    return None


def only_error(program: Program) -> str | None:
    """Return the message of a program's static error, or None unless it has exactly one."""
    if (subset := program.language.subset) and not subset.holds(program.tree):
        return None
    try:
        program.language.check(program.tree)
    except Rejected as rejected:
        messages = {diagnostic.message for diagnostic in rejected.diagnostics}
        return messages.pop() if len(messages) == 1 else None
    except Exception:  # the checker may fail on a tree that no text has
        return None
    return None


def static_rule(message: str) -> str:
    """Return an error message without its names and numbers, which then stands for its rule."""
    return re.sub(r"'[^']*'|\d+", "_", message)


@attrs.frozen
class Prepared:
    """A program that every rival is ready to run."""

    contest: Contest
    program: Program
    runners: Sequence[Runner]
    coverage: Coverage | None
    flaws: Mapping[str, Flaw]
    """The flaw, if any, that the verifier found in each rival's code, by the rival's name."""
    audits: bool = True

    def compare(self, text: str, invented: bool, steps: int) -> list[Comparison]:
        """Run the program on the input `text`, and return one comparison for each rival."""
        return self.judged(self.trial(text, invented, steps))

    def trial(self, text: str, invented: bool, steps: int) -> Trial:
        """Run the program under the rules, and return the trial to give to the rivals."""
        used = self.coverage.rules if self.coverage else None
        return self.contest.trial(self.program, text, invented, steps, used)

    def judged(self, trial: Trial) -> list[Comparison]:
        """Run each rival on a trial, and return the comparisons.

        A flaw that the verifier found is reported only if the run shows no disagreement, because a
        failing run tells the user more.
        """
        return list(self.judging(trial))

    def judging(self, trial: Trial) -> Iterator[Comparison]:
        """Yield what `judged` returns. A rival runs only when its comparison is asked for."""
        pairs = zip(self.contest.rivals, map(self._with_flaw, self._ran(trial)), strict=True)
        return (self.with_blame(rival, trial, comparison) for rival, comparison in pairs)

    def with_blame(self, rival: Rival, trial: Trial, ends: Comparison) -> Comparison:
        """Return a comparison with a pipeline, once its passes have been looked at one by one."""
        is_asked = (
            self.audits or ends.verdict.is_disagreement or not isinstance(rival, MachineRival)
        )
        if not (is_asked and rival.passes()):
            return ends
        from proofs.comparison.blame import audited

        with watchdog(trial.reference.steps):
            return audited(rival, self.program, trial, ends)

    def flaw(self, rival: str) -> Outcome | None:
        if not callable(flaw := self.flaws.get(rival)):
            return flaw
        with watchdog(0):
            return flaw()

    def _with_flaw(self, comparison: Comparison) -> Comparison:
        flaw = None if comparison.verdict.is_disagreement else self.flaw(comparison.rival)
        if not flaw or flaw.ending is not Ending.DEFECT:
            return comparison
        return attrs.evolve(comparison, other=flaw, verdict=Verdict.DEFECT, reason=flaw.kind)

    def _ran(self, trial: Trial) -> Iterator[Comparison]:
        pairs = zip(self.contest.rivals, self.runners, strict=True)
        if not trial.reference.replay:
            return (self._sequential(trial, rival, run) for rival, run in pairs)
        from proofs.comparison.interleavings import Exploration

        steps = max(STEP_FLOOR // 5, 4 * trial.reference.steps)
        program = Program(self.contest.language, self.program.tree)
        exploration = Exploration(program, trial.input, trial.invented, steps)
        return (self._concurrent(trial, rival, run, exploration) for rival, run in pairs)

    def _sequential(self, trial: Trial, rival: Rival, run: Runner) -> Comparison:
        with watchdog(trial.reference.steps):
            other = run(trial)
        outcomes = reference, other = trial.reference, other
        if rewrites := self.contest.rewrites:
            reference, other = rewritten(reference, rewrites), rewritten(other, rewrites)
            other = attrs.evolve(other, output=rival.evened(other.output, reference.output))
        found = Comparison(trial.input, rival.name, reference, other, *judge(reference, other))
        is_rewritten = bool(rewrites) and (reference, other) != outcomes
        if not (is_rewritten or rival.is_outside):
            return found
        return attrs.evolve(found, is_outside=rival.is_outside, is_rewritten=is_rewritten)

    def _concurrent(
        self, trial: Trial, rival: Rival, run: Runner, exploration: Exploration
    ) -> Comparison:
        """Run a rival under each seed. It agrees if the rules allow every one of its outcomes."""
        from proofs.comparison.concurrent import judge_concurrent

        comparisons = []
        for seed in self.contest.seeds:
            schedule = Schedule(seed)
            with watchdog(trial.reference.steps):
                other = run(attrs.evolve(trial, schedule=schedule))
            allowed, verdict, reason = judge_concurrent(
                trial.reference, other, schedule, exploration, self.contest.search
            )
            if self.contest.rewrites and verdict is Verdict.DIFFER and other.finished:
                verdict, reason = Verdict.UNDECIDED, "--rewrite does not apply to processes"
            found = Comparison(trial.input, rival.name, allowed, other, verdict, reason)
            comparisons.append(attrs.evolve(found, is_outside=rival.is_outside))
            if verdict.is_disagreement:
                return comparisons[-1]
        return next((c for c in comparisons if c.verdict is Verdict.UNDECIDED), comparisons[0])
