"""Random paths and expressions of KIZE."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from languages.kaiser.generator import ArithmeticGenerator
from languages.kize import syntax as s
from languages.kize.generator.data import Route, Site, Types
from semantics.definition.generator import case
from semantics.syntax.tree import Node

RELATIONS = ("=", "<", "<>", "<=", ">", ">=")
LITERALS = {"int": s.Number, "real": s.Real, "string": s.String}
DEAREST_CALL = 1200


class ExpressionGenerator(ArithmeticGenerator):
    makes: tuple[type[Node], ...] = (*s.PATHS, s.Bracketed, s.Null, s.Address, s.Apply)
    int_operators = "+-*/%+-"
    daring = 0.03
    terse = False
    """Whether the program's expressions are short, so that optimisers understand them."""

    types: Types
    costs: dict[str, int]
    """Of the procedures made so far. Calling only those rules out recursion."""

    # Paths

    def route(
        self, type: str, site: Site, holds: Callable[[Route], object] | None = None
    ) -> Route | None:
        routes = list(filter(holds, site.body.routes.get(type, ())))
        return self.favoured(routes) if routes else None

    def follow(self, route: Route, site: Site, size: int) -> s.Expression:
        path: s.Expression = s.Name(route.root)
        for step in route.steps:
            if isinstance(step, int):
                path = s.Element(path, self.subscript(step, site, size // 2))
            else:
                path = s.Field(path, step) if step else s.Target(path)
        return path

    def path(self, type: str, site: Site, size: int) -> s.Expression:
        route = self.route(type, site)
        assert route, "the anchor is always in reach"
        return self.follow(route, site, size)

    def element(self, site: Site) -> s.Expression:
        """A number that is reached through a subscript, if there is any."""
        wanted = self.number_type()
        route = self.route(wanted, site, lambda route: int in map(type, route.steps))
        return self.follow(route, site, 4) if route else self.path(wanted, site, 4)

    def subscript(self, length: int, site: Site, size: int) -> s.Expression:
        if site.focus or (size > 1 and self.choices.chance(0.6)):
            shifted = s.Arithmetic(self.remainder(length, site, size), "+", s.Number(length))
            return s.Arithmetic(shifted, "%", s.Number(length))
        index, offset = self.choices.pick(range(length)[-8:]), self.choices.between(1, 2)
        if size and self.choices.chance(0.25):  # a constant part, which may become a displacement
            if index >= offset:
                return s.Arithmetic(s.Number(index - offset), "+", s.Number(offset))
            return s.Arithmetic(s.Number(index + offset), "-", s.Number(offset))
        return s.Number(index)

    def remainder(self, modulus: int, site: Site, size: int) -> s.Expression:
        return s.Arithmetic(site.focus or self.make("int", site, size), "%", s.Number(modulus))

    def value(self, type: str, site: Site, size: int) -> Any:
        """An expression of any type."""
        if type in ("int", "real"):
            return self.echoed(
                (site.body.signature.name, site.counters, type), lambda: self.make(type, site, size)
            )
        if type.startswith("^") and (type not in site.body.routes or self.choices.chance(0.6)):
            anywhere = self.choices.chance(0.1)  # it will seldom be used once it dangles
            route = self.route(type[1:], site, lambda route: anywhere or route.lasts)
            assert route, "the anchor lasts"
            return s.Address(self.follow(route, site, size))
        return self.perhaps_bracketed(self.path(type, site, size))

    def perhaps_bracketed(self, path: s.Expression) -> s.Expression:
        return s.Bracketed(path) if self.choices.chance(0.03) else path

    # Numbers

    def Number(self, site: Site, size: int) -> s.Expression:
        """Fewer large ones than in CALC: here a REAL that does not fit an INT is undefined."""
        if self.choices.chance(0.15):
            return super().Number(site, size)
        return s.Number(self.interesting_number(self.choices.below(8), 2**40))

    @case("int", 7, leaf=True)
    def int_variable(self, site: Site, size: int) -> s.Expression:
        return self.perhaps_bracketed(self.path("int", site, size))

    @case("real", 7, leaf=True)
    def real_variable(self, site: Site, size: int) -> s.Expression:
        return self.path("real", site, size)

    @case("int", 3)
    def int_part(self, site: Site, size: int) -> s.Expression | None:
        route = self.route("int", site, lambda route: route.steps)
        return self.follow(route, site, size) if route else None

    @case("int", 3, leaf=True)
    def loop_counter(self, site: Site, size: int) -> s.Expression | None:
        return self.choices.pick(site.counters) if site.counters else None

    @case("int", 1, leaf=True)
    def int_constant(self, site: Site, size: int) -> s.Expression | None:
        return self.constant("int", site)

    @case("real", 1, leaf=True)
    def real_constant(self, site: Site, size: int) -> s.Expression | None:
        return self.constant("real", site)

    def constant(self, type: str, site: Site) -> s.Expression | None:
        names = [d.name for d in site.body.constants if isinstance(d.value, LITERALS[type])]
        return s.Name(self.choices.pick(names)) if names else None

    @case("int", 2, makes=(s.Plus, s.Minus))
    def signed_int(self, site: Site, size: int) -> s.Expression:
        return self.signed(self.make("int", site, size))

    @case("real", 3)
    def signed_real(self, site: Site, size: int) -> s.Expression:
        """Only a zero tells a flipped sign from a subtraction."""
        return self.signed(
            s.Real(0.0) if self.choices.chance(0.2) else self.make("real", site, size)
        )

    def signed(self, e: s.Expression) -> s.Expression:
        return s.Plus(e) if self.choices.chance(0.2) else s.Minus(e)

    # Conditions

    @case("int", 5)
    def Compare(self, site: Site, size: int) -> s.Expression:
        left, right = [self.make(self.number_type(), site, part) for part in self.split(size)]
        if self.choices.chance(0.2):
            left = self.extreme("+-*")
        if self.choices.chance(0.2):  # equal operands tell `<` from `<=`
            right = left
        return s.Compare(left, self.choices.pick(RELATIONS), right)

    @case("int", 2)
    def compare_pointers(self, site: Site, size: int) -> s.Expression:
        type = f"^{self.types.any()}"
        left, right = [
            s.Null() if self.choices.chance(0.2) else self.value(type, site, part)
            for part in self.split(size)
        ]
        return s.Compare(left, self.choices.pick(("=", "<>")), right)

    @case("int", 1)
    def Not(self, site: Site, size: int) -> s.Expression:
        return s.Not(self.make("int", site, size))

    @case("int", 2)
    def And(self, site: Site, size: int) -> s.Expression:
        return s.And(*[self.make("int", site, part) for part in self.split(size)])

    @case("int", 2)
    def Or(self, site: Site, size: int) -> s.Expression:
        return s.Or(*[self.make("int", site, part) for part in self.split(size)])

    def condition(self, site: Site) -> Any:
        size = self.choices.between(1, 4)
        return (
            self.Compare(site, size) if self.choices.chance(0.5) else self.make("int", site, size)
        )

    # Calls

    @case("int", 6)
    def int_call(self, site: Site, size: int) -> s.Expression | None:
        callee = self.callee("int", site)
        return s.Apply(callee.name, self.arguments(callee, site, size)) if callee else None

    @case("real", 6)
    def real_call(self, site: Site, size: int) -> s.Expression | None:
        callee = self.callee("real", site)
        return s.Apply(callee.name, self.arguments(callee, site, size)) if callee else None

    @case("int", 3)
    def around_call(self, site: Site, size: int) -> s.Expression | None:
        """Procedures often change the anchor of INT, so it matters when that is fetched."""
        if not (call := self.int_call(site, size)):
            return None
        left, right = self.choices.sample([self.types.anchor("int"), call], 2)
        return s.Arithmetic(left, self.choices.pick("+-*"), right)

    def callee(self, result: str | None, site: Site) -> s.Signature | None:
        made = [d for d in site.body.procedures if d.result == result and d.name in self.costs]
        cheap = [d for d in made if site.repeats * self.costs[d.name] <= DEAREST_CALL]
        return self.choices.pick(cheap) if cheap else None

    def arguments(self, callee: s.Signature, site: Site, size: int) -> tuple[s.Expression, ...]:
        site.body.cost += site.repeats * self.costs.get(callee.name, 0)
        share = size // max(len(callee.parameters), 1)
        return tuple(
            [
                (self.path if p.is_var else self.value)(p.type, site, share)
                for p in callee.parameters
            ]
        )
