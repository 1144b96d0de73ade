"""Renders the results of `prove`, claiming only what was established."""

from __future__ import annotations

import textwrap
from collections import Counter
from collections.abc import Mapping
from typing import Any

from proofs.induction.report import WORDS, CompilerProof, Row
from proofs.symbolic.report import Induction, Proof
from semantics.runtime.numerals import numeral
from semantics.text.diagnostics import counted, listed
from semwb.render import campaigns
from semwb.render.comparisons import comparison_data, disagreement
from semwb.render.paint import Paint

ROLES = {
    **dict.fromkeys(("verified", "proved", "equivalent"), "good"),
    **dict.fromkeys(("rejected", "counterexample"), "bad"),
}
SAME = "both give the same output and ending, or neither ends"


def painted(result: str, paint: Paint) -> str:
    role = ROLES.get(result, "doubt")
    return paint(result.upper() if role == "bad" else result, role)


def _values(values: Mapping[str, int | str]) -> str:
    return ", ".join(f"{name} = {text}" for name, text in _texts(values).items())


def _texts(values: Mapping[str, int | str]) -> dict[str, str]:
    return {name: numeral(v) if isinstance(v, int) else v for name, v in values.items()}


# One program


def proof(found: Proof, paint: Paint) -> str:
    span, names = found.unknowns.program.tree.span, found.unknowns.names
    heading = f"{span.source.name if span else 'program'}: {painted(found.result, paint)}"
    if found.counterexample:
        doubt = "\n".join(_doubt(found.induction))
        return "\n\n".join(filter(None, [f"{heading}{_counterexample(found, paint)}", doubt]))
    sides = f"the rules and {listed([rival.name for rival in found.contest.rivals])} agree"
    paths = counted(found.paths, "path")
    inputs = f"for all integers {listed(names)}" if names else "on the program's one run"
    if found.induction and found.result == "equivalent":
        pieces = counted(found.induction.pieces, "piece")
        return f"{heading}\n  {sides} {inputs}: {SAME} ({pieces})\n  that they end is not shown"
    if found.proved:
        accepted = " that the language accepts" if found.restricted else ""
        return f"{heading}\n  {sides} {inputs}{accepted} ({paths})"
    lines = [heading + ", not proved", *_doubt(found.induction)]
    if found.paths:
        lines.append(f"  {sides} on {paths}")
    lines += [
        f"  unknown on {counted(count, 'path')} and all beyond: {reason}{_advice(reason, found)}"
        for reason, count in found.unknown.items()
    ]
    return "\n".join(lines)


def _doubt(found: Induction | None) -> list[str]:
    """Return what kept the program from being proved piece by piece."""
    if found and found.refusal:
        return [f"  it is not cut at its loops and calls: {found.refusal}"]
    if not found or not found.reason:
        return []
    if not found.phrase:
        return [f"  {found.reason}"]
    piece = f"{found.phrase} at {found.place}" if found.place else found.phrase
    if not found.has_failed:
        return [f"  {piece} is not followed: {found.reason}"]
    values = [f"    for {_values(found.values)}"] if found.values else []
    return [f"  {piece} fails: {found.reason}", *values]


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
    where = f" at {_values(found.values)}" if found.values else ""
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
        "unknown": {} if found.counterexample or found.equivalent else found.unknown,
        "induction": found.induction and _induction_data(found.induction),
        "values": _texts(found.values),
        "counterexample": found.counterexample and comparison_data(found.counterexample),
        "seconds": found.seconds,
    }


def _induction_data(found: Induction) -> dict[str, Any]:
    return {
        "holds": found.holds,
        "pieces": found.pieces,
        "refusal": found.refusal or None,
        "reason": found.reason or None,
        "failed": found.has_failed,
        "phrase": found.phrase or None,
        "place": found.place,
        "values": _texts(found.values),
    }


# All programs


def compiler_proof(found: CompilerProof, paint: Paint) -> str:
    heading = f"{found.language.name}, the rules against {found.target}, for all programs"
    heading += f": {painted(found.result, paint)}"
    if found.refusal:
        return f"{heading}, not proved\n  {found.refusal}"
    width = max(map(len, found.rows))
    counts = Counter(found.rules.values())
    tally = ", ".join(f"{counts[word]} {word}" for word in reversed(WORDS) if counts[word])
    lines = [
        f"{heading} ({counted(len(found.rows), 'rule')}: {tally})",
        *[f"  {name:{width}}  {_row(row, width, paint)}" for name, row in found.rows.items()],
        *_conclusion(found),
    ]
    shown = [campaigns.finding(found.finding, paint)] if found.finding else []
    return "\n\n".join(["\n".join(lines), *shown])


def _row(row: Row, width: int, paint: Paint) -> str:
    word = paint(row.result, "bad" if row.result == "failed" else ROLES.get(row.result, "doubt"))
    values = f"\n{'':{width + 6}}for {_values(row.values)}" if row.values else ""
    return f"{word}: {row.reason}{values}" if row.reason else word


def _conclusion(found: CompilerProof) -> list[str]:
    if found.proved:
        return [
            "For every program that passes the static rules and compiles without -O, and every",
            f"input, the rules and {found.target} give the same output and ending, or neither",
            "ends. Limits on steps, on memory and on the size of numbers are left out.",
        ]
    lines = ["The compiler is not proved. A proved row assumes all the others."]
    if found.finding and set(found.rules.values()) == {"proved"}:
        lines.append("Yet a program differs, so something that the proof trusts is false.")
    if found.result == "bounded":
        lines.append("Together they cover the programs that keep within the bounds.")
    if found.result == "failed":
        lines.append(
            "No program was found that differs, and none need reach a failed row's values."
        )
    if found.interrupted:
        lines.append("Stopped early by Ctrl-C.")
    return lines


def compiler_proof_data(found: CompilerProof) -> dict[str, Any]:
    doubts = {name: row for name, row in found.rows.items() if row.result != "proved"}
    return {
        "result": found.result,
        "language": found.language.name,
        "target": found.target,
        "rules": found.rules,
        "reasons": {name: row.reason for name, row in doubts.items()},
        "values": {name: _texts(row.values) for name, row in doubts.items() if row.values},
        "refusal": found.refusal or None,
        "cases": found.cases,
        "finding": found.finding and campaigns.finding_data(found.finding),
        "seconds": found.seconds,
    }
