"""Renders the results of `fuzz`, `reduce` and `mutate`, as text and as data for JSON."""

from __future__ import annotations

import collections
import textwrap
from typing import Any

from proofs.campaigns.campaign import FuzzReport
from proofs.campaigns.report import RivalReport
from proofs.comparison.verdicts import Verdict
from proofs.mutation.score import Fate, MutationReport
from proofs.shrinking.findings import Finding
from semantics.syntax.tree import size
from semantics.text.diagnostics import counted, listed
from semwb.render import marks
from semwb.render.comparisons import (
    agreements,
    comparison_data,
    disagreement,
    looping,
    shown_case,
    thinly,
    verdict,
)
from semwb.render.paint import Paint

MOST_GAPS = 8


def describe(result: object, paint: Paint) -> str:
    if isinstance(result, Finding):
        return finding(result, paint)
    if isinstance(result, FuzzReport):
        return fuzz_report(result, paint)
    if isinstance(result, MutationReport):
        return mutation_report(result, paint)
    raise TypeError(f"cannot describe a {type(result).__name__}")


def finding(found: Finding, paint: Paint, unshrunk: str = "not shrunk") -> str:
    which = f"program {found.number}" if found.number else "the program"
    sizes = (
        f"shrunk from {size(found.original.tree):,} to {counted(size(found.program.tree), 'node')}"
    )
    sizes = sizes if found.program is not found.original else unshrunk
    lines = [
        f"{verdict(found.comparison.verdict, paint)} on {which}, {sizes}:",
        "",
        textwrap.indent(found.program.source, "    "),
        textwrap.indent(disagreement(found.comparison, paint), "  "),
    ]
    if found.count > 1:
        lines.append(f"  {found.count:,} programs seem to differ for this cause")
    if found.note:
        lines.append(paint(f"  {found.note}", "doubt"))
    if found.path:
        lines += [f"  saved as {found.path}; to replay it:", f"    {found.replay}"]
    return "\n".join(lines)


def finding_data(found: Finding) -> dict[str, Any]:
    return {
        "number": found.number,
        "source": found.program.source,
        "nodes": size(found.program.tree),
        "original_nodes": size(found.original.tree),
        "path": str(found.path) if found.path else None,
        "replay": found.replay,
        "count": found.count,
        "note": found.note,
        **comparison_data(found.comparison),
    }


def fuzz_data(report: FuzzReport) -> dict[str, Any]:
    heading = {"language": report.contest.language.name, "verdict": report.verdict}
    return (
        heading
        | report.figures()
        | {"findings": [finding_data(found) for found in report.findings]}
        | {"rivals": [_rival_data(rival) for rival in report.rivals]}
        | {"causes": marks.causes_data(report) if report.contest.is_class else []}
        | {"rewrites": [[each.pattern, each.text] for each in report.contest.rewrites]}
        | {"shown": [each._asdict() for each in report.shown]}
        | {"first_outlasted": report.first_outlasted and finding_data(report.first_outlasted)}
    )


def _rival_data(rival: RivalReport) -> dict[str, Any]:
    names = ("name", "verdict", *marks.COUNTS, "ignored")
    findings = [finding_data(found) for found in rival.findings]
    return {name: getattr(rival, name) for name in names} | {"findings": findings}


def fuzz_heading(report: FuzzReport) -> str:
    names, subset = [rival.name for rival in report.contest.rivals], report.contest.language.subset
    rivals = counted(len(names), "submission") if report.contest.is_class else listed(names)
    within = f" on the subset {subset.name}" if subset else ""
    return f"the rules against {rivals}{within}, seed {report.seed}"


def rewriting(report: FuzzReport) -> dict[str, str]:
    if not (rewrites := report.contest.rewrites):
        return {}
    changed = f"which changed those of {counted(report.rewritten, 'program')}"
    return {"rewritten": f"both outputs, {listed(list(map(str, rewrites)))}, {changed}"}


