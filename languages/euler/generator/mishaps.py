"""Expressions that are likely to fault, for the end of a program, where they hide nothing."""

from __future__ import annotations

from languages.euler import syntax as s
from languages.euler.generator.control import Control
from languages.euler.generator.data import LARGEST_REAL
from languages.euler.generator.kinds import (
    ANY,
    BOOLEAN,
    INTEGER,
    NUMBER,
    SYMBOL,
    Context,
    Kind,
    Row,
)

ARITHMETIC = ("+", "-", "*", "/", "div", "mod", "**", "min", "max", "<", "<=", ">", ">=")
PAIR = Row(INTEGER, 2)
LOOKALIKES: dict[Kind, Kind] = {NUMBER: BOOLEAN, BOOLEAN: INTEGER}
X = s.Name("x")


def literal(n: int | float) -> s.Expression:
    return s.Unary("-", s.Number(-n)) if n < 0 else s.Number(n)


class Mishaps(Control):
    def mishap(self, at: Context) -> s.Expression:
        makers = {
            self.wrong_unary: 4,
            self.wrong_binary: 3,
            self.wrong_control: 2,
            self.wrong_variable: 3,
            self.wrong_power: 3,
            self.wrong_arithmetic: 3,
            self.wrong_index: 3,
            self.dangling_name: 2,
            self.lost_label: 3,
        }
        return s.Out(self.choices.weighted(list(makers), list(makers.values()))(at))

    def misfit(self, wanted: Kind, at: Context) -> s.Expression:
        """A value of another type, and mostly of one that Python would take for the right one."""
        lookalike = LOOKALIKES.get(wanted, SYMBOL)
        return self.operand(ANY if self.choices.chance(0.3) else lookalike, at, 0)

    def wrong_unary(self, at: Context) -> s.Expression:
        numeric = self.choices.pick(("-", "abs", "integer", "logical", "list"))
        kinds: dict[str, Kind] = {numeric: NUMBER, "~": BOOLEAN, "real": BOOLEAN, "tail": PAIR}
        operator = self.choices.pick(list(kinds))
        return s.Unary(operator, self.misfit(kinds[operator], at))

    def wrong_binary(self, at: Context) -> s.Expression:
        operator = "&" if self.choices.chance(0.4) else self.choices.pick(ARITHMETIC)
        kind = PAIR if operator == "&" else NUMBER
        wrong, other = self.misfit(kind, at), self.operand(kind, at, 0)
        left, right = self.choices.pick(((wrong, other), (other, wrong), (wrong, wrong)))
        return s.Binary(left, operator, right)

    def wrong_control(self, at: Context) -> s.Expression:
        a, b = self.misfit(BOOLEAN, at), s.Truth(True)
        return self.choices.pick(
            (s.If(a, a, b), s.And(a, b), s.Or(a, b), s.Goto(s.Undef()), s.ListOf((a,)))
        )

    def wrong_variable(self, at: Context) -> s.Expression:
        """A formal that is given a value, and used as something else."""
        noise = s.Out(s.Number(1))
        uses = (s.Assign(X, noise), s.Call(X, (noise,)), s.Operand(s.Subscript(X, noise)))
        use = self.choices.pick((*uses, s.Inspect("length", X)))
        fill = s.Assign(X, s.Quote((s.Formal("x"),), use))
        return s.block([s.New("x")], fill, s.Call(X, (self.operand(ANY, _blind(at), 0),)))

    def wrong_power(self, at: Context) -> s.Expression:
        zero, negative = self.choices.pick((0, 0.0)), self.choices.pick((-0.5, -1))
        base, exponent = self.choices.pick(
            ((zero, 0), (zero, negative), (negative, 2.0), (negative, 0.5), (10, 400.0))
        )
        return s.Binary(literal(base), "**", literal(exponent))

    def wrong_arithmetic(self, at: Context) -> s.Expression:
        pick = self.choices.pick
        overflows = ((1e308, "+", 1e308), (-1e308, "-", 1e308), (1e308, "*", 2), (2, "/", 1e-308))
        a, operator, b = pick(
            (
                (1, pick(("div", "mod")), pick((0, 0.5, -0.5))),
                (1, "/", pick((0, 0.0))),
                pick(overflows),
                (pick((LARGEST_REAL + 1, -LARGEST_REAL - 1)), pick(("*", "/")), pick((0.0, 2.0))),
            )
        )
        return s.Binary(literal(a), operator, literal(b))

    def wrong_index(self, at: Context) -> s.Expression:
        if self.choices.chance(0.35):
            negative = s.Unary("list", literal(self.choices.pick((-1, -1.5, -0.5))))
            return self.choices.pick((s.Unary("tail", s.ListOf(())), negative))
        index = literal(self.choices.pick((0, 3, 0.5, 2.5, -1)))
        fill = s.Assign(X, self.operand(PAIR, _blind(at), 0))
        return s.block([s.New("x")], fill, s.Operand(s.Subscript(X, index)))

    def dangling_name(self, at: Context) -> s.Expression:
        name = s.Name(self.choices.pick(("x", "y", "L")))
        return self.too_late(s.Quote((), s.Inspect("isu", name)), s.Operand(X))

    def lost_label(self, at: Context) -> s.Expression:
        if self.choices.chance(0.4):
            return s.block([s.Label("x")], s.Goto(s.Operand(X)))
        return self.too_late(s.Operand(s.Name("L")), s.Goto(s.Operand(X)))

    def too_late(self, value: s.Expression, use: s.Expression) -> s.Expression:
        """Keep a value in x, end its block or call in one of several ways, and then use it."""
        keep, mark = s.Assign(X, value), s.Statement(("L",), s.Out(s.Number(1)))
        own = (s.New("y"), s.Label("L"))
        leave = s.Statement((), s.Goto(s.Operand(s.Name("M"))))
        quote = s.Assign(s.Name("y"), s.Quote((), keep))
        ended = self.choices.pick(
            (
                s.Block(own, (s.Statement((), keep), mark)),
                s.Block(own, (s.Statement((), keep), leave, mark)),
                s.Block(own, (*_plain(quote, s.Operand(s.Name("y")), use), mark)),
            )
        )
        if self.choices.chance(0.5):  # another record takes the slot on the machine's stack
            use = s.block([s.New("y")], use)
        return s.Block((s.New("x"), s.Label("M")), (*_plain(ended), s.Statement(("M",), use)))


def _plain(*expressions: s.Expression) -> tuple[s.Statement, ...]:
    return s.block([], *expressions).statements


def _blind(at: Context) -> Context:
    """For an expression inside a block that declares x."""
    inner = at.inside()
    inner.names.hide(["x"])
    return inner
