"""Splits a rules file into logical lines, which can be cut at the notation's separators."""

from __future__ import annotations

import functools
import keyword
import re
from collections.abc import Iterator

import attrs

from semantics.grammars.stems import PRIME
from semantics.text.diagnostics import error
from semantics.text.source import Source, Span

QUOTED = r"`(?:[^`\n]|\n(?![ \t]*(?:\n|---)))+`"
STRING_OR_COMMENT = re.compile(rf""""(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|#.*|{QUOTED}""")
BEFORE_STRING = "|".join(["(?i:[fbru]|[fb]r|r[fb])", "where", "do", "error", *keyword.kwlist])
PRIMED = rf"(?<!\w)(?!(?:{BEFORE_STRING})')[^\W\d]\w*'+"
# `b'` may begin a string, unless a delimiter follows and no string that ends as strings do.
MAYBE_PRIMED = r"(?<!\w)(?i:[fbru])'+(?=[\s,)\]}:=.]|$)(?![^'\n]*[^\w'\n]')"
# A whole rule is matched so that it is passed over: a premise may begin with a variable `typeset`.
RULE_OR_LATEX = (
    r"(?m)^[ \t]*(?:(?:\w+ +)?(?:rule|property) +[\w-]+[ \t]*(?:#.*)?\n"
    r"(?:.*\n)*?[ \t]*---(?:.*\n)(?:[ \t]*(?:#.*)?\n)*.*"
    r"""|typeset[ \t](?:"(?:[^"\\\n]|\\.)*"|[^"#\n])*?[ \t]as[ \t]+(?P<latex>(?:\\.|[^#\n])*))"""
)
CLOSERS = {"(": ")", "[": "]", "{": "}"}


@attrs.frozen
class Line:
    """A logical line or a piece of one. It continues past a newline while a bracket is open."""

    span: Span
    outline: str
    """The text with strings and the contents of brackets masked by `?`, so searches skip them."""

    def __getitem__(self, part: slice) -> Line:
        """Return a slice of the line, without the blanks around it."""
        start, end, _ = part.indices(len(self.outline))
        piece = self.outline[start:end]
        start = self.span.start + start + len(piece) - len(piece.lstrip())
        return Line(Span(self.span.source, start, start + len(piece.strip())), piece.strip())

    def cut(self, mark: str) -> tuple[Line, Line] | None:
        """Return the pieces before and after the first match of the regex `mark`, or None."""
        found = re.search(mark, self.outline)
        return (self[: found.start()], self[found.end() :]) if found else None

    def after(self, word: str) -> Line | None:
        """Return the rest of the line if it begins with `word`, otherwise None."""
        found = re.match(rf"{word}\b", self.outline)
        return self[found.end() :] if found else None

    def split(self, mark: str) -> list[Line]:
        if pieces := self.cut(mark):
            return [pieces[0], *pieces[1].split(mark)]
        return [self]


def plain(text: str) -> str:
    """Return the text with comments and unusual white space replaced by as many spaces."""
    pieces, position = [], 0
    for found in STRING_OR_COMMENT.finditer(text):
        pieces.append(_plain_spaces(text[position : found.start()]))
        pieces.append(" " * len(found[0]) if found[0].startswith("#") else found[0])
        position = found.end()
    return "".join(pieces) + _plain_spaces(text[position:])


@functools.lru_cache(maxsize=64)
def plain_text(source: Source) -> str:
    """Return the `plain` text of a whole file, with PRIME for each prime.

    The LaTeX of a `typeset` line is masked by `?`, since its quotes and brackets need not pair.
    """
    text = source.text
    text = re.sub(RULE_OR_LATEX, _without_latex, text) if "typeset" in text else text
    pieces = re.findall(f"{PRIMED}|{STRING_OR_COMMENT.pattern}|'", text) if "'" in text else []
    # Only in a file that has primes, phrases or an open string anyway can `b'` be a variable.
    if any(piece[0] not in "\"'#" or piece == "'" for piece in pieces):
        text = re.sub(f"{PRIMED}|{MAYBE_PRIMED}|{STRING_OR_COMMENT.pattern}", _with_primes, text)
    return plain(text)


def _without_latex(found: re.Match[str]) -> str:
    latex = found["latex"] or ""
    return found[0].removesuffix(latex) + ("?" * len(latex.rstrip())).ljust(len(latex))


def _with_primes(found: re.Match[str]) -> str:
    if found[0].startswith('"'):  # as in f"{v'}"
        is_format = found.string[found.start() - 1] == "f"
        names = r"\{\w+'+\}" if is_format else "$^"
        return re.sub(names, lambda name: name[0].replace("'", PRIME), found[0])
    return found[0] if found[0][0] in "'#`" else found[0].replace("'", PRIME)


def _plain_spaces(text: str) -> str:
    return re.sub(r"[^\S\n]", " ", text)


def lines_of(source: Source) -> Iterator[Line]:
    """Yield the logical lines that are not blank."""
    text = STRING_OR_COMMENT.sub(lambda string: "?" * len(string[0]), plain_text(source)) + "\n"
    outline: list[str] = []
    openers: list[Span] = []
    for offset, character in enumerate(text):
        if character == "\n" and not openers:
            line = Line(Span(source, offset - len(outline), offset), "".join(outline))[:]
            if line.outline:
                yield line
            outline = []
            continue
        if character in CLOSERS.values():
            _close(openers, Span(source, offset, offset + 1))
        elif character in "'\"":
            raise error("this string is never closed", Span(source, offset, offset + 1))
        elif character == "`":
            raise error("this backquote is never closed", Span(source, offset, offset + 1))
        outline.append("?" if openers else character)
        if character in CLOSERS:
            openers.append(Span(source, offset, offset + 1))
    if openers:
        raise error(f"this '{openers[0].text}' is never closed", openers[0])


def _close(openers: list[Span], closer: Span) -> None:
    if not openers:
        raise error(f"this '{closer.text}' closes nothing", closer)
    opener = openers.pop()
    if CLOSERS[opener.text] != closer.text:
        raise error(f"this '{opener.text}' is closed by '{closer.text}'", opener)
