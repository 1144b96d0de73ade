"""A grammar's productions as Lark has expanded them, with the shortest sentences of its rules."""

from __future__ import annotations

import functools
import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import attrs
from lark import Lark
from lark.exceptions import UnexpectedInput
from lark.lexer import PatternStr

from semantics.runtime.choices import Choices, Seeded, Simplest
from semantics.syntax import field_lists
from semantics.syntax.field_lists import FieldList
from semantics.syntax.parser import lexer_of
from semantics.syntax.spelling import matching
from semantics.text.source import Source, Span

Sentence = tuple[str, ...]
"""The names of some terminals."""


class Symbol(NamedTuple):
    name: str
    is_terminal: bool
    is_kept: bool = True
    """False for a token that leaves no trace in the tree, such as a keyword."""

    @property
    def is_spliced(self) -> bool:
        """True for a rule whose parts become those of the production that uses it."""
        return not self.is_terminal and self.name.startswith("_")


ABSENT = Symbol("", is_terminal=True)
"""Stands for an `[optional]` part that is left out, and so gives None."""


@attrs.frozen(eq=False)
class Production:
    """One alternative of a rule. Each `?`, `[]`, `|` and `*` inside it has been expanded."""

    number: int
    rule: str
    symbols: tuple[Symbol, ...]
    name: str
    """What the builder is told: the alias, or else the name of the rule."""
    may_pass: bool
    """True if a lone part is handed on unwrapped, as under `?`."""
    fields: FieldList | None

    @property
    def written(self) -> tuple[Symbol, ...]:
        return tuple(symbol for symbol in self.symbols if symbol != ABSENT)


