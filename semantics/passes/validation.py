"""Finds what the rules of a pass have left out or misnamed, before any program is translated."""

from __future__ import annotations

import ast
import re
from collections.abc import Iterator
from typing import TYPE_CHECKING

from semantics.rules.fragments import parse_fragment
from semantics.rules.lines import STRING_OR_COMMENT, plain_text
from semantics.rules.ruleset import RuleSet
from semantics.runtime.outcomes import Unfit
from semantics.syntax.tree import Part, sort_of
from semantics.text.diagnostics import Diagnostic, did_you_mean, listed
from semantics.text.source import Span

if TYPE_CHECKING:
    from semantics.passes.translation import Translation


def mistakes(translation: Translation, ruleset: RuleSet) -> Iterator[Diagnostic]:
    name, span = translation.name, translation.stated.span
    start = ruleset.judgments.get(name)
    if not start or start.contexts:
        message = f"pass {name} needs a judgment '{name}', without contexts, for whole programs"
        yield Diagnostic(message, span, f"judgment {name}   program ~> program")
    if missing := _untranslated(translation, ruleset):
        lacks = f"{translation.into.name} has no such node, with the same fields, to copy it to"
        hint = f"add one; an extension of the language does so under `extend pass {name}`"
        message = f"pass {name} has no rule for {listed(missing)}, and {lacks}"
        yield Diagnostic(message, span, hint)
    for terminal, tokens in translation.tokens.items():
        try:
            tokens[0]
        except Unfit:
            yield Diagnostic(f"no fresh token of the terminal {terminal} can be made", span)
    yield from _unknown_names(translation)


def _untranslated(translation: Translation, ruleset: RuleSet) -> list[str]:
    """Return the nodes that can be neither copied nor matched, though others of their sort are.

    A sort of which no node is matched may never be visited, as types are not if they are erased.
    """
    source, weights = translation.source, translation.source.ruleset.definition.weights
    general = {f.rule.conclusion.judgment.name for f in ruleset.flats if f.subject_types is None}
    particular = [f for f in ruleset.flats if f.rule.conclusion.judgment.name not in general]
    sorts = {sort_of(cls) for flat in particular for cls in flat.subject_types or ()}  # type: ignore[arg-type]
    unmade = {name for name, (weight, _) in weights.items() if not weight}
    for rule in filter(None, map(source.ruleset.definition.rules.get, list(unmade))):
        subject = parse_fragment(rule.conclusion.subject, "pattern").tree
        unmade |= {ast.unparse(subject.cls)} if isinstance(subject, ast.MatchClass) else set()
    return [
        name
        for name, cls in source.constructors.items()
        if sort_of(cls) in sorts and not issubclass(cls, Part) and name not in unmade
        if cls not in translation.bridge.twins and not ruleset.has_rule_for(cls)
    ]


def _unknown_names(translation: Translation) -> Iterator[Diagnostic]:
    """Yield an error for each `anf.Name` in a rule that the next language does not have."""
    definition = translation.definition
    spans = [each.span for each in definition.rules.values()]
    for whole in spans + [each.span for each in definition.properties.values()]:
        source, start, end = whole.source, whole.start, whole.end
        text = STRING_OR_COMMENT.sub(lambda found: " " * len(found[0]), plain_text(source)[:end])
        for prefix in translation.stated.prefixes:
            known = vars(translation.vocabulary[prefix])
            for found in re.compile(rf"(?<![\w.]){prefix}\.(\w+)").finditer(text, start):
                if found[1] not in known:
                    message = f"{translation.into.name} has no '{found[1]}'"
                    span = Span(source, *found.span())
                    yield Diagnostic(message, span, did_you_mean(found[1], known))
