"""Renders the results of `diff`, as text and as data for JSON."""

from __future__ import annotations

import collections
import textwrap
from collections.abc import Callable, Sequence
from typing import Any

import attrs

from proofs.comparison.commands import CANNOT_START
from proofs.comparison.diff import DiffReport
from proofs.comparison.tail_calls import TAIL_SPACE
from proofs.comparison.tolerance import tolerance_that_helps
from proofs.comparison.verdicts import (
    BEYOND_BUDGET,
    COMPILE_TIME,
    MISREJECTION,
    REJECTION,
    STAGES,
    STATUS,
    Blame,
    Comparison,
    Misdeed,
    Verdict,
)
from proofs.evidence import Shown
from semantics.runtime.outcomes import Ending, Outcome
from semantics.text.diagnostics import counted, listed, located, printable, shortened
from semwb.render.paint import Paint

ROLES = {
    Verdict.AGREE: "good",
    Verdict.DIFFER: "bad",
    Verdict.DEFECT: "bad",
    Verdict.UNDECIDED: "doubt",
}
BUDGETS = {
    "steps": "the other side gets 100,000 steps, plus its compiler's `pace` for each step of the "
    "rules. If the code is right but slow, give --steps, raise `pace`, or have the rule's "
    "primitive `spend` steps for its work",
    "memory": "the machine ran out of storage that the rules' steps cannot account for. If the "
    "code is right, raise its state's `capacity`, or have the rule's primitive `spend` steps",
    "depth": "the other side nests far deeper than the rules' steps can account for",
    "number size": "the other side made a number past the limit, and the rules none half as long",
    TAIL_SPACE: "the compiler promises `proper_tail_calls`, but some call in tail position keeps "
    "its caller waiting",
    "time": "the command overran its time limit. If it is right but slow, raise --timeout",
    COMPILE_TIME: "the compiler overran its time limit. If it is right but slow, raise --timeout",
}
ACCUSATIONS = {
    Misdeed.FAILS: "pass {} is to blame: it gives no program",
    Misdeed.ILL_FORMED: "pass {} is to blame: its output is ill formed",
    Misdeed.DIFFERS: "pass {} is to blame: its output behaves differently",
    Misdeed.COMPILER: "the final compiler, {}, or its machine is to blame: no pass goes wrong",
}
WITHOUT_A_RUN = (CANNOT_START, "the compiler", "step ")
"""How the kinds of outcome begin in which a command has not got as far as running the program."""
MOST_LINES = 60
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
    if outlasted := [c for c in report.comparisons if c.is_outlasted]:
        where = f"on {_inputs_where(report, lambda c: c.is_outlasted)} of {inputs}"
        lines += ["", textwrap.indent(paint(looping(where, outlasted[0]), "doubt"), "  ")]
    if rewrites := report.contest.rewrites:
        lines.append(f"  both outputs were rewritten: {listed(list(map(str, rewrites)))}")
    if report.contest.is_class:
        lines += [
            f"  {each['name']}: {verdict(each['verdict'], paint)}" for each in rivals_data(report)
        ]
    first_of_each_kind = {c.kind: c for c in reversed(report.disagreements)}
    shown = [c for c in report.disagreements if first_of_each_kind[c.kind] is c]
    first_of_each_rival = list({c.rival: c for c in reversed(shown)}.values())[::-1]
    for comparison in first_of_each_rival if report.contest.is_class else shown[:3]:
        lines += ["", textwrap.indent(disagreement(comparison, paint), "  ")]
    return "\n".join(lines)


def _extent(report: DiffReport) -> str:
    """Return what qualifies an agreement: the rivals and the user's inputs that are undecided."""
    if report.verdict is not Verdict.AGREE:
        return ""
    agreed = {c.rival for c in report.comparisons if c.verdict is Verdict.AGREE}
    if rest := [rival.name for rival in report.contest.rivals if rival.name not in agreed]:
        return f", but undecided for {listed(rest)}"
    if report.invented or not report.undecided:
        return ""
    undecided = _inputs_where(report, lambda c: c.verdict is Verdict.UNDECIDED)
    return f", but undecided on {undecided} of the {_inputs_where(report, bool)} inputs given"


