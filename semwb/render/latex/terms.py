"""Typesets a rule's Python as mathematics, or as code where it has no mathematical form."""

from __future__ import annotations

import ast
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from semantics.definition.language import Language
from semantics.grammars.stems import PRIME, stem_of
from semantics.rules.arithmetic import product
from semantics.rules.metavariables import RulesFile
from semantics.runtime.limits import bounded
from semantics.syntax.tree import is_constructor
from semantics.text.source import Span
from semwb.render.latex import phrases
from semwb.render.latex.escaping import code
from semwb.render.latex.phrases import Hole, Literal, Shape
from semwb.render.latex.variables import metavariable, plain, word

LOOSEST, OR, AND, NOT, RELATION, BITS, SUM, PRODUCT, SIGN, ATOM = range(10)
OPERATORS: dict[type, tuple[str, int]] = {
    ast.Or: (r"\lor", OR),
    ast.And: (r"\land", AND),
    ast.Not: (r"\lnot", NOT),
    ast.Add: ("+", SUM),
    ast.Sub: ("-", SUM),
    ast.Mult: (r"\times", PRODUCT),
    ast.Div: ("/", PRODUCT),
    ast.FloorDiv: (r"\mathbin{/\!/}", PRODUCT),
    ast.Mod: (r"\bmod", PRODUCT),
    ast.BitOr: (r"\mid", BITS),
    ast.BitAnd: (r"\mathbin{\&}", BITS),
    ast.BitXor: (r"\oplus", BITS),
    ast.LShift: (r"\ll", BITS),
    ast.RShift: (r"\gg", BITS),
    ast.USub: ("-", SIGN),
}
RELATIONS: dict[type, str] = {
    ast.Eq: "=",
    ast.NotEq: r"\neq",
    ast.Lt: "<",
    ast.LtE: r"\leq",
    ast.Gt: ">",
    ast.GtE: r"\geq",
    ast.Is: r"\equiv",
    ast.IsNot: r"\not\equiv",
    ast.In: r"\in",
    ast.NotIn: r"\notin",
}
BRACKETS: dict[type, tuple[str, str]] = {
    **dict.fromkeys([ast.List, ast.ListComp], ("[", "]")),
    **dict.fromkeys([ast.Set, ast.SetComp], (r"\{", r"\}")),
    **dict.fromkeys([ast.Tuple, ast.GeneratorExp], ("(", ")")),
}
ANYTHING = r"\_"
Shown = tuple[str, int]
"""A piece of LaTeX and its precedence level."""


def keyword(text: str) -> str:
    return rf"\mathrel{{{word(text)}}}"


def commas(items: Iterable[str]) -> str:
    return r",\allowbreak ".join(items)


def _is_plain_piece(piece: ast.expr) -> bool:
    return not isinstance(piece, ast.FormattedValue) or (
        piece.conversion < 0 and not piece.format_spec
    )


