"""Reads the files of a pass: the rule notation, with `fresh` and with a second language."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

import attrs

from semantics.grammars.stems import stem_of
from semantics.passes.quotes import Bilingual
from semantics.passes.record import Pass
from semantics.rules.declarations import EXAMPLES
from semantics.rules.lines import Line, lines_of
from semantics.rules.metavariables import Metavariables, RulesFile
from semantics.rules.notation import (
    Claim,
    Definition,
    Fresh,
    Given,
    Judgment,
    Mood,
    Premise,
    Property,
    Rule,
)
from semantics.rules.reader import HEADING, Reader, paragraphs_of
from semantics.text.diagnostics import Rejected, did_you_mean, error, reject_if_any
from semantics.text.source import Source, Span

if TYPE_CHECKING:
    from semantics.definition.language import Language

KINDS = ("judgment", "phrases", "state", "rule", "property")
"""What a pass may declare."""
FRESH = re.compile(r"fresh +\w+( *, *\w+)*")
USUAL_TERMINAL = "NAME"


def guest(owner: str, judgment: Judgment) -> Judgment:
    """Return a judgment as it is known outside the rules that define it: one to be consulted."""
    return attrs.evolve(judgment, name=f"{owner}.{judgment.name}", mood=Mood.STATIC)


class PassReader(Reader):
    """Reads one pass, whose `definition` then has only what its own files declare."""

    def __init__(self, stated: Pass, source: Language, into: Language, homonyms: set[str]) -> None:
        super().__init__(Definition())
        self.stated, self.source, self.into = stated, source, into
        self.own, self.in_property = self.judgments, False
        self.terminals: dict[str, Span] = {}
        """The terminals of which `fresh` makes tokens."""
        foreign = Metavariables(lambda: into.declared.quoter)
        self.names = Bilingual(
            lambda: source.declared.quoter,
            prefixes=stated.prefixes,
            foreign=foreign,
            homonyms=homonyms,
        )

    def read(self) -> Definition:
        for source in self.stated.rules:
            self._read_file(source)
        return self.definition

    def _read_file(self, source: Source) -> None:
        # Each file has its own copy, so that an extension's `phrases` change no earlier rule.
        foreign = _copied(self.names.foreign)
        self.names = attrs.evolve(_copied(self.names), foreign=foreign)
        lines = list(lines_of(RulesFile(source.name, source.text, metavariables=self.names)))
        for heading, *body in sorted(paragraphs_of(lines[1:]), key=lambda p: _turn(p[0])):
            try:
                self.paragraph(heading, body)
            except Rejected as rejected:
                self.diagnostics += rejected.diagnostics
        reject_if_any(self.diagnostics)

    def paragraph(self, heading: Line, body: list[Line]) -> None:
        if heading.after("(extend +)?pass"):
            raise error("a file holds one pass", heading.span)
        if (found := HEADING.match(heading.outline)) and found["kind"] not in KINDS:
            hint = "it has judgments, `phrases`, states, rules and properties"
            raise error(f"a pass cannot declare '{found['kind']}'", heading.span, hint)
        if rest := heading.after("phrases"):
            return self._phrases(rest, heading.span)
        return super().paragraph(heading, body)

    def _phrases(self, line: Line, span: Span) -> None:
        """Declare metavariables: for the language that is named, or else for each that can."""
        left, right = line.cut(":") or (line, line[:0])
        found = re.fullmatch(r"(?:(\w+)\.)?(\w+)(\*?)", right.outline)
        if not found or not all(name.outline.isidentifier() for name in left.split(",")):
            raise error("this is not how 'phrases' is written", span, EXAMPLES["phrases"])
        if found[1]:
            self._check_prefix(right.span.part(*found.span(1)))
        sides = [self.names.foreign] if found[1] else [self.names, self.names.foreign]
        refusals = []
        for side in sides:
            assert side.quoter
            try:
                side.quoter().check_symbol(right.span.part(*found.span(2)))
                side.symbols |= {name.outline: found[2] + found[3] for name in left.split(",")}
            except Rejected as rejected:
                refusals.append(rejected)
        if len(refusals) == len(sides):
            raise refusals[0]
        self.definition.declarations.append(span)

    def _check_prefix(self, prefix: Span) -> None:
        if prefix.text not in self.stated.prefixes:
            hint = did_you_mean(prefix.text, self.stated.prefixes) or "see the heading's `to`"
            raise error(f"'{prefix.text}' is not the next language of this pass", prefix, hint)

    def _property(self, name: str, above: list[Line], below: Line, span: Span) -> Property:
        self.in_property = True
        try:
            return super()._property(name, above, below, span)
        finally:
            self.in_property = False

    def _given(self, line: Line) -> Given:
        given = super()._given(line)
        if given.claim and "." in given.claim.judgment.name:
            raise error(f"a given is a static judgment of {self.source.name}", given.span)
        return given

    def _rule(self, name: str, above: list[Line], below: Line, span: Span) -> Rule:
        rule = super()._rule(name, above, below, span)
        if rule.conclusion.judgment not in self.own.values():
            raise error("a pass has rules only for its own judgments", rule.conclusion.span)
        return rule

    def premise(self, line: Line) -> Premise:
        if not FRESH.fullmatch(line.outline):
            return super().premise(line)
        if self.in_property:
            raise error("only the rules of a pass take 'fresh'", line.span)
        names = [name.span for name in line[len("fresh") :].split(",")]
        return Fresh(line.span, tuple(names), tuple(self._terminal(name) for name in names))

    def _terminal(self, name: Span) -> str:
        """Return the terminal of the next language that a fresh variable stands for."""
        symbols, grammar = self.names.foreign.symbols, self.into.declared.grammar
        stem = stem_of(name.text.replace("'", ""), symbols)
        if (terminal := symbols[stem] if stem else USUAL_TERMINAL) not in grammar.patterns:
            message = f"'{name.text}' stands for no terminal of {self.into.name}"
            raise error(message, name, f"declare it, as in `phrases {name.text}: NAME`")
        self.terminals.setdefault(terminal, name)
        return terminal

    def claim(self, line: Line, in_loop: bool = False) -> Claim:
        """Read an instance of a judgment of the pass, of its source or, after `in`, of the next."""
        if not (found := re.match(r"in +(\w+) *:", line.outline)):
            with self._knowing(self._nearby()):
                return super().claim(line, in_loop)
        self._check_prefix(line.span.part(*found.span(1)))
        statics = [j for j in _judgments(self.into) if j.mood is not Mood.DYNAMIC]
        with self._knowing({j.name: guest(f"in {found[1]}", j) for j in statics}):
            return attrs.evolve(super().claim(line[found.end() :], in_loop), span=line.span)

    def _nearby(self) -> dict[str, Judgment]:
        """Return the pass's judgments, and those of its source that are written differently.

        A rule of the pass never sees one that runs: the two definitions are independent.
        """
        own = [guest(self.stated.name, j) if self.in_property else j for j in self.own.values()]
        forms = {(j.arrow, len(j.contexts)) for j in own}
        others = [j for j in _judgments(self.source) if (j.arrow, len(j.contexts)) not in forms]
        visible = [j for j in others if self.in_property or j.mood is not Mood.DYNAMIC]
        return {str(number): judgment for number, judgment in enumerate([*own, *visible])}

    @contextlib.contextmanager
    def _knowing(self, judgments: Mapping[str, Judgment]) -> Iterator[None]:
        self.judgments = dict(judgments)
        try:
            yield
        finally:
            self.judgments = self.own


def _judgments(language: Language) -> list[Judgment]:
    return list(language.ruleset.definition.judgments.values())


def _turn(heading: Line) -> int:
    """Judgments and metavariables are read first, so they may stand below the rules."""
    return 0 if heading.after("(judgment|phrases)") else 1


def _copied(names: Metavariables) -> Any:
    return attrs.evolve(names, symbols=dict(names.symbols), codes={})
