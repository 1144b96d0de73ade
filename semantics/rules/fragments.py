"""The pieces of Python in a rule, parsed by `ast` and traced back to the rules file."""

from __future__ import annotations

import ast
import re
import warnings
from typing import Any

import attrs

from semantics.rules.lines import QUOTED, STRING_OR_COMMENT, plain_text
from semantics.rules.metavariables import RulesFile
from semantics.text.diagnostics import Rejected, error
from semantics.text.source import Span

DEEPEST_FRAGMENT = 60

# What to put around each kind of fragment to make it a Python module.
SURROUNDINGS = {
    "term": ("(\n", "\n)"),
    "pattern": ("match _:\n case (\n", "\n ): pass"),
    "statement": ("", ""),
}


@attrs.frozen
class Fragment:
    """A parsed term, pattern or statement, with its position in the rules file."""

    span: Span
    tree: Any
    lines_before: int

    def span_of(self, part: ast.expr | ast.pattern | ast.stmt) -> Span:
        if isinstance(phrase := getattr(part, "phrase", None), Span):
            return phrase
        start = self._offset(part.lineno, part.col_offset)
        end = self._offset(part.end_lineno or part.lineno, part.end_col_offset or 0)
        return Span(self.span.source, start, end)

    def error(
        self, message: str, part: ast.expr | ast.pattern | ast.stmt, hint: str = ""
    ) -> Rejected:
        return error(message, self.span_of(part), hint)

    def _offset(self, line: int, byte: int) -> int:
        lines = _masked(self.span)[0].split("\n")
        line -= self.lines_before + 1
        if not 0 <= line < len(lines):
            return self.span.start if line < 0 else self.span.end
        column = len(lines[line].encode()[:byte].decode(errors="ignore"))
        return self.span.start + sum(len(text) + 1 for text in lines[:line]) + column


def parse_fragment(span: Span, kind: str) -> Fragment:
    """Parse a "term", a "pattern" or a "statement"."""
    if not span.text:
        raise error(f"expected a {kind} here", span)
    (before, after), (text, phrases) = SURROUNDINGS[kind], _masked(span)
    try:
        with warnings.catch_warnings(action="ignore"):
            module = ast.parse(before + text + after)
    except (SyntaxError, ValueError, RecursionError, MemoryError) as problem:
        hint = "a pattern only takes apart; compute with 'where'" if kind == "pattern" else ""
        reason = getattr(problem, "msg", "it is too complex")
        if re.search(r"\bor error\s+f?[\"']", text):
            hint = "only the premises of a static rule take 'or error'"
        raise error(f"this is not a {kind}: {reason}", span, hint) from None
    if len(module.body) != 1:
        raise error(f"expected one {kind}", span)
    if len(text) > DEEPEST_FRAGMENT // 4 and _height(module) > DEEPEST_FRAGMENT:
        raise error(f"a {kind} may be nested at most {DEEPEST_FRAGMENT} deep", span)
    top: Any = module.body[0]
    tree = top.cases[0].pattern if kind == "pattern" else top.value if kind == "term" else top
    fragment = Fragment(span, tree, before.count("\n"))
    if phrases:
        fragment = attrs.evolve(fragment, tree=Unquoter(fragment, phrases).visit(tree))
    return fragment


def _masked(span: Span) -> tuple[str, dict[int, Span]]:
    """Return a fragment's text with `_` for each phrase in backquotes, and those by offset."""
    text, phrases = plain_text(span.source)[span.start : span.end], {}

    def mask(found: re.Match[str]) -> str:
        if not found[0].endswith("`"):
            return found[0]
        start = span.start + found.start()
        phrases[start + 1] = Span(span.source, start, start + len(found[0]))
        return "(_" + re.sub(r".", " ", found[0][2:-1]) + ")"

    if "`" not in text:
        return text, phrases
    prefixes = span.source.metavariables.prefixes if isinstance(span.source, RulesFile) else ()
    prefixed = [rf"\b{prefix}{QUOTED}" for prefix in prefixes]
    return re.sub("|".join([*prefixed, STRING_OR_COMMENT.pattern]), mask, text), phrases


class Unquoter(ast.NodeTransformer):
    """Puts the constructors of each phrase in its place. Their root gets the attribute `quoted`."""

    def __init__(self, fragment: Fragment, phrases: dict[int, Span]) -> None:
        self.fragment, self.phrases = fragment, phrases

    def visit_Name(self, node: ast.Name) -> Any:
        return self._unquoted(node, "term")

    def visit_MatchAs(self, node: ast.MatchAs) -> Any:
        return self.generic_visit(node) if node.pattern else self._unquoted(node, "pattern")

    def _unquoted(self, node: ast.Name | ast.MatchAs, kind: str) -> Any:
        phrase = self.phrases.get(self.fragment.span_of(node).start)
        if not phrase or not isinstance(phrase.source, RulesFile):
            return node
        code = phrase.source.metavariables.constructors(phrase)
        top: Any = ast.parse(code.join(SURROUNDINGS[kind])).body[0]
        tree = top.value if kind == "term" else top.cases[0].pattern
        for part in ast.walk(tree):
            vars(ast.copy_location(part, node))["phrase"] = phrase
        tree.quoted = phrase
        return tree


def _height(tree: ast.AST) -> int:
    level, levels = [tree], 0
    while level:
        level = [child for node in level for child in ast.iter_child_nodes(node)]
        levels += 1
    return levels
