"""Reads a pass's phrases in backquotes, each by the grammar of one of its two languages."""

from __future__ import annotations

import re

import attrs

from semantics.grammars.quotes import WORD
from semantics.grammars.stems import stem_of
from semantics.rules.metavariables import Metavariables
from semantics.text.diagnostics import Rejected, error
from semantics.text.source import Span


@attrs.define(eq=False)
class Bilingual(Metavariables):
    """The metavariables of the source language, and in `foreign` those of the next one."""

    foreign: Metavariables = attrs.field(kw_only=True)
    homonyms: set[str] = attrs.field(kw_only=True)
    """The constructors of the next language that need its prefix."""

    def side_of(self, quoted: Span) -> Metavariables:
        return self if quoted.text.startswith("`") else self.foreign

    def constructors(self, quoted: Span) -> str:
        prefix, side = quoted.text.partition("`")[0], self.side_of(quoted)
        phrase = quoted.part(len(prefix) + 1, len(quoted.text) - 1)
        self._check_words(phrase, side)
        try:
            code = side.code(phrase)
        except Rejected as rejected:
            raise self._with_hint(rejected, phrase, side) from None

        def qualified(word: re.Match[str]) -> str:
            return f"{prefix}.{word[0]}" if prefix and word[1] in self.homonyms else word[0]

        return re.sub(r"""'(?:\\.|[^'])*'|"(?:\\.|[^"])*"|(\w+)\(""", qualified, code)

    def _check_words(self, phrase: Span, side: Metavariables) -> None:
        """Refuse a metavariable of the other language, which would be taken for a plain name."""
        other = self.foreign if side is self else self
        assert side.quoter
        keywords = side.quoter().grammar.keywords
        for word in WORD.finditer(phrase.text):
            is_other = stem_of(word[0], other.symbols) and not stem_of(word[0], side.symbols)
            if is_other and word[0] not in keywords:
                message = f"'{word[0]}' is a metavariable of the other language only"
                hint = self._advice() if side is self else "declare it for this one too"
                raise error(message, phrase.part(*word.span()), hint)

    def _with_hint(self, rejected: Rejected, phrase: Span, side: Metavariables) -> Rejected:
        if side is not self or not self.prefixes:
            return rejected
        try:
            self.foreign.code(phrase)
        except Rejected:
            return rejected
        return Rejected(attrs.evolve(rejected.diagnostics[0], hint=self._advice()))

    def _advice(self) -> str:
        return f"a phrase of the next language is written {min(self.prefixes, default='')}`...`"
