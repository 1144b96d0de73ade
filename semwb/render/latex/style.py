"""How one language's tokens, names, terms and judgments look, as its `typeset` lines say."""

from __future__ import annotations

import functools
import itertools
import re
from collections.abc import Callable, Iterable, Iterator, Sequence

import attrs
from lark.exceptions import UnexpectedInput

from semantics.definition.language import Language
from semantics.rules.notation import Outline, Typesets
from semwb.render.latex import variables
from semwb.render.latex.escaping import GREEK, code, in_ascii
from semwb.render.latex.formulas import Formula
from semwb.render.latex.templates import Template

ONE_SYMBOL = re.compile(r"\\[A-Za-z]+|\S")
TYPE_VARIABLE = re.compile(r"'([a-z])([0-9]*)(?![\w'])")
QUANTIFIER = re.compile(r"\bforall (?='[a-z])")
"""How a scheme begins, in a language with an open sort."""
SMALL_GREEK = [name for name in GREEK.values() if name.islower()]


@attrs.frozen
class Symbol:
    """LaTeX among the text of a phrase: a metavariable, a part, or a token that is typeset."""

    latex: str
    touches_previous: bool = False
    touches_next: bool = False


Piece = str | Symbol


class Style:
    """Without a language, or without `typeset` lines, everything has its usual look."""

    def __init__(self, language: Language | None) -> None:
        self.language = language
        self.definition = definition = language.ruleset.definition if language else None
        self._lines = list(definition.typesets.values()) if definition else []
        self.tokens, self.arrows = self._table(Typesets.TOKEN), self._table(Typesets.ARROW)
        self.names = self._table(Typesets.NAME)
        self.names = self._lists() | self.names

    @property
    def has_lines(self) -> bool:
        """True if the language has `typeset` lines."""
        return bool(self._lines)

    def _table(self, kind: Typesets) -> dict[str, str]:
        lines = [line for line in self._lines if line.kind is kind]
        return {line.outline.head: in_ascii(line.latex.text).strip() for line in lines}

    def _lists(self) -> dict[str, str]:
        """A metavariable `es` for a list is written as an `e` with a bar over it."""
        phrases = self.definition.phrases if self.definition else {}
        lists = [name for name, symbol in phrases.items() if symbol.text.endswith("*")]
        plurals = [name for name in lists if len(name) == 2 and name.endswith("s")]
        return {name: rf"\overline{{{self.metavariable(name[0])}}}" for name in plurals}

    def metavariable(self, name: str) -> str:
        return variables.metavariable(name, self.names)

    # Terms and judgments

    @functools.cached_property
    def _templates(self) -> dict[tuple[Typesets, str], list[Template]]:
        """The templates for each head. One that asks more of a term comes before a general one."""
        templates: dict[tuple[Typesets, str], list[Template]] = {}
        for line in sorted(self._lines, key=lambda line: -_heads_in(line.outline)):
            templates.setdefault((line.kind, line.outline.head), []).append(Template(line))
        return templates

    def templates(self, kind: Typesets, head: str) -> list[Template]:
        return self._templates.get((kind, head), [])

    def applied(self, kind: Typesets, head: str, parts: Sequence[Formula]) -> Formula | None:
        formulas = (template.applied(head, parts) for template in self.templates(kind, head))
        return next(filter(None, formulas), None)

    def arrow(self, text: str) -> str:
        return rf"\mathrel{{{self.arrows[text]}}}" if text in self.arrows else variables.arrow(text)

    # Phrases

    def phrase(self, pieces: Iterable[Piece], plain: Callable[[str], str] | None = None) -> str:
        """Typeset the text of a phrase. `plain` typesets what no `typeset` line is about."""
        shown = plain or _spaced
        return "".join(
            shown(piece) if isinstance(piece, str) else piece.latex for piece in self.split(pieces)
        )

    def split(self, pieces: Iterable[Piece]) -> list[Piece]:
        """Return the pieces with a symbol for each token that is typeset."""
        split: list[Piece] = []
        for is_text, group in itertools.groupby(pieces, lambda piece: isinstance(piece, str)):
            run = list(group)
            split += self._tokenised("".join(map(str, run))) if is_text else run
        for at, (left, right) in enumerate(itertools.pairwise(split)):
            if isinstance(left, Symbol) and isinstance(right, str) and left.touches_next:
                split[at + 1] = right.lstrip()
        for at, (left, right) in enumerate(itertools.pairwise(split)):
            if isinstance(left, str) and isinstance(right, Symbol) and right.touches_previous:
                split[at] = left.rstrip()
        return [piece for piece in split if piece]

    def _tokenised(self, text: str) -> Iterator[Piece]:
        is_open = self.definition and self.definition.open_sorts
        if is_open and (found := QUANTIFIER.search(text)):
            yield from (*self._tokenised(text[: found.start()]), Symbol(r"\forall "))
            yield from self._tokenised(text[found.end() :])
            return
        end = 0
        for start, stop, symbol in self._symbols_in(text) if self.tokens or is_open else ():
            yield from (text[end:start], symbol)
            end = stop
        yield text[end:]

    def _symbols_in(self, text: str) -> Iterator[tuple[int, int, Symbol]]:
        """The text may be cut short or hold other values, so pass over what cannot be read."""
        assert self.language and self.definition
        offset, text = 0, text.removesuffix("...")
        while offset < len(text):
            try:
                for token in self.language.declared.grammar.lexed(text[offset:]):
                    if symbol := self._terminals.get(token.type):
                        yield offset + token.start_pos, offset + token.end_pos, symbol
                return
            except UnexpectedInput as problem:
                start = offset + (problem.pos_in_stream or 0)
            found = TYPE_VARIABLE.match(text, start) if self.definition.open_sorts else None
            offset = found.end() if found else start + 1
            if found:
                yield start, offset, Symbol(type_variable(*found.groups()))

    @functools.cached_property
    def _terminals(self) -> dict[str, Symbol]:
        assert self.language
        grammar = self.language.declared.grammar
        spellings = grammar.literals | grammar.cut.spellings
        return {
            n: self._symbol(n, self.tokens[t]) for n, t in spellings.items() if t in self.tokens
        }

    def _symbol(self, terminal: str, latex: str) -> Symbol:
        """No blank comes before punctuation, nor after a sign such as λ that begins its phrase."""
        assert self.language
        written = [[s.name for s in p.written] for p in self.language.declared.grammar.all]
        is_prefix = all(terminal not in each[1:] and each != [terminal] for each in written)
        is_sign = is_prefix and bool(ONE_SYMBOL.fullmatch(latex))
        return Symbol(f"{{{latex}}}", latex in (".", ",", ":", ";", "{}"), is_sign)


def type_variable(letter: str, number: str = "") -> str:
    """Typeset `'a` as α, `'b` as β, and so on. The Greek alphabet is the shorter one."""
    at = ord(letter) - ord("a")
    greek = f"\\{SMALL_GREEK[at]}" if at < len(SMALL_GREEK) else letter
    return f"{{{greek}_{{{number}}}}}" if number else f"{{{greek}}}"


def _spaced(text: str) -> str:
    return r"\;\allowbreak ".join(map(code, re.split(r"\s+", text)))


def _heads_in(outline: Outline | str) -> int:
    return 0 if isinstance(outline, str) else 1 + sum(map(_heads_in, outline.parts))
