"""Typesets the figure of a language's syntax: its sorts, forms, contexts and binders."""

from __future__ import annotations

import ast
from collections.abc import Iterator, Sequence

from semantics.grammars.ebnf import names_in
from semantics.rules.fragments import parse_fragment
from semantics.rules.notation import Binder, Equation
from semantics.rules.typesetting import taken_apart
from semwb.render.latex.escaping import code, prose
from semwb.render.latex.formulas import commas
from semwb.render.latex.style import type_variable
from semwb.render.latex.syntax import Syntax
from semwb.render.latex.terms import Typesetter
from semwb.render.latex.variables import keyword

HOLE, SPACED_COMMA = r"[\,]", r",\;\allowbreak "


def figure(syntax: Syntax) -> str:
    definition = syntax.definition
    rows = [*_sorts(syntax), *_terminals(syntax)]
    rows += [_equation(syntax, each, []) for each in definition.forms.values()]
    rows += [_equation(syntax, each, [HOLE]) for each in definition.contexts.values()]
    notes = [f"${_binder(syntax, binder)}$" for binder in definition.binders]
    notes += _remarks(syntax)
    lines = ["\\semwbSyntax{%", *[f"  {row}%" for row in rows], "}%"]
    return "\n".join([*lines, *[rf"\semwbNote{{{note}}}%" for note in notes]])


def _row(label: str, letters: str, sign: str, alternatives: Sequence[str]) -> str:
    first, *others = alternatives or [r"\varnothing "]
    right = "".join([rf"\semwbFirst{{{first}}}", *[f"%\n    \\semwbOr{{{o}}}" for o in others]])
    return rf"\semwbSort{{{prose(label)}}}{{{letters}}}{{{sign}}}{{{right}}}"


def _heading(syntax: Syntax, sort: str) -> tuple[str, str]:
    """Return a sort's name and its metavariables. If it has none, its name stands for them."""
    if names := syntax.metavariables(sort):
        return sort, commas(map(syntax.style.metavariable, names))
    letter = syntax.letter(sort)
    return sort if sort in syntax.style.names else "", letter


def _sorts(syntax: Syntax) -> Iterator[str]:
    open_sorts = [syntax.abstract.sort_of(each.text) for each in syntax.definition.open_sorts]
    for sort, alternatives in syntax.abstract.sorts.items():
        shown = [type_variable("a")] * (sort in open_sorts) + list(map(syntax.shown, alternatives))
        yield _row(*_heading(syntax, sort), "::=", shown)


def _terminals(syntax: Syntax) -> Iterator[str]:
    alternatives = [each for several in syntax.abstract.sorts.values() for each in several]
    used = [name.name for each in alternatives for name in names_in(each) if name.is_terminal]
    for terminal in dict.fromkeys(used):
        if syntax.metavariables(terminal):
            yield _row("", _heading(syntax, terminal)[1], r"\in", [code(terminal)])


def _equation(syntax: Syntax, equation: Equation, first: list[str]) -> str:
    """In the alternatives, the name of a form gives way to its metavariable."""
    letters = {f: syntax.letter(f) for f in syntax.definition.forms if syntax.metavariables(f)}
    setter, name = Typesetter(syntax.language, letters), equation.name.text
    tree = parse_fragment(equation.right, "pattern").tree
    patterns = tree.patterns if isinstance(tree, ast.MatchOr) else [tree]
    setter.used = set(syntax.definition.forms | syntax.definition.contexts)
    alternatives = [*first, *[shown for each in patterns for shown in _spellings(setter, each)]]
    if first:
        return _row("context", syntax.style.metavariable(name), "::=", alternatives)
    return _row(*_heading(syntax, name), "::=", alternatives)


def _spellings(setter: Typesetter, pattern: ast.pattern) -> list[str]:
    """Return the alternatives that a pattern stands for. `Truth(p)` has two."""
    head, parts = taken_apart(pattern)
    return setter.keywords(head, parts) or [setter.subject(pattern)]


def _binder(syntax: Syntax, binder: Binder) -> str:
    shown = syntax.style.metavariable
    links = [keyword("in later" if each.is_sequential else "in") for each in binder.scopes]
    scopes = [
        f"{shown(scope.name.text)} {link} {shown(scope.body.text)}"
        for scope, link in zip(binder.scopes, links, strict=True)
    ]
    phrase = Typesetter(syntax.language, {}).subject(parse_fragment(binder.pattern, "pattern").tree)
    return rf"{phrase} \quad {keyword('binds')} {SPACED_COMMA.join(scopes)}"


def _remarks(syntax: Syntax) -> Iterator[str]:
    def any_phrase(rule: str) -> str:
        sort = syntax.abstract.sort_of(rule)
        return (
            f"{prose(sort)} ${syntax.letter(sort)}$" if syntax.metavariables(sort) else prose(sort)
        )

    for each in syntax.definition.open_sorts:
        unknown = f"${type_variable('a')}$"
        yield f"Each {any_phrase(each.text)} is found by unification; {unknown} is one left open."
    for each in syntax.definition.renamed_sorts:
        yield f"Each {any_phrase(each.text)} is taken up to the renaming of its bound variables."
