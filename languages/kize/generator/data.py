"""The types and variables of a random program, and the ways to reach their parts.

Generated programs keep three promises, so that nearly all of them have a meaning. Every variable
is set before the statements of its procedure begin. Between statements, no pointer is null or
dangles. And every type has an *anchor*, a global that nothing hides, to point at and to copy from.
"""

from __future__ import annotations

import collections
from collections.abc import Callable, Iterator

import attrs

from languages.kize import syntax as s
from semantics.runtime.choices import Choices

LONGEST_ROUTE = 4
MOST_CELLS = 12

Extent = Callable[[str, int, int], int]
"""The generator's `extent`, which now and then makes a count large."""

Step = int | str | None
"""Into an array of that length, to the field of that name, or along a pointer."""


@attrs.frozen
class Route:
    """A path from a variable, with its subscripts left open."""

    root: str
    steps: tuple[Step, ...]
    lasts: bool
    """Whether a pointer to it stays good for the rest of the run."""


class Types:
    """Some random types, each of which may use the earlier ones."""

    def __init__(
        self,
        choices: Choices,
        lengths: list[s.Constant],
        extent: Extent = lambda _, usual, most: usual,
    ) -> None:
        self.choices, self.extent = choices, extent
        self.all = ["int", "real"]
        self.declarations: list[s.Declaration] = []
        self._parts: dict[str, list[tuple[Step, str]]] = {}
        self._cells: dict[str, int] = {}
        for name in ("cell", "row", "node")[: choices.below(4)]:
            self.add_pointers()
            if choices.chance(0.5):
                self.add_record(name)
            else:
                self.add_array(name, lengths)
            self.all.append(name)
        self.add_pointers()

    def add_pointers(self) -> None:
        while self.choices.chance(0.4):
            if (pointer := f"^{self.recent(self.all)}") in self.all:
                break
            self.all.append(pointer)

    def add_array(self, name: str, lengths: list[s.Constant]) -> None:
        length: s.Expression = s.Number(
            self.extent("elements", self.choices.pick((2, 3, 2, 1, 4)), 300)
        )
        number = length
        if lengths and self.choices.chance(0.4):
            length, number = s.Name(lengths[0].name), lengths[0].value
        assert isinstance(number, s.Number)
        element = self.component(number.value)
        self._parts[name] = [(number.value, element)]
        self._cells[name] = number.value * self._cells.get(element, 1)
        self.declarations.append(s.ArrayType(name, length, element))

    def add_record(self, name: str) -> None:
        count = self.extent("fields", self.choices.between(1, 3), 70)
        names = [*"abx", *[f"f{n}" for n in range(count)]][:count]
        fields = [s.Variable(field, self.component(count)) for field in names]
        if self.choices.chance(0.4):
            fields.insert(self.choices.below(count + 1), s.Variable("link", f"^{name}"))
        self._parts[name] = [(field.name, field.type) for field in fields]
        self._cells[name] = sum(self._cells.get(field.type, 1) for field in fields)
        self.declarations.append(s.RecordType(name, tuple(fields)))

    def component(self, copies: int) -> str:
        small = [type for type in self.all if copies * self._cells.get(type, 1) <= MOST_CELLS]
        return self.recent(small or ["int", "real"])

    def recent(self, types: list[str]) -> str:
        """Often the last one, so that types nest."""
        return types[-1] if self.choices.chance(0.4) else self.choices.pick(types)

    def any(self) -> str:
        return self.choices.pick(self.all) if self.choices.chance(0.6) else "int"

    def is_structure(self, type: str) -> bool:
        return type in self._parts

    def largest(self) -> str:
        return max(self._cells, key=self._cells.__getitem__)

    def anchor(self, type: str) -> s.Name:
        return s.Name(f"g{self.all.index(type)}")

    def parts(self, type: str) -> list[tuple[Step, str]]:
        return [(None, type[1:])] if type.startswith("^") else self._parts.get(type, [])

    def components(self, whole: s.Expression, type: str) -> Iterator[tuple[s.Expression, str]]:
        """Each element or field of a structure, with its type."""
        for step, part in self._parts[type]:
            if isinstance(step, str):
                yield s.Field(whole, step), part
            else:
                yield from [(s.Element(whole, s.Number(i)), part) for i in range(step or 0)]

    def ends(self, whole: s.Expression, type: str) -> list[s.Expression]:
        """The first and the last number in a value, if they are numbers."""
        if not self.is_structure(type):
            return [] if type.startswith("^") else [whole]
        parts = list(self.components(whole, type))
        return [*self.ends(*parts[0])[:1], *self.ends(*parts[-1])[-1:]]

    def routes(self, roots: list[tuple[s.Variable | s.Parameter, bool]]) -> dict[str, list[Route]]:
        """By the type that they end at: the routes from some variables, each lasting or not."""
        found = [(Route(root.name, (), lasts), root.type) for root, lasts in roots]
        by_type = collections.defaultdict(list)
        for route, type in found:
            by_type[type].append(route)
            for step, part in self.parts(type) if len(route.steps) < LONGEST_ROUTE else ():
                longer = Route(route.root, (*route.steps, step), route.lasts or step is None)
                found.append((longer, part))
        return dict(by_type)


@attrs.define
class Body:
    """A procedure that is being made."""

    signature: s.Signature
    routes: dict[str, list[Route]]
    constants: list[s.Constant]
    procedures: list[s.Signature]
    """Those whose names it has not hidden."""
    variables: list[s.Variable]
    labels: list[s.Label] = attrs.Factory(list)
    cost: int = 0
    """Roughly how many phrases one call runs through."""

    def temporary(self, type: str = "int") -> s.Name:
        """A new variable that no route leads to, so that only its maker changes it."""
        self.variables.append(s.Variable(f"t{len(self.variables)}", type))
        return s.Name(self.variables[-1].name)

    def label(self) -> int:
        self.labels.append(s.Label(10 * len(self.labels)))
        return self.labels[-1].number


@attrs.frozen
class Site:
    """Where in a procedure a phrase is being made. This is the `scope` of every case."""

    body: Body
    exits: tuple[s.Statement, ...] = ()
    """The jumps that may be made from here."""
    counters: tuple[s.Name, ...] = ()
    repeats: int = 1
    """Roughly how often a phrase here runs in one call."""
    focus: s.Expression | None = None
    """An INT that subscripts and bounds should use, because the time of its evaluation matters."""

    def about(self, focus: s.Expression | None) -> Site:
        return attrs.evolve(self, focus=focus)

    def within(self, counter: s.Name, *exits: s.Statement) -> Site:
        return Site(self.body, self.exits + exits, (*self.counters, counter), 3 * self.repeats)
