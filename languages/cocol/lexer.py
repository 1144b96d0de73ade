"""The symbols of an .atg file.

They are read one at a time, on demand, because host code lies between them in any language.
"""

from __future__ import annotations

import re

import attrs

from semantics.text.diagnostics import Rejected, error, shortened, strange_character
from semantics.text.source import Source, Span

SECTIONS = ("CHARACTERS", "TOKENS", "PRAGMAS", "NAMES", "COMMENTS", "IGNORE", "IGNORECASE")
SECTIONS_AND_PRODUCTIONS = (*SECTIONS, "PRODUCTIONS")
CLOSERS = {"(*": "*)", "/*": "*/"}
ESCAPES = dict(zip("\\'\"0abfnrtv", "\\'\"\0\a\b\f\n\r\t\v", strict=True))
ABOUT_ESCAPES = "strings have no escapes, unless --escapes is given"

# `$C` and `$namespace=Name` are options of Coco/R.
BLANKS = re.compile(r"(?:\s+|//[^\n]*|\$\w+(?:=[\w.:-]+|[+-])?)*+")
SYMBOL = re.compile(
    r"(?P<name>[A-Za-z_][A-Za-z0-9_]*)|(?P<number>[0-9]+)|\(\.|<\.|\.\.|[=.|+\-()\[\]{}<]"
)
STRING = re.compile(r""""[^"\n]*"|'[^'\n]*'""")
ESCAPED_STRING = re.compile(r""""(?:\\.|[^"\\\n])*+"|'(?:\\.|[^'\\\n])*+'""")

# A string of any host language. An apostrophe inside a word, as in a comment's "don't", opens none.
HOST_STRING = "|".join(
    [
        r'"""(?s:.*?)"""',
        r"'''(?!'|[\w ]*'[),;])(?s:.*?)'''",  # not Pascal's '''' or '''tis'
        r'@"[^"]*"',  # C#
        r"'[^'\n]*\\'(?=\s*[),;+]|\s+\.\))",  # Pascal, which has no escapes
        rf"(?<!\w)[bBfFrRuUL]{{0,2}}(?:{ESCAPED_STRING.pattern})",
    ]
)
IN_ACTION = re.compile(
    rf"(?P<end>\.\))|{HOST_STRING}|/\*(?s:(?!/\*).)*?\*/|(?://|#(?!\d))(?:(?!\.\))[^\n'\"])*"
)
IN_DOTTED_ATTRIBUTES = re.compile(rf"(?P<end>\.>)|{HOST_STRING}")
# The `>` of `p->next` or of `List<int> items` does not end the attributes.
IN_ATTRIBUTES = re.compile(
    rf"{HOST_STRING}|->(?=\w)|<[\w\s,.:?*\[\]]*>(?=[\w\s,&*()\[\]]*>)|(?P<end>>)|(?P<stop>\(\.)"
)
IN_RESOLVER = re.compile(rf"{HOST_STRING}|[()]")
IN_HOST_TEXT = re.compile(
    rf"{HOST_STRING}|(?P<comment>/\*|\(\*(?![\w*]*[)\[]))|(?P<remark>^[ \t]*//.*)|(?://|#).*"
    r"|(?P<word>(?<![\w.])\w+)|\S",
    re.MULTILINE,
)


@attrs.frozen
class Symbol:
    """`kind` is "name", "number", "string", "action", "attributes", "end", or a punctuation mark.

    The span of an action or of attributes leaves their brackets out.
    """

    kind: str
    text: str
    span: Span


