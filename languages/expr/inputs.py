"""An Expr program reads nothing. For `prove`, its free variables are its inputs."""

from __future__ import annotations

from collections.abc import Mapping

from languages.expr import syntax as s
from semantics.definition.inputs import Inputs


class ExprInputs(Inputs):
    def bound(self, program: s.Program, values: Mapping[str, int]) -> s.Program:
        bindings = tuple(s.Binding(name, s.Number(z)) for name, z in values.items())
        return s.Program(s.Let(bindings, program.expression))
