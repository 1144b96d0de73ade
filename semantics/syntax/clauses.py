"""Functions over a tree, written as a class with one clause for each constructor.

A clause is a method named after its constructor. Clauses reach each other through `self`, so an
inherited clause recurses into whatever language it ends up in. That is all late binding takes.
"""

from __future__ import annotations

from typing import TypeVar

from semantics.text.diagnostics import error

T = TypeVar("T")


class Clauses:
    @classmethod
    def clause_names(cls) -> set[str]:
        """The constructors that there are clauses for."""
        return {name for name in dir(cls) if name[0].isupper() and callable(getattr(cls, name))}


def mixed(mixin: type | None, base: type[T]) -> type[T]:
    """A new class with the mixin's methods in front of the base's. Neither is changed."""
    if not isinstance(mixin, type | None):
        raise error(f"an extension takes a class, not {mixin!r}")
    if mixin is None or issubclass(base, mixin):
        return base
    return type(mixin.__name__, (mixin, base), {"__module__": mixin.__module__})
