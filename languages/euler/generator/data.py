"""The generator's cases for constants, operators and variables."""

from __future__ import annotations

from collections.abc import Callable

from languages.euler import syntax as s
from languages.euler.generator.kinds import (
    ANY,
    BOOLEAN,
    INTEGER,
    LABEL,
    NUMBER,
    REAL,
    SYMBOL,
    UNDEF,
    Context,
    Kind,
    Path,
    Pointer,
    Routine,
    Row,
    fits,
    is_lasting,
    is_printable,
    sort_for,
)
from semantics.definition.generator import Generator, case

GENERAL = "of any kind"
"""The sort of the cases that can give whatever is wanted, such as `if`."""

REALS = (0.5, 1.0, 2.0, 0.0, 2.5, 0.1, 3.0, 7.75, 1e-5, 1e10, 123456789.125, 2.0**53)
LARGEST_REAL = 2**1024 - 2**970 - 1
"""As an integer: the next one would be rounded to infinity."""
SYMBOLS = ("a", "", "b", "ab", "12", 'say "hi"', "(* no *)", "true", " ")
RELATIONS = ("<", "<=", ">", ">=", "=", "~=")
TYPE_TESTS = ("isn", "isb", "isr", "isl", "isli", "isy", "isp", "isu")


class Data(Generator):
    makes = (s.Name, s.Subscript, s.Dot, s.Unary, s.Binary, s.Inspect)
    terse = False
    """Whether the program has many constants, so that optimisers understand it."""

    def expression(self, at: Context, size: int) -> s.Expression:
        """An expression of the kind that the context wants."""
        if at.wanted is ANY:
            at = at.wanting(self.kind(at))
        if size > 1 and self.choices.chance(0.45):
            return self.phrase(GENERAL, at, size)
        if (
            size <= 1
            and self.choices.chance(0.3 if self.terse else 0.6)
            and (read := self.Operand(at, size))
        ):
            return read
        return self.phrase(sort_for(at.wanted), at, size)

    def phrase(self, sort: object, at: Context, size: int) -> s.Expression:
        made: s.Expression = self.make(sort, at, size)
        return made

    def operand(self, kind: Kind, at: Context, size: int) -> s.Expression:
        return self.expression(at.wanting(kind), size)

    def binary(self, a: Kind, operator: str, b: Kind, at: Context, size: int) -> s.Expression:
        left, right = self.split(size)
        first = self.operand(a, at, left)
        is_repeated = a == b and left < 8 and self.choices.chance(0.08)
        return s.Binary(first, operator, first if is_repeated else self.operand(b, at, right))

    def kind(self, at: Context, depth: int = 2) -> Kind:
        """Some kind of value. Those that are already in use are likely, so that values flow."""
        choices = self.choices
        if at.names.paths and choices.chance(0.3):
            known = choices.pick(at.names.paths).kind
            if known is not ANY and not isinstance(known, Routine):
                return known
        if depth and choices.chance(0.2):
            element = ANY if choices.chance(0.15) else self.kind(at, depth - 1)
            length = choices.pick((2, 1, 3, 0, 4))
            return Row(element, self.extent("items", length) if element is INTEGER else length)
        if depth and choices.chance(0.1) and is_lasting(target := self.kind(at, depth - 1)):
            return Pointer(target)
        if choices.chance(0.08) and self.paths(at, lambda path: path.kind is LABEL):
            return LABEL
        return choices.weighted((INTEGER, BOOLEAN, REAL, NUMBER, SYMBOL, UNDEF), (9, 5, 3, 2, 2, 1))

    # Variables

    def paths(self, at: Context, suits: Callable[[Path], object]) -> list[Path]:
        return [path for path in at.names.paths if suits(path)]

    def path(self, at: Context, suits: Callable[[Path], object]) -> Path | None:
        paths = self.paths(at, suits)
        return self.favoured(paths, lambda path: path.name) if paths else None

    def variable(self, path: Path, at: Context, size: int) -> s.Variable:
        variable: s.Variable = s.Name(path.name)
        for step in path.steps:
            if isinstance(step, Row):
                variable = s.Subscript(variable, self.index(step.length, at, size // 2))
            else:
                variable = s.Dot(variable)
        return variable

    def index(self, length: int, at: Context, size: int) -> s.Expression:
        if size > 2 and self.choices.chance(0.5):
            magnitude = s.Unary("abs", self.operand(NUMBER, at, size - 2))
            return s.Binary(s.Number(1), "+", s.Binary(magnitude, "mod", s.Number(length)))
        i = self.choices.pick(range(1, length + 1)[-12:])
        return s.Number(min(i + 0.75, float(length)) if self.choices.chance(0.15) else i)

    @case(GENERAL, 3)
    def Operand(self, at: Context, size: int) -> s.Expression | None:
        if isinstance(at.wanted, Routine):
            return None
        path = self.path(at, lambda path: fits(path.kind, at.wanted) and at.may_keep(path))
        return s.Operand(self.variable(path, at, size)) if path else None

    @case(GENERAL, leaf=True)
    def particular(self, at: Context, size: int) -> s.Expression:
        return self.phrase(sort_for(at.wanted), at, size)

    @case(GENERAL, 2)
    def Assign(self, at: Context, size: int) -> s.Expression | None:
        path = self.path(at, lambda path: is_assignable(path) and fits(path.kind, at.wanted))
        return self.assignment(path, at, size) if path and at.may_keep(path) else None

    def assignment(self, path: Path, at: Context, size: int) -> s.Expression:
        # A new procedure can see, and so call, those that call the one which it replaces.
        is_wary = at.is_wary or isinstance(path.kind, Routine)
        stored = at._replace(wanted=path.kind, horizon=path.level, is_wary=is_wary)
        return s.Assign(self.variable(path, at, size // 2), self.expression(stored, size))

    @case(GENERAL, 2)
    def Out(self, at: Context, size: int) -> s.Expression | None:
        return s.Out(self.expression(at, size)) if is_printable(at.wanted) else None

    @case(GENERAL)
    def plus(self, at: Context, size: int) -> s.Expression | None:
        return s.Unary("+", self.expression(at, size)) if self.choices.chance(0.3) else None

    @case(GENERAL)
    def late_fetch(self, at: Context, size: int) -> s.Expression | None:
        """A subscript that replaces the list."""
        row = self.path(
            at, lambda p: isinstance(p.kind, Row) and p.kind.length and p.kind.element == at.wanted
        )
        if not row or not is_assignable(row) or not is_lasting(row.kind):
            return None
        index = s.block([], self.assignment(row, at.inside(), size), s.Number(1))
        return s.Operand(s.Subscript(self.variable(row, at, 0), index))

    @case(Pointer, leaf=True)
    def Address(self, at: Context, size: int) -> s.Expression:
        assert isinstance(at.wanted, Pointer)
        kind = at.wanted.target
        path = self.path(at, lambda p: p.is_place and p.kind == kind and at.may_keep(p))
        if path and not self.choices.chance(0.05):
            return s.Address(self.variable(path, at, size))
        inner = at.inside()  # a variable outlives its block
        inner.names.hide(["t"])
        fill = s.Assign(s.Name("t"), self.expression(inner.keeping(kind), size))
        return s.block([s.New("t")], fill, s.Address(s.Name("t")))

    # Numbers

    @case(INTEGER, 12, leaf=True)
    def Number(self, at: Context, size: int) -> s.Expression:
        number = s.Number(self.interesting_number(self.choices.natural()))
        return s.Unary("-", number) if self.choices.chance(0.2) else number

    @case(INTEGER, leaf=True)
    def length(self, at: Context, size: int) -> s.Expression | None:
        path = self.path(at, lambda path: isinstance(path.kind, Row))
        return s.Inspect("length", self.variable(path, at, size)) if path else None

    @case(INTEGER, 6)
    def integer_operation(self, at: Context, size: int) -> s.Expression:
        if terms := self.extent("terms", 0):
            operands = [self.operand(INTEGER, at, 0) for _ in range(terms)]
            return self.chained(operands, lambda a, b: s.Binary(a, self.choices.pick("+-"), b))
        operator = self.choices.pick(("+", "-", "*", "+", "-", "min", "max"))
        return self.binary(INTEGER, operator, INTEGER, at, size)

    @case(INTEGER, 3)
    def division(self, at: Context, size: int) -> s.Expression:
        left, right = self.split(size)
        operator = self.choices.pick(("div", "mod"))
        return s.Binary(self.operand(NUMBER, at, left), operator, self.divisor(at, right))

    def divisor(self, at: Context, size: int) -> s.Expression:
        """Never between -1 and 1."""
        if size > 3:
            magnitude = s.Unary("abs", self.operand(NUMBER, at, size - 3))
            return self.signed(s.Binary(magnitude, "+", s.Number(1)))
        return self.signed(s.Number(self.choices.pick((2, 1, 3, 7, 2.5, 1.0, 4, 8))))

    def signed(self, magnitude: s.Expression) -> s.Expression:
        return s.Unary("-", magnitude) if self.choices.chance(0.4) else magnitude

    @case(INTEGER, 2)
    def integer_power(self, at: Context, size: int) -> s.Expression:
        if self.choices.chance(0.3):
            exponent = s.Number(self.choices.between(1, 3))
            return s.Binary(self.operand(INTEGER, at, size), "**", exponent)
        base = self.signed(s.Number(self.choices.pick((2, 1, 3, 10))))
        return s.Binary(base, "**", self.signed(s.Number(self.choices.pick((2, 0, 1, 3, 6, 41)))))

    @case(INTEGER, 3)
    def conversion(self, at: Context, size: int) -> s.Expression:
        forms = (("-", INTEGER), ("abs", INTEGER), ("integer", NUMBER), ("real", BOOLEAN))
        operator, kind = self.choices.pick(forms)
        return s.Unary(operator, self.operand(kind, at, size))

    @case(NUMBER)
    def identity(self, at: Context, size: int) -> s.Expression:
        """An operator with a constant that an optimiser would fold away."""
        constant = s.Number(self.choices.pick((0, 1, 2, 0.0, 1.0)))
        left, right = self.choices.sample([self.operand(NUMBER, at, size), constant], 2)
        return s.Binary(left, self.choices.pick("*+-"), right)

    @case(REAL, leaf=True)
    def real(self, at: Context, size: int) -> s.Expression:
        return self.signed(s.Number(self.choices.pick(REALS)))

    @case(REAL, 4)
    def real_operation(self, at: Context, size: int) -> s.Expression:
        a, b = self.choices.pick(((REAL, NUMBER), (NUMBER, REAL)))
        return self.binary(a, self.choices.pick(("+", "-", "*")), b, at, size)

    @case(REAL, 2)
    def ratio(self, at: Context, size: int) -> s.Expression:
        left, right = self.split(size)
        return s.Binary(self.operand(NUMBER, at, left), "/", self.divisor(at, right))

    @case(REAL)
    def real_sign(self, at: Context, size: int) -> s.Expression:
        return s.Unary(self.choices.pick(("-", "abs")), self.operand(REAL, at, size))

    @case(REAL, 2)
    def real_power(self, at: Context, size: int) -> s.Expression:
        choices = self.choices
        if choices.chance(0.25):
            base = s.Number(choices.pick((0, 0.0)))
            return s.Binary(base, "**", s.Number(choices.pick((0.0, 0.5, 1.0, 2.0))))
        if choices.chance(0.4):
            base = s.Number(choices.pick((2, 1, 0.5, 9)))
            return s.Binary(base, "**", self.signed(s.Number(choices.pick((0.5, 0.0, 2.0, 3.0)))))
        magnitude = choices.pick((2.0, 1.0, 0.5, 1.5))
        exponent = choices.natural() if magnitude == 1 else choices.below(6)
        return s.Binary(self.signed(s.Number(magnitude)), "**", self.signed(s.Number(exponent)))

    @case(NUMBER, leaf=True)
    def either_number(self, at: Context, size: int) -> s.Expression:
        return self.operand(self.choices.pick((INTEGER, REAL)), at, size)

    @case(NUMBER, 4)
    def either_operation(self, at: Context, size: int) -> s.Expression:
        return self.either_number(at, size + 1)

    @case(NUMBER)
    def extreme(self, at: Context, size: int) -> s.Expression:
        return self.contest(self.choices.pick(("min", "max")), at, size)

    def contest(self, operator: str, at: Context, size: int) -> s.Expression:
        """Two numbers that are often level, or nearly so."""
        if self.choices.chance(0.5):
            return self.binary(NUMBER, operator, NUMBER, at, size)
        n = self.choices.pick((1, 0, 2, 2**53, LARGEST_REAL))
        near: list[int | float] = [n, float(n), n + 1]
        a, b = [s.Number(self.choices.pick(near)) for _ in range(2)]
        if self.choices.chance(0.4):
            return s.Binary(s.Unary("-", a), operator, s.Unary("-", b))
        return s.Binary(a, operator, b)

    # Booleans

    @case(BOOLEAN, 2, leaf=True)
    def Truth(self, at: Context, size: int) -> s.Expression:
        return s.Truth(self.choices.chance(0.5))

    @case(BOOLEAN, leaf=True)
    def type_test(self, at: Context, size: int) -> s.Expression | None:
        path = self.path(at, lambda path: True)
        test = self.choices.pick(TYPE_TESTS)
        return s.Inspect(test, self.variable(path, at, size)) if path else None

    @case(BOOLEAN, 5)
    def comparison(self, at: Context, size: int) -> s.Expression:
        return self.contest(self.choices.pick(RELATIONS), at, size)

    @case(BOOLEAN, 3)
    def equality(self, at: Context, size: int) -> s.Expression:
        kind, operator = self.kind(at), self.choices.pick(("=", "~="))
        if self.choices.chance(0.4):
            twice = self.operand(kind, at, size // 3)
            return s.Binary(twice, operator, twice)
        return self.binary(kind, operator, self.choices.pick((kind, ANY)), at, size)

    @case(BOOLEAN, 2)
    def negation(self, at: Context, size: int) -> s.Expression:
        return s.Unary("~", self.expression(at, size))

    @case(BOOLEAN)
    def logical(self, at: Context, size: int) -> s.Expression:
        return s.Unary("logical", self.operand(NUMBER, at, size))

    @case(BOOLEAN, 3)
    def And(self, at: Context, size: int) -> s.Expression:
        left, right = self.split(size)
        return s.And(self.expression(at, left), self.expression(at, right))

    @case(BOOLEAN, 3)
    def Or(self, at: Context, size: int) -> s.Expression:
        left, right = self.split(size)
        return s.Or(self.expression(at, left), self.expression(at, right))

    # Symbols, undef and lists

    @case(SYMBOL, 4, leaf=True)
    def Symbol(self, at: Context, size: int) -> s.Expression:
        letters = [self.choices.pick("abAB ") for _ in range(self.extent("text", 0))]
        return s.Symbol("".join(letters) or self.choices.pick(SYMBOLS))

    @case(SYMBOL, leaf=True)
    def In(self, at: Context, size: int) -> s.Expression:
        return s.In()

    @case(UNDEF, leaf=True)
    def Undef(self, at: Context, size: int) -> s.Expression:
        return s.Undef()

    @case(Row, leaf=True)
    def ListOf(self, at: Context, size: int) -> s.Expression:
        row = wanted_row(at)
        if row.element in (UNDEF, ANY) and self.choices.chance(0.6):
            return s.Unary("list", s.Number(row.length + self.choices.pick((0, 0.5))))
        each = at.keeping(row.element)
        if row.element is INTEGER and (row.length > 4 or self.choices.chance(0.4)):
            return s.ListOf(tuple([s.Number(self.choices.below(1000)) for _ in range(row.length)]))
        sizes = self.split(size, row.length) if row.length else []
        return s.ListOf(tuple([self.expression(each, share) for share in sizes]))

    @case(Row, 3)
    def long_list(self, at: Context, size: int) -> s.Expression:
        return self.ListOf(at, size + 1)

    @case(Row)
    def tail(self, at: Context, size: int) -> s.Expression:
        row = wanted_row(at)
        return s.Unary("tail", self.expression(at.keeping(Row(row.element, row.length + 1)), size))

    @case(Row)
    def concatenation(self, at: Context, size: int) -> s.Expression:
        row = wanted_row(at)
        left, right = [
            self.expression(at.keeping(Row(row.element, length)), size // 2)
            for length in self.split(row.length)
        ]
        return s.Binary(left, "&", right)


def wanted_row(at: Context) -> Row:
    assert isinstance(at.wanted, Row)
    return at.wanted


def is_assignable(path: Path) -> bool:
    """Behind an alias there may be a variable that lasts longer than a label or procedure."""
    return path.is_place and (path.is_own or is_lasting(path.kind))
