"""An operand that the last statement set to a literal becomes that literal, unconverted."""

import semwb
from languages.calc import syntax as s
from languages.calc.compiler import Variables
from semantics.syntax.tree import Node


class Buggy:
    latest: s.Assign | None = None

    def compile(self, phrase: Node, variables: Variables) -> str | None:
        type = super().compile(phrase, variables)
        if isinstance(phrase, s.Statement):
            self.latest = phrase if isinstance(phrase, s.Assign) else None
        return type

    def operands(self, left: s.Expression, right: s.Expression, variables: Variables) -> str:
        return super().operands(self.forwarded(left), self.forwarded(right), variables)

    def forwarded(self, e: s.Expression) -> s.Expression:
        match self.latest:
            case s.Assign(target, s.Number() | s.Real() as literal) if target == e:
                return literal
        return e


language = semwb.language("calc").extend("calc-forwarded-before-conversion", compiler=Buggy)