def fuzz_rows(report: FuzzReport) -> dict[str, str]:
    rate = report.compared / max(report.seconds, 1e-9)
    reasons = [f"{count:,} ({reason})" for reason, count in report.undecided_reasons.items()]
    rows = {
        "generated": f"{report.generated:,}{_origins(report)}",
        "compared": f"{report.compared:,}: {agreements(report.agreed, report.agreed_faults)}",
        "undecided": f"{report.undecided:,}{': ' if reasons else ''}{', '.join(reasons)}",
        "disagreements": f"{report.disagreements:,}{_unsorted(report)}",
        "seconds": f"{report.seconds:.1f} ({rate:,.0f} compared a second)",
        "mean nodes": f"{report.mean_nodes:.0f}",
        "busy share": f"{report.busy_share:.0%} ran a loop body or a call",
        "rule coverage": _coverage(report.rule_coverage, report.unreached_rules),
    }
    rows |= rewriting(report)
    if report.passes:
        rows["passes"] = ", ".join(report.passes)
    left = [each.name for each in report.contest.language.passes if each.optimises]
    if report.passes and (left := [name for name in left if name not in report.passes]):
        rows["passes"] += f"; {listed(left)} only with -O"
    if not report.contest.ill_formed and (usage := report.usage):
        rows["binders"] = str(usage)
    if report.ignored:
        rows["set aside"] = f"{report.ignored:,} that seem to have a cause given to --ignore"
    if report.corpus_left:
        rows["not run"] = f"{report.corpus_left:,} programs of the corpus; raise --programs"
    if report.discarded:
        rows["thrown away"] = (
            f"{report.discarded:,} variants that the rules ran and the compiler or the machine "
            "failed on; with a checker to say which programs are meant, they would be findings"
        )
    if report.is_silent:
        rows["output"] = "no program printed anything; only what goes to io.write is compared"
    if report.contest.is_class:
        return _for_class(report, rows)
    if report.contest.ill_formed:
        return _without_runs(report, rows)
    if not report.contest.language.busy:
        del rows["busy share"]
    if report.instruction_coverage is not None:
        rows["instruction coverage"] = _coverage(
            report.instruction_coverage, report.unreached_instructions
        )
    if not report.disagreements:  # after a difference, what is missing matters less
        rows |= _gaps(report)
    if report.verified:
        rows["verified"] = _verified(report)
    if report.interrupted:
        rows["stopped early by"] = report.interrupted
    return rows


def _for_class(report: FuzzReport, rows: dict[str, str]) -> dict[str, str]:
    """Return the rows for a class, whose table has the counts of programs."""
    verdicts = collections.Counter(str(rival.verdict) for rival in report.rivals)
    own = {"submissions": ", ".join(f"{count} {name}" for name, count in verdicts.items())}
    unwanted = {"compared", "disagreements", "busy share", "set aside"}
    unwanted |= {"rule coverage"} if report.contest.ill_formed else set()
    own |= {name: text for name, text in rows.items() if name not in unwanted}
    own["seconds"] = f"{report.seconds:.1f}"
    return own | ({"stopped early by": report.interrupted} if report.interrupted else {})


def _without_runs(report: FuzzReport, rows: dict[str, str]) -> dict[str, str]:
    """Return the rows for ill-formed programs, which have no coverage, as they are never run."""
    rows["compared"] = f"{report.compared:,}: {report.agreed:,} were rejected, as they should be"
    del rows["busy share"], rows["rule coverage"]
    rows["static rules"] = f"{len(report.static_rules)} different ones were broken (see --json)"
    return rows | ({"stopped early by": report.interrupted} if report.interrupted else {})


def _unsorted(report: FuzzReport) -> str:
    rest = report.disagreements - sum(found.count for found in report.findings)
    return f", of which {rest:,} fit no finding (see --findings)" if rest > 0 else ""


