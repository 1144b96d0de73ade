"""Drops what a base language says about the nodes whose productions an extension has removed."""

from __future__ import annotations

import ast
from collections.abc import Collection

from semantics.rules.fragments import parse_fragment
from semantics.rules.notation import Definition
from semantics.text.source import Span

Place = tuple[str, str]
"""A file's name, and the text of a rule or of a declaration's phrase in it."""
SCOPING = ("binder", "pattern")


def places_about(definition: Definition, nodes: Collection[str]) -> frozenset[Place]:
    """Return the rules, binders and patterns that are about these nodes and no others.

    They are found in the base, since only its grammar can still read their phrases.
    """
    rules = [*definition.rules.values(), *definition.templates.values()]
    subjects = [(rule.span, rule.conclusion.subject) for rule in rules]
    subjects += [(each.pattern, each.pattern) for each in definition.binders]
    subjects += [(each.pattern, each.pattern) for each in definition.patterns]
    return frozenset(
        _place(span)
        for span, subject in subjects
        if _is_about(parse_fragment(subject, "pattern").tree, nodes)
    )


def rules_about(definition: Definition, nodes: Collection[str]) -> set[str]:
    places = places_about(definition, nodes)
    return {name for name, rule in definition.rules.items() if _place(rule.span) in places}


def _is_about(pattern: ast.pattern | None, nodes: Collection[str]) -> bool:
    match pattern:
        case ast.MatchAs(inner):
            return _is_about(inner, nodes)
        case ast.MatchOr(alternatives):
            return all(_is_about(each, nodes) for each in alternatives)
        case ast.MatchClass(cls, parts) if ast.unparse(cls) not in nodes:
            return any(_is_about(part, nodes) for part in parts)
        case ast.MatchSequence(parts):
            return any(_is_about(part, nodes) for part in parts)
    return isinstance(pattern, ast.MatchClass)


def drop(definition: Definition, places: Collection[Place], nodes: Collection[str]) -> None:
    """Take out what stands at some places, and the hints and labels for that or for some nodes."""
    gone = set(nodes)
    for table in (definition.rules, definition.templates):
        for name in [name for name, rule in table.items() if _place(rule.span) in places]:
            gone.add(table.pop(name).name)
    definition.binders[:] = [b for b in definition.binders if _place(b.pattern) not in places]
    definition.patterns[:] = [p for p in definition.patterns if _place(p.pattern) not in places]

    def is_kept(name: str) -> bool:
        return name.partition(".")[0] not in gone

    for hints in (definition.weights, definition.draws):
        for name in [name for name in hints if not is_kept(name)]:
            del hints[name]
    definition.labels[:] = [each for each in definition.labels if is_kept(each.text)]
    lines = [tuple(each for each in line if is_kept(each.text)) for line in definition.variables]
    definition.variables[:] = filter(None, lines)
    definition.declarations[:] = [
        line
        for line in definition.declarations
        if not any(f"{kind} {text}:" in line.text for _, text in places for kind in SCOPING)
    ]


def _place(span: Span) -> Place:
    return span.source.name, span.text
