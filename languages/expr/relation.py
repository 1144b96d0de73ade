"""How the rules' environment corresponds to the stack machine's stack, for `prove --all`.

The compiler's `height` is the height of the stack. A name is compiled to the height at which its
value was on top, and that value is still there.
"""

from __future__ import annotations

from typing import Any

from languages.expr import syntax as s


class ExprRelation:
    targets = ("stack",)
    sorts = {s.Expression: ("eval", "integer"), s.Binding: ("bind", "binding")}
    height = "height"
    meanings = {int: s.Binding}

    def denotation(self, height: int, run: Any) -> Any:
        return run.stacked(height - 1)
