"""Puts a node into a finished program, whatever generator has made that."""

from __future__ import annotations

import contextlib
from typing import Any

from semantics.definition.schema import Schema
from semantics.grammars.kinds import Constant, Kind, OneOf, Phrase, Row, Token
from semantics.runtime.choices import Choices
from semantics.syntax.sites import sites_of
from semantics.syntax.tree import Node

TRIES, DEEPEST_NEW, LONGEST_LIST = 12, 3, 3


def grafted(schema: Schema, tree: Node, constructor: type[Node], choices: Choices) -> Node:
    """Return a well-formed tree with a new node in the place of a phrase, or else the old tree."""
    phrases = [site for site in sites_of(tree)[1:] if isinstance(site.value, Node | None)]
    sites = [s for s in phrases if constructor in schema.constructors(schema.kind(s.field))]
    for _ in range(TRIES if sites else 0):
        site = choices.pick(sites)
        # What is near the place is likely to be in scope there, and to have the right type.
        around = choices.pick((site.value, site.value, site.parent and site.parent.value, tree))
        parts = Parts(schema, [each.value for each in sites_of(around)], choices)
        with contextlib.suppress(IndexError, TypeError, ValueError):  # the parts make no node
            if schema.is_program(new := site.replaced(parts.node(constructor, DEEPEST_NEW))):
                return new
    return tree


class Parts:
    """Fills the fields of a new node with some values of a program."""

    def __init__(self, schema: Schema, values: list[Any], choices: Choices) -> None:
        self.schema, self.values, self.choices = schema, values, choices

    def node(self, constructor: type[Node], depth: int) -> Node:
        return constructor(*self.value(self.schema.fields(constructor), depth - 1))

    def value(self, kind: Kind, depth: int) -> Any:
        pick = self.choices.pick
        match kind:
            case Constant(value):
                return value
            case Token():
                names = [value for value in self.values if type(value) is str] or ["x"]
                return pick(self.schema.values(kind, names, [self.choices.below(10)]))
            case Phrase():
                classes = self.schema.constructors(kind)
                old = [value for value in self.values if type(value) in classes]
                return pick(old) if old or not depth else self.node(pick(classes), depth)
            case OneOf(kinds):
                return self.value(pick(kinds), depth)
            case Row(kinds):
                return tuple(self.value(each, depth) for each in kinds)
        length = min(max(self.choices.between(0, LONGEST_LIST), kind.least), kind.most)
        return tuple(self.value(kind.item, depth) for _ in range(int(length)))
