"""not (a < b) becomes a >= b, and the other orders likewise, which is wrong for a NaN."""

import semwb
from languages.kize import syntax as s
from languages.kize.layout import Frame

OPPOSITES = {"=": "<>", "<>": "=", "<": ">=", ">=": "<", ">": "<=", "<=": ">"}


class Buggy:
    def Not(self, e: s.Not, frame: Frame) -> str:
        match e.operand:
            case s.Compare(left, relation, right):
                return self.compile(s.Compare(left, OPPOSITES[relation], right), frame)
        return super().Not(e, frame)


language = semwb.language("kize").extend("kize-negated-order", compiler=Buggy)
