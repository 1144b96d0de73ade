"""What the names in backquotes stand for, and the rules files that use them."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING

import attrs

from semantics.grammars.stems import stem_of
from semantics.text.diagnostics import Diagnostic, Rejected, error, reject_if_any
from semantics.text.source import Source, Span

if TYPE_CHECKING:
    from semantics.grammars.quotes import Quoter
    from semantics.rules.notation import Definition


@attrs.define(eq=False)
class Metavariables:
    """The metavariables of one rules file, those of the files before it included."""

    quoter: Callable[[], Quoter] | None
    symbols: dict[str, str] = attrs.Factory(dict)
    """The rule or terminal of each name, with a star for a list."""
    forms: dict[str, str] = attrs.Factory(dict)
    """The form to which a name is restricted."""
    codes: dict[str, str] = attrs.Factory(dict)

    def declare(self, definition: Definition) -> None:
        """Take the names from a definition's `phrases`, forms and contexts."""
        shapes: Mapping[str, object] = {**definition.forms, **definition.contexts}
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
        for name in shapes:
            self.symbols.setdefault(name, name if quoter.has_rule(name) else quoter.main_rule)
        for name, form in self.forms.items():
            self.symbols[name] = self.symbols[form] + "*" * definition.phrases[name].text.count("*")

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
