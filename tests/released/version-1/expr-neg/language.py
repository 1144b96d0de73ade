"""expr-neg: Expr with `~e`, the negation of any expression."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import semwb
from languages.expr.generator import ExprGenerator, Names
from languages.expr.syntax import Expression, Number, Sub
from languages.expr.text import PRODUCT, ExprPrinter
from semwb.kit import Compiler, case, node

HERE = Path(__file__).parent
BASE = "expr"


@node
class Neg(Expression):
    operand: Expression


class Printing(ExprPrinter):
    def Neg(self, e: Neg) -> str:
        return self.prefix("~", e.operand, PRODUCT + 1)


class Compiling(Compiler):
    """One clause for all four targets. To tell them apart, pass `compiler={"stack": ...}`."""

    def Neg(self, e: Neg, scope: Any) -> None:
        self.compile(Sub(Number(0), e.operand), scope)


class Generating(ExprGenerator):
    @case(Expression, weight=1)
    def Neg(self, scope: Names, size: int) -> Expression:
        return Neg(self.expression(scope, size))


language = semwb.language(BASE).extend(
    "expr-neg",
    grammar='%extend factor: "~" factor -> neg',
    nodes=[Neg],
    rules=HERE / "expr-neg.rules",
    printer=Printing,
    compiler=Compiling,
    generator=Generating,
    examples=HERE / "examples",
)
