"""Renders the marks of a class: submissions by causes, as text, as CSV and as data for JSON."""

from __future__ import annotations

import csv
import io
import textwrap
from collections.abc import Sequence
from typing import Any

from proofs.campaigns.marking import Column, columns_of, is_doubtful
from proofs.campaigns.report import FuzzReport, RivalReport
from proofs.comparison.commands import OUTPUT
from proofs.shrinking.findings import Finding
from semantics.runtime.outcomes import Ending
from semantics.text.diagnostics import counted, listed, printable, shortened
from semwb.render.comparisons import disagreement, verdict
from semwb.render.paint import Paint

COUNTS = ("compared", "agreed", "disagreements", "undecided")
WIDEST_NAME, WIDEST_PROGRAM = 40, 80
MOST_NAMED, MOST_LINES = 6, 25
FORMULA_STARTS = "=+-@＝＋－＠"


def label(finding: Finding) -> str:
    """Return a few words for how a submission goes wrong on a program."""
    found = finding.comparison
    if found.has_timed_out or found.other.kind == OUTPUT:
        return "no answer in time" if found.has_timed_out else "floods its output"
    if found.other.ending in (Ending.ABNORMAL, Ending.DEFECT):
        return found.other.kind
    if found.other.ending is found.reference.ending and found.parting is not None:
        return "wrong output"
    if found.other.ending is found.reference.ending is Ending.NORMAL:
        return "wrong exit value"
    return f"wrong ending ({found.other.summary})"


def heading(number: int, column: Column) -> str:
    """Return one line for a cause, with as much of its program as fits."""
    program = shortened(" ".join(column.example.program.source.split()), WIDEST_PROGRAM)
    return (
        f"cause {number}: {label(column.example)}{'' if column.cannot_start else f' on {program}'}"
    )


def counts_of(rival: RivalReport, columns: Sequence[Column]) -> list[int]:
    """Return how many of a submission's programs are put down to each cause, and then to none."""
    cells = [c.findings[rival.name].count if rival.name in c.findings else 0 for c in columns]
    return [*cells, max(rival.disagreements - sum(cells), 0)]


def counted_in(report: FuzzReport) -> tuple[str, ...]:
    """Return the counts that the tables show."""
    return (*COUNTS, "ignored") if any(rival.ignored for rival in report.rivals) else COUNTS


def doubts(report: FuzzReport, columns: Sequence[Column]) -> list[str]:
    """Return a warning for each cause that most of the submissions share."""
    total, warnings = len(report.rivals), []
    for number, column in enumerate(columns, 1):
        suspect = (
            "the command" if column.cannot_start else "the definition, or how they are called,"
        )
        if is_doubtful(column, total):
            share = f"{len(column.findings)} of the {total} submissions fail alike"
            warnings.append(f"{share} (cause {number}): {suspect} may be what is wrong")
    return warnings


def table(report: FuzzReport, paint: Paint) -> list[str]:
    """Return the paragraphs of a class's report: each cause, and then the table."""
    columns = columns_of(report.rivals)
    causes = [_cause(number, column, paint) for number, column in enumerate(columns, 1)]
    rows = [["submission", *counted_in(report), *map(str, range(1, len(columns) + 1)), "other"]]
    for rival in report.rivals:
        cells = [f"{count:,}" if count else "." for count in counts_of(rival, columns)]
        name = shortened(printable(rival.name), WIDEST_NAME)
        rows.append([name, *[f"{getattr(rival, each):,}" for each in counted_in(report)], *cells])
    widths = [max(map(len, cells)) for cells in zip(*rows, strict=True)]
    lines = [
        "  ".join([name.ljust(widths[0]), *map(str.rjust, cells, widths[1:])])
        for name, *cells in rows
    ]
    ends = [f"  {verdict(rival.verdict, paint)}" for rival in report.rivals]
    marked = [line + end for line, end in zip(lines[1:], ends, strict=True)]
    warnings = [paint(each, "doubt") for each in doubts(report, columns)]
    return [*causes, "\n".join([paint(lines[0], "faint"), *marked]), *warnings]


def _cause(number: int, column: Column, paint: Paint) -> str:
    found, names = column.example, [printable(name) for name in column.findings]
    rest = [f"{len(names) - MOST_NAMED} more"] * (len(names) > MOST_NAMED)
    who = f"{counted(len(names), 'submission')}: {listed([*names[:MOST_NAMED], *rest])}"
    lines = [f"{paint(f'cause {number}', 'bad')}, {label(found)}; {who}", ""]
    if not column.cannot_start:
        source = found.program.source.splitlines()
        source[MOST_LINES:] = ["..."] * (len(source) > MOST_LINES)
        lines.append(textwrap.indent("\n".join([*source, ""]), "    "))
    lines.append(textwrap.indent(disagreement(found.comparison, paint), "  "))
    lines += [paint(f"  {found.note}", "doubt")] if found.note else []
    return "\n".join([*lines, *([f"  saved as {found.path}"] if found.path else [])])


def causes_data(report: FuzzReport) -> list[dict[str, Any]]:
    return [
        {
            "label": label(column.example),
            "source": column.example.program.source,
            "input": column.example.comparison.input,
            "rivals": list(column.findings),
            "doubtful": is_doubtful(column, len(report.rivals)),
        }
        for column in columns_of(report.rivals)
    ]


def as_csv(report: FuzzReport) -> str:
    """Return the table for a spreadsheet. Every text is in quotes, and none can be a formula."""
    columns, text = columns_of(report.rivals), io.StringIO()
    causes = [heading(number, column) for number, column in enumerate(columns, 1)]
    rows: list[list[Any]] = [["submission", "verdict", *counted_in(report), *causes, "other"]]
    for rival in report.rivals:
        counts = [getattr(rival, each) for each in counted_in(report)]
        rows.append([rival.name, str(rival.verdict), *counts, *counts_of(rival, columns)])
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerows([_inert(cell) if isinstance(cell, str) else cell for cell in r] for r in rows)
    return text.getvalue()


def _inert(cell: str) -> str:
    """Put an apostrophe before what a spreadsheet would compute, also after a semicolon."""
    pieces = printable(cell.replace("\t", " ")).split(";")
    is_formula = [piece.lstrip('" ')[:1] in tuple(FORMULA_STARTS) for piece in pieces]
    return ";".join("'" * risky + piece for risky, piece in zip(is_formula, pieces, strict=True))
