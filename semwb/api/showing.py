"""Rules, derivations, runs and reports as text, LaTeX and web pages."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

import attrs

from machines.core.code import Code
from proofs.comparison.program import Program
from semantics.rules.derivation import Derivation
from semantics.text.diagnostics import did_you_mean, error
from semwb.api.comparing import diff
from semwb.api.reading import parse
from semwb.outside import KINDS
from semwb.registry import LanguageLike, language

if TYPE_CHECKING:
    from proofs.campaigns.campaign import FuzzReport
    from proofs.properties.graph import ReductionGraph
    from proofs.properties.reduction import Reductions
    from semwb.explorer_data import Exhibit

EXPLORER_STEPS = 2000
EXPLORER_SIZE = 2000


def rules(lang: LanguageLike) -> str:
    """Return all the rules of a language, inherited ones included, and then those of its passes."""
    from semantics.passes.pipeline import every_pass

    definition = language(lang)
    passes = every_pass(definition.validate()) if definition.passes else []
    return "\n".join(map(str, [definition.ruleset, *passes]))


def latex(
    what: LanguageLike | Derivation | Reductions, *, fragment: bool = False, contexts: bool = False
) -> str:
    """Typeset rules, a derivation or a reduction sequence, as a pdflatex document or a fragment."""
    from proofs.properties.reduction import Reductions
    from semwb.render.latex import derivations, reductions, rules

    if isinstance(what, Reductions):
        return reductions.sequence(what, not fragment)
    if not isinstance(what, Derivation):
        return rules.rules(language(what), not fragment)
    name = f" of {Path(what.span.source.name).name}" if what.span else ""
    return derivations.derivation(what, f"A derivation{name}", not fragment, contexts)


def exhibit(
    program: Program | Code,
    input: str | None,
    target: str | None,
    optimize: bool,
    steps: int,
    size: int,
    seed: int,
    **rival: Any,
) -> Exhibit:
    from semwb import explorer_data

    if isinstance(program, Code):
        if any(rival.get(name) for name in (*KINDS, "commands", "versus")):
            raise error("machine code has no rules to compare another implementation with")
        return explorer_data.of_code(program, input or "", seed, steps)
    if program.tree.span is None:  # a generated program gets positions from its printed text
        program = attrs.evolve(parse(program.source, program.language), input=program.input)
    inputs = [] if input is None else [input]
    report = diff(program, inputs, target=target, optimize=optimize, seed=seed, **rival)
    return explorer_data.of_report(report, steps, size)


def explore(
    program: Program | Code,
    input: str | None = None,
    *,
    target: str | None = None,
    optimize: bool = False,
    steps: int = EXPLORER_STEPS,
    size: int = EXPLORER_SIZE,
    seed: int = 0,
    **rival: Any,
) -> str:
    """Return the HTML of the explorer page for one run. `rival` has further keywords of `diff`.

    Without an input, one is chosen among those that `diff` invents.
    """
    from semwb.render.html.explorer import explorer

    return explorer(exhibit(program, input, target, optimize, steps, size, seed, **rival))


def csv(report: FuzzReport) -> str:
    """Return the table of a campaign's rivals by causes, for a spreadsheet."""
    from semwb.render.marks import as_csv

    return as_csv(report)


def html(report: FuzzReport | ReductionGraph, *, rival: str | None = None) -> str:
    """Return a campaign's report or a reduction graph as a web page; or the page of one rival."""
    from proofs.properties.graph import ReductionGraph
    from semwb.render.html.campaign import campaign
    from semwb.render.html.graph import graph
    from semwb.render.html.marks import class_page, student_page

    if isinstance(report, ReductionGraph):
        return graph(report)
    if rival is None:
        return class_page(report) if report.contest.is_class else campaign(report)
    if rival not in (known := {each.name: each for each in report.rivals}):
        raise error(f"there is no rival {rival}", hint=did_you_mean(rival, known))
    return student_page(report, known[rival])
