"""Colours text in the rule notation."""

from __future__ import annotations

from pygments.token import Token

from semwb.render.paint import Paint
from semwb_highlighting.lexer import RulesLexer

ROLES = {
    Token.Comment: "faint",
    Token.Punctuation.Marker: "faint",
    Token.Keyword: "keyword",
    Token.Operator.Word: "keyword",
    Token.Name.Function: "name",
    Token.Name.Class: "name",
    Token.String: "literal",
    Token.Number: "literal",
}


def highlighted(rules: str, paint: Paint) -> str:
    pieces = []
    for _, token, text in RulesLexer().get_tokens_unprocessed(rules):
        role = next((role for kind, role in ROLES.items() if token in kind), None)
        pieces.append(paint(text, role) if role else text)
    return "".join(pieces)
