"""A student's compiler from EPL to the AM, with one mistake. It prints a listing.

To stay short, it borrows semwb's parser and all its clauses but one. A real one could be in any
language.
"""

import sys

import semwb
from languages.epl import syntax as s
from languages.epl.compiler import EplCompiler, Frame


class StudentCompiler(EplCompiler):
    def Neg(self, a: s.Neg, frame: Frame) -> None:
        self.compile(a.operand, frame)
        self.emit("LIT", 0)  # which should come first
        self.emit("SUB")


if __name__ == "__main__":
    try:
        program = semwb.load(sys.argv[1], "epl")
    except semwb.Rejected as rejected:
        print(rejected, file=sys.stderr)
        sys.exit(2)
    print(StudentCompiler.translate(program.tree).listing(), end="")
