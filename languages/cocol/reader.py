"""Reads the text of a Cocol grammar into its tree, by recursive descent."""

from __future__ import annotations

import re
import sys
from collections.abc import Callable

import attrs

from languages.cocol import syntax as s
from languages.cocol.charsets import EVERY_CHARACTER, CharSet
from languages.cocol.lexer import ABOUT_ESCAPES, SECTIONS_AND_PRODUCTIONS, Lexer, Symbol, Symbols
from languages.cocol.runtime.scanner import EOF, folded
from languages.cocol.tokens import bracket_text, terms_of
from semantics.text.diagnostics import Rejected, did_you_mean, error, warn
from semantics.text.source import Source, Span

DEEPEST_BRACKETS = 100
BRACKETS = {"(": ")", "[": "]", "{": "}"}
SCANNER_KEYWORDS = (*SECTIONS_AND_PRODUCTIONS, "CONTEXT", "FROM", "TO", "NESTED", "END")
LOOKS_ESCAPED = re.compile(r"""(['"])(\\[0nrt])+\1""")


def read_grammar(source: Source, escapes: bool = False) -> s.Grammar:
    """Return the grammar in a source, or raise `Rejected` at the first thing that is not Cocol."""
    try:
        reader = Reader(source, escapes, ignore_case=False)
        reader.scanner_specification()
        if reader.grammar.ignore_case:  # it may be declared after the sets that it changes
            reader = Reader(source, escapes, ignore_case=True)
            reader.scanner_specification()
        reader.parser_specification()
    except Rejected as rejected:
        [problem] = rejected.diagnostics
        if not escapes and problem.span and "\\" in source.line(problem.span.line):
            raise Rejected(attrs.evolve(problem, hint=ABOUT_ESCAPES)) from None
        raise
    return reader.grammar