def _inputs_where(report: DiffReport, holds: Callable[[Comparison], object]) -> int:
    """Return the number of inputs on which a test holds for some rival."""
    rivals = len(report.contest.rivals)
    runs = [
        report.comparisons[at : at + rivals] for at in range(0, len(report.comparisons), rivals)
    ]
    return sum(any(map(holds, run)) for run in runs)


def looping(where: str, instance: Comparison | None = None) -> str:
    """Return the warning that the rules ran on, `where` the other side ended."""
    lines = [f"{where} the machine ended within a few steps, and the rules did not: they may loop"]
    if instance:
        lines += [
            f"  on input {_input(instance.input)}, {instance.rival} ended after "
            f"{counted(instance.other.steps, 'step')}",
            textwrap.indent(instance.reference.explanation(), "  "),
        ]
    return "\n".join(
        [*lines, "  hint: `semwb derive` shows the rules that repeat; --steps gives more"]
    )


def _budget(comparison: Comparison) -> list[str]:
    """Return an explanation if a difference is only that the other side overran its budget."""
    other = comparison.other
    if comparison.reason != BEYOND_BUDGET or other.kind not in BUDGETS:
        return []
    if comparison.ends:
        return [
            "the machine overruns its budget too; if the output is right but slow, give --steps"
        ]
    text = f"this difference comes from a budget, and no output is wrong: {BUDGETS[other.kind]}"
    return textwrap.wrap(text, 96, subsequent_indent="  ")


def _input(text: str) -> str:
    line = text.removesuffix("\n")
    is_plain = line and line.isprintable() and line == line.strip()
    return shortened(line if is_plain else repr(text), 200) if text else "(none)"


def disagreement(comparison: Comparison, paint: Paint) -> str:
    """Describe a disagreement: the pass that is to blame if there is one, and the outcomes."""
    if not (blame := comparison.blame):
        return _outcomes(comparison, paint)
    if blame.misdeed in (Misdeed.FAILS, Misdeed.ILL_FORMED):
        evidence = comparison.other.explanation()
    else:
        evidence = _outcomes(attrs.evolve(comparison, rival=blame.language or blame.name), paint)
    return "\n".join([*_blame(blame, paint), evidence])


def _blame(blame: Blame, paint: Paint) -> list[str]:
    lines = [paint(ACCUSATIONS[blame.misdeed].format(blame.name), "bad")]
    if blame.unjudged:
        doubt = f"or else {listed(blame.unjudged, 'or')} is, whose output was not run to an end"
        lines.append(paint(doubt, "doubt"))
    if blame.is_hidden:
        lines.append("the two ends of the pipeline agree on this program all the same")
    for side, text in (("before", blame.before), ("after", blame.after)):
        if text is not None:
            rows = text.splitlines()
            rest = [f"... and {len(rows) - MOST_LINES:,} more lines"] * (len(rows) > MOST_LINES)
            shown = [shortened(row, 2000) for row in (*rows[:MOST_LINES], *rest)]
            lines += ["", f"{side} {blame.name}:", *[f"    {row}" for row in shown]]
    return [*lines, ""]


def _outcomes(comparison: Comparison, paint: Paint) -> str:
    """Describe the input, the outcomes side by side, and where they diverge."""
    if comparison.rival in STAGES:
        return comparison.other.explanation()
    if comparison.is_unverified:
        return f"{comparison.rival}: {comparison.other.explanation()}"
    if comparison.reference.kind == REJECTION:
        lines = [f"{comparison.reason}: {comparison.reference.detail}"]
        lines.append(f"{comparison.rival}: {comparison.other.explanation()}")
        return "\n".join([*lines, *_tolerance(comparison)])
    if comparison.other.kind == MISREJECTION:
        said = f"{comparison.rival} {MISREJECTION}, with {comparison.other.detail}"
        return "\n".join([said, *_tolerance(comparison)])
    if comparison.other.kind.startswith(WITHOUT_A_RUN):
        return "\n".join(
            [f"{comparison.rival}: {comparison.other.explanation()}", *_budget(comparison)]
        )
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
        elif outcome.span:
            lines.append(located("note", outcome.detail, outcome.span))
    if comparison.is_rewritten:
        lines.append("these outputs are as --rewrite has left them")
    if comparison.other.exit_value and comparison.other.detail:
        lines.append(f"{comparison.rival} said:{comparison.other.detail}")
    return "\n".join([*lines, *_budget(comparison), *_tolerance(comparison)])


