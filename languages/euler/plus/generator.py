"""The generator's cases for the new phrases."""

from __future__ import annotations

from languages.euler import syntax as euler
from languages.euler.generator import EulerGenerator
from languages.euler.generator.control import STATEMENT, has_fuel
from languages.euler.generator.data import GENERAL, wanted_row
from languages.euler.generator.kinds import ANY, BOOLEAN, FUEL, SYMBOL, Context, Row
from languages.euler.plus import syntax as s
from languages.euler.syntax import Expression
from semantics.definition.generator import case


class Generating(EulerGenerator):
    @case(Row, 3)
    def Explode(self, at: Context, size: int) -> Expression | None:
        row = wanted_row(at)
        if row.element not in (SYMBOL, ANY):
            return None
        return s.Explode(
            euler.Symbol("".join([self.choices.pick('ab "') for _ in range(row.length)]))
        )

    @case(SYMBOL)
    def Implode(self, at: Context, size: int) -> Expression:
        if self.choices.chance(0.3):
            return s.Implode(s.Explode(self.expression(at, size)))
        return s.Implode(self.operand(Row(SYMBOL, self.choices.below(4)), at, size))

    @case(BOOLEAN, 2)
    def While(self, at: Context, size: int) -> Expression | None:
        if FUEL not in at.names.marks:
            return None
        inner, test = at.inside(), has_fuel()
        inner.names.marks.add(s.LOOP)
        if self.choices.chance(0.5):
            test = euler.And(test, self.operand(BOOLEAN, inner, size // 3))
        if self.choices.chance(0.5):
            return s.While(test, self.block(inner.wanting(ANY), size))
        return s.While(test, self.phrase(STATEMENT, inner.wanting(ANY), size))

    @case(STATEMENT, 4)
    def loop(self, at: Context, size: int) -> Expression | None:
        loop = self.While(at, size)
        return euler.Out(loop) if loop else None

    @case(GENERAL, 2)
    def Next(self, at: Context, size: int) -> Expression | None:
        return self.sometimes(s.Next(), at, size)

    @case(GENERAL, 2)
    def Break(self, at: Context, size: int) -> Expression | None:
        return self.sometimes(s.Break(), at, size)

    def sometimes(self, jump: Expression, at: Context, size: int) -> Expression | None:
        if s.LOOP not in at.names.marks:
            return None
        test, rest = self.split(size)
        return euler.If(self.operand(BOOLEAN, at, test), jump, self.expression(at, rest))

    def mishap(self, at: Context) -> Expression:
        if not self.choices.chance(0.3):
            return super().mishap(at)
        wrong, x = self.operand(ANY, at, 0), euler.Name("x")
        keep = euler.Assign(x, euler.Quote((), self.choices.pick((s.Next(), s.Break()))))
        once = s.While(euler.Inspect("isu", x), keep)
        return self.choices.pick(
            (
                s.Explode(wrong),
                s.Implode(wrong),
                s.Implode(euler.ListOf((euler.Symbol("a"), wrong))),
                s.While(wrong, s.Break()),
                euler.block([euler.New("x")], once, euler.Operand(x)),
            )
        )
