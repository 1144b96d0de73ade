"""Random clang-8bit programs that end, set each variable first, print their state, and mostly fit.

Loops have counters that nothing else assigns. Only a *careless* program is likely to fault.
"""

from __future__ import annotations

import attrs

from languages.clang import syntax as s
from semantics.definition.generator import Generator, Production, case
from semantics.syntax.tree import Node, walk

# Two of them differ only after the 8 characters that count in ASSEMBLER.
NAMES = ("X", "Y", "N", "Right", "L1", "V1", "HLT", "Elements1", "Elements2")
COUNTERS = ("I", "J")
RELATIONS = ("=", "<>", "<", "<=", ">", ">=")
TEXTS = ("a", "", "'", "; ", "abc", "it's", '"\t;\\')
EDGES = (0, 1, 2, 16, 64, 126, 127)

ROOM = 280
"""More than the memory, because a footprint errs on the large side. A few programs do not fit."""
BYTES: dict[type[Node], int] = {s.Index: 4, s.Mul: 6, s.Div: 8, s.Compare: 6, s.Text: 6}
"""Roughly what a node takes, if not 2; and what a routine does, once, for the node that uses it."""
BYTES_ONCE: dict[type[Node], int] = {s.Mul: 24, s.Div: 50, s.Compare: 12, s.Text: 10}


def footprint(tree: Node) -> int:
    phrases = list(walk(tree))
    kinds = [type(phrase) for phrase in phrases]
    arrays = sum([phrase.bound for phrase in phrases if isinstance(phrase, s.ArrayVar)])
    once = sum([BYTES_ONCE.get(kind, 0) for kind in set(kinds)])
    return arrays + once + sum([BYTES.get(kind, 2) for kind in kinds])


@attrs.define
class Known:
    """The names that a phrase may use."""

    variables: list[str] = attrs.Factory(list)
    constants: list[str] = attrs.Factory(list)
    arrays: dict[str, int] = attrs.Factory(dict)
    """With their sizes."""
    counters: dict[str, int] = attrs.Factory(dict)
    """Those of the enclosing loops, each with a number that it stays below."""

    def cells(self) -> list[s.Name | s.Index]:
        elements = [s.Index(a, s.Number(i)) for a, size in self.arrays.items() for i in range(size)]
        return [*map(s.Name, self.variables), *elements]


