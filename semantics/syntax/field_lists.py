"""Cuts lists of fields, such as `-> add(left, right)`, out of a grammar before Lark reads it."""

from __future__ import annotations

import ast
import keyword
import re
from collections.abc import Iterator, Sequence
from typing import Any

import attrs

from semantics.text.diagnostics import did_you_mean, error
from semantics.text.source import Source, Span

LITERAL_OR_COMMENT = re.compile(r""""(?:\\.|[^"\\\n])*"|/(?!/)(?:\\.|[^/\\\n])*/|//.*|#.*""")
LIST = r"(?P<name>\w+)[ \t]*\((?P<fields>[^()]*)(?P<end>\)?)(?P<words>(?:[ \t]+\w+)*)"
AT_HEAD = re.compile(rf"^[ \t]*(?:%(?:extend|override)[ \t]+)?[?!]*{LIST}", re.MULTILINE)
AT_ALIAS = re.compile(rf"->[ \t]*{LIST}")
SPELL = re.compile(r'%spell\b(?:[ \t]+(\w+)[ \t]+("\?*"))?')
REFUSE = re.compile(r'%refuse\b(?:[ \t]+/(\?+)/\s+("\?*"))?')
WORDS = ("tight", "lines", "greedy")


@attrs.frozen
class FieldList:
    """Says how the parts of a production become the fields of a node."""

    production: str
    names: tuple[str, ...]
    """The fields that take the parts, in order."""
    starred: int | None = None
    """The position of the field that collects a repeated part."""
    fixed: tuple[tuple[str, Any], ...] = ()
    words: frozenset[str] = frozenset()
    span: Span | None = attrs.field(default=None, eq=False)

    @property
    def constructor(self) -> str:
        return class_name(self.production)

    @property
    def fields(self) -> tuple[str, ...]:
        return (*self.names, *[name for name, _ in self.fixed])

    def filled(self, parts: Sequence[Any]) -> dict[str, Any]:
        """Return the value of each field, given the parts that the parser found."""
        if (at := self.starred) is not None:
            end = len(parts) - (len(self.names) - at - 1)
            parts = [*parts[:at], tuple(parts[at:end]), *parts[end:]]
        return dict([*zip(self.names, parts, strict=True), *self.fixed])

    def parts(self, phrase: Any) -> list[Any] | None:
        """Return the parts that would give a node, or None if this list cannot give it."""
        for name, value in self.fixed:
            if type(found := getattr(phrase, name)) is not type(value) or found != value:
                return None
        parts = [getattr(phrase, name) for name in self.names]
        if (at := self.starred) is not None:
            if type(parts[at]) not in (tuple, list):
                return None
            parts[at : at + 1] = parts[at]
        return parts


Refusals = dict[re.Pattern[str], str]
"""What no token may begin, each with the message that says why."""


@attrs.frozen
class Cut:
    """Some grammars as Lark is to read them, with what was taken out."""

    text: str
    lists: dict[str, FieldList]
    """The lists, by the name that Lark gives their productions."""
    spellings: dict[str, str]
    refusals: Refusals


def class_name(production: str) -> str:
    """Return the name of the class for a production or a sort: IfElse for `if_else`."""
    return "".join(word[:1].upper() + word[1:] for word in production.split("_"))


def has_field_lists(grammars: Sequence[Source]) -> bool:
    masked = [masked_text(grammar) for grammar in grammars]
    return any(AT_ALIAS.search(text) or AT_HEAD.search(text) for text in masked)


def masked_text(grammar: Source) -> str:
    """Return a grammar's text with its comments blanked and `?` inside its literals."""

    def mask(found: re.Match[str]) -> str:
        if found[0].startswith(("//", "#")):
            return " " * len(found[0])
        return found[0][0] + "?" * (len(found[0]) - 2) + found[0][-1]

    return LITERAL_OR_COMMENT.sub(mask, grammar.text)


def cut(grammars: Sequence[Source]) -> Cut:
    """Take out the lists, `%spell` and `%refuse`. All else keeps its line and column."""
    lists: dict[str, FieldList] = {}
    spellings: dict[str, str] = {}
    refusals: Refusals = {}
    texts = []
    for grammar in grammars:
        text, masked = grammar.text, masked_text(grammar)
        edits = [*_lists(grammar, masked, lists), *_spellings(grammar, masked, spellings)]
        edits += _refusals(grammar, masked, refusals)
        for start, end, new in sorted(edits, reverse=True):
            blanks = " " * (end - start - len(new) - text.count("\n", start, end))
            text = text[:start] + new + blanks + "\n" * text.count("\n", start, end) + text[end:]
        texts.append(text)
    return Cut("\n".join(texts), lists, spellings, refusals)


