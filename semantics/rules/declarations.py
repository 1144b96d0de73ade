"""Reads the one-line declarations: metavariables, hints, binders, forms and the like."""

from __future__ import annotations

import keyword
import re
from collections.abc import Callable

from semantics.rules.lines import Line
from semantics.rules.notation import Binder, Claim, Definition, Equation, Pattern, Scope
from semantics.text.diagnostics import error
from semantics.text.source import Span

EQUALS = r"(?<![=!<>:])=(?!=)"
EXAMPLES = {
    "phrases": "phrases a, b: expression",
    "weight": "weight T-Let 4, T-Rec 0.5",
    "draw": 'draw NAME = choices.pick(["x", "y"])',
    "variable": "variable Var",
    "binder": "binder `let x = a in b`: x in b",
    "pattern": "pattern As(x, p): x, p",
    "label": "label Get.field, Record.labels",
    "form": "form value = `n` | `fun x => e`",
    "context": "context E = `E + e` | `value + E`",
    "open": "open type",
    "subset": "subset chapter-2 = chapter-1 with If, While",
    "equal": "equal type up to renaming",
    "typeset": 'typeset "fun" as \\lambda',
}


class Declarations:
    """Adds declarations to a definition. A later file may declare a name again."""

    def __init__(self, definition: Definition, claim: Callable[[Line], Claim]) -> None:
        """`claim` reads an instance of a judgment."""
        self.definition, self.claim = definition, claim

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
        self.definition.variables.append(tuple(each.span for each in line.split(",")))
        return all(re.fullmatch(r"\w+(\.\w+)?", each.outline) for each in line.split(","))

    def label(self, line: Line, span: Span) -> bool:
        self.definition.labels.extend(each.span for each in line.split(","))
        return all(re.fullmatch(r"\w+\.\w+", each.outline) for each in line.split(","))

    def binder(self, line: Line, span: Span) -> bool:
        pattern, rest = line.cut(":") or (line, line[:0])
        scopes = list(map(_scope, rest.split(",")))
        self.definition.binders.append(Binder(pattern.span, tuple(filter(None, scopes)), span))
        return all(scopes)

    def pattern(self, line: Line, span: Span) -> bool:
        pattern, rest = line.cut(":") or (line, line[:0])
        names = [] if rest.outline == "none" else rest.split(",")
        self.definition.patterns.append(Pattern(pattern.span, tuple(n.span for n in names)))
        return all(map(_is_name, names))

    def open(self, line: Line, span: Span) -> bool:
        self.definition.open_sorts.append(line.span)
        return _is_name(line)

    def equal(self, line: Line, span: Span) -> bool:
        sort, rest = line.cut(r"\s+") or (line, line[:0])
        self.definition.renamed_sorts.append(sort.span)
        return _is_name(sort) and rest.outline.split() == ["up", "to", "renaming"]

    def typeset(self, line: Line, span: Span) -> bool:
        from semantics.rules.typesetting import read_typeset

        if not (sides := line.cut(r"\sas\s+(?=\?+$)")):
            return False
        arrows = [judgment.arrow for judgment in self.definition.judgments.values()]
        new = read_typeset(sides[0], sides[1].span, span, arrows, self.claim)
        if old := self.definition.typesets.get(key := (new.kind, new.outline.anonymous)):
            _check_new(new.left, old.left)
            self.definition.declarations.remove(old.span)
        self.definition.typesets[key] = new
        return True

    def subset(self, line: Line, span: Span) -> bool:
        name, right = line.cut(EQUALS) or (line, None)
        if right is None or not re.fullmatch(r"[\w-]+", name.outline) or name.outline == "all":
            return False
        earlier = self.definition.subsets.get(name.outline)
        _check_new(name.span, earlier.name if earlier else None)
        self.definition.subsets[name.outline] = Equation(name.span, right.span, span)
        return True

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


def _scope(clause: Line) -> Scope | None:
    left, right = clause.cut(r"\bin\b") or (clause, clause[:0])
    variable, name = left.cut(r"\s+") or (None, left)
    body = right if _is_name(right) else right.after("later") or right
    is_right = all(map(_is_name, [name, body, variable or name]))
    kind = variable.span if variable else None
    return Scope(name.span, body.span, kind, body is not right) if is_right else None


def _is_name(line: Line) -> bool:
    text = line.outline
    return text.isidentifier() and not keyword.iskeyword(text) and not text.startswith("_")


def _check_new(name: Span, earlier: Span | None) -> None:
    if earlier and earlier.source is name.source:
        raise error(f"'{name.text}' is already declared, on line {earlier.line}", name)