class SmallGenerator(Generator):
    makes: tuple[type[Node], ...] = (s.Const, s.Var, s.ArrayVar, s.Text, s.Shown)

    @classmethod
    def productions(cls) -> dict[str, Production]:
        """Clang's own cases make programs far too large, so only these and later ones are used."""
        ours = cls.__mro__[: cls.__mro__.index(SmallGenerator) + 1]
        cases = sorted(super().productions().items())
        return {name: each for name, each in cases if any(name in vars(base) for base in ours)}

    def program(self) -> s.Program:
        self.careless = self.choices.chance(0.12)
        known = Known()
        declarations = self.declared(known)
        statements = [self.first_value(cell) for cell in known.cells()]
        if self.choices.chance(0.04):
            declarations.append(s.ArrayVar("Large", self.choices.between(125, 131)))
            statements.append(self.far_element("Large"))
        last = s.Write(tuple(map(s.Shown, known.cells())))
        for _ in range(self.choices.between(3, 10)):
            more = self.make(s.Statement, known, self.choices.pick((4, 6, 9, 14)))
            if footprint(s.Block(tuple(declarations), (*statements, more, last))) <= ROOM:
                statements.append(more)
        return s.Program("Main", s.Block(tuple(declarations), (*statements, last)))

    def declared(self, known: Known) -> list[s.Declaration]:
        made: list[s.Declaration] = [*map(s.Var, COUNTERS)]
        for name in self.choices.sample(NAMES, self.choices.between(2, 4)):
            kind = self.choices.pick((s.Var, s.ArrayVar, s.ArrayVar, s.Const))
            if kind is s.Var or not known.variables:
                known.variables.append(name)
                made.append(s.Var(name))
            elif kind is s.Const:
                known.constants.append(name)
                made.append(s.Const(name, self.word()))
            else:
                known.arrays[name] = self.choices.between(1, 3)
                made.append(s.ArrayVar(name, known.arrays[name] - 1))
        return self.choices.sample(made, len(made))

    def first_value(self, cell: s.Name | s.Index) -> s.Statement:
        if self.choices.chance(0.8):
            return s.Read((cell,))
        return s.Assign(cell, s.Number(self.word()))

    def far_element(self, array: str) -> s.Statement:
        """An array can have more elements than a word can count."""
        element = s.Index(array, s.Add(s.Number(126), s.Number(self.choices.below(3))))
        return s.Compound((s.Read((element,)), s.Write((s.Shown(element),))))

    def word(self) -> int:
        return self.choices.pick(
            (self.choices.below(10), self.choices.below(128), self.choices.pick(EDGES))
        )

    # Statements

    @case(s.Statement, 1, leaf=True)
    def Skip(self, known: Known, size: int) -> s.Statement:
        return s.Skip()

    @case(s.Statement, 8, leaf=True)
    def Write(self, known: Known, size: int) -> s.Statement:
        shares = self.split(size, self.choices.between(1, 2))
        return s.Write(tuple([self.written(known, share) for share in shares]))

    def written(self, known: Known, size: int) -> s.Item:
        if self.choices.chance(0.3):
            return s.Text(self.choices.pick(TEXTS))
        return s.Shown(self.make(s.Expression, known, size))

    @case(s.Statement, 3, makes=(s.Write,))
    def long_write(self, known: Known, size: int) -> s.Statement:
        return self.Write(known, size)

    @case(s.Statement, 6)
    def Assign(self, known: Known, size: int) -> s.Statement:
        return s.Assign(self.target(known), self.make(s.Expression, known, size))

    @case(s.Statement, 2)
    def Read(self, known: Known, size: int) -> s.Statement:
        return s.Read(tuple([self.target(known) for _ in range(self.choices.between(1, 2))]))

    @case(s.Statement, 1)
    def Compound(self, known: Known, size: int) -> s.Statement:
        return s.Compound(tuple([self.make(s.Statement, known, n) for n in self.split(size)]))

    @case(s.Statement, 5)
    def If(self, known: Known, size: int) -> s.Statement:
        left, right = self.pair(known, size // 2)
        right = left if self.choices.chance(0.2) else right
        test = s.Compare(left, self.choices.pick(RELATIONS), right)
        return s.If(test, self.make(s.Statement, known, size // 2))

    @case(s.Statement, 10)
    def While(self, known: Known, size: int) -> s.Statement | None:
        if len(known.counters) == len(COUNTERS):
            return None
        name = COUNTERS[len(known.counters)]
        rounds = self.choices.pick((2, 3, 3, 0, *known.arrays.values()))
        inside = attrs.evolve(known, counters={**known.counters, name: rounds})
        start, test, step = self.counting(s.Name(name), rounds)
        body = s.Compound((self.make(s.Statement, inside, size - 1), step))
        return s.Compound((start, s.While(test, body)))

    def counting(self, i: s.Name, rounds: int) -> tuple[s.Assign, s.Compare, s.Assign]:
        """A way to take a counter through all the numbers from 0 that are below a bound."""
        zero, one, bound = map(s.Number, (0, 1, rounds))
        last = s.Number(rounds - 1) if rounds else s.Neg(one)
        if self.choices.chance(0.25):
            return s.Assign(i, last), s.Compare(i, ">=", zero), s.Assign(i, s.Sub(i, one))
        tests = ((i, "<>", bound), (i, "<", bound), (i, "<=", last), (bound, ">", i))
        return s.Assign(i, zero), s.Compare(*self.choices.pick(tests)), s.Assign(i, s.Add(i, one))

    def target(self, known: Known) -> s.Name | s.Index:
        element = self.Index(known, 2) if self.choices.chance(0.6) else None
        return element or s.Name(self.choices.pick(known.variables))

    # Expressions

    @case(s.Expression, 2, leaf=True)
    def Number(self, known: Known, size: int) -> s.Expression:
        return s.Number(self.word())

    @case(s.Expression, 5, leaf=True)
    def Name(self, known: Known, size: int) -> s.Expression:
        return self.choices.pick(
            [*known.cells(), *map(s.Name, [*known.constants, *known.counters])]
        )

    @case(s.Expression, 3)
    def Index(self, known: Known, size: int) -> s.Index | None:
        if not known.arrays:
            return None
        name, length = self.choices.pick(list(known.arrays.items()))
        if self.careless and self.choices.chance(0.5):
            near = (s.Number(length), s.Number(length + 1), s.Neg(s.Number(1)))
            return s.Index(name, self.choices.pick((*near, self.make(s.Expression, known, size))))
        counters = [s.Name(i) for i, bound in known.counters.items() if bound <= length]
        i, shift = self.choices.below(length), self.choices.below(100)
        computed = s.Sub(s.Number(i + shift), s.Number(shift))
        return s.Index(name, self.choices.pick(counters or (s.Number(i), computed, computed)))

    @case(s.Expression, 2)
    def Neg(self, known: Known, size: int) -> s.Expression:
        return s.Neg(self.make(s.Expression, known, size))

    def pair(self, known: Known, size: int) -> list[s.Expression]:
        if self.careless and known.arrays and self.choices.chance(0.25):
            # Expressions have no effects, so only two faults can show which operand comes first.
            name, length = self.choices.pick(list(known.arrays.items()))
            beyond = s.Number(length + self.choices.below(2))
            faults = (s.Index(name, beyond), s.Div(s.Number(1), s.Number(0)))
            return self.choices.sample(faults, 2)
        return [self.make(s.Expression, known, share) for share in self.split(size)]

    @case(s.Expression, 3)
    def Add(self, known: Known, size: int) -> s.Expression:
        return s.Add(*self.pair(known, size))

    @case(s.Expression, 3)
    def Sub(self, known: Known, size: int) -> s.Expression:
        return s.Sub(*self.pair(known, size))

    @case(s.Expression, 3)
    def Mul(self, known: Known, size: int) -> s.Expression:
        return s.Mul(*self.pair(known, size))

    @case(s.Expression, 3)
    def Div(self, known: Known, size: int) -> s.Expression:
        """A divisor as large as any word would nearly always give 0."""
        left, right = self.pair(known, size)
        small = s.Number(self.choices.between(0 if self.careless else 1, 9))
        cell = self.choices.pick(known.cells())
        odd = s.Add(s.Add(cell, cell), s.Number(1))
        risky = (right, cell) if self.careless else ()
        return s.Div(left, self.choices.pick((small, s.Neg(small), odd, odd, *risky)))
