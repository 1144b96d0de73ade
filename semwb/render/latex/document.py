"""Wraps typeset rules or a derivation in a whole LaTeX document, or in a fragment to input."""

from __future__ import annotations

from pathlib import Path

from semwb.render.latex.escaping import prose

PACKAGES = r"\usepackage{amsmath,amssymb,graphicx}"


def fragment(purpose: str, body: str) -> str:
    support = Path(__file__).with_name("support.tex").read_text(encoding="utf-8")
    return f"% Written by semwb. {purpose}\n% It needs {PACKAGES}.\n{support}\n{body}\n"


def document(title: str, definitions: str, body: str, landscape: bool = False) -> str:
    lines = [
        r"\documentclass{article}",
        rf"\usepackage[a4paper,margin=2cm{',landscape' if landscape else ''}]{{geometry}}",
        PACKAGES,
        fragment("Compile it with pdflatex.", definitions),
        r"\begin{document}",
        rf"\section*{{\raggedright {prose(title)}}}",
        body,
        r"\end{document}",
    ]
    return "\n".join(lines) + "\n"
