"""What Christopher's own translator and interpreter agree with. docs/euler.md gives the reasons."""

from __future__ import annotations

from languages.euler import domains
from languages.euler import syntax as s
from semantics.definition.portability import Portability
from semantics.runtime.outcomes import Undefined
from semantics.syntax.tree import walk


def book_printed(value: object) -> str:
    if type(value) not in (int, float, bool, str) and value is not domains.UNDEF:
        raise Undefined("the book prints such a value with addresses")
    return domains.printed(value)


class EulerPortability(Portability):
    deepest = 150
    faults = ()
    primitives = {"printed": book_printed}

    def Symbol(self, e: s.Symbol) -> bool:
        return not any(map(str.isdigit, e.text))

    def Block(self, e: s.Block) -> bool:
        """His translator sends the second backward use of a label to the place of the first."""
        for at, statement in enumerate(e.statements):
            later = [part for each in e.statements[at:] for part in walk(each)]
            for label in map(s.Name, statement.labels):
                if later.count(label) > max(1, later.count(s.Goto(s.Operand(label)))):
                    return False
        return True
