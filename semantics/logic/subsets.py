"""Named subsets of a language, such as the chapters of a course.

A subset says which nodes a program may have, each by a pattern. It changes no program's meaning.
"""

from __future__ import annotations

import ast
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import attrs

from semantics.logic.shapes import Bindings, Construction, Literal, Shape, Variable, head
from semantics.logic.translation import Translator
from semantics.rules.fragments import parse_fragment
from semantics.rules.notation import Equation
from semantics.syntax.tree import Node, all_nodes, is_constructor
from semantics.text.diagnostics import did_you_mean, error
from semantics.text.source import Span

WHOLE = "all"
BASE = re.compile(r"(?P<name>[\w-]+)\s+(?P<verb>with|without)\b")


@attrs.frozen
class Item:
    """Some classes of nodes, and the pattern that a node of them must match, unless any will do."""

    classes: frozenset[type]
    shape: Shape | None
    is_allowed: bool


@attrs.frozen
class Subset:
    name: str
    span: Span
    items: tuple[Item, ...]
    """The last that a node matches says whether it is allowed."""
    nodes: frozenset[type]
    """The constructors of the whole language."""

    def allows(self, node: Node) -> bool:
        for item in reversed(self.items):
            if type(node) in item.classes and (
                not item.shape or item.shape.match(node, Bindings())
            ):
                return item.is_allowed
        return type(node) not in self.nodes  # the generator's holes are no part of any language

    def strays(self, tree: Node) -> Iterator[Node]:
        return (node for node in all_nodes(tree) if not self.allows(node))

    def holds(self, tree: Node) -> bool:
        return next(self.strays(tree), None) is None

    @property
    def literals(self) -> list[Any]:
        shapes = [item.shape for item in self.items if item.shape]
        for shape in shapes:
            shapes += shape.parts
        return [shape.value for shape in shapes if isinstance(shape, Literal)]

    @property
    def excluded(self) -> frozenset[str]:
        """The names of the constructors of which no node is allowed."""
        possible: frozenset[type] = frozenset()
        for item in self.items:
            if item.is_allowed or not item.shape:
                possible = possible | item.classes if item.is_allowed else possible - item.classes
        return frozenset(cls.__name__ for cls in self.nodes - possible)


def subsets_of(equations: Mapping[str, Equation], names: Mapping[str, Any]) -> dict[str, Subset]:
    """Read the `subset` lines. `names` are the language's constructors and sorts."""
    nodes = frozenset(cls for cls in names.values() if is_constructor(cls))
    bases: dict[str, Sequence[Item]] = {WHOLE: [Item(nodes, None, True)]}
    subsets = {}
    for name, equation in equations.items():
        listed, items, is_allowed = equation.right, list[Item](), True
        if listed.text in bases and listed.text not in names:
            bases[name] = bases[listed.text]
            subsets[name] = Subset(name, equation.span, tuple(bases[name]), nodes)
            continue
        if base := BASE.match(listed.text):
            if base["name"] not in bases:
                message = f"no subset '{base['name']}' is declared above this one"
                raise error(
                    message, listed.part(*base.span("name")), did_you_mean(base["name"], bases)
                )
            items, is_allowed = [*bases[base["name"]]], base["verb"] == "with"
            listed = listed.part(base.end(), len(listed.text))
        bases[name] = items = [*items, *_items(listed, names, nodes, is_allowed)]
        subsets[name] = Subset(name, equation.span, tuple(items), nodes)
    return subsets


def _items(
    listed: Span, names: Mapping[str, Any], nodes: frozenset[type], is_allowed: bool
) -> Iterator[Item]:
    fragment = parse_fragment(listed, "pattern")
    whole = fragment.tree
    for pattern in whole.patterns if isinstance(whole, ast.MatchSequence) else [whole]:
        shape: Shape | None = None
        if isinstance(pattern, ast.MatchAs) and not pattern.pattern:  # a bare name is a whole class
            if (name := pattern.name or "_") not in names:
                raise fragment.error(
                    f"there is no node '{name}'", pattern, did_you_mean(name, names)
                )
            heads: Sequence[type] = [names[name]]
        else:
            shape = Translator(dict(names)).pattern_of(pattern, fragment)
            heads = head(shape) or ()
        if not (classes := frozenset(cls for cls in nodes if issubclass(cls, tuple(heads)))):
            raise fragment.error("a subset lists nodes, by their names or by patterns", pattern)
        yield Item(classes, None if shape is None or _takes_any(shape) else shape, is_allowed)


def _takes_any(shape: Shape) -> bool:
    """True for a constructor with a different variable for each field."""
    names = {part.name for part in shape.parts if isinstance(part, Variable)}
    return isinstance(shape, Construction) and len(names) == len(shape.parts)
