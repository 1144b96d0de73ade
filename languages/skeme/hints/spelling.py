"""Standard Scheme that skeme's reader rejects, or reads as something else.

A hint is looked for only after the parser has done its work, so that an extension which adds one
of these features gets none.
"""

from __future__ import annotations

import contextlib
import re
from collections.abc import Iterator, Mapping

import attrs

from languages.skeme import syntax as s
from semantics.syntax.tree import Node, children, walk
from semantics.text.diagnostics import Diagnostic, Rejected
from semantics.text.source import Span

NEARBY = 400  # how many characters around a place are looked at

DOTTED_FORMALS = (
    "skeme has no dotted formals; let one name take all the arguments, as in"
    " (define f (lambda args ...)), and use (car args) and (cdr args)"
)
ESCAPES = (
    "skeme has no string escapes, so a backslash stands for itself; end a line with (newline),"
    ' and make a quotation mark with (string #\\")'
)
MACROS = (
    "skeme has no define-syntax, syntax-rules or '...'; write a macro that returns its expansion,"
    " as in (define twice (macro (x) `(begin ,x ,x)))"
)
VECTORS = "skeme has no vectors; use a list, with (list 1 2 3), list-ref and length"

# Each is matched where a rejected word begins, and the first that fits counts.
REJECTED = {
    r"#(u8|vu8)?\(": VECTORS,
    r"#\||\|#": "skeme has no block comments; begin each line of the comment with ;",
    r"#;": "skeme has no datum comments; put ; before each line of the datum",
    r"#!|#lang\b": "skeme has no #lang or #! directives; delete it, or put ; before it",
    r"#:": "skeme has no keywords; use a quoted symbol, such as 'key",
    r"#['`,]": MACROS,
    r"#[TF]": "skeme has no booleans in capitals; write #t or #f",
    r"#[xXbBoOdDeEiI][-+.0-9a-fA-F]": "skeme has no radix or exactness prefixes; write decimal",
    r"[\[\]]": "skeme has no square brackets; write ( and )",
    r"\|": 'skeme has no names between bars; write (string->symbol "two words")',
    r"\.\.\.": MACROS,
    r"[-+](inf|nan)\.0": "skeme has no infinities or NaN; use a large real, such as 1e308",
    r"[-+]?\.[0-9]": "skeme has no numbers that begin with the point; write 0.5 for .5",
    r"\.(?![^\s()])": "skeme has no dotted pairs in its text; make one with (cons 1 2)",
    r"[A-Za-z][^\s().]*\.": "skeme has no names with '.' in them; write - in its place",
    r"(1[-+]|-1\+)(?![^\s()])": "skeme has no 1+ or 1-; write (inc n) or (dec n)",
    r"[-+]?[0-9.]+[-+][0-9.]*i\b": "skeme has no complex numbers; keep the parts in (cons 1 2)",
}

# Each is matched against a word that the reader has split into several data.
SPLIT = {
    r"#\\([A-Za-z]{2,}|x[0-9]\w*)": (
        "skeme has no character names; write #\\ and the character itself, which for #\\space is"
        " a blank, and end a line with (newline)"
    ),
    r"#true|#false": "skeme has no #true or #false; write #t or #f",
    r"[-+]?[0-9]+/[0-9]+": "skeme has no fractions; write a real, such as 0.5 or (/ 1.0 2)",
    r"=>": "skeme's cond has no =>; bind the value of the test with let, and use if",
    r"\*.+": "skeme has no * at the start of a name; begin with a letter, as in top for *top*",
    r"[-+/=<>].+": (
        "skeme has no + - / = < or > at the start of a name; begin with a letter, as in to-list for"
        " ->list, or put a blank after an operator"
    ),
    r"[0-9]+[A-Za-z].*": (
        "skeme has no digit at the start of a name; begin with a letter, or put a blank after"
        " a number"
    ),
}

WORD = re.compile(r"""(#\\.)?[^\s()'`,";]*""")
FORMALS = re.compile(r"\((define|lambda|macro)[-\w]*\s*\([^()]*\s\Z")
# In skeme, `(-x)` negates and `(*2 x)` doubles.
TIGHT_CALL = re.compile(r"(?<=\()(-[A-Za-z]|[-+*/=<>]=?[0-9])")
ESCAPE = re.compile(r"\\([nt\\]|$)")
# Most texts have nothing of the kind, and their trees need not be walked.
SUSPECT = re.compile(r"""\\|#true|#false|(?<![^\s()'`,@"])([-+*/=<>][^\s()]|[0-9]+[/A-Za-z])""")


@attrs.frozen
class Misreading:
    """A word that means one thing in standard Scheme, and another here."""

    word: Span
    hint: str
    upsets: list[Node]
    """The phrases that may fault because of it: its pieces, and the form around them."""


def misreadings(program: s.Program) -> Iterator[Misreading]:
    if not program.span or not SUSPECT.search(program.span.text):
        return
    for phrase in walk(program):
        parts, end = list(children(phrase)), 0
        for number, part in enumerate(parts):
            if part.span and part.span.start >= end and (found := _misread(part, part.span)):
                word, hint = found
                pieces = parts[number : number + len(word.text)]
                upsets = [piece for piece in pieces if piece.span and piece.span.start < word.end]
                if type(phrase) is s.Form and type(part) is not s.String:
                    upsets.append(phrase)
                end = word.end
                yield Misreading(word, hint, upsets)


def _misread(datum: Node, span: Span) -> tuple[Span, str] | None:
    """The word that a datum begins, and a hint, if it is not read as standard Scheme reads it."""
    text = span.source.text
    if type(datum) is s.String:
        is_raw = datum.text == span.text[1:-1]
        if not is_raw or not ESCAPE.search(datum.text):
            return None
        end = text.find('"', span.end, span.end + NEARBY) if span.text[-2] == "\\" else -1
        is_cut_short = end >= 0 and "\n" not in text[span.end : end]
        return Span(span.source, span.start, end if is_cut_short else span.end), ESCAPES
    word = WORD.match(text, span.start, span.start + NEARBY)
    if not word or word.end() <= span.end or TIGHT_CALL.match(text, span.start):
        return None
    hints = [hint for pattern, hint in SPLIT.items() if re.fullmatch(pattern, word[0])]
    return (Span(span.source, *word.span()), hints[0]) if hints else None


@contextlib.contextmanager
def hinted() -> Iterator[None]:
    """Add hints to the rejection of a text."""
    try:
        yield
    except Rejected as rejected:
        raise Rejected(*map(_with_hint, rejected.diagnostics)) from None


def _with_hint(diagnostic: Diagnostic) -> Diagnostic:
    span = diagnostic.span
    return attrs.evolve(diagnostic, hint=(span and _why_rejected(span)) or diagnostic.hint)


def _why_rejected(span: Span) -> str:
    text = span.source.text
    before = text[max(0, span.start - NEARBY) : span.start]
    if '\\"' in before.rpartition("\n")[2].replace('#\\"', ""):
        return ESCAPES
    if span.text == '"' and '"' in text[span.end :]:
        return "skeme has no strings of several lines; close each on its line, and use (newline)"
    if text[span.start : span.start + 2].rstrip() == "." and FORMALS.search(before):
        return DOTTED_FORMALS
    word_start = span.start - len(re.split(r"""[\s()'`,"]""", before)[-1])
    return _fitting(REJECTED, text, word_start) or _fitting(REJECTED, text, span.start)


def _fitting(hints: Mapping[str, str], text: str, start: int) -> str:
    return next((hint for key, hint in hints.items() if re.compile(key).match(text, start)), "")
