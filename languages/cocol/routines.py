"""Writes each production as a Python method, in the shape that one would write by hand."""

from __future__ import annotations

from collections.abc import Iterable

from languages.cocol import host
from languages.cocol import syntax as s
from languages.cocol.descent import Parser
from languages.cocol.sets import Terminals
from semantics.text.source import Span

MOST_INLINE = 5
MOST_ELIFS = 200
"""Python's compiler recurses on each `elif`, so a longer choice becomes a flat `match`."""


class Routines:
    def __init__(self, parser: Parser) -> None:
        self.parser, self.sets = parser, parser.sets
        self.productions = {each.name: each for each in parser.grammar.productions}
        self.acting = False
        """Whether attributes and actions are written."""
        self.lines: list[str] = []
        self.origins: list[Span] = []
        """The place in the grammar that each line comes from."""
        self.named_sets: dict[Terminals, str] = {}

    def write(self, text: str, depth: int = 0, origin: Span | None = None) -> None:
        for line in text.split("\n"):
            self.lines.append("    " * depth + line if line else "")
            self.origins.append(origin or self.parser.grammar.goal.span)

    def kinds(self, terminals: Terminals) -> str:
        """Return an expression for a set of terminals. A large one gets a name."""
        if len(terminals) <= MOST_INLINE:
            return repr(sorted(terminals))
        return self.named_sets.setdefault(terminals, f"KINDS_{len(self.named_sets) + 1}")

    def routine(self, production: s.Production, acting: bool) -> None:
        self.acting, name, span = acting, production.name, production.attributes or production.span
        formal = host.attributes(production.attributes if acting else None)
        if acting and name == self.parser.grammar.goal.name:
            host.check_call(self.parser.grammar.goal, production)
        self.write(
            f"def parse_{name}({', '.join(filter(None, ['self', formal.inputs]))}):", 1, span
        )
        if formal.outputs:
            self.write(f"{' = '.join(formal.outputs)} = None", 2, span)
        self.block(f"with self.production({name!r}):", [production.body], 2, production.span)
        if formal.outputs:
            self.write(f"return {', '.join(formal.outputs)}", 2, span)
        self.write("")

    def block(self, heading: str, body: Iterable[s.Node], depth: int, origin: Span) -> None:
        self.write(heading, depth, origin)
        start = len(self.lines)
        for phrase in body:
            self.phrase(phrase, depth + 1)
        if all(line.strip()[:1] in ("", "#") for line in self.lines[start:]):
            self.write("pass", depth + 1, origin)

    def phrase(self, phrase: s.Node, depth: int) -> None:
        span = phrase.span
        match phrase:
            case s.Sequence():
                for item in phrase.items:
                    self.phrase(item, depth)
            case s.Repeat() if weak := self.parser.weak_loop(phrase):
                separator, inside, after, rest = weak
                rounds = (
                    f"self.repeat_weak({separator!r}, {self.kinds(inside)}, {self.kinds(after)})"
                )
                self.block(f"for _ in {rounds}:", rest, depth, span)
            case s.Repeat():
                rounds = f"self.repeat({self.kinds(self.sets.first[phrase])})"
                self.block(f"for _ in {rounds}:", phrase.alternatives[:1], depth, span)
            case s.Option():
                test = f"self.at({self.kinds(self.sets.first[phrase])})"
                self.block(f"if {test}:", phrase.alternatives[:1], depth, span)
            case s.Choice():
                self.choice(phrase, depth)
            case _:
                for line in self.statements(phrase):
                    self.write(line, depth, span)

    def choice(self, choice: s.Choice, depth: int) -> None:
        is_flat = len(choice.alternatives) > MOST_ELIFS
        if is_flat:
            self.write("match self.lookahead:", depth, choice.span)
        for number, alternative in enumerate(choice.alternatives):
            keyword = "case _ if" if is_flat else "elif" if number else "if"
            test = f"self.at({self.kinds(self.parser.selections[alternative])})"
            self.block(f"{keyword} {test}:", [alternative], depth + is_flat, alternative.span)
        otherwise = "case _:" if is_flat else "else:"
        self.write(f"{otherwise}\n    self.unexpected()", depth + is_flat, choice.span)

    def statements(self, leaf: s.Node) -> list[str]:
        match leaf:
            case s.Terminal(weak=True):
                return [f"self.expect_weak({leaf.name!r}, {self.kinds(self.sets.follow[leaf])})"]
            case s.Terminal() | s.Wildcard():
                return [f"self.expect({self.kinds(self.sets.first[leaf])})"]
            case s.Sync():
                return [f"self.sync({self.kinds(self.sets.follow[leaf])})"]
            case s.NonTerminal() if self.acting:
                host.check_call(leaf, self.productions[leaf.name])
                actual = host.attributes(leaf.attributes)
                targets = f"{', '.join(actual.outputs)} = " if actual.outputs else ""
                return [f"{targets}self.parse_{leaf.name}({actual.inputs})"]
            case s.NonTerminal():
                return [f"self.parse_{leaf.name}()"]
        return host.statements(leaf.span) if self.acting else []
