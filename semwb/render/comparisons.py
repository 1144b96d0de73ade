"""Renders the results of `diff`, as text and as data for JSON."""

from __future__ import annotations

import collections
import textwrap
from typing import Any

from proofs.comparison.diff import DiffReport
from proofs.comparison.verdicts import STAGES, Comparison, Verdict
from semantics.runtime.outcomes import Ending, Outcome
from semantics.text.diagnostics import counted, listed, printable, shortened
from semwb.render.paint import Paint

ROLES = {
    Verdict.AGREE: "good",
    Verdict.DIFFER: "bad",
    Verdict.DEFECT: "bad",
    Verdict.UNDECIDED: "doubt",
}
COLUMN = 44
LINES_BEFORE, LINES_AFTER = 3, 5


def verdict(which: Verdict, paint: Paint) -> str:
    return paint(which.upper() if which.is_disagreement else which, ROLES[which])


def agreements(agreed: int, faults: int) -> str:
    split = f" ({counted(agreed - faults, 'result')}, {counted(faults, 'fault')})" if agreed else ""
    return f"{agreed:,} agreed{split}"


def diff_report(report: DiffReport, paint: Paint) -> str:
    span, rivals = report.program.tree.span, [rival.name for rival in report.contest.rivals]
    name = span.source.name if span else "program"
    inputs = counted(len(report.comparisons) // len(rivals), "input")
    lines = [
        f"{name}: {verdict(report.verdict, paint)}{_extent(report)}",
        f"  the rules against {listed(rivals)}, on {inputs}: "
        f"{agreements(report.agreed, report.agreed_faults)}, "
        f"{report.undecided} undecided, {len(report.disagreements)} disagreed",
    ]
    undecided = [c for c in report.comparisons if c.verdict is Verdict.UNDECIDED]
    for reason, count in collections.Counter(c.reason for c in undecided).items():
        example = next(c.input for c in undecided if c.reason == reason)
        instance = f", as on input {_input(example)}" if example.strip() else ""
        lines.append(paint(f"  {count} undecided ({reason}){instance}", "faint"))
    unfit = [c.other.detail for c in undecided if c.other.ending is Ending.UNFIT]
    lines += [paint(f"    {detail}", "faint") for detail in dict.fromkeys(unfit) if detail]
    first_of_each_kind = {c.kind: c for c in reversed(report.disagreements)}
    for comparison in [c for c in report.disagreements if first_of_each_kind[c.kind] is c][:3]:
        lines += ["", textwrap.indent(disagreement(comparison, paint), "  ")]
    return "\n".join(lines)


def _extent(report: DiffReport) -> str:
    """Return a caveat that names the implementations for which nothing was decided, or "".

    Agreement with some implementations must not be read as agreement with all.
    """
    agreed = {c.rival for c in report.comparisons if c.verdict is Verdict.AGREE}
    rest = [rival.name for rival in report.contest.rivals if rival.name not in agreed]
    return f", but undecided for {listed(rest)}" if rest and report.verdict is Verdict.AGREE else ""


def _input(text: str) -> str:
    line = text.removesuffix("\n")
    is_plain = line and line.isprintable() and line == line.strip()
    return shortened(line if is_plain else repr(text), 200) if text else "(none)"


def disagreement(comparison: Comparison, paint: Paint) -> str:
    """Describe a disagreement: the input, the outcomes side by side, and where they diverge."""
    if comparison.rival in STAGES:
        return comparison.other.explanation()
    if comparison.is_unverified:
        return f"{comparison.rival}: {comparison.other.explanation()}"
    sides = {"the rules": comparison.reference, comparison.rival: comparison.other}
    lines = [
        f"input: {_input(comparison.input)}",
        *_side_by_side(comparison, paint),
        _parting(comparison),
    ]
    if comparison.reference.replay:
        lines.append(comparison.reason)
        replays = {name: outcome.replay for name, outcome in sides.items() if outcome.replay}
        lines += [f"{name} ran with {shortened(replay, 200)}" for name, replay in replays.items()]
    for name, outcome in sides.items():
        if outcome.ending is not Ending.NORMAL and (outcome.span or outcome.detail):
            lines += [f"{name}:", textwrap.indent(outcome.explanation(), "  ")]
    return "\n".join(lines)


def _place(comparison: Comparison) -> tuple[int, int]:
    """Return the line and column, counted from 0, at which the outputs diverge or both end."""
    common = comparison.reference.output[: comparison.parting]
    return common.count("\n"), len(common) - common.rfind("\n") - 1


def _side_by_side(comparison: Comparison, paint: Paint) -> list[str]:
    line, column = _place(comparison)
    outputs = [_output_lines(comparison.reference), _output_lines(comparison.other)]
    count, first = max(map(len, outputs)), max(0, line - LINES_BEFORE)
    rows = [("the rules", comparison.rival, False)]
    if first > 0:
        rows.append(("...", "...", False))
    for number in range(first, min(count, line + LINES_AFTER)):
        left, right = [output[number] if number < len(output) else None for output in outputs]
        start = column - COLUMN // 2 if number == line and column > COLUMN - 8 else 0
        rows.append((_cell(left, start), _cell(right, start), left != right))
    if count > line + LINES_AFTER:
        rows.append(("...", "...", False))
    endings = comparison.reference.summary, comparison.other.summary
    rows.append((f"({endings[0]})", f"({endings[1]})", endings[0] != endings[1]))
    width = max(len(left) for left, _, _ in rows)
    texts = [
        (f"{'>' if differs else ' '} {left:{width}} | {right}".rstrip(), differs)
        for left, right, differs in rows
    ]
    return [paint(text, "bad") if differs else text for text, differs in texts]


def _output_lines(outcome: Outcome) -> list[str]:
    *whole, last = outcome.output.split("\n")
    return [line + "\n" for line in whole] + ([last] if last else [])


def _cell(line: str | None, start: int) -> str:
    if line is None:
        return ""
    shown = printable(line.removesuffix("\n")[start : start + 2 * COLUMN])
    return shortened("..." + shown if start > 0 else shown, COLUMN)


def _parting(comparison: Comparison) -> str:
    at = comparison.parting
    if at is None or not (comparison.reference.output and comparison.other.output):
        return (
            f"they part at the ending: {comparison.reason}"
            if at is None
            else "they part at once: only one side prints anything"
        )
    line, column = _place(comparison)
    outputs = comparison.reference.output, comparison.other.output
    left, right = [repr(output[at]) if at < len(output) else "nothing" for output in outputs]
    return (
        f"they part at line {line + 1}, column {column + 1} of the output: {left} against {right}"
    )


def outcome_data(outcome: Outcome) -> dict[str, Any]:
    place = str(outcome.span) if outcome.span else None
    names = ("output", "ending", "kind", "detail", "steps", "replay")
    return {name: getattr(outcome, name) for name in names} | {"place": place}


def comparison_data(comparison: Comparison) -> dict[str, Any]:
    names = ("input", "rival", "verdict", "reason", "parting")
    outcomes = {
        "reference": outcome_data(comparison.reference),
        "other": outcome_data(comparison.other),
    }
    return {name: getattr(comparison, name) for name in names} | outcomes


def diff_counts(*reports: DiffReport) -> dict[str, int]:
    counts = {
        name: sum(getattr(r, name) for r in reports)
        for name in ("agreed", "agreed_faults", "undecided")
    }
    return counts | {"disagreements": sum(len(report.disagreements) for report in reports)}
