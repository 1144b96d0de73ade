"""Nested scopes, for checkers, compilers and generators. The rules keep their own environments."""

from __future__ import annotations

from typing import Generic, TypeVar

T = TypeVar("T")
K = TypeVar("K")


class Scope(Generic[T]):
    """A symbol table that maps names to their meanings. An inner name shadows an outer one."""

    def __init__(self, outer: Scope[T] | None = None) -> None:
        self.outer = outer
        self.level: int = outer.level + 1 if outer else 0
        self.own: dict[str, T] = {}

    def __setitem__(self, name: str, meaning: T) -> None:
        self.own[name] = meaning

    def __getitem__(self, name: str) -> T:
        meaning = self.get(name)
        if meaning is None:
            raise KeyError(name)
        return meaning

    def get(self, name: str) -> T | None:
        scope: Scope[T] | None = self
        while scope and name not in scope.own:
            scope = scope.outer
        return scope.own[name] if scope else None

    def visible(self) -> dict[str, T]:
        """Return every name visible in this scope with its meaning, the outermost first."""
        return {**self.outer.visible(), **self.own} if self.outer else dict(self.own)

    def of_kind(self, kind: type[K]) -> list[K]:
        """Return the meanings of the visible names that are instances of `kind`."""
        return [meaning for meaning in self.visible().values() if isinstance(meaning, kind)]
