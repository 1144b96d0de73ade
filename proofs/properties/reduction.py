"""Reduction sequences: each small step, with its redex and the rule that rewrote it."""

from __future__ import annotations

import contextlib
import sys
from collections.abc import Sequence
from typing import Any

import attrs

from proofs.comparison.program import Program
from semantics.definition.language import Language
from semantics.grammars.excerpts import Unreadable
from semantics.logic.forms import Form
from semantics.rules.abbreviation import Display
from semantics.rules.derivation import Recorder
from semantics.rules.explain import Stuck
from semantics.rules.notation import Judgment, Mood
from semantics.rules.runner import Run
from semantics.runtime.io import IO
from semantics.runtime.limits import Limits, deep_recursion
from semantics.runtime.outcomes import Ending, Limit, Outcome
from semantics.syntax.tree import Node, all_nodes, children, fields, size, sort_of, walk
from semantics.text.diagnostics import Rejected, did_you_mean, error

STEP = "step"
LARGEST_TERM = 10_000


@attrs.frozen
class SmallStep:
    """One step. `redex` is the part of `term` that the rule rewrote."""

    term: Any
    redex: Any
    rule: str
    result: Any


@attrs.define
class Reductions:
    """A term and the steps that it takes."""

    language: Language = attrs.field(repr=False)
    judgment: Judgment
    first: Node
    steps: list[SmallStep] = attrs.Factory(list)
    outcome: Outcome = attrs.Factory(lambda: Outcome(""))
    """It ends normally at a value or a normal form, and with a defect at a stuck term."""

    @property
    def last(self) -> Any:
        return self.steps[-1].result if self.steps else self.first


def step_judgment(language: Language, name: str | None = None) -> Judgment | None:
    """Return the judgment of this name, or else `step`, or else the language's only relation."""
    judgments = language.ruleset.definition.judgments
    if name is not None and name not in judgments:
        raise error(f"{language.name} has no judgment {name}", hint=did_you_mean(name, judgments))
    relations = [each for each in judgments.values() if each.mood is Mood.RELATION]
    return judgments.get(name or STEP) or (relations[0] if len(relations) == 1 else None)


def start_of(program: Program, name: str | None) -> tuple[Judgment, Node]:
    """Return the judgment of small steps, and a program's term: its body, if that is all."""
    language, term = program.language, program.tree
    judgment = step_judgment(language, name)
    if judgment is None or judgment.contexts or judgment.gives_done or judgment.mood is Mood.STATIC:
        hint = "declare `judgment step   term --> term`, or name another with --judgment"
        raise error(f"{language.name} has no judgment of small steps, without contexts", hint=hint)
    claims = [rule.conclusion for rule in language.ruleset.definition.rules.values()]
    subjects = [claim.subject.text for claim in claims if claim.judgment is judgment]
    is_reduced_whole = any(text.startswith(f"{type(term).__name__}(") for text in subjects)
    is_wrapper = len(fields(term)) == len(children(term)) == 1 and sort_of(type(term)) is type(term)
    return judgment, children(term)[0] if is_wrapper and not is_reduced_whole else term


class Verbatim(Display):
    def __call__(self, value: Any) -> Any:
        return value


class Keeper(Recorder):
    """Records derivations with their very values, and not with texts of them."""

    def __init__(self, language: Language) -> None:
        super().__init__(language.ruleset.judgments, Verbatim(), sys.maxsize, IO())
        self.roots: list[Any] = []

    def enter(self, judgment: str, contexts: Sequence[object], subject: object) -> None:
        super().enter(judgment, contexts, subject)
        self.roots += [self.stack[0].node] if self.height == 1 else []

    def reductions(self, judgment: Judgment) -> list[SmallStep]:
        """Return the outermost derivations of a judgment that have a result, and forget all."""
        found, waiting, self.roots = [], self.roots[::-1], []
        while waiting:
            derivation = waiting.pop()
            if derivation.judgment is not judgment:
                waiting += reversed(derivation.premises)
            elif not isinstance(derivation.result, str):
                inner = _innermost(derivation)
                term, result = derivation.subject, derivation.result
                found.append(SmallStep(term, inner.subject, inner.rule, result))
        return found


def _innermost(derivation: Any) -> Any:
    """Follow the premises that rewrite a part of the term, as far as they go."""
    term = derivation.subject
    parts = set(map(id, all_nodes(term))) if isinstance(term, Node) else set()
    while True:
        inner = [
            premise
            for premise in derivation.premises
            if not premise.judgment.arrow.isalpha() and isinstance(premise.result, Node)
            if id(premise.subject) in parts and len(premise.contexts) <= len(derivation.contexts)
        ]
        if len(inner) != 1:  # a rule that rewrites two parts at once is itself the step
            return derivation
        [derivation] = inner


def unshared(value: Any, room: list[int]) -> Any:
    """Return a copy in which each place has a node of its own, so that a redex has one place."""
    if isinstance(value, Node):
        room[0] -= 1
        if room[0] < 0:
            raise Limit("term size", LARGEST_TERM, "nodes")
        return type(value)(*[unshared(part, room) for part in fields(value)], span=value.span)
    return (
        tuple([unshared(item, room) for item in value]) if type(value) in (tuple, list) else value
    )


def reductions(program: Program, name: str | None, most: int, input: str = "") -> Reductions:
    """Take up to `most` steps, or any number if that is 0. A relation takes its first successor."""
    language, (judgment, term) = program.language, start_of(program, name)
    sequence, keeper = Reductions(language, judgment, term), Keeper(language)
    theory = language.theory
    value = theory.vocabulary.get("value") if theory else None

    def next_step(run: Run, term: Any) -> SmallStep | None:
        if theory and judgment.mood is Mood.RELATION:
            found = theory.relations.successors(judgment, (), term)
            steps = (SmallStep(term, each.redex, each.rule, each.result) for each in found)
            return next(steps, None)
        if isinstance(value, Form) and value(term):
            return None
        try:
            run.derive(judgment.name, (), term)
        except Stuck:
            if isinstance(value, Form):
                raise
            return None  # without a form `value`, a stuck term is just a normal form
        return keeper.reductions(judgment)[0]

    def task(run: Run) -> None:
        while step := next_step(run, unshared(sequence.last, [max(LARGEST_TERM, 2 * size(term))])):
            if len(sequence.steps) == most > 0:
                raise Limit("steps", most, "small step" + "s" * (most > 1))
            sequence.steps.append(step)

    sequence.outcome, _ = language.attempt(task, IO(input), Limits(), keeper)
    is_normal = sequence.outcome.ending is Ending.NORMAL
    if is_normal and isinstance(value, Form) and not value(sequence.last):
        detail = "the last term is no value"
        sequence.outcome = Outcome("", Ending.DEFECT, "no rule applies", detail)
    return sequence


def marked(language: Language, term: Any, redex: Any) -> tuple[str, str, str]:
    """Return the text of a term on one line: before its redex, the redex, and after it."""
    if not isinstance(term, Node):
        return Display(language.one_line, 10_000)(term), "", ""
    text = language.one_line(term)
    place = next((at for at, part in enumerate(walk(term)) if part is redex), None)
    excerpts = language.declared.quoter.excerpts
    for rule in excerpts.outermost if place is not None else ():
        with contextlib.suppress(Unreadable, Rejected), deep_recursion():
            again = excerpts.read(rule, text)
            if again == term and (span := list(walk(again))[place or 0].span):
                return text[: span.start], span.text, text[span.end :]
    return text, "", ""
