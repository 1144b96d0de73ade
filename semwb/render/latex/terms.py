"""Typesets a rule's Python as mathematics, or as code where it has no mathematical form."""

from __future__ import annotations

import ast
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import attrs

from semantics.definition.language import Language
from semantics.grammars.quotes import WORD
from semantics.grammars.stems import stem_of
from semantics.rules.arithmetic import product
from semantics.rules.metavariables import RulesFile
from semantics.rules.notation import Typesets
from semantics.rules.typesetting import is_starred, taken_apart
from semantics.runtime.limits import bounded
from semantics.syntax.tree import is_constructor
from semantics.text.source import Span
from semwb.render.latex import phrases
from semwb.render.latex.escaping import code
from semwb.render.latex.formulas import (
    AND,
    ATOM,
    BITS,
    LOOSEST,
    NOT,
    OR,
    PRODUCT,
    RELATION,
    SIGN,
    SUM,
    Formula,
    commas,
)
from semwb.render.latex.phrases import Hole, Literal, Shape
from semwb.render.latex.sets import SET_OPERATORS, SET_RELATIONS, is_set
from semwb.render.latex.style import Piece, Symbol
from semwb.render.latex.syntax import syntax_of
from semwb.render.latex.variables import has_bar, keyword, plain, word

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
QUANTIFIERS = {"all": r"\forall", "any": r"\exists"}
ANYTHING = r"\_"
Shown = tuple[str, int]
"""A piece of LaTeX and its precedence level."""


def _is_plain_piece(piece: ast.expr) -> bool:
    return not isinstance(piece, ast.FormattedValue) or (
        piece.conversion < 0 and not piece.format_spec
    )


