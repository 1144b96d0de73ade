"""In the else of `a and b`, both a and b count as false when a later test is settled."""

import semwb
from languages.epl import syntax as s
from languages.epl.compiler import Frame
from semwb.kit import walk


def bounds(test: s.Condition, holds: bool) -> list[tuple[str, str, int]]:
    """What an outcome of a test tells of variables, as (name, "<=" or ">=", number)."""
    match test:
        case s.Not(operand):
            return bounds(operand, not holds)
        case s.And(a, b):
            return bounds(a, holds) + bounds(b, holds)
        case s.Or(a, b) if not holds:
            return bounds(a, holds) + bounds(b, holds)
        case s.Compare(s.Name(x), "<" | "<=" as relation, s.Number(k)):
            most = k - (relation == "<")
            return [(x, "<=", most) if holds else (x, ">=", most + 1)]
        case s.Compare(s.Name(x), ">" | ">=" as relation, s.Number(k)):
            least = k + (relation == ">")
            return [(x, ">=", least) if holds else (x, "<=", least - 1)]
    return []


def implies(known: tuple[str, str, int], wanted: tuple[str, str, int]) -> bool:
    tighter = known[2] <= wanted[2] if known[1] == "<=" else known[2] >= wanted[2]
    return known[:2] == wanted[:2] and tighter


class Buggy:
    known = ()

    def IfElse(self, c: s.IfElse, frame: Frame) -> None:
        otherwise, end = self.label(), self.label()
        self.unless(c.test, frame, otherwise)
        self.arm(c.then, bounds(c.test, True), frame)
        self.emit("JMP", end)
        self.place(otherwise)
        self.arm(c.otherwise, bounds(c.test, False), frame)
        self.place(end)

    def arm(self, c: s.Command, facts: list[tuple[str, str, int]], frame: Frame) -> None:
        outer = self.known
        if not any(isinstance(part, s.Call) for part in walk(c)):
            changed = {part.name for part in walk(c) if isinstance(part, s.Assign)}
            self.known = (*outer, *[fact for fact in facts if fact[0] not in changed])
        self.compile(c, frame)
        self.known = outer

    def Compare(self, b: s.Compare, frame: Frame) -> None:
        for outcome in (True, False):
            if any(implies(k, wanted) for k in self.known for wanted in bounds(b, outcome)):
                return self.emit("LIT", int(outcome))
        super().Compare(b, frame)


language = semwb.language("epl").extend("epl-else-of-conjunction", compiler=Buggy)
