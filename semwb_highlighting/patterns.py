"""The tokens of the rule notation, as regular expressions that Python and Oniguruma read alike.

No pattern looks past the end of its line, because a TextMate grammar cannot.
"""

from __future__ import annotations

import enum
import keyword


class Role(enum.StrEnum):
    """What a token is. The values are TextMate's names for scopes."""

    COMMENT = "comment.line.number-sign"
    DECLARATION = "storage.type"
    DECLARED = "entity.name.function"
    KEYWORD = "keyword.control"
    BAR = "punctuation.separator.bar"
    ARROW = "keyword.other.arrow"
    OPERATOR = "keyword.operator"
    PHRASE = "string.other.phrase"
    STRING = "string.quoted"
    LATEX = "string.unquoted.latex"
    NUMBER = "constant.numeric"
    CONSTANT = "constant.language"
    CONSTRUCTOR = "entity.name.type"
    VARIABLE = "variable.other"


def _one_of(*words: str) -> str:
    return rf"\b({'|'.join(words)})(?![\w'])"


START, GAP, END = r"^[ \t]*", r"[ \t]+", r"(?=[ \t]*(?:#|$))"
NAME, LABEL = r"[^\W\d]\w*'*", r"[\w-]+"
QUOTED = r""""(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'"""
# The quote of `b'` is a prime if a name could end there and no later one seems to end a string.
PRIMES = r"'+(?=[\s,)\]}:=.]|$)(?![^'\n]*[^\w'\n]')"
LATEX = r"(?:\\.|[^#\\\n])+?"
PHRASE_START, PHRASE_END = "`", r"`|^(?=[ \t]*(?:$|---))"
"""A phrase may take several lines. One that is left open ends at a blank line or a bar."""

CONSTANTS = ("True", "False", "None", "done")
KEYWORDS = ("where", "do", "otherwise", "raises", *sorted(set(keyword.kwlist) - set(CONSTANTS)))

# The words that begin declarations are not reserved: `state |- c ==> done` and `form => v` are
# premises. So each is known by what follows it.
DECLARATIONS: list[tuple[str, *tuple[Role, ...]]] = [
    (
        rf"{START}((?:(?:replace|remove|generate|static){GAP})*(?:rule|property)){GAP}({LABEL}){END}",
        Role.DECLARATION,
        Role.DECLARED,
    ),
    (
        rf"{START}((?:static{GAP})?(?:judgment|relation)){GAP}(\w{LABEL}|\w)"
        rf"(?:[^#\n]*?(\|-|⊢)|){GAP}\w+{GAP}([^\s#]+)(?={GAP}\w+{END})",
        Role.DECLARATION,
        Role.DECLARED,
        Role.ARROW,
        Role.ARROW,
    ),
    (
        rf"{START}(state|draw|form|context){GAP}({NAME}(?:\.\w+)?)(?=[ \t]*=(?![=>]))",
        Role.DECLARATION,
        Role.DECLARED,
    ),
    (rf"{START}(phrases)(?={GAP}{NAME}[ \t]*[,:])", Role.DECLARATION),
    (rf"{START}(weight)(?={GAP}\w[\w-]*{GAP}[\d.]+[ \t]*(?:[,#]|$))", Role.DECLARATION),
    (rf"{START}(variable|label)(?={GAP}[\w.]+(?:{END}|[ \t]*,[ \t]*\w+\.))", Role.DECLARATION),
    (rf"{START}(binder|pattern)(?={GAP}(?:`|\w+\())", Role.DECLARATION),
    (rf"{START}(open)(?={GAP}{NAME}{END})", Role.DECLARATION),
    (
        rf"{START}(equal){GAP}({NAME}){GAP}(up{GAP}to{GAP}renaming){END}",
        Role.DECLARATION,
        Role.VARIABLE,
        Role.DECLARATION,
    ),
    (
        rf"{START}(typeset){GAP}(?!\|-|⊢|,)(?:({QUOTED})|([^#\n]+?)){GAP}(as){GAP}({LATEX}){END}",
        Role.DECLARATION,
        Role.STRING,
        Role.DECLARED,
        Role.DECLARATION,
        Role.LATEX,
    ),
    (
        rf"{START}((?:extend{GAP})?pass){GAP}({LABEL})(?={END}|{GAP}(?:to|before|after|under)\b)",
        Role.DECLARATION,
        Role.DECLARED,
    ),
    (rf"{START}(subset){GAP}({LABEL})(?=[ \t]*=(?![=>]))", Role.DECLARATION, Role.DECLARED),
    (rf'{START}(extends|differs{GAP}from)(?={GAP}")', Role.DECLARATION),
    (rf"{START}(fresh)(?={GAP}{NAME}(?:[ \t]*,[ \t]*{NAME})*{END})", Role.KEYWORD),
    (rf"{START}(given)(?={GAP}[\w`({{\[])", Role.KEYWORD),
    (rf"{START}(count){GAP}(\w[\w-]*){GAP}(when)\b", Role.KEYWORD, Role.DECLARED, Role.KEYWORD),
    (rf"{START}(together)(?={GAP}for\b)", Role.KEYWORD),
]

PATTERNS: list[tuple[str, *tuple[Role, ...]]] = [
    *DECLARATIONS,
    (rf"{START}(---+){END}", Role.BAR),
    (r"(#.*)", Role.COMMENT),
    (rf"(\b(?i:[fbru]|[fb]r|r[fb])(?!{PRIMES})(?:{QUOTED})|{QUOTED})", Role.STRING),
    (rf"\b(or{GAP}error)\b", Role.KEYWORD),
    (_one_of(*CONSTANTS), Role.CONSTANT),
    (_one_of(*KEYWORDS), Role.KEYWORD),
    (r"(\d(?:[eE][-+]|[\w.])*)", Role.NUMBER),
    (r"([A-Z]\w*[a-z]\w*)(?![\w'])", Role.CONSTRUCTOR),
    (rf"({NAME})", Role.VARIABLE),
    (r"(\|-(?!>)|[⊢⇓↓→⟶⇒⟹⇝↦]|\|?[-=~]+>+\*?)", Role.ARROW),
    (r"([-+*/%@&|^~<>=!]+)", Role.OPERATOR),
]
"""Each is a regular expression and the roles of its groups. The first that matches is taken."""
