"""Turns a phrase in backquotes into constructors, which serve as a pattern and as a term.

Each metavariable is replaced by a short phrase or token of its kind. The text is then parsed as
any other, and the stand-ins are found again in the tree.
"""

from __future__ import annotations

import contextlib
import functools
import itertools
import re
from collections.abc import Iterator, Mapping
from typing import Any

import attrs

from semantics.grammars.excerpts import Excerpts, Unreadable
from semantics.grammars.grammar import Grammar
from semantics.grammars.stems import PRIME, stem_of
from semantics.runtime.choices import Seeded
from semantics.syntax.productions import Symbol
from semantics.syntax.tree import Node, all_nodes, fields, sort_of
from semantics.text.diagnostics import Rejected, did_you_mean, error, listed, warn
from semantics.text.source import Span

WORD = re.compile(r""""[^"\n]*"|(?<!\w)[^\W\d]\w*'*""")
MOST_STAND_INS = 8
UNREACHED = "a rule counts only if `start` leads to it; an annotation such as `(e : {})` will do"


@attrs.define
class Hole:
    """A metavariable, and its stand-in."""

    name: str
    written: Span
    start: int
    text: str
    value: Any
    is_list: bool
    is_found: bool = False


class Quoter:
    """Reads the phrases of one grammar."""

    def __init__(self, grammar: Grammar) -> None:
        self.grammar, self.excerpts = grammar, Excerpts(grammar)
        self.phrase_of = functools.cache(self._phrase_of)
        self.stand_ins = functools.cache(self._stand_ins)
        self.tokens_of = functools.cache(self._tokens_of)

    def check_symbol(self, symbol: Span) -> None:
        """Raise Rejected unless metavariables can stand for a rule or terminal of this name."""
        name = symbol.text
        known = [n for n in (*self.grammar.of, *self.grammar.patterns) if not n.startswith("_")]
        if name not in known or name not in self.excerpts.entries:
            hint = did_you_mean(name, known) or UNREACHED.format(name)
            raise error(f"the grammar has no rule or terminal '{name}'", symbol, hint)
        if not (self.phrase_of(name) or self.tokens_of(name)):
            hint = "for a list, name the rule of its items and add a star, as in `expression*`"
            raise error(f"'{name}' gives neither a node nor a token", symbol, hint)

    def has_rule(self, name: str) -> bool:
        return name in self.grammar.of

    @functools.cached_property
    def main_rules(self) -> list[str]:
        """The rules of the sorts, those with the most productions at all their levels first."""
        rules = [rule for rule in self.excerpts.outermost if self.phrase_of(rule)]
        return sorted(rules, key=lambda r: -len(list(self.grammar.makers(Symbol(r, False)))))

    def is_of(self, rule: str, phrase: Span, metavariables: Mapping[str, str]) -> bool:
        """True if a phrase in backquotes can be read as one of a rule."""
        for choice in range(MOST_STAND_INS):
            with contextlib.suppress(Unreadable, Rejected):
                return bool(
                    self.excerpts.read(rule, self._filled(phrase, metavariables, choice)[0])
                )
        return False

    def _phrase_of(self, rule: str) -> tuple[str, Node] | None:
        with contextlib.suppress(KeyError, Unreadable, Rejected):
            text = self.grammar.text(self.grammar.shortest_visible[rule])
            if isinstance(value := self.excerpts.read(rule, text), Node):
                return text, value
        return None

    def _stand_ins(self, rule: str) -> list[tuple[str, Node]]:
        """Return the shortest phrase of a rule, and then some of its tighter levels.

        The shortest may not fit everywhere: a keyword of the loosest level is no argument.
        """
        grammar, found = self.grammar, dict(filter(None, [self.phrase_of(rule)]))
        makers = list(grammar.makers(Symbol(rule, False))) if found else []
        sentences = [filter(None, [grammar.sentence(each.written)]) for each in reversed(makers)]
        for sentence in sorted(itertools.chain(*sentences), key=len)[:MOST_STAND_INS]:
            with contextlib.suppress(Unreadable, Rejected):
                found[grammar.text(sentence)] = self.excerpts.read(rule, grammar.text(sentence))
        return list(found.items())

    def _tokens_of(self, name: str) -> dict[str, Any]:
        """Return some different texts of a terminal, or of a rule of tokens, with their values."""
        grammar, found = self.grammar, {}
        for symbol in grammar.reachable(Symbol(name, name in grammar.patterns)):
            tries = range(40 if symbol.name in grammar.patterns else 0)
            texts = [grammar.random_spelling(symbol.name, Seeded(n)) for n in tries]
            for text in filter(None, texts):
                with contextlib.suppress(ValueError):
                    found[text] = grammar.converted(symbol.name, text)
        return dict(sorted(found.items(), key=lambda item: -len(item[0])))

    def code(self, phrase: Span, metavariables: Mapping[str, str]) -> str:
        """Return the constructors for a phrase. `metavariables` maps names to grammar symbols."""
        readings = self._readings(phrase, metavariables)
        inner = {part for tree in readings for part in all_nodes(tree)[1:]} & set(readings)
        trees = [t for t in readings if not inner.intersection(all_nodes(t)[1:])]
        self._warn_of_names(phrase, trees[0], metavariables)
        return self._only(phrase, {tree: readings[tree] for tree in trees}, metavariables)

    def _readings(self, phrase: Span, metavariables: Mapping[str, str]) -> dict[Node, str]:
        """Return the trees of a phrase and their code, with the first stand-ins that give any."""
        try:
            return self._read(phrase, metavariables, 0)
        except Rejected:
            for choice in range(1, MOST_STAND_INS + 1):
                with contextlib.suppress(Rejected):
                    return self._read(phrase, metavariables, choice)
            raise

    def _read(self, phrase: Span, metavariables: Mapping[str, str], choice: int) -> dict[Node, str]:
        text, holes = self._filled(phrase, metavariables, choice)
        readings, problems = {}, []
        for rule in self.excerpts.outermost:
            try:
                if isinstance(tree := self.excerpts.read(rule, text), Node):
                    readings[tree] = _code_of(tree, holes)
            except (Unreadable, Rejected, Misplaced) as problem:
                problems.append(problem)
        if not readings:
            raise self._unreadable(phrase, text, holes, problems)
        return readings

    def _filled(
        self, phrase: Span, metavariables: Mapping[str, str], choice: int
    ) -> tuple[str, list[Hole]]:
        """Return the phrase with stand-ins for its metavariables."""
        text, end, holes = "", 0, list[Hole]()
        for word in WORD.finditer(phrase.text):
            if stem := stem_of(word[0], metavariables):
                written = phrase.part(*word.span())
                symbol = metavariables[stem].rstrip("*")
                sample = self.phrase_of(symbol)
                sample = self.stand_ins(symbol)[: choice + 1][-1] if sample and choice else sample
                spelling, value = sample or self._token(symbol, written, phrase, holes)
                text += phrase.text[end : word.start()] + self.grammar.blank
                is_list = symbol != metavariables[stem]
                name = word[0].replace("'", PRIME)
                holes.append(Hole(name, written, len(text), spelling, value, is_list))
                text, end = text + spelling + self.grammar.blank, word.end()
        return text + phrase.text[end:], holes

    def _token(
        self, symbol: str, written: Span, phrase: Span, holes: list[Hole]
    ) -> tuple[str, Any]:
        taken = [hole.value for hole in holes if not isinstance(hole.value, Node)]
        for text, value in self.tokens_of(symbol).items():
            if value not in taken and str(value).lower() not in phrase.text.lower():
                return text, value
        raise error(f"the phrase has too many tokens of the kind {symbol}", written)

    def _only(
        self, phrase: Span, readings: dict[Node, str], metavariables: Mapping[str, str]
    ) -> str:
        """Choose between readings by the sorts that have metavariables."""
        samples = [self.phrase_of(symbol.rstrip("*")) for symbol in metavariables.values()]
        sorts = {sort_of(type(sample[1])) for sample in samples if sample}
        likely = [code for tree, code in readings.items() if sort_of(type(tree)) in sorts]
        codes = list(dict.fromkeys(likely or readings.values()))
        if len(codes) > 1:
            hint = "write the one you mean"
            raise error(f"this phrase may be {listed(codes, 'or')}", phrase, hint)
        return codes[0]

    def _warn_of_names(self, phrase: Span, tree: Node, metavariables: Mapping[str, str]) -> None:
        """Warn of each name in a phrase that looks like a metavariable, but is not declared."""
        names = {value for node in all_nodes(tree) for value in _strings(fields(node))}
        for word in WORD.finditer(phrase.text):
            name = word[0]
            if name not in names or name in self.grammar.keywords or stem_of(name, metavariables):
                continue
            close = did_you_mean(name, metavariables)
            if re.fullmatch(r"[^\W\d_]{1,2}\d*", name) or close or _is_used_nearby(name, phrase):
                message = f"'{name}' is no metavariable, so it stands for the name {name} itself"
                hint = close or "to make it one, add it to a `phrases` line"
                warn(message, phrase.part(*word.span()), hint)

    def _unreadable(
        self, phrase: Span, text: str, holes: list[Hole], problems: list[Any]
    ) -> Rejected:
        for problem in problems:
            if isinstance(problem, Misplaced):
                written = problem.hole.written
                message = f"'{written.text}' is of another kind than what stands here"
                return error(message, written, "see its `phrases` line")
            if isinstance(problem, Rejected):
                return error(problem.diagnostics[0].message, phrase)
        if not problems:
            return error("this is not a phrase, but a token or a list", phrase)
        offset = max(problem.offset for problem in problems)
        if offset == len(text):
            return error("this phrase is not complete", phrase)
        before = [hole for hole in holes if hole.start <= offset]
        if before and offset < before[-1].start + len(before[-1].text):
            span, hint = before[-1].written, "see what its `phrases` line makes it stand for"
        else:
            shift = phrase.start
            for hole in before[-1:]:
                shift = hole.written.end - hole.start - len(hole.text + self.grammar.blank)
            word = re.match(r"\w+|.?", text[offset:])
            span = Span(phrase.source, offset + shift, offset + shift + (word.end() if word else 0))
            may_be_name = not holes or span.text.isidentifier()
            hint = "are its metavariables in a `phrases` line?" if may_be_name else ""
        hint = "the grammar needs `%ignore /\\s+/`" if span.text.isspace() else hint
        return error(f"the grammar has no phrase that goes on with '{span.text}' here", span, hint)


