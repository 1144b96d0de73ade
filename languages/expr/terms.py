"""Free variables, and substitution that avoids capture.

Only `Name` and `Let` are special here, so both also work on the nodes of an extension, provided
that those bind no names.
"""

from __future__ import annotations

import itertools
from collections.abc import Mapping
from typing import Any

from languages.expr.syntax import Binding, Expression, Let, Name
from semantics.runtime.limits import deep_recursion
from semantics.syntax.tree import Node, children, fields, walk


def free_variables(term: Node) -> set[str]:
    free: set[str] = set()
    with deep_recursion():
        _collect_free(term, set(), free)
    return free


def is_closed(term: Node) -> bool:
    return not free_variables(term)


def _collect_free(term: Node, bound: set[str], free: set[str]) -> None:
    if isinstance(term, Name):
        free |= {term.name} - bound
    elif isinstance(term, Let):
        inner = set(bound)
        for binding in term.bindings:
            _collect_free(binding.value, inner, free)
            inner.add(binding.name)
        _collect_free(term.body, inner, free)
    else:
        for child in children(term):
            _collect_free(child, bound, free)


def substitute(term: Expression, replacements: Mapping[str, Expression]) -> Expression:
    """Replace free variables, all at once. A bound variable that would capture one is renamed."""
    endangered = {name for new in replacements.values() for name in free_variables(new)}
    named = [phrase.name for phrase in walk(term) if isinstance(phrase, Name | Binding)]
    with deep_recursion():
        result: Expression = Substitution(endangered, {*endangered, *named}).apply(
            term, replacements
        )
    return result


class Substitution:
    def __init__(self, endangered: set[str], taken: set[str]) -> None:
        self.endangered, self.taken = endangered, taken
        self.numbers = itertools.count(1)

    def apply(self, part: Any, replacements: Mapping[str, Expression]) -> Any:
        if isinstance(part, Name):
            return replacements.get(part.name, part)
        if isinstance(part, Let):
            return self.let(part, dict(replacements))
        if isinstance(part, Node):
            return type(part)(*[self.apply(field, replacements) for field in fields(part)])
        if isinstance(part, tuple):
            return tuple([self.apply(item, replacements) for item in part])
        return part

    def let(self, term: Let, replacements: dict[str, Expression]) -> Let:
        bindings = []
        for binding in term.bindings:
            value, name = self.apply(binding.value, replacements), binding.name
            replacements.pop(name, None)
            if name in self.endangered:
                name = self.fresh(name)
                replacements[binding.name] = Name(name)
            bindings.append(Binding(name, value))
        return Let(tuple(bindings), self.apply(term.body, replacements))

    def fresh(self, name: str) -> str:
        """A number alone would not do: the user may have that name too, as in `x1`."""
        new = next(n for number in self.numbers if (n := f"{name}{number}") not in self.taken)
        self.taken.add(new)
        return new
