"""Finds what a node's text field can hold: certain words, such as operators, or any name.

A word that was overlooked would get no case. So besides those in the relation and in the rules'
patterns, each text of each terminal of the grammar is tried in a generated program.
"""

from __future__ import annotations

import functools
from collections.abc import Iterator, Mapping, Sequence

from proofs.induction.terminals import spellings
from proofs.symbolic.paths import Cut
from semantics.definition.language import Language
from semantics.definition.schema import UNLIKELY_NAME
from semantics.rules.steps import SUBJECT, Guard
from semantics.syntax.sites import Site
from semantics.syntax.tree import Node


class Words:
    def __init__(self, language: Language, listed: Mapping[tuple[type, str], Sequence[str]]):
        self.language, self.schema = language, language.schema
        # Keyed by class name, since an extension may have replaced the constructor.
        self.listed = {(cls.__name__, field): words for (cls, field), words in listed.items()}
        self.of = functools.cache(self._of)

    def _of(self, cls: type[Node], field: str) -> list[str | None]:
        """Return the words that a field can hold, and None if it can also hold any name."""
        listed = self.listed.get((cls.__name__, field), ())
        matched, takes_others = self._matched(cls, field)
        words: list[str | None] = [*listed, *matched]
        if takes_others and not listed:
            words.append(None)
        elif (host := self._host(cls, field)) is None:
            if not listed:
                raise Cut(
                    f"the words that {cls.__name__}.{field} can hold are not known: the relation's "
                    "`words` does not list them, and no generated program has one"
                )
            words += [None] * takes_others
        elif self.schema.fits(UNLIKELY_NAME, [host]):
            words.append(None)
        else:
            words += [host.value, *self._of_terminals(host)]
        return list(dict.fromkeys(words))

    def _of_terminals(self, host: Site) -> Iterator[str | None]:
        """Yield the texts that can stand at a place, and None for a terminal with too many."""
        for terminal in self.language.parser.lark.terminals:
            texts, are_all = spellings(terminal.pattern.to_regexp())
            if are_all:
                yield from (text for text in texts if self.schema.fits(text, [host]))
            elif any(self.schema.fits(text, [host]) for text in texts[:1] + texts[-1:]):
                yield None

    def _matched(self, cls: type, field: str) -> tuple[list[str], bool]:
        """Return the words in the rules' patterns, and whether some rule takes other words too."""
        question = "value", f"{SUBJECT}__{field}"
        rules = [
            [p.step.facts for p in flat.steps if isinstance(p.step, Guard)]
            for flat in self.language.ruleset.flats
            if cls in (flat.subject_types or ())
        ]
        answers = [[word for facts in rule for word in facts.get(question, ())] for rule in rules]
        words = {word for rule in answers for word in rule if type(word) is str}
        return sorted(words), not rules or not all(answers)

    def _host(self, cls: type[Node], field: str) -> Site | None:
        """Return a use of the field in a small program that survives printing and parsing."""
        hosts = [host for host in self.schema.hosts((cls, field)) if type(host.value) is str]
        return hosts[0] if hosts and self.language.reads_back(hosts[0].root) else None
