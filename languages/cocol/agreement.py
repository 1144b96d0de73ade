"""Compares a grammar's recursive-descent parser with an Earley parser, on random texts."""

from __future__ import annotations

from collections.abc import Iterator

import attrs

from languages.cocol.descent import Parser
from languages.cocol.earley import Earley
from languages.cocol.sentences import Sentences
from semantics.runtime.choices import Seeded


@attrs.define
class Agreement:
    """How many texts both parsers accept, how many both reject, and those on which they differ."""

    accepted: int = 0
    rejected: int = 0
    differences: list[str] = attrs.Factory(list)


def texts(parser: Parser, count: int, seed: int | str) -> Iterator[str]:
    """Yield random sentences and damaged ones in turn."""
    sentences = Sentences(parser.grammar, parser.sets, Seeded(seed))
    for number in range(count):
        words = sentences.derived()
        yield sentences.text(sentences.damaged(words) if number % 2 else words)


def compare(parser: Parser, count: int, seed: int | str = 0) -> Agreement:
    earley, found = Earley(parser.grammar, parser.sets.wildcards), Agreement()
    for text in texts(parser, count, seed):
        accepted = not parser.parse(text).mistakes
        if accepted != earley.accepts(text):
            found.differences.append(text)
        elif accepted:
            found.accepted += 1
        else:
            found.rejected += 1
    return found
