"""Free variables, substitution that avoids capture, and equality up to renaming."""

from __future__ import annotations

import itertools
import string
from collections.abc import (
    Callable,
    Collection,
    Hashable,
    Iterable,
    Iterator,
    Mapping,
    Sequence,
    Set,
    ValuesView,
)
from typing import Any, NamedTuple

from semantics.logic.scoping import Scoping, Space
from semantics.logic.shapes import SEQUENCES
from semantics.runtime.limits import spend
from semantics.syntax.tree import Node, fields, sort_of
from semantics.text.diagnostics import listed

MOST_REMEMBERED = 200_000
QUOTED = ('"a"', "'a'")

Name = tuple[Space, str]
"""A name in its space."""
NO_NAMES: frozenset[Name] = frozenset()


class NewName(str):
    """A value that only renames a variable, and so can also go where no phrase can."""

    __slots__ = ()


class Names(frozenset[str]):
    """What `free` gives. To ask whether a phrase is among names is a slip, and not just false."""

    __slots__ = ()

    def __contains__(self, item: object) -> bool:
        if isinstance(item, Node):
            raise TypeError(f"`free` gives names, and {item!r} is a phrase; ask for its name")
        return super().__contains__(item)

    def __or__(self, other: Set[Any]) -> Names:
        return Names(self.union(other))

    def __sub__(self, other: Set[Any]) -> Names:
        return Names(self.difference(other))

    def __repr__(self) -> str:
        return f"{{{', '.join(map(repr, sorted(self, key=str)))}}}"


class Part(NamedTuple):
    """A field of a node, or one item of a list whose names are bound in sequence."""

    field: str
    value: Any
    bound: Sequence[Name]
    """The names that the node binds in it. Of two that are the same, the later one wins."""
    declares: Space | None
    """The space of its names, if it is a place at which names are declared."""
    is_item: bool = False


