"""Asks the language's own checker whether a case is of a program that breaks the static rules.

Such a case is excused: it need not be proved. The checker is interpreted on the case's phrase, and
a verdict that depends on an unknown, such as a name's spelling or a scope's contents, is not used.
"""

from __future__ import annotations

import ast
import functools
from collections.abc import Callable
from types import FunctionType
from typing import Any

from proofs.induction.holes import Hole, Holes, Phrases
from proofs.induction.names import Base
from proofs.induction.plain import operations as op
from proofs.induction.plain.evaluator import Evaluator
from proofs.induction.plain.expressions import Frame
from proofs.induction.plain.sources import definition_of
from proofs.induction.plain.values import Model, Native, Word
from proofs.induction.relation import Kind
from proofs.symbolic.paths import Cut, Path
from semantics.syntax.checker import Checker
from semantics.syntax.scopes import Scope
from semantics.syntax.tree import Node, fields

Lookup = Callable[[Any], Any]


def is_ill_formed(maker: Phrases, phrase: Node, base: Base | None, may_look_up: bool) -> bool:
    """True if the checker rejects a phrase, whatever is unknown in it and around it.

    With `may_look_up`, each outer name is taken to be declared as what the compiler takes it for.
    Raises Cut if the checker cannot be followed, and MayReject if it has by then reported an error
    or if it asks about a number.
    """

    def declaration(name: Any) -> Declaration | None:
        if not (may_look_up and base):
            raise DependsOnContext
        with maker.case.followed():
            meaning = base.meaning(name)
        meanings = maker.setting.relation.meanings
        return None if meaning is None else Declaration(meanings[op.kind_of(meaning)])

    path, checking = Path(), None
    try:
        with path.followed():
            checking = Checking(maker.setting.language.checker)
            checking.begin(phrase, declaration if base else None)
    except (Cut, DependsOnContext) as obstacle:
        if path.facts or (checking and checking.has_error):
            raise MayReject(str(obstacle) or "it asks about an outer name") from None
        if isinstance(obstacle, Cut):
            raise
        return False
    except Exception as exception:
        raise Cut(f"{type(exception).__name__} is raised") from None
    if path.facts:
        raise MayReject("its answer depends on a number")
    return checking.has_error


class DependsOnContext(Exception):
    """Raised when the checker looks up an outer name and that is not allowed for this case."""


class MayReject(Cut):
    """The checker may reject the case, but that could not be proved."""


class Declaration(Model):
    """A stand-in for the declaration of a name that is bound outside the phrase.
    Only its class is known.
    """

    what = "a declaration"

    def __init__(self, cls: type) -> None:
        self.cls = cls

    def kind(self) -> type:
        return self.cls

    def truth(self) -> bool:
        op.check_always_true(self.cls)
        return True


class Unread(Model):
    """A collection that only goes into a message, such as the names to suggest."""

    what = "something that only a message may use"

    def attribute(self, name: str) -> Any:
        is_view = name in ("items", "keys", "values")
        return Native(lambda: self) if is_view else super().attribute(name)

    def set_item(self, key: Any, value: Any) -> None:
        pass


class CheckerScope(Model):
    """A model of `Scope`. With `is_given`, it has unknown names, so `own` cannot be read."""

    what = "a scope of the checker"

    def __init__(self, python: Evaluator, outer: Lookup, is_given: bool) -> None:
        self.python, self.outer, self.is_given = python, outer, is_given
        self.names: dict[Any, Any] = {}
        python.own(self)

    def kind(self) -> type:
        return Scope

    def truth(self) -> bool:
        return True

    def attribute(self, name: str) -> Any:
        if name in ("visible", "of_kind"):
            return Native(lambda *kind: Unread())
        if name == "own" and not self.is_given:
            return self.names
        return Native(self.get) if name == "get" else super().attribute(name)

    def get(self, name: Any) -> Any:
        found = op.key_in(self.names, name)
        return self.outer(name) if found is op.ABSENT else self.names[found]

    def item(self, key: Any) -> Any:
        return self.get(key) or self.refuse("an undeclared name is taken from")

    def set_item(self, key: Any, value: Any) -> None:
        if type(key) is not Word:
            self.refuse("a name that no phrase has is declared in")
        self.python.changed(self).names[key] = value


