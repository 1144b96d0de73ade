"""The EULER machine's stack for the verifier. Its marks are the enclosing blocks and procedures.

A procedure's body is followed from where it is made, so the marks are those of the text, and their
number is the current block number. A `goto` can only reach what some `label` has made, and that
instruction tells both the address and the block.
"""

from __future__ import annotations

from machines.core.stack_height import Height, Unsound
from machines.euler.operands import Up


class Records(Height):
    """The stack of records, with a mark for each open block and procedure."""

    leaves = 1
    knows_targets = True

    def close(self, what: str) -> None:
        self.expect(1)
        self.unmark(what)
        self.push()

    def procedure(self) -> None:
        self.fork().push()
        self.mark("procedure")

    def short_circuit(self) -> None:
        self.needs(1)
        self.fork()
        self.pop()

    def label(self, address: int, block: int | Up) -> None:
        if address:
            self.fork().cut_to(block)
        self.push()

    def cut_to(self, block: int | Up) -> None:
        depth = len(self.marks) - block.levels if isinstance(block, Up) else block
        if not 0 <= depth <= len(self.marks):
            raise Unsound("unbalanced frame", "no such block encloses this instruction")
        self.marks, self.operands = self.marks[:depth], 0

    def returned(self) -> int:
        """Return 0: `endproc` has checked the stack, and a call's shape states its whole effect."""
        return 0