@attrs.define
class Misplaced(Exception):
    """A stand-in was read as something other than what its metavariable stands for."""

    hole: Hole


def _code_of(tree: Node, holes: list[Hole]) -> str:
    for hole in holes:
        hole.is_found = False
    code = _written(tree, holes)
    for hole in holes:
        if not hole.is_found or (hole.is_list and f"*{hole.name}" == code):
            raise Misplaced(hole)
    return code


def _written(value: Any, holes: list[Hole], in_tuple: bool = False) -> str:
    for hole in holes:
        if _stands_for(value, hole) and (in_tuple or not hole.is_list):
            hole.is_found = True
            return "*" * hole.is_list + hole.name
    if isinstance(value, Node):
        inside = [_written(field, holes) for field in fields(value)]
        return f"{type(value).__name__}({', '.join(inside)})"
    if type(value) is not tuple:
        return repr(value)
    items = [_written(item, holes, in_tuple=True) for item in value]
    if len(items) == 1:
        return items[0][1:] if items[0].startswith("*") else f"({items[0]},)"
    return f"({', '.join(items)})"


def _stands_for(value: Any, hole: Hole) -> bool:
    if type(value) is not type(hole.value) or value != hole.value:
        return False
    if not isinstance(value, Node):
        return True
    span = value.span
    return span is not None and span.start <= hole.start < span.end


def _strings(values: Any) -> Iterator[str]:
    for value in values:
        if type(value) is tuple:
            yield from _strings(value)
        elif type(value) is str:
            yield value


def _is_used_nearby(name: str, phrase: Span) -> bool:
    """True if the paragraph uses the name outside backquotes, as it would a variable."""
    text = phrase.source.text
    start, end = text.rfind("\n\n", 0, phrase.start), (text + "\n\n").find("\n\n", phrase.end)
    outside = re.sub(r'`[^`]*`|"[^"\n]*"|#.*', "", text[max(start, 0) : end])
    return bool(re.search(rf"(?<![\w.-]){re.escape(name)}\b", outside))
