"""What the regular expression of a token or of a comment's bracket may be."""

from __future__ import annotations

from languages.cocol import syntax as s
from languages.cocol.charsets import CharSet
from languages.cocol.runtime.scanner import folded
from semantics.text.diagnostics import error
from semantics.text.source import Span


def terms_of(expression: s.Node, name: Span) -> tuple[s.Term, ...]:
    """Split a token's expression into alternatives, so that each context belongs to a whole one."""
    terms = _split(expression)
    for term in terms:
        for part in term.body, term.context:
            if part and (misplaced := _context_in(part)):
                raise error("CONTEXT may only end an alternative of a token", misplaced.span)
        if _can_be_empty(term.body):
            raise error(f"the token '{name.text}' can be empty", name)
    return tuple(terms)


def _split(phrase: s.Node) -> list[s.Term]:
    match phrase:
        case s.Context():
            return [s.Term(phrase.body, phrase.following)]
        case s.Sequence(items=[*before, last]) if _context_in(last):
            return [
                s.Term(s.Sequence(phrase.span, (*before, term.body)), term.context)
                for term in _split(last)
            ]
        case s.Choice() if not isinstance(phrase, s.Repeat) and _context_in(phrase):
            return [term for alternative in phrase.alternatives for term in _split(alternative)]
    return [s.Term(phrase)]


def _context_in(phrase: s.Node) -> s.Node | None:
    return next((part for part in s.walk(phrase) if isinstance(part, s.Context)), None)


def _can_be_empty(phrase: s.Node) -> bool:
    empty: dict[s.Node, bool] = {}
    for part in reversed(list(s.walk(phrase))):
        inner = [empty[each] for each in s.parts(part)]
        empty[part] = all(inner) if isinstance(part, s.Sequence) else any(inner)
    return empty[phrase]


def bracket_text(expression: s.Node, ignore_case: bool) -> str:
    """Return the one or two characters that open or close a comment."""
    text = ""
    for part in s.walk(expression):
        if isinstance(part, s.Text):
            text += part.text
        elif isinstance(part, s.Characters) and (only := _only(part.members, ignore_case)):
            text += only
        elif not isinstance(part, s.Sequence):
            hint = "use strings and sets of one character; declare COMMENTS again for another kind"
            raise error("a comment's bracket must be one fixed text", part.span, hint)
    if len(text) > 2:
        raise error("a comment's bracket has one or two characters", expression.span)
    return folded(text) if ignore_case else text


def _only(members: CharSet, ignore_case: bool) -> str | None:
    """Return the character of a set that has exactly one, not counting its other case."""
    first = "".join(chr(low) for low, _ in members.ranges[:1])
    alone = CharSet.of(first)
    return first if members == (alone.in_either_case() if ignore_case else alone) else None