class Lexer:
    def __init__(self, source: Source, escapes: bool) -> None:
        self.source, self.text, self.escapes = source, source.text, escapes
        self.position = 0

    def span(self, start: int, end: int) -> Span:
        return Span(self.source, start, end)

    def next(self) -> Symbol:
        self._skip_comments()
        start = self.position
        if start == len(self.text):
            end = len(self.text.rstrip())
            return Symbol("end", "", self.span(end, end))
        if self.text[start] in "\"'":
            return self._string()
        if not (found := SYMBOL.match(self.text, start)):
            raise Rejected(strange_character(self.span(start, start + 1)))
        self.position = found.end()
        match found[0]:
            case "(.":
                return self._host_code("action", found, IN_ACTION, ".)")
            case "<.":
                return self._host_code("attributes", found, IN_DOTTED_ATTRIBUTES, ".>")
            case "<":
                return self._host_code("attributes", found, IN_ATTRIBUTES, ">")
        return Symbol(found.lastgroup or found[0], found[0], self.span(*found.span()))

    def host_text(self, until: tuple[str, ...]) -> Span | None:
        """Skip to the first of these words outside strings and comments. Return None if none comes.

        The span returned is the text that was skipped, less the comments at its two ends.
        """
        self._skip_comments()
        start = end = position = self.position
        while found := IN_HOST_TEXT.search(self.text, position):
            if found["word"] in until:
                self.position = found.start()
                return self.span(start, end)
            position = found.end()
            if found["comment"] and (after := self._end_of_comment(found.start())):
                position = after
            elif not found["remark"]:
                end = position
        return None

    def resolver(self) -> Span:
        """Skip the condition of `IF ( ... )`, whose opening bracket has just been read."""
        start, depth = self.position - 1, 0
        for found in IN_RESOLVER.finditer(self.text, start):
            depth += (found[0] == "(") - (found[0] == ")")
            if not depth:
                self.position = found.end()
                return self.span(start, found.end())
        raise self._left_open(start, "(", ")")

    def _skip_comments(self) -> None:
        while True:
            blanks = BLANKS.match(self.text, self.position)
            self.position = start = blanks.end() if blanks else self.position
            if (opener := self.text[start : start + 2]) not in CLOSERS:
                return
            # Comments nest. One that is not closed when read so ends at its first closer.
            first_end = self.text.find(CLOSERS[opener], start + 2) + 2
            self.position = self._end_of_comment(start) or first_end
            if self.position <= start + 1:
                raise self._left_open(start, opener, CLOSERS[opener])

    def _end_of_comment(self, start: int) -> int | None:
        opener, depth = self.text[start : start + 2], 0
        brackets = re.compile(f"{re.escape(opener)}|{re.escape(CLOSERS[opener])}")
        for found in brackets.finditer(self.text, start):
            depth += 1 if found[0] == opener else -1
            if not depth:
                return found.end()
        return None

    def _string(self) -> Symbol:
        start = self.position
        if not (found := (ESCAPED_STRING if self.escapes else STRING).match(self.text, start)):
            raise error("this string is not closed on its line", self.span(start, start + 1))
        self.position = found.end()
        text, span = found[0][1:-1], self.span(*found.span())
        return Symbol("string", _unescaped(text, span) if self.escapes else text, span)

    def _host_code(
        self, kind: str, opener: re.Match[str], pieces: re.Pattern[str], closer: str
    ) -> Symbol:
        for found in pieces.finditer(self.text, opener.end()):
            if found.lastgroup == "stop":
                break
            if found.lastgroup == "end":
                self.position = found.end()
                return Symbol(kind, opener[0], self.span(opener.end(), found.start()))
        raise self._left_open(opener.start(), opener[0], closer)

    def _left_open(self, start: int, opener: str, closer: str) -> Rejected:
        span = self.span(start, start + len(opener))
        return error(f"this '{opener}' is never closed by '{closer}'", span)


def _unescaped(text: str, span: Span) -> str:
    def character(escape: re.Match[str]) -> str:
        if len(escape[1]) > 1:
            return chr(int(escape[1][1:], 16))
        if escape[1] not in ESCAPES:
            raise error(f"there is no escape {escape[0]}", span)
        return ESCAPES[escape[1]]

    return re.sub(r"\\([ux][0-9a-fA-F]{4}|.)", character, text)


class Symbols:
    """A lexer with one symbol of lookahead."""

    def __init__(self, lexer: Lexer) -> None:
        self.lexer = lexer
        self.last = self.ahead = lexer.next()

    def at(self, *wanted: str) -> bool:
        """Whether the next symbol is of one of these kinds, or is one of these keywords."""
        ahead = self.ahead
        is_keyword = ahead.kind == "name" and ahead.text.isupper() and ahead.text in wanted
        return is_keyword or ahead.kind in wanted

    def take(self) -> Symbol:
        self.last, self.ahead = self.ahead, self.lexer.next()
        return self.last

    def accept(self, wanted: str) -> Symbol | None:
        return self.take() if self.at(wanted) else None

    def expect(self, wanted: str) -> Symbol:
        if not self.at(wanted):
            raise self.unexpected(f"a {wanted}" if wanted.islower() else f"'{wanted}'")
        return self.take()

    def unexpected(self, expected: str, hint: str = "") -> Rejected:
        ahead = self.ahead
        if ahead.kind == "end":
            return error(f"expected {expected}, but the file ends", ahead.span, hint)
        text = shortened(ahead.span.text if ahead.kind == "string" else f"'{ahead.text}'", 30)
        if ahead.kind == "=":
            hint = "is the '.' missing at the end of the declaration before?"
        return error(f"expected {expected}, but found {text}", ahead.span, hint)