class Binding:
    """The functions that rules get from `variable` and `binder`."""

    def __init__(self, scoping: Scoping, terminal_of: Callable[[str], str | None]) -> None:
        self.scoping, self.terminal_of = scoping, terminal_of
        self._special = {*scoping.uses, *scoping.reaches, *scoping.refusals}
        self._free: dict[int, tuple[Node, frozenset[Name]]] = {}

    # The parts of a node. Below a binder's names, `space` is theirs; elsewhere it is None.

    def _exports(self, phrase: Node, space: Space | None) -> dict[str, Space]:
        if refusal := self.scoping.refusals.get(cls := type(phrase)):
            raise ValueError(f"{refusal.message}, at {refusal.span}; {refusal.hint}")
        if space is None:
            return {}
        if cls in self.scoping.variables:
            return self.scoping.uses[cls]
        if cls.__name__ not in self.scoping.kinds:  # only its values tell what it holds
            own = [name for name in cls.__match_args__ if type(getattr(phrase, name)) is str]
            return dict.fromkeys(self.scoping.stated.get(cls, own[:1] or cls.__match_args__), space)
        return {name: own or space for name, own in self.scoping.exports.get(cls, {}).items()}

    def declared(self, value: Any, space: Space) -> list[Name]:
        """Return the names in a name, a pattern or a list of them, from left to right."""
        if type(value) in SEQUENCES:
            return [name for item in value for name in self.declared(item, space)]
        if not isinstance(value, Node):
            return [(space, value)] if type(value) is str else []
        exports = self._exports(value, space).items()
        return [
            name for field, own in exports for name in self.declared(getattr(value, field), own)
        ]

    def _parts(self, phrase: Node, space: Space | None) -> Iterator[Part]:
        reaches = self.scoping.reaches.get(type(phrase), ())
        declaring = self._exports(phrase, space) | self.scoping.binds.get(type(phrase), {})
        for field, value in zip(phrase.__match_args__, fields(phrase), strict=True):
            own, declares = (
                [reach for reach in reaches if reach.body == field],
                declaring.get(field),
            )
            seen = [reach.names for reach in own if not reach.is_sequential]
            bound = [
                n for each in seen for n in self.declared(getattr(phrase, each), declaring[each])
            ]
            if len(seen) == len(own):
                yield Part(field, value, bound, declares)
                continue
            for item in value:
                yield Part(field, item, bound, declares, is_item=True)
                bound = [*bound, *self.declared(item, declaring[field])]

    def _use(self, phrase: Node, part: Part) -> Space | None:
        """Return the space of a part that uses names directly, as a variable's own field does."""
        return None if part.declares else self.scoping.uses.get(type(phrase), {}).get(part.field)

    # Free variables

    def free(self, phrase: Any, variable: Space | None = None) -> frozenset[str]:
        """Return the names of a phrase's free variables, or only of those of one kind."""
        if variable is not None and variable not in self.scoping.terminals:
            kinds = listed([space.__name__ for space in self.scoping.terminals], "or")
            raise ValueError(f"the second argument of `free` is a kind of variable: {kinds}")
        phrase = self._visible(phrase)
        return Names([n for space, n in self._free_in(phrase) if variable in (None, space)])

    def _visible(self, value: Any) -> Any:
        """Return a value, unless an object of the user's in it has variables that it may bind."""
        if isinstance(value, Node):
            return value
        value = tuple(value) if isinstance(value, Iterator) else value
        for item in _contents(value):
            self._visible(item)
        if self._free_in([getattr(value, name) for name in getattr(value, "__match_args__", ())]):
            raise ValueError(
                f"{type(value).__name__} is no node; use `free` or `subst` on its parts"
            )
        return value

    def _free_in(self, phrase: Any, space: Space | None = None) -> frozenset[Name]:
        if space is None and (known := self._free.get(id(phrase))):
            return known[1]
        if not isinstance(phrase, Node):
            return NO_NAMES.union(*[self._free_in(item, space) for item in _contents(phrase)])
        if space or type(phrase) in self._special:
            sets = [self._free_in_part(phrase, part) for part in self._parts(phrase, space)]
        else:
            sets = [self._free_in(part) for part in fields(phrase)]
        names = sets[0] if len(sets) == 1 else NO_NAMES.union(*sets)
        if len(self._free) > MOST_REMEMBERED:
            self._free.clear()
        if space is None:
            self._free[id(phrase)] = phrase, names
        return names

    def _free_in_part(self, phrase: Node, part: Part) -> frozenset[Name]:
        if used := self._use(phrase, part):
            return frozenset(self.declared(part.value, used)).difference(part.bound)
        names = self._free_in(part.value, part.declares)
        return names.difference(part.bound) if part.bound else names

    # Substitution

    def subst(self, phrase: Any, name: Any, value: Any) -> Any:
        """Return the phrase with `value` for the free variable `name`.

        With a list or a pattern of names, and a list of values, all are replaced at once.
        """
        if isinstance(value, str) and not isinstance(name, str):
            raise ValueError("`subst` takes a phrase, a name, and then what replaces the name")
        phrase = self._visible(phrase)
        values = [value] if isinstance(name, str) or isinstance(value, Node) else list(value)
        names = [(UNSAID, name)] if isinstance(name, str) else self.declared(name, UNSAID)
        if isinstance(value, Node) and self._is_compound(name):
            raise ValueError("subst takes a list of values for the names of a pattern")
        if len(names) != len(values):
            raise ValueError(f"subst has {len(values)} values for {len(names)} names")
        spaced = {self._spaced(n, v): v for n, v in zip(names, values, strict=True)}
        return self._replaced(phrase, {n: self._meant(n[0], v) for n, v in spaced.items()})

    def _is_compound(self, pattern: Any) -> bool:
        """True for a pattern with several parts, even if only one of them has a name."""
        if type(pattern) in SEQUENCES:
            parts = list(pattern)
        else:
            exports = self._exports(pattern, UNSAID) if isinstance(pattern, Node) else {}
            parts = [getattr(pattern, field) for field in exports]
        return len(parts) > 1 or any(map(self._is_compound, parts))

    def _meant(self, space: Space, value: Any) -> Any:
        """Take a bare name as a renaming, unless it may be one of the language's strings."""
        if type(value) is not str or any(map(self.terminal_of, QUOTED)):
            return value
        return NewName(value) if self.terminal_of(value) in self.scoping.terminals[space] else value

    def _spaced(self, name: Name, value: Any) -> Name:
        """Give a name its space, by its spelling or else by the sort of its value."""
        spaces = list(self.scoping.terminals) if name[0] is UNSAID else [name[0]]
        if len(spaces) == 1:
            return spaces[0], name[1]
        terminal = self.terminal_of(name[1])
        spaces = [each for each in spaces if terminal in self.scoping.terminals[each]] or spaces
        sort = sort_of(type(value)) if isinstance(value, Node) else None
        variables = [each for each in spaces if each in self.scoping.variables]
        spaces = [each for each in variables if sort_of(each) is sort] or spaces
        if len(spaces) > 1:
            example = f"subst(e, {spaces[0].__name__}(x), v)"
            raise ValueError(f"'{name[1]}' may be several kinds of variable; write {example}")
        return spaces[0], name[1]

    def _replaced(self, phrase: Any, values: Mapping[Name, Any]) -> Any:
        if type(phrase) in SEQUENCES:
            return tuple([self._replaced(item, values) for item in phrase])
        if (free := self._free_in(phrase)).isdisjoint(values):
            return phrase
        if isinstance(phrase, dict):
            return dict(self._replaced(list(phrase.items()), values))
        if isinstance(phrase, Set | ValuesView):
            items = self._replaced(list(phrase), values)
            return frozenset(items) if isinstance(phrase, set | frozenset) else items
        if type(phrase) in self.scoping.variables:
            [value] = [values[name] for name in free]
            return type(phrase)(str(value)) if isinstance(value, NewName) else value
        spend(1)
        if type(phrase) not in self._special:
            parts = [self._replaced(part, values) for part in fields(phrase)]
            return type(phrase)(*parts, span=phrase.span)
        return self._rebuilt(phrase, {n: v for n, v in values.items() if n in free}, None, {})

    def _rebuilt(
        self,
        phrase: Any,
        values: Mapping[Name, Any],
        space: Space | None,
        outer: Mapping[Name, NewName],
    ) -> Any:
        """Substitute in a binder or a pattern. The binder around a pattern renames by `outer`."""
        if type(phrase) in SEQUENCES:
            return tuple([self._rebuilt(item, values, space, outer) for item in phrase])
        if not isinstance(phrase, Node):
            return (
                str(outer.get((space, phrase), phrase)) if space and type(phrase) is str else phrase
            )
        parts, exports = list(self._parts(phrase, space)), self._exports(phrase, space)
        exported = self.declared(phrase, space) if space else []
        own = {name: outer[name] for name in exported if name in outer}
        own |= self._renaming(phrase, parts, values, own)
        new: dict[str, Any] = dict.fromkeys(phrase.__match_args__, ())
        for part in parts:
            inside = {name: value for name, value in values.items() if name not in part.bound}
            inside |= {name: own[name] for name in part.bound if name in own}
            if part.declares:
                renaming = outer if part.field in exports else own
                value = self._rebuilt(part.value, inside, part.declares, renaming)
            elif used := self._use(phrase, part):
                value = self._renamed_use(part.value, inside, used, phrase)
            else:
                value = self._replaced(part.value, inside)
            new[part.field] = (*new[part.field], value) if part.is_item else value
        return type(phrase)(*new.values(), span=phrase.span)

    def _renamed_use(self, name: Any, values: Mapping[Name, Any], space: Space, node: Node) -> Any:
        if type(name) in SEQUENCES:
            return tuple([self._renamed_use(each, values, space, node) for each in name])
        value = values.get((space, name), name)
        if type(value) in self.scoping.variables:
            return fields(value)[0]
        if value is name or isinstance(value, str):
            return value and str(value)
        raise ValueError(f"only a variable can replace the name '{name}' in {type(node).__name__}")

    def _renaming(
        self, phrase: Node, parts: list[Part], values: Mapping[Name, Any], done: Collection[Name]
    ) -> dict[Name, NewName]:
        """Return new names for those of a node's own that would capture something."""
        binds, captured = self.scoping.binds.get(type(phrase), {}), list[Name]()
        for part in parts if binds else ():
            bound = part.bound
            if part.field in binds and self._has_binder(part.value):  # it may bind its own names
                bound = [*bound, *self.declared(part.value, binds[part.field])]
            free = self._free_in_part(phrase, part) if bound else NO_NAMES
            put = self._brought({name: values[name] for name in free if name in values})
            captured += [name for name in bound if name in put and name not in done]
        if not captured:
            return {}
        taken = {name for _, name in (*values, *self._brought(values))}
        taken |= {name for _, name in self._free_in(fields(phrase))}
        taken |= set(_strings([getattr(phrase, field) for field in binds]))
        renaming = {}
        for name in dict.fromkeys(captured):
            taken.add(new := self.fresh(name[1], taken))
            renaming[name] = NewName(new)
        return renaming

    def _has_binder(self, value: Any) -> bool:
        if isinstance(value, Node) and type(value) not in self.scoping.reaches:
            value = [getattr(value, field) for field in self._exports(value, UNSAID)]
        if type(value) in SEQUENCES:
            return any([self._has_binder(item) for item in value])
        return isinstance(value, Node)

    def _brought(self, values: Mapping[Name, Any]) -> set[Name]:
        """Return the names that are free in some values."""
        names = {(space, str(v)) for (space, _), v in values.items() if isinstance(v, str)}
        return names.union(*[self._free_in(value) for value in values.values()])

    def fresh(self, name: str, taken: Collection[str]) -> str:
        """Return a name like `name` that is not among `taken`, if possible of the same terminal."""
        stem, terminal = name.rstrip(string.digits), self.terminal_of(name)
        numbered = (f"{stem}{number}" for number in itertools.count(1))
        first = next(new for new in numbered if new not in taken)
        others = [stem + letter for letter in string.ascii_letters] + list(string.ascii_letters)
        usable = (new for new in (first, *others) if new not in taken and self.terminal_of(new))
        return next((new for new in usable if terminal in (None, self.terminal_of(new))), first)

    # Equality up to renaming

    def alpha_equal(self, a: Any, b: Any) -> bool:
        """True if two phrases differ in nothing but the names of their bound variables."""
        return self.canonical(a) == self.canonical(b)

    def canonical(self, phrase: Any) -> tuple[Hashable, ...]:
        """Return a key that is the same for just the phrases that are equal up to renaming."""
        key: list[Any] = []
        waiting = [Place(phrase, {}, 0)]
        while waiting:
            spend(1)
            value, levels, depth, space, is_use = place = waiting.pop()
            key.append(tuple if type(value) is list else type(value))
            if isinstance(value, Node) and (space or type(value) in self._special):
                key += [len(part) for part in fields(value) if type(part) in SEQUENCES]
                key.append(self._repeats(value, space))
                waiting += self._places(value, place)
            elif isinstance(value, Node):
                waiting += [Place(part, levels, depth) for part in fields(value)]
            elif type(value) in SEQUENCES:
                key.append(len(value))
                waiting += [Place(item, levels, depth, space, is_use) for item in value]
            elif isinstance(value, dict):
                entries = sorted(value.items(), key=lambda item: repr(item[0]))
                waiting.append(Place(entries, levels, depth))
            elif space and type(value) is str:
                key.append(levels.get((space, value), value) if is_use else None)
            else:
                key.append(value)
        return tuple(key)

    def _places(self, phrase: Node, outer: Place) -> Iterator[Place]:
        for part in self._parts(phrase, outer.space):
            levels = outer.levels | {name: outer.depth + at for at, name in enumerate(part.bound)}
            used, depth = self._use(phrase, part), outer.depth + len(part.bound)
            yield Place(part.value, levels, depth, part.declares or used, used is not None)

    def _repeats(self, pattern: Node, space: Space | None) -> tuple[int, ...]:
        """Return which names of a pattern are the same, as in the two sides of an or-pattern."""
        names = self.declared(pattern, space) if space else []
        return tuple(map(names.index, names))


class Place(NamedTuple):
    """A value, with the de Bruijn level of each name that is bound around it."""

    value: Any
    levels: dict[Name, int]
    depth: int
    space: Space | None = None
    """The space of the names that the value declares or, if it `is_use`, uses."""
    is_use: bool = False


UNSAID = Node
"""The space of a name that a rule has given as a bare string."""


def _contents(value: Any) -> Iterable[Any]:
    """Return what a container holds, such as the types in a context, or else nothing."""
    if isinstance(value, dict):
        return value.items()
    return value if type(value) in SEQUENCES or isinstance(value, Set | ValuesView) else ()


def _strings(values: list[Any]) -> Iterator[str]:
    for value in values:
        values += fields(value) if isinstance(value, Node) else []
        values += value if type(value) in SEQUENCES else []
        yield from [value] if type(value) is str else []