class Productions:
    """The rules and the terminals of some grammars."""

    def __init__(self, grammars: Sequence[Source], lark: Lark) -> None:
        self.grammars, self.lark, self.cut = grammars, lark, field_lists.cut(grammars)
        self.all = [self._production(number, rule) for number, rule in enumerate(lark.rules)]
        self.of: dict[str, list[Production]] = {}
        for production in self.all:
            self.of.setdefault(production.rule, []).append(production)
        self.patterns = {terminal.name: terminal.pattern for terminal in lark.terminals}
        self.literals = {n: p.value for n, p in self.patterns.items() if isinstance(p, PatternStr)}
        self.spelling = functools.cache(self._spelling)
        self.terminals_in = functools.lru_cache(maxsize=20_000)(self._terminals_in)

    def _production(self, number: int, rule: Any) -> Production:
        options, written = rule.options, iter(rule.expansion)
        symbols = []
        for is_absent in options.empty_indices or [False] * len(rule.expansion):
            if is_absent:
                symbols.append(ABSENT)
                continue
            each = next(written)
            is_kept = not each.is_term or options.keep_all_tokens or not each.filter_out
            symbols.append(Symbol(str(each.name), each.is_term, is_kept))
        name = str(rule.alias or options.template_source or rule.origin.name)
        may_pass = options.expand1 and not rule.alias
        fields = self.cut.lists.get(name)
        return Production(number, str(rule.origin.name), tuple(symbols), name, may_pass, fields)

    # Tokens

    def lexed(self, text: str) -> Any:
        """Yield the tokens of a text. Raises UnexpectedInput at a character that begins none."""
        return lexer_of(self.lark, text).lex(None)

    def _terminals_in(self, text: str) -> tuple[tuple[str, str], ...]:
        """Return the terminal and the text of each token; none if the text cannot be read."""
        try:
            return tuple((token.type, str(token)) for token in self.lexed(text))
        except UnexpectedInput:
            return ()

    def is_token(self, terminal: str, text: str) -> bool:
        return self.terminals_in(text) == ((terminal, text),)

    def random_spelling(self, terminal: str, choices: Choices) -> str | None:
        """Return a text that is read as a terminal, or None if this try gave another token."""
        text = matching(self.patterns[terminal].to_regexp(), choices)
        return text if self.is_token(terminal, text) else None

    def _spelling(self, terminal: str) -> str:
        """Return a short text that is read as a terminal, or its name if none is found."""
        if known := self.cut.spellings.get(terminal) or self.literals.get(terminal):
            return known
        for text in ("x", "1", "\n"):
            if self.is_token(terminal, text):
                return text
        tries = [Simplest(), *map(Seeded, range(20))] if terminal in self.patterns else []
        return next(filter(None, (self.random_spelling(terminal, c) for c in tries)), terminal)

    def text(self, sentence: Iterable[str]) -> str:
        return self.blank.join(map(self.spelling, sentence))

    @functools.cached_property
    def blank(self) -> str:
        """A blank, or nothing if the grammar does not ignore blanks."""
        return " " if self.ignores(" ") else ""

    def ignores(self, text: str) -> bool:
        try:
            return not list(self.lexed(text))
        except UnexpectedInput:
            return False

    # Sentences

    @functools.cached_property
    def shortest(self) -> dict[str, Sentence]:
        """The shortest sentence of each rule that has one."""
        return self._least(lambda p, known: self.sentence(p.written, known))

    @functools.cached_property
    def shortest_visible(self) -> dict[str, Sentence]:
        """The shortest sentence of each rule that is not empty."""
        return self.shortest_from(None)

    def shortest_from(self, first: str | None) -> dict[str, Sentence]:
        """Return each rule's shortest sentence that begins with a terminal, or with any."""
        return self._least(lambda p, known: self.beginning(p.written, first, known))

    def _least(
        self, candidate: Callable[[Production, dict[str, Sentence]], Sentence | None]
    ) -> dict[str, Sentence]:
        known: dict[str, Sentence] = {}
        while True:
            before = dict(known)
            for production in self.all:
                new, old = candidate(production, known), known.get(production.rule)
                if new is not None and (old is None or self._cost(new) < self._cost(old)):
                    known[production.rule] = new
            if known == before:
                return known

    def _cost(self, sentence: Sentence) -> tuple[int, int]:
        """Keywords are preferred, because a name or a number may be mistaken for a field."""
        return len(sentence), sum(terminal not in self.literals for terminal in sentence)

    def sentence(
        self, symbols: Sequence[Symbol], known: dict[str, Sentence] | None = None
    ) -> Sentence | None:
        """Return the shortest sentence of some symbols, or None if they have none."""
        known = self.shortest if known is None else known
        whole: Sentence = ()
        for symbol in symbols:
            if (part := (symbol.name,) if symbol.is_terminal else known.get(symbol.name)) is None:
                return None
            whole += part
        return whole

    def beginning(
        self, symbols: Sequence[Symbol], first: str | None, known: dict[str, Sentence]
    ) -> Sentence | None:
        """Return the shortest sentence of some symbols that begins as those in `known` do."""
        found = []
        head: Sentence | None
        for at, symbol in enumerate(symbols):
            if symbol.is_terminal:
                head = (symbol.name,) if first in (None, symbol.name) else None
            else:
                head = known.get(symbol.name)
            if head and (rest := self.sentence(symbols[at + 1 :])) is not None:
                found.append(head + rest)
            if self.sentence([symbol]) != ():
                break
        return min(found, key=self._cost, default=None)

    # In the grammar's own words

    def shown(self, production: Production) -> str:
        return f"{self._rule_name(production.rule)}: {self._symbols(production.written)}".strip()

    def _rule_name(self, rule: str) -> str:
        return re.sub(r"^__(\w+)_(star|plus)_\d+$", r"\1", rule)

    def _symbols(self, symbols: Sequence[Symbol]) -> str:
        return " ".join(map(self.word, symbols))

    def word(self, symbol: Symbol) -> str:
        """Return a symbol as the grammar writes it, and not by the name that Lark made up."""
        if symbol.is_terminal:
            if symbol.name in self.literals:
                return f'"{self.literals[symbol.name]}"'
            is_made_up = symbol.name.startswith("__")
            return f"/{self.patterns[symbol.name].value}/" if is_made_up else symbol.name
        if symbol.name != self._rule_name(symbol.name):
            once = [p for p in self.of[symbol.name] if symbol not in p.symbols]
            return f"({' | '.join(self._symbols(p.written) for p in once)})+"
        return symbol.name

    def place(self, production: Production) -> Span | None:
        """Return where a production is written, as nearly as can be told."""
        if production.fields:
            return production.fields.span
        rule = re.escape(self._rule_name(production.rule).partition("{")[0])
        alias = rf"->\s*({re.escape(production.name)})\b"
        head = rf"(?m)^\s*(?:%\w+\s+)?[?!]*({rule})\b[^:\n|]*:"
        for pattern in (alias, head):
            for grammar in reversed(self.grammars):
                if found := re.search(pattern, field_lists.masked_text(grammar)):
                    return Span(grammar, *found.span(1))
        return None
