"""LALR parsers from Lark grammars."""

from __future__ import annotations

import contextlib
import functools
import io
import itertools
import json
import logging
import os
import re
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextvars import ContextVar
from pathlib import Path
from typing import Any

import lark
from lark.exceptions import LarkError, UnexpectedInput

from semantics.runtime.limits import DEEPEST_TREE, deep_recursion
from semantics.syntax import field_lists, parser_cache
from semantics.syntax.builder import Builder, production_name
from semantics.syntax.parse_errors import syntax_error
from semantics.syntax.tree import Node, height
from semantics.text.diagnostics import Rejected, did_you_mean, error, reject_if_any
from semantics.text.files import read_source
from semantics.text.source import Source, Span

# Without a name for the grammar, Lark would look for its imports beside the running script.
NO_FOLDER = "<grammar>"

_recovers = ContextVar("recovers", default=False)


@contextlib.contextmanager
def recovering() -> Iterator[None]:
    """Within this block, a parse goes on after a syntax error and reports the later ones too.

    It is for text that a person wrote. The harness parses many texts that fail, and stops early.
    """
    before = _recovers.set(True)
    try:
        yield
    finally:
        _recovers.reset(before)


class Parser:
    """Parses with a base grammar and its extensions, which use `%extend` and `%override`."""

    def __init__(
        self,
        grammars: Sequence[Source],
        constructors: Mapping[str, type[Node]],
        builder: type[Builder],
        checks_aliases: bool = True,
    ) -> None:
        self.grammars, self.constructors, self.builder = grammars, constructors, builder
        self.text = "\n".join(grammar.text for grammar in grammars)
        self.cut = field_lists.cut(grammars)
        try:
            self.lark = tables_of(grammars)
        except (LarkError, re.error, OSError) as problem:
            if "Reduce/Reduce" in str(problem):
                from semantics.syntax.conflicts import collisions

                without_tables = _read(self.cut.text, Importer(grammars))
                reject_if_any(collisions(grammars, without_tables))
            raise self._grammar_error(problem) from None
        if checks_aliases:
            self._check_aliases()

    def builder_for(self, source: Source) -> Builder:
        builder = self.builder(source, self.constructors)
        builder._field_lists = self.cut.lists
        return builder

    def parse(self, source: Source) -> Node:
        builder = self.builder_for(source)
        text = builder.scannable()
        reject_if_any(builder.diagnostics)
        self._refuse(source, text)
        try:
            recognised = self.lark.parse(text)
        except UnexpectedInput as problem:
            first = syntax_error(problem, self.lark, builder, text)
            if not _recovers.get():
                raise Rejected(first) from None
            from semantics.syntax.recovery import later_errors

            raise Rejected(first, *later_errors(self.lark, builder, text)) from None
        with deep_recursion():
            tree = builder._build(recognised)
        reject_if_any(builder.diagnostics)
        if not isinstance(tree, Node):
            hint = "write `?start: program`, or name a constructor with `-> program`"
            made = type(tree).__name__
            raise error(f"the grammar's `start` makes a {made}, not a node", hint=hint)
        if len(source.text) > DEEPEST_TREE and height(tree) > DEEPEST_TREE:
            raise error(f"phrases may be nested at most {DEEPEST_TREE:,} deep", tree.span)
        return tree

    def _refuse(self, source: Source, text: str) -> None:
        """Reject a text at the first token that begins something which the language leaves out."""
        refusals = {p: message for p, message in self.cut.refusals.items() if p.search(text)}
        for start in _starts(self.lark, text) if refusals else ():
            for pattern, message in refusals.items():
                if found := pattern.match(text, start):
                    raise error(message, Span(source, *found.span()))

    def tokens(self, text: str) -> list[tuple[str, int]]:
        """Return the text and the offset of each token; none if the text cannot be read."""
        return [(str(token), token.start_pos) for token in _tokens(self.lark, text)]

    def _check_aliases(self) -> None:
        known = [*map(production_name, self.constructors), *self.cut.lists]
        for rule in self.lark.rules:
            if rule.alias and rule.alias not in known and not self.builder._method(rule.alias):
                alias = f"the grammar's '-> {rule.alias}'"
                message = f"{alias} names no node and no method of the builder"
                place = self._find(rf"->\s*{rule.alias}\b")
                raise error(message, place, did_you_mean(rule.alias, known))

    def _grammar_error(self, problem: Exception) -> Rejected:
        """Convert Lark's error to a `Rejected` that points into the grammar file at fault."""
        message = re.sub(r"(?:Non)?Terminal\(('\w+')\)", r"\1", str(problem).strip())
        if isinstance(problem, FileNotFoundError):
            module = Path(str(problem.filename)).stem
            span = self._find(rf"%import[^\n]*\b{re.escape(module)}\b")
            return error(f"in the grammar: there is no file {problem.filename} to import", span)
        if place := re.search(r",? at line (\d+),? col(?:umn)? (\d+)", message):
            span = self._at(int(place[1]), int(place[2]))
            message = message[: place.start()]
        else:
            name = re.search(r"'(\w+)'|(?:rule|terminal|token|<) ?(\w+)", message)
            span = self._find(rf"\b{name[1] or name[2]}\b") if name else None
            span = span or (self._find("%ignore") if "__IGNORE" in message else None)
        where = "" if span else f" ({self.grammars[-1].name})"
        return error(f"in the grammar{where}: {message}", span)

    def _at(self, line: int, column: int) -> Span | None:
        offset = sum(len(text) + 1 for text in self.text.split("\n")[: line - 1]) + column - 1
        for grammar in self.grammars:
            if offset <= len(grammar.text):
                return Span(grammar, offset, offset + 1)
            offset -= len(grammar.text) + 1
        return None

    def _find(self, pattern: str) -> Span | None:
        for grammar in reversed(self.grammars):
            if found := re.search(pattern, grammar.text):
                return Span(grammar, *found.span())
        return None


