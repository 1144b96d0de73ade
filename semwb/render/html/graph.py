"""A reduction graph as a page to click through. Each step is a link to its result."""

from __future__ import annotations

from proofs.properties.graph import ReductionGraph
from proofs.properties.reduction import SmallStep, marked
from semwb.render.html.page import Page, page, text
from semwb.render.reductions import summary, text_of

THEME = '<button id="theme">light or dark</button>'
STYLE = """
main { display: grid; gap: .6em; max-width: 70em; padding: 0 1em 60vh; }
section { padding: .6em 1em; scroll-margin: 1em; }
section:target { border-color: var(--accent); background: var(--within); }
code { white-space: pre-wrap; overflow-wrap: anywhere; }
mark { background: var(--chosen); color: inherit; }
ul { margin: .4em 0 0; padding-left: 1.2em; }
a { color: var(--accent); }
"""


def graph(found: ReductionGraph) -> Page:
    title = f"The reduction graph under {found.judgment.name}"
    header = f'<header><h1>{text(title)}</h1><span class="faint"></span>{THEME}</header>'
    overview = "<br>".join(map(text, summary(found)))
    ends = " ".join(_link(number) for number in found.normal_forms)
    intro = f"<section>{overview}{f'<br>go to a normal form: {ends}' if ends else ''}</section>"
    normal = set(found.normal_forms)
    terms = "\n".join(_term(found, number, number in normal) for number in found.graph)
    return page(title, f"{header}\n<main>{intro}\n{terms}</main>", STYLE)


def _link(number: int) -> str:
    return f'<a href="#t{number}">term {number}</a>'


def _term(found: ReductionGraph, number: int, is_normal: bool) -> str:
    note = ": a normal form" if is_normal else ": cut" if number in found.unfinished else ""
    edges = found.graph.out_edges(number, data="step")
    steps = "".join(f"<li>{_step(found, step)} gives {_link(to)}</li>" for _, to, step in edges)
    sources = ", ".join(map(_link, found.graph.predecessors(number)))
    term = text(text_of(found.language, found.graph.nodes[number]["term"]))
    back = f'<div class="faint">reached from {sources}</div>' if sources else ""
    heading = f"<h2>term {number}{note}</h2>"
    return f'<section id="t{number}">{heading}<code>{term}</code><ul>{steps}</ul>{back}</section>'


def _step(found: ReductionGraph, step: SmallStep) -> str:
    before, redex, after = map(text, marked(found.language, step.term, step.redex))
    return f"{text(step.rule)} on <code>{before}<mark>{redex}</mark>{after}</code>"