def _tolerance(comparison: Comparison) -> list[str]:
    """Return a hint at the options under which an outside command would have agreed."""
    reference, other = comparison.reference, comparison.other
    if not comparison.is_outside:
        return []
    options, is_same = [], other.output == reference.output
    if tolerance := tolerance_that_helps(other.output, reference.output):
        options.append(f"--tolerate {tolerance}")
    status = other.kind.removeprefix(STATUS) if other.kind.startswith(STATUS) else other.exit_value
    if other.kind == MISREJECTION:  # its status may be meant for a fault
        status = other.detail.partition("\n")[0].removeprefix(STATUS)
    if reference.kind == REJECTION:
        options = [f"--reject-status {status}"] if status else []
    elif not (is_same or tolerance):
        return []
    elif reference.ending is Ending.FAULT and status and other.ending is not Ending.FAULT:
        options.append(f"--fault-status {status}")
    elif reference.ending is not other.ending:
        return []
    return [f"hint: if that is acceptable, give {' '.join(options)}"] if options else []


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
    names = ("output", "ending", "kind", "detail", "steps", "replay", "exit_value")
    return {name: getattr(outcome, name) for name in names} | {"place": place}


def comparison_data(comparison: Comparison) -> dict[str, Any]:
    names = ("input", "rival", "verdict", "reason", "parting")
    outcomes = {
        "reference": outcome_data(comparison.reference),
        "other": outcome_data(comparison.other),
    }
    blame = attrs.asdict(comparison.blame) if comparison.blame else None
    guilt = {"pass": comparison.guilty_pass, "blame": blame}
    return {name: getattr(comparison, name) for name in names} | outcomes | guilt


def rivals_data(*reports: DiffReport) -> list[dict[str, Any]]:
    """Return how each rival has fared in some reports. Its findings are its disagreements."""
    runs: dict[str, list[Comparison]] = {}
    for comparison in (each for report in reports for each in report.comparisons):
        runs.setdefault(comparison.rival, []).append(comparison)
    return [_rival_data(name, own) for name, own in runs.items()]


def _rival_data(name: str, runs: list[Comparison]) -> dict[str, Any]:
    wrong = [each for each in runs if each.verdict.is_disagreement]
    agreed = sum(each.verdict is Verdict.AGREE for each in runs)
    overall = wrong[0].verdict if wrong else Verdict.AGREE if agreed else Verdict.UNDECIDED
    counts = {"compared": agreed + len(wrong), "agreed": agreed, "disagreements": len(wrong)}
    return {"name": name, "verdict": overall, **counts, "findings": [*map(comparison_data, wrong)]}


def diff_counts(*reports: DiffReport) -> dict[str, int]:
    counts = {
        name: sum(getattr(r, name) for r in reports)
        for name in ("agreed", "agreed_faults", "undecided", "outlasted")
    }
    return counts | {"disagreements": sum(len(report.disagreements) for report in reports)}


def thinly(reasons: Sequence[str], paint: Paint) -> str:
    """Return what follows the verdict in a headline, if the evidence for it is thin."""
    return paint(f"; the evidence is thin: {'; '.join(reasons)}", "doubt") if reasons else ""


def shown_case(label: str, case: Shown) -> str:
    given = f", on the input {case.input!r}," if case.input else ""
    source = textwrap.indent(case.source.rstrip("\n"), "    ")
    return f"{label} {case.number:,}{given} {case.note}:\n\n{source}"
