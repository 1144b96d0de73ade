"""What Terry's own compiler and interpreter agree with. docs/clang.md gives the reasons."""

from __future__ import annotations

from languages.clang import syntax as s
from semantics.definition.portability import Portability
from semantics.rules.arithmetic import quotient
from semantics.runtime.outcomes import Undefined

MOST_PROCESSES = 9


def book_quotient(m: int, n: int) -> int:
    if (m, n) == (-(2**31), -1):
        raise Undefined("the quotient overflows")
    return quotient(m, n)


class ClangPortability(Portability):
    faults = (
        *("division by zero", "subscript out of range", "function without result"),
        *("semaphore outside a process", "deadlock"),
    )
    primitives = {"quotient": book_quotient}

    def StackDump(self, c: s.StackDump) -> bool:
        return False

    def Cobegin(self, c: s.Cobegin) -> bool:
        return 0 < len(c.calls) <= MOST_PROCESSES

    def Text(self, item: s.Text) -> bool:
        return item.text != ""

    def allows_input(self, text: str) -> bool:
        return all(len(word) < 10 for word in text.split())
