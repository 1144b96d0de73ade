"""Procedures get parameters, and calls get arguments, often the same variable twice."""

from __future__ import annotations

from typing import Any

import attrs

from languages.epl import syntax as epl
from languages.epl.generator import NAMES, OUT, EplGenerator, Procedure, Surroundings, Variable

from .syntax import ByReference, ByValue, Call, Proc


@attrs.define
class Heading(Procedure):
    parameters: tuple[ByValue | ByReference, ...] = ()


class Generating(EplGenerator):
    def heading(self, name: str) -> Procedure:
        names = self.choices.sample(NAMES, self.choices.pick((0, 1, 2, 2, 3)))
        parameters = [ByReference(x) if self.choices.chance(0.5) else ByValue(x) for x in names]
        return Heading(name, parameters=tuple(parameters))

    def procedure(self, entry: Any, scope: Surroundings, size: int) -> epl.Proc:
        for parameter in entry.parameters:
            scope[parameter.name] = Variable(parameter.name)
        return Proc(entry.name, parameters=entry.parameters, block=self.block(scope, size))

    def invocation(self, callee: Any, scope: Surroundings) -> epl.Command:
        variables = [variable.name for variable in scope.of_kind(Variable)] or [OUT]
        arguments = [
            epl.Name(self.choices.pick(variables))
            if isinstance(parameter, ByReference)
            else self.expression(scope, 3)
            for parameter in callee.parameters
        ]
        return Call(callee.name, tuple(arguments))
