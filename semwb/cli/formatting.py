"""The command that prints a program in its language's layout."""

from __future__ import annotations

import click

from machines.core.machine import Machine
from semantics.text.diagnostics import error
from semwb import api
from semwb.cli import console, options
from semwb.registry import reader_of


@click.command("format")
@click.argument("file")
@options.lang
def format_program(file: str, lang: str | None) -> None:
    """Print a program in its language's layout.

    Comments are dropped, so this never writes over a file. The program must parse, but need not
    pass the static rules.

    \b
    Example:
      semwb format factorial.epl
    """
    if isinstance(reader_of(file, lang, None), Machine):
        raise error(f"{file} is machine code, and only a program has a layout")
    program = api.load(file, lang, checked=False)
    if not program.language.reads_back(program.tree):
        message = f"the printed text of {file} would not parse to the same program"
        raise error(message, hint="the file is left as it is; this is a defect of the printer")
    print(program.language.show(program.tree).rstrip("\n"))
    console.complain(f"note: comments are dropped, so {file} is left as it is")
