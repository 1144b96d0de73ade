"""Makes semwb at home in IPython and Jupyter: results draw themselves, and `%%semwb` works.

Classes are registered with IPython by name, so that they need know nothing of notebooks, and
nothing more is imported until there is something to draw.
"""

from __future__ import annotations

import functools
import importlib
from typing import Any

REPORTS = [
    "proofs.campaigns.report.FuzzReport",
    "proofs.comparison.diff.DiffReport",
    "proofs.comparison.verdicts.Comparison",
    "proofs.exhaustive.search.ExhaustReport",
    "proofs.induction.report.CompilerProof",
    "proofs.mutation.score.MutationReport",
    "proofs.properties.campaign.PropertyReport",
    "proofs.properties.graph.ReductionGraph",
    "proofs.properties.reduction.Reductions",
    "proofs.shrinking.findings.Finding",
    "proofs.symbolic.report.Proof",
    "proofs.verify.Verification",
]
"""The classes that are shown as `describe` gives them, in colour."""

VIEWS = {
    **dict.fromkeys(REPORTS, "report"),
    "machines.core.code.Code": "listing",
    "proofs.comparison.program.Program": "program",
    "semantics.definition.language.Language": "language",
    "semantics.rules.derivation.Derivation": "derivation",
    "semantics.runtime.outcomes.Outcome": "outcome",
    "semwb.api.runs.Derived": "derived",
    "semwb.render.html.page.Page": "page",
}
"""For each class, the function in `views` that gives its HTML."""


def install(shell: Any) -> None:
    """Register the views and the cell magic with an IPython shell. Doing so again is harmless."""
    html, plain = (shell.display_formatter.formatters[f"text/{t}"] for t in ("html", "plain"))
    for name, view in VIEWS.items():
        html.for_type_by_name(*name.rsplit(".", 1), functools.partial(_html, view))
    for name in REPORTS:
        plain.for_type_by_name(*name.rsplit(".", 1), _described)
    plain.for_type_by_name("semwb.render.html.page", "Page", _summarised)

    def semwb(line: str, cell: str) -> None:
        """Define a language from a grammar, a line `%%`, and rules. It becomes the variable NAME.

        %%semwb NAME [--extends LANG] [--compiler CLASS] [--domains NAMES]
        """
        from semwb.notebook.magic import define

        define(shell, line, cell)

    shell.register_magic_function(semwb, "cell")


def _html(view: str, value: object) -> object:
    return getattr(importlib.import_module("semwb.notebook.views"), view)(value)


def _described(report: object, printer: Any, is_cycle: bool) -> None:
    from semwb.render import describe

    printer.text(describe(report))


def _summarised(page: str, printer: Any, is_cycle: bool) -> None:
    printer.text(f"<a web page of {len(page):,} characters>")
