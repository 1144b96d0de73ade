"""Writes a grammar's parser as a stand-alone Python file.

Text from the grammar reaches that file in three ways only: names, which are ASCII identifiers;
literals, through `repr` or in a comment of printable characters; and the host code.
"""

from __future__ import annotations

import ast
import builtins
import re
import symtable
import textwrap
import warnings
from pathlib import Path

from languages.cocol import host
from languages.cocol import syntax as s
from languages.cocol.descent import Parser
from languages.cocol.printer import ebnf
from languages.cocol.routines import Routines
from semantics.text.diagnostics import Rejected, error, warn
from semantics.text.source import Span

RUNTIME = [Path(__file__).parent / "runtime" / f"{n}.py" for n in ("scanner", "parser", "driver")]
FIRST_LINE = "# Written by `semwb grammar --emit python`. Change the grammar, not this file."

HEADING = '''\
"""A recursive-descent parser for {goal}. It needs Python 3.11, and no other package.

As a command it reads a file, `--input TEXT` or standard input. As a module it offers `parse`.
The run-time support comes first; the tables and the routines of the grammar come last.
"""
'''
PARSE = '''\
def parse(text):
    """Return the parse tree of a text, or raise ParseError."""
    parser = Recognizer(LEXICON, text, ALL_SYNCS)
    descend(parser, parser.parse_{goal})
    if parser.mistakes:
        raise ParseError(text, parser.mistakes)
    return parser.tree()
'''
TRANSLATE = '''\
def parse(text):
    """Run the actions on a text. Return the outputs of {goal}, or raise ParseError."""
    translator = Translator(LEXICON, text, ALL_SYNCS)
    value = descend(translator, translator.parse_{goal})
    mistakes = translator.mistakes
    if translator.syntax_error:
        recognizer = Recognizer(LEXICON, text, ALL_SYNCS)
        descend(recognizer, recognizer.parse_{goal})
        mistakes += recognizer.mistakes or [translator.syntax_error]
    if mistakes:
        raise ParseError(text, mistakes)
    return value
'''
TRANSLATOR = '''\
class Translator(Descent):
    """The routines with their actions. They stop at the first syntax error."""

    syntax_error = None

    def report(self, message):
        self.syntax_error = Mistake(message, self.lookahead)
        raise Abandoned
'''
RECOGNIZER = '''\
class Recognizer(Descent):
    """A routine for each production. They build the tree, and recover from errors."""
'''
MAIN = 'if __name__ == "__main__":\n    sys.exit(run_as_command(parse))'
OWN_NAMES = re.compile(r"parse|Recognizer|Translator|LEXICON|ALL_SYNCS|KINDS_\d+")


def python_parser(parser: Parser, actions: bool = True) -> str:
    """Return the text of the file. Host code in another language is left out, with a warning."""
    if actions and host.pieces(parser.grammar):
        try:
            return _with_actions(parser)
        except Rejected as rejected:
            if not host.looks_foreign(parser.grammar):
                raise
            message = "the attributes and actions are left out, because they are not Python"
            warn(message, rejected.diagnostics[0].span, rejected.diagnostics[0].message)
    return File(parser, acting=False).text()


def _with_actions(parser: Parser) -> str:
    text = File(parser, acting=True).text()
    for name, span in _undefined_names(text, parser.grammar).items():
        if host.looks_foreign(parser.grammar):  # `printf("x");` is Python too, but for its name
            raise host.not_python(span, f"nothing defines '{name}'")
        warn(f"nothing defines '{name}'", span, host.ABOUT_NO_ACTIONS)
    return text


