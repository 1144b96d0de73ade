"""Looks between the two ends of a pipeline, for the first pass that goes wrong.

Every intermediate program is held against the source program's outcome. A pass is only run on a
well-formed program, so none is blamed for what it was given.
"""

from __future__ import annotations

import contextlib
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import attrs

from proofs.comparison.implementations import MachineRival, Reach, Rival, Runner, Trial, refusal
from proofs.comparison.program import Program
from proofs.comparison.verdicts import BEYOND_BUDGET, Blame, Comparison, Misdeed, Verdict, judge
from semantics.definition.language import Language
from semantics.passes.conformity import first_error
from semantics.passes.pipeline import every_pass, running, up_to
from semantics.passes.translation import noting
from semantics.runtime.outcomes import Ending, Outcome, PassFailure
from semantics.syntax.tree import Node, unplaced
from semantics.text.diagnostics import Diagnostic, Rejected, error
from semantics.text.source import Source

if TYPE_CHECKING:
    from semantics.passes.translation import Translation

STAGE_PACE = 200
"""The steps that an intermediate language's rules may take for each step of the source's."""


def stage_outcome(language: Language, tree: Node, trial: Trial) -> Outcome:
    try:
        return language.run(tree, trial.io(), trial.limits(STAGE_PACE))
    except Rejected as rejected:
        return refusal("rejected the input", rejected)


@attrs.frozen
class PassesRival(Rival):
    """A language's passes without a machine: what they make is run by the last language's rules."""

    language: Language
    optimize: bool = False

    @classmethod
    def of(cls, language: Language, optimize: bool) -> PassesRival:
        rival = cls(language, optimize)
        if not rival.passes():
            raise error(f"{language.name} has no compiler, and its passes run only under -O")
        if not (last := rival.passes()[-1]).into.runs:
            message = f"the rules of {last.into.name} do not say how a program runs"
            raise error(message, hint=f"state a property of pass {last.name}, and try `semwb test`")
        return rival

    @property
    def name(self) -> str:  # type: ignore[override]
        last = self.passes()[-1]
        return f"{last.into.name} after {last.name}"

    def passes(self) -> Sequence[Translation]:
        language = self.language
        return (
            language.translations
            if language.focus
            else running(every_pass(language), self.optimize)
        )

    def flags(self) -> list[str]:
        return ["-O"] if self.optimize else []

    def prepare(self, program: Program, reach: Reach) -> Runner:
        tree, passes = program.tree, self.passes()
        try:
            with noting(reach.pass_rules):
                for translation in passes:
                    tree = translation(tree)
        except PassFailure as failure:
            outcome = failure.outcome
            return lambda trial: outcome
        return lambda trial: stage_outcome(passes[-1].into, tree, trial)


def handed_on(program: Program, language: Language) -> Program | None:
    """Return what the passes before a language's focus make of a program, if it is a right one."""
    assert language.focus
    tree, (*earlier, _) = program.tree, up_to(*language.focus)
    for translation in earlier:
        try:
            tree = translation(tree)
        except PassFailure:
            return None
        if first_error(translation.into, tree):
            return None
    made = Program(language, unplaced(tree), program.input)
    return made if not earlier or language.reads_back(tree) else None


@attrs.define
class Stage:
    """What became of a program in one pass."""

    translation: Translation
    before: Node
    after: Any = None
    outcome: Outcome | None = None

    def blamed(self, ends: Comparison, misdeed: Misdeed, unjudged: Sequence[Stage]) -> Comparison:
        """Return the comparison of the source with this stage, in the place of that of the ends."""
        assert self.outcome
        translation, reference = self.translation, ends.reference
        texts = text_of(translation.source, self.before), text_of(translation.into, self.after)
        names = tuple(each.translation.name for each in unjudged)
        is_hidden = ends.verdict is Verdict.AGREE
        blame = Blame(translation.name, misdeed, translation.into.name, *texts, names, is_hidden)
        verdict, reason = judge(reference, self.outcome)
        judged = attrs.evolve(ends, other=self.outcome, verdict=verdict, reason=reason)
        return attrs.evolve(judged, blame=blame, ends=ends)


