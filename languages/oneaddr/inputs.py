"""A oneaddr program takes a value for each of its variables, as in `a = 3, x = -12`."""

from __future__ import annotations

import itertools
import re
from typing import Any

from languages.oneaddr.domains import LARGEST, LETTERS, PAIR, SMALLEST, wrapped
from semantics.definition.inputs import Inputs
from semantics.runtime.choices import Choices
from semantics.runtime.numerals import integer
from semantics.syntax.tree import Node, walk
from semantics.text.diagnostics import Diagnostic, error, listed, reject_if_any
from semantics.text.source import Source, Span

# A pair that ends at a separator, or else the stray word that stands in its place.
ENTRY = re.compile(rf"{PAIR.pattern}(?![^\s,])|[^\s,]+", re.ASCII)
HINT = "an input reads like this: a = 3, x = -12"

EXTREMES = (0, 1, -1, LARGEST, SMALLEST)
SPELLINGS = ("{}={}", "{} = {}", "{} ={:+}", "{}=\t{:04}")
SEPARATORS = (" ", ", ", ",", "\n")


class OneaddrInputs(Inputs):
    def request(self, program: Node) -> str:
        """Even a program without variables takes its whole input first, to reject a bad one."""
        return listed([f"{name} = ..." for name in first_uses(program)]) or "no variables"

    def check(self, program: Node, text: str) -> None:
        given = _given(Source("input", text))
        reject_if_any(
            Diagnostic(f"the input gives no value to {name}", use.span, HINT)
            for name, use in first_uses(program).items()
            if name not in given
        )

    def edges(self, program: Node) -> list[str]:
        names = list(first_uses(program))
        rows = [[z] for z in EXTREMES] + [[SMALLEST, -1], [-1, SMALLEST]]
        rows += [[2 + i for i in range(len(names))], [7 - 9 * i for i in range(len(names))]]
        pairs = [zip(names, itertools.cycle(row)) for row in rows]
        return [" ".join(f"{name}={z}" for name, z in each) + "\n" for each in pairs]

    def invent(self, program: Node, choices: Choices) -> str:
        """Give the variables in any order and spelling, and now and then one that is not used."""
        unused = [choices.pick(LETTERS)] if choices.chance(0.1) else []
        names = list(dict.fromkeys([*first_uses(program), *unused]))
        spelling, separator = choices.pick(SPELLINGS), choices.pick(SEPARATORS)
        pairs = [spelling.format(x, _value(choices)) for x in choices.sample(names, len(names))]
        return separator.join(pairs) + "\n"


def first_uses(program: Node) -> dict[str, Node]:
    """Return the first occurrence of each variable, by its name."""
    uses: dict[str, Node] = {}
    phrase: Any
    for phrase in walk(program):
        if type(phrase).__name__ == "Var":
            uses.setdefault(phrase.name, phrase)
    return uses


def _given(source: Source) -> set[str]:
    """Return the variables that an input gives. Raise Rejected at its first bad entry."""
    names: set[str] = set()
    for entry in ENTRY.finditer(source.text):
        (name, digits), span = entry.groups(), Span(source, *entry.span())
        if name is None:
            raise error("expected a letter, '=' and a number", span, HINT)
        if name in names:
            raise error(f"the input gives {name} twice", span)
        if not _fits(digits):
            raise error(f"the value of {name} does not fit in 32 bits", span)
        names.add(name)
    return names


def _fits(digits: str) -> bool:
    try:
        return SMALLEST <= integer(digits) <= LARGEST
    except ValueError:  # too long even to be read
        return False


def _value(choices: Choices) -> int:
    """Return a value that is seldom zero, since most programs divide by some variable."""
    if choices.chance(0.06):
        return choices.pick(EXTREMES)
    return wrapped(choices.integer()) or 1
