"""The tree of a Cocol grammar.

Nodes compare by identity, because the sets of a phrase depend on where it stands. A terminal is
known by its name in reports: a literal between double quotes, a token class by its own name.
"""

from __future__ import annotations

from collections.abc import Iterator

import attrs

from languages.cocol.charsets import CharSet
from semantics.text.source import Span


@attrs.frozen(eq=False)
class Node:
    span: Span


@attrs.frozen(eq=False)
class Terminal(Node):
    name: str
    weak: bool = False


@attrs.frozen(eq=False)
class NonTerminal(Node):
    name: str
    attributes: Span | None = None


@attrs.frozen(eq=False)
class Wildcard(Node):
    """ANY in a production."""


@attrs.frozen(eq=False)
class Sync(Node):
    pass


@attrs.frozen(eq=False)
class Action(Node):
    """Host code, which is the text of the span."""


@attrs.frozen(eq=False)
class Sequence(Node):
    items: tuple[Node, ...] = ()


@attrs.frozen(eq=False)
class Choice(Node):
    alternatives: tuple[Node, ...]


@attrs.frozen(eq=False)
class Option(Choice):
    """`[ x ]`, whose alternatives are x and nothing."""


@attrs.frozen(eq=False)
class Repeat(Choice):
    """`{ x }`, whose alternatives are x, after which the choice is made again, and nothing."""


@attrs.frozen(eq=False)
class Characters(Node):
    """In a token, one character of a set."""

    members: CharSet


@attrs.frozen(eq=False)
class Text(Node):
    """In a token, a string."""

    text: str


@attrs.frozen(eq=False)
class Context(Node):
    """In a token, `body CONTEXT ( following )`."""

    body: Node
    following: Node


@attrs.frozen(eq=False)
class Term:
    """One alternative of a token, with the context that must come after it."""

    body: Node
    context: Node | None = None


@attrs.frozen(eq=False)
class Token:
    """A token or a pragma. It has no terms if it asks for a scanner written by hand."""

    name: str
    span: Span
    terms: tuple[Term, ...]
    is_pragma: bool = False
    action: Action | None = None

    @property
    def literal(self) -> str | None:
        """The token's text if it is a single string. Any other token is a class."""
        match self.terms:
            case [Term(Text(text=text), None)]:
                return text
        return None


@attrs.frozen(eq=False)
class Comment:
    opener: str
    closer: str
    nested: bool


@attrs.frozen(eq=False)
class Production:
    name: str
    span: Span
    attributes: Span | None
    body: Node


@attrs.define(eq=False)
class Grammar:
    """A grammar as it was written, so its lists may declare a name twice."""

    goal: NonTerminal
    host_texts: tuple[Span, Span]
    """The host code before `COMPILER Name`, and that after it."""
    ignore_case: bool = False
    ignored: CharSet = attrs.Factory(CharSet)
    set_names: list[Span] = attrs.Factory(list)
    comments: list[Comment] = attrs.Factory(list)
    tokens: list[Token] = attrs.Factory(list)
    """The declared tokens and pragmas, and then the other literals of the productions."""
    productions: list[Production] = attrs.Factory(list)
    resolvers: list[Span] = attrs.Factory(list)


def parts(phrase: Node) -> tuple[Node, ...]:
    if isinstance(phrase, Sequence):
        return phrase.items
    return phrase.alternatives if isinstance(phrase, Choice) else ()


def walk(phrase: Node) -> Iterator[Node]:
    """Yield a phrase and every phrase inside it, in the order of the text."""
    waiting = [phrase]
    while waiting:
        yield (phrase := waiting.pop())
        waiting += reversed(parts(phrase))
