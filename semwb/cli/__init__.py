"""The command line."""

from __future__ import annotations

import os
import re
import sys
import warnings
from collections.abc import Sequence
from typing import Any

import click

from semantics.moved import old_submodules
from semantics.runtime.outcomes import is_out_of_memory
from semantics.text.diagnostics import Rejected, SemwbWarning, as_error, describe_exception
from semwb import __version__
from semwb.cli import (
    campaigns,
    catalog,
    comparing,
    evidence,
    explore,
    formatting,
    grammar,
    new,
    outcomes,
    programs,
    properties,
    proving,
    repl,
)
from semwb.cli.console import Status, complain
from semwb.cli.replays import relocated

__getattr__ = old_submodules("semwb.cli")

COMPLETION = "_SEMWB_COMPLETE"


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(__version__, prog_name="semwb")
def semwb() -> None:
    """A semantics workbench. Each language is defined twice, by inference rules that run and by a
    compiler to a machine, and semwb checks that the two agree.

    \b
    Example:
      semwb examples epl --out .
      semwb diff factorial.epl
    """


for module in (
    comparing,
    campaigns,
    properties,
    evidence,
    proving,
    programs,
    explore,
    repl,
    outcomes,
    catalog,
    new,
    grammar,
    formatting,
):
    for command in vars(module).values():
        if isinstance(command, click.Command):
            command.short_help = re.split(r"\.(?:\s|$)", command.help or "")[0] + "."
            semwb.add_command(command)


def status_of(arguments: Sequence[str]) -> int:
    """Run a command and return its exit status. Any failure is a message, never a traceback."""
    try:
        with warnings.catch_warnings():
            _show_our_warnings()
            status = _invoke(arguments)
        sys.stdout.flush()
        return status
    except (KeyboardInterrupt, click.Abort):
        complain("\ninterrupted")
        return Status.INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # Python flushes at exit
        return Status.CLOSED_PIPE
    except SystemExit as stop:  # which only a definition raises
        complain(_message(as_error(stop)))
        return Status.REJECTED
    except Exception as exception:
        if os.environ.get("SEMWB_DEBUG"):
            raise
        complain(_message(exception))
        return Status.REJECTED


def _show_our_warnings() -> None:
    """Print each of semwb's warnings once, as it is, without Python's file name and line."""
    usual, shown = warnings.showwarning, set[str]()

    def show(message: Warning | str, category: type[Warning], *rest: Any, **more: Any) -> None:
        if not issubclass(category, SemwbWarning):
            usual(message, category, *rest, **more)
        elif str(message) not in shown:
            shown.add(str(message))
            complain(str(message))

    warnings.simplefilter("always", SemwbWarning)
    warnings.showwarning = show


def _invoke(arguments: Sequence[str]) -> int:
    if request := os.environ.get(COMPLETION):
        from semwb.cli.completion import complete

        complete(semwb, COMPLETION, request)
        return Status.FINE
    # Bypass click's own `main`. It exits with 1 on Ctrl-C or a closed pipe, and here 1 means that
    # a difference was found.
    try:
        with relocated(arguments) as words, semwb.make_context("semwb", words) as context:
            return int(semwb.invoke(context) or 0)
    except click.exceptions.Exit as done:
        return done.exit_code
    except click.ClickException as usage:
        usage.show()
        return Status.REJECTED


def _message(exception: Exception) -> str:
    if isinstance(exception, Rejected):
        return str(exception)
    if is_out_of_memory(exception):
        return "error: the system has no more memory for this process"
    if isinstance(exception, OSError):
        about = f": {exception.filename}" if exception.filename else ""
        return f"error: {exception.strerror or exception}{about}"
    hint = "this is a defect of the language's definition or of semwb; SEMWB_DEBUG=1 shows more"
    return f"error: {describe_exception(exception)}\n  hint: {hint}"
