"""Reads the one-line declarations of metavariables, hints, binders, forms and contexts."""

from __future__ import annotations

import keyword
import re

from semantics.rules.lines import Line
from semantics.rules.notation import Binder, Definition, Equation
from semantics.text.diagnostics import error
from semantics.text.source import Span

EQUALS = r"(?<![=!<>:])=(?!=)"
EXAMPLES = {
    "phrases": "phrases a, b: expression",
    "weight": "weight T-Let 4, T-Rec 0.5",
    "draw": 'draw NAME = choices.pick(["x", "y"])',
    "variable": "variable Var",
    "binder": "binder `let x = a in b`: x in b",
    "form": "form value = `n` | `fun x => e`",
    "context": "context E = `E + e` | `value + E`",
}


class Declarations:
    """Adds declarations to a definition. A later file may declare a name again."""

    def __init__(self, definition: Definition) -> None:
        self.definition = definition

    def read(self, kind: str, rest: Line, span: Span) -> None:
        if not getattr(self, kind)(rest, span):
            raise error(f"this is not how '{kind}' is written", span, EXAMPLES[kind])
        self.definition.declarations.append(span)

    def phrases(self, line: Line, span: Span) -> bool:
        left, symbol = line.cut(":") or (line, line[:0])
        names = left.split(",")
        if not re.fullmatch(r"\w+\*?", symbol.outline) or not all(map(_is_name, names)):
            return False
        for name in names:
            _check_new(name.span, self.definition.phrases.get(name.outline))
            self.definition.phrases[name.outline] = symbol.span
        return True

    def weight(self, line: Line, span: Span) -> bool:
        pairs = [piece.cut(r"\s+") for piece in line.split(",")]
        for pair in pairs:
            if not pair or not re.fullmatch(r"\d{1,6}(\.\d+)?", pair[1].outline):
                return False
            self.definition.weights[pair[0].outline] = float(pair[1].outline), pair[0].span
        return True

    def draw(self, line: Line, span: Span) -> bool:
        name, term = line.cut(EQUALS) or (line, None)
        if term is None or not re.fullmatch(r"\w+(\.\w+)?", name.outline):
            return False
        self.definition.draws[name.outline] = Equation(name.span, term.span, span)
        return True

    def variable(self, line: Line, span: Span) -> bool:
        self.definition.variables.append(line.span)
        return _is_name(line)

    def binder(self, line: Line, span: Span) -> bool:
        pattern, rest = line.cut(":") or (line, line[:0])
        pairs = [piece.cut(r"\bin\b") for piece in rest.split(",")]
        scopes = tuple((p[0].span, p[1].span) for p in pairs if p and all(map(_is_name, p)))
        self.definition.binders.append(Binder(pattern.span, scopes, span))
        return len(scopes) == len(pairs)

    def form(self, line: Line, span: Span) -> bool:
        return self._equation(self.definition.forms, line, span)

    def context(self, line: Line, span: Span) -> bool:
        return self._equation(self.definition.contexts, line, span)

    def _equation(self, table: dict[str, Equation], line: Line, span: Span) -> bool:
        name, right = line.cut(EQUALS) or (line, None)
        if right is None or not _is_name(name):
            return False
        for other in (self.definition.forms, self.definition.contexts):
            _check_new(name.span, other[name.outline].name if name.outline in other else None)
        table[name.outline] = Equation(name.span, right.span, span)
        return True


def _is_name(line: Line) -> bool:
    text = line.outline
    return text.isidentifier() and not keyword.iskeyword(text) and not text.startswith("_")


def _check_new(name: Span, earlier: Span | None) -> None:
    if earlier and earlier.source is name.source:
        raise error(f"'{name.text}' is already declared, on line {earlier.line}", name)
