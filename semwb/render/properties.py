"""Renders the results of `test`, as text and as data for JSON."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator
from typing import Any

from proofs.properties.campaign import PropertyReport, PropertyResult, Refutation
from proofs.properties.graph import ReductionGraph
from proofs.properties.reduction import Reductions
from proofs.properties.tester import DEADLY, UNGENERATED
from semantics.definition.language import Language
from semantics.text.diagnostics import counted, excerpt, listed
from semwb.render import reductions
from semwb.render.comparisons import shown_case, thinly
from semwb.render.paint import Paint

ROLES = {"holds": "good", "fails": "bad", "undecided": "doubt"}
MOST_STEPS = 12


def describe(result: object, paint: Paint) -> str:
    if isinstance(result, PropertyReport):
        return report(result, paint)
    if isinstance(result, Reductions):
        return reductions.sequence(result, paint)
    if isinstance(result, ReductionGraph):
        return reductions.graph(result, paint)
    raise TypeError(f"cannot describe a {type(result).__name__}")


def report(found: PropertyReport, paint: Paint) -> str:
    blocks = [
        "\n".join(_counterexample(result.name, result.counterexample, found.language, paint)) + "\n"
        for result in found.results
        if result.counterexample
    ]
    verdict = paint(found.verdict, ROLES[found.verdict])
    width = max(len(result.name) for result in found.results) if found.results else 0
    rows = []
    for result in found.results:
        blocks += [shown_case(f"{result.name}, case", each) + "\n" for each in result.shown]
        rows.append(f"  {result.name:{width}}  {_summary(result, paint)}")
        rows += [f"  {'':{width}}    {line}" for line in _details(result)]
    rows += [f"  interrupted: {found.interruption}"] if found.interrupted else []
    is_campaign = any(result.tried > 1 for result in found.results)
    if found.verdict != "fails" and is_campaign and found.unapplied_rules:
        rows.append(f"  rules never applied: {', '.join(found.unapplied_rules)}")
    heading = f"{found.language.name}, {found.scope}: {verdict}"
    heading += thinly(_doubts(found), paint) if found.verdict != "fails" else ""
    return "\n".join([*blocks, heading, *rows])


def _summary(result: PropertyResult, paint: Paint) -> str:
    words = paint(result.verdict, ROLES[result.verdict])
    if result.counterexample:
        return f"{words} on case {result.tried:,}"
    every = "" if result.tried == 1 else " all"
    said = f"{words} on {result.held:,} of" if result.held else f"{words} on{every}"
    mean = result.nodes / max(result.tried, 1)
    parts = [f"{said} {counted(result.tried, 'case')} of {counted(round(mean), 'node')} on average"]
    if result.cut:
        parts.append(f"{result.cut.total():,} cut by a limit ({', '.join(result.cut)})")
    if result.unmet:
        parts.append(f"{result.unmet:,} met no premise")
    if result.grown or result.varied or result.given:
        grown = f"{result.grown:,} grown, " if result.grown else ""
        parts.append(f"{grown}{result.varied:,} varied and {result.given:,} from files")
    if result.corpus_left:
        parts.append(f"{result.corpus_left:,} of the corpus not tried")
    return "; ".join(parts)


def _doubts(found: PropertyReport) -> list[str]:
    """Return the reasons of the first property whose evidence is thin. Each row has its own."""
    thin = [result for result in found.results if result.thin]
    if len(thin) == len(found.results) == 1 or not thin:
        return thin[0].thin if thin else []
    others = [f"see also {listed([each.name for each in thin[1:]])}"] if thin[1:] else []
    return [f"for {thin[0].name}, {'; '.join(thin[0].thin)}", *others]


def _details(result: PropertyResult) -> Iterator[str]:
    if result.counterexample:
        return
    yield from (f"thin: {reason}" for reason in result.thin)
    for premise, count in result.unmet_premises.most_common():
        yield f"{count:,} did not meet {premise if premise == UNGENERATED else f'`{premise}`'}"
    if result.counts and result.held:
        shares = [f"{name} {count / result.held:.1%}" for name, count in result.counts.items()]
        yield f"of those that held: {', '.join(shares)}"


def _counterexample(
    name: str, found: Refutation, language: Language, paint: Paint
) -> Iterator[str]:
    sizes = counted(found.nodes, "node")
    sizes = (
        sizes
        if found.nodes == found.original_nodes
        else f"shrunk from {found.original_nodes:,} to {sizes}"
    )
    yield f"{name} {paint('fails', 'bad')} on case {found.number:,}, {sizes}:\n"
    yield textwrap.indent(found.source, "    ")
    if (why := found.explanation) is None:
        yield f"  {DEADLY}"
    else:
        yield "  this premise of the property does not hold:"
        yield from (f"  {line}" for line in excerpt(why.premise))
        yield from (f"    {variable} = {value}" for variable, value in why.values.items())
        if why.steps:
            yield f"  after {counted(len(why.steps), 'step')}:"
            yield from ["    ..."] if len(why.steps) > MOST_STEPS else []
            shown = reductions.lines(language, why.steps[-MOST_STEPS:], "-->", paint)
            yield from (f"    {line}" for line in shown)
        yield from [textwrap.indent(why.detail, "  ")] if why.detail else []
    if found.path:
        yield f"  saved as {found.path}; to replay it:\n    {found.replay}"


def report_data(found: PropertyReport) -> dict[str, Any]:
    return {
        "language": found.language.name,
        "verdict": found.verdict,
        "scope": found.scope,
        "seconds": found.seconds,
        "interrupted": found.interrupted,
        "thin": found.thin,
        "unapplied_rules": found.unapplied_rules,
        "properties": [_result_data(result, found.language) for result in found.results],
    }


def _result_data(result: PropertyResult, language: Language) -> dict[str, Any]:
    return {
        "name": result.name,
        "verdict": result.verdict,
        "tried": result.tried,
        "held": result.held,
        "cut": result.cut.total(),
        "unmet": result.unmet,
        "unmet_premises": dict(result.unmet_premises),
        "counts": result.counts,
        "thin": result.thin,
        "shown": [each._asdict() for each in result.shown],
        "given": result.given,
        "varied": result.varied,
        "grown": result.grown,
        "corpus_left": result.corpus_left,
        "mean_nodes": result.nodes / max(result.tried, 1),
        "counterexample": result.counterexample and _data(result.counterexample, language),
    }


def _data(found: Refutation, language: Language) -> dict[str, Any]:
    why = found.explanation
    steps = [
        {"term": "".join(reductions.marked(language, step.term, None)), "rule": step.rule}
        for step in (why.steps if why else [])
    ]
    return {
        "number": found.number,
        "source": found.source,
        "nodes": found.nodes,
        "original_nodes": found.original_nodes,
        "premise": why.premise.text if why else None,
        "values": why.values if why else {},
        "detail": why.detail if why else DEADLY,
        "steps": steps,
        "path": str(found.path) if found.path else None,
        "replay": found.replay,
    }
