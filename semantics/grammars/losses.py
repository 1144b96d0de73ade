"""Finds what a grammar accepts and its trees then do not show."""

from __future__ import annotations

import itertools
import math
import re
from collections.abc import Iterator

from semantics.grammars.grammar import Grammar
from semantics.grammars.kinds import Kinds, Token, constructors_of, leaves
from semantics.syntax.field_lists import masked_text
from semantics.syntax.productions import Production, Symbol
from semantics.syntax.terminals import place_of, samples
from semantics.text.diagnostics import Diagnostic

PUNCTUATION = {*",;:.|=()[]{}", ":=", "->", "=>"}


def losses(kinds: Kinds) -> Iterator[Diagnostic]:
    """Yield a warning wherever texts that seem to mean different things give one tree."""
    grammar = kinds.grammar
    if grammar.cut.lists:
        yield from _dropped_choices(grammar)
        yield from _merged_lists(kinds)
        yield from _fractions(grammar)


def _dropped_choices(grammar: Grammar) -> Iterator[Diagnostic]:
    """Warn of a choice such as `("+" | "-")` or `["rec"]`, of which the node keeps no trace."""
    groups: dict[object, list[Production]] = {}
    for production in grammar.all:
        is_dropped_on_purpose = production.rule.startswith("_")
        if grammar.makes(production) and not (
            is_dropped_on_purpose or grammar.is_by_hand(production)
        ):
            kept = tuple([symbol for symbol in production.symbols if symbol.is_kept])
            groups.setdefault((production.rule, production.name, kept), []).append(production)
    text = "\n".join(map(masked_text, grammar.grammars))
    for group in groups.values():
        pairs = (pair for pair in itertools.combinations(group, 2) if _differ(grammar, *pair))
        for a, b in itertools.islice(pairs, 1):
            if len(re.findall(rf"->\s*{a.name}\b", text)) < 2:  # else each says what it makes
                message = f"`{grammar.shown(a)}` and `{grammar.shown(b)}` give the same tree"
                hint = (
                    "quoted words are dropped; keep the choice with a rule that begins with `!`,"
                    " or put words that mean the same in a rule that begins with `_`"
                )
                yield Diagnostic(message, grammar.place(a), hint)


def _differ(grammar: Grammar, a: Production, b: Production) -> bool:
    """True if the words of two productions differ in more than punctuation or spelling."""
    own, other = [
        {grammar.literals.get(s.name, ",") for s in each.written if not s.is_kept} - PUNCTUATION
        for each in (a, b)
    ]
    words = own ^ other
    # A word beside a sign, as in "fun" | "λ" or "and" | "&&", is another spelling of it.
    return all(map(str.isascii, words)) and len(set(map(str.isalpha, words))) == 1


def _merged_lists(kinds: Kinds) -> Iterator[Diagnostic]:
    """Warn of two repeated parts in one tuple, if nothing tells where the first ends."""
    grammar = kinds.grammar
    for production in grammar.all:
        if production.rule.startswith("_") or grammar.is_by_hand(production):
            continue
        repeated = [s for s in production.symbols if s.is_spliced and _is_repeated(grammar, s)]
        items = [_items(kinds, symbol) for symbol in repeated]
        if any(a & b for a, b in itertools.combinations(items, 2)):
            message = f"two repeated parts of `{grammar.shown(production)}` run into one list"
            hint = "give each a rule of its own, which makes it one tuple"
            yield Diagnostic(message, grammar.place(production), hint)


def _is_repeated(grammar: Grammar, symbol: Symbol) -> bool:
    return any(grammar.counts(each)[1] == math.inf for each in grammar.of[symbol.name])


def _items(kinds: Kinds, symbol: Symbol) -> set[str]:
    """Return the constructors and the terminals of the items of a repeated part."""
    found = [leaf for slot in kinds.grammar.slots([symbol]) for leaf in leaves(kinds.of(slot))]
    terminals = {leaf.terminal for leaf in found if isinstance(leaf, Token)}
    return terminals.union(*map(constructors_of, found))


def _fractions(grammar: Grammar) -> Iterator[Diagnostic]:
    """Warn if NUMBER, which is read as an integer, matches other texts, as Lark's own does."""
    for text in sorted(samples(grammar, "NUMBER") if "NUMBER" in grammar.patterns else (), key=len):
        try:
            grammar.converted("NUMBER", text)
        except ValueError:
            message = f"NUMBER is read as an integer, but it also matches {text!r}"
            hint = "write `NUMBER: /[0-9]+/`, and give other numerals a terminal of their own"
            yield Diagnostic(message, place_of(grammar, "NUMBER"), hint)
            return