def audited(rival: Rival, program: Program, trial: Trial, ends: Comparison) -> Comparison:
    """Return the comparison that shows the first wrong pass, or else that of the two ends."""
    if trial.reference.ending is Ending.DEFECT:
        return ends
    tree, language = program.tree, program.language
    unjudged: list[Stage] = []  # the stages since the last one that agreed
    for translation in rival.passes():
        stage = Stage(translation, tree)
        misdeed = _misdeed_in(stage, trial)
        if stage.outcome and stage.outcome.ending is Ending.UNFIT:
            return ends
        if misdeed:
            return stage.blamed(ends, misdeed, unjudged if misdeed is Misdeed.DIFFERS else ())
        has_agreed = stage.outcome and judge(trial.reference, stage.outcome)[0] is Verdict.AGREE
        unjudged = [] if has_agreed else [*unjudged, stage]
        tree, language = stage.after, translation.into
    if not ends.verdict.is_disagreement:
        return ends
    return _at_the_end(rival, ends, text_of(language, tree), unjudged)


def _misdeed_in(stage: Stage, trial: Trial) -> Misdeed | None:
    """Translate, check and run, filling in the stage."""
    into, reference = stage.translation.into, trial.reference
    try:
        stage.after = stage.translation(stage.before)
    except PassFailure as failure:
        stage.outcome = failure.outcome
        return Misdeed.FAILS
    if flaw := first_error(into, stage.after):
        flaw = _in_own_text(stage, flaw)
        stage.outcome = Outcome("", Ending.DEFECT, Misdeed.ILL_FORMED, flaw.message, flaw.span)
        return Misdeed.ILL_FORMED
    if not into.runs or reference.replay:  # processes may take another schedule
        return None
    stage.outcome = outcome = stage_outcome(into, stage.after, trial)
    if outcome.ending is Ending.DEFECT and not reference.finished:
        # Past undefined behaviour or a limit anything may happen, so only its output counts.
        stage.outcome = outcome = Outcome(outcome.output, Ending.UNDEFINED)
    verdict, reason = judge(reference, outcome)
    return Misdeed.DIFFERS if verdict.is_disagreement and reason != BEYOND_BUDGET else None


def _in_own_text(stage: Stage, flaw: Diagnostic) -> Diagnostic:
    """Return a static error with its place in the printed output, if that can be read back."""
    into, name = stage.translation.into, f"after {stage.translation.name}"
    with contextlib.suppress(Exception):
        tree = into.parse(Source(name, into.show(stage.after)))
        if (again := first_error(into, tree)) and again.message == flaw.message:
            return again
    return flaw


def _at_the_end(
    rival: Rival, ends: Comparison, text: str | None, unjudged: list[Stage]
) -> Comparison:
    """Return the comparison of ends that differ, although no intermediate program does."""
    if not isinstance(rival, MachineRival):  # its end is a stage too, whose limit is no difference
        reason = f"the output of {rival.passes()[-1].name} runs on, where its input ends"
        is_limit = ends.reason == BEYOND_BUDGET
        return attrs.evolve(ends, verdict=Verdict.UNDECIDED, reason=reason) if is_limit else ends
    endless = [each for each in unjudged if each.outcome and each.outcome.ending is Ending.LIMIT]
    if endless and ends.reason == BEYOND_BUDGET:  # the machine overruns because its program does
        first = endless[0]
        return first.blamed(ends, Misdeed.DIFFERS, unjudged[: unjudged.index(first)])
    names = tuple(each.translation.name for each in unjudged if not ends.is_unverified)
    return attrs.evolve(ends, blame=Blame(rival.target, Misdeed.COMPILER, "", text, None, names))


def text_of(language: Language, tree: Any) -> str | None:
    """Return a program's text, or its constructors if it has none."""
    if tree is None:
        return None
    try:
        return language.show(tree)
    except Exception:  # an ill-formed tree may have anything in it
        return repr(tree)
