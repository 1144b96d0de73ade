"""newlang: Expr with `~e`, the negation of any expression."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import semwb
from languages.expr.syntax import Number, Sub
from semwb.kit import Compiler

HERE = Path(__file__).parent
BASE = "expr"


class Compiling(Compiler):
    """Compiles `Neg` with one clause for all four targets.

    To give each target its own clause, pass `compiler={"stack": ...}` to `extend`.
    """

    def Neg(self, e: Any, scope: Any) -> None:
        self.compile(Sub(Number(0), e.operand), scope)


language = semwb.language(BASE).extend(
    "newlang",
    grammar='%extend factor: "~" factor -> neg(operand) tight',
    rules=HERE / "newlang.rules",
    compiler=Compiling,
    examples=HERE / "examples",
)
