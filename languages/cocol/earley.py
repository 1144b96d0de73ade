"""A second definition of a grammar's language: Lark's Earley parser, over a scanner of its own.

It shares the grammar's tree with the recursive-descent parser, and the terminals that each ANY
stands for. It uses no automaton and no FIRST or FOLLOW set: its scanner matches every token's
expression directly.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

import lark
from lark.exceptions import UnexpectedInput
from lark.lexer import Lexer

from languages.cocol import syntax as s
from languages.cocol.runtime.scanner import EOF, STRAY


class Given(Lexer):
    """Hands Lark the terminals that a text of their names lists."""

    def __init__(self, configuration: object) -> None:
        pass

    def lex(self, names: Any) -> Iterator[lark.Token]:  # type: ignore[override]
        return (lark.Token(name, name) for name in names.split())


class Earley:
    def __init__(self, grammar: s.Grammar, wildcards: Mapping[s.Wildcard, frozenset[str]]) -> None:
        self.grammar, self.wildcards = grammar, wildcards
        kinds = [EOF, STRAY, *(token.name for token in grammar.tokens)]
        self.terminals = {kind: f"T{number}" for number, kind in enumerate(kinds)}
        self.names = {each.name: f"n{number}" for number, each in enumerate(grammar.productions)}
        self.rules: list[str] = []
        for production in grammar.productions:
            self.rules.append(f"{self.names[production.name]}: {self._bnf(production.body)}")
        end = self.terminals[EOF]
        self.rules += [f"start: {self.names[grammar.goal.name]} {end}*"]
        self.rules += [f"%declare {' '.join(self.terminals.values())}"]
        self.lark = lark.Lark("\n".join(self.rules), lexer=Given, ambiguity="forest")
        # A parser sees the end of the input again and again, once for each EOF that it expects.
        phrases = [each for production in grammar.productions for each in s.walk(production.body)]
        self.uses_of_eof = sum(isinstance(p, s.Terminal) and p.name == EOF for p in phrases)

    def accepts(self, text: str) -> bool:
        if (kinds := self.scan(text)) is None:
            return False
        kinds += [EOF] * (self.uses_of_eof * (len(kinds) + 2))
        try:
            self.lark.parse(" ".join(self.terminals[kind] for kind in kinds))
        except UnexpectedInput:
            return False
        return True

    def _bnf(self, phrase: s.Node) -> str:
        """Return the symbols for a phrase. Each choice becomes a rule of its own."""
        match phrase:
            case s.Terminal():
                return self.terminals[phrase.name]
            case s.NonTerminal():
                return self.names[phrase.name]
            case s.Wildcard():
                alternatives = [self.terminals[kind] for kind in sorted(self.wildcards[phrase])]
            case s.Choice():
                alternatives = [self._bnf(each) for each in phrase.alternatives]
            case _:
                return " ".join([self._bnf(item) for item in s.parts(phrase)]).strip()
        name = f"h{len(self.rules)}"
        if isinstance(phrase, s.Repeat) and alternatives[0]:
            alternatives[0] = f"{name} {alternatives[0]}"
        self.rules.append(f"{name}: {' | '.join(dict.fromkeys(alternatives))}")
        return name

    def scan(self, text: str) -> list[str] | None:
        """Return the kinds of a text's tokens, or None if it leaves a comment open."""
        kinds, at = list[str](), 0
        while at < len(text):
            opened = [c for c in self.grammar.comments if self._spells(c.opener, text, at)]
            if text[at] == " " or text[at] in self.grammar.ignored:
                at += 1
            elif opened:
                comment = max(opened, key=lambda each: len(each.opener))
                if (after := self._after(comment, text, at)) is None:
                    return kinds if set(comment.closer) <= set("\r\n") else None
                at = after
            else:
                token, at = self._token(text, at)
                if not (token and token.is_pragma):
                    kinds.append(token.name if token else STRAY)
        return kinds

    def _token(self, text: str, at: int) -> tuple[s.Token | None, int]:
        """Rank matches by their length with the context, then literals first, then without it."""
        ranked = {
            (reach, token.literal is not None, end): token
            for token in self.grammar.tokens
            for term in token.terms
            for end in self._ends(term.body, text, {at})
            for reach in (self._ends(term.context, text, {end}) if term.context else [end])
        }
        return (ranked[best := max(ranked)], best[2]) if ranked else (None, at + 1)

    def _ends(self, phrase: s.Node, text: str, starts: set[int]) -> set[int]:
        """Return every position at which a match of the phrase from one of `starts` can end."""
        match phrase:
            case s.Text():
                return {
                    at + len(phrase.text) for at in starts if self._spells(phrase.text, text, at)
                }
            case s.Characters():
                return {at + 1 for at in starts if at < len(text) and text[at] in phrase.members}
            case s.Repeat():
                reached = new = starts
                while new := self._ends(phrase.alternatives[0], text, new) - reached:
                    reached = reached | new
                return reached
            case s.Choice():
                return {at for each in phrase.alternatives for at in self._ends(each, text, starts)}
        for item in s.parts(phrase):
            starts = self._ends(item, text, starts)
        return starts

    def _after(self, comment: s.Comment, text: str, at: int) -> int | None:
        at, depth = at + len(comment.opener), 1
        while at < len(text):
            closes = self._spells(comment.closer, text, at)
            opens = not closes and comment.nested and self._spells(comment.opener, text, at)
            at += len(comment.closer) if closes else len(comment.opener) if opens else 1
            depth += opens - closes
            if not depth:
                return at
        return None

    def _spells(self, string: str, text: str, at: int) -> bool:
        found = text[at : at + len(string)]
        if self.grammar.ignore_case:
            return [*map(str.lower, found)] == [*map(str.lower, string)]
        return found == string
