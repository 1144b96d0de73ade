"""Logic variables for the sorts that are declared `open`: unification, schemes and freezing.

The variables live only while a goal is decided. In what leaves the checker they are *frozen* into
type variables such as `'a`, which equal nothing but themselves.
"""

from __future__ import annotations

import collections
import itertools
import string
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence, ValuesView
from typing import Any, NamedTuple

import attrs

from semantics.logic.shapes import (
    SEQUENCES,
    UNKNOWN,
    Bindings,
    Construction,
    Items,
    Shape,
    Unsettled,
    same,
)
from semantics.runtime.limits import spend
from semantics.syntax.tree import Node, Placeholder, fields, node


class LogicVariable(Unsettled):
    __slots__ = ("unifier", "value")

    def __init__(self, unifier: Unifier) -> None:
        self.unifier = unifier
        self.value: Any = self

    def meets(self, shape: Shape, bound: Bindings) -> bool:
        is_list = isinstance(shape, Items) and shape.starred is None
        cls = shape.cls if isinstance(shape, Construction) else tuple if is_list else None
        return shape.match(shaped(self, cls, len(shape.parts)), bound)

    def __bool__(self) -> bool:
        return bool(headed(self))

    def __iter__(self) -> Iterator[Any]:
        items: Iterable[Any] = headed(self)
        return iter(items)

    def __repr__(self) -> str:
        return "'_" if self.value is self else str(self.value)


@node
class TypeVariable(Placeholder):
    """A frozen logic variable."""


@attrs.frozen(eq=False)
class Scheme:
    """A type that holds whatever its `variables` are."""

    variables: tuple[Any, ...]
    body: Any

    def __str__(self) -> str:
        return f"forall {' '.join(map(str, self.variables))}. {self.body}"


class Undetermined(Exception):
    """A term has to look at a logic variable that is still unbound."""

    def __init__(self, variable: LogicVariable, options: Sequence[Any] = ()) -> None:
        super().__init__("it needs a type that is not known yet")
        self.variable, self.options = variable, options
        """The values to try in the end, if the term itself can name them."""


class Constraint(NamedTuple):
    """A side condition that waits. `holds` raises Undetermined for as long as it has to."""

    holds: Callable[[], bool]
    inputs: Sequence[Any]
    origin: Any
    """Reports its failure, while the errors of a program are being worded."""


class State(NamedTuple):
    """A point on the trail. States form a tree, so one that was left can be returned to."""

    previous: Any = None
    depth: int = 0
    variable: LogicVariable | None = None
    value: Any = None
    waiting: tuple[Constraint, ...] = ()


def outermost(value: Any) -> Any:
    """Follow the bindings of a logic variable, to a value or to a variable that is unbound."""
    while type(value) is LogicVariable and value.value is not value:
        value = value.value
    return value


def headed(value: Any) -> Any:
    """Return a value whose outermost constructor is known."""
    if type(value := outermost(value)) is LogicVariable:
        raise Undetermined(value)
    return value


def shaped(value: Any, cls: Any, count: int) -> Any:
    """Return what a pattern is to match. An unbound variable takes the pattern's constructor."""
    if type(value := outermost(value)) is not LogicVariable:
        return value
    if cls is not tuple and len(getattr(cls, "__match_args__", [None] * (count + 1))) != count:
        raise Undetermined(value)
    parts = [LogicVariable(value.unifier) for _ in range(count)]
    value.unifier.bind(value, made := tuple(parts) if cls is tuple else cls(*parts))
    return made


def replaced(value: Any, change: Callable[[Any], Any]) -> Any:
    """Follow all the bindings in a value, and `change` each type variable that is left."""
    cls = type(value := outermost(value))
    if cls is LogicVariable or cls is TypeVariable:
        return change(value)
    if isinstance(value, dict):
        return {key: replaced(item, change) for key, item in value.items()}
    old = _parts(value)
    new = [replaced(part, change) for part in old]
    if all([a is b for a, b in zip(old, new, strict=True)]):
        return value
    spend(1)  # a type may double with each `let`
    return cls(new) if cls in SEQUENCES else cls(*new)


def _parts(value: Any) -> Sequence[Any]:
    if type(value) in SEQUENCES:
        return value  # type: ignore[no-any-return]
    if getattr(value, "span", None):  # what the user has written has no variables
        return ()
    return [getattr(value, name) for name in getattr(type(value), "__match_args__", ())]


def variables_in(*values: Any, cls: type = LogicVariable) -> list[Any]:
    """Return the unbound variables of some values, but for those that a scheme quantifies."""
    found: dict[Any, None] = {}
    seen, waiting = set(), list(values[::-1])
    while waiting:
        if type(value := outermost(waiting.pop())) is cls:
            found[value] = None
        elif type(value) is Scheme:
            inner = variables_in(value.body, cls=cls)
            found |= {each: None for each in inner if each not in value.variables}
        elif type(value) is not str and id(value) not in seen:
            seen.add(id(value))
            value = value.values() if isinstance(value, dict) else value
            waiting += reversed(list(value) if isinstance(value, ValuesView) else _parts(value))
    return list(found)


class Freezer(dict[Hashable, Any]):
    """Names logic variables in the order in which it meets them, avoiding the names in `taken`."""

    def __init__(self, taken: Iterable[TypeVariable] = ()) -> None:
        self.update({each: each for each in taken})
        self.unused = (each for each in _type_variables() if each not in self)

    def __missing__(self, variable: Any) -> Any:
        is_frozen = type(variable) is TypeVariable
        return self.setdefault(variable, variable if is_frozen else next(self.unused))

    def __call__(self, value: Any) -> Any:
        return replaced(value, self.__getitem__)


