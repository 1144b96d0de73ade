"""The Pygments lexer for rules files."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence

from pygments.lexer import Lexer, RegexLexer
from pygments.token import Token, _TokenType

from semwb_highlighting.patterns import PATTERNS, PHRASE_END, PHRASE_START, Role

TOKENS = {
    Role.COMMENT: Token.Comment.Single,
    Role.DECLARATION: Token.Keyword.Declaration,
    Role.DECLARED: Token.Name.Function,
    Role.KEYWORD: Token.Keyword,
    Role.BAR: Token.Punctuation.Marker,
    Role.ARROW: Token.Operator.Word,
    Role.OPERATOR: Token.Operator,
    Role.PHRASE: Token.String.Backtick,
    Role.STRING: Token.String,
    Role.LATEX: Token.String.Other,
    Role.NUMBER: Token.Number,
    Role.CONSTANT: Token.Keyword.Constant,
    Role.CONSTRUCTOR: Token.Name.Class,
    Role.VARIABLE: Token.Name,
}

Tokens = Iterator[tuple[int, _TokenType, str]]


def _by_roles(roles: Sequence[Role]) -> Callable[[Lexer, re.Match[str]], Tokens]:
    """Return an action like Pygments' `bygroups`, which would drop the text between the groups."""

    def action(lexer: Lexer, found: re.Match[str]) -> Tokens:
        at = found.start()
        for group, role in enumerate(roles, 1):
            if found[group]:
                if at < found.start(group):
                    yield at, Token.Text, found.string[at : found.start(group)]
                yield found.start(group), TOKENS[role], found[group]
                at = found.end(group)

    return action


class RulesLexer(RegexLexer):
    """The rule notation of semwb."""

    name = "semwb rules"
    aliases = ["semwb"]
    filenames = ["*.rules", "*.pass"]
    tokens = {
        "root": [
            (rf"{PHRASE_START}[\s\S]*?(?:{PHRASE_END}|\Z)", TOKENS[Role.PHRASE]),
            *[(pattern, _by_roles(roles)) for pattern, *roles in PATTERNS],
            (r"\n|[^\S\n]+", Token.Text.Whitespace),
            (r".", Token.Punctuation),
        ]
    }
