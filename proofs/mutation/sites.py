"""Finds the place in the running code that each mutant changes, and notes the places a run reaches.

A run that never reaches a mutant's site goes just as it does without the mutant. The site of a
change to a function is the statement that holds it. That of a change to a rule is the whole
decision tree that the rule is in, so it is also reached where the rule fails or a sibling applies.
"""

from __future__ import annotations

import ast
import contextlib
import functools
import re
import types
from collections.abc import Iterable, Iterator
from typing import Any

from proofs.mutation.mutants import Mutant
from semantics.definition.language import Language
from semantics.rules.codegen import Mode
from semantics.rules.notation import Rule
from semantics.rules.runner import FILENAME
from semantics.text.python import compiled, definition_of, place_of, probed, swapped, text_of
from semantics.text.source import Span

PROBE = "__semwb_reached__"
SCOPES = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)

Sites = frozenset[str]


class Tracer:
    """The sites of some mutants, and the probes that tell which of them a run reaches."""

    def __init__(self, language: Language, mutants: Iterable[Mutant]) -> None:
        self._hits: set[str] = set()
        self._probed: dict[Any, types.CodeType] = {}
        self._trees = self._probe_rules(language)
        for function in {mutant.owner for mutant in mutants}:
            if isinstance(function, types.FunctionType):
                self._probe_function(function)

    def sites(self, mutant: Mutant) -> Sites | None:
        """Return the sites of a mutant, or None if it may change a run that reaches none."""
        if isinstance(mutant.owner, Rule):
            return None if mutant.translation else self._trees.get(mutant.owner.name)
        # Dropping a `yield` or a binding changes the whole function, wherever it stood.
        if mutant.owner not in self._probed or re.search(r"\byield\b|:=", mutant.span.text):
            return None
        code = mutant.owner.__code__
        line = _statement_around(mutant.span, code)
        return frozenset([_site(code.co_filename, line)]) if line else None

    def installed(self) -> contextlib.AbstractContextManager[None]:
        """Let the rules and the functions run their probed code."""
        for function in self._probed:
            # The name stays, since a closure that is made now may outlive the tracer.
            function.__globals__[PROBE] = self._hits.add
        return swapped(self._probed)

    @contextlib.contextmanager
    def noting(self, reached: set[str]) -> Iterator[None]:
        """Add the sites that the `with` block reaches to `reached`, and not to an outer block's."""
        outer = set(self._hits)
        self._hits.clear()
        try:
            yield
        finally:
            reached |= self._hits
            self._hits.clear()
            self._hits |= outer

    def _probe_function(self, function: types.FunctionType) -> None:
        """Probe a function, unless its source no longer gives its code. Then it has no sites."""
        plain = function.__code__
        if code := _probed_codes(plain.co_filename, text_of(plain)).get(plain):
            self._probed[function] = code

    def _probe_rules(self, language: Language) -> dict[str, Sites]:
        """Probe each decision tree of the compiled rules, and return the sites of each rule."""
        interpreter = language.ruleset.interpreter(Mode.PLAIN)
        module: Any = ast.parse(interpreter.python)
        trees: dict[str, Sites] = {}
        for function in module.body[0].body:
            origin = interpreter.sites[function.lineno - 1]
            if origin and isinstance(function, ast.FunctionDef):
                function.body.insert(0, _probe(FILENAME, function))
                for name in (flat.rule.name for flat in origin.function.choice.rules):
                    trees[name] = trees.get(name, frozenset()) | {_site(FILENAME, function.lineno)}
        codes = {place_of(code): code for code in compiled(module, FILENAME)}
        self._probed[interpreter.instantiate] = codes[place_of(interpreter.instantiate.__code__)]
        return trees


def _site(file: str, line: int) -> str:
    return f"{file}:{line}"


def _probe(file: str, statement: ast.stmt) -> ast.stmt:
    site = ast.Constant(_site(file, statement.lineno))
    return ast.copy_location(ast.Expr(ast.Call(ast.Name(PROBE, ast.Load()), [site], [])), statement)


@functools.lru_cache(maxsize=100)
def _probed_codes(file: str, text: str) -> dict[types.CodeType, types.CodeType]:
    """Return the code of each function in a file, with a probe before every statement."""

    def add_probes(module: ast.Module) -> ast.Module:
        for node in list(ast.walk(module))[1:]:
            for name in ("body", "orelse", "finalbody"):
                if isinstance(block := getattr(node, name, None), list):
                    setattr(node, name, [each for s in block for each in (_probe(file, s), s)])
        return module

    return probed(text, file, add_probes)


def _statement_around(span: Span, code: types.CodeType) -> int | None:
    """Return the line of the innermost statement that a function itself runs, and a span starts in.

    A change inside a nested function takes effect where the closure is made, so the site is there.
    """
    before = span.source.text[: span.start]
    start = before.count("\n") + 1, len(before.rpartition("\n")[2].encode())
    statements = _own_statements(definition_of(code))
    ends = [(s, (s.end_lineno or 0, s.end_col_offset or 0)) for s in statements]
    return max(
        [s.lineno for s, end in ends if (s.lineno, s.col_offset) <= start < end], default=None
    )


def _own_statements(node: ast.AST | None) -> Iterator[ast.stmt]:
    for child in ast.iter_child_nodes(node) if node else ():
        if isinstance(child, ast.stmt):
            yield child
        if not isinstance(child, (*SCOPES, ast.expr)):
            yield from _own_statements(child)
