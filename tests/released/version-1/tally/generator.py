"""Random programs. They end because loops are short and shallow, and they print every variable."""

from __future__ import annotations

from semwb.kit import Generator, case

from . import syntax as s

NAMES = ("x", "y", "z")


class Programs(Generator):
    """The scope that a case gets is just the number of loops around it."""

    def program(self) -> s.Program:
        body = self.statements(0, self.choices.between(20, 160))
        return s.Program((*body, *[s.Print(s.Name(name)) for name in NAMES]))

    def statements(self, loops: int, size: int) -> tuple[s.Statement, ...]:
        shares = self.split(size, 1 + size // 12)
        return tuple([self.make(s.Statement, loops, share) for share in shares])

    @case(s.Statement, weight=3, leaf=True)
    def Assign(self, loops: int, size: int) -> s.Statement:
        return s.Assign(self.choices.pick(NAMES), self.make(s.Expression, loops, 5))

    @case(s.Statement, leaf=True)
    def Print(self, loops: int, size: int) -> s.Statement:
        return s.Print(self.make(s.Expression, loops, 5))

    @case(s.Statement)
    def Times(self, loops: int, size: int) -> s.Statement | None:
        if loops >= 3 or size < 8:
            return None
        count = s.Sub(s.Number(self.choices.below(6)), s.Number(self.choices.below(2)))
        return s.Times(count, self.statements(loops + 1, size - 3))

    @case(s.Expression, leaf=True)
    def Number(self, loops: int, size: int) -> s.Expression:
        return s.Number(self.choices.natural())

    @case(s.Expression, weight=2, leaf=True)
    def Name(self, loops: int, size: int) -> s.Expression:
        return s.Name(self.choices.pick(NAMES))

    @case(s.Expression)
    def Add(self, loops: int, size: int) -> s.Expression:
        return s.Add(*[self.make(s.Expression, loops, share) for share in self.split(size)])

    @case(s.Expression)
    def Sub(self, loops: int, size: int) -> s.Expression:
        return s.Sub(*[self.make(s.Expression, loops, share) for share in self.split(size)])