class Reader(Symbols):
    def __init__(self, source: Source, escapes: bool, ignore_case: bool) -> None:
        lexer = Lexer(source, escapes)
        self.grammar = _heading(lexer)
        self.grammar.ignore_case = ignore_case
        super().__init__(lexer)
        self.sets: dict[str, CharSet] = {}
        self.named: dict[str, s.Token] = {}
        self.spelt: dict[str, s.Token] = {}
        self.depth = 0
        self.has_resolvers = False
        """Whether `IF (` opens a resolver, as it does unless IF is one of the grammar's names."""

    # The scanner

    def scanner_specification(self) -> None:
        lists: dict[str, Callable[[], None]] = {
            "CHARACTERS": self.named_set,
            "TOKENS": lambda: self.token(is_pragma=False),
            "PRAGMAS": lambda: self.token(is_pragma=True),
            "NAMES": self.user_name,
        }
        while not self.accept("PRODUCTIONS"):
            if self.at(*lists):
                declaration = lists[self.take().text]
                while self.at("name", "string") and not self.at(*SCANNER_KEYWORDS):
                    declaration()
            elif self.accept("COMMENTS"):
                self.comment()
            elif self.at("IGNORE", "IGNORECASE"):
                self.ignorable()
            else:
                raise self.unexpected("a declaration, a section or 'PRODUCTIONS'")

    def ignorable(self) -> None:
        if self.take().text == "IGNORECASE" or self.accept("CASE"):
            self.grammar.ignore_case = True
        else:
            self.grammar.ignored |= self.character_set() - CharSet.of("\0")
        self.accept(".")

    def named_set(self) -> None:
        name = self.expect("name")
        self.expect("=")
        self.sets[name.text] = self.character_set()
        self.grammar.set_names.append(name.span)
        self.expect(".")

    def character_set(self) -> CharSet:
        members = self.simple_set()
        while self.at("+", "-"):
            is_union = self.take().kind == "+"
            members = members | self.simple_set() if is_union else members - self.simple_set()
        return members

    def simple_set(self) -> CharSet:
        if self.accept("ANY"):
            return EVERY_CHARACTER
        if self.at("name") and not self.at("CHR", *SCANNER_KEYWORDS):
            return self.declared_set(self.take())
        first, span = self.characters()
        members = CharSet.of(first)
        if self.accept(".."):
            last, end = self.characters()
            span = self.lexer.span(span.start, end.end)
            if len(first) != 1 or len(last) != 1:
                raise error("each end of a range must be a single character", span)
            if first > last:
                raise error("this range is empty: it ends before it begins", span)
            members = CharSet(((ord(first), ord(last)),))
        return members.in_either_case() if self.grammar.ignore_case else members

    def characters(self) -> tuple[str, Span]:
        if string := self.accept("string"):
            if not self.lexer.escapes and LOOKS_ESCAPED.fullmatch(string.span.text):
                warn("this backslash stands for itself", string.span, ABOUT_ESCAPES)
            return string.text, string.span
        if not (keyword := self.accept("CHR")):
            raise self.unexpected("a string, the name of a set, 'CHR' or 'ANY'")
        self.expect("(")
        code = self.expect("number")
        if len(code.text) > 20 or int(code.text) > sys.maxunicode:
            raise error(f"the last character is CHR({sys.maxunicode})", code.span)
        return chr(int(code.text)), self.lexer.span(keyword.span.start, self.expect(")").span.end)

    def declared_set(self, name: Symbol) -> CharSet:
        if name.text not in self.sets:
            hint = did_you_mean(name.text, self.sets)
            if name.text in self.named:
                hint = "a token is made of sets and strings, and of no other tokens"
            raise error(f"no character set '{name.text}' is declared before this", name.span, hint)
        return self.sets[name.text]

    def comment(self) -> None:
        self.expect("FROM")
        opener = bracket_text(self.expression(self.token_term), self.grammar.ignore_case)
        self.expect("TO")
        closer = bracket_text(self.expression(self.token_term), self.grammar.ignore_case)
        self.grammar.comments.append(s.Comment(opener, closer, bool(self.accept("NESTED"))))
        self.accept(".")

    def user_name(self) -> None:
        self.expect("name")
        self.expect("=")
        if not self.accept("string"):
            self.expect("name")
        self.expect(".")

    def token(self, is_pragma: bool) -> None:
        symbol = self.take()
        is_literal = symbol.kind == "string"
        terms: tuple[s.Term, ...] = (s.Term(self.string(symbol)),) if is_literal else ()
        if not is_literal and self.accept("="):
            terms = terms_of(self.expression(self.token_term), symbol.span)
            self.expect(".")
        else:
            self.accept(".")
        action = s.Action(self.take().span) if is_pragma and self.at("action") else None
        name = f'"{symbol.text}"' if is_literal else symbol.text
        self.declare(s.Token(name, symbol.span, terms, is_pragma, action))

    def declare(self, token: s.Token) -> s.Token:
        self.grammar.tokens.append(token)
        if not token.is_pragma:
            self.named.setdefault(token.name, token)
        if token.literal is not None:
            self.spelt.setdefault(self.spelling(token.literal), token)
        return token

    def spelling(self, literal: str) -> str:
        return folded(literal) if self.grammar.ignore_case else literal

    def token_term(self) -> s.Node:
        start, items = self.ahead.span, [self.token_factor()]
        while self.at("name", "string", *BRACKETS) and not self.at(*SCANNER_KEYWORDS):
            items.append(self.token_factor())
        body = self.sequence(start, items)
        if not (keyword := self.accept("CONTEXT")):
            return body
        if not self.at("("):
            raise self.unexpected("'('")
        return s.Context(keyword.span, body, self.bracketed(self.token_term))

    def token_factor(self) -> s.Node:
        if self.at(*BRACKETS):
            return self.bracketed(self.token_term)
        if self.at("string"):
            return self.string(self.take())
        if not self.at("name") or self.at(*SCANNER_KEYWORDS):
            raise self.unexpected("a string, the name of a set, or a bracket")
        name = self.take()
        if self.at("="):
            raise self.unexpected("'.'")
        return s.Characters(name.span, self.declared_set(name))

    def string(self, symbol: Symbol) -> s.Text:
        if not symbol.text:
            raise error("a literal cannot be empty", symbol.span)
        if " " in symbol.text:
            hint = "write two literals; in a token, use a character set for the blank"
            raise error("a literal cannot contain a blank", symbol.span, hint)
        return s.Text(symbol.span, symbol.text)

    # EBNF, which tokens and productions share

    def expression(self, term: Callable[[], s.Node]) -> s.Node:
        start, alternatives = self.ahead.span, [term()]
        while self.accept("|"):
            alternatives.append(term())
        if len(alternatives) == 1:
            return alternatives[0]
        return s.Choice(self.since(start), tuple(alternatives))

    def bracketed(self, term: Callable[[], s.Node]) -> s.Node:
        opener = self.take()
        self.depth += 1
        if self.depth > DEEPEST_BRACKETS:
            raise error(f"brackets may be nested at most {DEEPEST_BRACKETS} deep", opener.span)
        body, closer = self.expression(term), BRACKETS[opener.kind]
        self.depth -= 1
        if not self.accept(closer):
            place = f"line {opener.span.line}, column {opener.span.column}"
            raise self.unexpected(f"'{closer}'", f"the '{opener.kind}' at {place} is still open")
        if opener.kind == "(":
            return body
        kind = s.Option if opener.kind == "[" else s.Repeat
        return kind(self.since(opener.span), (body, s.Sequence(self.last.span)))

    def sequence(self, start: Span, items: list[s.Node]) -> s.Node:
        return items[0] if len(items) == 1 else s.Sequence(self.since(start), tuple(items))

    def since(self, start: Span) -> Span:
        return self.lexer.span(start.start, max(start.start, self.last.span.end))

    # The parser

    def parser_specification(self) -> None:
        goal = self.grammar.goal.name
        self.has_resolvers = "IF" not in self.named and not re.search(
            r"\bIF\s*(<[^>]*>\s*)?=", self.lexer.text[self.ahead.span.start :]
        )
        while not self.accept("END"):
            self.production()
        if (name := self.expect("name")).text != goal:
            raise error(f"the grammar is called '{goal}', so it ends with 'END {goal}.'", name.span)
        self.expect(".")
        if not self.at("end"):
            raise self.unexpected("the end of the file")

    def production(self) -> None:
        if not self.at("name") or self.at("ANY", "SYNC", "WEAK"):
            raise self.unexpected("a production or 'END'")
        name, attributes, declarations = self.take(), self.attributes(), self.accept("action")
        self.expect("=")
        body = self.expression(self.term)
        if declarations:
            body = s.Sequence(body.span, (s.Action(declarations.span), body))
        self.expect(".")
        self.grammar.productions.append(s.Production(name.text, name.span, attributes, body))

    def attributes(self) -> Span | None:
        return self.take().span if self.at("attributes") else None

    def term(self) -> s.Node:
        start, items = self.ahead.span, []
        while self.at("name", "string", "action", *BRACKETS) and not self.at("END"):
            items.append(self.factor())
        return self.sequence(start, items)

    def factor(self) -> s.Node:
        if self.at(*BRACKETS):
            return self.bracketed(self.term)
        for keyword, kind in ("action", s.Action), ("ANY", s.Wildcard), ("SYNC", s.Sync):
            if self.at(keyword):
                return kind(self.take().span)
        weak = bool(self.accept("WEAK"))
        if self.at("string", EOF) or (self.at("name") and self.ahead.text in self.named):
            return self.terminal(self.take(), weak)
        if weak:
            raise self.unexpected("a terminal after 'WEAK'")
        name = self.take()
        if name.text == "IF" and self.has_resolvers and self.at("("):
            self.grammar.resolvers.append(self.lexer.resolver())
            self.take()
            return s.Sequence(name.span)
        return s.NonTerminal(name.span, name.text, self.attributes())

    def terminal(self, symbol: Symbol, weak: bool) -> s.Terminal:
        if self.at("attributes"):
            raise error("a terminal cannot have attributes", self.ahead.span)
        if symbol.kind == "name":
            return s.Terminal(symbol.span, symbol.text, weak)
        token = self.spelt.get(self.spelling(symbol.text)) or self.declare(
            s.Token(f'"{symbol.text}"', symbol.span, (s.Term(self.string(symbol)),))
        )
        if token.is_pragma:
            raise error(f"this is the pragma {token.name}, which no production sees", symbol.span)
        return s.Terminal(symbol.span, token.name, weak)


def _heading(lexer: Lexer) -> s.Grammar:
    """Read up to the first section. Later versions of Coco/R allow imports before COMPILER."""
    if (imports := lexer.host_text(until=("COMPILER",))) is None:
        raise Symbols(lexer).unexpected("'COMPILER'", "a grammar begins with 'COMPILER Name'")
    keyword, name = lexer.next(), lexer.next()
    if name.kind != "name" or name.text in SECTIONS_AND_PRODUCTIONS:
        raise error("expected the name of the grammar after 'COMPILER'", keyword.span)
    if (host_text := lexer.host_text(until=SECTIONS_AND_PRODUCTIONS)) is None:
        raise error("this grammar has no section 'PRODUCTIONS'", name.span)
    return s.Grammar(s.NonTerminal(name.span, name.text), (imports, host_text))
