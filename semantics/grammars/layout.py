"""Puts blanks and line ends between the tokens of a phrase."""

from __future__ import annotations

import contextlib
import functools
import itertools
from collections.abc import Iterator, Sequence

from lark.exceptions import UnexpectedInput

from semantics.syntax.productions import Productions

WIDTH, DEEPEST_INDENT, SHORT = 80, 40, 12
OPENERS = frozenset("([")
CLOSERS = frozenset(")],;:.")
SEPARATORS = frozenset(",;")


class Box:
    """A token, or a phrase with the boxes of its tokens and parts."""

    __slots__ = ("first", "flat", "gaps", "items", "last", "listed", "name", "terminal")

    def __init__(
        self, flat: str | None, terminal: str, first: str, last: str, name: str = ""
    ) -> None:
        self.flat = flat
        """The text on one line, or None if it must be broken."""
        self.terminal, self.first, self.last = terminal, first, last
        """The first terminal, and the texts of the first and the last token."""
        self.name = name
        """The name of the phrase's production. A token has none."""
        self.items: Sequence[Box] = ()
        self.gaps: Sequence[str] = ()
        """What stands before each item on one line."""
        self.listed: Sequence[bool] = ()
        """Whether each item belongs to a list."""


def token(terminal: str, text: str) -> Box:
    return Box(text, terminal, text, text)


def verbatim(text: str, terminal: str) -> Box:
    """Return the box of a phrase that a clause in Python has printed."""
    words = text.split() or [""]
    box = Box(None if "\n" in text else text, terminal, words[0], words[-1], "verbatim")
    box.gaps = text.split("\n")
    return box


class Layout:
    """Joins boxes. It only uses white space that the grammar ignores."""

    def __init__(self, grammar: Productions) -> None:
        self.grammar = grammar
        self.blank, self.may_break = grammar.blank, bool(grammar.blank) and grammar.ignores("\n")
        self.may_touch = functools.lru_cache(maxsize=20_000)(self._may_touch)

    def _may_touch(self, left: str, right: str) -> bool:
        tokens = self.grammar.terminals_in
        if (left == "(" and not tokens(right)) or (right == ")" and not tokens(left)):
            return True  # a placeholder such as `'a` is no token, so it cannot be misread
        return tokens(left + right) == tokens(left) + tokens(right)

    def phrase(self, name: str, items: list[Box], listed: list[bool], words: frozenset[str]) -> Box:
        is_prefix = len(items) == 2 and not (items[0].name or items[0].last[-1].isalnum())
        words = words | {"tight"} if is_prefix and items[0].last != "{" else words
        gaps = [""] + [self._gap(a, b, "tight" in words) for a, b in itertools.pairwise(items)]
        flat: str | None = ""
        for gap, item in zip(gaps, items, strict=True):
            flat = None if flat is None or item.flat is None else flat + gap + item.flat
            if flat is None or len(flat) > WIDTH:
                flat = None
                break
        if "lines" in words and len(items) > 1 and any(item.name for item in items):
            flat = None
        box = Box(flat, items[0].terminal, items[0].first, items[-1].last, name)
        box.items, box.gaps, box.listed = items, gaps, listed
        return box

    def _gap(self, left: Box, right: Box, is_tight: bool) -> str:
        if left.last in SEPARATORS and not left.name:
            touches = right.first in CLOSERS and not right.name
        elif is_tight or left.last.isspace() or right.first.isspace():
            touches = True
        elif right.name:
            touches = not left.name and left.last in OPENERS
        elif right.first in OPENERS:  # `f(x)` and `nil[t]`, but `if (b)`
            is_name = bool(left.name) or left.terminal not in self.grammar.literals
            touches = is_name or (right.first == "[" and left.last.isalnum())
        else:
            touches = right.first in CLOSERS or (not left.name and left.last in OPENERS)
        return "" if touches and self.may_touch(left.last, right.first) else self.blank

    def text(self, box: Box) -> str:
        if box.flat is not None:
            return self._separated(box.flat, box)
        page = Page(self.may_break)
        page.put(box, 0)
        return self._separated("".join(page.pieces), box)

    def _separated(self, text: str, box: Box) -> str:
        """Put a blank after each token that would be misread, as the first of `1`, `.` and `2`.

        Pairs of tokens are kept apart already, but a token or a comment may take in any number.
        """
        pieces, start, end = list[str](), 0, 0
        read = self._texts(text)
        for word in self._words(box) if self.blank and box.items else ():
            end = text.index(word, end) + len(word)
            if next(read, None) != (word, end - start):
                pieces += [text[start:end], self.blank * bool(text[end : end + 1].strip())]
                start, read = end, self._texts(text[end:])
        return "".join(pieces) + text[start:]

    def _texts(self, text: str) -> Iterator[tuple[str, int]]:
        """Yield the text of each token, and the offset of its end."""
        with contextlib.suppress(UnexpectedInput):
            yield from ((str(token), token.end_pos) for token in self.grammar.lexed(text))

    def _words(self, box: Box) -> list[str]:
        """Return the texts of a box's tokens, or none if a clause in Python has printed some."""
        words, waiting = [], [box]
        while waiting:
            if (each := waiting.pop()).name == "verbatim":
                return []
            waiting += reversed(each.items)
            words += [] if each.items else [each.first]
        return words


