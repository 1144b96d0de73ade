"""Reads the `typeset` lines, which say how a token, a name, a term or a judgment looks in LaTeX."""

from __future__ import annotations

import ast
import re
from collections.abc import Callable, Collection, Sequence

from semantics.grammars.stems import PRIME
from semantics.rules.fragments import parse_fragment
from semantics.rules.lines import Line
from semantics.rules.notation import Claim, Outline, Typeset, Typesets
from semantics.text.diagnostics import error
from semantics.text.source import Span

TUPLE, NONE, LOOKUP, UPDATE = "()", "None", "[]", "{}"
"""The heads of terms that are no calls. The name of a map stands before LOOKUP and UPDATE."""
TERMS = "write a call `f(a, b)`, a lookup `env[x]` or an update `{**env, x: v}`, of variables"
SPECIAL = {
    "$": "the LaTeX is in math mode already; for a dollar sign, write \\$",
    "%": "for a per cent sign, write \\%",
    "&": "for an ampersand, write \\&",
    "\\": "for a backslash, write \\backslash",
}


def read_typeset(
    left: Line, latex: Span, span: Span, arrows: Collection[str], claim: Callable[[Line], Claim]
) -> Typeset:
    """Return the line `typeset left as latex`. `claim` reads an instance of a judgment."""
    _check_latex(latex)
    text = left.span.text
    if text in arrows:
        return Typeset(Typesets.ARROW, Outline(text), left.span, latex, span)
    if re.search(r"\s", left.outline):
        instance = claim(left)
        places = [*instance.contexts, instance.subject, instance.result]
        parts = [_pattern(parse_fragment(place, "term").tree, place) for place in places]
        outline = _distinct(Outline(instance.judgment.name, tuple(parts)), left.span)
        return Typeset(Typesets.JUDGMENT, outline, left.span, latex, span)
    if text.isidentifier():
        return Typeset(Typesets.NAME, Outline(text), left.span, latex, span)
    if not re.match(r"""[\w"'{(`]""", text):
        hint = f'a token of the grammar goes in quotes: "{text}"'
        raise error(f"no judgment has the arrow '{text}'", left.span, hint)
    if text.startswith("`"):
        hint = 'typeset its tokens, as in `typeset "fun" as \\lambda`'
        raise error("a phrase in backquotes cannot be typeset as a whole", left.span, hint)
    tree = parse_fragment(left.span, "term").tree
    if isinstance(tree, ast.Constant) and isinstance(tree.value, str):
        return Typeset(Typesets.TOKEN, Outline(tree.value), left.span, latex, span)
    term = _pattern(tree, left.span)
    if isinstance(term, str) or term.head in (TUPLE, NONE):
        raise error("this cannot be typeset", left.span, TERMS)
    return Typeset(Typesets.TERM, _distinct(term, left.span), left.span, latex, span)


def taken_apart(tree: ast.AST) -> tuple[str, Sequence[ast.AST]]:
    """Return the head and the parts of a term or a pattern. The head is empty if it has none."""
    match tree:
        case _ if hasattr(tree, "quoted"):
            pass
        case ast.Call(ast.Name(name), parts, []) | ast.MatchClass(ast.Name(name), parts, []):
            return ("", ()) if any(map(is_starred, parts)) else (name, parts)
        case ast.Tuple(items) | ast.MatchSequence(items) if not any(map(is_starred, items)):
            return TUPLE, items
        case ast.Constant(None) | ast.MatchSingleton(None):
            return NONE, ()
        case ast.Subscript(ast.Name(name) as owner, index) if not isinstance(index, ast.Slice):
            return name + LOOKUP, [owner, index]
        case ast.Dict([None, *keys, ast.expr() as key], [ast.Name(name) as owner, *values, value]):
            rest = ast.Dict([None, *keys], [owner, *values]) if keys else owner
            return name + UPDATE, [rest, key, value]
    return "", ()


def is_starred(tree: ast.AST) -> bool:
    return isinstance(tree, ast.Starred | ast.MatchStar)


def _pattern(tree: ast.AST, place: Span) -> Outline | str:
    if isinstance(tree, ast.Name):
        return tree.id.replace(PRIME, "'")
    head, parts = taken_apart(tree)
    if not head:
        raise error("this cannot be typeset", place, TERMS)
    return Outline(head, tuple(_pattern(part, place) for part in parts))


def _distinct(outline: Outline, place: Span) -> Outline:
    for name in outline.variables:
        if name != "_" and outline.variables.count(name) > 1:
            raise error(f"'{name}' stands for two parts", place, "give each a name of its own")
    return outline


def _check_latex(latex: Span) -> None:
    """Refuse what would spoil the document around the LaTeX, and not only the LaTeX itself."""
    openers: list[Span] = []
    for found in re.finditer(r"\\.|.", latex.text):
        here = latex.part(*found.span())
        if found[0] in SPECIAL:
            raise error(f"LaTeX cannot take this '{found[0]}'", here, SPECIAL[found[0]])
        if found[0] == "{":
            openers.append(here)
        elif found[0] == "}" and not openers:
            raise error("this '}' closes nothing", here, "for a brace that is shown, write \\}")
        elif found[0] == "}":
            openers.pop()
    if openers:
        hint = "for a brace that is shown, write \\{; a '#' begins a comment, unless it is \\#"
        raise error("this '{' is never closed", openers[-1], hint)
