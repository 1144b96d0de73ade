"""A call has one argument for each parameter, and a variable for each `var` parameter."""

from __future__ import annotations

from typing import Any

from languages.epl import syntax as epl
from languages.epl.check import EplChecker, Names

from .syntax import ByReference


class Checking(EplChecker):
    def Proc(self, d: Any, scope: Names) -> None:
        # Parameters are variables of the procedure's own block.
        variables = [epl.Var(parameter.name, span=parameter.span) for parameter in d.parameters]
        self.check(epl.Block((*variables, *d.block.declarations), d.block.body), scope)

    def Call(self, c: Any, scope: Names) -> None:
        procedure = self.use(c, c.name, scope, ("Proc",), "cannot be called")
        if procedure and len(procedure.parameters) != len(c.arguments):
            names = ", ".join(parameter.name for parameter in procedure.parameters)
            self.error(c, f"'{c.name}' takes one argument for each of ({names})")
        parameters = dict(enumerate(procedure.parameters if procedure else ()))
        for position, argument in enumerate(c.arguments):
            if not isinstance(parameters.get(position), ByReference):
                self.check(argument, scope)
            elif isinstance(argument, epl.Name):
                self.use(argument, argument.name, scope, ("Var",), "cannot be passed by reference")
            else:
                self.error(argument, "a 'var' parameter needs a variable")
