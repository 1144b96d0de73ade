"""Two new nodes, and two that take the place of EPL's own."""

from __future__ import annotations

from typing import Any

from languages.epl import syntax as epl
from languages.epl.text import EplBuilder, EplPrinter
from semwb.kit import Part, node


class Parameter(Part):
    pass


@node
class ByValue(Parameter):
    name: str


@node
class ByReference(Parameter):
    name: str


# These subclass the nodes that they replace, so that inherited code still recognises them.


@node
class Proc(epl.Proc):
    name: str
    parameters: tuple[ByValue | ByReference, ...]
    block: epl.Block


@node
class Call(epl.Call):
    name: str
    arguments: tuple[epl.Arithmetic, ...] = ()


class Building(EplBuilder):
    def proc(self, name: str, *rest: Any) -> Proc:
        return Proc(name, parameters=rest[0] if len(rest) == 2 else (), block=rest[-1])


class Printing(EplPrinter):
    def Proc(self, d: Any) -> str:
        if not d.parameters:
            return super().Proc(d)
        parameters = ["var " * isinstance(p, ByReference) + p.name for p in d.parameters]
        return self.headed(f"proc {d.name}({', '.join(parameters)});", self.show(d.block))

    def Call(self, c: Any) -> str:
        return f"{c.name}({', '.join([self.show(argument) for argument in c.arguments])})"
