"""Runs a program by the rules and by their rivals, and judges each pair of outcomes."""

from __future__ import annotations

from collections.abc import Sequence

import attrs

from proofs.program import Program
from proofs.rivals import MachineRival, Reach, Rival, RulesRival, Runner, Trial
from proofs.verdicts import Comparison, judge
from proofs.watchdog import watchdog
from semantics.diagnostics import error
from semantics.language import Language
from semantics.limits import Limits
from semantics.streams import IO


@attrs.define
class Coverage:
    rules: set[str] = attrs.Factory(set)
    instructions: dict[str, Reach] = attrs.Factory(dict)
    """By rival."""


@attrs.frozen
class Contest:
    """A language's rules, and what they are compared with."""

    language: Language
    rivals: tuple[Rival, ...]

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
        """Against an outside command, another definition, one target, or else every target."""
        if (against is not None) + (versus is not None) + (target is not None or optimize) > 1:
            raise error(
                "--against and --versus take the machine's place: give one, without --target or -O"
            )
        if against is not None:
            from proofs.outside import OutsideRival

            return cls(language, (OutsideRival(against, timeout),))
        if versus is not None:
            return cls(language, (RulesRival(versus.validate(), versus.name),))
        language.target(target)
        names = [target] if target else language.targets
        return cls(language, tuple(MachineRival(language, name, optimize) for name in names))

    def only(self, rival: str) -> Contest:
        return Contest(self.language, tuple(r for r in self.rivals if r.name == rival))

    def prepare(self, program: Program, coverage: Coverage | None = None) -> Prepared:
        reaches = coverage.instructions if coverage else {}
        span = program.tree.span
        with watchdog(span.end - span.start if span else 0):
            runners = [r.prepare(program, reaches.setdefault(r.name, Reach())) for r in self.rivals]
        return Prepared(self, program, runners, coverage)

    def flags(self) -> list[str]:
        """The command-line options that set up this contest with its first rival."""
        return ["--lang", self.language.reference, *self.rivals[0].flags()]


@attrs.frozen
class Prepared:
    """A program that every rival is ready to run."""

    contest: Contest
    program: Program
    runners: Sequence[Runner]
    coverage: Coverage | None

    def compare(self, text: str, invented: bool, steps: int) -> list[Comparison]:
        used = self.coverage.rules if self.coverage else None
        io = IO(text, invented=invented)
        with watchdog(steps):
            reference = self.contest.language.run(self.program.tree, io, Limits(steps=steps), used)
        return self.judged(Trial(text, invented, reference))

    def judged(self, trial: Trial) -> list[Comparison]:
        comparisons = []
        for rival, run in zip(self.contest.rivals, self.runners, strict=True):
            with watchdog(trial.reference.steps):
                other = run(trial)
            verdict, reason = judge(trial.reference, other)
            comparisons.append(
                Comparison(trial.input, rival.name, trial.reference, other, verdict, reason)
            )
        return comparisons
