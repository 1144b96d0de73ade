"""Random statements of KIZE. Every loop is bounded by a counter that only it changes."""

from __future__ import annotations

import functools
from collections.abc import Hashable
from typing import Any

import attrs

from languages.kaiser.generator import negative
from languages.kize import syntax as s
from languages.kize.generator.data import Site
from languages.kize.generator.expressions import RELATIONS, ExpressionGenerator
from languages.kize.text import ends_in_if
from semantics.definition.generator import case
from semantics.syntax.tree import Node

LARGEST_EXPRESSION = 7
SMALLEST_COMPOUND = 3
MOST_REPEATS = 81
LOOP_EXITS = (s.Break(), s.Next())
FUEL = s.Name("fuel")
"""A global that bounds the calls that may be recursive, over the whole run."""


def block(*statements: s.Statement) -> s.Block:
    return s.Block(statements)


def stepped(counter: s.Name, operator: str = "+") -> s.Statement:
    return s.Assign(counter, s.Arithmetic(counter, operator, s.Number(1)))


def written(*items: s.Expression) -> s.Statement:
    return s.Write(items, True)


class StatementGenerator(ExpressionGenerator):
    makes: tuple[type[Node], ...] = (s.Next, s.Break, s.Return, s.Labelled, s.Dispose)

    def statement(self, site: Site, size: int) -> Any:
        """One with statements inside it if there is room, and a simple one if not."""
        if size >= SMALLEST_COMPOUND and site.repeats < MOST_REPEATS:
            return self.make(s.Statement, site, size)
        site.body.cost += site.repeats * LARGEST_EXPRESSION
        return self.make(s.Statement, site, 1)

    @classmethod
    def menu_for(cls, sort: type) -> Hashable:
        return "int" if sort is s.Expression else sort

    def field_phrase(self, sort: type[Node], scope: Site, size: int) -> Any:
        if sort is s.Expression:
            return self.make("int", scope, min(size, 4))
        made = self.statement(scope, size)
        return block(made) if ends_in_if(made) else made  # in case an `else` follows

    def statements(self, site: Site, size: int) -> list[s.Statement]:
        count = self.choices.between(1, 3)
        if site.exits:  # where a long body makes a long jump
            count = self.extent("statements", count, 70)
        return [self.statement(site, part) for part in self.split(size, count)]

    def split(self, size: int, parts: int = 2) -> list[int]:
        """Often all to one part, because bugs hide where constructs nest."""
        if self.choices.chance(0.5):
            return super().split(size, parts)
        lucky = self.choices.below(parts)
        return [size if part == lucky else 1 for part in range(parts)]

    def expression_size(self) -> int:
        return self.choices.between(1, 2 if self.terse else LARGEST_EXPRESSION)

    # Simple statements are the leaves.

    @case(s.Statement, 1, leaf=True)
    def Empty(self, site: Site, size: int) -> s.Statement:
        return s.Empty()

    @case(s.Statement, 10, leaf=True)
    def Write(self, site: Site, size: int) -> s.Statement:
        items = [
            self.item(site)
            for _ in range(self.extent("items", self.choices.pick((1, 1, 1, 2, 2, 0)), 20))
        ]
        return s.Write(tuple(items), self.choices.chance(0.7))

    @case(s.Statement, 2, leaf=True)
    def write_relations(self, site: Site, size: int) -> s.Statement:
        """All six, since for a NaN or an extreme INT just one may be wrong."""
        pair = self.extreme("+-*"), self.make(self.number_type(), site, 1)
        left, right = self.choices.sample(pair, 2)
        tests: list[s.Expression] = [s.Compare(left, relation, right) for relation in RELATIONS]
        if self.choices.chance(0.3):  # a branch may test the opposite relation
            return block(*[s.If(test, written(s.Number(n))) for n, test in enumerate(tests)])
        return written(*map(s.Not, tests) if self.choices.chance(0.4) else tests)

    def item(self, site: Site) -> Any:
        if self.choices.chance(0.12):
            return (self.choices.chance(0.5) and self.constant("string", site)) or self.string()
        if self.choices.chance(0.06):
            return self.extreme("+-*/%/")
        return self.value(self.number_type(), site, self.expression_size())

    @case(s.Statement, 8, leaf=True)
    def Assign(self, site: Site, size: int) -> s.Statement:
        wanted = self.number_type()
        given = self.number_type() if self.choices.chance(0.4) else wanted
        target = self.path(wanted, site, self.expression_size())
        return s.Assign(target, self.value(given, site, self.expression_size()))

    @case(s.Statement, 5, leaf=True)
    def assign_any(self, site: Site, size: int) -> s.Statement:
        type, size = self.choices.pick(list(site.body.routes)), self.expression_size()
        return s.Assign(self.path(type, site, size), self.value(type, site, size))

    @case(s.Statement, 3, leaf=True)
    def copy_between_neighbours(self, site: Site, size: int) -> s.Statement | None:
        """Assign a structure, and then show both its ends and the variables on either side."""
        if not (structures := list(filter(self.types.is_structure, self.types.all))):
            return None
        type = self.choices.pick([self.types.largest(), self.choices.pick(structures)])
        before, copy, after = [site.body.temporary(each) for each in ("int", type, "int")]
        ends = self.types.ends(copy, type)
        marks = [s.Assign(x, s.Number(self.choices.below(1000))) for x in (before, after)]
        return block(
            *marks, s.Assign(copy, self.path(type, site, 1)), written(before, *ends, after)
        )

    @case(s.Statement, 2, leaf=True)
    def guarded(self, site: Site, size: int) -> s.Statement:
        """A division by zero that a test or an empty loop skips, unless a compiler moves it."""
        x, counter = site.body.temporary(), site.body.temporary()
        risky = written(s.Arithmetic(self.make("int", site, 1), self.choices.pick("/%"), x))
        test = s.If(s.Compare(x, "<>", s.Number(0)), risky)
        loops = [self.counting(counter, test, site), s.For(counter, s.Number(1), "upto", x, risky)]
        value = s.Number(self.choices.pick((0, 0, 2)))
        return block(s.Assign(x, value), self.choices.pick([test, *loops]))

    @case(s.Statement, 6, leaf=True)
    def revisit(self, site: Site, size: int) -> s.Statement:
        """Write or read a place, do something that may change it, and look at it again."""
        choices, type = self.choices, self.number_type()
        place, value = self.path(type, site, 1), self.value(type, site, choices.pick((1, 1, 3)))
        first = written(place) if choices.chance(0.25) else s.Assign(place, value)
        again = written(place, value) if choices.chance(0.3) else written(place)
        return block(*self.disturbed(first, place, type, site), again)

    def disturbed(
        self, first: s.Statement, place: s.Expression, type: str, site: Site
    ) -> list[s.Statement]:
        """A statement, and then one that may reach its place by another route."""
        change, kind = self.initial(type), self.choices.below(10)
        if kind < 2:
            p = site.body.temporary(f"^{type}")
            return [s.Assign(p, s.Address(place)), first, s.Assign(s.Target(p), change)]
        if kind < 5 and (callee := self.callee(self.choices.pick((None, "int")), site)):
            return [first, self.calling(callee, site)]
        if kind < 7:
            return [first, self.choices.pick((self.assign_any, self.Read))(site, 1)]
        return [first, s.Assign(self.path(type, site, 1), change)]

    @case(s.Statement, 2, leaf=True)
    def overwrite(self, site: Site, size: int) -> s.Statement:
        """Assign a place twice, with a step in between that may leave, or look at the place."""
        place = self.path("int", site, 0)
        first, second = [s.Assign(place, self.initial("int")) for _ in range(2)]
        leaving = self.jump(site, 1) or self.early_return(site, 1)
        return block(first, leaving or self.statement(site, 1), second)

    @case(s.Statement, 2, leaf=True)
    def update(self, site: Site, size: int) -> s.Statement:
        """`x := x + e`, for which machines have short cuts."""
        type = self.number_type()
        place = self.path(type, site, self.expression_size())
        amount = self.int_call(site, 1) if self.choices.chance(0.3) else None
        left, right = [place, amount or self.make(type, site, 1)][:: self.choices.pick((1, 1, -1))]
        return block(
            s.Assign(place, s.Arithmetic(left, self.choices.pick("+-*"), right)), written(place)
        )

    @case(s.Statement, 2, leaf=True)
    def assign_in_order(self, site: Site, size: int) -> s.Statement | None:
        """A call on the right may change what the subscript on the left depends on."""
        if not (call := self.int_call(site, 2) or self.real_call(site, 2)):
            return None
        subscript = self.int_call(site, 1) or self.types.anchor("int")
        return s.Assign(self.element(site.about(subscript)), call)

    @case(s.Statement, 2, leaf=True)
    def Read(self, site: Site, size: int) -> s.Statement:
        if self.choices.chance(0.4):  # the second is located only once the first has been read
            first = self.path("int", site, 0)
            targets = [first, self.element(site.about(first))]
        else:
            count = self.choices.pick((1, 1, 2, 0))
            targets = [self.path(self.number_type(), site, 4) for _ in range(count)]
        return block(s.Read(tuple(targets), self.choices.chance(0.6)), written(*targets))

    @case(s.Statement, 5, leaf=True)
    def Call(self, site: Site, size: int) -> s.Statement | None:
        callee = self.callee(None, site)
        return self.calling(callee, site) if callee else None

    @case(s.Statement, 1, leaf=True)
    def recursion(self, site: Site, size: int) -> s.Statement | None:
        if not site.body.procedures:
            return None
        call = self.calling(self.choices.pick(site.body.procedures), site)
        return s.If(FUEL, block(stepped(FUEL, "-"), call))

    def calling(self, callee: s.Signature, site: Site) -> s.Statement:
        arguments = self.arguments(callee, site, self.expression_size())
        if callee.result:
            return written(s.Apply(callee.name, arguments))
        return s.Call(callee.name, arguments)

    @case(s.Statement, 12, leaf=True)
    def jump(self, site: Site, size: int) -> s.Statement | None:
        return self.perhaps(self.choices.pick(site.exits), site) if site.exits else None

    @case(s.Statement, 2, leaf=True)
    def early_return(self, site: Site, size: int) -> s.Statement | None:
        if site.body.signature is s.MAIN and self.choices.chance(0.9):  # it would skip too much
            return None
        return self.perhaps(self.returning(site), site)

    def returning(self, site: Site) -> s.Statement:
        result = site.body.signature.result
        if result is None or (site.body.signature is s.MAIN and self.choices.chance(0.5)):
            return s.Return(None)
        return s.Return(self.make(result, site, self.expression_size()))

    def perhaps(self, jump: s.Statement, site: Site) -> s.Statement:
        return s.If(self.condition(site), jump) if self.choices.chance(0.75) else jump

    # Pointers. Each of these suspends the promise about one pointer, and makes no call meanwhile.

    @case(s.Statement, 3, leaf=True)
    def New(self, site: Site, size: int) -> s.Statement | None:
        if not (found := self.pointer(site)):
            return None
        p, type = found
        fresh = [s.Assign(p, s.New(type)), s.Assign(s.Target(p), self.initial(type))]
        if self.choices.chance(0.6):  # a second NEW would overwrite a first that was too small
            spare = site.body.temporary(f"^{type}")
            second = [s.Assign(spare, s.New(type)), s.Assign(s.Target(spare), self.initial(type))]
            return block(*fresh, *second)
        differs = written(s.Compare(p, "<>", self.to(type)))
        return block(*fresh, s.Dispose(p), differs, self.mended(p, type))

    @case(s.Statement, 2, leaf=True)
    def churn(self, site: Site, size: int) -> s.Statement:
        """Allocate blocks of several sizes, dispose of some, and show that the rest are intact."""
        choices, steps, alive = self.choices, list[s.Statement](), list[tuple[s.Name, str]]()
        for _ in range(choices.between(3, 5)):
            type = choices.pick([t for t in self.types.all if not t.startswith("^")])
            p = site.body.temporary(f"^{type}")
            steps += [s.Assign(p, s.New(type)), s.Assign(s.Target(p), self.initial(type))]
            alive.append((p, type))
            if len(alive) > 1 and choices.chance(0.5):
                steps.append(s.Dispose(alive.pop(choices.below(len(alive) - 1))[0]))
        parts = [part for p, type in alive for part in self.types.ends(s.Target(p), type)]
        return block(*steps, written(*parts))

    @case(s.Statement, 1, leaf=True)
    def nullify(self, site: Site, size: int) -> s.Statement | None:
        if not (found := self.pointer(site)):
            return None
        p, type = found
        guarded = s.And(s.Compare(p, "<>", s.Null()), s.Compare(s.Address(s.Target(p)), "=", p))
        use = self.choices.pick([written(guarded), s.Dispose(p)])
        return block(s.Assign(p, s.Null()), use, self.mended(p, type))

    @case(s.Statement, 2, leaf=True)
    def borrow(self, site: Site, size: int) -> s.Statement | None:
        """Change a variable through a pointer that must not outlive it."""
        found = self.pointer(site)
        route = found and self.route(found[1], site, lambda route: not route.lasts)
        if not (found and route):
            return None
        (p, type), path = found, self.follow(route, site, 0)
        change = s.Assign(s.Target(p), self.initial(type))
        return block(s.Assign(p, s.Address(path)), change, self.mended(p, type))

    def pointer(self, site: Site) -> tuple[s.Expression, str] | None:
        """A path that denotes the same pointer whatever is assigned, and the type it points to."""
        types = [type for type in site.body.routes if type.startswith("^")]
        type = self.choices.pick(types) if types else ""
        route = self.route(type, site, lambda route: None not in route.steps)
        return (self.follow(route, site, 0), type[1:]) if route else None

    def mended(self, p: s.Expression, type: str) -> s.Statement:
        return s.Assign(p, self.to(type))

    def to(self, type: str) -> s.Expression:
        return s.Address(self.types.anchor(type))

    def initial(self, type: str) -> s.Expression:
        """A value that depends on no variable but the anchor of an earlier type."""
        if type == "int":
            return s.Number(self.choices.below(1000 if self.large_dimension else 10))
        if type == "real":
            return s.Real(self.choices.below(12) / 4)
        return self.to(type[1:]) if type.startswith("^") else self.types.anchor(type)

    # Sequences and choices

    @case(s.Statement, 2)
    def Block(self, site: Site, size: int) -> s.Statement:
        return block(*self.statements(site, size))

    @case(s.Statement, 2)
    def If(self, site: Site, size: int) -> s.Statement:
        return s.If(self.condition(site), self.statement(site, size - 2))

    @case(s.Statement, 3)
    def IfElse(self, site: Site, size: int) -> s.Statement:
        then, otherwise = [self.statement(site, part) for part in self.split(size - 2)]
        if self.choices.chance(0.25):  # a compiler may move what both arms do out of them
            both = self.choices.pick((self.Call, self.Assign))(site, 1) or s.Empty()
            side = self.choices.pick((1, 1, -1))
            then, otherwise = [block(*(both, arm)[::side]) for arm in (then, otherwise)]
        return s.IfElse(self.condition(site), block(then) if ends_in_if(then) else then, otherwise)

    @case(s.Statement, 2)
    def decide(self, site: Site, size: int) -> s.Statement:
        choices, places = self.choices, [*site.counters[-1:], self.path("int", site, 0)]
        tests: list[s.Expression] = [
            s.Compare(choices.pick(places), choices.pick(RELATIONS), s.Number(choices.below(3)))
            for _ in range(3)
        ]
        connectives = (s.And, s.Or, lambda a, b: s.Not(s.And(a, b)))
        return self.decision(tests, connectives, s.IfElse, lambda n: written(s.Number(n)))

    @case(s.Statement, 4)
    def Case(self, site: Site, size: int) -> s.Statement:
        if (count := self.extent("arms", 0, 70)) or self.choices.chance(0.25):
            return self.table(site, count or self.choices.between(3, 6))
        parts = self.split(size - 2, self.choices.pick((2, 3, 4, 1)))
        *statements, default = [self.statement(site, part) for part in parts]
        arms = [s.Arm(self.choices.below(3), statement) for statement in statements]
        selector = self.remainder(3, self.about_a_counter(site), self.choices.between(1, 3))
        return s.Case(selector, tuple(arms), default)

    def table(self, site: Site, arms: int) -> s.Statement:
        """A CASE whose labels are close together, tried on each value from below them to above."""
        choices, counter = self.choices, site.body.temporary()
        least = self.interesting_number(choices.pick((0, 1, 0, 3, 10)), 2**40)
        values = choices.sample(range(least, least + arms + choices.pick((0, 1, 2, arms))), arms)
        if choices.chance(0.6):
            values.sort()
        if choices.chance(0.3):  # of two equal labels, the first counts
            values.insert(choices.below(arms + 1), choices.pick(values))
        bodies = [written(s.Number(n)) for n in range(len(values) + 1)]
        bodies[choices.below(len(bodies))] = self.statement(site.within(counter, *LOOP_EXITS), 1)
        choice = s.Case(counter, tuple(map(s.Arm, values, bodies)), bodies[-1])
        first = s.Arithmetic(s.Number(least), "-", s.Number(2))
        return s.For(counter, first, "upto", s.Number(max(values) + 2), choice)

    def about_a_counter(self, site: Site) -> Site:
        """A choice that depends on a counter goes several ways in one run."""
        counted = site.counters and self.choices.chance(0.6)
        return site.about(self.choices.pick(site.counters)) if counted else site

    @case(s.Statement, 3)
    def Goto(self, site: Site, size: int) -> s.Statement:
        labels = [site.body.label() for _ in range(self.choices.between(1, 2))]
        gotos = [s.Goto(label) for label in labels]
        before = self.statements(attrs.evolve(site, exits=(*site.exits, *gotos)), size)
        return block(*before, *[s.Labelled(label, self.statement(site, 1)) for label in labels])

    @case(s.Statement, 2)
    def goto_out(self, site: Site, size: int) -> s.Statement:
        """Loops in one another, with a jump from the innermost to just after them."""
        label = site.body.label()
        counters = [site.body.temporary() for _ in range(self.choices.between(1, 2))]
        inner = functools.reduce(Site.within, counters, site)
        nest: s.Statement = block(self.statement(inner, 1), self.perhaps(s.Goto(label), inner))
        for counter in counters:
            nest = self.counting(counter, nest, site)
        return block(nest, s.Labelled(label, written(counters[-1])))

    # Loops

    @case(s.Statement, 2)
    def goto_back(self, site: Site, size: int) -> s.Statement:
        label, counter = site.body.label(), site.body.temporary()
        again = s.If(self.below_bound(counter), s.Goto(label))
        rest = [*self.statements(site.within(counter, again), size - 2), again]
        if self.choices.chance(0.5):  # a label that is on no statement of a block
            loop = s.Labelled(label, block(stepped(counter), *rest))
            return self.counted(counter, s.If(s.Number(1), loop))
        return self.counted(counter, block(s.Labelled(label, stepped(counter)), *rest))

    @case(s.Statement, 2)
    def While(self, site: Site, size: int) -> s.Statement:
        counter = site.body.temporary()
        inner, test = site.within(counter, *LOOP_EXITS), self.below_bound(counter)
        if self.choices.chance(0.3):
            test = s.And(test, self.condition(inner))
        body = block(stepped(counter), *self.statements(inner, size - 2))
        return self.counted(counter, s.While(test, body))

    @case(s.Statement, 3)
    def Repeat(self, site: Site, size: int) -> s.Statement:
        counter = site.body.temporary()
        inner = site.within(counter, *LOOP_EXITS)
        test: s.Expression = s.Arithmetic(counter, "/", s.Number(self.choices.between(1, 3)))
        if self.choices.chance(0.3):
            test = s.Or(test, self.condition(inner))
        body = block(stepped(counter), *self.statements(inner, size - 2))
        return self.counted(counter, s.Repeat(body, test))

    @case(s.Statement, 3)
    def endless(self, site: Site, size: int) -> s.Statement:
        """A loop whose test is a constant, and which only a BREAK inside it ends."""
        choices, counter = self.choices, site.body.temporary()
        last, leave = choices.between(1, 3), s.Break()
        going_on = s.Compare(counter, "<", s.Number(last))
        exits = [
            s.If(s.Not(going_on), leave),
            s.IfElse(going_on, s.Empty(), leave),
            s.Case(counter, (s.Arm(last, leave),), s.Empty()),
            s.Case(going_on, (s.Arm(1, s.Empty()),), leave),
        ]
        rest = self.statements(site.within(counter, s.Next()), size - 4)
        body = block(stepped(counter), choices.pick(exits), *rest)
        loop = choices.pick([s.While(s.Number(1), body), s.Repeat(body, s.Number(0))])
        return self.counted(counter, loop, written(counter))

    @case(s.Statement, 7)
    def For(self, site: Site, size: int) -> s.Statement:
        counter = site.body.temporary()
        body = self.statements(site.within(counter, *LOOP_EXITS), size - 2)
        loop = self.counting(counter, body[0] if len(body) == 1 else block(*body), site)
        return block(loop, written(counter)) if self.choices.chance(0.4) else loop

    @case(s.Statement, 4)
    def for_any_variable(self, site: Site, size: int) -> s.Statement:
        """The body may change this counter, under any of its names, so another ends the loop."""
        names = [route.root for route in site.body.routes["int"] if not route.steps]
        names += [p.name for p in site.body.signature.parameters if p.type == "int"] * 2
        counter, passes = s.Name(self.choices.pick(names)), site.body.temporary()
        body = self.statements(site.within(counter, *LOOP_EXITS), size - 2)
        guard = s.If(s.Compare(passes, ">", s.Number(4)), s.Break())
        bounds = site.about(counter) if self.choices.chance(0.5) else site
        loop = self.counting(counter, block(stepped(passes), guard, *body), bounds)
        return self.counted(passes, loop, written(counter))

    @case(s.Statement, 3)
    def for_moving_bound(self, site: Site, size: int) -> s.Statement:
        """The limit is a bare variable, which the body changes by name or through a pointer."""
        choices, counter, passes = self.choices, site.body.temporary(), site.body.temporary()
        limit, start = self.path("int", site, 0), choices.below(3)
        direction, end = choices.pick([("upto", start + 2), ("downto", 0)])
        guard = s.If(s.Compare(passes, ">", s.Number(4)), s.Break())
        before, route = [s.Assign(limit, s.Number(end))], limit
        if choices.chance(0.4):
            route = s.Target(p := site.body.temporary("^int"))
            before.append(s.Assign(p, s.Address(limit)))
        change = s.Assign(route, s.Arithmetic(limit, choices.pick("+-"), s.Number(1)))
        rest = self.statements(site.within(counter, *LOOP_EXITS), size - 4)
        body = block(stepped(passes), guard, *choices.sample([change, *rest], 4))
        loop = s.For(counter, s.Number(start), direction, limit, body)
        return self.counted(passes, *before, loop, written(passes, counter))

    def counting(self, counter: s.Name, body: s.Statement, site: Site) -> s.Statement:
        low, high = self.bound(0, site), self.bound(1, site)
        if self.choices.chance(0.35):
            return s.For(counter, high, "downto", low, body)
        return s.For(counter, low, "upto", high, body)

    def bound(self, least: int, site: Site) -> s.Expression:
        if self.choices.chance(0.5 if site.focus else 0.25):
            return self.remainder(3, site, self.choices.between(1, 3))
        usual = least + self.choices.below(2 + least)
        number = s.Number(
            self.extent("rounds", usual, 70) if least and site.repeats == 1 else usual
        )
        return negative(number) if self.choices.chance(0.05) else number

    def below_bound(self, counter: s.Name) -> s.Expression:
        return s.Compare(counter, "<", s.Number(self.choices.between(1, 3)))

    def counted(self, counter: s.Name, *statements: s.Statement) -> s.Statement:
        return block(s.Assign(counter, s.Number(0)), *statements)