def fuzz_report(report: FuzzReport, paint: Paint) -> str:
    heading, rows = f"{report.contest.language.name}, {fuzz_heading(report)}", fuzz_rows(report)
    is_partial = report.verdict is Verdict.AGREE and (
        report.undecided or report.ignored or report.interrupted
    )
    extent = (
        f" on {report.agreed:,} of {counted(report.generated, 'program')}" if is_partial else ""
    )
    if report.verdict is Verdict.AGREE and report.corpus_left:
        extent += ", but part of the corpus was not run"
    extent += thinly(report.thin, paint)
    shown = [shown_case("program", each) for each in report.shown]
    summary = "\n".join([f"{heading}: {verdict(report.verdict, paint)}{extent}", *_table(rows)])
    marked = [found for rival in report.marks.values() for found in rival.findings]
    own = [found for found in report.findings if not any(found is each for each in marked)]
    return "\n\n".join(
        [
            *shown,
            *[finding(found, paint) for found in own],
            *(marks.table(report, paint) if report.contest.is_class else ()),
            *_outlasted(report, paint),
            summary,
        ]
    )


def _origins(report: FuzzReport) -> str:
    if not (report.given or report.varied or report.grown):
        return ""
    grown = f"{report.grown:,} by growing, " if report.grown else ""
    return f", of which {grown}{report.varied:,} by varying others and {report.given:,} from files"


def _gaps(report: FuzzReport) -> dict[str, str]:
    gaps = {
        "lines never reached": report.unreached_lines,
        "shapes never made": report.some_unmade_shapes(MOST_GAPS + 1),
    }
    return {
        name: ", ".join(some[:MOST_GAPS]) + (" and more (see --json)" if some[MOST_GAPS:] else "")
        for name, some in gaps.items()
        if some
    }


def _verified(report: FuzzReport) -> str:
    whole, count = report.verified - report.verification_incomplete, report.verification_incomplete
    rest = f"; the verifier could not finish on {count:,}" if count else ""
    sample = counted(report.verified, "compiled program")
    return f"{whole:,} of a sample of {sample} followed to the end{rest}"


def _outlasted(report: FuzzReport, paint: Paint) -> list[str]:
    if not report.outlasted:
        return []
    where = f"on {report.outlasted:,} of {counted(report.generated, 'program')}"
    first = [finding(report.first_outlasted, paint)] if report.first_outlasted else []
    return [*first, paint(looping(where), "doubt")]


def _coverage(share: float, missed: list[str]) -> str:
    return f"{int(100 * share)}%" + (f"; never reached: {', '.join(missed)}" if missed else "")


def _table(rows: dict[str, str]) -> list[str]:
    width = max(map(len, rows))
    return [f"  {name:{width}}  {value}" for name, value in rows.items()]


def mutation_report(report: MutationReport, paint: Paint) -> str:
    paragraphs = []
    for survivor in report.survivors:
        body = "\n".join([survivor.diff, survivor.note]).rstrip()
        paragraphs.append(
            f"{paint('survived', 'bad')}: {survivor.name}\n{textwrap.indent(body, '  ')}"
        )
    for name in report.misjudged:
        paragraphs.append(f"{paint('listed as equivalent, but killed', 'doubt')}: {name}")
    parts = collections.Counter(result.part for result in report.with_fate(Fate.KILLED))
    by_part = ", ".join(f"{part} {count}" for part, count in parts.items())
    rows = {
        "planted": f"{len(report.results):,}"
        + (f" of {report.planted:,}; stopped early" if report.interrupted else ""),
        "crashed": f"{len(report.with_fate(Fate.CRASHED)):,}, not counted",
        "equivalent": f"{len(report.with_fate(Fate.EQUIVALENT)):,}, not counted (see --json)",
        "not reached by compiled code": f"{len(report.with_fate(Fate.UNREACHED)):,}, not counted",
        "mutants": f"{report.mutants:,}",
        "killed": f"{report.killed:,}" + (f" ({by_part})" if by_part else ""),
        "survivors": f"{len(report.survivors):,}",
        "programs per kill": "median {median:g}, mean {mean:.1f}, most {most:g}".format(
            **report.programs_per_kill
        ),
        "seconds": f"{report.seconds:.1f}",
    }
    heading = f"{report.language}, seed {report.seed}: mutation score {report.score:.1%}"
    heading += f", and {report.score_without_lists:.1%} without the lists of equivalents"
    return "\n\n".join([*paragraphs, "\n".join([heading, *_table(rows)])])