def _type_variables() -> Iterator[TypeVariable]:
    for number in itertools.count():
        yield from (TypeVariable(f"'{letter}{number or ''}") for letter in string.ascii_lowercase)


def rigid_in(*values: Any) -> list[TypeVariable]:
    return variables_in(*values, cls=TypeVariable)


class Unifier:
    """The bindings of one language's logic variables."""

    def __init__(self, defaults: Sequence[Node]) -> None:
        self.defaults = defaults
        """What a variable may be taken to be, if a side condition still waits for it in the end."""
        self.state = State()
        self.origin: Any = None
        """What to blame for a constraint that is made now."""

    def new(self, *_: object) -> LogicVariable:
        return LogicVariable(self)

    def bind(self, variable: LogicVariable, value: Any) -> None:
        variable.value, state = value, self.state
        self.state = State(state, state.depth + 1, variable, value, state.waiting)

    def restore(self, target: State) -> None:
        """Undo bindings, and make others again, until they are those of another state."""
        here, there, again = self.state, target, []
        while here is not there:
            if here.depth >= there.depth:
                if here.variable is not None:
                    here.variable.value = here.variable
                here = here.previous
            else:
                again.append(there)
                there = there.previous
        for step in again:
            if step.variable is not None:
                step.variable.value = step.value
        self.state = target

    def unify(self, a: Any, b: Any) -> bool:
        """Make two values equal, if they can be. If not, nothing is bound."""
        before, pairs, seen = self.state, [(a, b)], set()
        for left, right in pairs:
            a, b = outermost(left), outermost(right)
            if a is b or (id(a), id(b)) in seen:
                continue
            if a is UNKNOWN or b is UNKNOWN:
                continue
            if type(a) is LogicVariable or type(b) is LogicVariable:
                a, b = (a, b) if type(a) is LogicVariable else (b, a)
                if fits := not _parts(b) or a not in variables_in(b):
                    self.bind(a, b)
            elif fits := _are_alike(a, b):
                seen.add((id(a), id(b)))
                pairs += zip(_all_parts(a), _all_parts(b), strict=True)
            if not fits:
                self.restore(before)
                return False
        return True

    def attempt(self, pattern: Shape, value: Any, bound: Bindings) -> bool:
        """Match a pattern. If that fails, no logic variable is bound."""
        before = self.state
        if not (matches := pattern.match(value, bound)):
            self.restore(before)
        return matches

    # Schemes

    def general(self, type_: Any, context: Any) -> Any:
        """Return a scheme over the variables of a type that are not free in a context."""
        if not (own := variables_in(type_)):
            return type_
        if self.state.waiting:
            self.wake()
        fixed = variables_in(context, [each.inputs for each in self.state.waiting])
        copies = {each: self.new() for each in variables_in(own) if each not in fixed}
        body = replaced(type_, lambda each: copies.get(each, each))
        return Scheme(tuple(copies.values()), body) if copies else body

    def instance(self, scheme: Any) -> Any:
        """Return a scheme's type with new variables. The instance of a plain type is that type."""
        if type(scheme) is not Scheme:
            return scheme
        copies = {each: self.new() for each in scheme.variables}
        return replaced(scheme.body, lambda each: copies.get(each, each))

    def thawed(self, value: Any, rigid: Sequence[TypeVariable] = ()) -> Any:
        """Return a frozen value with logic variables for its type variables but the `rigid`."""
        made = collections.defaultdict[Any, Any](self.new, {each: each for each in rigid})
        return replaced(value, made.__getitem__)

    # Side conditions that wait

    def wait(self, holds: Callable[[], bool], inputs: Sequence[Any]) -> None:
        self._await((*self.state.waiting, Constraint(holds, inputs, self.origin)))

    def _await(self, constraints: tuple[Constraint, ...]) -> None:
        self.state = State(self.state, self.state.depth + 1, waiting=constraints)

    def wake(self) -> Constraint | None:
        """Drop the constraints that now hold. Return one that fails, if there is any."""
        waiting = list(self.state.waiting)
        while waiting:
            spend(1)
            constraint, before = waiting.pop(), self.state
            self._await(tuple(each for each in before.waiting if each is not constraint))
            try:
                if not constraint.holds():
                    self.restore(before)
                    return constraint
                waiting = list(self.state.waiting)  # it may have bound what others wait for
            except Undetermined:
                self.restore(before)
        return None

    def settle(self) -> Constraint | None:
        """Choose values for the variables that constraints wait for. Return one that must fail."""
        if (failed := self.wake()) or not self.state.waiting:
            return failed
        before = self.state
        try:
            before.waiting[0].holds()
        except Undetermined as need:
            for option in need.options or self.defaults:
                self.restore(before)
                if self.unify(need.variable, option) and not self.settle():
                    return None
        self.restore(before)
        return before.waiting[0]


def _are_alike(a: Any, b: Any) -> bool:
    """True if two values are equal, but for the parts that `_all_parts` gives."""
    if type(a) in SEQUENCES and type(b) in SEQUENCES:
        return len(a) == len(b)
    if isinstance(a, dict) and isinstance(b, dict):
        return a.keys() == b.keys()
    return type(a) is type(b) if hasattr(type(a), "__match_args__") else same(a, b)


def _all_parts(value: Any) -> Sequence[Any]:
    if isinstance(value, dict):
        return [value[key] for key in sorted(value, key=repr)]
    return fields(value) if isinstance(value, Node) else _parts(value)
