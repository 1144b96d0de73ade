"""Explains in terms of the rules why a run went wrong.

The explanation comes from the traceback and the locals of the generated functions, so it costs a
successful run nothing.
"""

from __future__ import annotations

import collections
import re
from collections.abc import Iterator, Mapping, Sequence
from types import FrameType
from typing import Any

import attrs

from semantics.grammars.stems import PRIME
from semantics.rules.abbreviation import Display
from semantics.rules.codegen import Site, entered
from semantics.rules.decision_tree import Choice
from semantics.rules.dispatch import Function
from semantics.rules.notation import Claim
from semantics.rules.steps import SUBJECT, Flat, Guard, Loop, ended
from semantics.text.diagnostics import shortened
from semantics.text.source import Span

MOST_FRAMES = 8


@attrs.define(repr=False)
class Stuck(Exception):
    """Raised when no rule applies. It holds the generated function's number and its locals."""

    function: int
    locals: dict[str, Any]


class RuleStack:
    """The innermost judgments that were being derived when an exception was raised."""

    def __init__(
        self, exception: BaseException, filename: str, sites: Sequence[Site | None]
    ) -> None:
        self.frames = collections.deque[tuple[Site, FrameType]](maxlen=MOST_FRAMES)
        self.every_frame: list[FrameType] = []
        entry = exception.__traceback__
        while entry:
            code = entry.tb_frame.f_code
            is_rule = code.co_filename == filename and code.co_name.startswith("_f")
            if is_rule and (site := sites[entry.tb_lineno - 1]):
                self.frames.append((site, entry.tb_frame))
                self.every_frame.append(entry.tb_frame)
            entry = entry.tb_next

    @property
    def span(self) -> Span | None:
        """The source position of the innermost subject that has one.

        In a language where code is data, that subject may be a value.
        """
        for frame in reversed(self.every_frame):
            if isinstance(span := getattr(frame.f_locals[SUBJECT], "span", None), Span):
                return span
        return None

    def lines(self, display: Display) -> Iterator[str]:
        for site, frame in reversed(self.frames):
            if site.premise:
                names = " or ".join(rule.rule.name for rule in site.rules)
                yield f"  in rule {names}, on {display(frame.f_locals[SUBJECT])}"
                yield f"    {_cited(site.premise.span)}"
        if outer := len(self.every_frame) - len(self.frames):
            yield f"  ... and {outer:,} rules further out"


def why_stuck(function: Function, values: Mapping[str, Any], display: Display) -> Iterator[str]:
    """Yield lines that show the goal and, for each rule tried, the premise that failed."""
    judgment, subject = function.judgment, values[SUBJECT]
    contexts = [values[f"_c{number}"] for number in range(len(judgment.contexts))]
    yield f"{display.goal(judgment, contexts, subject)} ?"
    if not function.choice.rules:
        yield f"  judgment {judgment.name} has no rule for {type(subject).__name__}"
    for rule in _failures(function.choice, values):
        yield f"  rule {rule.rule.name}: {_reason(rule, values, display)}"
        yield f"    {_cited(rule.steps[0].origin.span)}"
        yield from _values(rule, values, display)


def _values(rule: Flat, values: Mapping[str, Any], display: Display) -> Iterator[str]:
    """Yield a line with the variables of a failed test, unless the reason has shown a value."""
    step = rule.steps[0].step
    if isinstance(step, Guard) and not step.about:
        words = dict.fromkeys(re.findall(r"\w+'*", rule.steps[0].origin.span.text))
        held = {word: rule.variables.get(word.replace("'", PRIME)) for word in words}
        shown = [f"{w} = {display(values[at])}" for w, at in held.items() if at and at in values]
        yield from [f"    with {', '.join(shown)}"] if shown else []


def _failures(choice: Choice, values: Mapping[str, Any]) -> Iterator[Flat]:
    """Yield each rule that was tried, with its steps beginning at the one that failed."""
    for branch in choice.branches:
        step = branch.step
        steps = [placed.step for placed in step.body] if isinstance(step, Loop) else [step]
        can_fail = any(isinstance(each, Guard) for each in steps)
        if can_fail and entered(branch) not in values:
            yield from branch.rules
        else:
            yield from _failures(branch.then, values)


def _reason(rule: Flat, values: Mapping[str, Any], display: Display) -> str:
    step, origin = rule.steps[0].step, rule.steps[0].origin
    if isinstance(step, Loop):
        return f"this premise fails for the item {display(values[step.item])}"
    if isinstance(origin, Claim) and isinstance(step, Guard) and not step.about:
        return "this premise has no derivation"
    if not isinstance(step, Guard) or not step.about:
        return "this side condition is false"
    value = display(values[step.about])
    if step == ended(step.about, abruptly=True):
        return f"this premise raised nothing, and gave {value}"
    if origin is rule.rule.conclusion:
        return f"its conclusion does not match {value}"
    return f"this {'premise' if isinstance(origin, Claim) else 'side condition'} gave {value}"


def _cited(span: Span) -> str:
    return f"{span.source.name}:{span.line}:  {shortened(' '.join(span.text.split()), 90)}"
