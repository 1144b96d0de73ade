"""Random sequential Clang programs that end, set every variable before use, and print their state.

Loops have counters that nothing else assigns, and a call that could recurse spends a unit of the
variable `fuel`. Only a *careless* program risks a fault. `process_generator.py` adds COBEGIN.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from languages.clang import syntax as s
from languages.clang.check import DEEPEST_LEVEL
from languages.clang.phrase_generator import EDGES as EDGES
from languages.clang.phrase_generator import FUEL as FUEL
from languages.clang.phrase_generator import LEAST, PhraseGenerator
from languages.clang.phrase_generator import MOST_COST as MOST_COST
from languages.clang.phrase_generator import RELATIONS as RELATIONS
from languages.clang.phrase_generator import TEXTS as TEXTS
from languages.clang.phrase_generator import places_of as places_of
from languages.clang.phrase_generator import step as step
from languages.clang.phrase_generator import written as written
from languages.clang.surroundings import (
    Hidden,
    Routine,
    Surroundings,
    Table,
    Value,
    Variable,
)
from semantics.syntax.tree import Node

NAMES = ("X", "Y", "Z", "A", "B", "N", "F", "G", "P", "Q", "Main", "else", "Mod2")
POOL, POOL_SIZE = "pool", 4


class SequentialGenerator(PhraseGenerator):
    makes: tuple[type[Node], ...] = (
        s.Const,
        s.Var,
        s.ArrayVar,
        s.Procedure,
        s.Function,
        s.Apply,
        s.Text,
        s.Shown,
        s.ReturnValue,
    )
    dimensions: tuple[str, ...] = (
        *("variables", "variables", "parameters", "parameters", "routines", "elements"),
        *("statements", "statements", "terms", "items", "text", "rounds", "recursion", "spelling"),
    )
    oddities = (LEAST, s.Number(2**31 - 1))
    pool: Sequence[str] = NAMES

    @classmethod
    def negating(cls, literal: Any) -> Node:
        return s.Neg(literal)

    @classmethod
    def tracing(cls, phrase: Node) -> Node | None:
        if isinstance(phrase, s.Compare):
            return s.If(phrase, written(s.Number(1)))
        return written(phrase) if isinstance(phrase, s.Expression) else None

    def program(self) -> s.Program:
        self.careless = self.choices.chance(0.06)
        self.nesting = self.choices.pick((0.3, 0.6, 0.95))
        self.terse = self.choices.chance(0.4)  # optimisers understand only short expressions
        self.array_share = self.choices.pick((0.35, 0.1, 0.35, 0.7))
        self.pool = self.spellings(NAMES)
        scope = Surroundings(Surroundings(None))
        if self.choices.chance(0.03):
            return s.Program("Main", self.bare(scope))
        block = self.main(scope)
        declarations, ending = self.overrun(scope) if self.choices.chance(0.05) else ((), ())
        if not ending and self.choices.chance(0.1):
            ending = (s.Return(), s.Write(()))
        whole = s.Block((*block.declarations, *declarations), (*block.statements, *ending))
        return s.Program("Main", whole)

    def bare(self, scope: Surroundings) -> s.Block:
        """No variables and no strings, so the stack begins at the very top of the memory."""
        first, second = [s.Write((s.Shown(self.expression(scope, 5)),)) for _ in range(2)]
        return s.Block((s.Procedure("P", (), s.Block((), (first,))),), (s.Call("P"), second))

    def overrun(
        self, scope: Surroundings
    ) -> tuple[tuple[s.Declaration, ...], tuple[s.Statement, ...]]:
        """Run off an end of an array, which shows its size exactly. As the last thing that the
        program does, so that the fault hides nothing."""
        choices, row = self.choices, (s.OpenArray("row"),)
        table = choices.pick(scope.of_kind(Table))
        if choices.chance(0.3):
            index = choices.pick((s.Number(table.size), s.Neg(s.Number(1))))
            return (), (s.Assign(s.Index(table.name, index), s.Number(0)),)
        k = s.Name("k")
        body = (
            s.Assign(s.Index("row", k), k),
            s.Write((s.Shown(k),)),
            step("k", s.Sub if choices.chance(0.3) else s.Add),
        )
        loop = s.While(s.Compare(s.Mul(k, k), "<", s.Number(99)), s.Compound(body))
        walk = s.Procedure("Walk", row, s.Block((s.Var("k"),), (s.Assign(k, s.Number(0)), loop)))
        relay = s.Procedure("Relay", row, s.Block((), (s.Call("Walk", (s.Name("row"),)),)))
        return (walk, relay), (s.Call(choices.pick(("Walk", "Relay")), (s.Name(table.name),)),)

    def main(self, scope: Surroundings) -> s.Block:
        scope[POOL] = Table(POOL, POOL_SIZE)  # so that there is always an array to pass
        block = self.block(scope, self.choices.pick((4, 6, 10, 14, 26)))
        start = s.Assign(
            s.Name(FUEL), s.Number(self.extent("recursion", self.choices.between(1, 6), 70))
        )
        return s.Block(
            (s.Var(FUEL), s.ArrayVar(POOL, POOL_SIZE - 1), *block.declarations),
            (start, *block.statements),
        )

    # Blocks

    def block(self, scope: Surroundings, size: int) -> s.Block:
        choices = self.choices
        has_room = scope.level < DEEPEST_LEVEL and size > 3
        routines = (
            choices.pick((1, 1, 2, 3))
            if has_room and choices.chance(0.9 if scope.level == 1 else self.nesting)
            else 0
        )
        routines = self.extent("routines", routines, 20) if routines else 0
        own_size = size // 3 if routines else size
        declarations = self.data(scope, self.extent("variables", choices.pick((0, 1, 1, 2, 3))))
        for share in self.split(size - own_size, routines) if routines else ():
            # Data after a routine is hidden from it, and may hide what the routine sees.
            declarations += [*self.routine(scope, share), *self.data(scope, choices.chance(0.3))]
        statements = [*self.start(scope, declarations), *self.body(scope, own_size)]
        return s.Block((*declarations, *map(s.Var, scope.counters)), tuple(statements))

    def fresh(self, scope: Surroundings, count: int) -> list[str]:
        free = [name for name in self.pool if name not in scope.own]
        hiding = [name for name in free if scope.get(name)]
        if len(hiding) >= count and self.choices.chance(0.25):
            free = hiding
        more = [f"V{len(scope.own) + n}" for n in range(count - len(free))]
        return [*self.choices.sample(free, count), *more]

    def data(self, scope: Surroundings, count: int) -> list[s.Declaration]:
        made: list[s.Declaration] = []
        for name in self.fresh(scope, count):
            kind = self.choices.pick((s.Var, s.Var, s.Var, s.ArrayVar, s.Const))
            if type(scope.get(name)) is Value and self.choices.chance(0.6):
                kind = s.Const  # so that a constant hides a constant
            if kind is s.Var or count > len(NAMES):
                scope[name] = Variable(name)
                made.append(s.Var(name))
            elif kind is s.Const:
                scope[name] = Value(name)
                made.append(s.Const(name, self.literal()))
            else:
                scope[name] = Table(
                    name, size := self.extent("elements", self.choices.between(1, 3))
                )
                made.append(s.ArrayVar(name, size - 1))
        return made

    def routine(self, scope: Surroundings, size: int) -> list[s.Declaration]:
        choices = self.choices
        for name in self.fresh(scope, 1):
            count = self.extent("parameters", choices.pick((0, 1, 1, 2, 2, 3)), 36)
            parameters: list[Variable | Table] = [
                Table(each, choices.between(1, 3), is_open=True)
                if choices.chance(self.array_share)
                else Variable(each)
                for each in self.fresh(Surroundings(None), count)
            ]
            scope[name] = entry = Routine(name, choices.chance(0.55), parameters)
            inner = Surroundings(scope, entry)
            inner.own |= {parameter.name: parameter for parameter in parameters}
            block = self.block(inner, size)
            entry.cost = inner.cost + 3
            heading = tuple(
                [
                    s.OpenArray(p.name) if isinstance(p, Table) else s.Scalar(p.name)
                    for p in parameters
                ]
            )
            return [(s.Function if entry.is_function else s.Procedure)(name, heading, block)]
        return []

    def start(self, scope: Surroundings, declarations: list[s.Declaration]) -> list[s.Statement]:
        """Set the block's own variables, from those that are set already, and without calls."""
        names = [d.name for d in declarations if isinstance(d, s.Var | s.ArrayVar)] + [POOL] * (
            scope.level == 1
        )
        meanings = [scope.own[name] for name in names]
        scope.own |= {name: Hidden(name) for name in names}
        scope.may_call, statements = False, list[s.Statement]()
        for meaning in meanings:
            places = places_of(meaning)
            is_long = len(places) + len(meanings) > len(NAMES)
            for place in places:
                value = s.Number(self.choices.below(1000)) if is_long else self.expression(scope, 1)
                statements.append(s.Assign(place, value))
            scope[meaning.name] = meaning
        scope.may_call = True
        return statements

    def body(self, scope: Surroundings, size: int) -> list[s.Statement]:
        choices, statements = self.choices, self.statements(scope, size)
        outside = [v for v in scope.of_kind(Variable) if v.name not in scope.own]
        if scope.owner and outside and choices.chance(0.5):
            scope.owner.changed = self.favoured(outside)
            statements.insert(0, step(scope.owner.changed.name, s.Add))
        own = [meaning for meaning in scope.own.values() if isinstance(meaning, Routine)]
        outer = [r for r in scope.of_kind(Routine) if r.name not in scope.own]
        for routine in own + choices.sample(outer, choices.chance(0.4)):
            statements.insert(choices.below(len(statements) + 1), self.use(routine, scope))
        meanings = [m for m in scope.own.values() if m.name not in scope.counters]
        shown = [place for meaning in meanings for place in places_of(meaning)]
        # An optimiser treats a function without effects as a special case.
        if shown and not (scope.owner and len(shown) < 5 and choices.chance(0.2)):
            statements.append(written(*shown))
        if choices.chance(0.3) and (last := self.tail_call(scope)):
            statements.append(last)
        if scope.owner and scope.owner.is_function and not (self.careless and choices.chance(0.25)):
            statements.append(s.ReturnValue(self.expression(scope, 3)))
        return statements
