"""The command that checks a Cocol grammar, runs its parser, or writes that parser out."""

from __future__ import annotations

import os
import sys
from typing import TYPE_CHECKING

import click

from semantics.runtime.limits import deep_recursion
from semantics.text.diagnostics import Rejected, counted, error, warn
from semantics.text.files import read_source, write_file
from semwb.cli import console, options
from semwb.cli.console import Status

if TYPE_CHECKING:
    from languages.cocol.analysis import Analysis
    from languages.cocol.descent import Parser


@click.command()
@click.argument("file")
@click.option("--input", "text", metavar="TEXT", help="Parse this text, and show its tree.")
@click.option("--input-file", metavar="F", help="Parse the text in this file.")
@click.option("--emit", type=click.Choice(["python"]), help="Write a stand-alone parser.")
@click.option("-o", "--output", metavar="OUT", help="Where --emit writes; by default, to stdout.")
@click.option("--no-actions", is_flag=True, help="Emit no attributes and no actions.")
@click.option("--escapes", is_flag=True, help="Read \\n and the like in the grammar's strings.")
@options.as_json
def grammar(
    file: str,
    text: str | None,
    input_file: str | None,
    emit: str | None,
    output: str | None,
    no_actions: bool,
    escapes: bool,
    as_json: bool,
) -> Status:
    """Check a Cocol grammar, parse with it, or write its parser.

    The report has the FIRST, LAST, FOLLOW and selection sets, and the LL(1) conflicts. The exit
    status is 1 for errors in the grammar or in the input, and 2 for a file that cannot be read.

    \b
    Example:
      semwb grammar calculator.atg
      semwb grammar calculator.atg --input '1 + 2;'
      semwb grammar calculator.atg --emit python -o calculator.py
    """
    from languages.cocol.analysis import Analysis
    from languages.cocol.reader import read_grammar

    given = console.given_input(text, input_file)
    if emit and (given is not None or as_json):
        raise click.UsageError("--emit goes with neither an input nor --json.")
    if (output or no_actions) and not emit:
        raise click.UsageError("--output and --no-actions go with --emit python.")
    with deep_recursion():
        analysis = Analysis(read_grammar(read_source(file), escapes))
        if given is None and not emit:
            return _report(analysis, as_json)
        if not (parser := _parser(analysis)):
            if as_json:
                console.print_json(analysis.summary())
            return Status.DIFFERENCE
        if given is not None:
            return _parse(parser, input_file or "input", given, as_json)
        return _emit(parser, output, not no_actions)


def _report(analysis: Analysis, as_json: bool) -> Status:
    from semwb.render import grammars

    if as_json:
        console.print_json(analysis.summary())
    else:
        sys.stdout.writelines(f"{line}\n" for line in grammars.report(analysis, console.paint()))
    if analysis.flaws:
        console.complain(str(Rejected(*analysis.errors())))
    if not as_json:
        print(grammars.verdict(analysis, console.paint()))
    return Status.DIFFERENCE if analysis.flaws else Status.FINE


def _parser(analysis: Analysis) -> Parser | None:
    """Return the grammar's parser, or else say why it has none."""
    from languages.cocol.descent import Parser

    if obstacles := analysis.obstacles():
        console.complain(str(Rejected(*obstacles)))
        return None
    if analysis.conflicts:
        conflicts = counted(len(analysis.conflicts), "LL(1) conflict")
        message = f"the grammar has {conflicts}; the parser takes the first alternative that fits"
        warn(message, analysis.conflicts[0].choice.span)
    for resolver in analysis.grammar.resolvers[:1]:
        warn("the parser does not evaluate resolvers", resolver)
    return Parser(analysis)


def _parse(parser: Parser, name: str, text: str, as_json: bool) -> Status:
    from languages.cocol.runtime.parser import tree_lines
    from semwb.render import grammars

    run = parser.parse(text)
    errors = grammars.syntax_errors(run, name, text)
    if as_json:
        console.print_json(grammars.parse_data(run, errors))
    elif errors:
        console.complain(str(Rejected(*errors)))
    else:
        sys.stdout.writelines(f"{line}\n" for line in tree_lines(run.tree()))
    return Status.DIFFERENCE if errors else Status.FINE


def _emit(parser: Parser, output: str | None, actions: bool) -> Status:
    from languages.cocol.emitter import FIRST_LINE, python_parser

    code = python_parser(parser, actions)
    if output is None or output == "-":
        sys.stdout.write(code)
        return Status.FINE
    if os.path.isfile(output) and os.path.getsize(output):
        with open(output, "rb") as old:
            if old.readline().strip() != FIRST_LINE.encode():
                message = f"{output} is not an emitted parser, and would be lost"
                raise error(message, hint="choose another name")
    write_file(output, code)
    console.complain(f"wrote {output}")
    return Status.FINE
