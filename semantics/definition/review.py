"""The slower checks of a definition, which `semwb check` makes and loading does not."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import attrs

from semantics.definition.derived import RulesGenerator
from semantics.definition.language import Language
from semantics.grammars.kinds import Phrase
from semantics.grammars.losses import losses
from semantics.grammars.nodes import BRACKETS_HINT, misfit
from semantics.logic.checking import looks_inside
from semantics.logic.shapes import Items
from semantics.logic.theory import CHECK
from semantics.syntax.conflicts import reports
from semantics.syntax.parser import tables_of
from semantics.syntax.productions import Productions
from semantics.syntax.terminals import misread
from semantics.text.diagnostics import Diagnostic, reject_if_any, warn
from semantics.text.source import Span


def review(language: Language) -> None:
    """Raise Rejected for a grammar that misreads programs, and warn of what is merely doubtful."""
    grammar, mistakes = language.validate().declared.grammar, list(_misfits(language))
    mistakes += [*misread(grammar), *_lists_with_none(language)]
    inherited, doubts = _inherited_conflicts(language), list(losses(language.declared.kinds))
    for report in reports(grammar):
        if report.key not in inherited:
            (mistakes if report.is_harmful else doubts).append(report.diagnostic)
    if language.theory:
        scoping = language.theory.binding.scoping
        mistakes += scoping.mistakes
        mistakes += [m for each in language.theory.conjectures.values() for m in each.mistakes]
        doubts += [
            attrs.evolve(each, span=_places(language).get(n)) for n, each in scoping.strays()
        ]
    generator = language.generator
    if generator and issubclass(generator, RulesGenerator):
        doubts += [*generator.weaknesses(), *_without_static_rule(language, generator)]
    for doubt in dict.fromkeys(doubts):
        warn(doubt.message, doubt.span, doubt.hint)
    reject_if_any(mistakes)


def _places(language: Language) -> dict[str, Span | None]:
    """Return where the grammar declares each node."""
    return {fields.constructor: fields.span for fields in language.declared.grammar.lists.values()}


def _inherited_conflicts(language: Language) -> set[str]:
    added = sum(len(layer.grammar) for layer in language.layers)
    if not language.layers:
        return set()
    base = language.grammar[: len(language.grammar) - added]
    return {report.key for report in reports(Productions(base, tables_of(base)))}


def _misfits(language: Language) -> Iterator[Diagnostic]:
    """Yield an error for each bare alias that has too many or too few parts for its node."""
    grammar = language.declared.grammar
    for production, fields in grammar.lists.items():
        if not production.fields and fields.starred is None:
            cls: Any = grammar.given[production.name]
            own = [f for f in attrs.fields(cls) if not f.kw_only]
            needed = sum(field.default is attrs.NOTHING for field in own)
            least, most = grammar.counts(production)
            if not needed <= max(least, 2 * production.may_pass) <= most <= len(own):
                yield from misfit(grammar, production, fields)


def _lists_with_none(language: Language) -> Iterator[Diagnostic]:
    """Yield an error for each list that holds None when it is meant to be empty."""
    declared = language.declared
    for name, kinds in declared.kinds.fields.items() if language.has_field_lists else ():
        for field, kind in kinds.items():
            if declared.kinds.is_bracketed(kind):
                message = f"an empty {name}.{field} would hold None, which an absent `[ ]` gives"
                yield Diagnostic(message, _places(language).get(name), BRACKETS_HINT)


def _without_static_rule(
    language: Language, generator: type[RulesGenerator]
) -> Iterator[Diagnostic]:
    """Yield a warning for each node that no program can have, as no static rule speaks of it."""
    theory, planner = language.declared.theory, language.declared.planner
    of_lists = {rule.judgment.name for rule in theory.statics if isinstance(rule.subject, Items)}
    plans = planner.reached(CHECK, generator.root()) if theory.has_check else []
    goals = {
        (premise.claim.judgment, name): None
        for plan in plans
        if plan.inference in theory.statics
        for premise in plan.derives
        for kind in plan.subject_kinds(premise)
        for name in (kind.constructors if isinstance(kind, Phrase) else ())
        if name in language.constructors and name not in planner.judged
    }
    for judgment, name in goals:
        has_rule = theory.index(judgment, language.constructors[name]) or looks_inside(judgment)
        if not has_rule and judgment.name not in of_lists:
            message = f"no rule of judgment {judgment.name} applies to the node {name}"
            yield Diagnostic(message, _places(language).get(name))
