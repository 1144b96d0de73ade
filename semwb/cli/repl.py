"""The command `repl`: read a form, evaluate it by the rules, print its value."""

from __future__ import annotations

import contextlib
import sys
from collections.abc import Iterator
from typing import TYPE_CHECKING

import click

from semantics.runtime.io import IO
from semantics.runtime.limits import Limits
from semantics.runtime.outcomes import Ending
from semantics.text.diagnostics import Rejected, error
from semwb import registry, running
from semwb.cli import options
from semwb.cli.console import complain

if TYPE_CHECKING:
    from languages.skeme.interaction import Interaction


@click.command()
@click.argument("name", metavar="LANG")
@options.steps(Limits().steps)
def repl(name: str, steps: int) -> None:
    """Evaluate forms as you type them, by the rules. For skeme and its extensions.

    A form may take several lines. Ctrl-C abandons it, and Ctrl-D or (quit) leaves.

    \b
    Example:
      semwb repl skeme
      echo '(map square (list 1 2 3))' | semwb repl skeme
    """
    from languages.skeme.interaction import Interaction

    language = registry.language(name).validate()
    if not Interaction.suits(language):
        raise error(f"{language.name} has no REPL", hint="skeme has one, and so do its extensions")
    terminal = Terminal()
    io = IO(more=terminal.line, sink=terminal.write, remarks=complain, room=sys.maxsize)
    interaction = Interaction(language, io, running.limits(steps))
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


def _answer(interaction: Interaction, text: str, terminal: Terminal) -> bool:
    """Evaluate and print an entry's forms, up to the first that fails. Return False on a quit."""
    for datum in interaction.data(text):
        outcome, shown = interaction.evaluate(datum)
        terminal.end_line()
        if outcome.ending is not Ending.NORMAL:
            complain(outcome.explanation())
            break
        if shown is None:
            return False
        terminal.write(f"{shown}\n")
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
