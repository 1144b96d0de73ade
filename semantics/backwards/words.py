"""The names that a definition quotes, such as `main` or `len`, and small programs with them."""

from __future__ import annotations

import re
import types
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from semantics.backwards.drawing import Drawer, Palette
from semantics.grammars.kinds import Kind, Token
from semantics.rules.notation import Rule, State
from semantics.runtime.choices import Seeded
from semantics.syntax.tree import Node

QUOTED = re.compile(r"""["']([^\s"'`]+)["']""")
DEEPEST = 3
MOST_DRAWS, ENOUGH_DRAWS, SIZES = 20_000, 1500, (2, 3, 5, 8)
WORD_SHARE = 0.6


def words_in(rules: Iterable[Rule | State], domains: Iterable[Any] = ()) -> list[str]:
    """Return the strings in some rules, and in the functions and tables of `domains.py`."""
    quoted = QUOTED.findall("\n".join([each.span.text for each in rules]))
    return list(dict.fromkeys([*quoted, *_strings(domains, DEEPEST)]))


def _strings(things: Iterable[Any], depth: int) -> Iterator[str]:
    for thing in things:
        inside: Iterable[Any] = ()
        if isinstance(thing, str):
            yield thing
        elif isinstance(thing, dict | tuple | list):
            inside = thing
        elif isinstance(thing, set | frozenset):
            inside = sorted(each for each in thing if isinstance(each, str))
        elif str(getattr(thing, "__module__", "")).partition(".")[0] in ("semantics", "builtins"):
            continue
        elif isinstance(thing, types.FunctionType):
            inside = thing.__code__.co_consts
        elif isinstance(thing, type):
            inside = [each for each in vars(thing).values() if type(each) is types.FunctionType]
        yield from _strings(inside, depth - 1) if depth else ()


class WordyDrawer(Drawer):
    """Draws a quoted name for most of the names."""

    words: Sequence[str] = ()

    def token(self, kind: Token) -> Any:
        word = self.choices.pick(self.words or [""])
        fits = kind.type is str and self.palette.grammar.is_token(kind.terminal, word)
        return word if fits and self.choices.chance(WORD_SHARE) else super().token(kind)


def seedlings(
    palette: Palette, root: Kind, words: Sequence[str], accepts: Callable[[Node], bool]
) -> list[Node]:
    """Return tiny programs, found by trial, for rules that ask for something such as a `main`."""
    drawer, found = WordyDrawer(palette, Seeded(0), lambda _: 1), list[Node]()
    drawer.words = words
    for draws in range(MOST_DRAWS):
        if accepts(tree := drawer.value(root, SIZES[draws % len(SIZES)])):
            found.append(tree)
        if found and draws >= ENOUGH_DRAWS:
            break
    counts = [
        sum(repr(tree).count(repr(word)) for word in words) for tree in found
    ]  # a needless word may do harm
    return [tree for tree, count in zip(found, counts, strict=True) if count == min(counts)]