class Page:
    """Writes boxes. A phrase that does not fit its line is broken before its own words."""

    def __init__(self, may_break: bool) -> None:
        self.may_break, self.pieces = may_break, list[str]()
        self.column = self.lines = 0

    def write(self, text: str) -> None:
        self.pieces.append(text)
        self.column += len(text)

    def newline(self, indent: int) -> None:
        self.column, self.lines = min(indent, DEEPEST_INDENT), self.lines + 1
        self.pieces.append("\n" + " " * self.column)

    def fits(self, *boxes: Box) -> bool:
        widths = [WIDTH if box.flat is None else len(box.flat) + 1 for box in boxes]
        return self.column + sum(widths) <= WIDTH

    def put(self, box: Box, indent: int) -> None:
        if box.flat is not None and (not box.items or self.fits(box) or len(box.flat) <= SHORT):
            self.write(box.flat)
        elif not box.items:
            self.write(box.gaps[0])
            for line in box.gaps[1:]:
                self.newline(indent)
                self.write(line)
        else:
            self.broken(box, indent)

    def broken(self, box: Box, indent: int) -> None:
        began = self.lines  # the line on which the latest of the phrase's own words stands
        for at, item in enumerate(box.items):
            inner = self.indent_of(box, at, indent) if item.name else indent
            if at and self.may_break and self.breaks_before(box, at, indent, self.lines > began):
                self.newline(inner)
            else:
                self.write(box.gaps[at])
            began = began if item.name or item.first in CLOSERS else self.lines
            self.put(item, inner)

    def indent_of(self, box: Box, at: int, indent: int) -> int:
        """Return a part's indent: more, unless it comes first or continues as in `a; b; c`."""
        if box.listed[at]:
            return indent if box.listed[0] else indent + 2
        if box.items[at].first == "{":
            return indent
        if at and box.items[at - 1].last in OPENERS:
            return indent + (1 if at == 1 else 2)
        return indent if at == 0 or self.is_sequel(box, at) else indent + 2

    def is_sequel(self, box: Box, at: int) -> bool:
        return at == len(box.items) - 1 and box.items[at - 1].last in (";", "in")

    def breaks_before(self, box: Box, at: int, indent: int, is_below: bool) -> bool:
        """`is_below` says that the phrase has gone on to a new line since its latest own word."""
        before, item = box.items[at - 1], box.items[at]
        if item.name:
            if not before.name and before.last in OPENERS:
                return self.column > indent + SHORT and not self.fits(item)
            if not box.gaps[at] or (item.first == "{" and not box.listed[at]):
                return False
            if (box.listed[at] and before.last != ",") or self.is_sequel(box, at):
                return True
            is_short = item.flat is not None and len(item.flat) <= SHORT
            return not (self.fits(item) or is_short or (at == 2 and box.items[0].name))
        if item.first in CLOSERS or item.first in OPENERS or not box.gaps[at]:
            return False
        if before.last == "}" and item.first.isalpha() and not box.listed[at - 1]:
            return False
        if not before.name:
            return before.last in ("of", "with")
        if is_below or at + 1 == len(box.items):
            return True
        is_arrow = item.first.endswith(">") and not box.items[0].name
        stays = is_arrow or item.first in ("=", "{", "of", "with", "do")
        stays = stays or self.is_sequel(box, at + 1)
        return not stays and not self.fits(*box.items[at:])
