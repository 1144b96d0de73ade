"""Draws values from the grammar alone, under the hints `weight` and `draw`."""

from __future__ import annotations

import contextlib
import functools
import math
from collections.abc import Callable, Collection, Iterator, Mapping
from typing import Any

from semantics.backwards.policy import Policy
from semantics.grammars.kinds import (
    Constant,
    Kind,
    Kinds,
    Many,
    OneOf,
    Phrase,
    Row,
    Token,
    constructors_of,
)
from semantics.grammars.printing import token_text
from semantics.logic.shapes import Bindings
from semantics.logic.subsets import Subset
from semantics.logic.translation import Translator
from semantics.rules.notation import Definition
from semantics.runtime.choices import Choices, Seeded
from semantics.syntax.printer import Printer
from semantics.syntax.tree import Node, name_of, node
from semantics.text.diagnostics import Diagnostic, did_you_mean, error, reject_if_any

NAMES = ("x", "y", "z", "f", "g", "h")
"""Few, so that they clash."""
ROOMY_LISTS, MOST_REDRAWS = 3, 2000
"""How deeply lists get room of their own, and how many phrases are drawn again for a subset."""
STRINGS = ('""', '"a"', '"ab"', '"b"', "''", "'a'", "'ab'", "'b'")


@node
class Hole(Node):
    """Stands for a part of a drawn phrase until a later premise fills it."""

    kind: Any
    filling: list[Any]


class Palette:
    """What the grammar and the hints say of a language's values. It serves all its programs."""

    subset: Subset | None = None

    def __init__(
        self,
        kinds: Kinds,
        constructors: Mapping[str, type[Node]],
        definition: Definition,
        namespace: dict[str, Any],
    ) -> None:
        self.kinds, self.grammar, self.policy = kinds, kinds.grammar, Policy()
        self.constructors = {n: cls for n, cls in constructors.items() if n in kinds.fields}
        self.weights = {name: weight for name, (weight, _) in definition.weights.items()}
        reject_if_any(self._stray_hints(definition, constructors))
        self.hints = {
            name: Translator(namespace, ["choices"]).term(equation.right).build
            for name, equation in definition.draws.items()
        }
        self.spellings = functools.cache(self._spellings)
        self.is_token = functools.cache(self.grammar.is_token)
        self.fields = functools.cache(self._fields)
        self.inside = functools.cache(self._inside)
        self.heights: dict[str, float] = dict.fromkeys(self.constructors, math.inf)
        for _ in range(len(self.constructors) + 1):
            before, height = dict(self.heights), functools.cache(self.height)
            for name in before:
                below = map(height, self.fields(name).values())
                self.heights[name] = 1 + max(below, default=0)
            if before == self.heights:
                break

    def _stray_hints(self, definition: Definition, nodes: Collection[str]) -> Iterator[Diagnostic]:
        known = [*definition.rules, *definition.templates, *nodes]
        for name, (_, span) in definition.weights.items():
            if name not in known:
                hint = did_you_mean(name, known)
                yield Diagnostic(f"there is no rule or node {name}", span, hint)
        known = [f"{n}.{field}" for n, fields in self.kinds.fields.items() for field in fields]
        known += ["str", "int", "float", "size", *self.grammar.patterns]
        for name, equation in definition.draws.items():
            if name not in known:
                message = f"'{name}' is no terminal or field, and not str, int, float or size"
                yield Diagnostic(message, equation.name, did_you_mean(name, known))

    def _fields(self, constructor: str, place: Kind | None = None) -> dict[str, Kind]:
        kinds = self.kinds.fields_in(place, constructor)
        return {name: kinds[name] for name in self.constructors[constructor].__match_args__}

    def height(self, kind: Kind) -> float:
        """Return the height of the lowest value of a kind."""
        match kind:
            case Phrase(names):
                return min([self.heights.get(name, math.inf) for name in names], default=math.inf)
            case OneOf(kinds):
                return min(map(self.height, kinds), default=math.inf)
            case Row(kinds):
                return max(map(self.height, kinds), default=0)
            case Many(item, least) if least:
                return self.height(item)
        return 0

    def _inside(self, kind: Kind) -> frozenset[str]:
        """Return the constructors that may occur anywhere in a value of a kind."""
        kinds, found = [kind], set[str]()
        for each in kinds:
            names = set(constructors_of(each)) - found
            found |= names
            kinds += {field for name in names for field in self.kinds.fields.get(name, {}).values()}
        return frozenset(found)

    def _spellings(self, token: Token) -> list[Any]:
        """Return a few values of a terminal."""
        grammar, values = self.grammar, []
        texts: list[Any] = [t for t in (*NAMES, *STRINGS) if grammar.is_token(token.terminal, t)]
        if len(texts) < 3 or texts[0] in STRINGS:
            seeds = map(Seeded, range(2 * len(NAMES)))
            texts += [grammar.random_spelling(token.terminal, choices) for choices in seeds]
        for text in filter(None, texts):
            with contextlib.suppress(ValueError):
                values.append(grammar.converted(token.terminal, text))
        return list(dict.fromkeys(values))[: len(NAMES)]


