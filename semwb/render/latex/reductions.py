"""Typesets a reduction sequence, with each redex underlined and its rule on the arrow."""

from __future__ import annotations

import re

from proofs.properties.reduction import Reductions, marked
from semwb.render.latex.document import document, fragment
from semwb.render.latex.escaping import code, prose
from semwb.render.latex.variables import arrow

LINE = r"\par\smallskip\noindent\hangindent8em\raggedright\hbox to 8em{{\hss {}\enspace}}${}$"


def sequence(found: Reductions, whole: bool) -> str:
    symbol = arrow(found.judgment.arrow)
    labels = ["", *[rf"\semwbName{{{prose(step.rule)}}} ${symbol}$" for step in found.steps]]
    terms = [marked(found.language, step.term, step.redex) for step in found.steps]
    terms.append(marked(found.language, found.last, None))
    rows = [LINE.format(label, _term(*term)) for label, term in zip(labels, terms, strict=True)]
    body = "{" + "\n".join(rows) + r"\par}"
    return document("A reduction sequence", "", body) if whole else fragment("Input it.", body)


def _term(before: str, redex: str, after: str) -> str:
    """Each word is underlined by itself, so that a long redex can be broken across lines."""
    return (
        _words(before, "{}")
        + _words(redex, r"\underline{{\vphantom{{y}}{}}}")
        + _words(after, "{}")
    )


def _words(text: str, form: str) -> str:
    return r"\allowbreak ".join(
        form.format(code(word)) for word in re.findall(r"\S{1,24} ?| ", text)
    )