def tables_of(grammars: Sequence[Source]) -> lark.Lark:
    """Return Lark's parser for some grammars, from the cache unless one of their files changed."""
    text, importer = field_lists.cut(grammars).text, Importer(grammars)
    key = f"lark {lark.__version__}, Python {sys.version}, basic lexer, positions, imports\n{text}"
    key += "".join(f"\n{folder}" for folder in importer.folders) if "%import" in text else ""
    if saved := parser_cache.recall(key):
        imports, _, tables = saved.partition(b"\n")
        if all(_text_at(Path(path)) == content for path, content in json.loads(imports).items()):
            return _loaded(tables)
    # The basic lexer reserves every keyword everywhere; the contextual one would read `thenx`
    # as `then x` wherever no name can follow.
    with _logged() as reports:
        parser = _read(text, importer, parser="lalr", propagate_positions=True)
    if not any(rule.options.priority for rule in parser.rules):  # Lark reports no other conflicts
        parser_cache.remember(refusals_key(parser), json.dumps(_shifted(parser, reports)).encode())
    parser.save(buffer := io.BytesIO(), exclude_options=["import_paths", "source_path"])
    parser_cache.remember(key, json.dumps(importer.tried).encode() + b"\n" + buffer.getvalue())
    return parser


@functools.lru_cache(maxsize=4)
def _loaded(tables: bytes) -> lark.Lark:
    parser: lark.Lark = lark.Lark.load(io.BytesIO(tables))
    return parser


@contextlib.contextmanager
def _logged() -> Iterator[list[logging.LogRecord]]:
    """Collect what Lark logs, and let none of it be printed."""
    records, level = list[logging.LogRecord](), lark.logger.level
    keep: Any = records.append  # a filter that returns None drops the record
    lark.logger.addFilter(keep)
    lark.logger.setLevel(logging.DEBUG)
    try:
        yield records
    finally:
        lark.logger.setLevel(level)
        lark.logger.removeFilter(keep)


def _shifted(parser: lark.Lark, reports: Sequence[Any]) -> list[tuple[int, str]]:
    """Return the production and the terminal of each conflict that Lark has settled by shifting.

    Finding them afresh would take as long as making the tables.
    """
    numbers = {rule: number for number, rule in enumerate(parser.rules)}
    pairs = [(a, b) for a, b in itertools.pairwise(reports) if a.msg.startswith("Shift/Reduce")]
    return sorted({(numbers[rule.args[0]], terminal.args[0]) for terminal, rule in pairs})


def refusals_key(parser: lark.Lark) -> str:
    rules = [f"{rule} {rule.options.priority}" for rule in parser.rules]
    return "\n".join([f"refusals, lark {lark.__version__}", *rules])


def _read(text: str, importer: Importer, **options: Any) -> lark.Lark:
    return lark.Lark(text, lexer="basic", import_paths=[importer], source_path=NO_FOLDER, **options)


class Importer:
    """Finds the file that a `%import` names: beside the grammar that has the directive."""

    def __init__(self, grammars: Sequence[Source]) -> None:
        self.grammars = grammars
        self.folders = [Path(grammar.name).resolve().parent for grammar in grammars]
        self.tried: dict[str, str | None] = {}
        """The text of each file that was looked for, or None where there is no such file."""

    def __call__(self, base: object, name: str) -> tuple[str, str]:
        for folder in self._folders_for(base, name):
            text = self.tried[str(folder / name)] = _text_at(folder / name)
            if text is not None:
                return str(folder / name), text
        raise FileNotFoundError(name)

    def _folders_for(self, base: object, name: str) -> list[Path]:
        if isinstance(base, str) and base:  # the directive stands in an imported file
            return [Path(base)]
        if base is not None and not isinstance(base, str):  # and here in one of Lark's own
            return []
        module = re.escape(name.removesuffix(".lark").replace(os.sep, "."))
        pairs = zip(self.grammars, self.folders, strict=True)
        folders = [f for g, f in pairs if re.search(rf"%import\s+\.?{module}\b", g.text)]
        return folders or self.folders


def _text_at(path: Path) -> str | None:
    try:
        return read_source(path).text
    except Rejected:
        if path.exists():
            raise
        return None


def token_types(parser: lark.Lark, text: str) -> list[str]:
    """Return the names of the terminals that a text is read as; none if it cannot be read."""
    return [token.type for token in _tokens(parser, text)]


def lexer_of(parser: lark.Lark, text: str) -> Any:
    """Return the lexer of a parser. `Lark.lex` would build another for each text."""
    return lark.lexer.LexerThread.from_text(parser.parser.lexer, text)


def _starts(parser: lark.Lark, text: str) -> Iterator[int]:
    """Yield where each token starts, and at last where no token can."""
    try:
        yield from (token.start_pos for token in lexer_of(parser, text).lex(None))
    except UnexpectedInput as problem:
        yield problem.pos_in_stream or 0


def _tokens(parser: lark.Lark, text: str) -> list[Any]:
    try:
        return list(lexer_of(parser, text).lex(None))
    except UnexpectedInput:
        return []
