"""The base of every compiler: clauses that emit instructions, with labels and source positions."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from typing import Any, ClassVar, Self, cast

from machines.core.assembler import Assembler, Label
from machines.core.code import Code
from machines.core.instruction import Instruction
from machines.core.machine import Machine
from semantics.definition.target import Target
from semantics.runtime.limits import deep_recursion
from semantics.syntax.tree import Node
from semantics.text.source import Span


class Printed(str):
    """A machine's output, which knows where the results begin that the state's `finish` printed."""

    results_at: int

    def __new__(cls, text: str, results_at: int | None) -> Printed:
        printed = super().__new__(cls, text)
        printed.results_at = len(text) if results_at is None else results_at
        return printed


class Compiler(Target):
    """Translates a tree to machine code, with one clause for each class of node.

    A clause is a method named after the class. It takes a node and a scope, and emits the node's
    code.
    """

    machine: ClassVar[Machine]
    never_emits: ClassVar[Collection[str]] = ()
    """Instructions that this compiler has no use for, and that coverage does not ask for."""
    optimizes: ClassVar[bool] = False
    """Whether this compiler produces different code under `-O`."""
    pace: ClassVar[int] = 20
    """A generous bound on the instructions executed for each step of the rules."""
    proper_tail_calls: ClassVar[bool] = False
    """Whether a call in tail position takes no space. Comparisons check this by `State.depth`."""

    def __init__(self, optimize: bool = False) -> None:
        self.optimize = optimize
        self._assembler = Assembler(self.machine)
        self._span: Span | None = None

    @classmethod
    def translate(cls, program: Node, optimize: bool = False) -> Code:
        """Compile a program that has passed the static checks, and return its code."""
        compiler = cls(optimize)
        with deep_recursion():
            compiler.program(program)
            code = compiler.finish()
        return compiler.improve(code) if optimize else code

    def program(self, tree: Node) -> None:
        """Compile a whole program. Override this to start from a scope other than None."""
        self.compile(tree, None)

    def finish(self) -> Code:
        """Return the emitted code, with its labels resolved. Override this to post-process it."""
        return self._assembler.finish()

    def improve(self, code: Code) -> Code:
        """Return the optimised code for `-O`. Override this to call `machines.core.optimizer`."""
        return code

    def compile(self, phrase: Node, scope: Any) -> Any:
        outer, self._span = self._span, phrase.span or self._span
        result = getattr(self, type(phrase).__name__)(phrase, scope)
        self._span = outer
        return result

    def emit(self, mnemonic: str, *operands: Any) -> None:
        self._assembler.emit(mnemonic, operands, self._span)

    def binary(self, left: Node, right: Node, scope: Any, mnemonic: str) -> None:
        """Emit the code of both operands, and then the operator's instruction."""
        self.compile(left, scope)
        self.compile(right, scope)
        self.emit(mnemonic)

    def label(self) -> Label:
        """Return a new label, which may be used as an operand before it is placed."""
        return Label()

    def place(self, label: Label) -> Label:
        """Make a label stand for the next instruction."""
        return self._assembler.place(label)

    @classmethod
    def output(cls, program: Any, printed: str) -> str:
        """Convert the machine's output to the program's output. By default they are the same."""
        return printed

    @classmethod
    def rewrites_output(cls) -> bool:
        """True if `output` is overridden, in which case the output cannot be streamed."""
        return any("output" in vars(base) for base in cls.__mro__ if base is not Compiler)

    @classmethod
    def with_instructions(cls, instructions: Sequence[Instruction]) -> type[Self]:
        fields = {"machine": cls.machine.extend(instructions), "__module__": cls.__module__}
        return cast(type[Self], type(cls.__name__, (cls,), fields))

    @classmethod
    def _with_passes_before(
        cls, passes: Callable[[], Sequence[Any]], optimises: bool
    ) -> type[Target]:
        from machines.core.pipeline import pipeline_to

        return pipeline_to(cls, passes, optimises)