class Typesetter:
    """Typesets the terms, patterns and effects of one rule."""

    def __init__(self, language: Language, variables: Mapping[str, str]) -> None:
        self.language, self.variables = language, variables
        self.vocabulary = language.ruleset.vocabulary

    def show(self, tree: ast.AST, level: int = LOOSEST) -> str:
        latex, own = self.phrase(tree, may_be_bare=False) or self.shown(tree)
        return latex if own >= level else f"({latex})"

    def subject(self, tree: ast.AST) -> str:
        """Typeset the subject of a judgment.

        As on paper, a phrase that is just a variable or a numeral is written `x` or `z`, without
        its constructor.
        """
        phrase = self.phrase(tree, may_be_bare=True)
        return phrase[0] if phrase else self.show(tree, BITS)

    def each(self, trees: Iterable[ast.AST]) -> str:
        return commas(map(self.show, trees))

    def shown(self, tree: ast.AST) -> Shown:
        if isinstance(tree, ast.pattern):
            return self.pattern(tree)
        shown = self.atom(tree)
        return (shown, ATOM) if shown else self.compound(tree)

    def name(self, name: str | None) -> str:
        if name is None or name == "_":
            return ANYTHING
        if name in self.variables:
            return self.variables[name]
        return (
            word(name)
            if name[0].isupper() or name == "done"
            else metavariable(name)
            if PRIME in name
            else plain(name)
        )

    def atom(self, tree: ast.AST) -> str | None:
        match tree:
            case ast.Name(name):
                return self.name(name)
            case ast.Constant(bool() | None as value):
                return word(str(value).lower())
            case ast.Constant(int(value)):
                return str(value)
            case ast.Constant(str(text)) if '"' not in text:
                return code(f'"{repr(text)[1:-1]}"')
            case ast.Constant():
                return code(ast.unparse(tree))
            case ast.Attribute(owner, field):
                return f"{self.show(owner, ATOM)}.\\penalty500 {plain(field)}"
            case ast.Subscript(owner, index):
                return f"{self.show(owner, ATOM)}[{self.show(index)}]"
            case ast.Slice(low, high, None):
                return ":".join(self.show(end) if end else "" for end in (low, high))
            case ast.Starred(items):
                return f"{{*}}{self.show(items, ATOM)}"
            case ast.Tuple([only]):
                return f"({self.show(only)},)"
            case ast.List(items) | ast.Tuple(items) | ast.Set(items):
                return self.each(items).join(BRACKETS[type(tree)])
            case ast.Dict(keys, values) if all(keys):
                return self.mapping([key for key in keys if key], values)
            case ast.Dict([None, *keys], [base, *values]) if keys and all(keys):
                pairs = zip(keys, values, strict=True)
                added = [rf"{self.show(k)} \mapsto {self.show(v)}" for k, v in pairs if k]
                return f"{self.show(base, ATOM)}[{commas(added)}]"
            case (
                ast.ListComp(item, loops) | ast.SetComp(item, loops) | ast.GeneratorExp(item, loops)
            ):
                return rf"{self.show(item)} \mid {self.each(loops)}".join(BRACKETS[type(tree)])
            case ast.comprehension(target, items, tests):
                source = rf"{self.show(target)} \in {self.show(items, BITS)}"
                return commas([source, *map(self.show, tests)])
        return None

    def mapping(self, keys: Sequence[ast.AST], values: Sequence[ast.AST]) -> str:
        pairs = [
            rf"{self.show(k)} \mapsto {self.show(v)}" for k, v in zip(keys, values, strict=True)
        ]
        return rf"\{{{commas(pairs)}\}}" if pairs else r"\varnothing "

    def compound(self, tree: ast.AST) -> Shown:
        match tree:
            case ast.Call(ast.Name(name), [z], []) if self.means(name, bounded):
                return self.shown(z)  # `bounded` only checks the size of its argument
            case ast.Call(ast.Name(name), [m, n], []) if self.means(name, product):
                return self.shown(ast.BinOp(m, ast.Mult(), n))
            case ast.Call(function, arguments, named) if all(each.arg for each in named):
                pairs = [(each.arg or "", each.value) for each in named]
                return self.application(function, arguments, pairs), ATOM
            case ast.JoinedStr(pieces) if pieces and all(map(_is_plain_piece, pieces)):
                shown = [
                    self.show(p.value if isinstance(p, ast.FormattedValue) else p, PRODUCT)
                    for p in pieces
                ]
                return r" \cdot ".join(shown), SUM
            case ast.BinOp(base, ast.Pow(), exponent):
                return f"{{{self.show(base, ATOM)}}}^{{{self.show(exponent)}}}", SIGN
            case ast.BinOp(left, operator, right) if type(operator) in OPERATORS:
                symbol, level = OPERATORS[type(operator)]
                # Bitwise operators share one level here but not in Python, so bracket nested ones.
                first = self.show(left, level + 1 if level == BITS else level)
                return f"{first} {symbol} {self.show(right, level + 1)}", level
            case ast.BoolOp(connective, operands):
                symbol, level = OPERATORS[type(connective)]
                return f" {symbol} ".join(self.show(each, level + 1) for each in operands), level
            case ast.UnaryOp(sign, operand) if type(sign) in OPERATORS:
                symbol, level = OPERATORS[type(sign)]
                return f"{{{symbol}}}{self.show(operand, ATOM)}", level
            case ast.Compare(left, relations, others):
                links = zip(relations, others, strict=True)
                rest = [f"{RELATIONS[type(r)]} {self.show(other, BITS)}" for r, other in links]
                return " ".join([self.show(left, BITS), *rest]), RELATION
            case ast.IfExp(test, then, otherwise):
                parts = [self.show(then, OR), keyword("if"), self.show(test, OR), keyword("else")]
                return " ".join([*parts, self.show(otherwise)]), LOOSEST
            case ast.Assign(targets, value):
                return " := ".join(map(self.show, [*targets, value])), LOOSEST
            case ast.Expr(value):
                return self.shown(value)
        return code(ast.unparse(tree)), ATOM if isinstance(tree, ast.JoinedStr) else LOOSEST

    def means(self, name: str, function: object) -> bool:
        return name not in self.variables and self.vocabulary.get(name) is function

    def application(
        self, function: ast.AST, arguments: Sequence[ast.AST], named: Iterable[tuple[str, ast.AST]]
    ) -> str:
        pairs = [f"{plain(name)}{{=}}{self.show(value, BITS)}" for name, value in named]
        inside = commas([*map(self.show, arguments), *pairs])
        return f"{self.show(function, ATOM)}(\\penalty500 {inside})"

    def pattern(self, tree: ast.pattern) -> Shown:
        match tree:
            case ast.MatchAs(None, name):
                return self.name(name), ATOM
            case ast.MatchAs(ast.MatchClass(cls, [], []), name):
                return f"{self.name(name)}\\,{{:}}\\,{self.show(cls)}", BITS
            case ast.MatchAs(inner, name) if inner:
                return f"{self.show(inner, BITS)} {keyword('as')} {self.name(name)}", RELATION
            case ast.MatchValue(value):
                return self.shown(value)
            case ast.MatchSingleton(value):
                return self.shown(ast.Constant(value))
            case ast.MatchStar(name):
                return f"{{*}}{self.name(name)}", ATOM
            case ast.MatchSequence(items):
                # A pattern does not tell lists from tuples. Most with two or more parts are tuples.
                is_list = len(items) < 2 or any(isinstance(item, ast.MatchStar) for item in items)
                return self.each(items).join(BRACKETS[ast.List if is_list else ast.Tuple]), ATOM
            case ast.MatchMapping(keys, values):
                return self.mapping(keys, values), ATOM
            case ast.MatchClass(cls, parts, fields, values):
                return self.application(cls, parts, zip(fields, values, strict=True)), ATOM
            case ast.MatchOr(alternatives):
                return r" \mid ".join(self.show(each, SUM) for each in alternatives), BITS
        return code(ast.unparse(tree)), LOOSEST

    # Phrases

    def phrase(self, tree: ast.AST, may_be_bare: bool) -> Shown | None:
        if quoted := getattr(tree, "quoted", None):
            return self.quoted(quoted), ATOM if " " not in quoted.text else BITS
        shape = self.shape(tree)
        latex = shape and phrases.in_own_syntax(shape, self.language, may_be_bare)
        return (latex, RELATION) if latex else None

    def quoted(self, phrase: Span) -> str:
        """Typeset a phrase in backquotes as it is written, with its metavariables in italics."""
        assert isinstance(phrase.source, RulesFile)
        known = phrase.source.metavariables.symbols
        pieces = re.findall(r"\s+|(?<!\w)[^\W\d]\w*'*|\w+|[^\w\s]+", phrase.text[1:-1].strip())
        return "".join(
            r"\;\allowbreak "
            if piece.isspace()
            else f"{{{metavariable(piece)}}}"
            if stem_of(piece, known)
            else code(piece)
            for piece in pieces
        )

    def shape(self, tree: ast.AST) -> Shape | None:
        match tree:
            case ast.Call(ast.Name(name), parts, []) | ast.MatchClass(ast.Name(name), parts, []):
                cls: Any = self.vocabulary.get(name)
                if is_constructor(cls) and len(parts) == len(cls.__match_args__):
                    return Shape(cls, tuple(map(self.part, parts)))
        return None

    def part(self, tree: ast.AST) -> phrases.Part:
        match tree:
            case ast.Tuple(items) | ast.MatchSequence(items):
                if not any(isinstance(item, ast.Starred | ast.MatchStar) for item in items):
                    return tuple(map(self.part, items))
            case (
                ast.Constant(value)
                | ast.MatchSingleton(value)
                | ast.MatchValue(ast.Constant(value))
            ):
                return Literal(value)
        return self.shape(tree) or Hole(self.show(tree, ATOM))
