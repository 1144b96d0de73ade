"""Renders the report of a fuzzing campaign as a web page."""

from __future__ import annotations

import collections
from collections.abc import Iterable

from proofs.campaigns.campaign import FuzzReport
from proofs.comparison.implementations import MachineRival
from proofs.comparison.verdicts import Verdict
from semwb.render import campaigns
from semwb.render.comparisons import ROLES
from semwb.render.html.page import asset, page, text
from semwb.render.paint import plain

BARS = 20


def campaign(report: FuzzReport) -> str:
    name = report.contest.language.name
    thin = {"thin evidence": "; ".join(report.thin)} if report.thin else {}
    rows = (thin | campaigns.fuzz_rows(report)).items()
    figures = "".join(f"<tr><th>{text(k)}</th><td>{text(v)}</td></tr>" for k, v in rows)
    findings = [f"<pre>{text(campaigns.finding(each, plain))}</pre>" for each in report.findings]
    sections = [
        section("Figures", f"<table>{figures}</table>"),
        section("Program sizes", _histogram(report.sizes)),
        section("Counterexamples", "<hr>".join(findings), "wide") if findings else "",
        *[_instructions(report, r) for r in report.contest.rivals if isinstance(r, MachineRival)],
        _rules(report),
    ]
    return titled(name, report.verdict, campaigns.fuzz_heading(report), sections, bool(thin))


def titled(
    name: str, verdict: Verdict, heading: str, sections: list[str], is_thin: bool = False
) -> str:
    """Return a page of some sections, with a name and a verdict above them."""
    doubt = '\n<span class="verdict doubt">thin evidence</span>' if is_thin else ""
    body = f"""<header>
<h1>{text(name)}</h1>
<span id="verdict" class="verdict {ROLES[verdict]}">{verdict}</span>{doubt}
<span class="faint">{text(heading)}</span>
<button id="theme">Light / dark</button>
</header>
<main>{"".join(sections)}</main>"""
    return page(f"{name} - semwb fuzz", body, asset("campaign.css"))


def section(heading: str, content: str, kind: str = "") -> str:
    return f'<section class="{kind}"><h2>{text(heading)}</h2>{content}</section>\n'


def _shaded(kind: str, content: str, count: int, report: FuzzReport) -> str:
    """Return a tile that is shaded by the share of programs that used a rule or an instruction.

    The shade is the square root of that share, so that rare and very rare items look different.
    """
    depth = (count / max(report.generated, 1)) ** 0.5
    use = f"{count:,}" if count else "never"
    return (
        f'<div class="{kind}{"" if count else " unused"}" style="--use: {depth:.0%}">'
        f"<b>{use}</b>{content}</div>"
    )


def _tiles(tiles: Iterable[str]) -> str:
    return f'<div class="tiles">{"".join(tiles)}</div>'


def _rules(report: FuzzReport) -> str:
    tiles = [
        _shaded("rule", f"<pre>{text(rule)}</pre>", report.rule_uses[name], report)
        for name, rule in report.contest.language.ruleset.definition.rules.items()
        if name in report.covered_rules
    ]
    return section("Rules, by the compared programs that used each", _tiles(tiles), "wide")


def _instructions(report: FuzzReport, rival: MachineRival) -> str:
    uses = report.instruction_uses(rival)
    tiles = [_shaded("op", f"<code>{text(m)}</code>", count, report) for m, count in uses.items()]
    heading = f"Instructions of {rival.name}, by the compared programs that reached each"
    return section(heading, _tiles(tiles), "wide")


def _histogram(sizes: collections.Counter[int]) -> str:
    if not sizes:
        return "<p>No program was made.</p>"
    widths = (step * 10**power for power in range(9) for step in (1, 2, 5))
    width = next(width for width in widths if width * BARS > max(sizes))
    counts = [0] * (max(sizes) // width + 1)
    for size, count in sizes.items():
        counts[size // width] += count
    rows = [
        f"<tr><th>{i * width:,}–{(i + 1) * width - 1:,} nodes</th>"
        f'<td><span class="bar" style="width: {0.8 * count / max(counts):.1%}"></span>'
        f"{count:,}</td></tr>"
        for i, count in enumerate(counts)
    ]
    return f'<table class="histogram">{"".join(rows)}</table>'
