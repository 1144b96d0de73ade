"""Functions over a tree, written as a class with one clause for each constructor.

A clause is a method named after its constructor. Clauses reach each other through `self`, so an
inherited clause calls the clauses of whichever language inherits it. This gives late binding.
"""

from __future__ import annotations

from typing import TypeVar

from semantics.text.diagnostics import error

T = TypeVar("T")


class Clauses:
    """The base of classes that have one method, called a clause, for each node constructor."""

    @classmethod
    def clause_names(cls) -> set[str]:
        """Return the names of the constructors that this class has clauses for."""
        return {name for name in dir(cls) if name[0].isupper() and callable(getattr(cls, name))}


def mixed(mixin: type | None, base: type[T]) -> type[T]:
    """Return a subclass of `base` in which the mixin's methods take precedence.

    Neither class is changed. If the mixin is None or already inherited, return `base` itself.
    """
    if not isinstance(mixin, type | None):
        raise error(f"an extension takes a class, not {mixin!r}")
    if mixin is None or issubclass(base, mixin):
        return base
    return type(mixin.__name__, (mixin, base), {"__module__": mixin.__module__})
