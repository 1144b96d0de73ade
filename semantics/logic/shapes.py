"""Patterns and terms as data. One shape can take a value apart, and can build it."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence, Set
from typing import Any

from semantics.syntax.tree import SEQUENCES as SEQUENCES
from semantics.syntax.tree import Node


class Unsettled:
    """A value that has no constructor, and says for itself how a pattern matches it."""

    __slots__ = ()

    def meets(self, shape: Shape, bound: Bindings) -> bool:
        raise NotImplementedError


class Unknown(Unsettled):
    """The result of a premise that has failed. It matches anything, so that no error follows."""

    def meets(self, shape: Shape, bound: Bindings) -> bool:
        for name in shape.variables:
            bound.setdefault(name, self)
        return True

    def __repr__(self) -> str:
        return "?"


UNKNOWN = Unknown()


def same(a: Any, b: Any) -> bool:
    """True if two values are equal, wherever both are known. A list may equal a tuple, and
    a set a frozenset. No number equals a truth value, nor an integer a float.
    """
    if a is b:
        return True
    if isinstance(a, Node) and type(a) is type(b):
        for name in a.__match_args__:  # noqa: SIM110 (`all` would use the C stack)
            if not same(getattr(a, name), getattr(b, name)):
                return False
        return True
    if a is UNKNOWN or b is UNKNOWN:
        return True
    if type(a) in SEQUENCES and type(b) in SEQUENCES:
        return len(a) == len(b) and all([same(x, y) for x, y in zip(a, b, strict=True)])
    return (type(a) is type(b) or _are_alike(a, b)) and bool(a == b)


def _are_alike(a: Any, b: Any) -> bool:
    return any(isinstance(a, kinds) and isinstance(b, kinds) for kinds in (Set, dict))


def has_unknown(value: Any) -> bool:
    """True if a value or a part of it is unknown. An environment is known, whatever it holds."""
    waiting = [value]
    for each in waiting:
        if each is UNKNOWN:
            return True
        if type(each) in SEQUENCES:
            waiting += each
        elif not getattr(each, "span", None):  # what the user has written is known
            waiting += [getattr(each, name) for name in getattr(type(each), "__match_args__", ())]
    return False


class Bindings(dict[str, Any]):
    """The values of a rule's variables. Compiled terms read it as a dict."""

    __slots__ = ()

    def branch(self, more: Mapping[str, Any] | None = None) -> Bindings:
        """Return a copy in which something can be tried without harm to these bindings."""
        return Bindings({**self, **more} if more else self)


class Shape:
    """A pattern or a term. Matching binds the variables that are unbound, and compares the rest."""

    variables: frozenset[str] = frozenset()
    parts: Sequence[Shape] = ()
    is_invertible = True
    """True if no part is computed, so that matching finds all the variables."""
    is_buildable = True
    equal: Callable[[Any, Any], bool] = staticmethod(same)
    """How it compares values. A language may have it unify them, or ignore bound names."""

    def _take(self, parts: Sequence[Shape]) -> None:
        self.parts = parts
        self.variables = frozenset().union(*[part.variables for part in parts])
        self.is_invertible = all(part.is_invertible for part in parts)
        self.is_buildable = all(part.is_buildable for part in parts)

    def match(self, value: Any, bound: Bindings) -> bool:
        raise NotImplementedError

    def build(self, bound: Bindings) -> Any:
        raise NotImplementedError

    def _if_unsettled(self, value: Any, bound: Bindings) -> bool:
        """Finish a match that has found the wrong kind of value."""
        return isinstance(value, Unsettled) and value.meets(self, bound)


class Variable(Shape):
    def __init__(self, name: str) -> None:
        self.name, self.variables = name, frozenset([name])

    def match(self, value: Any, bound: Bindings) -> bool:
        known = bound.setdefault(self.name, value)
        return known is value or self.equal(known, value)

    def build(self, bound: Bindings) -> Any:
        return bound[self.name]


class Literal(Shape):
    def __init__(self, value: Any) -> None:
        self.value = value

    def match(self, value: Any, bound: Bindings) -> bool:
        return self.equal(self.value, value)

    def build(self, bound: Bindings) -> Any:
        return self.value


