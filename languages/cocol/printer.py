"""Prints a phrase of a production as EBNF, without attributes and actions."""

from __future__ import annotations

from languages.cocol import syntax as s


def ebnf(phrase: s.Node) -> str:
    match phrase:
        case s.Terminal():
            return "WEAK " * phrase.weak + visible(phrase.name)
        case s.NonTerminal():
            return phrase.name
        case s.Wildcard() | s.Sync():
            return phrase.span.text
        case s.Option():
            return f"[ {ebnf(phrase.alternatives[0])} ]"
        case s.Repeat():
            return f"{{ {ebnf(phrase.alternatives[0])} }}"
        case s.Choice():
            return " | ".join([_factor(each) or "ε" for each in phrase.alternatives])
    return " ".join([text for item in s.parts(phrase) if (text := _factor(item))])


def _factor(phrase: s.Node) -> str:
    return f"( {ebnf(phrase)} )" if type(phrase) is s.Choice else ebnf(phrase)


def visible(text: str) -> str:
    """Return a text with an escape in place of each character that cannot be printed."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)