class File:
    def __init__(self, parser: Parser, acting: bool) -> None:
        self.parser, self.grammar, self.acting = parser, parser.grammar, acting
        self.out = Routines(parser)

    def text(self) -> str:
        out, goal = self.out, self.grammar.goal.name
        out.write(RECOGNIZER)
        self._routines(acting=False)
        if self.acting:
            self._host_texts()
            out.write(f"\n{TRANSLATOR}")
            self._pragmas()
            self._routines(acting=True)
        out.write("\n" + (TRANSLATE if self.acting else PARSE).format(goal=goal))
        out.write(f"\n{MAIN}")
        self._check_syntax()
        heading = f"{FIRST_LINE}\n{HEADING.format(goal=goal)}\n{_runtime()}"
        return "\n\n\n".join([heading, self._tables(), "\n".join(out.lines)]) + "\n"

    def _routines(self, acting: bool) -> None:
        for production in self.grammar.productions:
            comment = f"{production.name} = {ebnf(production.body)} ."
            for line in textwrap.wrap(comment, 94, subsequent_indent="    "):
                self.out.write(f"# {line}", 1)
            self.out.routine(production, acting)

    def _host_texts(self) -> None:
        taken = _assigned(_runtime())
        for span in self.grammar.host_texts:
            if code := "\n".join(host.statements(span)):
                host.parsed(code, span)
                for name in sorted(_assigned(code, span)):
                    if name in taken or OWN_NAMES.fullmatch(name):
                        raise error(f"the emitted parser needs the name '{name}' for itself", span)
                self.out.write(f"\n{code}\n", 0, span)

    def _pragmas(self) -> None:
        if actions := [(t.name, t.action) for t in self.grammar.tokens if t.action]:
            self.out.write("def pragma(self, kind):", 1)
            for name, action in actions:
                self.out.acting = True
                self.out.block(f"if kind == {name!r}:", [action], 2, action.span)
            self.out.write("")

    def _tables(self) -> str:
        lines = ["LEXICON = Lexicon("]
        for field, value in self.parser.lexicon._asdict().items():
            if isinstance(value, dict) and value:
                entries = [f"        {key!r}: {entry!r}," for key, entry in value.items()]
                lines += [f"    {field}={{", *entries, "    },"]
            else:
                lines.append(f"    {field}={value!r},")
        lines.append(")")
        for terminals, name in (self.parser.all_syncs, "ALL_SYNCS"), *self.out.named_sets.items():
            rows = _rows([f"{each!r}," for each in sorted(terminals)])
            lines += [f"{name} = {{", *rows, "}"] if terminals else [f"{name} = set()"]
        return "\n".join(lines)

    def _check_syntax(self) -> None:
        """Compile the routines without running them: Python limits nesting, for one thing."""
        try:
            with warnings.catch_warnings(action="ignore"):
                compile("\n".join(self.out.lines), "parser", "exec", dont_inherit=True)
        except (SyntaxError, RecursionError, MemoryError) as problem:
            span = self.out.origins[(getattr(problem, "lineno", None) or 1) - 1]
            reason = getattr(problem, "msg", "it is nested too deeply")
            hint = (
                "move the inner brackets to a production of their own" if "too " in reason else ""
            )
            raise error(f"Python cannot compile this: {reason}", span, hint) from None


def _rows(items: list[str]) -> list[str]:
    rows = ["   "]
    for item in items:
        if len(rows[-1]) + len(item) >= 100:
            rows.append("   ")
        rows[-1] += f" {item}"
    return rows


def _runtime() -> str:
    """Return the modules of the run-time support as one text, with their imports in front."""
    imports, bodies = set[str](), []
    for path in RUNTIME:
        text = path.read_text(encoding="utf-8")
        heads = [
            each for each in ast.parse(text).body if isinstance(each, ast.Import | ast.ImportFrom)
        ]
        imports |= {ast.unparse(each) for each in heads if isinstance(each, ast.Import)}
        bodies.append("\n".join(text.split("\n")[heads[-1].end_lineno :]).strip())
    return "\n".join(sorted(imports)) + "\n\n" + "\n\n\n".join(bodies)


def _table(code: str) -> symtable.SymbolTable:
    with warnings.catch_warnings(action="ignore"):
        return symtable.symtable(code, "parser", "exec")


def _assigned(code: str, span: Span | None = None) -> set[str]:
    """Return the global names that some code binds, but for the modules that it imports."""
    try:
        symbols = _table(code).get_symbols()
    except SyntaxError as problem:
        raise error(f"Python cannot compile this: {problem.msg}", span) from None
    modules = set(re.findall(r"\w+", " ".join(re.findall(r"(?m)^import (.*)", code))))
    bound = {each.get_name() for each in symbols if each.is_assigned() or each.is_imported()}
    return bound - modules


def _undefined_names(text: str, grammar: s.Grammar) -> dict[str, Span]:
    """Return the names that the host code uses and nothing defines, each with its first place."""
    tables = [_table(text)]
    for table in tables:
        tables += table.get_children()
    symbols = [each for table in tables for each in table.get_symbols() if each.is_global()]
    known = {each.get_name() for each in symbols if each.is_assigned() or each.is_imported()}
    unknown = {each.get_name() for each in symbols} - known - {*dir(builtins), "__file__"}
    found: dict[str, Span] = {}
    for span in [] if "import *" in text else host.pieces(grammar):
        for word in re.finditer(r"\w+", span.text):
            if word[0] in unknown:
                start = span.start + word.start()
                found.setdefault(word[0], Span(span.source, start, start + len(word[0])))
    return found
