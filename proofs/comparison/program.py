"""A checked program of some language."""

from __future__ import annotations

from typing import Any, Protocol

import attrs

from semantics.definition.inputs import Inputs
from semantics.definition.language import Language
from semantics.runtime.choices import Choices
from semantics.syntax.tree import Node
from semantics.text.diagnostics import describe_exception, warn


class Trees(Protocol):
    """What editing needs to know of some trees: a language's programs, or a property's cases."""

    @property
    def inputs(self) -> type[Inputs]: ...

    def is_well_formed(self, tree: Node, /) -> bool: ...

    def parse(self, source: str, /) -> Node: ...

    def unwrapped(self, tree: Node, /) -> str: ...


@attrs.frozen(repr=False)
class Program:
    """A syntax tree, together with the language that it belongs to."""

    language: Language
    tree: Node
    input: str | None = None
    """The input that was invented with a generated program."""
    shared: dict[Any, Any] = attrs.field(factory=dict, init=False, eq=False)
    """What one of many rivals has made of it, which the others need not make again."""

    @classmethod
    def generated(cls, language: Language, choices: Choices) -> Program:
        return cls(language, *language.generate(choices))

    @property
    def source(self) -> str:
        """The text that the program was read from, or else its printed form."""
        if self.tree.span:
            return self.tree.span.source.text
        return self.printed

    @property
    def printed(self) -> str:
        """The text that the language's printer gives for the tree."""
        try:
            if "printed" not in self.shared:
                self.shared["printed"] = self.language.show(self.tree) + "\n"
            return str(self.shared["printed"])
        except Exception as exception:  # the report of the defect must still show the program
            warn(f"a defect of the printer: {describe_exception(exception)}")
            return repr(self.tree) + "\n"

    def __repr__(self) -> str:
        given = f" with input {self.input!r}" if self.input else ""
        return f"<{self.language.name} program{given}:\n{self.source}>"

    def _repr_pretty_(self, printer: object, cycle: bool) -> None:
        """Show the program in Hypothesis and IPython, which look for this method."""
        printer.text(repr(self))  # type: ignore[attr-defined]


@attrs.frozen(repr=False)
class Intermediate(Program):
    """What a pass has made. Its places are in the source program, whose text is not its own."""

    @property
    def source(self) -> str:
        return self.printed
