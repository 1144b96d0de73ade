"""Keeps an inherited generator from using, as a name, a word that an extension has reserved."""

from __future__ import annotations

import functools
import itertools
import re
from collections.abc import Collection
from typing import TYPE_CHECKING, Any

from semantics.syntax.parser import tables_of, token_types
from semantics.syntax.tree import Node, fields, rebuilt, walk

if TYPE_CHECKING:
    from semantics.definition.language import Language

WORD = re.compile(r"[^\W\d]\w*")
MOST_TRIALS = 32

Field = tuple[type[Node], int]


class ReservedNames:
    """Renames the words that the extended grammar reads as other tokens than its base does.

    A string in a tree may also be the new keyword itself, such as an operator. Which fields hold
    names is found by trial: with those renamed, the printed program parses back.
    """

    def __init__(self, language: Language) -> None:
        self.language = language
        grammars, added = language.grammar, [len(layer.grammar) for layer in language.layers]
        ends = {len(grammars) - sum(added[start:]) for start in range(len(added))}
        self.earlier = [tables_of(grammars[:end]) for end in ends if 0 < end < len(grammars)]
        self.holds_names: dict[Field, bool] = {}
        self.is_reserved = functools.cache(self._is_reserved)

    def _is_reserved(self, word: str) -> bool:
        now = token_types(self.language.parser.lark, word)
        return any(_is_name(lark, word) and token_types(lark, word) != now for lark in self.earlier)

    def avoided(self, tree: Node) -> Node:
        """Return the tree with other names in the place of reserved ones."""
        used = [
            (type(phrase), index)
            for phrase in walk(tree)
            for index, value in enumerate(fields(phrase))
            if any(map(self.is_reserved, _words(value)))
        ]
        self._classify(tree, list(dict.fromkeys(used)))
        names = {field for field in used if self.holds_names.get(field)}
        return self._renamed(tree, names) if names else tree

    def _classify(self, tree: Node, used: list[Field]) -> None:
        """Learn which of the fields hold names. If no choice helps, the printer is to blame."""
        if not (unknown := [field for field in used if field not in self.holds_names]):
            return
        known = [field for field in used if self.holds_names.get(field)]
        sizes = dict.fromkeys([len(unknown), 0, *range(len(unknown) - 1, 0, -1)])
        choices = (names for size in sizes for names in itertools.combinations(unknown, size))
        for names in itertools.islice(choices, MOST_TRIALS):
            if self.language.reads_back(self._renamed(tree, [*known, *names])):
                self.holds_names |= {field: field in names for field in unknown}
                return

    def _renamed(self, tree: Node, names: Collection[Field]) -> Node:
        def change(phrase: Node) -> Node:
            kind, parts = type(phrase), enumerate(fields(phrase))
            return kind(*[self._freed(part) if (kind, i) in names else part for i, part in parts])

        return rebuilt(tree, change)

    def _freed(self, value: Any) -> Any:
        if type(value) is tuple:
            return tuple(map(self._freed, value))
        if type(value) is not str:
            return value
        return WORD.sub(lambda w: _unlikely(w[0]) if self.is_reserved(w[0]) else w[0], value)


def _is_name(lark: Any, word: str) -> bool:
    """True if a grammar reads the word as it reads one that nobody would reserve."""
    found = token_types(lark, word)
    return len(found) == 1 and found == token_types(lark, _unlikely(word))


def _unlikely(word: str) -> str:
    """Return a name like the word that nobody would reserve. A language may fold its case."""
    return word + ("Q" if word.isupper() else "q")


def _words(value: object) -> list[str]:
    if type(value) is tuple:
        return [word for item in value for word in _words(item)]
    return WORD.findall(value) if type(value) is str else []
