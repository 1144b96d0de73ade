"""Puts a node into a finished program, whatever generator has made that."""

from __future__ import annotations

import contextlib
from collections.abc import Collection
from typing import Any

from semantics.backwards.drawing import Drawer
from semantics.definition.schema import Schema
from semantics.grammars.kinds import Phrase, Token
from semantics.runtime.choices import Choices
from semantics.syntax.sites import sites_of
from semantics.syntax.tree import Node

TRIES, SIZE = 12, 6


def grafted(schema: Schema, tree: Node, constructor: type[Node], choices: Choices) -> Node:
    """Return a well-formed tree with a new node in the place of a phrase, or else the old tree."""
    phrases = [site for site in sites_of(tree)[1:] if isinstance(site.value, Node | None)]
    sites = [s for s in phrases if constructor in schema.constructors(schema.kind(s.field))]
    for _ in range(TRIES if sites else 0):
        site = choices.pick(sites)
        # What is near the place is likely to be in scope there, and to have the right type.
        around = choices.pick((site.value, site.value, site.parent and site.parent.value, tree))
        parts = Parts(schema, [each.value for each in sites_of(around)], choices)
        with contextlib.suppress(LookupError, TypeError, ValueError):  # the parts make no node
            new = site.replaced(constructor(*parts.value(schema.fields(constructor), SIZE)))
            if schema.is_program(new):
                return new
    return tree


class Parts(Drawer):
    """Fills the fields of a new node with phrases and names that a program has, where it can."""

    def __init__(self, schema: Schema, values: list[Any], choices: Choices) -> None:
        super().__init__(schema.language.declared.palette, choices, lambda _: 1)
        self.schema, self.values = schema, values

    def token(self, kind: Token) -> Any:
        names = [value for value in self.values if type(value) is str] or ["x"]
        return self.choices.pick(self.schema.values(kind, names, [self.choices.below(10)]))

    def phrase(self, kind: Phrase, size: int, judged: Collection[str]) -> Any:
        old = [value for value in self.values if type(value).__name__ in kind.constructors]
        return self.choices.pick(old) if old else super().phrase(kind, size, judged)
