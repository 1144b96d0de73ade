"""Free variables, substitution that avoids capture, and equality up to renaming."""

from __future__ import annotations

import itertools
import string
from collections.abc import Callable, Collection, Hashable, Iterator, Mapping
from typing import Any

from semantics.grammars.stems import PRIME
from semantics.logic.shapes import Construction, Variable
from semantics.logic.translation import Translator
from semantics.rules.notation import Binder, Definition
from semantics.runtime.limits import spend
from semantics.syntax.tree import Node, fields, is_constructor, name_of
from semantics.text.diagnostics import did_you_mean, error
from semantics.text.source import Span

MOST_REMEMBERED = 200_000
NO_NAMES: frozenset[str] = frozenset()

Scopes = dict[str, list[str]]
"""For each field of a node, the fields that hold the names that are bound in it."""


class Binding:
    """What `variable` and `binder` declare. Rules call its public methods."""

    def __init__(
        self, definition: Definition, namespace: dict[str, Any], is_name: Callable[[str], bool]
    ) -> None:
        self.is_name = is_name
        declared = definition.variables
        self.variable: Any = _variable(declared[-1], namespace) if declared else None
        self.scopes: dict[type, Scopes] = {}
        for binder in definition.binders:
            if self.variable is None:
                hint = "declare it, as in `variable Var`"
                raise error("a binder needs to know which node is a variable", binder.span, hint)
            cls, scopes = _scopes(binder, namespace)
            self.scopes[cls] = scopes
        self.binding = {c: {f for fs in s.values() for f in fs} for c, s in self.scopes.items()}
        self._free: dict[int, tuple[Node, frozenset[str]]] = {}

    def free(self, phrase: Any) -> frozenset[str]:
        """Return the names of a phrase's free variables."""
        if known := self._free.get(id(phrase)):
            return known[1]
        if (cls := type(phrase)) in (tuple, list):
            return NO_NAMES.union(*[self.free(item) for item in phrase])
        if not isinstance(phrase, Node):
            return NO_NAMES
        names = frozenset(fields(phrase)) if cls is self.variable else NO_NAMES
        for field in phrase.__match_args__:
            binds = cls in self.scopes
            inner = self._free_in(phrase, field) if binds else self.free(getattr(phrase, field))
            names = names | inner if names else inner
        if len(self._free) > MOST_REMEMBERED:
            self._free.clear()
        self._free[id(phrase)] = phrase, names
        return names

    def _free_in(self, phrase: Node, field: str) -> frozenset[str]:
        names = self.free(getattr(phrase, field))
        return names and names.difference(self._bound_in(phrase, field))

    def _bound_in(self, phrase: Node, field: str) -> list[str]:
        binding = self.scopes[type(phrase)].get(field, ())
        return [name for each in binding for name in _declared(getattr(phrase, each))]

    def subst(self, phrase: Any, name: Any, value: Any) -> Any:
        """Return the phrase with `value` for the free variable `name`.

        With a list of names and one of values, all are replaced at once.
        """
        names, values = ([name], [value]) if isinstance(name, str) else (_declared(name), value)
        pairs = zip(names, values, strict=True)
        return self._replaced(phrase, dict(pairs))

    def _replaced(self, phrase: Any, values: Mapping[str, Any]) -> Any:
        if type(phrase) in (tuple, list):
            return tuple([self._replaced(item, values) for item in phrase])
        if self.free(phrase).isdisjoint(values):
            return phrase
        if type(phrase) is self.variable:
            return values[fields(phrase)[0]]
        spend(1)
        if type(phrase) not in self.scopes:
            parts = [self._replaced(part, values) for part in fields(phrase)]
            return type(phrase)(*parts, span=phrase.span)
        needed = {name: value for name, value in values.items() if name in self.free(phrase)}
        return self._under_binder(phrase, needed)

    def _under_binder(self, phrase: Node, values: Mapping[str, Any]) -> Node:
        bound = {field: self._bound_in(phrase, field) for field in phrase.__match_args__}
        inside = {
            field: {name: values[name] for name in self._free_in(phrase, field) if name in values}
            for field in bound
        }
        captured = [n for f in bound for n in bound[f] if n in self.free(list(inside[f].values()))]
        renaming = self._renaming(phrase, captured, values) if captured else {}
        parts = []
        for field, part in zip(bound, fields(phrase), strict=True):
            renamed = {n: self.variable(renaming[n]) for n in bound[field] if n in renaming}
            part = self._replaced(part, inside[field] | renamed)
            parts.append(_renamed(part, renaming) if field in self.binding[type(phrase)] else part)
        return type(phrase)(*parts, span=phrase.span)

    def _renaming(
        self, phrase: Node, names: list[str], values: Mapping[str, Any]
    ) -> dict[str, str]:
        """Return new names, which occur neither in the phrase nor in what is put into it."""
        own = [name for f in self.binding[type(phrase)] for name in _declared(getattr(phrase, f))]
        taken = {*own, *values, *self.free(fields(phrase)), *self.free(list(values.values()))}
        renaming = {}
        for name in dict.fromkeys(names):
            taken.add(new := self.fresh(name, taken))
            renaming[name] = new
        return renaming

    def fresh(self, name: str, taken: Collection[str]) -> str:
        """Return a name like `name` that is not among `taken`, if possible one that parses."""
        stem = name.rstrip(string.digits)
        numbered = (f"{stem}{number}" for number in itertools.count(1))
        unused = (new for new in numbered if new not in taken)
        first = next(unused)
        others = [stem + letter for letter in string.ascii_lowercase] + list(string.ascii_letters)
        usable = (new for new in (first, *others) if new not in taken and self.is_name(new))
        return next(usable, first)

    def alpha_equal(self, a: Any, b: Any) -> bool:
        """True if two phrases differ in nothing but the names of their bound variables."""
        return self.canonical(a) == self.canonical(b)

    def canonical(self, phrase: Any) -> tuple[Hashable, ...]:
        """Return a key that is the same for just the phrases that are equal up to renaming."""
        key: list[Any] = []
        waiting: list[tuple[Any, dict[str, int], int]] = [(phrase, {}, 0)]
        while waiting:
            spend(1)
            value, levels, depth = waiting.pop()
            key.append(tuple if type(value) is list else type(value))
            if type(value) is self.variable:
                key.append(levels.get(name := fields(value)[0], name))
            elif type(value) in self.scopes:
                waiting += self._nameless(value, levels, depth)
            elif isinstance(value, Node):
                waiting += [(part, levels, depth) for part in fields(value)]
            elif type(value) in (tuple, list):
                key.append(len(value))
                waiting += [(item, levels, depth) for item in value]
            elif isinstance(value, dict):
                entries = sorted(value.items(), key=lambda item: repr(item[0]))
                waiting.append((entries, levels, depth))
            else:
                key.append(value)
        return tuple(key)

    def _nameless(self, phrase: Node, levels: dict[str, int], depth: int) -> Iterator[Any]:
        """Yield the fields of a binder without its names, each with the levels of those it sees."""
        for field, part in zip(phrase.__match_args__, fields(phrase), strict=True):
            if field in self.binding[type(phrase)]:
                part = _renamed(part, dict.fromkeys(_declared(part), ""))
            names = self._bound_in(phrase, field)
            inner = levels | {name: depth + at for at, name in enumerate(names)}
            yield part, inner, depth + len(names)


