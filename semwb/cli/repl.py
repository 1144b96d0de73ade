"""The command `repl`: read an expression, evaluate it by the rules, print its value."""

from __future__ import annotations

import contextlib
import sys
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import click

from semantics.definition.language import Language
from semantics.runtime.io import IO
from semantics.runtime.limits import Limits
from semantics.runtime.outcomes import Ending
from semantics.text.diagnostics import Rejected, error
from semwb import registry, running
from semwb.cli import options
from semwb.cli.console import complain

if TYPE_CHECKING:
    from languages.skeme.interaction import Interaction
    from semwb.interaction import Expressions


@click.command()
@click.argument("name", metavar="LANG")
@options.steps(Limits().steps)
def repl(name: str, steps: int) -> None:
    """Evaluate expressions as you type them, by the rules.

    It is for skeme, and for any language whose programs are expressions. An entry may take several
    lines. Ctrl-C abandons it, and Ctrl-D leaves.

    \b
    Example:
      semwb repl expr
      echo '(map square (list 1 2 3))' | semwb repl skeme
    """
    language = registry.language(name).validate()
    terminal = Terminal()
    io = IO(more=terminal.line, sink=terminal.write, remarks=complain, room=sys.maxsize)
    interaction = _interaction(language, io, running.limits(steps))
    while True:
        try:
            if not (text := interaction.entry(terminal.lines(), language.parser)):
                return
            if not _answer(interaction, text, terminal):
                return
        except Rejected as rejected:
            complain(str(rejected))
        except KeyboardInterrupt:
            if not terminal.is_interactive:
                raise
            complain("\ninterrupted")


def _interaction(language: Language, io: IO, limits: Limits) -> Interaction | Expressions:
    from semwb.interaction import Expressions, evaluations

    if evaluations(language):
        return Expressions(language, io, limits)
    from languages.skeme.interaction import Interaction

    if Interaction.suits(language):
        return Interaction(language, io, limits)
    raise error(
        f"{language.name} has no REPL, because its programs are not expressions",
        hint="its rules for `run` give no part of a program a value; `semwb run` runs a file",
    )


def _answer(interaction: Interaction | Expressions, text: str, terminal: Terminal) -> bool:
    """Evaluate and print an entry's forms, up to the first that fails. Return False on a quit."""
    data: tuple[Any, ...] = interaction.data(text)
    for datum in data:
        outcome, shown = interaction.evaluate(datum)
        terminal.end_line()
        if outcome.ending is not Ending.NORMAL:
            complain(outcome.explanation())
            break
        if shown is None:
            return False
        terminal.write(f"{shown}\n" if shown else "")
    return True


class Terminal:
    """Standard input and output, with prompts and line editing if someone is typing."""

    def __init__(self) -> None:
        self.is_interactive = sys.stdin is not None and sys.stdin.isatty()
        self.mid_line = False
        if self.is_interactive:
            with contextlib.suppress(ImportError):
                import readline  # noqa: F401 (importing it gives `input` editing and a history)

    def line(self, prompt: str = "") -> str:
        """Return the next line, or "" at the end of the input."""
        try:
            return input(prompt if self.is_interactive else "") + "\n" if sys.stdin else ""
        except EOFError:
            return ""
        except UnicodeDecodeError:
            raise error("the input is not text in UTF-8") from None

    def lines(self) -> Iterator[str]:
        """Prompt for and yield the lines of one entry, for as long as the caller asks for more."""
        prompt = "> "
        while line := self.line(prompt):
            yield line
            prompt = "  "
        self.write("\n" if self.is_interactive else "")

    def write(self, text: str) -> None:
        sys.stdout.write(text)
        self.mid_line = not text.endswith("\n") if text else self.mid_line

    def end_line(self) -> None:
        self.write("\n" if self.mid_line else "")
