"""The command that explores a concurrent program's schedules."""

from __future__ import annotations

import textwrap
from typing import TYPE_CHECKING

import click

from semantics.runtime.outcomes import Ending
from semantics.text.diagnostics import counted
from semwb import api
from semwb.cli import console, options
from semwb.cli.console import Status
from semwb.render.comparisons import outcome_data

if TYPE_CHECKING:
    from proofs.comparison.interleavings import Exploration

MOST_SHOWN = 100


@click.command()
@click.argument("file")
@options.one_input
@options.amount(
    "--steps", api.EXPLORATION_STEPS, "Cut the search off after this many steps in all."
)
@options.as_json
@options.lang
def outcomes(
    file: str, text: str | None, input_file: str | None, steps: int, as_json: bool, lang: str | None
) -> Status:
    """List what a concurrent program can do, under every schedule.

    \b
    Example:
      semwb outcomes race.cln
      semwb run race.cln --schedule 1,2,1,2
    """
    program = api.load(file, lang)
    channels = console.channels(program, text, input_file)
    given = channels.io().rest() if program.language.inputs().reads(program.tree) else ""
    found = api.outcomes(program, given, steps=steps)
    found.outcomes.sort(key=lambda outcome: (outcome.summary, len(outcome.output), outcome.output))
    if as_json:
        listed = [outcome_data(outcome) for outcome in found.outcomes]
        console.print_json({"complete": found.complete, "runs": found.runs, "outcomes": listed})
    else:
        _print(found)
    if any(outcome.ending is Ending.DEFECT for outcome in found.outcomes):
        return Status.DIFFERENCE
    return Status.FINE if found.complete else Status.UNDECIDED


def _print(found: Exploration) -> None:
    paint = console.paint()
    for number, outcome in enumerate(found.outcomes[:MOST_SHOWN], 1):
        place = f" at {outcome.span}" if outcome.span else ""
        print(paint(f"outcome {number}: {outcome.summary}{place}", "name"))
        print(
            textwrap.indent(outcome.output.removesuffix("\n"), "  | ", lambda line: True)
            or "  (no output)"
        )
        if outcome.replay:
            print(paint(f"  replay with {outcome.replay}", "faint"))
    if len(found.outcomes) > MOST_SHOWN:
        print(f"... and {len(found.outcomes) - MOST_SHOWN:,} more; --json lists them all")
    extent = (
        paint("complete", "good")
        if found.complete
        else paint("cut off", "doubt") + ", so there may be more"
    )
    counts = f"{counted(len(found.outcomes), 'outcome')} in {counted(found.runs, 'run')}"
    print(f"{counts}; the search was {extent}")