class Typesetter:
    """Typesets the terms, patterns and effects of one rule."""

    def __init__(self, language: Language, variables: Mapping[str, str]) -> None:
        syntax = syntax_of(language)
        self.syntax, self.style, self.variables = syntax, syntax.style, variables
        self.functions = syntax.functions
        self.sets: set[str] = set()
        """The variables that are known to hold sets."""
        self.used: set[str] = set()
        """The variables that are written more than once."""
        self.plugs: dict[str, str] = {}
        """The evaluation context that each variable fills, if it came from a split."""
        self._formulas: dict[ast.AST, Formula] = {}

    def show(self, tree: ast.AST, level: int = LOOSEST) -> str:
        return self.formula(tree).at(level)

    def formula(self, tree: ast.AST) -> Formula:
        if tree not in self._formulas:
            head, trees = taken_apart(tree)
            parts = tuple(map(self.formula, trees))
            own = None if head in self.variables else self.style.applied(Typesets.TERM, head, parts)
            own = own or Formula(*(self.phrase(tree, may_be_bare=False) or self.shown(tree)))
            self._formulas[tree] = attrs.evolve(own, head=head, parts=parts)
        return self._formulas[tree]

    def subject(self, tree: ast.AST) -> str:
        return self.bare(tree).at(BITS)

    def bare(self, tree: ast.AST) -> Formula:
        """Typeset the subject of a judgment.

        As on paper, a phrase that is just a variable or a numeral is written `x` or `z`, without
        its constructor.
        """
        phrase = self.phrase(tree, may_be_bare=True)
        return Formula(phrase[0], max(phrase[1], BITS)) if phrase else self.formula(tree)

    def is_set(self, *trees: ast.AST) -> bool:
        return any(is_set(tree, self.functions, self.sets) for tree in trees)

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
        if name not in self.functions or name in self.style.names:
            return word(name) if name == "done" else self.style.metavariable(name)
        return word(name) if name[0].isupper() else plain(name)

    def atom(self, tree: ast.AST) -> str | None:
        match tree:
            case ast.Name(name):
                return self.name(name)
            case ast.Constant(bool() | None as value):
                return word(str(value).lower())
            case ast.Constant(int(value)):
                return str(value)
            case ast.Constant(str(text)) if self.is_typeset_string(text):
                return f"{{{self.style.tokens[text]}}}"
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
                return _starred(self.show(items, ATOM))
            case ast.Tuple([only]):
                return f"({self.show(only)},)"
            case ast.Set(items) if any(map(is_starred, items)):
                return None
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
                return self.comprehension(item, loops).join(BRACKETS[type(tree)])
            case ast.DictComp(key, value, loops):
                return rf"\{{{self.show(key)} \mapsto {self.show(value)} \mid {self.each(loops)}\}}"
            case ast.comprehension(target, items, tests):
                source = rf"{self.show(target)} \in {self.show(items, BITS)}"
                return commas([source, *map(self.show, tests)])
        return None

    def comprehension(self, item: ast.expr, loops: Sequence[ast.comprehension]) -> str:
        return rf"{self.show(item)} \mid {self.each(loops)}"

    def is_typeset_string(self, text: str) -> bool:
        """A line for a keyword is about phrases, and not about a string that is spelt alike."""
        return text in self.style.tokens and text not in self.syntax.grammar.keywords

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
            case ast.Call() if customary := self.customary(tree):
                return customary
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
            case ast.Set(items):
                sets = [i.value if isinstance(i, ast.Starred) else ast.Set([i]) for i in items]
                return r" \cup ".join(self.show(each, SUM) for each in sets), BITS
            case ast.BinOp(left, operator, right) if self.is_set(tree):
                symbol = SET_OPERATORS[type(operator)]
                return f"{self.show(left, SUM)} {symbol} {self.show(right, SUM)}", BITS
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
                links = zip(relations, [left, *others], others, strict=False)
                rest = [f"{self.relation(*link)} {self.show(link[-1], BITS)}" for link in links]
                return " ".join([self.show(left, BITS), *rest]), RELATION
            case ast.IfExp(test, then, otherwise):
                parts = [self.show(then, OR), keyword("if"), self.show(test, OR), keyword("else")]
                return " ".join([*parts, self.show(otherwise)]), LOOSEST
            case ast.Assign(targets, value):
                return " := ".join(map(self.show, [*targets, value])), LOOSEST
            case ast.Expr(value):
                return self.shown(value)
        return code(ast.unparse(tree)), ATOM if isinstance(tree, ast.JoinedStr) else LOOSEST

    def relation(self, relation: ast.cmpop, left: ast.expr, right: ast.expr) -> str:
        symbols = RELATIONS | SET_RELATIONS if self.is_set(left, right) else RELATIONS
        return symbols[type(relation)]

    def customary(self, call: ast.Call) -> Shown | None:
        """Typeset a call for which mathematics has a notation of its own."""
        match call:
            case ast.Call(ast.Name(name), [phrase], []) if name in self.plugs:
                return f"{self.plugs[name]}[{self.show(phrase)}]", ATOM
            case ast.Call(ast.Attribute(owner, "keys"), [], []):
                return rf"\mathrm{{dom}}({self.show(owner)})", ATOM
            case ast.Call(ast.Name(name)) if name in self.style.names:
                return None
            case ast.Call(ast.Name(name), [items], []) if self.means(name, len):
                return rf"\lvert {self.show(items)}\rvert ", ATOM
            case ast.Call(ast.Name(name), [], []) if self.means(name, set, frozenset):
                return r"\varnothing ", ATOM
            case ast.Call(ast.Name(name), [ast.GeneratorExp(item, loops)], []):
                if self.means(name, all, any):
                    return rf"{QUANTIFIERS[name]}\,{self.each(loops)}.\;{self.show(item)}", LOOSEST
                if self.means(name, tuple, list):
                    return self.shown(ast.ListComp(item, loops))
                return f"{self.name(name)}({self.comprehension(item, loops)})", ATOM
        return None

    def means(self, name: str, *functions: object) -> bool:
        meaning = None if name in self.variables else self.functions.get(name)
        return any(meaning is function for function in functions)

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
                return f"{self.show(inner, SUM)} {keyword('as')} {self.name(name)}", BITS
            case ast.MatchValue(value):
                return self.shown(value)
            case ast.MatchSingleton(value):
                return self.shown(ast.Constant(value))
            case ast.MatchStar(name) if name in self.syntax.definition.forms:
                return rf"\overline{{{self.name(name)}}}", ATOM
            case ast.MatchStar(name):
                return _starred(self.name(name)), ATOM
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
            return self.quoted(quoted), ATOM if _is_closed(_inside(quoted)) else BITS
        head, parts = taken_apart(tree)
        if self.style.templates(Typesets.TERM, head) or not (shape := self.shape(tree)):
            return None
        if latex := phrases.in_own_syntax(shape, self.syntax.language, may_be_bare):
            return latex, RELATION
        return self.declared(shape.constructor, parts, may_be_bare)

    def declared(self, node: Any, parts: Sequence[ast.AST], may_be_bare: bool) -> Shown | None:
        """Typeset a node by putting its parts into its production."""
        if ways := self.keywords(node.__name__, parts):
            return r" \mid ".join(ways), BITS if len(ways) > 1 else ATOM
        fields = dict(zip(node.__match_args__, map(self.items, parts), strict=False))
        is_whole = len(fields) == len(node.__match_args__)
        return self.syntax.filled(node.__name__, fields, may_be_bare) if is_whole else None

    def keywords(self, node: str, parts: Sequence[ast.AST]) -> list[str]:
        """Return `true` and `false` for the pattern `Truth(p)`, unless `p` is used."""
        idle = [
            isinstance(p, ast.MatchAs) and not (p.pattern or p.name in self.used) for p in parts
        ]
        return self.syntax.keywords(node) if node and all(idle) else []

    def items(self, part: ast.AST) -> list[Formula]:
        """Return what a field holds: the items of a list that is written out, or else one part."""
        match part:
            case ast.Tuple(items) | ast.List(items) | ast.MatchSequence(items):
                return list(map(self.formula, items))
            case ast.Call(ast.Name(name), [inner], []) if self.means(name, tuple):
                return self.items(inner)
            case ast.GeneratorExp(item, loops):
                return [Formula(self.comprehension(item, loops), LOOSEST)]
        return [self.formula(part)]

    def quoted(self, phrase: Span) -> str:
        """Typeset a phrase in backquotes as it is written, with its metavariables in italics."""
        assert isinstance(phrase.source, RulesFile)
        known = phrase.source.metavariables.side_of(phrase).symbols
        pieces: list[Piece] = [
            Symbol(f"{{{self.variables.get(piece) or self.style.metavariable(piece)}}}")
            if WORD.fullmatch(piece) and stem_of(piece, known)
            else piece
            for piece in re.split(f"({WORD.pattern})", _inside(phrase))
        ]
        return self.style.phrase(pieces)

    def shape(self, tree: ast.AST) -> Shape | None:
        match tree:
            case ast.Call(ast.Name(name), parts, []) | ast.MatchClass(ast.Name(name), parts, []):
                cls: Any = self.functions.get(name)
                if is_constructor(cls) and len(parts) == len(cls.__match_args__):
                    return Shape(cls, tuple(map(self.part, parts)))
        return None

    def part(self, tree: ast.AST) -> phrases.Part:
        match tree:
            case ast.Tuple(items) | ast.MatchSequence(items):
                if not any(map(is_starred, items)):
                    return tuple(map(self.part, items))
            case (
                ast.Constant(value)
                | ast.MatchSingleton(value)
                | ast.MatchValue(ast.Constant(value))
            ):
                return Literal(value)
        return self.shape(tree) or Hole(self.show(tree, ATOM))


def _inside(quoted: Span) -> str:
    return quoted.text.split("`")[1].strip()


def _starred(items: str) -> str:
    return items if has_bar(items) else f"{{*}}{items}"


def _is_closed(text: str) -> bool:
    """True for a phrase that needs no brackets, such as `f(a, b)` or `!e`, but not `a+b`."""
    while (shorter := re.sub(r"\([^()]*\)|\[[^][]*\]|\{[^{}]*\}", "", text)) != text:
        text = shorter
    return not re.search(r"\s|\w[^\w.']+\w", text)
