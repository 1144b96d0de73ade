"""Random calls, statements and expressions of Clang. `generator.py` puts them into blocks."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from languages.clang import syntax as s
from languages.clang.surroundings import (
    MOST_ROUNDS,
    Hidden,
    Routine,
    Surroundings,
    Table,
    Value,
    Variable,
)
from semantics.definition.generator import Generator, case
from semantics.syntax.tree import Node

RELATIONS = ("=", "<>", "<", "<=", ">", ">=")
TEXTS = ("a", "", "it's", "A", "it", "s", " (* ; *) ", "é→\\n")
EDGES = (0, 1, 2, 2**15, 2**16, 46341, 2**31 - 1)
FUEL = "fuel"
MOST_COST = 250
LEAST = s.Sub(s.Neg(s.Number(2**31 - 1)), s.Number(1))


def step(name: str, by: Callable[[s.Expression, s.Expression], s.Expression]) -> s.Statement:
    return s.Assign(s.Name(name), by(s.Name(name), s.Number(1)))


def written(*values: s.Expression) -> s.Statement:
    return s.Write(tuple(map(s.Shown, values)))


def signed(number: int) -> s.Expression:
    return s.Number(number) if number >= 0 else s.Neg(s.Number(-number))


def within(table: Table, v: s.Expression) -> s.Index:
    """An element that depends on v, and is in range: (v rem size + size - 1) / 2."""
    size = s.Number(table.size)
    remainder = s.Sub(v, s.Mul(s.Div(v, size), size))
    return s.Index(table.name, s.Div(s.Add(remainder, s.Number(table.size - 1)), s.Number(2)))


def with_fuel(statement: s.Statement) -> s.Statement:
    has_fuel = s.Compare(s.Name(FUEL), ">", s.Number(0))
    return s.If(has_fuel, s.Compound((step(FUEL, s.Sub), statement)))


class PhraseGenerator(Generator):
    careless = False
    """Whether the program risks a fault."""
    terse = False
    array_share = 0.35

    # Calls

    def arguments(self, routine: Routine, scope: Surroundings) -> tuple[s.Expression, ...]:
        scope.cost += scope.rounds * (routine.cost or 0)
        tables = scope.of_kind(Table)
        # Arguments that call routines with arguments would otherwise grow without bound.
        is_plain = scope.calls >= 2 or len(routine.parameters) > (4 if scope.calls else 12)
        scope.calls += 1
        made = tuple(
            s.Name(self.favoured([t for t in reversed(tables) if t.size >= p.size]).name)
            if isinstance(p, Table)
            else self.expression(scope, 1 if is_plain else self.choices.pick((1, 1, 2, 3)))
            for p in routine.parameters
        )
        scope.calls -= 1
        return made

    def application(self, function: Routine, scope: Surroundings) -> s.Expression:
        arguments = self.arguments(function, scope)
        return s.Apply(function.name, arguments) if arguments else s.Name(function.name)

    def beside_change(self, function: Routine, scope: Surroundings) -> list[s.Expression] | None:
        """Two operands whose order matters: a variable, and a call that changes it."""
        choices, variable = self.choices, function.changed
        if not variable or scope.get(variable.name) is not variable:
            return None
        call = self.application(function, scope)
        if choices.chance(0.5):
            call = choices.pick((s.Add, s.Mul, s.Sub))(*choices.sample([call, s.Number(2)], 2))
        return [s.Name(variable.name), call][:: choices.pick((1, 1, -1))]

    def use(self, routine: Routine, scope: Surroundings) -> s.Statement:
        """A statement that calls a routine; with fuel, unless the call is known to be cheap."""
        is_cheap = scope.affords(routine, MOST_COST)
        if not routine.is_function:
            call: s.Statement = s.Call(routine.name, self.arguments(routine, scope))
        else:
            operands = self.choices.sample(
                [self.application(routine, scope), self.expression(scope, 1)], 2
            )
            if self.choices.chance(0.1):
                operands = [self.application(routine, scope)] * 2
            elif self.choices.chance(0.4) and (both := self.beside_change(routine, scope)):
                operands = both
            call = written(self.choices.pick((s.Sub, s.Add, s.Mul))(*operands))
        if is_cheap:
            return call
        return with_fuel(call)

    def tail_call(self, scope: Surroundings) -> s.Statement | None:
        """A call as a routine's last step: often of itself, with its own parameters."""
        if not (owner := scope.owner):
            return None
        alike = [r for r in scope.of_kind(Routine) if r.is_function == owner.is_function]
        if not alike:
            return None
        callee = owner if owner in alike and self.choices.chance(0.6) else self.choices.pick(alike)
        is_cheap = scope.affords(callee, MOST_COST)
        own = [s.Name(p.name) for p in owner.parameters if isinstance(scope[p.name], Variable)]
        arguments = tuple(
            self.choices.pick(own)
            if own and isinstance(p, Variable) and self.choices.chance(0.6)
            else usual
            for p, usual in zip(callee.parameters, self.arguments(callee, scope), strict=True)
        )
        call: s.Statement = s.Call(callee.name, arguments)
        if callee.is_function:
            call = s.ReturnValue(
                s.Apply(callee.name, arguments) if arguments else s.Name(callee.name)
            )
        return call if is_cheap else with_fuel(call)

    @case(s.Statement, 5, leaf=True)
    def Call(self, scope: Surroundings, size: int) -> s.Statement | None:
        routines = scope.of_kind(Routine)
        return self.use(self.choices.pick(routines), scope) if routines else None

    @case(s.Expression, 3)
    def function_call(self, scope: Surroundings, size: int) -> s.Expression | None:
        functions = self.callable_functions(scope)
        return self.application(self.choices.pick(functions), scope) if functions else None

    def callable_functions(self, scope: Surroundings) -> list[Routine]:
        routines = scope.of_kind(Routine) if scope.calls <= 2 else []
        return [r for r in routines if r.is_function and scope.affords(r, MOST_COST)]

    # Statements

    def statements(self, scope: Surroundings, size: int) -> list[s.Statement]:
        count = 1 + self.choices.below(min(1 + size // 5, 5))
        if scope.is_branching:
            count = self.extent("statements", count, 70)
        made = [self.statement(scope, share) for share in self.split(size, count)]
        # BEGIN and END would hide the neighbours from an optimiser that looks along one list.
        flat = [each.statements if type(each) is s.Compound else (each,) for each in made]
        return made if self.choices.chance(0.2) else [c for run in flat for c in run]

    def statement(self, scope: Surroundings, size: int) -> s.Statement:
        scope.cost += scope.rounds
        made: s.Statement = self.make(s.Statement, scope, size if size > 4 else 0)
        return made

    def field_phrase(self, sort: type[Node], scope: Surroundings, size: int) -> Any:
        if sort is s.Statement:
            scope.is_branching = True
            return self.statement(scope, size)
        if sort is s.Expression:
            return self.expression(scope, min(size, 5))
        return self.condition(scope) if sort is s.Compare else None

    def field_name(self, scope: Surroundings) -> str | None:
        variables = scope.of_kind(Variable)
        return self.favoured(variables).name if variables else None

    def place(self, scope: Surroundings) -> s.Name | s.Index:
        variables = scope.of_kind(Variable)
        if variables and not self.choices.chance(self.array_share):
            return s.Name(self.favoured(variables).name)
        return self.element(self.favoured(scope.of_kind(Table)), scope)

    def alias(self, place: s.Name | s.Index, scope: Surroundings) -> s.Name | s.Index:
        """A place that may be the same one by another route, or that the first depends on."""
        if isinstance(place, s.Name):
            return self.place(scope)
        table, index = scope[place.name], place.index
        tables = [t for t in scope.of_kind(Table) if t is not table]
        if isinstance(index, s.Number) and self.choices.chance(0.6):
            tables = [t for t in tables if t.size > index.value]
            if tables := [t for t in tables if t.is_open] or tables:
                return s.Index(self.choices.pick(tables).name, index)
        assert isinstance(table, Table)
        return self.element(table, scope)

    @case(s.Statement, 5, leaf=True)
    def revisit(self, scope: Surroundings, size: int) -> s.Statement:
        """Write or read a place, do something that may change it, and look at it again."""
        choices, place = self.choices, self.place(scope)
        value = self.expression(scope, choices.pick((1, 1, 3)))
        first = written(place) if choices.chance(0.25) else s.Assign(place, value)
        between = self.Call(scope, 0) if choices.chance(0.3) else None
        if choices.chance(0.1) and scope.loops < 2:
            between = s.Read((self.alias(place, scope),))
        elif choices.chance(0.2):
            between = self.statement(scope, choices.pick((0, 5)))
        between = between or s.Assign(self.alias(place, scope), self.expression(scope, 1))
        again = written(place, value) if choices.chance(0.3) else written(place)
        return s.Compound((first, between, again))

    @case(s.Statement, 2, leaf=True)
    def overwrite(self, scope: Surroundings, size: int) -> s.Statement:
        """Assign a place twice, with a step in between that may leave, or look at the place."""
        place = self.place(scope)
        first, second = [s.Assign(place, self.expression(scope, 1)) for _ in range(2)]
        leaving = self.Return(scope, 0) if scope.owner and self.choices.chance(0.6) else None
        return s.Compound((first, leaving or self.statement(scope, 0), second))

    @case(s.Statement, 2, leaf=True)
    def update(self, scope: Surroundings, size: int) -> s.Statement:
        """`X := X + e`, for which machines have short cuts."""
        place, operator = self.place(scope), self.choices.pick((s.Add, s.Sub, s.Mul))
        amount = self.function_call(scope, 0) if self.choices.chance(0.3) else None
        operands = [place, amount or self.expression(scope, 1)]
        return s.Assign(place, operator(*operands[:: self.choices.pick((1, 1, -1))]))

    @case(s.Statement, 2, leaf=True)
    def index_by_variable(self, scope: Surroundings, size: int) -> s.Statement | None:
        """Use one subscript twice, with an assignment to its variable in between."""
        if not (variables := scope.of_kind(Variable)):
            return None
        choices, table = self.choices, self.favoured(scope.of_kind(Table))
        index, offset = s.Name(self.favoured(variables).name), choices.pick((0, 0, 1, 2, -1))
        shifted = (s.Add if offset > 0 else s.Sub)(index, s.Number(abs(offset)))
        element = s.Index(table.name, shifted if offset else index)
        statements: list[s.Statement] = []
        for _ in range(2):
            statements.append(s.Assign(index, signed(choices.below(table.size) - offset)))
            stored = s.Assign(element, s.Add(element, s.Number(self.literal())))
            statements += choices.pick([[written(element)], [stored], [stored, written(element)]])
        return s.Compound(tuple(statements))

    @case(s.Statement, 3, leaf=True)
    def guarded(self, scope: Surroundings, size: int) -> s.Statement | None:
        """A subscript or a divisor that is safe only because of the tests around it."""
        if not (variables := scope.of_kind(Variable)):
            return None
        choices, table = self.choices, self.favoured(scope.of_kind(Table))
        x, value = s.Name(self.favoured(variables).name), choices.between(-1, min(table.size, 4))
        if choices.chance(0.3):
            risky, tests = written(s.Div(self.expression(scope, 1), x)), [("<>", 0)]
        else:
            element = s.Index(table.name, x)
            risky = choices.pick((written(element), s.Assign(element, self.expression(scope, 1))))
            low, high = (">=", 0), choices.pick((("<", table.size), ("<=", table.size - 1)))
            needed = [low] if value < 0 else [high] if value == table.size else []
            if self.careless and choices.chance(0.5):
                needed = []
            tests = needed + choices.sample([low, high], choices.between(0 if needed else 1, 2))
        for relation, bound in tests:
            risky = s.If(s.Compare(x, relation, s.Number(bound)), risky)
        match self.While(scope, 0) if choices.chance(0.25) else None:
            case s.Compound((first, s.While(test, body))):
                risky = s.Compound((first, s.While(test, s.Compound((risky, body)))))
        return s.Compound((s.Assign(x, signed(value)), risky))

    @case(s.Statement, 12, leaf=True)
    def Assign(self, scope: Surroundings, size: int) -> s.Statement:
        return s.Assign(self.place(scope), self.expression(scope, self.choices.between(1, 5)))

    @case(s.Statement, 5, leaf=True)
    def Write(self, scope: Surroundings, size: int) -> s.Statement:
        items = [
            s.Text(self.text()) if self.choices.chance(0.3) else s.Shown(self.expression(scope, 4))
            for _ in range(self.extent("items", self.choices.pick((1, 2, 3, 0)), 36))
        ]
        return s.Write(tuple(items))

    def text(self) -> str:
        length = self.extent("text", 0)
        return "".join([self.choices.pick("abAB '") for _ in range(length)]) or self.favoured(TEXTS)

    @case(s.Statement, 2, leaf=True)
    def Read(self, scope: Surroundings, size: int) -> s.Statement | None:
        if scope.loops > 1:
            return None
        places = [self.place(scope) for _ in range(self.choices.between(1, 2))]
        if self.choices.chance(0.3):  # the second is located only once the first has been read
            table = self.favoured(scope.of_kind(Table))
            read = s.Read((places[0], within(table, places[0])))
            return s.Compound((read, written(*places_of(table)[:4])))
        return s.Read(tuple(places))

    @case(s.Statement, 1, leaf=True, makes=(s.StackDump,))
    def Skip(self, scope: Surroundings, size: int) -> s.Statement:
        return s.StackDump() if self.choices.chance(0.4) else s.Skip()

    @case(s.Statement, 2, leaf=True)
    def Return(self, scope: Surroundings, size: int) -> s.Statement | None:
        if scope.owner is None and not self.choices.chance(0.4):
            return None
        gives = scope.owner and scope.owner.is_function
        leaving = s.ReturnValue(self.expression(scope, 2)) if gives else s.Return()
        guard = s.While if self.choices.chance(0.25) else s.If
        if self.choices.chance(0.3):
            return guard(self.condition(scope), s.Compound((leaving, s.Write(()))))
        return guard(self.condition(scope), leaving)

    @case(s.Statement, 2)
    def Compound(self, scope: Surroundings, size: int) -> s.Statement:
        return s.Compound(tuple(self.statements(scope, size)))

    @case(s.Statement, 4)
    def If(self, scope: Surroundings, size: int) -> s.Statement:
        scope.is_branching = True
        return s.If(self.condition(scope), self.statement(scope, size - 3))

    @case(s.Statement, 1)
    def decide(self, scope: Surroundings, size: int) -> s.Statement | None:
        if not (values := scope.of_kind(Value)):
            return None
        choices, x = self.choices, s.Name(self.favoured(values).name)
        tests = [s.Compare(x, choices.pick(RELATIONS), s.Number(choices.below(3))) for _ in "abc"]

        def branch(test: s.Compare, inside: s.Statement, after: s.Statement) -> s.Statement:
            return s.Compound((s.If(test, inside), after))

        return self.decision(tests, (), branch, lambda n: written(s.Number(n)))

    @case(s.Statement, 4)
    def While(self, scope: Surroundings, size: int) -> s.Statement | None:
        if scope.loops >= 2:
            return None
        choices, counter = self.choices, f"i{scope.loops}"
        if counter not in scope.counters:
            scope.counters.append(counter)
        scope[counter] = Value(counter)
        rounds = choices.pick((2, 1, MOST_ROUNDS, 0))
        if scope.level == 1 and not scope.loops:
            rounds = self.extent("rounds", rounds, 70)
        scope.loops += 1
        scope.is_branching = True
        body = self.statements(scope, size - 5)
        scope.loops -= 1
        scope[counter] = Hidden(counter)  # the loop may never have been reached
        stride = choices.pick((1, 1, 1, 2, 3))  # with which the counter may step over its limit
        limit = max(stride * rounds - choices.below(stride), 0)
        i, zero, one, last = s.Name(counter), s.Number(0), s.Number(1), s.Number(limit)
        first, by, test = choices.pick(
            [
                (last, s.Sub, s.Compare(i, ">", zero)),
                (last, s.Sub, s.Compare(one, "<=", i)),
                (last, s.Sub, s.Compare(i, "<>" if stride == 1 else ">", zero)),
                (zero, s.Add, s.Compare(i, "<=", last)),
                (zero, s.Add, s.Compare(i, "<", last)),
                (one, s.Add, s.Compare(last, ">=", i)),
            ]
        )
        if choices.chance(0.1):
            test = s.Compare(s.Number(2), choices.pick(("<", "=", "<=")), one)
        body.insert(
            choices.below(len(body)) if choices.chance(0.4) else len(body),
            s.Assign(i, by(i, s.Number(stride))),
        )
        return s.Compound((s.Assign(i, first), s.While(test, s.Compound(tuple(body)))))

    def condition(self, scope: Surroundings) -> s.Compare:
        left, right = self.operands(scope, self.choices.between(2, 4))
        if self.choices.chance(0.3):  # a constant bound, which an optimiser can reason about
            right = s.Number(self.literal())
        elif self.choices.chance(0.4):  # calls on both sides show the order of evaluation
            left, right = [self.function_call(scope, 0) or side for side in (left, right)]
        return s.Compare(
            left, self.choices.pick(RELATIONS), left if self.choices.chance(0.2) else right
        )

    # Expressions

    def expression(self, scope: Surroundings, size: int) -> s.Expression:
        if size > 2 and (terms := self.extent("terms", 0, 140)):
            operands = [self.expression(scope, 1) for _ in range(terms)]
            return self.chained(operands, lambda a, b: self.choices.pick((s.Add, s.Sub))(a, b))
        if self.terse and size > 1:
            size = self.choices.pick((1, 1, min(size, 3)))
        context = (scope, scope.loops, tuple(scope.own)) if size > 1 and scope.may_call else None
        made: s.Expression = self.echoed(context, lambda: self.make(s.Expression, scope, size))
        return made

    def operands(self, scope: Surroundings, size: int) -> list[s.Expression]:
        left, right = [self.expression(scope, share) for share in self.split(size)]
        if self.choices.chance(0.12):  # equal operands, which may yet have different values
            left = right = self.function_call(scope, 0) or left
        return [left, right]

    def literal(self) -> int:
        usual = self.choices.pick(EDGES) if self.choices.chance(0.25) else self.choices.below(20)
        return self.interesting_number(usual, EDGES[-1])

    @case(s.Expression, 3, leaf=True)
    def Number(self, scope: Surroundings, size: int) -> s.Expression:
        return s.Number(self.literal())

    @case(s.Expression, 5, leaf=True)
    def Name(self, scope: Surroundings, size: int) -> s.Expression | None:
        values = scope.of_kind(Value)
        return s.Name(self.favoured(values).name) if values else None

    @case(s.Expression, 2, leaf=True)
    def Index(self, scope: Surroundings, size: int) -> s.Expression | None:
        tables = scope.of_kind(Table)
        return self.element(self.favoured(tables), scope) if tables else None

    def element(self, table: Table, scope: Surroundings) -> s.Index:
        choices = self.choices
        if self.careless and choices.chance(0.05):
            return s.Index(table.name, self.expression(scope, 2))
        values = scope.of_kind(Value)
        if choices.chance(0.15):  # any expression, for the sake of its effects
            zero = s.Mul(self.expression(scope, 2), s.Number(0))
            return s.Index(table.name, s.Add(zero, s.Number(choices.below(table.size))))
        if values and choices.chance(0.2):
            return within(table, s.Name(choices.pick(values).name))
        return s.Index(table.name, s.Number(self.favoured(range(table.size)[-20:])))

    @case(s.Expression, 1)
    def Neg(self, scope: Surroundings, size: int) -> s.Expression:
        return s.Neg(self.expression(scope, size))

    @case(s.Expression, 2)
    def Add(self, scope: Surroundings, size: int) -> s.Expression:
        return s.Add(*self.operands(scope, size))

    @case(s.Expression, 2)
    def Sub(self, scope: Surroundings, size: int) -> s.Expression:
        return s.Sub(*self.operands(scope, size))

    @case(s.Expression, 2)
    def Mul(self, scope: Surroundings, size: int) -> s.Expression:
        return s.Mul(*self.operands(scope, size))

    @case(s.Expression, 2)
    def Div(self, scope: Surroundings, size: int) -> s.Expression:
        if self.careless and self.choices.chance(0.3):
            return s.Div(
                self.expression(scope, size),
                self.choices.pick((self.expression(scope, 1), s.Number(0))),
            )
        divisor: s.Expression = s.Number(self.literal() or 1)
        if self.choices.chance(0.3):
            divisor = s.Add(s.Mul(self.expression(scope, 2), s.Number(2)), s.Number(1))
        return s.Div(
            self.expression(scope, size), s.Neg(divisor) if self.choices.chance(0.3) else divisor
        )

    @case(s.Expression, 2)
    def identity(self, scope: Surroundings, size: int) -> s.Expression:
        """An operator with a small constant on either side, which is what optimisers rewrite."""
        constant = self.choices.pick(
            (s.Number(0), s.Number(0), s.Number(1), s.Number(2), s.Neg(s.Number(1)))
        )
        operands = self.choices.sample([self.expression(scope, size + 1), constant], 2)
        return self.choices.pick((s.Mul, s.Mul, s.Add, s.Sub))(*operands)

    @case(s.Expression, 2)
    def around_call(self, scope: Surroundings, size: int) -> s.Expression | None:
        functions = self.callable_functions(scope)
        operands = self.beside_change(self.choices.pick(functions), scope) if functions else None
        return self.choices.pick((s.Add, s.Mul, s.Sub))(*operands) if operands else None

    @case(s.Expression, 1)
    def least_word(self, scope: Surroundings, size: int) -> s.Expression | None:
        """The one word whose negation overflows, and which has no literal."""
        forms = (LEAST, s.Neg(LEAST), s.Div(LEAST, s.Neg(s.Number(1))))
        return self.choices.pick(forms) if self.choices.chance(0.3) else None


def places_of(meaning: object) -> list[s.Name | s.Index]:
    if isinstance(meaning, Table):
        return [s.Index(meaning.name, s.Number(i)) for i in range(meaning.size)]
    return [s.Name(meaning.name)] if isinstance(meaning, Variable) else []
