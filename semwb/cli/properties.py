"""Commands for those who ask about a semantics itself: test and steps."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING, Any

import click

from semwb import api
from semwb.cli import console, options
from semwb.cli.console import Status

if TYPE_CHECKING:
    from proofs.properties.campaign import PropertyReport


@click.command("test")
@options.language
@options.properties
@options.budget(api.PROGRAMS, "cases for each property")
@options.amount("--steps", api.PROPERTY_STEPS, "Steps of the rules before a case is cut.")
@click.option("--shrink/--no-shrink", default=True, help="Whether to shrink counterexamples.")
@click.option("--replay", metavar="FILE", help="Try only the case that is saved in this file.")
@options.seed
@options.variation
@options.workers
@options.show
@options.findings
@options.strict
@options.as_json
def test_(
    name: str | None, lang: str | None, strict: bool, as_json: bool, **settings: Any
) -> Status:
    """Try a language's properties on random terms, and shrink any counterexample.

    \b
    Example:
      semwb test examples/lambda    # a folder of semwb's checkout
      semwb test examples/lambda --property Soundness --programs 5000 --jobs 2
    """
    return tested(options.one_language(name, lang), strict, as_json, **settings)


def tested(language: str, strict: bool, as_json: bool, **settings: Any) -> Status:
    """Test properties, print the report, and return the exit status."""
    from semwb.render import properties

    def show(report: PropertyReport) -> None:
        result = report.results[-1]
        share = result.tried / (settings.get("programs") or api.PROGRAMS)
        bar.show(min(share, 1), f"{result.name}: {result.tried:,} cases")

    with console.Progress() as bar:
        report = api.test(language, progress=show, **settings)
    if as_json:
        console.print_json(properties.report_data(report))
    else:
        print(properties.report(report, console.paint()))
    if report.verdict == "fails":
        return Status.DIFFERENCE
    if report.interruption:
        return console.status_of_interruption(report.interruption)
    is_whole = all(result.held == result.tried + result.corpus_left for result in report.results)
    is_enough = not strict or (is_whole and not report.thin)
    return Status.FINE if report.verdict == "holds" and is_enough else Status.UNDECIDED


@click.command()
@click.argument("file")
@click.option("--all", "every", is_flag=True, help="The graph of all the steps of a relation.")
@click.option("--judgment", metavar="NAME", help="The judgment of small steps.  [default: step]")
@click.option(
    "--format",
    "form",
    type=click.Choice(["text", "latex", "dot", "html"]),
    default="text",
    help="A sequence is text or LaTeX. A graph is text, DOT for Graphviz, or a web page.",
)
@click.option("--fragment", is_flag=True, help="LaTeX to input into a document of your own.")
@options.steps(api.SMALL_STEPS)
@options.amount("--terms", api.GRAPH_TERMS, "With --all, the most terms in the graph.")
@options.amount("--size", api.GRAPH_SIZE, "With --all, the most nodes in a term.")
@click.option("--input", "text", default="", metavar="TEXT", help="The input, if the rules read.")
@options.lang
def steps(
    file: str,
    every: bool,
    judgment: str | None,
    form: str,
    fragment: bool,
    steps: int,
    terms: int,
    size: int,
    text: str,
    lang: str | None,
) -> Status:
    """Print a program's small steps, with each redex marked and its rule named.

    \b
    Example:
      semwb steps examples/lambda/examples/sum.lambda --lang examples/lambda
      semwb steps examples/untyped/examples/omega.untyped --lang examples/untyped --all
    """
    from semwb.render import reductions

    form = "latex" if fragment else form
    if form not in ("text", *(("dot", "html") if every else ("latex",))):
        raise click.UsageError(f"--format {form} {'cannot go with' if every else 'needs'} --all.")
    program = api.load(file, lang)
    if not every:
        sequence = api.steps(program, text, judgment=judgment, steps=steps)
        if form == "latex":
            sys.stdout.write(api.latex(sequence, fragment=fragment))
        else:
            print(reductions.sequence(sequence, console.paint()))
        return console.ended(sequence.outcome)
    graph = api.reduction_graph(program, judgment=judgment, terms=terms, size=size)
    if form == "text":
        print(reductions.graph(graph, console.paint()))
    else:
        sys.stdout.write(reductions.dot(graph) if form == "dot" else api.html(graph))
    return console.ended(graph.outcome) or (Status.UNDECIDED if graph.unfinished else Status.FINE)
