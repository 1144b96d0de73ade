"""Takes trees from the nodes of one language to those of the next, and back.

Inside a pass, a node that both languages have under one name and with the same fields is one node:
the source's. So a type needs no translating, and equals its twin. A tree gets the next language's
own classes when it leaves the pass.
"""

from __future__ import annotations

import functools
from collections.abc import Callable, Mapping
from typing import Any, cast

from semantics.syntax.tree import SEQUENCES, Node
from semantics.text.source import Span

Classes = Callable[[type[Node]], type[Node]]
Constructors = Mapping[str, type[Node]]


class Bridge:
    def __init__(self, source: Constructors, into: Constructors) -> None:
        namesakes = [(cls, into[name]) for name, cls in source.items() if name in into]
        self.twins = {a: b for a, b in namesakes if {*a.__match_args__} == {*b.__match_args__}}
        """The next language's class for each node that can be copied."""
        self._shared = {b: a for a, b in namesakes if a.__match_args__ == b.__match_args__}
        self.inside = {name: self._shared.get(cls, cls) for name, cls in into.items()}
        """The next language's constructors, as they are inside the pass."""
        self._copies = {cls: cls for cls in self.inside.values()}
        self._copies |= {a: self.inside[a.__name__] for a in self.twins}
        self.source = source
        self._into, self._inside = _by_name(into), _by_name(self.inside, source)
        self.homonyms = {a.__name__ for a, b in namesakes if b not in self._shared}
        """The names that the two languages give to different nodes."""

    def forwards(self, value: Any) -> Any:
        return _converted(value, self._into, None)

    def entering(self, value: Any) -> Any:
        """Give the source's classes to a value that may come from an earlier language."""
        return _converted(value, _by_name(self.source), None)

    def backwards(self, value: Any) -> Any:
        return _converted(value, self._inside, None)

    def copy(
        self, subject: Any, translate: Callable[[Any], Any], made: dict[int, Any], failure: Any
    ) -> Any:
        """Return a subject with its parts translated, or `failure` if the next language lacks it.

        `made` has the translations of parts that a rule asked for before it failed, by identity.
        """
        if not isinstance(subject, Node):
            return _translated(subject, translate, made)
        if not (cls := self._copies.get(type(subject))):
            return failure
        names = subject.__match_args__
        parts = {name: _translated(getattr(subject, name), translate, made) for name in names}
        return cls(**parts, span=subject.span)


def _by_name(*languages: Constructors) -> Classes:
    """Return the function from a class to the one with its name and its fields, if any has."""

    def twin(cls: type[Node]) -> type[Node]:
        namesakes = filter(None, [each.get(cls.__name__) for each in languages])
        return next((c for c in namesakes if {*c.__match_args__} == {*cls.__match_args__}), cls)

    return cast(Classes, functools.cache(twin))


def _translated(part: Any, translate: Callable[[Any], Any], made: dict[int, Any]) -> Any:
    """Translate a field. An item of a list may become any number of items."""
    if isinstance(part, Node):
        return made.pop(id(part)) if id(part) in made else translate(part)
    if type(part) not in SEQUENCES:
        return part
    if part and id(part) in made:
        return made.pop(id(part))
    items: list[Any] = []
    for item in part:
        new = _translated(item, translate, made)
        items += new if isinstance(item, Node) and type(new) in SEQUENCES else [new]
    return tuple(items)


def _converted(value: Any, classes: Classes, around: Span | None) -> Any:
    """Change the classes in a value. A node without a place gets that of the node around it."""
    if isinstance(value, Node):
        cls, span = classes(type(value)), value.span or around
        parts = [_converted(getattr(value, name), classes, span) for name in cls.__match_args__]
        return cls(*parts, span=span)
    if type(value) in SEQUENCES:
        return tuple([_converted(item, classes, around) for item in value])
    if isinstance(value, dict):
        return {key: _converted(item, classes, around) for key, item in value.items()}
    return value