def _lists(
    grammar: Source, masked: str, lists: dict[str, FieldList]
) -> Iterator[tuple[int, int, str]]:
    """Add a grammar's lists, and yield the text to put in the place of each."""
    for found in (*AT_HEAD.finditer(masked), *AT_ALIAS.finditer(masked)):
        new = _list(grammar, found)
        name, number = new.production, 1
        while found.re is AT_ALIAS and lists.get(name, new) != new:  # one node, several lists
            name = f"{new.production}__{(number := number + 1)}"
        lists[name] = new
        yield found.start("name"), found.end(), name


def _spellings(
    grammar: Source, masked: str, spellings: dict[str, str]
) -> Iterator[tuple[int, int, str]]:
    for found in SPELL.finditer(masked):
        span = Span(grammar, *found.span())
        if not found[1]:
            raise error("%spell takes a terminal and its text", span, '%spell _ARROW "->"')
        spellings[found[1]] = _literal(Span(grammar, *found.span(2)))
        yield span.start, span.end, ""


def _refusals(grammar: Source, masked: str, refusals: Refusals) -> Iterator[tuple[int, int, str]]:
    for found in REFUSE.finditer(masked):
        span = Span(grammar, *found.span())
        if not found[1]:
            message = "%refuse takes a regular expression and a message"
            raise error(message, span, r'%refuse /union\b/ "unions are left out"')
        try:
            pattern = re.compile(grammar.text[slice(*found.span(1))])
        except re.error as problem:
            raise error(f"this is no regular expression: {problem}", span) from None
        if message := _literal(Span(grammar, *found.span(2))):
            refusals[pattern] = message
        else:  # an extension has brought the construct in
            refusals.pop(pattern, None)
        yield span.start, span.end, ""


def _list(grammar: Source, found: re.Match[str]) -> FieldList:
    span = Span(grammar, found.start("name"), found.end("end"))
    if not found["end"]:
        raise error("this list of fields is never closed", span)
    if not re.fullmatch(r"[a-z][a-z0-9]*(_[a-z0-9]+)*", found["name"]):
        raise error("a node's name is made of lower-case words, as in `if_else`", span)
    if keyword.iskeyword(name := class_name(found["name"])):
        hint = "give it another name, or fix a field, as in `truth(value=True)`"
        raise error(f"a node cannot be called {name}, which is a keyword of Python", span, hint)
    for word in found["words"].split():
        if word not in WORDS:
            hint = did_you_mean(word, WORDS)
            message = f"only 'tight', 'lines' and 'greedy' may follow the fields, not '{word}'"
            raise error(message, span, hint)
    names, starred, fixed = _fields(grammar, found)
    return FieldList(found["name"], names, starred, fixed, frozenset(found["words"].split()), span)


def _fields(
    grammar: Source, found: re.Match[str]
) -> tuple[tuple[str, ...], int | None, tuple[tuple[str, Any], ...]]:
    names: list[str] = []
    fixed: dict[str, Any] = {}
    starred, offset = None, found.start("fields")
    for piece in re.finditer(r"[^,\s](?:[^,]*[^,\s])?", found["fields"]):
        span = Span(grammar, offset + piece.start(), offset + piece.end())
        before, equals, _ = piece[0].partition("=")
        name = before.strip() if equals else before.removeprefix("*")
        _check_name(name, [*names, *fixed], span)
        if equals:
            fixed[name] = _literal(Span(grammar, span.start + len(before) + 1, span.end))
            continue
        if before != name and starred is not None:
            hint = "give the other repeated part a rule of its own, which makes it one tuple"
            raise error("only one field of a list may have a '*'", span, hint)
        starred = len(names) if before != name else starred
        names.append(name)
    return tuple(names), starred, tuple(fixed.items())


def _check_name(name: str, taken: list[str], span: Span) -> None:
    if not name.isidentifier():
        raise error("a field is written `name`, `*name` or `name=literal`", span)
    if keyword.iskeyword(name) or name in ("self", "span") or name.startswith("_"):
        raise error(f"a field cannot be called '{name}'", span)
    if name in taken:
        raise error(f"the field '{name}' is listed twice", span)


def _literal(span: Span) -> Any:
    try:
        value = ast.literal_eval(span.text.strip())
    except (ValueError, SyntaxError):
        value = ...
    if not isinstance(value, int | float | str | None):
        raise error("expected a number, a string, True, False or None", span)
    return value
