"""What the names in backquotes stand for, and the rules files that use them."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import TYPE_CHECKING

import attrs

from semantics.grammars.stems import stem_of
from semantics.text.diagnostics import Diagnostic, Rejected, error, reject_if_any
from semantics.text.source import Source, Span

if TYPE_CHECKING:
    from semantics.grammars.quotes import Quoter
    from semantics.rules.notation import Definition

ALTERNATIVE = re.compile(r"(?:^\(?|\|)\s*`([^`]*)`|`[^`]*`")
"""A phrase in backquotes. It has a group if it begins an alternative of a form or a context."""


@attrs.define(eq=False)
class Metavariables:
    """The metavariables of one rules file, those of the files before it included."""

    quoter: Callable[[], Quoter] | None
    symbols: dict[str, str] = attrs.Factory(dict)
    """The rule or terminal of each name, with a star for a list."""
    forms: dict[str, str] = attrs.Factory(dict)
    """The form to which a name is restricted."""
    codes: dict[str, str] = attrs.Factory(dict)
    prefixes: frozenset[str] = frozenset()
    """The words that may stand before a backquote, to choose another language."""

    def declare(self, definition: Definition) -> None:
        """Take the names from a definition's `phrases`, forms and contexts."""
        shapes = {**definition.forms, **definition.contexts}
        if not self.quoter or not (definition.phrases or shapes):
            return
        quoter, mistakes = self.quoter(), list[Diagnostic]()
        for name, symbol in definition.phrases.items():
            if symbol.text.rstrip("*") in definition.forms:
                self.forms[name] = symbol.text.rstrip("*")
                continue
            self.symbols[name] = symbol.text
            try:
                quoter.check_symbol(symbol.part(0, len(symbol.text.rstrip("*"))))
            except Rejected as rejected:
                mistakes += rejected.diagnostics
        reject_if_any(mistakes)
        self.symbols |= {n: n for n in shapes if n not in self.symbols and quoter.has_rule(n)}
        unsaid = [name for name in shapes if name not in self.symbols]
        for name in unsaid:
            self.symbols[name] = self._sort_of(shapes[name].right, unsaid, definition, quoter)
        self.symbols = self._with_forms(self.symbols, definition)

    def _with_forms(self, symbols: dict[str, str], definition: Definition) -> dict[str, str]:
        stars = {name: "*" * definition.phrases[name].text.count("*") for name in self.forms}
        return symbols | {name: symbols[form] + stars[name] for name, form in self.forms.items()}

    def _sort_of(
        self, right: Span, unsaid: list[str], definition: Definition, quoter: Quoter
    ) -> str:
        """Return the largest sort that has all the alternatives of a form, or else the largest."""
        phrases = [
            right.part(*found.span(1)) for found in ALTERNATIVE.finditer(right.text) if found[1]
        ]
        for rule in quoter.main_rules:
            symbols = self._with_forms(dict.fromkeys(unsaid, rule) | self.symbols, definition)
            if all(quoter.is_of(rule, phrase, symbols) for phrase in phrases):
                return rule
        return quoter.main_rules[0]

    def side_of(self, quoted: Span) -> Metavariables:
        """Return the metavariables of the language that a phrase in backquotes is written in."""
        return self

    def constructors(self, quoted: Span) -> str:
        """Return the constructors for a phrase, which is given with its backquotes."""
        return self.code(quoted.part(1, len(quoted.text) - 1))

    def code(self, phrase: Span) -> str:
        """Return the constructors for the text between two backquotes."""
        if not self.quoter:
            raise error("a phrase in backquotes needs a language's grammar", phrase)
        if phrase.text not in self.codes:
            self.codes[phrase.text] = self.quoter().code(phrase, self.symbols)
        return self.codes[phrase.text]


@attrs.frozen(eq=False, slots=False)
class RulesFile(Source):
    """A rules file that has phrases in backquotes, or metavariables."""

    metavariables: Metavariables = attrs.field(kw_only=True, repr=False)


def restriction(variable: str, source: Source) -> str | None:
    """Return the form that a variable of a file must have, or None."""
    if not isinstance(source, RulesFile):
        return None
    return source.metavariables.forms.get(stem_of(variable, source.metavariables.symbols) or "")