class Checking(Evaluator):
    """Interprets a checker, as the `Keeper` of its attributes. Holes are assumed well-formed."""

    def __init__(self, cls: type) -> None:
        super().__init__()
        self.checker: Any = self.keep(object.__new__(cls), self)
        self.has_error = False
        self._context = _assigned_by(cls) | {*vars(cls())}
        """The attributes that may hold state from other phrases, and so must not be read."""
        self.each_round = self._one_round
        self.replaced |= {
            Scope: self._scope,
            Checker.check: self._check,
            Checker.check_children: lambda _, phrase, scope: self._each(fields(phrase), scope),
            Checker.error: self._error,
            Checker.declare_once: self._declare_once,
            Checker.suggestion: lambda *given: Unread(),
        }

    def begin(self, phrase: Node, outer: Lookup | None) -> None:
        """Check a phrase with `outer` to look up its free names, or as a whole program if None."""
        if outer:
            self.ask("check", phrase, CheckerScope(self, outer, is_given=True))
        else:
            self.ask("program", phrase)

    def ask(self, name: str, *arguments: Any) -> Any:
        return self.call(self.attribute(self.checker, name), [*arguments])

    def read(self, name: str) -> Any:
        if name == "free_names":
            return Unread()
        if name in self._context:
            raise Cut("the checker depends on what it has seen before")
        return op.ABSENT

    def write(self, name: str, value: Any) -> None:
        if name == "diagnostics":
            raise Cut("the checker takes its errors back")
        self._context.add(name)

    def Call(self, part: ast.Call, frame: Frame) -> Any:
        """Evaluate a call, but skip the arguments of `self.error`, which may use any Python."""
        is_error = ast.unparse(part.func) == "self.error" and frame.value("self") is self.checker
        if is_error and type(self.checker).error is Checker.error:
            return self._error()
        return super().Call(part, frame)

    def ListComp(self, part: ast.ListComp, frame: Frame) -> Any:
        """Evaluate a list comprehension. One that iterates over an `Unread` gives an `Unread`."""
        try:
            return super().ListComp(part, frame)
        except Cut as cut:
            if str(cut) != f"a loop goes over {Unread.what}":
                raise
            return Unread()

    def _one_round(self, many: Holes, body: Callable[[], None]) -> None:
        with self.sealed():
            body()

    def _scope(self, outer: Any = None) -> CheckerScope:
        return CheckerScope(self, lambda name: outer and outer.get(name), is_given=False)

    def hole(self, phrase: Hole, scope: Any) -> Any:
        if phrase.does is Kind.BINDING:
            raise Cut("a hole declares names")
        return Model()

    def _check(self, checker: Any, phrase: Any, scope: Any) -> Any:
        if type(phrase) is Hole:
            return self.hole(phrase, scope)
        if not isinstance(phrase, Node):
            raise Cut("something other than a phrase is checked")
        if hasattr(type(checker), name := type(phrase).__name__):
            return self.ask(name, phrase, scope)
        self.ask("check_children", phrase, scope)
        return None

    def _each(self, values: Any, scope: Any) -> None:
        for value in values:
            if type(value) is tuple:
                self._each(value, scope)
            elif type(value) is Holes:
                self.ask("check", value.element, scope)
            elif type(value) is Hole or isinstance(value, Node):
                self.ask("check", value, scope)

    def _error(self, *given: Any, **options: Any) -> None:
        self.has_error = True

    def _declare_once(self, checker: Any, declaration: Any, scope: Any) -> None:
        name = self.attribute(declaration, "name")
        if op.contains(self.attribute(scope, "own"), name):
            self.ask("error", declaration, "it is declared twice", "")
        else:
            self.set_item(scope, name, declaration)


@functools.lru_cache(maxsize=16)
def _assigned_by(cls: type) -> set[str]:
    """Return the name of every attribute that a method of a checker assigns."""
    own = [base for base in cls.__mro__ if base not in Checker.__mro__]
    methods = [each for base in own for each in vars(base).values() if type(each) is FunctionType]
    parts = [part for method in methods for part in ast.walk(definition_of(method))]
    return {p.attr for p in parts if isinstance(p, ast.Attribute) and isinstance(p.ctx, ast.Store)}
