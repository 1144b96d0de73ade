"""The names that `fresh` gives: tokens of the next language, in a fixed order."""

from __future__ import annotations

import contextlib
import functools
import itertools
import string
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from semantics.grammars.grammar import Grammar
from semantics.runtime.choices import Seeded
from semantics.runtime.outcomes import Unfit
from semantics.syntax.tree import SEQUENCES, Node, fields

USUAL_STEMS = ("t", "T", "")
ALPHABETS = (string.ascii_lowercase, string.ascii_uppercase)
SAMPLED, TRIED = 20, 40
MOST_MISSES = 1000
"""After this many spellings in a row that are no tokens, a terminal has run out."""


class Tokens:
    """The values of one terminal, such as t1, t2, t3 and so on. Each is lexed only once."""

    def __init__(self, grammar: Grammar, terminal: str) -> None:
        self.grammar, self.terminal = grammar, terminal
        self._known: list[Any] = []
        self._rest = self._values(max(self._schemes(), key=self._worth)())

    def __getitem__(self, number: int) -> Any:
        self._known += itertools.islice(self._rest, max(number + 1 - len(self._known), 0))
        if number >= len(self._known):
            raise Unfit(f"the pass needs more fresh tokens than {self.terminal} can spell")
        return self._known[number]

    def _schemes(self) -> Iterator[Callable[[], Iterator[str]]]:
        """Yield ways to spell many tokens: a stem, and then a number or some letters."""
        spell = functools.partial(self.grammar.random_spelling, self.terminal)
        samples = sorted(filter(None, [spell(Seeded(n)) for n in range(SAMPLED)]), key=len)
        marks = [text.rstrip(string.ascii_letters + string.digits + "_") for text in samples]
        stems = [mark + stem for mark in ("", *marks) for stem in USUAL_STEMS]
        stems += [text.rstrip(string.digits) for text in samples]
        for stem in dict.fromkeys(stems):
            yield functools.partial(_numbered, stem)
        for stem, letters in itertools.product(dict.fromkeys(stems), ALPHABETS):
            yield functools.partial(_lettered, stem, letters)

    def _worth(self, scheme: Callable[[], Iterator[str]]) -> int:
        return len(list(self._values(itertools.islice(scheme(), TRIED))))

    def _values(self, texts: Iterator[str]) -> Iterator[Any]:
        misses = 0
        for text in texts:
            if (misses := misses + 1) > MOST_MISSES:
                return
            if [kind for kind, *_ in self.grammar.terminals_in(text)] == [self.terminal]:
                with contextlib.suppress(ValueError):
                    yield self.grammar.converted(self.terminal, text)
                    misses = 0


def _numbered(stem: str) -> Iterator[str]:
    return (f"{stem}{number}" for number in itertools.count(1))


def _lettered(stem: str, letters: str) -> Iterator[str]:
    for length in itertools.count(1):
        yield from (stem + "".join(word) for word in itertools.product(letters, repeat=length))


class Supply:
    """The fresh tokens of one run of a pass. None of them occurs in what the pass was given."""

    def __init__(self, tokens: Mapping[str, Tokens], given: object) -> None:
        self.tokens, self.given = tokens, given
        self.used = dict.fromkeys(tokens, 0)

    @functools.cached_property
    def taken(self) -> set[object]:
        found, waiting = set[object](), [self.given]
        for value in waiting:
            if isinstance(value, Node):
                waiting += fields(value)
            elif isinstance(value, (*SEQUENCES, set, frozenset, dict)):
                waiting += value.items() if isinstance(value, dict) else value
            elif type(value) in (str, int):
                found.add(_folded(value))
        return found

    def __call__(self, terminal: str) -> Any:
        while True:
            value = self.tokens[terminal][self.used[terminal]]
            self.used[terminal] += 1
            if _folded(value) not in self.taken:
                self.taken.add(_folded(value))
                return value


def _folded(value: object) -> object:
    """Return a name in lower case, since a language may take T1 for t1."""
    return value.lower() if isinstance(value, str) else value