def _declared(value: Any) -> list[str]:
    """Return the names in a binding field: a name, a node whose first string is one, or a list."""
    if type(value) in (tuple, list):
        return [name for item in value for name in _declared(item)]
    return [] if (name := name_of(value)) is None else [name]


def _renamed(value: Any, renaming: Mapping[str, str]) -> Any:
    if type(value) is tuple:
        return tuple([_renamed(item, renaming) for item in value])
    if not isinstance(value, Node):
        return renaming.get(value, value) if type(value) is str else value
    parts = fields(value)
    for at in [at for at, part in enumerate(parts) if type(part) is str][:1]:
        parts[at] = renaming.get(parts[at], parts[at])
    return type(value)(*parts, span=value.span)


def _variable(name: Span, namespace: dict[str, Any]) -> type[Node]:
    cls: Any = namespace.get(name.text)
    if not is_constructor(cls):
        known = [each for each, value in namespace.items() if is_constructor(value)]
        raise error(f"there is no node {name.text}", name, did_you_mean(name.text, known))
    if len(cls.__match_args__) != 1:
        raise error("the node of a variable has one field, its name", name)
    node: type[Node] = cls
    return node


def _scopes(binder: Binder, namespace: dict[str, Any]) -> tuple[type, Scopes]:
    shape = Translator(namespace).pattern(binder.pattern)
    names = {part.name for part in shape.parts if isinstance(part, Variable)}
    is_flat = len(names) == len(shape.parts)
    if not (isinstance(shape, Construction) and is_constructor(shape.cls) and is_flat):
        message = "a binder is one node, with a different variable for each field"
        raise error(message, binder.pattern)
    field_of = {name: field for field, part in shape.fields for name in part.variables}
    scopes: Scopes = {}
    for pair in binder.scopes:
        for span in pair:
            if _variable_name(span) not in field_of:
                raise error(f"'{span.text}' is not in this binder's phrase", span)
        name, body = [field_of[_variable_name(span)] for span in pair]
        scopes.setdefault(body, []).append(name)
    return shape.cls, scopes


def _variable_name(span: Span) -> str:
    return span.text.replace("'", PRIME)