class Drawer:
    """Draws the values of one program."""

    def __init__(
        self, palette: Palette, choices: Choices, emphasis: Callable[[str], float]
    ) -> None:
        self.palette, self.choices, self.emphasis = palette, choices, emphasis
        self.policy, self.has_holes = palette.policy, False
        self._lists = self._redraws = 0
        self._menus: dict[tuple[Phrase, bool], tuple[list[str], list[float]]] = {}

    def field(
        self, constructor: str, name: str, kind: Kind, size: int, judged: Collection[str] = ()
    ) -> Any:
        """Draw a field of a node. A hint for a list may give its length."""
        if not (hint := self.palette.hints.get(f"{constructor}.{name}")):
            return self.value(kind, size, judged)
        value = hint(Bindings(choices=self.choices))
        if isinstance(kind, Many) and type(value) is int:
            return self.items(kind, value, size, judged)
        return tuple(value) if type(value) is list else value

    def value(self, kind: Kind, size: int, judged: Collection[str] = ()) -> Any:
        """Draw a value. Below its top, there is a hole for each phrase that may be `judged`."""
        match kind:
            case Token():
                return self.token(kind)
            case Constant(value):
                return value
            case Phrase():
                return self.phrase(kind, size, judged)
            case OneOf(kinds):
                lowest = self.palette.height(kind)
                options = [k for k in kinds if size > 1 or self.palette.height(k) <= lowest + 1]
                return self.value(self.choices.pick(options), size, judged)
            case Row(kinds):
                sizes = self.policy.sizes(self.choices, size, len(kinds))
                return tuple([self.value(k, n, judged) for k, n in zip(kinds, sizes, strict=False)])
        return self.items(kind, self.length(kind, size), size, judged)

    def token(self, kind: Token) -> Any:
        palette, choices = self.palette, self.choices
        if hint := palette.hints.get(kind.terminal) or palette.hints.get(kind.type.__name__):
            return hint(Bindings(choices=choices))
        number = choices.natural() if kind.type is int else None
        if number is not None and token_text(Printer(), palette.grammar, kind.terminal, number):
            return number
        if not (spellings := palette.spellings(kind)):
            advice = "`semwb check` says if another terminal hides it, and a `draw` can give some"
            raise error(f"no text was found that is read as {kind.terminal}", hint=advice)
        return choices.pick(spellings)

    def length(self, kind: Many, size: int) -> int:
        policy, (least, most) = self.policy, self.policy.list_bounds
        longest = min(max(size // policy.nodes_per_item, least), most) if size > 1 else 1
        length = self.choices.between(0, longest)
        if size > policy.long_list_size:
            length = max(length, self.choices.between(0, longest))
        return int(min(max(length, kind.least), kind.most))

    def items(self, kind: Many, length: int, size: int, judged: Collection[str]) -> tuple[Any, ...]:
        """Draw a list. Items with a name mostly get different ones, as declarations must."""
        items: dict[Any, Any] = {}
        are_distinct = bool(judged) and not self.choices.chance(self.policy.repeated_name_share)
        for at, share in enumerate(self.policy.sizes(self.choices, size, length)):
            for _ in range(self.policy.name_tries):
                name = name_of(item := self.value(kind.item, share, judged))
                if not (are_distinct and name and name in items):
                    items[name if are_distinct and name else at] = item
                    break
            else:
                items |= {at: item} if len(items) < kind.least else {}
        return tuple(items.values())

    def phrase(self, kind: Phrase, size: int, judged: Collection[str]) -> Node:
        drawn, subset = self._phrase(kind, size, judged), self.palette.subset
        for again in range(self.policy.redraws):
            if not subset or subset.allows(drawn) or self._redraws >= MOST_REDRAWS:
                break
            self._redraws += 1
            drawn = self._phrase(kind, size >> again, judged)
        return drawn

    def _phrase(self, kind: Phrase, size: int, judged: Collection[str]) -> Node:
        palette, policy = self.palette, self.policy
        names, weights = self._menu(kind, size > 1)
        name = self.choices.weighted(names, weights)
        if not (fields := palette.fields(name, kind if kind.barred else None)):
            return palette.constructors[name]()
        nested = [field for field, each in fields.items() if palette.inside(each)]
        major = [field for field in nested if name in palette.inside(fields[field])] or nested
        sizes = dict(zip(major, policy.sizes(self.choices, size - 1, len(major)), strict=False))
        parts = []
        for field, each in fields.items():
            if judged and any(other in judged for other in constructors_of(each)):
                self.has_holes = True
                parts.append(Hole(each, []))
            else:
                share = sizes.get(field)
                share = min(size, self.choices.pick(policy.small_sizes)) if share is None else share
                # A list such as parameters gets room, but not without end if it can hold itself.
                gets_room = bool(judged) and isinstance(each, Many) and self._lists < ROOMY_LISTS
                self._lists += gets_room
                try:
                    share = max(share, 2) if gets_room else share
                    parts.append(self.field(name, field, each, share, judged))
                finally:
                    self._lists -= gets_room
        return palette.constructors[name](*parts)

    def _menu(self, kind: Phrase, has_room: bool) -> tuple[list[str], list[float]]:
        """Return constructors and weights. Leaves are rare with room, and the only ones without."""
        if (kind, has_room) not in self._menus:
            palette = self.palette
            names = [n for n in kind.constructors if palette.heights.get(n, math.inf) < math.inf]
            names = [name for name in names if palette.weights.get(name, 1)] or names
            if not names:
                raise LookupError(f"the grammar's {kind.rule} has no phrase with a list of fields")
            lowest = min(palette.heights[name] for name in names)
            names.sort(key=lambda name: palette.heights[name])
            names = [name for name in names if has_room or palette.heights[name] == lowest]
            self._menus[kind, has_room] = names, [self._weight(name, has_room) for name in names]
        return self._menus[kind, has_room]

    def _weight(self, name: str, has_room: bool) -> float:
        palette, policy = self.palette, self.policy
        weight = (palette.weights.get(name) or 1) * (self.emphasis(name) or policy.muted_node)
        is_leaf = not any(map(palette.inside, palette.fields(name).values()))
        return weight * policy.leaf_node if has_room and is_leaf else weight

    def filled(self, value: Any) -> Any:
        """Return a value with each hole replaced by its filling, or by a small phrase."""
        if type(value) is Hole:
            fillings = value.filling or [self.value(value.kind, self.policy.drawn_size)]
            return self.filled(fillings[-1])
        if isinstance(value, Node):
            return type(value)(*[self.filled(getattr(value, f)) for f in value.__match_args__])
        return tuple([self.filled(item) for item in value]) if type(value) is tuple else value
