"""Asks the language's own checker whether a case is of a program that breaks the static rules.

Such a case is excused. Only a misused name can excuse one, and it shows no rule to be of any use.
"""

from __future__ import annotations

import ast
import functools
from types import FunctionType
from typing import Any

from proofs.induction.holes import Hole, Holes, Phrases
from proofs.induction.names import Base
from proofs.induction.plain.operations import kind_of
from proofs.induction.plain.sources import definition_of
from proofs.induction.plain.values import Word
from proofs.symbolic.paths import Cut, Path
from semantics.syntax.checker import Checker
from semantics.syntax.scopes import Scope
from semantics.syntax.tree import Node, fields


class Unchecked(Node):
    """Stands for a hole, which is well-formed by the hypothesis."""

    @property  # type: ignore[misc]
    def __class__(self) -> Any:  # which `isinstance` asks for before it says no
        raise Cut("the checker looks into a hole")


class Declared(dict[str, Any]):
    """The checker's outer names. Each is declared as what the compiler takes it for."""

    def __init__(self, maker: Phrases, base: Base) -> None:
        self.meanings, self.base, self.case = maker.setting.relation.meanings, base, maker.case
        self.words = {word.spelling: word for word in maker.words}

    def __contains__(self, name: Any) -> bool:
        return self._meaning(name) is not None

    def _meaning(self, name: str) -> Any:
        with self.case.followed():
            return self.base.meaning(self.words[name])

    def __missing__(self, name: str) -> Node:
        cls = self.meanings[kind_of(self._meaning(name))]
        declaration: Node = object.__new__(cls)
        for field, value in (("span", None), ("name", name)):
            object.__setattr__(declaration, field, value)
        return declaration


def is_ill_formed(maker: Phrases, phrase: Node, base: Base | None) -> bool:
    """True if the checker rejects a phrase, without asking about anything that is unknown."""
    if not maker.words:
        return False
    scope: Scope[Any] = Scope()
    if base:
        scope.own, scope.level = Declared(maker, base), base.level
    path = Path()
    try:
        with path.followed():
            checker = _out_of_context(maker.setting.language.checker)
            checker.check(_spelled(phrase), scope if base else None)
    except (Cut, Exception):
        return False
    return bool(checker.diagnostics) and not path.facts and not path.cut


def _out_of_context(cls: Any) -> Any:
    """Return a checker that skips holes, and cannot read what other phrases may have left in it."""
    context: set[str] = set()

    class Alone(cls):  # type: ignore[misc]
        def check(self, phrase: Node, scope: Any) -> Any:
            return None if type(phrase) is Unchecked else super().check(phrase, scope)

        def __getattribute__(self, name: str) -> Any:
            if name in context:
                raise Cut("the checker depends on what it has seen before")
            return super().__getattribute__(name)

    checker = Alone()
    context |= {*vars(checker), *_assigned_by(cls)} - {*vars(Checker())}
    return checker


@functools.lru_cache(maxsize=16)
def _assigned_by(cls: type) -> set[str]:
    """Return the name of every attribute that a method of a checker assigns."""
    own = [base for base in cls.__mro__ if base not in Checker.__mro__]
    methods = [each for base in own for each in vars(base).values() if type(each) is FunctionType]
    parts = [part for method in methods for part in ast.walk(definition_of(method))]
    return {p.attr for p in parts if isinstance(p, ast.Attribute) and isinstance(p.ctx, ast.Store)}


def _spelled(value: Any) -> Any:
    """Return a phrase with a text for each name."""
    if type(value) is Word:
        return value.spelling
    if type(value) is Hole:
        return Unchecked() if value.node is None else _spelled(value.node)
    if type(value) is Holes:
        return (Unchecked(),)
    if type(value) is tuple:
        return tuple([_spelled(item) for item in value])
    return type(value)(*_spelled(tuple(fields(value)))) if isinstance(value, Node) else value
