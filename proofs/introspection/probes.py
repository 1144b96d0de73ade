"""Measures which branches of a compiler and of its instructions a program reaches.

Each function is compiled again from its source, with a call at the start of every branch, and runs
that code while a campaign lasts. This costs a few percent, where `sys.settrace` would cost several
times the run, and would displace a user's debugger.
"""

from __future__ import annotations

import ast
import contextlib
import functools
import sys
import types
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

import attrs

from machines.core.introspection import is_bundled
from semantics.syntax.tree import Node
from semantics.text import python

PROBE, MUTED, GAUGE = "__semwb_probe__", "__semwb_muted__", "__semwb_gauge__"
ORDERS = (ast.Lt, ast.LtE, ast.Gt, ast.GtE)
# How close the sides of a comparison came, if either is large enough to be a threshold. Each class
# counts as a branch, so a campaign climbs towards the size at which a short form stops fitting.
CLOSENESS = (-16, -4, -1, 0, 1, 4, 16)
LEAST_THRESHOLD = 7
BRANCHING = (ast.If, ast.For, ast.While, ast.Try, ast.Match, ast.With)


@attrs.frozen
class Branch:
    """Some lines that run together, or an operand of `and`, `or` or `if` within a line."""

    name: str
    file: str
    lines: range
    """Empty for an operand or an unwritten `else`, since the line has run anyway."""
    part: str = ""
    is_bundled: bool = True


class Instrumenter(ast.NodeTransformer):
    """Puts the probes into a module's syntax tree, and lists them in `branches`."""

    def __init__(self, file: str, probes_entries: bool, gauges: bool) -> None:
        self.file, self.probes_entries, self.gauges = file, probes_entries, gauges
        self.branches: dict[str, Branch] = {}
        self.depth = 0

    def new_branch(self, lines: range) -> ast.expr:
        # Only the end of the path is in the name, which must be the same on every computer.
        name = f"{'/'.join(Path(self.file).parts[-2:])}:{self.probes_entries:d}{len(self.branches)}"
        self.branches[name] = Branch(name, self.file, lines)
        return ast.Constant(name)

    def probe(self, at: ast.AST, lines: range) -> ast.expr:
        return ast.copy_location(_call(PROBE, self.new_branch(lines)), at)

    def block(self, body: list[ast.stmt], is_probed: bool = True) -> list[ast.stmt]:
        """Return a block with a probe at its start, and after each statement that may leave it."""
        runs: list[list[Any]] = [[]]
        for statement in body:
            runs[-1].append(statement)
            if isinstance(statement, BRANCHING) and self.probes_entries:
                runs.append([])
        probed: list[ast.stmt] = []
        for run in filter(None, runs):
            last = run[-1].lineno if isinstance(run[-1], BRANCHING) else run[-1].end_lineno
            if is_probed:
                probe = ast.Expr(self.probe(run[0], range(run[0].lineno, last + 1)))
                probed.append(ast.copy_location(probe, run[0]))
            probed += map(self.visit, run)
        return probed

    def operand(self, e: ast.expr) -> ast.expr:
        return ast.copy_location(ast.BoolOp(ast.Or(), [self.probe(e, range(0)), self.visit(e)]), e)

    def visit_FunctionDef(self, function: ast.FunctionDef) -> ast.AST:
        self.depth += 1
        body = function.body[1:] if ast.get_docstring(function) else function.body
        function.body = self.block(body, self.probes_entries) or function.body
        self.depth -= 1
        if any("cache" in ast.unparse(each) for each in function.decorator_list):
            # What a cached function reaches depends on the programs that its process ran before.
            muted = ast.With([ast.withitem(_call(MUTED))], function.body)
            function.body = [ast.copy_location(muted, function.body[0])]
        return function

    def visit_BoolOp(self, e: ast.BoolOp) -> ast.AST:
        e.values = [self.visit(e.values[0]), *map(self.operand, e.values[1:])]
        return e

    def visit_Compare(self, e: ast.Compare) -> ast.AST:
        """Pass each operand of an ordering through a gauge, which returns it as it is."""
        self.generic_visit(e)
        if self.gauges and all(isinstance(op, ORDERS) for op in e.ops):
            e.left = _call(GAUGE, e.left)
            e.comparators = [
                _call(GAUGE, each, *[self.new_branch(range(0)) for _ in CLOSENESS])
                for each in e.comparators
            ]
        return e

    def visit_IfExp(self, e: ast.IfExp) -> ast.AST:
        e.test, e.body, e.orelse = self.visit(e.test), self.operand(e.body), self.operand(e.orelse)
        return e

    def generic_visit(self, node: ast.AST) -> ast.AST:
        has_blocks = isinstance(node, (*BRANCHING, ast.match_case, ast.ExceptHandler))
        names = ("body", "orelse", "finalbody") if has_blocks and self.depth else ()
        blocks = {name: vars(node).pop(name) for name in names if hasattr(node, name)}
        super().generic_visit(node)
        for name, body in blocks.items():
            setattr(node, name, self.block(body))
        if blocks and isinstance(node, ast.If) and not node.orelse and self.probes_entries:
            # An optimiser often shows its work by what it leaves out.
            node.orelse = [ast.copy_location(ast.Expr(self.probe(node, range(0))), node)]
        return node


