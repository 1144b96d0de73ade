"""When a sum's constants are gathered, one that is subtracted twice over stays negative."""

import semwb
from languages.expr import syntax as s
from languages.expr.compiler import Names


def constants(e: s.Expression, sign: int = 1) -> list[int]:
    match e:
        case s.Number(n):
            return [sign * n]
        case s.Add(a, b):
            return constants(a, sign) + constants(b, sign)
        case s.Sub(a, b):
            return constants(a, sign) + constants(b, -1)
    return []


def remainder(e: s.Expression) -> s.Expression | None:
    """The sum without its constants, or None if it has nothing else."""
    if not isinstance(e, s.Add | s.Sub):
        return None if isinstance(e, s.Number) else e
    a, b = remainder(e.left), remainder(e.right)
    if a and b:
        return type(e)(a, b)
    return s.Sub(s.Number(0), b) if b and isinstance(e, s.Sub) else a or b


class Buggy:
    def Add(self, e: s.Add, scope: Names) -> None:
        if not self.gathered(e, scope):
            super().Add(e, scope)

    def Sub(self, e: s.Sub, scope: Names) -> None:
        if not self.gathered(e, scope):
            super().Sub(e, scope)

    def gathered(self, e: s.Expression, scope: Names) -> bool:
        found = [n for n in constants(e) if n]
        if len(found) < 2 or not (rest := remainder(e)):
            return False
        super().Add(s.Add(rest, s.Number(sum(found))), scope)
        return True


language = semwb.language("expr").extend("expr-gathered-constants", compiler=Buggy)
