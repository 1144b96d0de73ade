"""Renders the results of `verify` and `exhaust`, claiming only what they established."""

from __future__ import annotations

import textwrap
from typing import Any

import attrs

from machines.core.code import Code
from proofs.comparison.verdicts import Verdict
from proofs.exhaustive.search import ExhaustReport
from proofs.induction.report import CompilerProof
from proofs.symbolic.report import Proof
from proofs.verify import Remark, Verification
from semantics.runtime.numerals import numeral
from semantics.text.diagnostics import MOST_SHOWN, counted, listed, located, shortened
from semwb.render import campaigns
from semwb.render.comparisons import looping, verdict
from semwb.render.paint import Paint
from semwb.render.proofs import ROLES as ROLES
from semwb.render.proofs import compiler_proof, painted
from semwb.render.proofs import proof as proof
from semwb.render.proofs import proof_data as proof_data


def describe(result: object, paint: Paint) -> str:
    if isinstance(result, Verification):
        return verification(result, "code", paint)
    if isinstance(result, ExhaustReport):
        return exhaustion(result, paint)
    if isinstance(result, Proof):
        return proof(result, paint)
    if isinstance(result, CompilerProof):
        return compiler_proof(result, paint)
    return campaigns.describe(result, paint)


# verify


def verification(found: Verification, name: str, paint: Paint) -> str:
    code = found.code
    lines = [_remark(remark) for remark in (*found.problems, *found.unfollowed)[:MOST_SHOWN]]
    about = f"{counted(len(code.ops), 'instruction')} for {code.machine.name}"
    lines.append(f"{name}: {painted(found.result, paint)}, {about}")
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
