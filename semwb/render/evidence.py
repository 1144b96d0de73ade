"""Renders the results of `verify`, `exhaust` and `prove`, claiming only what they established."""

from __future__ import annotations

import textwrap
from typing import Any

import attrs

from machines.core.code import Code
from proofs.comparison.verdicts import Verdict
from proofs.exhaustive.search import ExhaustReport
from proofs.symbolic.report import Proof
from proofs.verify import Remark, Verification
from semantics.runtime.numerals import numeral
from semantics.text.diagnostics import MOST_SHOWN, counted, listed, located, shortened
from semwb.render import campaigns
from semwb.render.comparisons import comparison_data, disagreement, looping, verdict
from semwb.render.paint import Paint

ROLES = {"verified": "good", "proved": "good", "rejected": "bad", "counterexample": "bad"}


def _painted(result: str, paint: Paint) -> str:
    role = ROLES.get(result, "doubt")
    return paint(result.upper() if role == "bad" else result, role)


def describe(result: object, paint: Paint) -> str:
    if isinstance(result, Verification):
        return verification(result, "code", paint)
    if isinstance(result, ExhaustReport):
        return exhaustion(result, paint)
    if isinstance(result, Proof):
        return proof(result, paint)
    return campaigns.describe(result, paint)


# verify


def verification(found: Verification, name: str, paint: Paint) -> str:
    code = found.code
    lines = [_remark(remark) for remark in (*found.problems, *found.unfollowed)[:MOST_SHOWN]]
    about = f"{counted(len(code.ops), 'instruction')} for {code.machine.name}"
    lines.append(f"{name}: {_painted(found.result, paint)}, {about}")
    if found.verified:
        lines.append("  by the table's stack effects, on every path: jumps land on instructions,")
        lines.append("  the stack never underflows, and its height agrees at joins and returns")
    elif not found.problems:
        lines.append("  nothing is wrong as far as it can be followed; the rest is not checked")
    if found.unreachable:
        lines.append(f"  unreachable: {shortened(_ranges(found.unreachable, code), 2000)}")
    return "\n".join(lines)


def _remark(remark: Remark) -> str:
    where = (
        ""
        if remark.address is None
        else f"\n  at instruction {remark.address}: {remark.instruction}"
    )
    return located(remark.kind, remark.detail, remark.span) + where


def _ranges(addresses: list[int], code: Code) -> str:
    runs: list[list[int]] = []
    for address in addresses:
        if runs and code.ops[runs[-1][-1]].next == address:
            runs[-1].append(address)
        else:
            runs.append([address])
    return ", ".join(f"{run[0]}-{run[-1]}" if run[1:] else str(run[0]) for run in runs)


def verification_data(found: Verification) -> dict[str, Any]:
    def remarks(some: list[Remark]) -> list[dict[str, Any]]:
        names = ("kind", "detail", "address", "instruction")
        return [{n: getattr(r, n) for n in names} | {"place": r.span and str(r.span)} for r in some]

    return {
        "result": found.result,
        "machine": found.code.machine.name,
        "instructions": len(found.code.ops),
        "problems": remarks(found.problems),
        "unfollowed": remarks(found.unfollowed),
        "unreachable": found.unreachable,
    }


# exhaust


def exhaustion(report: ExhaustReport, paint: Paint) -> str:
    rivals = listed([rival.name for rival in report.contest.rivals])
    constants = ", ".join(map(numeral, report.constants))
    is_partial = report.verdict is Verdict.AGREE and report.undecided
    extent = f" on {report.agreed:,} of" if is_partial else ","
    lines = [
        f"{report.contest.language.name}, the rules against {rivals}: "
        f"{verdict(report.verdict, paint)}{extent} {counted(report.programs, 'program')}",
        f"  every program of up to {counted(report.complete_to, 'node')} was tried, over the "
        f"names {', '.join(report.names)} and the constants {constants}",
        paint(f"  {'nodes':>5} {'programs':>11} {'agreed':>11}  undecided on some input", "faint"),
        *[
            f"  {t.size:5} {t.programs:11,} {t.agreed:11,}  {t.undecided:,}"
            for t in report.sizes
            if t.programs
        ],
    ]
    if report.absent and not report.finding:
        lines.append(f"  in none of them: {', '.join(report.absent)}")
    if report.interrupted:
        lines.append("  stopped early by an interrupt")
    found = (
        [campaigns.finding(report.finding, paint, "than which none is smaller")]
        if report.finding
        else []
    )
    if report.outlasted:
        where = f"on {report.outlasted:,} of {counted(report.programs, 'program')}"
        smallest = textwrap.indent(report.first_outlasted.rstrip(), "    ")
        found.append(f"{paint(looping(where), 'doubt')}\n  the smallest is:\n\n{smallest}")
    return "\n\n".join([*found, "\n".join(lines)])


def exhaustion_data(report: ExhaustReport) -> dict[str, Any]:
    names = "verdict size complete_to names constants programs agreed undecided absent"
    names += " outlasted interrupted seconds"
    return {name: getattr(report, name) for name in names.split()} | {
        "sizes": [
            attrs.asdict(tally, filter=lambda field, _: field.repr is True)
            for tally in report.sizes
            if tally.programs
        ],
        "finding": report.finding and campaigns.finding_data(report.finding),
    }


# prove


def proof(found: Proof, paint: Paint) -> str:
    span, names = found.unknowns.program.tree.span, found.unknowns.names
    heading = f"{span.source.name if span else 'program'}: {_painted(found.result, paint)}"
    if found.counterexample:
        return f"{heading}{_counterexample(found, paint)}"
    sides = f"the rules and {listed([rival.name for rival in found.contest.rivals])} agree"
    paths = counted(found.paths, "path")
    if found.proved:
        inputs = f"for all integers {listed(names)}" if names else "on the program's one run"
        accepted = " that the language accepts" if found.restricted else ""
        return f"{heading}\n  {sides} {inputs}{accepted} ({paths})"
    lines = [heading + ", not proved"]
    if found.paths:
        lines.append(f"  {sides} on {paths}")
    lines += [
        f"  unknown on {counted(count, 'path')} and all beyond: {reason}{_advice(reason, found)}"
        for reason, count in found.unknown.items()
    ]
    return "\n".join(lines)


def _advice(reason: str, found: Proof) -> str:
    options = {
        "the bound on branches": f"--bound {found.bound}",
        "time is up": "--seconds",
        "timed out": "--solver-seconds",
        "limit: steps": "--steps",
    }
    return next((f" ({option})" for words, option in options.items() if words in reason), "")


def _counterexample(found: Proof, paint: Paint) -> str:
    assert found.counterexample and found.program
    values = ", ".join(f"{name} = {numeral(z)}" for name, z in found.values.items())
    where = f" at {values}" if values else ""
    parts = [f"{where}, confirmed by running both sides"]
    if found.unknowns.are_free:
        parts.append(textwrap.indent(found.program.printed.rstrip(), "    "))
    return "\n\n".join([*parts, textwrap.indent(disagreement(found.counterexample, paint), "  ")])


def proof_data(found: Proof) -> dict[str, Any]:
    return {
        "result": found.result,
        "inputs": found.unknowns.names,
        "restricted": found.restricted,
        "bound": found.bound,
        "paths": found.paths,
        "unknown": {} if found.counterexample else found.unknown,
        "values": {name: numeral(z) for name, z in found.values.items()},
        "counterexample": found.counterexample and comparison_data(found.counterexample),
        "seconds": found.seconds,
    }
