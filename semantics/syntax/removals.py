"""Carries out `%remove`, by which an extension takes productions out of its base's grammar.

A production is blanked where it stands, so that every other place in its file keeps its offset.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from semantics.syntax.field_lists import masked_text
from semantics.text.diagnostics import did_you_mean, error
from semantics.text.source import Source, Span

REMOVE = re.compile(r"^[ \t]*%remove\b(.*)", re.MULTILINE)
RULE = re.compile(
    r"^(?P<head>[ \t]*(?:%(?:extend|override)[ \t]+)?[?!]*(?P<name>_?[a-z]\w*)[^:\n]*:)"
    r"(?P<body>.*(?:\n\s*\|.*)*)",
    re.MULTILINE,
)
ALIAS = re.compile(r"->[ \t]*(\w+)")

Stretch = tuple[int, int]


def after_removals(
    base: Sequence[Source], added: Sequence[Source]
) -> tuple[tuple[Source, ...], list[str]]:
    """Return the grammars without the directives and their productions, and the names removed."""
    grammars, removed = list(base), []
    for grammar in added:
        for found in REMOVE.finditer(masked_text(grammar)):
            for name in _names(grammar, found):
                grammars = _all_without(grammars, name)
                removed.append(name.text)
            grammar = _blanked(grammar, *found.span())
        grammars.append(grammar)
    return tuple(grammars), removed


def _names(grammar: Source, directive: re.Match[str]) -> list[Span]:
    if not re.fullmatch(r"\s*\w+\s*(,\s*\w+\s*)*", directive[1]):
        message = "%remove takes the names that productions have after '->'"
        raise error(message, Span(grammar, *directive.span()), "%remove let, if_else")
    rest = Span(grammar, *directive.span(1))
    return [rest.part(*word.span()) for word in re.finditer(r"\w+", directive[1])]


def _all_without(grammars: Sequence[Source], name: Span) -> list[Source]:
    changed = [_without(grammar, name.text) for grammar in grammars]
    if all(new is old for new, old in zip(changed, grammars, strict=True)):
        known = [alias for grammar in grammars for alias in ALIAS.findall(masked_text(grammar))]
        hint = did_you_mean(name.text, known) or "name it as it stands after '->'"
        raise error(f"there is no production '{name.text}' to remove", name, hint)
    return changed


def _without(grammar: Source, name: str) -> Source:
    for rule in RULE.finditer(masked := masked_text(grammar)):
        alternatives = list(_alternatives(masked, *rule.span("body")))
        aliases = [ALIAS.search(masked, *stretch) for stretch in alternatives]
        is_doomed = [(alias[1] if alias else rule["name"]) == name for alias in aliases]
        if all(is_doomed):
            grammar = _blanked(grammar, *rule.span())
            continue
        for (start, end), doomed in zip(alternatives, is_doomed, strict=True):
            grammar = _blanked(grammar, start - 1, end) if doomed else grammar
        if is_doomed[0]:
            grammar = _with_head_at(grammar, rule, alternatives[is_doomed.index(False)][0])
    return grammar


def _alternatives(masked: str, start: int, end: int) -> Iterator[Stretch]:
    """Yield the stretches between the bars that are in no brackets."""
    depth = 0
    for at in range(start, end):
        depth += (masked[at] in "([") - (masked[at] in ")]")
        if masked[at] == "|" and not depth:
            yield start, at
            start = at + 1
    yield start, end


def _with_head_at(grammar: Source, rule: re.Match[str], first: int) -> Source:
    """Move a rule's head down to its first remaining alternative, which must share its line."""
    text, start = grammar.text, rule.start()
    head = text[start : rule.end("head") - 1] + ":"
    moved = ("\n" * text.count("\n", start, first) + head).rjust(first - start)
    return Source(grammar.name, text[:start] + moved + text[first:])


def _blanked(grammar: Source, start: int, end: int) -> Source:
    text = grammar.text
    return Source(grammar.name, text[:start] + re.sub(".", " ", text[start:end]) + text[end:])
