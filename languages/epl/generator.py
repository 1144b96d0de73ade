"""Random EPL programs that end, and that show their inner state in their results.

- Each loop has a counter of its own that nothing else assigns, so it runs a few rounds.
- A call that could recurse, or that would cost too much, spends a unit of the variable `fuel`.
- Blocks fold their variables into the in/out variable `out` before they end.
- Names come from a small pool, so they often hide each other, across kinds as well.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import attrs

from languages.epl import syntax as s
from semantics.definition.generator import Generator, case
from semantics.syntax.scopes import Scope
from semantics.syntax.tree import Node

NAMES = ("x", "y", "z", "a", "b", "c", "P", "Q", "R", "X", "n_1", "done")
RELATIONS = ("<", "<=", ">", ">=", "=", "<>")
OUT, FUEL = "out", "fuel"
DEEPEST_BLOCK = 8
MOST_ROUNDS = 4
MOST_COST = 2000


@attrs.define
class Value:
    """A name that can be read."""

    name: str


@attrs.define
class Variable(Value):
    """A name that may also be assigned."""


@attrs.define
class Procedure:
    name: str
    cost: int | None = None
    """A rough count of the commands that a call runs; None until its body is complete."""
    calls: int = 0


class Surroundings(Scope[Value | Procedure]):
    """What the generator knows inside one block."""

    def __init__(self, outer: Surroundings | None) -> None:
        super().__init__(outer)
        self.counters: list[str] = []
        self.loops = 0  # around the command being made
        self.cost = 0
        self.is_branching = False
        """True once the block has a branch or a loop, whose jumps a long body would stretch."""
        self.is_sideline = False
        """True off the one chain of blocks that goes as deep as the program's `levels`."""

    @property
    def rounds(self) -> int:
        """How often the command being made may run."""
        return int(MOST_ROUNDS**self.loops)


def observation(values: list[s.Arithmetic]) -> s.Command:
    total: s.Arithmetic = s.Name(OUT)
    for value in values:
        total = s.Add(s.Mul(total, s.Number(3)), value)
    return s.Assign(OUT, total)


