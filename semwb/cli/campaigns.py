"""Commands that work on random programs: fuzz, generate and mutate."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, Any

import click

from proofs.comparison.verdicts import Verdict
from semantics.text.diagnostics import Rejected, counted
from semantics.text.files import write_file
from semwb import api
from semwb.cli import console, options
from semwb.cli.console import Status

if TYPE_CHECKING:
    from proofs.campaigns.campaign import FuzzReport
    from proofs.mutation.score import MutationReport

REPORT, STUDENT_PAGE = "semwb-report.html", "report.html"


@click.command(cls=options.InOrder)
@options.language
@options.budget(api.PROGRAMS, "programs")
@click.option(
    "--stop-after", type=options.POSITIVE, metavar="K", help="Stop at the K-th disagreement."
)
@click.option(
    "--min-compared",
    type=click.FloatRange(0, 1),
    default=0,
    metavar="SHARE",
    help="Exit 4 if a smaller share of the programs is compared.",
)
@click.option(
    "--html",
    is_flag=False,
    flag_value=REPORT,
    metavar="[PAGE]",
    help=f"Also write the report as a web page; {REPORT} if none is named.",
)
@click.option("--csv", metavar="FILE", help="Also write the rivals' marks for a spreadsheet.")
@click.option(
    "--suite", multiple=True, metavar="DIR", help="Run the programs saved there, and no others."
)
@click.option("--verify/--no-verify", default=True, help="Whether to verify a sample of the code.")
@click.option(
    "--audit",
    type=click.FloatRange(0, 1),
    metavar="SHARE",
    help="On how many agreeing programs each pass is checked by itself.  [default: 0.2]",
)
@options.portable
@options.variation
@options.workers
@options.amount("--findings", 3, "How many different causes to look for.")
@click.option(
    "--ignore",
    multiple=True,
    metavar="PATH",
    help="Saved findings. Differences with the same causes are only counted.",
)
@click.option("--shrink/--no-shrink", default=True, help="Whether to shrink the findings.")
@options.show
@options.findings
@options.rivals
@options.strict
@options.as_json
def fuzz(
    name: str | None,
    lang: str | None,
    programs: int | None,
    seconds: float | None,
    min_compared: float,
    html: str | None,
    csv: str | None,
    strict: bool,
    as_json: bool,
    **settings: Any,
) -> Status:
    """Compare the two definitions on random programs, and shrink any difference.

    \b
    Example:
      semwb fuzz epl --programs 2000 --jobs 2
      semwb fuzz epl --programs 200 --against './student-epl {}'
      semwb fuzz epl --each 'class/*' --against './run {}' --csv marks.csv
    """
    from semwb.cli.replays import with_replay_checked
    from semwb.render import campaigns

    def show(report: FuzzReport) -> None:
        share = (
            report.seconds / seconds if seconds else report.generated / (programs or api.PROGRAMS)
        )
        bar.show(share, f"{report.generated:,} generated, {report.disagreements:,} disagreed")

    # In `fuzz --html epl`, click takes the language's name for the value of --html.
    if html and html != REPORT and not (name or lang):
        name, html = html, REPORT
    if html:
        console.check_page(html)
    if csv:
        console.check_destination(csv, "a CSV file", ".csv")
    with console.Progress() as bar:
        language = options.narrowed(options.one_language(name, lang), settings)
        report = api.fuzz(language, programs, seconds=seconds, progress=show, **settings)
    if not report.interrupted:
        report.findings = [with_replay_checked(found) for found in report.findings]
    if as_json:
        console.print_json(campaigns.fuzz_data(report))
    else:
        print(campaigns.fuzz_report(report, console.paint()))
    try:
        _write_files(report, html, csv, settings["out"])
    except Rejected as rejected:
        if not report.disagreements:
            raise
        console.complain(str(rejected))  # the exit status must still tell of the difference
    return _status(report, 1 if strict else min_compared, strict)


def _write_files(report: FuzzReport, html: str | None, csv: str | None, out: str) -> None:
    if html:
        console.write_page(html, api.html(report))
    if csv:
        console.write_page(csv, api.csv(report))
    if report.contest.is_class:
        from proofs.campaigns.marking import folders_for

        for name, folder in folders_for([rival.name for rival in report.rivals]).items():
            write_file(os.path.join(out, folder, STUDENT_PAGE), api.html(report, rival=name))
        console.complain(f"wrote {os.path.join(out, '*', STUDENT_PAGE)}")


def _status(report: FuzzReport, min_compared: float, strict: bool) -> Status:
    if report.disagreements:
        return Status.DIFFERENCE
    if report.interrupted:
        return console.status_of_interruption(report.interrupted)
    if any(rival.verdict is Verdict.UNDECIDED for rival in report.marks.values()):
        return Status.UNDECIDED
    if report.compared < min_compared * (report.generated + report.corpus_left):
        return Status.UNDECIDED
    return Status.UNDECIDED if strict and report.thin else console.status_of_verdict(report.verdict)


@click.command()
@options.language
@options.amount("--count", 100, "How many programs.")
@options.seed
@click.option("--out", required=True, metavar="DIR", help="The folder to write them to.")
@options.portable
@options.variation
@options.subset
@options.ill_formed
def generate(name: str | None, lang: str | None, **settings: Any) -> None:
    """Write a test suite: random programs with their .in, .out and, after a fault, .exit files.

    \b
    Example:
      semwb generate epl --count 200 --seed 1 --out suite
    """
    from proofs.campaigns.report import usage_of

    language = api.language(options.narrowed(options.one_language(name, lang), settings))
    written = api.generate(language, **settings)
    print(f"wrote {counted(len(written), 'program')} to {settings['out']}")
    programs = (api.load(path, language).tree for path in written)
    if not settings["ill_formed"] and (usage := usage_of(language, programs)):
        print(usage)


@click.command()
@options.language
@options.amount("--programs", api.PROGRAMS_PER_MUTANT, "How many programs a mutant must survive.")
@click.option(
    "--only", default="", metavar="TEXT", help="Only the mutants with this in their names."
)
@click.option(
    "--jobs",
    "-j",
    type=click.IntRange(1, 256),
    metavar="J",
    help="Processes to use.  [default: one a core, up to 8]",
)
@options.compiler
@options.seed
@options.as_json
def mutate(
    name: str | None, lang: str | None, jobs: int | None, as_json: bool, **settings: Any
) -> Status:
    """Test the tester: plant bugs in the definition, one at a time, and fuzz each.

    \b
    Example:
      semwb mutate epl
      semwb mutate epl --only EplCompiler.While
    """
    from semwb.render import campaigns

    def show(report: MutationReport) -> None:
        bar.show(
            len(report.results) / report.planted,
            f"{report.killed} killed, {len(report.survivors)} survived",
        )

    with console.Progress() as bar:
        jobs = jobs or min(os.cpu_count() or 1, 8)
        report = api.mutate(options.one_language(name, lang), jobs=jobs, progress=show, **settings)
    if as_json:
        console.print_json(report.figures())
    else:
        print(campaigns.mutation_report(report, console.paint()))
    return Status.INTERRUPTED if report.interrupted else Status.FINE
