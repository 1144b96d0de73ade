"""Commands that compare the two definitions on a user's programs: diff and reduce."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from proofs.comparison.diff import DiffReport
from proofs.comparison.program import Program
from proofs.comparison.verdicts import Verdict
from semantics.text.diagnostics import Rejected
from semantics.text.files import read_input
from semwb import api
from semwb.cli import console, options
from semwb.cli.console import Status
from semwb.render import comparisons


def _loaded(file: str, lang: str | None, rivals: dict[str, Any]) -> Program:
    return api.load(file, lang, checked=not rivals["ill_formed"])


def _inputs(texts: tuple[str, ...], files: tuple[str, ...]) -> list[str]:
    return [*texts, *[read_input(file) for file in files]]


@click.command(cls=options.InOrder)
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@options.many_inputs
@options.rivals
@options.verify_code
@options.strict
@options.as_json
@options.lang
def diff(
    files: tuple[str, ...],
    texts: tuple[str, ...],
    input_files: tuple[str, ...],
    strict: bool,
    as_json: bool,
    lang: str | None,
    **rivals: Any,
) -> Status:
    """Run programs by the rules and on the machine, and compare the outcomes.

    \b
    Example:
      semwb diff factorial.epl
      semwb diff factorial.epl --input 5 --input 20
      semwb diff factorial.epl --against 'python3 my_epl.py {}'
    """
    inputs, lang = _inputs(texts, input_files), options.narrowed(lang, rivals, files[0])
    reports: dict[str, DiffReport] = {}
    refused: dict[str, str] = {}
    for file in files:
        try:
            reports[file] = api.diff(_loaded(file, lang, rivals), inputs, **rivals)
        except Rejected as rejected:
            if str(rejected) not in refused.values():
                console.complain(str(rejected))
            refused[file] = str(rejected)
        else:
            if not as_json:
                print(comparisons.diff_report(reports[file], console.paint()), flush=True)
    verdict = _overall(list(reports.values()), strict)
    if as_json:
        console.print_json(_data(verdict, reports, refused))
    return (
        Status.REJECTED
        if refused and not verdict.is_disagreement
        else console.status_of_verdict(verdict)
    )


def _overall(reports: list[DiffReport], strict: bool) -> Verdict:
    """Return the verdict on several files: any disagreement, else agreement if there is some."""
    verdicts = {report.verdict for report in reports}
    if disagreements := verdicts & {Verdict.DIFFER, Verdict.DEFECT}:
        return Verdict.DIFFER if Verdict.DIFFER in disagreements else Verdict.DEFECT
    is_doubtful = any(report.outlasted or (strict and report.undecided) for report in reports)
    return Verdict.AGREE if Verdict.AGREE in verdicts and not is_doubtful else Verdict.UNDECIDED


def _data(
    verdict: Verdict, reports: dict[str, DiffReport], refused: dict[str, str]
) -> dict[str, Any]:
    files = [
        {"file": file, "verdict": report.verdict, **comparisons.diff_counts(report)}
        | {"comparisons": [comparisons.comparison_data(c) for c in report.comparisons]}
        for file, report in reports.items()
    ]
    overall = "rejected" if refused and not verdict.is_disagreement else verdict
    return {
        "verdict": overall,
        **comparisons.diff_counts(*reports.values()),
        "files": files,
        "rivals": comparisons.rivals_data(*reports.values()),
        "rejected": refused,
    }


@click.command(cls=options.InOrder)
@click.argument("file")
@options.many_inputs
@options.rivals
@options.verify_code
@options.findings
@options.strict
@options.jobs
@options.duration("--seconds", 120, "Stop shrinking after this long.")
@options.as_json
@options.lang
def reduce(
    file: str,
    texts: tuple[str, ...],
    input_files: tuple[str, ...],
    out: str,
    seconds: float,
    jobs: int,
    strict: bool,
    as_json: bool,
    lang: str | None,
    **rivals: Any,
) -> Status:
    """Shrink a program on which the two sides differ. The file itself is left as it is.

    \b
    Example:
      semwb reduce big.epl --against './student-epl {}'
    """
    from proofs.shrinking.reduction import Reduction
    from semwb.render import campaigns

    lang = options.narrowed(lang, rivals, file)
    report = api.diff(_loaded(file, lang, rivals), _inputs(texts, input_files), **rivals)
    data = {"verdict": report.verdict, **comparisons.diff_counts(report)}
    if not report.disagreements:
        text, found = (
            comparisons.diff_report(report, console.paint())
            + "\nThere is no difference to shrink.",
            None,
        )
    else:
        reduction = Reduction.of(report, seconds, jobs)
        try:
            reduction.run()
        except KeyboardInterrupt:
            console.complain("\ninterrupted; this is the smallest so far")
        found = reduction.finding(Path(out))
        text = campaigns.finding(found, console.paint())
    if as_json:
        console.print_json(data | {"finding": found and campaigns.finding_data(found)})
    else:
        print(text)
    return console.status_of_verdict(_overall([report], strict))