class Construction(Shape):
    """A constructor with a shape for each of its fields."""

    def __init__(self, cls: Any, names: Sequence[str], parts: Sequence[Shape]) -> None:
        self._take(parts)
        self.cls, self.fields = cls, tuple(zip(names, parts, strict=True))
        self.is_buildable &= tuple(names) == getattr(cls, "__match_args__", None)
        self.is_builtin = cls.__module__ == "builtins" and cls not in (object, dict)

    def match(self, value: Any, bound: Bindings) -> bool:
        if type(value) is not self.cls and (self.is_builtin or not isinstance(value, self.cls)):
            return self._if_unsettled(value, bound)
        for name, part in self.fields:  # noqa: SIM110 (a loop is quicker)
            if not part.match(getattr(value, name), bound):
                return False
        return True

    def build(self, bound: Bindings) -> Any:
        return self.cls(*[part.build(bound) for part in self.parts])


class Items(Shape):
    """A tuple. The part at `starred` stands for any number of items."""

    def __init__(self, parts: Sequence[Shape], starred: int | None) -> None:
        self._take(parts)
        self.starred = starred

    def match(self, value: Any, bound: Bindings) -> bool:
        if type(value) not in SEQUENCES:
            return self._if_unsettled(value, bound)
        if (at := self.starred) is not None and len(value) >= len(self.parts) - 1:
            end = len(value) - (len(self.parts) - at - 1)
            value = (*value[:at], tuple(value[at:end]), *value[end:])
        pairs = zip(self.parts, value, strict=False)
        return len(value) == len(self.parts) and all([p.match(v, bound) for p, v in pairs])

    def build(self, bound: Bindings) -> Any:
        items = [part.build(bound) for part in self.parts]
        if (at := self.starred) is not None:
            if items[at] is UNKNOWN:
                return UNKNOWN
            items[at : at + 1] = items[at]
        return tuple(items)


class Alternatives(Shape):
    def __init__(self, parts: Sequence[Shape]) -> None:
        self._take(parts)
        self.is_buildable = False
        self.attempt: Callable[[Shape, Any, Bindings], bool] = lambda p, v, b: p.match(v, b)
        """Matches one alternative. With logic variables it must also undo a failure."""

    def match(self, value: Any, bound: Bindings) -> bool:
        for part in self.parts:
            if self.attempt(part, value, attempt := bound.branch()):
                bound |= attempt
                return True
        return False


class Named(Shape):
    """The pattern `inner as name`."""

    def __init__(self, inner: Shape, name: str) -> None:
        self._take([inner, Variable(name)])
        self.inner, self.name = inner, name

    def match(self, value: Any, bound: Bindings) -> bool:
        return self.inner.match(value, bound) and self.parts[1].match(value, bound)

    def build(self, bound: Bindings) -> Any:
        return bound[self.name] if self.name in bound else self.inner.build(bound)


class Through(Shape):
    """Matches what a function makes of a value, as `where t = instance(env[x])` needs."""

    def __init__(self, function: Callable[[Any], Any], inner: Shape) -> None:
        self._take([inner])
        self.function, self.is_buildable = function, False

    def match(self, value: Any, bound: Bindings) -> bool:
        return self.parts[0].match(self.function(value), bound)


class Computed(Shape):
    """Any other term. Its variables must be bound before it is built or matched."""

    is_invertible = False

    def __init__(
        self, function: Callable[[Bindings], Any], variables: frozenset[str], is_table: bool
    ) -> None:
        self.function, self.variables = function, variables
        self.is_table = is_table
        """True if it only stores or fetches its variables, so that unknown ones do no harm."""
        self.projection: tuple[str, str] | None = None
        """The list and the field, if the term is like `[p.type for p in ps]`."""

    def match(self, value: Any, bound: Bindings) -> bool:
        return self.equal(self.function(bound), value)

    def build(self, bound: Bindings) -> Any:
        return self.function(bound)


def walk(shape: Shape) -> list[Shape]:
    found = [shape]
    for each in found:
        found += each.parts
    return found


def head(shape: Shape) -> tuple[type, ...] | None:
    """Return the classes of the values that a shape can match, or None if it can match any."""
    if isinstance(shape, Construction):
        return (shape.cls,)
    if isinstance(shape, Literal):
        return (type(shape.value),)
    if isinstance(shape, Alternatives):
        heads = [head(part) for part in shape.parts]
        return tuple(cls for each in heads for cls in each or ()) if all(heads) else None
    if isinstance(shape, Named):
        return head(shape.inner)
    return SEQUENCES if isinstance(shape, Items) else None


def may_match(shape: Shape, cls: type) -> bool:
    classes = head(shape)
    return classes is None or issubclass(cls, classes)
