"""The generator's cases for blocks, procedures and jumps."""

from __future__ import annotations

from collections.abc import Sequence

from languages.euler import syntax as s
from languages.euler.generator.data import GENERAL, RELATIONS, TYPE_TESTS, Data, is_assignable
from languages.euler.generator.kinds import (
    ANY,
    BOOLEAN,
    FUEL,
    INTEGER,
    LABEL,
    REAL,
    SYMBOL,
    UNDEF,
    Context,
    Kind,
    Names,
    Parameter,
    Path,
    Pointer,
    Routine,
    Row,
    fits,
    is_lasting,
    is_printable,
)
from semantics.definition.generator import case

# Few, so that inner names often hide outer ones.
NAMES = ("a", "b", "c", "d", "f", "g", "h", "k", "m", "n", "p", "q", "x", "y", "z", "L", "M")
STATEMENT = "statement"
PLAIN = (INTEGER, INTEGER, BOOLEAN, REAL, SYMBOL)


def has_fuel() -> s.Expression:
    """A test that uses up some fuel."""
    less = s.Binary(s.Operand(s.Name(FUEL)), "-", s.Number(1))
    return s.Binary(s.Assign(s.Name(FUEL), less), ">", s.Number(0))


class Control(Data):
    pool: Sequence[str] = NAMES

    def some_names(self, count: int) -> list[str]:
        more = [f"v{n}" for n in range(count - len(self.pool))]
        return [*self.choices.sample(self.pool, count), *more]

    def rationed(self, risky: s.Expression, at: Context) -> s.Expression | None:
        """Something that may repeat, for as long as the fuel lasts."""
        return s.If(has_fuel(), risky, self.expression(at, 0)) if FUEL in at.names.marks else None

    @case(GENERAL, 3)
    def If(self, at: Context, size: int) -> s.Expression:
        test, then, otherwise = self.split(size, 3)
        condition = self.operand(BOOLEAN, at, test)
        return s.If(condition, self.expression(at, then), self.expression(at, otherwise))

    # Blocks. Each variable is given a value before any label can be jumped to.

    @case(GENERAL, 2, makes=(s.New, s.Label))
    def Block(self, at: Context, size: int) -> s.Expression | None:
        return self.block(at, size) if size > 3 else None

    def block(self, outer: Context, size: int) -> s.Block:
        at, choices = outer.inside(), self.choices
        most = min(1 + size // 12, 4)
        counts = [choices.between(most // 2, most), choices.below(3), choices.below(most + 1)]
        counts[:2] = self.extent("variables", counts[0]), self.extent("labels", counts[1], 36)
        names = self.some_names(sum(counts))
        plain, marks, late = [[names.pop() for _ in range(count)] for count in counts]
        at.names.hide([*plain, *marks, *late])
        setup = [self.plain_variable(name, at) for name in plain]
        labels = [Path(name, at.names.level, LABEL, False, is_ahead=True) for name in marks]
        at.names.paths += labels
        setup += [self.late_variable(name, at, size // (1 + len(late))) for name in late]
        body = self.statements(labels, at, size)
        declarations = [*map(s.New, plain + late), *map(s.Label, marks)]
        order = choices.sample(declarations, len(declarations))
        if order and choices.chance(0.05):  # of two declarations, the later counts
            order.insert(0, choices.pick((s.New, s.Label))(choices.pick(plain + marks + late)))
        return s.Block(tuple(order), (*[s.Statement((), e) for e in setup if e], *body))

    def plain_variable(self, name: str, at: Context) -> s.Expression | None:
        if name not in self.pool:  # one of very many
            at.names.add(Path(name, at.names.level, INTEGER, True, is_own=True))
            return s.Assign(s.Name(name), s.Number(self.choices.below(1000)))
        kind = self.kind(at)
        if not is_lasting(kind) or self.choices.chance(0.08):
            kind = ANY
        stays_undef = kind in (ANY, UNDEF) and self.choices.chance(0.5)
        value = None if stays_undef else self.operand(kind, at, self.choices.below(5))
        at.names.add(Path(name, at.names.level, kind, True, is_own=True))
        return s.Assign(s.Name(name), value) if value else None

    def late_variable(self, name: str, at: Context, size: int) -> s.Expression:
        """One that holds labels or procedures. Its first value takes no jump to work out."""
        holds_label = self.choices.chance(0.25) and self.paths(at, lambda p: p.kind is LABEL)
        kind: Kind = LABEL if holds_label else self.signature(at)
        is_table = self.choices.chance(0.2)
        path = Path(name, at.names.level, Row(kind, 2) if is_table else kind, True, is_own=True)
        recurs = not holds_label and self.choices.chance(0.4)
        if recurs:
            at.names.add(path)
        each = at.wanting(kind)._replace(is_wary=at.is_wary or recurs)
        items = [
            self.expression(each, 0) if holds_label else self.Quote(each, size // (1 + is_table))
            for _ in range(1 + is_table)
        ]
        if not recurs:
            at.names.add(path)
        return s.Assign(s.Name(name), s.ListOf(tuple(items)) if is_table else items[0])

    def statements(self, labels: list[Path], at: Context, size: int) -> list[s.Statement]:
        count = self.choices.between(1 + min(size // 15, 4), 2 + min(size // 8, 8))
        count = self.extent("statements", count, 140) if labels else count
        places = [self.choices.below(count) for _ in labels]
        body = []
        for position, share in enumerate(self.split(size, count)):
            here = [label for label, place in zip(labels, places, strict=True) if place == position]
            for label in here:
                label.is_ahead = False
            if position < count - 1:
                made = [self.phrase(STATEMENT, at.wanting(ANY), share + 2)]
            else:
                made = [*self.report(at), self.expression(at, share)]
            body.append(s.Statement(tuple([label.name for label in here]), made[0]))
            body += [s.Statement((), e) for e in made[1:]]
        return body

    def report(self, at: Context) -> list[s.Expression]:
        """Print what a block's own variables have come to."""
        own = self.paths(at, lambda p: p.level == at.names.level and p.is_place)
        return [
            self.glance(path, at) for path in self.choices.sample(own, 4 if len(own) < 12 else 40)
        ]

    def glance(self, path: Path, at: Context) -> s.Expression:
        variable = self.variable(path, at, 0)
        if path.kind is ANY or self.choices.chance(0.2):
            return s.Out(s.Inspect(self.choices.pick(TYPE_TESTS), variable))
        if isinstance(path.kind, Row):
            return s.Out(s.Inspect("length", variable))
        if isinstance(path.kind, Routine | Pointer):
            return s.Out(s.Address(variable))
        return s.Out(s.Operand(variable))

    # Statements, whose values are not used

    @case(STATEMENT, 4, leaf=True)
    def printing(self, at: Context, size: int) -> s.Expression:
        kind = self.kind(at)
        return s.Out(self.operand(kind if is_printable(kind) else BOOLEAN, at, size))

    @case(STATEMENT, 5)
    def long_printing(self, at: Context, size: int) -> s.Expression:
        return self.printing(at, size)

    @case(STATEMENT, 3)
    def update(self, at: Context, size: int) -> s.Expression | None:
        if not (path := self.path(at, is_assignable)):
            return None
        if path.kind is not INTEGER or self.choices.chance(0.6):
            return self.assignment(path, at, size)
        variable = self.variable(path, at, size // 2)
        operands = self.choices.sample([s.Operand(variable), self.operand(INTEGER, at, 2)], 2)
        return s.Assign(variable, s.Binary(operands[0], self.choices.pick("+-"), operands[1]))

    @case(STATEMENT, 3)
    def revisit(self, at: Context, size: int) -> s.Expression | None:
        """Look at a place, do something that may change it by another route, and look again."""
        if not (path := self.path(at, lambda p: is_assignable(p) and p.kind in PLAIN)):
            return None
        inner, choices = at.inside(), self.choices
        variable = self.variable(path, inner, 0)
        look = s.Out(s.Operand(variable))
        first = (
            s.Assign(variable, self.operand(path.kind, inner, 0)) if choices.chance(0.6) else look
        )
        other = self.path(inner, lambda p: is_assignable(p) and p.kind == path.kind) or path
        between = self.invocation(inner, size) if choices.chance(0.4) else None
        return s.block([], first, between or self.assignment(other, inner, 1), look)

    @case(STATEMENT, 2)
    def sharing(self, at: Context, size: int) -> s.Expression:
        """Make a list, change it through one name, and look through another."""
        choices, inner = self.choices, at.inside()
        row = Row(choices.pick(PLAIN), choices.between(1, 3))
        inner.names.hide(["u", "w"])
        u, w = [Path(name, inner.names.level, row, True, is_own=True) for name in "uw"]
        steps: list[s.Expression] = []
        for path in (u, w):
            value = self.operand(row, inner, choices.below(4))
            if path is w and choices.chance(0.5):
                value = s.Operand(s.Name("u"))
            steps.append(s.Assign(s.Name(path.name), value))
            inner.names.add(path)
        index = s.Number(choices.between(1, row.length))
        places = [s.Subscript(s.Name(name), index) for name in "uw"]
        looks = [s.Out(s.Operand(place)) for place in places]
        change = s.Assign(choices.pick(places), self.operand(row.element, inner, 1))
        if choices.chance(0.4):  # a new list is made from the old, which must stay as it is
            old = s.Operand(name := s.Name(choices.pick("uw")))
            more = self.operand(Row(row.element, 1), inner, 0)
            made = (s.Binary(old, "&", more), s.Binary(more, "&", old), s.Unary("tail", old))
            change = s.Assign(name, choices.pick(made))
            looks = [s.Out(s.Inspect("length", s.Name(name))) for name in "uw"]
        return s.block([s.New("u"), s.New("w")], *steps, looks[0], change, *looks)

    @case(STATEMENT, 1)
    def handing_on(self, at: Context, size: int) -> s.Expression:
        """A procedure gives another one, by some route, a closure that needs its own activation."""
        choices, n, job = self.choices, s.Operand(s.Name("n")), s.Name("job")
        closure = s.Quote((), s.Binary(n, "+", s.Number(choices.below(9))))
        first = s.Subscript(job, s.Number(1))
        argument, use = choices.pick(
            [
                (closure, job),
                (s.ListOf((closure, n)), first),
                (s.ListOf((s.ListOf((closure,)),)), s.Subscript(first, s.Number(1))),
            ]
        )
        call: s.Expression = s.Call(s.Name("u"), (argument,))
        call = choices.pick((call, call, s.If(s.Binary(n, ">", s.Number(0)), n, call)))
        taker = s.Assign(s.Name("u"), s.Quote((s.Formal("job"),), s.Operand(use)))
        giver = s.Assign(s.Name("w"), s.Quote((s.Formal("n"),), call))
        result = s.Out(s.Call(s.Name("w"), (s.Number(choices.below(2)),)))
        return s.block([s.New("u"), s.New("w")], taker, giver, result)

    @case(STATEMENT, 1)
    def escaping(self, at: Context, size: int) -> s.Expression:
        """Enter a block twice, by a jump or by calls, and keep a reference from each entry."""
        i, x, one = s.Name("i"), s.Name("x"), s.Number(1)
        kept = [s.Subscript(s.Name("u"), index) for index in (s.Operand(i), one, s.Number(2))]
        entry = s.block([s.New("x")], s.Assign(x, s.Operand(i)), s.Assign(kept[0], s.Address(x)))
        start = [s.Assign(s.Name("u"), s.Unary("list", s.Number(2))), s.Assign(i, one)]
        again = s.Binary(s.Assign(i, s.Binary(s.Operand(i), "+", one)), "<", s.Number(3))
        looks = [s.Out(s.Operand(s.Dot(each))) for each in kept[1:]]
        names: list[s.Declaration] = [s.New("u"), s.New("i")]
        if self.choices.chance(0.4):
            define, run = s.Assign(s.Name("t"), s.Quote((), entry)), s.Operand(s.Name("t"))
            return s.block([*names, s.New("t")], *start, define, run, again, run, *looks)
        jump = s.If(again, s.Goto(s.Operand(s.Name("L"))), s.Undef())
        steps = [
            s.Statement(("L",) if e is entry else (), e) for e in (*start, entry, jump, *looks)
        ]
        return s.Block((*names, s.Label("L")), tuple(steps))

    @case(STATEMENT, 1)
    def decide(self, at: Context, size: int) -> s.Expression:
        choices, x = self.choices, self.operand(INTEGER, at, 0)
        tests: list[s.Expression] = [
            s.Binary(x, choices.pick(RELATIONS), s.Number(choices.below(3))) for _ in range(3)
        ]
        connectives = (s.And, s.Or, lambda a, b: s.Unary("~", s.And(a, b)))
        return self.decision(tests, connectives, s.If, lambda n: s.Out(s.Number(n)))

    @case(STATEMENT, 3)
    def twice(self, at: Context, size: int) -> s.Expression:
        """Run the same code twice, which must not find what it left behind."""
        inner = at.inside()
        inner.names.hide(["t"])
        quoted = inner.wanting(ANY).inside()
        body = self.phrase(STATEMENT, quoted._replace(quote_level=quoted.names.level), size)
        run = s.Operand(s.Name("t"))
        return s.block([s.New("t")], s.Assign(s.Name("t"), s.Quote((), body)), run, run, s.Undef())

    @case(STATEMENT, 2)
    def reentered(self, at: Context, size: int) -> s.Expression | None:
        """Run a block while an earlier activation of it is still alive."""
        if at.quote_level:  # the cost would multiply
            return None
        inner = at.inside()
        inner.names.hide(["t"])
        quoted = inner.wanting(ANY).inside()
        body = self.block(quoted._replace(quote_level=quoted.names.level), size + 6)
        depth, steps = s.Operand(s.Name("depth")), list(body.statements)
        deeper = s.Call(s.Name("t"), (s.Binary(depth, "-", s.Number(1)),))
        again = s.If(s.Binary(depth, ">", s.Number(0)), deeper, s.Out(depth))
        steps.insert(self.choices.between(len(steps) // 2, len(steps) - 1), s.Statement((), again))
        procedure = s.Quote((s.Formal("depth"),), s.Block(body.declarations, tuple(steps)))
        call = s.Call(s.Name("t"), (s.Number(self.choices.between(1, 2)),))
        return s.block([s.New("t")], s.Assign(s.Name("t"), procedure), call, s.Undef())

    @case(STATEMENT, 2)
    def nest(self, at: Context, size: int) -> s.Expression | None:
        """Many blocks in one another, and statements in the innermost that reach outwards."""
        levels, inner = self.extent("levels", 0, 36), at
        for level in range(levels):
            inner = inner.wanting(ANY).inside()
            inner.names.hide([f"n{level}"])
            inner.names.add(Path(f"n{level}", inner.names.level, INTEGER, True, is_own=True))
        if not levels:
            return None
        looks = [s.Out(s.Operand(s.Name(f"n{level}"))) for level in range(levels)]
        body = s.block(
            [], *looks, self.phrase(STATEMENT, inner.wanting(ANY).inside(), size), s.Undef()
        )
        for level in reversed(range(levels)):
            body = s.block(
                [s.New(f"n{level}")], s.Assign(s.Name(f"n{level}"), s.Number(level)), body
            )
        return body

    @case(STATEMENT, 6)
    def invocation(self, at: Context, size: int) -> s.Expression | None:
        path = self.path(at, lambda path: isinstance(path.kind, Routine))
        if not path or not isinstance(path.kind, Routine):
            return None
        call = self.call(path, at.wanting(path.kind.result), size)
        return s.Out(call) if call and is_printable(path.kind.result) else call

    @case(STATEMENT, 2)
    def jump(self, at: Context, size: int) -> s.Expression | None:
        return self.Goto(at, size)

    @case(STATEMENT, 2)
    def anything(self, at: Context, size: int) -> s.Expression:
        return self.expression(at, size)

    # Procedures

    def signature(self, at: Context) -> Routine:
        count = self.extent("parameters", self.choices.pick((1, 0, 2, 2, 3)), 20)
        return Routine(tuple([self.parameter(at) for _ in range(count)]), self.kind(at))

    def parameter(self, at: Context) -> Parameter:
        choices = self.choices
        if choices.chance(0.15) and (known := self.path(at, lambda p: type(p.kind) is Routine)):
            return Parameter(known.kind, True)
        if choices.chance(0.12) and self.paths(at, lambda path: path.kind is LABEL):
            return Parameter(LABEL, False)
        kind = UNDEF if choices.chance(0.1) else self.kind(at)
        if isinstance(kind, Pointer):  # a formal looks through a reference
            return Parameter(kind.target, True)
        return Parameter(kind, is_lasting(kind) and choices.chance(0.3))

    @case(Routine, leaf=True)
    def Quote(self, at: Context, size: int) -> s.Expression:
        routine = at.wanted
        assert isinstance(routine, Routine)
        if at.names.level > at.horizon:  # it will outlast its block, so it may use no outer name
            at = Context(Names(None))
        inner = at.wanting(routine.result).inside()
        inner = inner._replace(quote_level=inner.names.level)
        names = self.some_names(len(routine.parameters))
        inner.names.hide(names)
        for name, parameter in zip(names, routine.parameters, strict=True):
            inner.names.add(Path(name, inner.names.level, parameter.kind, parameter.is_place))
        is_block = len(names) > 3 or (size > 5 and self.choices.chance(0.6))
        body = self.block(inner, size) if is_block else self.expression(inner, size)
        if len(names) > 3:
            formals = self.paths(inner, lambda p: p.name in names and p.kind in PLAIN)
            body = s.block([], *[self.glance(path, inner) for path in formals], body)
        return s.Quote(tuple([s.Formal(name) for name in names]), body)

    @case(Routine)
    def long_quote(self, at: Context, size: int) -> s.Expression:
        return self.Quote(at, size)

    @case(GENERAL, 8)
    def Call(self, at: Context, size: int) -> s.Expression | None:
        path = self.path(
            at, lambda p: isinstance(p.kind, Routine) and fits(p.kind.result, at.wanted)
        )
        return self.call(path, at, size) if path and at.may_keep(path) else None

    def call(self, path: Path, at: Context, size: int) -> s.Expression | None:
        assert isinstance(path.kind, Routine)
        parameters, callee = list(path.kind.parameters), self.variable(path, at, 0)
        while parameters[-1:] == [Parameter(UNDEF, False)] and self.choices.chance(0.7):
            parameters.pop()
        share = size // max(len(parameters), 1)
        arguments = [self.argument(parameter, at, share) for parameter in parameters]
        if len(parameters) == len(path.kind.parameters) and self.choices.chance(0.1):
            arguments.append(self.extra_argument(path, at, size // 2))
        is_mention = not arguments and self.choices.chance(0.6)
        call = s.Operand(callee) if is_mention else s.Call(callee, tuple(arguments))
        return self.rationed(call, at) if at.is_wary else call

    def argument(self, parameter: Parameter, at: Context, size: int) -> s.Expression:
        """By value or by reference, and either of those by name."""
        kind = parameter.kind
        if parameter.is_place or (is_lasting(kind) and self.choices.chance(0.15)):
            kind = Pointer(kind)
        if self.choices.chance(0.3):
            return self.Quote(at.wanting(Routine((), kind)), size)
        return self.operand(kind, at, size)

    def extra_argument(self, callee: Path, at: Context, size: int) -> s.Expression:
        """Only its effect counts, which may be to replace the procedure before it is fetched."""
        if is_assignable(callee) and self.choices.chance(0.5):
            return self.assignment(callee, at, size)
        return self.printing(at, size)

    # Jumps

    @case(GENERAL, 2)
    def Goto(self, at: Context, size: int) -> s.Expression | None:
        path = self.path(at, lambda path: path.kind is LABEL)
        if not path:
            return None
        if path.is_ahead and path.level > at.quote_level:
            jump = s.Goto(s.Operand(s.Name(path.name)))
            if self.choices.chance(0.2):
                return jump
            return s.If(self.operand(BOOLEAN, at, size // 2), jump, self.expression(at, size // 2))
        if self.choices.chance(0.3):
            return self.rationed(s.Goto(self.operand(LABEL, at, size)), at)
        return self.rationed(s.Goto(s.Operand(self.variable(path, at, size))), at)

    @case(LABEL, leaf=True)
    def label(self, at: Context, size: int) -> s.Expression:
        """One that lasts long enough; or else, one that is dead from the start."""
        dead = s.Block((s.Label("L"),), (s.Statement(("L",), s.Operand(s.Name("L"))),))
        return self.Operand(at, size) or dead
