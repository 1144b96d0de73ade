"""Renders the marks of a class as web pages: the teacher's table, and a page for each student."""

from __future__ import annotations

from collections.abc import Sequence

import attrs

from proofs.campaigns.marking import Column, columns_of
from proofs.campaigns.report import FuzzReport, RivalReport
from proofs.comparison.verdicts import Verdict
from semantics.text.diagnostics import counted
from semwb.render import campaigns, marks
from semwb.render.comparisons import ROLES, disagreement
from semwb.render.html.campaign import section, titled
from semwb.render.html.page import text
from semwb.render.paint import plain


def class_page(report: FuzzReport) -> str:
    columns, name = columns_of(report.rivals), report.contest.language.name
    doubts = "".join(f'<p class="doubt">{text(each)}</p>' for each in marks.doubts(report, columns))
    causes = [_cause(number, column) for number, column in enumerate(columns, 1)]
    sections = [
        section(
            "Programs that differ, by submission and cause",
            doubts + _table(report, columns),
            "wide",
        ),
        *causes,
        section("Figures", _figures(campaigns.fuzz_rows(report)), "wide"),
    ]
    return titled(name, report.verdict, campaigns.fuzz_heading(report), sections)


def _table(report: FuzzReport, columns: Sequence[Column]) -> str:
    links = [
        f'<a href="#cause-{number}" title="{text(marks.heading(number, column))}">{number}</a>'
        for number, column in enumerate(columns, 1)
    ]
    heads = "".join(
        f'<th scope="col">{h}</th>' for h in ("", "", *marks.counted_in(report), *links, "other")
    )
    rows = "".join(_row(rival, marks.counted_in(report), columns) for rival in report.rivals)
    return f'<table class="marks"><tr>{heads}</tr>{rows}</table>'


def _row(rival: RivalReport, shown: Sequence[str], columns: Sequence[Column]) -> str:
    counts = [f"<td>{getattr(rival, each):,}</td>" for each in shown]
    cells = [
        f'<td class="bad">{count:,}</td>' if count else '<td class="faint">·</td>'
        for count in marks.counts_of(rival, columns)
    ]
    verdict = f'<td class="{ROLES[rival.verdict]}">{rival.verdict}</td>'
    return f'<tr><th scope="row">{text(rival.name)}</th>{verdict}{"".join([*counts, *cells])}</tr>'


def _cause(number: int, column: Column) -> str:
    found = column.example
    program = "" if column.cannot_start else f"{found.program.source}\n"
    who = f"{counted(len(column.findings), 'submission')}: {', '.join(column.findings)}"
    shown = text(program + disagreement(found.comparison, plain))
    content = f'<p id="cause-{number}">{text(who)}</p><pre>{shown}</pre>'
    return section(f"Cause {number}: {marks.label(found)}", content)


def _figures(rows: dict[str, str]) -> str:
    cells = "".join(f"<tr><th>{text(k)}</th><td>{text(v)}</td></tr>" for k, v in rows.items())
    return f"<table>{cells}</table>"


def student_page(report: FuzzReport, rival: RivalReport) -> str:
    """Return one submission's page. It says nothing of the others."""
    rows = {name: f"{getattr(rival, name):,}" for name in marks.counted_in(report)}
    rows |= campaigns.rewriting(report)
    rows |= {"stopped early by": report.interrupted} if report.interrupted else {}
    sections = [section("Programs", _figures(rows), "wide")]
    for found in rival.findings:
        shown = campaigns.finding(attrs.evolve(found, path=None), plain)
        shown += f"\n  the program is in {found.path.name}, beside this page" if found.path else ""
        sections.append(section(marks.label(found), f"<pre>{text(shown)}</pre>", "wide"))
    if rival.verdict is Verdict.AGREE:
        other = " but those that the teacher has set aside" if rival.ignored else ""
        sections.append(section("Findings", f"<p>No difference was found{other}.</p>", "wide"))
    return titled(rival.name, rival.verdict, f"against {report.contest.language.name}", sections)
