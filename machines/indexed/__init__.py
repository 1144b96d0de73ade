"""Runs terms in postfix order whose variables are binding depths into a run-time environment."""

from __future__ import annotations

from machines import sm
from machines.core.code import Code, brief
from machines.core.instruction import NATURAL, instruction
from machines.core.machine import Machine, top_of
from semantics.runtime.io import IO
from semantics.runtime.outcomes import Fault


class Indexed(sm.Calculator):
    def __init__(self, code: Code, io: IO) -> None:
        super().__init__(code, io)
        self.environment: list[int] = []
        """The values of the variables, with the innermost at the end."""

    def cells(self) -> int:
        return len(self.stack) + len(self.environment)

    def picture(self) -> str:
        return f"{super().picture():20}  environment [{top_of(self.environment)}]"


@instruction("-- v", operands={"n": NATURAL})
def TVar(m: Indexed, n: int) -> int:
    """The variable at binding depth n; 0 is the innermost."""
    if n >= len(m.environment):
        raise Fault("unbound variable", f"there is no binding at depth {brief(n)}")
    return m.environment[-1 - n]


@instruction("v --")
def TLet(m: Indexed, v: int) -> None:
    """Bind a new innermost variable to v."""
    m.environment.append(v)


@instruction()
def TEnd(m: Indexed) -> None:
    """Drop the innermost variable."""
    if not m.environment:
        raise Fault("unbound variable", "there is no binding to end")
    m.environment.pop()


machine = Machine(
    name="indexed",
    summary="A stack, and an environment that is indexed by binding depth",
    suffixes=(".idx",),
    instructions=[
        sm.SCstI.renamed("TCstI"),
        TVar,
        sm.SAdd.renamed("TAdd"),
        sm.SSub.renamed("TSub"),
        sm.SMul.renamed("TMul"),
        TLet,
        TEnd,
    ],
    state=Indexed,
    height=sm.OneResult,
)
