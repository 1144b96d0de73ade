"""Erases a kind of type from a whole program, with the phrases that build it and take it apart.

A smaller type in one place needs smaller phrases in many others, so no local edit finds it. For
pairs, every `s * t` becomes `s`, every `(a, b)` becomes `a`, and every `fst e` becomes `e`. Which
nodes go together is read off the static rules.
"""

from __future__ import annotations

import functools
from collections.abc import Iterator

from proofs.shrinking.edits import Edit, Stock
from semantics.definition.language import Language
from semantics.logic.inferences import Derive, Inference
from semantics.logic.shapes import Construction, Shape, Variable
from semantics.syntax.sites import Site
from semantics.syntax.tree import Node, is_constructor, rebuilt

Erasure = dict[type, str]
"""For each constructor, the field that takes the place of its nodes."""


def eraser(language: Language) -> Edit:
    """Return the edit that tries each erasure. It applies at any phrase, to all below it."""

    def erase(site: Site, stock: Stock) -> Iterator[Node]:
        for erasure in _erasures(language) if isinstance(site.value, Node) else ():
            if (erased := rebuilt(site.value, functools.partial(_kept, erasure))) != site.value:
                yield site.replaced(erased)

    return erase


def _kept(erasure: Erasure, phrase: Node) -> Node:
    part = getattr(phrase, erasure.get(type(phrase), ""), None)
    return part if isinstance(part, Node) else phrase


@functools.lru_cache(maxsize=8)
def _erasures(language: Language) -> list[Erasure]:
    found: dict[tuple[type, str], Erasure] = {}
    for rule in language.declared.theory.statics:
        for type_, field, node, kept in _links(rule):
            found.setdefault((type_, field), {type_: field}).setdefault(node, kept)
    return list(found.values())


def _links(rule: Inference) -> Iterator[tuple[type, str, type, str]]:
    """Yield a type's constructor and a field of it, with a node and the field to keep of that.

    Either the node's type has the part's type in that field, or the other way round.
    """
    for premise in rule.premises:
        if isinstance(premise, Derive):
            for node, kept in _holders(rule.subject, premise.subject):
                built = _holders(rule.result, premise.result)
                pairs = built + _holders(premise.result, rule.result)
                yield from ((type_, field, node, kept) for type_, field in pairs)


def _holders(whole: Shape, part: Shape) -> list[tuple[type, str]]:
    """Return the constructor and the fields at which a shape has a variable."""
    if not (
        isinstance(whole, Construction) and is_constructor(whole.cls) and isinstance(part, Variable)
    ):
        return []
    return [(whole.cls, n) for n, each in whole.fields if getattr(each, "name", "") == part.name]
