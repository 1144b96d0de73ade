"""Keeps logic variables out of Python: a term that would look at one waits until it is bound."""

from __future__ import annotations

import ast
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from semantics.logic.inferences import Each, Equal, Inference, Member, Premise, Test
from semantics.logic.shapes import Bindings, Computed, Shape, walk
from semantics.logic.solving import NOTHING, rows_to_try
from semantics.logic.translation import SCHEMES
from semantics.logic.unification import (
    LogicVariable,
    Undetermined,
    Unifier,
    headed,
    replaced,
    variables_in,
)

CARRIERS = ("len", "zip", "tuple", "list", "dict", "reversed", "enumerate", "isinstance")
"""The builtins that never look below the top of their arguments."""
CONTAINER_METHODS = ("get", "keys", "values", "items")


def known(value: Any) -> Any:
    """Return a value without logic variables. Only a dict, being a context, may keep some."""
    if not isinstance(value, dict) and (unbound := variables_in(value)):
        raise Undetermined(unbound[0])
    return replaced(value, lambda variable: variable)


HELPERS = {"_known": known, "_headed": headed}


class Guarding(ast.NodeTransformer):
    """Rewrites a term so that whatever it inspects goes through one of the HELPERS first."""

    def __init__(self, namespace: Mapping[str, Any]) -> None:
        self.namespace = namespace

    def visit_Call(self, node: ast.Call) -> ast.AST:
        self.generic_visit(node)
        name = node.func.id if isinstance(node.func, ast.Name) else ""
        if name in SCHEMES or isinstance(self.namespace.get(name), type):
            return node
        if isinstance(node.func, ast.Attribute) and node.func.attr in CONTAINER_METHODS:
            return node
        helper = "_headed" if name in CARRIERS else "_known"
        node.args = [_through(helper, each) for each in node.args]
        for keyword in node.keywords:
            keyword.value = _through(helper, keyword.value)
        return node

    def visit_Compare(self, node: ast.Compare) -> ast.AST:
        self.generic_visit(node)
        if not isinstance(node.ops[0], ast.Is | ast.IsNot):
            node.left = _through("_known", node.left)
            node.comparators = [_through("_known", each) for each in node.comparators]
        return node

    def visit_Attribute(self, node: ast.Attribute) -> ast.AST:
        node.value = _through("_headed", self.visit(node.value))
        return node

    def visit_Subscript(self, node: ast.Subscript) -> ast.AST:
        self.generic_visit(node)
        node.value = _through("_headed", node.value)
        if not isinstance(node.slice, ast.Slice):
            node.slice = _through("_known", node.slice)
        return node

    def visit_BinOp(self, node: ast.BinOp) -> ast.AST:
        self.generic_visit(node)
        node.left, node.right = _through("_headed", node.left), _through("_headed", node.right)
        return node

    def visit_Set(self, node: ast.Set) -> ast.AST:
        node.elts = [_through("_known", self.visit(each)) for each in node.elts]
        return node

    def visit_SetComp(self, node: ast.SetComp) -> ast.AST:
        self.generic_visit(node)
        node.elt = _through("_known", node.elt)
        return node


def _through(helper: str, term: ast.expr) -> ast.expr:
    if isinstance(term, ast.Starred):
        return ast.Starred(_through(helper, term.value))
    if isinstance(term, ast.GeneratorExp):
        return ast.GeneratorExp(_through(helper, term.elt), term.generators)
    return term if isinstance(term, ast.Constant) else ast.Call(ast.Name(helper), [term], [])


def let_wait(rule: Inference, unifier: Unifier) -> None:
    """Change a rule's side conditions and its result, so that they wait where they have to."""
    _defer([rule.result], unifier)
    premises: list[Premise] = list(rule.premises)
    for premise in premises:
        if isinstance(premise, Each):
            premises += premise.inner
        elif isinstance(premise, Equal):
            _defer([premise.term], unifier)
        elif isinstance(premise, Test) and isinstance(premise.term, Computed):
            premise.term.function = _patient_test(premise.term, unifier)
        elif isinstance(premise, Member):
            needed = premise.variables - premise.binds
            rows = _patient_rows(premise.pattern, premise.rows, unifier)
            premise.rows = Computed(rows, needed, is_table=True)


def _inputs(term: Shape, bound: Bindings) -> Bindings:
    return Bindings({name: bound[name] for name in term.variables if name in bound})


def _patient_test(test: Computed, unifier: Unifier) -> Callable[[Bindings], Any]:
    function = test.function

    def holds(bound: Bindings) -> Any:
        try:
            return function(bound)
        except Undetermined:
            inputs = _inputs(test, bound)
            unifier.wait(lambda: bool(function(inputs)), list(inputs.values()))
            return True

    return holds


def _defer(terms: Iterable[Shape], unifier: Unifier) -> None:
    for term in [each for whole in terms for each in walk(whole) if isinstance(each, Computed)]:
        term.function = _patient_value(term, unifier)


def _patient_value(term: Computed, unifier: Unifier) -> Callable[[Bindings], Any]:
    """A value that cannot be computed yet is a new variable, until it can."""
    function = term.function

    def value(bound: Bindings) -> Any:
        try:
            return function(bound)
        except Undetermined:
            inputs, later = _inputs(term, bound), unifier.new()
            unifier.wait(lambda: gives(inputs, later), [later, *inputs.values()])
            return later

    def gives(inputs: Bindings, later: LogicVariable) -> bool:
        try:
            return unifier.unify(later, function(inputs))
        except (KeyError, IndexError):
            if term.is_table:
                return False
            raise

    return value


def _patient_rows(pattern: Shape, rows: Shape, unifier: Unifier) -> Callable[[Bindings], Any]:
    """`where P in rows` takes its first row, unless that would be a guess among several."""

    def candidates(bound: Bindings) -> Sequence[Any]:
        inputs, table = _inputs(pattern, bound), headed(rows.build(bound))
        is_keyed = isinstance(table, dict) and pattern.variables <= inputs.keys()
        if is_keyed and not variables_in(sought := pattern.build(inputs)):
            return [sought] if known(sought) in table else []
        every = rows_to_try(table, NOTHING)
        fitting = _fitting(every, lambda row: pattern.match(row, inputs.branch()), unifier)
        if len(fitting) < 2:
            return fitting
        later = unifier.new()
        unifier.wait(lambda: _is_among(later, fitting, unifier), [later])
        return [later]

    return candidates


def _fitting(rows: Iterable[Any], fits: Callable[[Any], bool], unifier: Unifier) -> list[Any]:
    """Return the rows that may fit, as far as the first that does without binding anything."""
    found, before = [], unifier.state
    for row in rows:
        is_certain = (holds := fits(row)) and unifier.state is before
        unifier.restore(before)
        found += [row] if holds else []
        if is_certain:
            break
    return found


def _is_among(row: LogicVariable, rows: Sequence[Any], unifier: Unifier) -> bool:
    fitting = _fitting(rows, lambda each: unifier.unify(row, each), unifier)
    if len(fitting) > 1:
        raise Undetermined(row, fitting)
    return bool(fitting) and unifier.unify(row, fitting[0])
