"""Renders reduction sequences and graphs as text, and graphs as DOT."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from machines.core.flow_graph import dot_escaped
from proofs.properties.graph import ReductionGraph
from proofs.properties.reduction import Reductions, SmallStep
from proofs.properties.reduction import marked as marked
from semantics.definition.language import Language
from semantics.text.diagnostics import counted, listed
from semwb.render.paint import Paint


def with_redex(language: Language, step: SmallStep, paint: Paint) -> str:
    before, redex, after = marked(language, step.term, step.redex)
    return before + (paint(f"«{redex}»", "doubt") if redex else "") + after


def text_of(language: Language, term: object) -> str:
    return marked(language, term, None)[0]


def lines(
    language: Language, steps: Sequence[SmallStep], arrow: str, paint: Paint
) -> Iterator[str]:
    """Yield each term with its redex marked, after the rule that made it."""
    width = max(len(step.rule) for step in steps) + 2
    terms = [
        *[with_redex(language, step, paint) for step in steps],
        text_of(language, steps[-1].result),
    ]
    yield f"{'':{width + len(arrow) + 2}}{terms[0]}"
    for step, term in zip(steps, terms[1:], strict=True):
        yield f"{paint(f'[{step.rule}]'.ljust(width), 'name')} {paint(arrow, 'faint')} {term}"


def sequence(found: Reductions, paint: Paint) -> str:
    language, outcome = found.language, found.outcome
    shown = list(lines(language, found.steps, found.judgment.arrow, paint)) if found.steps else []
    count = counted(len(found.steps), "step")
    if outcome.kind == "no rule applies":
        count = f"{paint('stuck', 'bad')} after {count}"
    output = ["", "output:", outcome.output.removesuffix("\n")] if outcome.output else []
    return "\n".join([*(shown or [text_of(language, found.first)]), "", count, *output])


def summary(found: ReductionGraph) -> list[str]:
    """Say what the graph shows. If it is cut, there may be more normal forms and cycles."""
    steps = counted(found.graph.number_of_edges(), "step")
    normal = listed([str(number) for number in found.normal_forms]) or "none"
    cycles = (
        "; ".join(" -> ".join(map(str, [*cycle, cycle[0]])) for cycle in found.cycles) or "none"
    )
    so_far = " so far" if found.unfinished else ""
    rows = [
        f"{counted(len(found.graph), 'term')} up to renaming, and {steps}",
        f"normal forms{so_far}: {normal}",
        f"cycles{so_far}: {cycles}",
    ]
    if found.unfinished:
        cut = counted(len(found.unfinished), "term")
        rows.append(f"the graph is cut: successors of {cut} are left out; see --terms and --size")
    return rows


def graph(found: ReductionGraph, paint: Paint) -> str:
    rows, language, normal = [], found.language, set(found.normal_forms)
    for number, term in found.graph.nodes(data="term"):
        note = (
            "  (normal form)"
            if number in normal
            else "  (cut)"
            if number in found.unfinished
            else ""
        )
        rows.append(f"{number}: {text_of(language, term)}{paint(note, 'faint')}")
        for _, target, step in found.graph.out_edges(number, data="step"):
            arrow = (
                f"{paint(found.judgment.arrow, 'faint')} {target} {paint(f'[{step.rule}]', 'name')}"
            )
            rows.append(f"     {arrow} {with_redex(language, step, paint)}")
    return "\n".join([*rows, "", *summary(found)])


def dot(found: ReductionGraph) -> str:
    """Return the graph for Graphviz. A normal form has a double border; a cut term is dashed."""
    rows, normal = (
        ["digraph steps {", '  node [shape=box, fontname="monospace"];'],
        set(found.normal_forms),
    )
    for number, term in found.graph.nodes(data="term"):
        style = (
            ", peripheries=2"
            if number in normal
            else ", style=dashed"
            if number in found.unfinished
            else ""
        )
        rows.append(f"  {number} [label={_quoted(text_of(found.language, term))}{style}];")
    rows += [
        f"  {a} -> {b} [label={_quoted(step.rule)}];"
        for a, b, step in found.graph.edges(data="step")
    ]
    return "\n".join([*rows, "}"]) + "\n"


def _quoted(text: str) -> str:
    return f'"{dot_escaped(text)}"'
