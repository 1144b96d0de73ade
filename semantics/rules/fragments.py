"""The pieces of Python in a rule, parsed by `ast` and traced back to the rules file."""

from __future__ import annotations

import ast
import warnings
from typing import Any

import attrs

from semantics.rules.lines import plain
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
        start = self._offset(part.lineno, part.col_offset)
        end = self._offset(part.end_lineno or part.lineno, part.end_col_offset or 0)
        return Span(self.span.source, start, end)

    def error(
        self, message: str, part: ast.expr | ast.pattern | ast.stmt, hint: str = ""
    ) -> Rejected:
        return error(message, self.span_of(part), hint)

    def _offset(self, line: int, byte: int) -> int:
        lines = plain(self.span.text).split("\n")
        line -= self.lines_before + 1
        if not 0 <= line < len(lines):
            return self.span.start if line < 0 else self.span.end
        column = len(lines[line].encode()[:byte].decode(errors="ignore"))
        return self.span.start + sum(len(text) + 1 for text in lines[:line]) + column


def parse_fragment(span: Span, kind: str) -> Fragment:
    """Parse a "term", a "pattern" or a "statement"."""
    if not span.text:
        raise error(f"expected a {kind} here", span)
    before, after = SURROUNDINGS[kind]
    try:
        with warnings.catch_warnings(action="ignore"):
            module = ast.parse(before + plain(span.text) + after)
    except (SyntaxError, ValueError, RecursionError, MemoryError) as problem:
        hint = "a pattern only takes apart; compute with 'where'" if kind == "pattern" else ""
        reason = getattr(problem, "msg", "it is too complex")
        raise error(f"this is not a {kind}: {reason}", span, hint) from None
    if len(module.body) != 1:
        raise error(f"expected one {kind}", span)
    if _height(module) > DEEPEST_FRAGMENT:
        raise error(f"a {kind} may be nested at most {DEEPEST_FRAGMENT} deep", span)
    top: Any = module.body[0]
    tree = top.cases[0].pattern if kind == "pattern" else top.value if kind == "term" else top
    return Fragment(span, tree, before.count("\n"))


def _height(tree: ast.AST) -> int:
    level, levels = [tree], 0
    while level:
        level, levels = (
            [child for node in level for child in ast.iter_child_nodes(node)],
            levels + 1,
        )
    return levels
