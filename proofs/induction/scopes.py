"""The compiler's scopes in an obligation for all programs, where the outer names are unknown."""

from __future__ import annotations

import copy
from typing import Any

import attrs

from machines.core.instruction import Label
from proofs.induction.cells import Stack
from proofs.induction.lockstep import Lockstep
from proofs.induction.loops import is_same
from proofs.induction.names import Base, View
from proofs.induction.plain import operations as op
from proofs.induction.plain.values import Word, is_integer
from proofs.symbolic.paths import Cut
from semantics.syntax.scopes import Scope


class Opaque:
    """The `Keeper` of a read-only scope whose attributes are unknown, except perhaps its level."""

    def __init__(self, level: Any = op.ABSENT) -> None:
        self.level = level

    def read(self, name: str) -> Any:
        return self.level if name == "level" else op.ABSENT

    def write(self, name: str, value: Any) -> None:
        raise Cut(f"hidden state: `.{name}` of a scope from outside is assigned")


class Scopes:
    """Models the methods of `Scope`. Looking up an outer name forks on what it might mean."""

    def __init__(self, run: Lockstep) -> None:
        self.run, self.python, self.case = run, run.python, run.case
        self.relation, self.cls = run.setting.relation, run.setting.scope
        self._bases: dict[int, tuple[Any, Base | None]] = {}
        """The base that holds a scope's outer names, or None once a block is compiled in it."""
        self._hidden: list[Any] = []
        """The scopes whose names have become part of a base, where a change would not be seen."""
        self.lookups = 0
        self.python.replaced |= {
            Scope.__init__: self._begin,
            Scope.get: self._get,
            Scope.__setitem__: self._set,
        }

    def base(self, level: Any, stack: Stack) -> Base:
        meanings: dict[Word, Any] = {}

        def meaning(name: Any) -> Any:
            if type(name) is not Word:
                raise Cut("a scope or an environment is asked for a name that no phrase has")
            if name not in meanings:
                cls = self.case.pick([*self.relation.meanings, None])
                meanings[name] = cls and self._any(cls, name.spelling)
                if cls:  # assume the relation's facts now, as the compiler may rely on them
                    self.run.names.assumed(base, meanings[name], name.spelling)
            return meanings[name]

        base = Base(level, meaning, stack)
        return base

    def _any(self, cls: Any, name: str) -> Any:
        if cls is int:
            return self.case.integer(f"the place of {name}")
        self.case.options[name] = cls.__name__
        if not attrs.has(cls) or any(
            _type_name(f) not in ("int", "Label") for f in attrs.fields(cls)
        ):
            raise Cut(f"a {cls.__name__} has fields other than integers and labels")
        fields = [
            Label() if _type_name(f) == "Label" else self.case.integer(f"the {f.name} of {name}")
            for f in attrs.fields(cls)
        ]
        with self.python.sealed():
            return self.python.call(cls, fields)

    def given(self, base: Base) -> Any:
        """Return a scope that has the names of a base."""
        scope = self.python.keep(object.__new__(self.cls), Opaque(base.level))
        scope.outer, scope.level, scope.own = None, base.level, {}
        self._bases[id(scope)] = scope, base
        return scope

    def _begin(self, scope: Any, outer: Any = None) -> None:
        if hasattr(self.python.changed(scope), "own"):
            raise Cut("a scope is begun again")
        level = self.python.attribute(outer, "level") + 1 if op.truth(outer) else 0
        scope.outer, scope.level, scope.own = outer, level, {}

    def _layers(self, scope: Any) -> tuple[list[Any], Base | None]:
        """Return a scope and those around it, as far as a base."""
        layers = []
        while scope is not None:
            if type(scope) is not self.cls:
                raise Cut(f"a scope is used that is not a {self.cls.__name__}")
            op.truth(scope)
            layers.append(scope)
            if id(scope) in self._bases:
                if (base := self._bases[id(scope)][1]) is None:
                    raise Cut("a block's scope is used after the block has been compiled")
                return layers, base
            scope = scope.outer
        return layers, None

    def _get(self, scope: Any, name: Any) -> Any:
        self.lookups += 1
        layers, base = self._layers(scope)
        for layer in layers:
            if (found := op.key_in(layer.own, name)) is not op.ABSENT:
                return layer.own[found]
        return base and base.meaning(name)

    def _set(self, scope: Any, name: Any, meaning: Any) -> None:
        if type(name) is not Word:
            raise Cut("a name is declared that no phrase has")
        self._check_seen(scope)
        self.python.changed(scope).own[name] = meaning

    def _check_seen(self, scope: Any) -> None:
        if any(scope is each for each in self._hidden):
            raise Cut("a scope is changed after a binding has extended one inside it")

    def view(self, scope: Any) -> View:
        """Return what a scope holds now. Later changes do not show in it."""
        layers, base = self._layers(scope)
        if not layers or not is_integer(scope.level):
            raise Cut("a phrase is compiled without a scope")
        names = {n: copy.copy(m) for layer in reversed(layers) for n, m in layer.own.items()}
        for meaning in names.values():
            _check_fields(meaning)
        return View(base, names, scope.level)

    def extended(self, scope: Any, height: Any) -> Base:
        """Model a binding's effect on a scope: replace its names by a new base, and return that."""
        self._check_seen(scope)
        self._hidden += self._layers(scope)[0][1:]
        base = self.base(scope.level, Stack(height.term, self.case.function()))
        scope.own, self._bases[id(scope)] = {}, (scope, base)
        return base

    def for_block(self, outer: Any, entry: Label) -> Any:
        """Return the scope that a block is given: empty, and one level in."""
        scope = self.python.call(self.cls, [outer, entry])
        is_inner = scope.outer is outer and not scope.own
        if not is_inner or self.python.attribute(scope, self.relation.entry) is not entry:
            raise Cut(f"{self.cls.__name__}(outer, entry) is not an empty scope with that entry")
        return scope

    def filled(self, scope: Any) -> tuple[View, Label]:
        """Mark a new scope as used by a block. Return the outer scope's view and the entry."""
        self._layers(self.python.changed(scope))
        entry = self.python.attribute(scope, self.relation.entry)
        ours, new = vars(scope), vars(self.for_block(scope.outer, entry))
        is_new = ours.keys() == new.keys() and all(
            is_same(ours[n], new[n]) for n in new if n != "own"
        )
        if scope.own or not is_new or getattr(scope, "__slots__", ()):
            raise Cut("a block is compiled in a scope that is not new")
        del self.python.owned[id(scope)]
        self._bases[id(scope)] = self.python.keep(scope, Opaque()), None
        return self.view(scope.outer), entry


def _check_fields(meaning: Any) -> None:
    """Check that a meaning's fields have their declared types, as other obligations assume."""
    for field in attrs.fields(type(meaning)) if attrs.has(type(meaning)) else ():
        if (found := op.kind_of(getattr(meaning, field.name)).__name__) != _type_name(field):
            raise Cut(f"{type(meaning).__name__}.{field.name} holds a {found}, against its type")


def _type_name(field: Any) -> str:
    return str(getattr(field.type, "__name__", field.type))