def _call(name: str, *arguments: ast.expr) -> ast.Call:
    return ast.Call(ast.Name(name, ast.Load()), list(arguments), [])


@functools.lru_cache(maxsize=200)
def _instrumented(
    file: str, text: str, probes_entries: bool, gauges: bool
) -> tuple[dict[types.CodeType, types.CodeType], dict[str, Branch]]:
    """Return the probed code for each function of a file by its plain code, and the branches."""
    instrumenter = Instrumenter(file, probes_entries, gauges)
    return python.probed(text, file, instrumenter.visit), instrumenter.branches


def _gauge(probe: Callable[[str], None]) -> Callable[..., object]:
    """Return a function that fires the probe for how close a value is to the one before it."""
    before: object = None

    def gauge(value: object, *names: str) -> object:
        nonlocal before
        left, before = before, value
        if names and type(left) is int and type(value) is int:
            gap = left - value
            fits = [c for c in CLOSENESS if min(c, 0) <= gap <= max(c, 0)]
            if fits and max(abs(left), abs(value)) >= LEAST_THRESHOLD:
                probe(names[CLOSENESS.index(min(fits, key=abs))])
        return value

    return gauge


class Probes:
    """The probes of some functions. While they are installed, `hits` collects those that fire.

    A function whose source is missing, or no longer gives its code, runs without any.
    """

    def __init__(self, functions: Mapping[types.FunctionType, str]) -> None:
        self.hits: set[str] = set()
        self.cached_hits: set[str] = set()
        self._is_installed = False
        self.branches: dict[str, Branch] = {}
        self.codes: dict[types.FunctionType, types.CodeType] = {}
        for function, part in functions.items():
            self._add(function, part)
        self.namespaces = list({id(f.__globals__): f.__globals__ for f in self.codes}.values())

    def _add(self, function: types.FunctionType, part: str) -> None:
        plain = function.__code__
        # Instructions run so often that only their choices are worth a probe.
        text, bundled = python.text_of(plain), is_bundled(function)
        codes, branches = _instrumented(plain.co_filename, text, part == "compiler", not bundled)
        if probed := codes.get(plain):
            self.codes[function] = probed
            constants = [each for code in python.codes_in(probed) for each in code.co_consts]
            names = [each for each in constants if type(each) is str]
            for name in filter(branches.__contains__, names):
                self.branches[name] = attrs.evolve(branches[name], part=part, is_bundled=bundled)

    @contextlib.contextmanager
    def installed(self) -> Iterator[None]:
        """Let the functions run their probed code, unless they already do."""
        if self._is_installed:
            yield
            return
        self._connect(self.hits.add)
        self._is_installed = True
        try:
            with python.swapped(self.codes):
                yield
        finally:
            self._is_installed = False

    def _connect(self, probe: Callable[[str], None]) -> None:
        names = {PROBE: probe, MUTED: self._muted, GAUGE: _gauge(probe)}
        for namespace in self.namespaces:
            namespace.update(names)

    @contextlib.contextmanager
    def _muted(self) -> Iterator[None]:
        before = set(self.hits)
        try:
            yield
        finally:
            self.cached_hits |= self.hits - before
            self.hits &= before

    def phrases_at(self, branch: str, task: Callable[[], object]) -> list[Node]:
        """Run a task, and return the phrases that were being compiled when it reached a branch."""
        phrases: list[Node] = []

        def probe(name: str) -> None:
            frame: Any = sys._getframe(1) if name == branch else None
            while frame and frame is not outermost:
                if nodes := [each for each in frame.f_locals.values() if isinstance(each, Node)]:
                    return phrases.append(nodes[0])
                frame = frame.f_back
            return None

        outermost = sys._getframe()
        self._connect(probe)
        try:
            task()
        finally:
            self._connect(self.hits.add)
        return phrases
