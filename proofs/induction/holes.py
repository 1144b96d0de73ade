"""Makes the most general phrase of a constructor, with holes for its sub-phrases."""

from __future__ import annotations

import types
import typing
from typing import Any

import attrs

from proofs.induction.cases import Case
from proofs.induction.plain.evaluator import Evaluator, Many
from proofs.induction.plain.operations import check_always_true
from proofs.induction.plain.values import Model, Word
from proofs.induction.relation import Kind
from proofs.induction.setting import Setting
from proofs.symbolic.paths import Cut
from semantics.syntax.tree import Node

DEEPEST_LOOK = 2
DEEPEST_PART = 6
LONGEST = 3
LETTERS = "xyzuvw"


class Hole(Model):
    """An unknown phrase of a sort. Inspecting it forks a case for each possible constructor."""

    def __init__(self, maker: Phrases, sort: type, what: str, depth: int) -> None:
        self.maker, self.what, self.depth = maker, what, depth
        self.judgment, self.does = maker.setting.sorts(sort)[0]
        self.candidates = maker.constructors(sort)
        self.is_looked_at = False
        self.node: Any = None
        self.frame_size = maker.case.integer(least=0) if self.does is Kind.BLOCK else None

    def _narrow(self, groups: list[list[type]]) -> None:
        if self.depth > DEEPEST_LOOK:
            raise Cut(f"{self.what} is looked into, which is too deep or in a list")
        self.candidates = self.maker.case.pick([group for group in groups if group])
        self.is_looked_at = True

    def is_instance(self, classes: Any) -> bool:
        fitting = [cls for cls in self.candidates if issubclass(cls, classes)]
        if fitting and fitting != self.candidates:
            self._narrow([fitting, [cls for cls in self.candidates if cls not in fitting]])
        return issubclass(self.candidates[0], classes)

    def kind(self) -> type:
        self._narrow([[cls] for cls in self.candidates])
        self.maker.case.options[self.what] = self.candidates[0].__name__
        return self.candidates[0]

    def opened(self) -> Any:
        if self.node is None:
            self.node = self.maker.phrase(self.kind(), f"{self.what}.", self.depth)
        return self.node

    def is_singleton(self, singleton: object) -> bool:
        return False

    def truth(self) -> bool:
        for cls in self.candidates:
            check_always_true(cls)
        return True


class Holes(Many):
    """A non-empty tuple of holes, of symbolic length."""

    def __init__(self, element: Hole, length: Any) -> None:
        self.element, self.length = element, length

    def kind(self) -> type:
        return tuple

    def size(self) -> Any:
        return self.length


class Phrases:
    """Makes the phrases of one case. With `any_length`, a list of holes has an unknown length."""

    def __init__(self, setting: Setting, case: Case, python: Evaluator, any_length: bool) -> None:
        self.setting, self.case, self.python, self.any_length = setting, case, python, any_length
        self.words: list[Word] = []
        self.bounds: dict[str, None] = {}
        """A description of each bound that was put on a list's length."""
        self.has_any_length = False

    def constructors(self, sort: type) -> list[type]:
        found = [c for c in self.setting.language.constructors.values() if issubclass(c, sort)]
        if not found:
            raise Cut(f"the sort {sort.__name__} has no constructor")
        return list(found)

    def phrase(self, cls: Any, prefix: str = "", depth: int = 0) -> Any:
        if prefix.count(".") > DEEPEST_PART:
            raise Cut(f"the relation's `sorts` does not say what the code of a {cls.__name__} does")
        if {field.name for field in attrs.fields(cls)} != {"span", *cls.__match_args__}:
            raise Cut(f"a {cls.__name__} has a field that is given only by keyword")
        try:
            hints = typing.get_type_hints(cls, localns=self.setting.language.nodes)
        except NameError as problem:
            raise Cut(f"the type of a field of {cls.__name__} is not known ({problem})") from None
        fields = [
            self._field(hints.get(name), (cls, name), prefix + name, depth + 1)
            for name in cls.__match_args__
        ]
        with self.python.sealed():  # so that nothing can change it
            return self.python.call(cls, fields)

    def _field(self, hint: Any, field: tuple[type, str], label: str, depth: int) -> Any:
        origin, parts = typing.get_origin(hint), typing.get_args(hint)
        if hint is int:
            return self.case.integer(label)
        if hint is bool:
            return self._option(label, [True, False])
        if hint is str:
            return self._text(field, label)
        if hint is type(None):
            return None
        if origin is typing.Literal:
            return self._option(label, list(parts))
        if origin in (typing.Union, types.UnionType):
            return self._field(self.case.pick(parts), field, label, depth)
        if origin is tuple and parts[1:] == (...,):
            return self._list(parts[0], field, label, depth)
        if origin is tuple:
            return tuple(self._field(p, field, f"{label}[{i}]", depth) for i, p in enumerate(parts))
        if not (isinstance(hint, type) and issubclass(hint, Node)):
            raise Cut(f"the field {field[0].__name__}.{field[1]} has a type that is not understood")
        hint = self.setting.language.nodes.get(hint.__name__, hint)  # an extension may replace it
        if self.setting.sorts(hint):
            return Hole(self, hint, f"`{label.replace('`', '')}`", depth)
        cls = self.case.pick(self.constructors(hint))
        self.case.options[label] = cls.__name__
        return self.phrase(cls, f"{label}.", depth - 1)

    def _option(self, label: str, options: list[Any]) -> Any:
        chosen = self.case.pick(options)
        self.case.options[label] = str(chosen)
        return chosen

    def _list(self, sort: Any, field: tuple[type, str], label: str, depth: int) -> Any:
        if self.any_length and isinstance(sort, type) and self.setting.sorts(sort):
            self.has_any_length = True
            if self.case.pick([False, True]):
                return ()
            element = Hole(self, sort, f"one of `{label}`", DEEPEST_LOOK + 1)
            return Holes(element, self.case.integer(f"the length of {label}", least=1))
        most = getattr(self.setting.relation, "longest", {}).get(field[0], LONGEST)
        self.bounds[f"up to {most} {field[1]} in a {field[0].__name__}"] = None
        count = self.case.pick(range(most + 1))
        self.case.options[f"the length of {label}"] = str(count)
        return tuple(self._field(sort, field, f"{label}[{i}]", depth) for i in range(count))

    def _text(self, field: tuple[type, str], label: str) -> Any:
        """Return a value for a text field, forking over its fixed words and over unknown names."""
        if (chosen := self.case.pick(self.setting.words.of(*field))) is not None:
            self.case.options[label] = chosen
            return chosen
        if (word := self.case.pick([None, *self.words])) is None:  # a name unlike those so far
            primes, letter = divmod(len(self.words), len(LETTERS))
            self.words.append(word := Word(LETTERS[letter] + "'" * primes))
        self.case.options[label] = word.spelling
        return word
