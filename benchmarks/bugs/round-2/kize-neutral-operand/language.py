"""`x and 1` and `x or 0` become x, which need not be 0 or 1."""

import semwb
from languages.kize import syntax as s
from languages.kize.layout import Frame


def truth(e: s.Expression, frame: Frame) -> bool | None:
    """The truth of a literal or a named constant."""
    if isinstance(e, s.Name) and isinstance(frame[e.name], s.Constant):
        e = frame[e.name].value
    return e.value != 0 if isinstance(e, s.Number) else None


class Buggy:
    def short_circuit(self, e: s.And | s.Or, settled: str, frame: Frame) -> str:
        if truth(e.right, frame) is isinstance(e, s.And):
            return self.compile(e.left, frame)
        return super().short_circuit(e, settled, frame)


language = semwb.language("kize").extend("kize-neutral-operand", compiler=Buggy)
