"""The abstract syntax of a grammar: its sorts, without precedence levels and mere brackets."""

from __future__ import annotations

import functools
from collections.abc import Collection

import attrs

from semantics.grammars.ebnf import (
    Choice,
    Ebnf,
    Item,
    Name,
    Option,
    Repetition,
    Series,
    Word,
    names_in,
    optional,
)
from semantics.grammars.grammar import Grammar

BRACKETS = {("(", ")"), ("[", "]"), ("{", "}")}
LONGEST_INLINED = 3
"""The items that a rule of one alternative may have, to be written out wherever it is used."""


class AbstractSyntax:
    """`named` are the rules that have metavariables, which therefore stay in sight."""

    def __init__(self, grammar: Grammar, named: Collection[str]) -> None:
        self.rules, self.named = Ebnf(grammar).rules, set(named)
        self.levels = {rule: [rule] for rule in self.rules}
        """For each rule, the rules of its sort, in the order of the grammar."""
        self._join_levels()

    def sort_of(self, rule: str) -> str:
        """Return the first rule of a rule's sort, which names it. A terminal is its own sort."""
        levels = self.levels.get(rule, [rule])
        return next((level for level in levels if level != "start"), rule)

    @functools.cached_property
    def sorts(self) -> dict[str, list[Series]]:
        """The alternatives of each sort that is not written out where it is used."""
        names = dict.fromkeys(map(self.sort_of, self.rules))
        kept = [name for name in names if not self._is_inlined(name)]
        return {n: list(dict.fromkeys(map(self._series, self._alternatives(n)))) for n in kept}

    @functools.cached_property
    def nodes(self) -> dict[str, list[Series]]:
        """The alternatives that make each node, as they are written."""
        nodes: dict[str, list[Series]] = {}
        for alternatives in self.rules.values():
            for each in alternatives:
                nodes.setdefault(each.node, []).append(each)
        return nodes

    # Precedence levels

    def _join_levels(self) -> None:
        """Join the rules that lead to each other, and then those that only the other one uses."""
        steps = [(rule, inner) for rule in self.rules for inner in self._handed_on(rule)]
        for rule, inner in steps:
            if rule in self._below(inner):
                self._join(rule, inner)
        while joinable := [step for step in steps if self._is_mere_level(*step)]:
            self._join(*joinable[0])

    def _handed_on(self, rule: str) -> list[str]:
        return list(filter(None, map(_inner_rule, self.rules[rule])))

    def _below(self, rule: str) -> list[str]:
        found = [rule]
        for each in found:
            found += [inner for inner in self._handed_on(each) if inner not in found]
        return found

    def _is_mere_level(self, rule: str, inner: str) -> bool:
        outer, own = set(self.levels[rule]), set(self.levels[inner])
        if outer == own or (outer & self.named and own & self.named):
            return False
        is_bare = Series((Name(inner),)) in self.rules[rule]
        is_used_elsewhere = any(self._uses(each) & own for each in set(self.rules) - outer - own)
        return is_bare and not is_used_elsewhere

    def _uses(self, rule: str) -> set[str]:
        return {each.name for series in self.rules[rule] for each in names_in(series)}

    def _join(self, rule: str, inner: str) -> None:
        both = [each for each in self.rules if each in self.levels[rule] + self.levels[inner]]
        self.levels |= dict.fromkeys(both, both)

    def _alternatives(self, sort: str) -> list[Series]:
        """Papers begin with the atoms, so the tightest level comes first."""
        levels = self.levels[sort]
        written = [each for level in reversed(levels) for each in self.rules[level]]
        return [each for each in written if _inner_rule(each) not in levels]

    # Rules that are written out

    def _is_inlined(self, sort: str) -> bool:
        """True for a rule of one alternative that is short and plain, and has no metavariable."""
        levels, alternatives = self.levels[sort], self._alternatives(sort)
        if len(alternatives) != 1 or {"start", *self.named} & set(levels):
            return False
        [only] = alternatives
        is_plain = all(isinstance(item, Word | Name | Repetition) for item in only.items)
        if not is_plain or len(only.items) > LONGEST_INLINED:
            return False
        inside = [sort]
        for each in inside:  # a rule that leads to itself through such rules would never end
            if len(its := self._alternatives(each)) == 1:
                used = [self.sort_of(n.name) for n in names_in(its[0]) if not n.is_terminal]
                if sort in used:
                    return False
                inside += [name for name in used if name not in inside]
        return True

    def _series(self, series: Series) -> Series:
        return attrs.evolve(series, items=tuple(map(self._folded, series.items)))

    def _folded(self, item: Item) -> Item:
        match item:
            case Name(name, False) if self._is_inlined(sort := self.sort_of(name)):
                only = self._series(self._alternatives(sort)[0])
                return only.items[0] if len(only.items) == 1 else only
            case Name(name, False):
                return attrs.evolve(item, name=self.sort_of(name))
            case Series():
                return self._series(item)
            case Choice(items):
                return Choice(tuple(map(self._folded, items)))
            case Repetition(inner):
                return attrs.evolve(item, item=self._folded(inner))
            case Option(inner):
                return optional(self._folded(inner))
        return item


def _inner_rule(series: Series) -> str | None:
    """Return the rule whose phrase an alternative hands on, as it is or in brackets."""
    match series.items:
        case [Name(name, False)] if not series.node:
            return name
        case [Word(left), Name(name, False), Word(right)] if not series.node:
            return name if (left, right) in BRACKETS else None
    return None
