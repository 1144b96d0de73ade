"""Rejects indentation that promises a longer body than the grammar gives.

A body is one command. Slides show longer ones by indentation alone, and a program copied from them
would otherwise run with another meaning than the one its reader sees.
"""

from __future__ import annotations

import itertools
import re

from languages.epl import syntax as s
from semantics.syntax.tree import Node, children
from semantics.text.diagnostics import Diagnostic
from semantics.text.source import Source, Span

COMMENT = re.compile(r"\(\*.*?\*\)", re.DOTALL)
BLANKS = re.compile(r"\s*")
TAB_WIDTHS = (8, 4, 2)


class Layout:
    def __init__(self, source: Source, diagnostics: list[Diagnostic]) -> None:
        self.source, self.diagnostics = source, diagnostics
        self.text = COMMENT.sub(lambda comment: re.sub(r"\S", " ", comment[0]), source.text)
        self.brackets: dict[int, Span] = {}

    def bracket(self, command: s.Command, span: Span) -> None:
        """Note that a command stands in brackets, which the tree does not show."""
        self.brackets[id(command)] = span

    def extent(self, phrase: Node) -> Span:
        return self.brackets.get(id(phrase)) or phrase.span or Span(self.source, 0, 0)

    def first_of(self, body: s.Command) -> s.Command:
        is_bare = isinstance(body, s.Sequence) and id(body) not in self.brackets
        return body.commands[0] if is_bare and isinstance(body, s.Sequence) else body

    def check(self, phrase: Node, following: s.Command) -> None:
        """Look at each unbracketed body that ends the phrase, and at the command after it."""
        if not self.margins(following):
            return
        while id(phrase) not in self.brackets and (below := children(phrase)):
            body = below[-1].body if isinstance(below[-1], s.Block) else below[-1]
            if not isinstance(body, s.Command) or self.extent(body).end != self.extent(phrase).end:
                return
            if id(body) not in self.brackets and self.misleads(phrase, body, following):
                self.report(phrase, following)
                return
            phrase = body

    def misleads(self, owner: Node, body: s.Command, following: s.Command) -> bool:
        margins = itertools.product(
            [self.indentation(owner)], self.margins(body), self.margins(following)
        )
        widths = [
            [len(m.expandtabs(tab)) for m in three] for three in margins for tab in TAB_WIDTHS
        ]
        return any(outer < inner == after for outer, inner, after in widths)

    def indentation(self, phrase: Node) -> str:
        """The blanks that begin a phrase's first line."""
        line = self.source.line(self.extent(phrase).line)
        return line[: len(line) - len(line.lstrip())]

    def margins(self, phrase: Node) -> list[str]:
        """If a phrase starts its line, what is to its left: with and without any comment."""
        span = self.extent(phrase)
        start = span.start - span.column + 1
        if not BLANKS.fullmatch(self.text, start, span.start):
            return []
        return [self.text[start : span.start], self.indentation(phrase)]

    def report(self, owner: Node, following: s.Command) -> None:
        span = self.extent(owner)
        word = "proc" if isinstance(owner, s.Proc) else re.split(r"\W", span.text)[0]
        message = (
            f"this is indented like the body of the '{word}' on line {span.line}, but is outside it"
        )
        hint = "a body is one command: bracket several as [first; second], or move this line left"
        self.diagnostics.append(Diagnostic(message, self.extent(following), hint))
