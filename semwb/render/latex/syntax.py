"""Typesets the alternatives of a grammar: with metavariables, or with the parts of one node."""

from __future__ import annotations

import ast
import collections
import functools
from collections.abc import Iterator, Mapping, Sequence

from semantics.definition.language import Language
from semantics.definition.typesetting import known_names
from semantics.grammars.abstract import BRACKETS, AbstractSyntax
from semantics.grammars.ebnf import Choice, Item, Name, Option, Repetition, Series, Word, names_in
from semantics.grammars.layout import Box, Layout, token
from semantics.grammars.stems import stem_of
from semantics.rules.fragments import parse_fragment
from semwb.render.latex.escaping import code
from semwb.render.latex.formulas import ATOM, BITS, LOOSEST, Formula, commas
from semwb.render.latex.style import Piece, Style, Symbol
from semwb.render.latex.variables import plain

EMPTY, LINE_END, BLANK = r"\varepsilon ", r"{\hookleftarrow}", r"\semwbCode{\char32}"
MOST_UNDER_A_BAR = 2
"""The parts of a repeated item that is written with a bar, under which no line can be broken."""
STAND_IN = "x"
"""The text of a part, when the language's layout is asked where blanks go."""


class Syntax:
    """A language's abstract syntax, with the metavariables of its sorts."""

    def __init__(self, language: Language) -> None:
        self.language, self.style = language, Style(language)
        self.definition, self.grammar = language.ruleset.definition, language.declared.grammar
        self._layout = Layout(self.grammar)
        letters = {*self.definition.phrases, *self.definition.contexts}
        known = known_names(language, language.ruleset)
        self.functions = {name: meaning for name, meaning in known.items() if name not in letters}
        """What the rules may use without binding it, unless a metavariable hides it."""

    @functools.cached_property
    def _symbols(self) -> dict[str, str]:
        """The rule, terminal or form that each metavariable for one phrase stands for."""
        shapes, phrases = self.definition.forms | self.definition.contexts, self.definition.phrases
        return {n: s.text for n, s in phrases.items() if n not in shapes and s.text[-1] != "*"}

    @functools.cached_property
    def abstract(self) -> AbstractSyntax:
        lists = [
            each.text[:-1] for each in self.definition.phrases.values() if each.text[-1] == "*"
        ]
        several = [rule for rule in lists if len(self.grammar.of.get(rule, ())) > 1]
        return AbstractSyntax(self.grammar, [*self._symbols.values(), *several])

    def metavariables(self, sort: str) -> list[str]:
        """Return the metavariables of a sort or a form. Its initial, if it is one, comes first."""
        sort_of = self.abstract.sort_of
        names = [name for name, symbol in self._symbols.items() if sort_of(symbol) == sort_of(sort)]
        return sorted(names, key=lambda name: name != sort[0] or sort.isupper())

    def letter(self, sort: str) -> str:
        """Return what stands for any phrase of a sort: its first metavariable, or else its name."""
        if names := self.metavariables(sort):
            return self.style.metavariable(names[0])
        if sort == "start" and (nodes := [each.node for each in self.abstract.rules[sort]])[0]:
            sort = nodes[0].lower() if len(set(nodes)) == 1 else sort
        return self.style.names.get(sort) or plain(sort.strip("_"))

    # With metavariables

    def shown(self, item: Item) -> str:
        match item:
            case Word(text):
                return self.style.phrase([_word(text)])
            case Name(name, is_terminal) if is_terminal and not name.isidentifier():
                return code(name)
            case Name(name, True, field) if field and (usual := self._usual(name, field)):
                return self.style.metavariable(usual)
            case Name(name):
                return self.letter(name)
            case Series(items):
                parts = [self.shown(each) for each in items if not isinstance(each, Word)]
                return self._series(item, parts) or EMPTY
            case Repetition(inner, may_be_empty, None) if (
                len([*names_in(inner)]) > MOST_UNDER_A_BAR
            ):
                group = (
                    self.shown(inner) if isinstance(inner, Choice) else _grouped(self.shown(inner))
                )
                return group + ("^{*}" if may_be_empty else "^{+}")
            case Repetition(inner, may_be_empty, separator) if separator in (None, Word(",")):
                return rf"\overline{{{self.shown(inner)}}}" + ("" if may_be_empty else "^{+}")
            case Repetition(inner, may_be_empty, Word(text)):
                each = Symbol(self.shown(inner))
                row = self.style.phrase([each, f"{text} ", Symbol(r"\ldots"), f"{text} ", each])
                return _grouped(row) + "^{?}" if may_be_empty else row
            case Option(Name() | Choice() as inner):
                return f"{{{self.shown(inner)}}}^{{?}}"
            case Option(inner):
                return _grouped(self.shown(inner)) + "^{?}"
        assert isinstance(item, Choice)
        return _grouped(r" \mid ".join(map(self.shown, item.items)))

    def _usual(self, terminal: str, field: tuple[str, str]) -> str | None:
        """Return the metavariable that the rules most often have in a field: `m` in `e.m()`."""
        names = self.metavariables(terminal)
        stems = [stem_of(name, names) for name in self._written.get(field, ())]
        counts = collections.Counter(filter(None, stems))
        return max(counts, key=counts.__getitem__, default=None)

    @functools.cached_property
    def _written(self) -> dict[tuple[str, str], list[str]]:
        """The variables that conclusions, forms and contexts have in each field."""
        written: dict[tuple[str, str], list[str]] = {}
        patterns = [rule.conclusion.subject for rule in self.definition.rules.values()]
        patterns += [e.right for e in (self.definition.forms | self.definition.contexts).values()]
        for pattern in patterns:
            for tree in ast.walk(parse_fragment(pattern, "pattern").tree):
                for field, name in self._variables_of(tree):
                    written.setdefault(field, []).append(name)
        return written

    def _variables_of(self, tree: ast.AST) -> Iterator[tuple[tuple[str, str], str]]:
        match tree:
            case ast.MatchClass(ast.Name(node), parts) if node in self.language.constructors:
                fields = self.language.constructors[node].__match_args__
                for field, part in zip(fields, parts, strict=False):
                    if isinstance(part, ast.MatchAs) and part.name:
                        yield (node, field), part.name

    # With the parts of a node

    def filled(
        self, node: str, parts: Mapping[str, list[Formula]], may_be_bare: bool
    ) -> tuple[str, int] | None:
        """Typeset a node whose fields hold these items, if the grammar has one way to write it.

        Return its precedence level too. A node that is nothing but one part is bare.
        """
        ways = self.abstract.nodes.get(node, [])
        if len(ways) != 1 or not (fields := ways[0].fields) or fields.fixed:
            return None
        items = ways[0].items
        places = [at for at, item in enumerate(items) if isinstance(item, Name | Repetition)]
        words = [at for at, item in enumerate(items) if isinstance(item, Word)]
        is_plain = len(places) == len(fields.names) == len(items) - len(words)
        if not (items and is_plain) or (len(places) == len(items) == 1 and not may_be_bare):
            return None
        shown = []
        for at, field in zip(places, fields.names, strict=True):
            is_fenced = {at - 1, at + 1} <= set(words) and _texts(
                items[at - 1 : at + 2]
            ) in BRACKETS
            shown.append(commas(part.at(LOOSEST if is_fenced else ATOM) for part in parts[field]))
        is_closed = len(items) == 1 or _texts([items[0], items[-1]]) in BRACKETS
        return self._series(ways[0], shown), ATOM if is_closed else BITS

    def keywords(self, node: str) -> list[str]:
        """Return the ways to write a node that has only words, such as `true` and `false`."""
        ways = self.abstract.nodes.get(node, [])
        is_wordy = all(way.fields and not way.fields.names for way in ways)
        return list(map(self.shown, ways)) if is_wordy else []

    def _series(self, series: Series, parts: Sequence[str]) -> str:
        """Typeset the words of a series, with these parts between them."""
        if not series.items:
            return ""
        words = series.fields.words if series.fields else frozenset()
        boxes = list(map(self._box, series.items))
        gaps = self._layout.phrase("series", boxes, [False] * len(boxes), words).gaps
        pieces, waiting = list[Piece](), iter(parts)
        for gap, item in zip(gaps, series.items, strict=True):
            pieces += [
                gap,
                _word(item.text) if isinstance(item, Word) else Symbol(f"{next(waiting)} "),
            ]
        return self.style.phrase(pieces)

    def _box(self, item: Item) -> Box:
        if isinstance(item, Word):
            terminals = self.grammar.terminals_in(item.text)
            return token(terminals[0][0] if terminals else "", item.text)
        if isinstance(item, Name) and item.name in self.grammar.patterns:
            return token(item.name, self.grammar.spelling(item.name))
        return Box(STAND_IN, "", STAND_IN, STAND_IN, "part")


@functools.lru_cache(maxsize=1)
def syntax_of(language: Language) -> Syntax:
    """Return the one `Syntax` that all of a language's rules are typeset with."""
    return Syntax(language)


def _word(text: str) -> Piece:
    """A token of white space, such as the end of a line, would otherwise not be seen."""
    return Symbol(LINE_END if "\n" in text else BLANK) if text.isspace() else text


def _texts(items: Sequence[Item]) -> tuple[str, ...]:
    return tuple(item.text for item in items if isinstance(item, Word))


def _grouped(latex: str) -> str:
    return rf"\langle {latex}\rangle"