class EplGenerator(Generator):
    makes = (s.Const, s.Var, s.Proc)
    dimensions: tuple[str, ...] = (
        *("variables", "variables", "inputs", "constants", "procedures", "levels"),
        *("commands", "commands", "terms", "rounds", "recursion", "spelling"),
    )
    pool: Sequence[str] = NAMES
    terse = False
    levels = 0

    @classmethod
    def negating(cls, literal: Any) -> Node:
        return s.Neg(literal)

    @classmethod
    def tracing(cls, phrase: Node) -> Node | None:
        if isinstance(phrase, s.Assign):
            phrase = s.Name(phrase.name)
        if isinstance(phrase, s.Condition):
            return s.If(phrase, observation([s.Number(1)]))
        return observation([phrase]) if isinstance(phrase, s.Arithmetic) else None

    def program(self) -> s.Program:
        choices = self.choices
        self.careless = choices.chance(0.15)  # about zero divisors
        self.nesting = choices.pick((0.4, 0.7, 0.9))
        self.terse = choices.chance(0.35)  # in its expressions, which optimisers then understand
        self.pool = self.spellings(NAMES)
        scope = Surroundings(None)
        names = self.names(
            scope, Variable, self.extent("inputs", choices.pick((1, 2, 3, 2, 0, 5)), 40)
        )
        for name in names:
            scope[name] = Variable(name)
        names.insert(choices.below(len(names) + 1), OUT)
        size = choices.pick((10, 15, 20, 25, 35, 60))
        return s.Program(tuple(map(s.Var, names)), self.block(Surroundings(scope), size))

    # Blocks

    def block(self, scope: Surroundings, size: int) -> s.Block:
        choices, is_main = self.choices, scope.level == 1
        has_room = scope.level < DEEPEST_BLOCK and size > 6
        nests = has_room and choices.chance(0.9 if is_main else self.nesting)
        if is_main:
            self.levels = self.extent("levels", 0, 20)
        count = choices.pick((1, 1, 2, 3)) if nests else 0
        if scope.level < self.levels and not scope.is_sideline:
            count = max(count, 1)
        names = self.names(scope, Procedure, self.extent("procedures", count, 70))
        entries = [self.heading(name) for name in names]
        scope.own |= {entry.name: entry for entry in entries}
        count = self.extent("variables", choices.pick((0, 1, 1, 1, 2, 2, 3, 0)))
        variables = self.names(scope, Variable, count)
        scope.own |= {name: Variable(name) for name in variables}
        names = self.names(scope, Value, self.extent("constants", choices.pick((0, 0, 1, 2))))
        constants = [s.Const(name, choices.integer()) for name in names]
        scope.own |= {name: Value(name) for name in names}

        own_size = size // choices.pick((2, 3, 5)) if nests else size
        procedures = self.procedures(entries, scope, size - own_size)
        body = self.body(scope, own_size)
        for name in scope.counters + [FUEL] * is_main:
            variables.insert(choices.below(len(variables) + 1), name)
        return s.Block((*constants, *map(s.Var, variables), *procedures), body)

    def names(self, scope: Surroundings, kind: type, count: int) -> list[str]:
        """Names to declare. Now and then they are chosen to hide others of the same kind."""
        free = [name for name in self.pool if name not in scope.own]
        if count > len(free):
            return free + [
                f"{kind.__name__.lower()}{scope.level}_{n}" for n in range(len(free), count)
            ]
        if count and self.choices.chance(0.25):
            free = [name for name in free if type(scope.get(name)) is kind] or free
        return self.choices.sample(free, count)

    def procedures(self, entries: list[Procedure], scope: Surroundings, size: int) -> list[s.Proc]:
        """Made in one order and declared in another, so that calls go forwards as well as back."""
        made: list[s.Proc] = []
        for entry, share in zip(entries, self.split(size, len(entries) or 1), strict=False):
            inner = Surroundings(scope)
            inner.is_sideline = scope.is_sideline or bool(made)
            made.append(self.procedure(entry, inner, share))
            entry.cost = inner.cost
        return self.choices.sample(made, len(made))

    def heading(self, name: str) -> Procedure:
        return Procedure(name)

    def procedure(self, entry: Procedure, scope: Surroundings, size: int) -> s.Proc:
        return s.Proc(entry.name, self.block(scope, size))

    def body(self, scope: Surroundings, size: int) -> s.Command:
        choices = self.choices
        variables = [m.name for m in scope.own.values() if isinstance(m, Variable)]
        constants = [m.name for m in scope.own.values() if type(m) is Value]
        start = [s.Assign(x, self.first_value(scope)) for x in variables if choices.chance(0.6)]
        commands = self.commands(scope, size)
        for callee in self.worth_calling(scope):
            commands.insert(choices.below(len(commands) + 1), self.call(callee, scope))
        shown = variables + constants if len(constants) > 2 else variables
        if shown and choices.chance(0.9):
            at = -1 if choices.chance(0.2) else len(commands)  # so that a call can come last
            commands.insert(at, self.observation([s.Name(x) for x in shown]))
        if scope.level == 1:
            fuel = self.extent("recursion", choices.between(1, 12))
            start.insert(0, s.Assign(FUEL, s.Number(fuel)))
        return s.sequence([*start, *commands])

    def first_value(self, scope: Surroundings) -> s.Arithmetic:
        if len(scope.own) > len(NAMES):
            return s.Number(self.choices.below(1000))
        return self.expression(scope, 2)

    def worth_calling(self, scope: Surroundings) -> list[Procedure]:
        """Any of the block's own that nobody calls yet, and often one from further out."""
        visible = scope.of_kind(Procedure)
        own = [
            p for p in visible if p.name in scope.own and (not p.calls or self.choices.chance(0.3))
        ]
        outer = [p for p in visible if p.name not in scope.own]
        return own + self.choices.sample(outer, self.choices.chance(0.3 * (scope.level - 1)))

    def observation(self, values: list[s.Arithmetic]) -> s.Command:
        """Fold values into `out`, in such a way that their order matters."""
        return observation(values)

    # Commands

    def commands(self, scope: Surroundings, size: int) -> list[s.Command]:
        count = 1 + self.choices.below(min(1 + size // 5, 6)) + (2 if self.terse else 0)
        if scope.is_branching:
            count = self.extent("commands", count, 140)
        made = [self.command(scope, share) for share in self.split(size, count)]
        # Brackets would hide the neighbours from an optimiser that looks along one sequence.
        flat = [each.commands if type(each) is s.Sequence else (each,) for each in made]
        return made if self.choices.chance(0.2) else [c for run in flat for c in run]

    def field_phrase(self, sort: type[Node], scope: Surroundings, size: int) -> Any:
        if sort is s.Command:
            scope.is_branching = True
            return self.command(scope, size)
        if sort is s.Arithmetic:
            return self.expression(scope, min(size, 6))
        return self.condition(scope) if sort is s.Condition else None

    def field_name(self, scope: Surroundings) -> str | None:
        variables = scope.of_kind(Variable)
        return self.favoured(variables).name if variables else None

    def command(self, scope: Surroundings, size: int) -> s.Command:
        scope.cost += scope.rounds
        made: s.Command = self.make(s.Command, scope, size if size > 5 else 0)
        return made

    @case(s.Command, 8, leaf=True)
    def Assign(self, scope: Surroundings, size: int) -> s.Command | None:
        if not (variables := scope.of_kind(Variable)):
            return None
        value = self.expression(scope, self.choices.between(1, 6))
        return s.Assign(self.favoured(variables).name, value)

    @case(s.Command, 4, leaf=True)
    def revisit(self, scope: Surroundings, size: int) -> s.Command | None:
        """Assign a variable, do something that may change it or its source, and look again."""
        if not isinstance(first := self.Assign(scope, size), s.Assign) or self.choices.chance(0.3):
            return None
        between = self.Call(scope, 0) if self.choices.chance(0.5) else None
        again = first.value if self.choices.chance(0.3) else s.Name(first.name)
        between = between or self.command(scope, self.choices.pick((0, 0, 6)))
        return s.Sequence((first, between, self.observation([again])))

    @case(s.Command, 4, leaf=True)
    def observe(self, scope: Surroundings, size: int) -> s.Command:
        return self.observation([self.expression(scope, self.choices.between(1, 5))])

    @case(s.Command, 1, leaf=True)
    def Skip(self, scope: Surroundings, size: int) -> s.Command:
        return s.Skip()

    @case(s.Command, 6, leaf=True)
    def Call(self, scope: Surroundings, size: int) -> s.Command | None:
        procedures = scope.of_kind(Procedure)
        return self.call(self.choices.pick(procedures), scope) if procedures else None

    def call(self, callee: Procedure, scope: Surroundings) -> s.Command:
        callee.calls += 1
        call = self.invocation(callee, scope)
        if callee.cost is not None and scope.cost + scope.rounds * callee.cost < MOST_COST:
            scope.cost += scope.rounds * callee.cost
            return call
        spend = s.Assign(FUEL, s.Sub(s.Name(FUEL), s.Number(1)))
        return s.If(s.Compare(s.Name(FUEL), ">", s.Number(0)), s.Sequence((spend, call)))

    def invocation(self, callee: Procedure, scope: Surroundings) -> s.Command:
        return s.Call(callee.name)

    @case(s.Command, 3)
    def Sequence(self, scope: Surroundings, size: int) -> s.Command:
        return s.sequence(self.commands(scope, size))

    @case(s.Command, 2)
    def If(self, scope: Surroundings, size: int) -> s.Command:
        scope.is_branching = True
        return s.If(self.condition(scope), self.command(scope, size - 4))

    @case(s.Command, 3)
    def IfElse(self, scope: Surroundings, size: int) -> s.Command:
        scope.is_branching = True
        first, second = self.split(size - 4)
        arms = [self.command(scope, first), self.command(scope, second)]
        if self.choices.chance(0.3):  # a compiler may move what both arms do out of them
            both, side = (
                self.Call(scope, 0) or self.command(scope, 0),
                self.choices.pick((1, 1, -1)),
            )
            both = both if self.choices.chance(0.6) else self.command(scope, 0)
            arms = [s.Sequence((both, arm)[::side]) for arm in arms]
        return s.IfElse(self.condition(scope), *arms)

    @case(s.Command, 2)
    def decide(self, scope: Surroundings, size: int) -> s.Command | None:
        if not (values := scope.of_kind(Value)):
            return None
        choices, names = self.choices, [s.Name(self.favoured(values).name) for _ in range(2)]
        tests: list[s.Condition] = [
            s.Compare(choices.pick(names), choices.pick(RELATIONS), s.Number(choices.below(3)))
            for _ in range(3)
        ]
        connectives = (s.And, s.Or, lambda a, b: s.Not(s.And(a, b)))
        return self.decision(
            tests, connectives, s.IfElse, lambda n: self.observation([s.Number(n)])
        )

    @case(s.Command, 4)
    def While(self, scope: Surroundings, size: int) -> s.Command | None:
        return self.loop(scope, size, s.While)

    def loop(
        self, scope: Surroundings, size: int, build: Callable[[s.Condition, s.Command], s.Command]
    ) -> s.Command | None:
        """A loop that ends. `build(test, body)` must make one that stops once the test is false."""
        if scope.loops >= 3:
            return None
        choices, counter = self.choices, self.counter(scope)
        rounds = choices.pick((2, 1, 3, MOST_ROUNDS, 0))
        if scope.level == 1 and not scope.loops:
            rounds = self.extent("rounds", rounds, 140)
        scope.is_branching = True
        first, step, relation, last = choices.pick(
            [
                (rounds, s.Sub, ">", 0),
                (0, s.Add, "<", rounds),
                (1, s.Add, "<=", rounds),
                (rounds, s.Sub, ">=", 1),
                (rounds, s.Sub, "<>" if rounds else ">", 0),  # `build` may test after the body
            ]
        )
        stride = 1 if relation == "<>" else choices.pick((1, 1, 1, 2, 3))
        if stride > 1:  # the counter may then step over its limit
            first, last = [max(stride * n - 1, 0) if n == rounds else n for n in (first, last)]
        test: s.Condition = s.Compare(s.Name(counter), relation, s.Number(last))
        if choices.chance(0.25):
            test = s.And(*choices.sample([test, self.condition(scope)], 2))
        if choices.chance(0.1):
            test = s.Not(s.Not(test))
        scope.loops += 1
        body = self.commands(scope, size - 6)
        scope.loops -= 1
        body.insert(
            choices.below(len(body) + 1), s.Assign(counter, step(s.Name(counter), s.Number(stride)))
        )
        return s.Sequence((s.Assign(counter, s.Number(first)), build(test, s.sequence(body))))

    @case(s.Command, 2, leaf=True)
    def guarded(self, scope: Surroundings, size: int) -> s.Command | None:
        """A division by zero that a test keeps from running, unless a compiler moves it."""
        if not (variables := scope.of_kind(Variable)):
            return None
        choices, x, zero = self.choices, s.Name(self.favoured(variables).name), s.Number(0)
        quotient = s.Div(self.expression(scope, 1), x)
        risky = self.observation([quotient])
        if choices.chance(0.4):
            risky = s.If(s.Compare(quotient, choices.pick(RELATIONS), zero), self.observe(scope, 0))
        guard: s.Command = choices.pick(
            [
                s.If(s.Compare(x, choices.pick(("<>", ">")), zero), risky),
                s.IfElse(s.Compare(x, "=", zero), self.observe(scope, 0), risky),
            ]
        )
        match self.While(scope, 0) if choices.chance(0.4) else None:
            case s.Sequence((start, s.While(test, body))):
                guard = s.Sequence((start, s.While(test, s.Sequence((guard, body)))))
        return s.Sequence((s.Assign(x.name, s.Number(choices.pick((0, 0, 2)))), guard))

    def counter(self, scope: Surroundings) -> str:
        """A variable of this block that no enclosing loop uses, and that others can only read."""
        name = f"i{scope.loops}"
        if name not in scope.own:
            scope[name] = Value(name)
            scope.counters.append(name)
        return name

    # Arithmetic

    def expression(self, scope: Surroundings, size: int) -> s.Arithmetic:
        if size > 2 and (terms := self.extent("terms", 0)):
            operands = [self.expression(scope, 1) for _ in range(terms)]
            return self.chained(operands, lambda a, b: self.choices.pick((s.Add, s.Sub))(a, b))
        if self.terse and size > 1:
            size = self.choices.pick((1, 1, min(size, 3)))
        context = (scope, tuple(scope.own)) if size > 1 else None
        made: s.Arithmetic = self.echoed(context, lambda: self.make(s.Arithmetic, scope, size))
        return made

    def operands(self, scope: Surroundings, size: int) -> list[s.Arithmetic]:
        left, right = [self.expression(scope, share) for share in self.split(size)]
        return [left, left if self.choices.chance(0.06) else right]

    @case(s.Arithmetic, 2, leaf=True)
    def Number(self, scope: Surroundings, size: int) -> s.Arithmetic:
        return s.Number(self.interesting_number(self.choices.natural()))

    @case(s.Arithmetic, 5, leaf=True)
    def Name(self, scope: Surroundings, size: int) -> s.Arithmetic | None:
        values = scope.of_kind(Value)
        return s.Name(self.favoured(values).name) if values else None

    @case(s.Arithmetic, 1)
    def Neg(self, scope: Surroundings, size: int) -> s.Arithmetic:
        return s.Neg(self.expression(scope, size))

    @case(s.Arithmetic, 3)
    def Add(self, scope: Surroundings, size: int) -> s.Arithmetic:
        return s.Add(*self.operands(scope, size))

    @case(s.Arithmetic, 3)
    def Sub(self, scope: Surroundings, size: int) -> s.Arithmetic:
        return s.Sub(*self.operands(scope, size))

    @case(s.Arithmetic, 2)
    def Mul(self, scope: Surroundings, size: int) -> s.Arithmetic:
        return s.Mul(*self.operands(scope, size))

    @case(s.Arithmetic, 2)
    def Div(self, scope: Surroundings, size: int) -> s.Arithmetic:
        return s.Div(self.expression(scope, size - 1), self.divisor(scope))

    @case(s.Arithmetic, 1, leaf=True)
    def edge(self, scope: Surroundings, size: int) -> s.Arithmetic | None:
        """An operator on the numbers next to zero, where signs and rounding go wrong."""
        if not self.choices.chance(0.4):
            return None
        one, two = s.Number(1), s.Number(2)
        left, right = [self.choices.pick((one, s.Neg(one), two, s.Neg(two))) for _ in range(2)]
        return self.choices.pick((s.Div, s.Div, s.Mul, s.Sub))(left, right)

    def divisor(self, scope: Surroundings) -> s.Arithmetic:
        """Of either sign. Only a careless program takes one that might be zero."""
        choices = self.choices
        if self.careless and choices.chance(0.5):
            return self.expression(scope, 2)
        if choices.chance(0.35):
            return s.Add(s.Mul(self.expression(scope, 1), s.Number(2)), s.Number(1))
        number = s.Number(self.interesting_number(choices.natural() + 1))
        return s.Neg(number) if choices.chance(0.4) else number

    # Conditions

    def condition(self, scope: Surroundings, size: int | None = None) -> s.Condition:
        size = self.choices.pick((1, 1, 2, 3, 5)) if size is None else size
        made: s.Condition = self.make(s.Condition, scope, size)
        return made

    @case(s.Condition, 10, leaf=True)
    def Compare(self, scope: Surroundings, size: int) -> s.Condition:
        left, right = self.operands(scope, self.choices.between(2, 4))
        if self.choices.chance(0.3):  # a constant bound, which an optimiser can reason about
            right = s.Number(self.choices.below(4))
        # Two random values are seldom equal, and that is where `<` and `<=` differ.
        return s.Compare(
            left, self.choices.pick(RELATIONS), left if self.choices.chance(0.15) else right
        )

    @case(s.Condition, 1, leaf=True)
    def Truth(self, scope: Surroundings, size: int) -> s.Condition:
        return s.Truth(self.choices.chance(0.5))

    @case(s.Condition, 2)
    def Not(self, scope: Surroundings, size: int) -> s.Condition:
        return s.Not(self.condition(scope, size))

    @case(s.Condition, 2)
    def And(self, scope: Surroundings, size: int) -> s.Condition:
        return s.And(*[self.condition(scope, share) for share in self.split(size)])

    @case(s.Condition, 2)
    def Or(self, scope: Surroundings, size: int) -> s.Condition:
        return s.Or(*[self.condition(scope, share) for share in self.split(size)])

    @case(s.Condition, 4, leaf=True)
    def guarded_division(self, scope: Surroundings, size: int) -> s.Condition | None:
        """`x <> 0 and a / x < b`, which tells whether a right operand is skipped."""
        if not self.careless:
            return None
        x, (a, b) = self.expression(scope, 1), self.operands(scope, 2)
        x = s.Sub(x, x) if self.choices.chance(0.3) else x
        connective, relation = self.choices.pick([(s.And, "<>"), (s.Or, "=")])
        test = s.Compare(s.Div(a, x), self.choices.pick(RELATIONS), b)
        return connective(s.Compare(x, relation, s.Number(0)), test)
