"""Converts Lark's parse tree to the language's own syntax tree."""

from __future__ import annotations

import functools
import re
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from semantics.runtime.numerals import integer
from semantics.syntax.tree import Node
from semantics.text.diagnostics import Diagnostic, error
from semantics.text.source import Source, Span

if TYPE_CHECKING:
    from lark import Token, Tree

    from semantics.syntax.field_lists import FieldList


@functools.cache
def production_name(constructor: str) -> str:
    """Return the name that a grammar uses for a constructor: `if_else` for IfElse."""
    return re.sub(r"(?<=[a-z0-9])(?=[A-Z])", "_", constructor).lower()


class Builder:
    """Builds a tree from the bottom up. For each production that the grammar recognised:

    - a method of its name is called with its children; failing that,
    - the constructor of its name is called with them, as its list of fields says; failing that,
    - its children make a tuple.

    A token becomes its text, unless there is a method with the terminal's name.
    """

    enclosures = {"(*": "*)"}
    """Maps each opener of a comment or string to its closer, to report one that is left open."""
    synonyms: Mapping[str, str] = {}
    """Maps alternative spellings of tokens to the usual ones, which trees and messages use."""

    _field_lists: Mapping[str, FieldList] = {}

    def __init__(self, source: Source, constructors: Mapping[str, type[Node]]) -> None:
        self.source = source
        self.span = Span(source, 0, 0)
        """The text that is being built into a node."""
        self.diagnostics: list[Diagnostic] = []
        self._classes = constructors

    @functools.cached_property
    def _constructors(self) -> dict[str, type[Node]]:
        return {production_name(name): cls for name, cls in self._classes.items()}

    def error(self, message: str, span: Span | None = None, hint: str = "") -> None:
        self.diagnostics.append(Diagnostic(message, span or self.span, hint))

    def scannable(self) -> str:
        """Return the text for the parser to read.

        Override this to blank out what no regular expression can match, such as nested comments.
        Every other character must keep its position.
        """
        return self.source.text

    def advice(self, found: Span, expected: set[str]) -> str:
        """Return a hint for a syntax error, given the text found and the tokens expected."""
        return ""

    def NUMBER(self, text: str) -> int:
        try:
            return integer(text)
        except ValueError as problem:
            self.error(str(problem))
            return 0

    def _build(self, root: Tree[Token]) -> Any:
        from lark import Tree

        order = [root]
        for tree in order:
            order += [child for child in tree.children if isinstance(child, Tree)]
        built: dict[int, Any] = {}
        for tree in reversed(order):
            parts = [
                built.pop(id(child)) if isinstance(child, Tree) else self._token(child)
                for child in tree.children
            ]
            if not tree.meta.empty:
                self.span = Span(self.source, tree.meta.start_pos, tree.meta.end_pos)
            built[id(tree)] = self._production(str(tree.data), parts)
        return built[id(root)]

    def _token(self, token: Token | None) -> Any:
        if token is None:  # an [optional] part that is absent
            return None
        if convert := getattr(self, token.type, None):
            self.span = Span(self.source, token.start_pos or 0, token.end_pos or 0)
            return convert(str(token))
        return self.synonyms.get(str(token), str(token))

    def _production(self, name: str, parts: list[Any]) -> Any:
        fields = self._field_lists.get(name)
        if method := self._method(fields.production if fields else name):
            made = method(self, *parts)
        elif fields:
            made = self._classes[fields.constructor](**fields.filled(parts))
        elif constructor := self._constructors.get(name):
            made = self._construct(constructor, parts)
        else:
            return tuple(parts)
        if isinstance(made, Node) and made.span is None:
            object.__setattr__(made, "span", self.span)  # safe, as the node is not shared yet
        return made

    @classmethod
    def _method(cls, production: str) -> Any:
        return None if hasattr(Builder, production) else getattr(cls, production, None)

    def _construct(self, constructor: type[Node], parts: list[Any]) -> Node:
        try:
            return constructor(*parts)
        except TypeError:
            wanted = f"{constructor.__name__}({', '.join(constructor.__match_args__)})"
            found = f"the language's grammar finds {len(parts)} parts here"
            hint = "a repeated part needs a production of its own, which makes it one tuple"
            raise error(f"{found}, which do not fit {wanted}", self.span, hint) from None
