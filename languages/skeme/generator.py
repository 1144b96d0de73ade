"""Random skeme programs, made by filling in the patterns of `patterns.py`.

Each variable has one type wherever it is bound, and all are defined at the start of a program, so
any of them may be used or shadowed anywhere. A definition uses only those before it, and a loop has
a counter of its own, so programs end.
"""

from __future__ import annotations

import functools
from collections.abc import Mapping
from typing import Any

from languages.skeme import patterns
from languages.skeme import syntax as s
from languages.skeme.reader import base_parser
from semantics.definition.generator import EMPHASES, Generator
from semantics.runtime.choices import Choices
from semantics.syntax.tree import fields, rebuilt, size, walk
from semantics.text.source import Source

INTEGERS = ("a", "b", "c")
PLACEHOLDERS = ("X", "Y", "Z")
LETTERS = "abAB19z"

Defined = frozenset[str]
"""The global variables that have their values by now."""


class Pattern:
    def __init__(self, datum: Any) -> None:
        self.datum: Any = rebuilt(datum, lambda d: type(d)(*fields(d)))  # without its spans
        names = [d.name for d in walk(datum) if type(d) is s.Name]
        self.holes = sum(name in patterns.SORTS for name in names)
        self.needs = frozenset(names) & {*INTEGERS, *PLACEHOLDERS, *patterns.GLOBALS}
        self.size = size(datum)


@functools.cache
def parsed(text: str) -> list[Pattern]:
    program: Any = base_parser().parse(Source("pattern", text))
    return [Pattern(datum) for datum in program.data]


class StandardGenerator(Generator):
    """Programs that mean the same in standard Scheme, if it evaluates operands left to right."""

    features: tuple[Mapping[str, str], ...] = patterns.STANDARD
    definitions = patterns.STANDARD_DEFINITIONS

    def __init__(self, choices: Choices) -> None:
        super().__init__(choices)
        self.menus: dict[str, list[Pattern]] = {sort: [] for sort in patterns.SORTS}
        for feature in self.features:
            emphasis = choices.pick(EMPHASES)
            for sort, text in feature.items():
                self.menus[sort] += parsed(text) * emphasis

    def program(self) -> s.Program:
        data: list[s.Datum] = [
            s.Form((s.Name("define"), s.Name(x), s.Number(self.choices.integer())))
            for x in INTEGERS
        ]
        defined = frozenset([*INTEGERS, *PLACEHOLDERS])
        for name, text in self.definitions.items():
            if self.choices.chance(0.4):
                data.append(self.instance(self.choices.pick(parsed(text)), defined, 10))
                defined |= {name}
        for _ in range(self.choices.between(2, 6)):
            data.append(self.instance(self.choices.pick(parsed(patterns.SHOW)), defined, 26))
        data += [pattern.datum for pattern in parsed(patterns.RESULTS)]
        return s.Program((*data, *self.ending(defined)))

    def ending(self, defined: Defined) -> list[s.Datum]:
        return []

    def phrase(self, sort: str, defined: Defined, room: int) -> s.Datum:
        """A phrase of a sort, of about `room` nodes."""
        if room > 1 and self.menus[sort]:
            pattern = self.choices.pick(self.menus[sort])
            if pattern.needs <= defined:
                return self.instance(pattern, defined, room - pattern.size // 2)
        leaves = [leaf for leaf in parsed(patterns.SORTS[sort]) if leaf.needs <= defined]
        return self.instance(self.choices.pick(leaves), defined, 0)

    def instance(self, pattern: Pattern, defined: Defined, room: int) -> s.Datum:
        shares = self.split(room - 1, pattern.holes) if pattern.holes else []
        chosen = self.choices.sample(INTEGERS, 3) if pattern.needs else INTEGERS
        variables = dict(zip(PLACEHOLDERS, chosen, strict=True))

        def filled(d: Any) -> s.Datum:
            match d:
                case s.Form(parts):
                    return s.Form(tuple([filled(part) for part in parts]))
                case s.Name(name) if name in patterns.SORTS:
                    return self.phrase(name, defined, shares.pop())
                case s.Name(name):
                    return s.Name(variables[name]) if name in variables else self.literal(d)
                case s.Quote() | s.Quasiquote() | s.Unquote() | s.Splice():
                    return type(d)(filled(d.datum))
            atom: s.Datum = d
            return atom

        return filled(pattern.datum)

    def literal(self, d: s.Name) -> s.Datum:
        """What a placeholder for a literal stands for. Any other name stands for itself."""
        match d.name:
            case "N":
                return s.Number(self.choices.integer())
            case "K":
                return s.Number(self.choices.below(4))
            case "R":
                return s.Number(self.choices.between(0, 999) / 8)
            case "C":
                return s.Char(self.choices.pick(LETTERS))
            case "S":
                return s.String("".join(self.choices.sample(LETTERS, self.choices.below(4))))
        return d


class SkemeGenerator(StandardGenerator):
    """The whole language."""

    features = (*patterns.STANDARD, *patterns.DIALECT)
    definitions = patterns.STANDARD_DEFINITIONS | patterns.DIALECT_DEFINITIONS

    def ending(self, defined: Defined) -> list[s.Datum]:
        """A fault hides all that would follow, so those that are meant come last."""
        if not self.choices.chance(0.13):
            return []
        text = patterns.QUITS if self.choices.chance(0.15) else patterns.FAULTS
        last = self.instance(self.choices.pick(parsed(text)), defined, 4)
        return [last, s.Form((s.Name("write"), s.String("not reached")))]
