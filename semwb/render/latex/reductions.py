"""Typesets a reduction sequence, with each redex underlined and its rule on the arrow."""

from __future__ import annotations

import re

from proofs.properties.reduction import Reductions, marked
from semwb.render.latex.document import document, fragment
from semwb.render.latex.escaping import code, prose
from semwb.render.latex.style import Style, Symbol

LINE = r"\par\smallskip\noindent\hangindent8em\raggedright\hbox to 8em{{\hss {}\enspace}}${}$"
PLAIN, UNDERLINED = "{}", r"\underline{{\vphantom{{y}}\smash[b]{{{}}}}}"


def sequence(found: Reductions, whole: bool) -> str:
    style = Style(found.language)
    symbol = style.arrow(found.judgment.arrow)
    labels = ["", *[rf"\semwbName{{{prose(step.rule)}}} ${symbol}$" for step in found.steps]]
    terms = [marked(found.language, step.term, step.redex) for step in found.steps]
    terms.append(marked(found.language, found.last, None))
    rows = [LINE.format(label, _term(style, *t)) for label, t in zip(labels, terms, strict=True)]
    body = "{" + "\n".join(rows) + r"\par}"
    return document("A reduction sequence", "", body) if whole else fragment("Input it.", body)


def _term(style: Style, before: str, redex: str, after: str) -> str:
    """Each word is underlined by itself, so that a long redex can be broken across lines."""
    start, end = Symbol(UNDERLINED), Symbol(PLAIN)
    form, words = PLAIN, []
    for piece in style.split([before, start, redex, end, after]):
        if piece is start or piece is end:
            form = UNDERLINED if piece is start else PLAIN
        elif isinstance(piece, Symbol):
            words.append(form.format(piece.latex))
        else:
            words += [form.format(code(word)) for word in re.findall(r"\S{1,24} ?| ", piece)]
    return r"\allowbreak ".join(words)
