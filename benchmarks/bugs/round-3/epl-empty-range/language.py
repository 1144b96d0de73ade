"""Two constant bounds on x become one test, (x - a) * (x - b) <= 0, even if a is above b."""

import semwb
from languages.epl import syntax as s
from languages.epl.compiler import Frame

MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}


def bound(test: s.Condition) -> tuple[s.Name, str, int] | None:
    """A test as x >= k or as x <= k."""
    match test:
        case s.Compare(s.Number() as k, relation, s.Name() as x) if relation in MIRRORED:
            return bound(s.Compare(x, MIRRORED[relation], k))
        case s.Compare(s.Name() as x, "<" | "<=" as relation, s.Number(k)):
            return x, "<=", k - (relation == "<")
        case s.Compare(s.Name() as x, ">" | ">=" as relation, s.Number(k)):
            return x, ">=", k + (relation == ">")
    return None


class Buggy:
    def And(self, b: s.And, frame: Frame) -> None:
        match bound(b.left), bound(b.right):
            case (x, one, m), (y, other, n) if x == y and one != other:
                product = s.Mul(s.Sub(x, s.Number(m)), s.Sub(x, s.Number(n)))
                self.compile(s.Compare(product, "<=", s.Number(0)), frame)
            case _:
                super().And(b, frame)


language = semwb.language("epl").extend("epl-empty-range", compiler=Buggy)
