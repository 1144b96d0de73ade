"""The command that writes the explorer page."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import Any

import click

from semwb import api
from semwb.cli import console, options
from semwb.cli.console import Status


@click.command(cls=options.InOrder)
@click.argument("file")
@click.option(
    "-o", "--output", metavar="PAGE", help="Where to write it.  [default: FILE.html, here]"
)
@click.option("--input", "text", metavar="TEXT", help="The input. By default some are invented.")
@click.option("--input-file", metavar="F", help="A file that holds the input.")
@options.compiler
@options.others
@options.amount("--steps", api.EXPLORER_STEPS, "Show this many steps of the machine.")
@options.amount("--size", api.EXPLORER_SIZE, "Show this many judgments of the derivation.")
@options.seed
@options.lang
def explore(
    file: str,
    output: str | None,
    text: str | None,
    input_file: str | None,
    lang: str | None,
    **settings: Any,
) -> Status:
    """Write a web page on which to step through a run, by the rules and on the machine.

    \b
    Example:
      semwb explore factorial.epl --input 3 -o factorial.html
    """
    from semwb.render.comparisons import verdict
    from semwb.render.html.explorer import explorer

    given = console.given_input(text, input_file)
    destination = output or f"{Path(file).name}.html"
    console.check_page(destination)
    exhibit = api.exhibit(api.load_any(file, lang, settings["target"]), given, **settings)
    console.write_page(destination, explorer(exhibit))
    if not exhibit.comparison:
        return Status.FINE
    shown = verdict(exhibit.comparison.verdict, console.paint())
    print(f"{file}: {shown}; {exhibit.summary}", file=sys.stderr if output == "-" else sys.stdout)
    return console.status_of_verdict(exhibit.comparison.verdict)
