"""Terms: Python expressions over a rule's variables and the language's vocabulary."""

from __future__ import annotations

import ast
import builtins
import inspect
import re
import types
from collections.abc import Hashable, Mapping
from typing import Any

from semantics.rules.fragments import Fragment
from semantics.rules.steps import SUBJECT, Facts, Guard
from semantics.syntax.tree import is_constructor
from semantics.text.diagnostics import did_you_mean, warn

EFFECTS = ast.Assign | ast.AugAssign | ast.Delete | ast.Expr
Comprehension = ast.ListComp | ast.SetComp | ast.DictComp | ast.GeneratorExp

# For each comparison operator, the orderings of its two operands under which it is true.
ORDERS = {
    ast.Lt: {"<"},
    ast.LtE: {"<", "="},
    ast.Gt: {">"},
    ast.GtE: {">", "="},
    ast.Eq: {"="},
    ast.NotEq: {"<", ">", "unordered"},
}
EVERY_ORDER = frozenset(["<", "=", ">", "unordered"])
MIRRORED = {"<": ">", ">": "<"}

# The arguments that are functions or classes, and the classes that rules use as tags of values.
TAKES_CALLABLES = {
    **dict.fromkeys(("isinstance", "issubclass"), slice(1, 2)),
    **dict.fromkeys(("map", "filter", "defaultdict", "reduce"), slice(1)),
}
EQUALITIES = (ast.Eq, ast.NotEq, ast.Is, ast.IsNot)
TAKES_CLASS = re.compile(r"\btype\(|__class__")
"""Rules that take a value's class may well compare a variable with a class."""
VALUE_CLASSES = ("int", "float", "bool", "str")


class Names:
    """What the names in one rule stand for."""

    def __init__(
        self, vocabulary: Mapping[str, Any], states: list[str], in_pass: bool = False
    ) -> None:
        self.vocabulary, self.in_pass = vocabulary, in_pass
        self.states = states if in_pass else ["io", "processes", *states]
        self.variables: dict[str, str] = {}
        """Each variable bound so far, with the local that holds it."""

    def is_global(self, name: str) -> bool:
        return name in self.vocabulary or (not name.startswith("_") and hasattr(builtins, name))

    def value(self, name: str) -> Any:
        return self.vocabulary[name] if name in self.vocabulary else getattr(builtins, name)

    def suggestion(self, name: str) -> str:
        for prefix, names in self.vocabulary.items() if self.in_pass else ():
            if isinstance(names, types.SimpleNamespace) and hasattr(names, name):
                return f"only the next language has it: write {prefix}.{name}"
        public = [each for each in self.vocabulary if not each.startswith("_")]
        return did_you_mean(name, [*self.variables, *self.states, *public])


def renamed(fragment: Fragment, names: Names) -> Any:
    """Replace each variable in the fragment's tree by its local. Raises on a misused name."""
    return Renamer(fragment, names).visit(fragment.tree)


class Renamer(ast.NodeTransformer):
    """Checks the names in a term, and replaces each rule variable by the local that holds it."""

    def __init__(self, fragment: Fragment, names: Names) -> None:
        self.fragment, self.names = fragment, names
        self.inner: list[str] = []  # the variables of enclosing lambdas and comprehensions
        self.callables = _used_as_callables(fragment.tree)

    def visit_Name(self, node: ast.Name) -> ast.Name:
        name = node.id
        if name in self.inner:
            return node
        if not isinstance(node.ctx, ast.Load):
            hint = f"bind a variable with 'where {name} = ...'"
            if name in self.names.states:
                hint = f"a state is changed in place, as in 'do {name}[key] = value'"
            raise self.fragment.error(f"'{name}' cannot be assigned", node, hint)
        if name in self.names.variables:
            return ast.Name(self.names.variables[name])
        if name == "done":
            return ast.Name("_done")
        if name in self.names.states or name in self.names.vocabulary:
            return node
        if self.names.is_global(name):
            if name == "print":
                message = "what 'print' writes is no part of the output, and is never compared"
                warn(message, self.fragment.span_of(node), "use io.write(text)")
            elif node not in self.callables and callable(self.names.value(name)):
                message = f"'{name}' is not bound in this rule, so it is Python's builtin"
                warn(message, self.fragment.span_of(node), self.names.suggestion(name))
            return node
        what = "an unknown constructor" if name[0].isupper() else "not bound here"
        raise self.fragment.error(f"'{name}' is {what}", node, self.names.suggestion(name))

    def visit_Call(self, node: ast.Call) -> ast.AST:
        if isinstance(node.func, ast.Name) and self._is_vocabulary(node.func.id):
            self._check_arity(node, node.func.id)
        needs_place = self.names.in_pass and self._builds_node(node)
        self.generic_visit(node)
        if needs_place and all(keyword.arg != "span" for keyword in node.keywords):
            # What a rule of a pass builds stands where the rule's subject did.
            place = ast.parse(f"_getattr({SUBJECT}, 'span', None)", mode="eval").body
            node.keywords.append(ast.keyword("span", place))
        return node

    def visit_BoolOp(self, node: ast.BoolOp) -> ast.AST:
        """Warn of `t == Int() or Bool()`, in which the second is not compared with anything."""
        first, last = node.values[0], node.values[-1]
        is_literal = isinstance(last, ast.Constant) and type(last.value) in (str, int)
        is_equation = isinstance(first, ast.Compare) and type(first.ops[0]) in EQUALITIES
        if is_equation and (is_literal or self._builds_node(last)):
            hint = "compare with each, or write `t in (a, b)`"
            warn("this is not compared with anything", self.fragment.span_of(last), hint)
        return self.generic_visit(node)

    def visit_Compare(self, node: ast.Compare) -> ast.AST:
        """Warn of a comparison with a node whose answer is always the same."""
        sides, operator = [node.left, *node.comparators[:1]], type(node.ops[0])
        if operator in (ast.Is, ast.IsNot) and any(map(self._builds_node, sides)):
            message = "`is` tells objects apart, so no other phrase is this one"
            warn(message, self.fragment.span_of(node), "write == or !=")
        sides += getattr(sides[-1], "elts", []) if operator in (ast.In, ast.NotIn) else []
        if not TAKES_CLASS.search(self.fragment.span.source.text):
            for side in filter(self._is_node_class, sides):
                message = f"{ast.unparse(side)} is a class, which no phrase equals"
                warn(message, self.fragment.span_of(side), "write the phrase, or use `isinstance`")
        return self.generic_visit(node)

    def _is_node_class(self, term: ast.expr) -> bool:
        match term:
            case ast.Attribute(ast.Name(owner), name) if self.names.in_pass:
                return is_constructor(getattr(self.names.vocabulary.get(owner), name, None))
        is_known = isinstance(term, ast.Name) and self._is_vocabulary(term.id)
        return is_known and is_constructor(self.names.value(ast.unparse(term)))

    def _builds_node(self, term: ast.expr) -> bool:
        return isinstance(term, ast.Call) and self._is_node_class(term.func)

    def _is_vocabulary(self, name: str) -> bool:
        hidden = (*self.inner, *self.names.variables, *self.names.states)
        return name in self.names.vocabulary and name not in hidden

    def _check_arity(self, call: ast.Call, name: str) -> None:
        keywords = {keyword.arg: None for keyword in call.keywords if keyword.arg}
        if len(keywords) < len(call.keywords) or any(isinstance(a, ast.Starred) for a in call.args):
            return
        try:
            signature = inspect.signature(self.names.value(name))
        except (TypeError, ValueError):  # some builtin types have no signature
            return
        try:
            signature.bind(*call.args, **keywords)
        except TypeError as problem:
            shown = ", ".join(p for p in signature.parameters if p != "span")
            message = f"this does not fit {name}({shown}): {problem}"
            raise self.fragment.error(message, call) from None

    def visit_Lambda(self, node: ast.Lambda) -> ast.AST:
        self.generic_visit(node.args)
        parameters = [part.arg for part in ast.walk(node.args) if isinstance(part, ast.arg)]
        outer, self.inner = self.inner, self.inner + parameters
        node.body = self.visit(node.body)
        self.inner = outer
        return node

    def _comprehension(self, node: Comprehension) -> ast.AST:
        outer = self.inner
        for loop in node.generators:
            loop.iter = self.visit(loop.iter)
            bound = [part.id for part in ast.walk(loop.target) if isinstance(part, ast.Name)]
            self.inner = self.inner + bound
            loop.ifs = [self.visit(test) for test in loop.ifs]
        for field in ("key", "value") if isinstance(node, ast.DictComp) else ("elt",):
            setattr(node, field, self.visit(getattr(node, field)))
        self.inner = outer
        return node

    visit_ListComp = visit_SetComp = visit_DictComp = visit_GeneratorExp = _comprehension

    def _refuse(self, node: ast.expr) -> ast.AST:
        raise self.fragment.error("a term cannot use ':=', 'yield' or 'await'", node)

    visit_NamedExpr = visit_Yield = visit_YieldFrom = visit_Await = _refuse


def _used_as_callables(tree: ast.AST) -> set[ast.AST]:
    """Return the parts of a term that stand where a function or a class is expected.

    A builtin anywhere else, such as `sum` in `=> sum`, is probably a variable that was never bound.
    """
    found: set[ast.AST] = set()
    for part in ast.walk(tree):
        match part:
            case ast.Call(function, arguments, keywords):
                found |= {function, *[each.value for each in keywords if each.arg == "key"]}
                takes = TAKES_CALLABLES.get(ast.unparse(function), slice(0))
                found.update(*map(ast.walk, arguments[takes]))
            case ast.Attribute(ast.Name("list" | "dict" | "set" | "tuple") as owner):
                found.add(owner)
            case ast.Compare(left, _, others) if "type(" in ast.unparse(part):
                found.update(*map(ast.walk, [left, *others]))
            case ast.Name(name) if name in VALUE_CLASSES:
                found.add(part)
    return found


def makes_closure(tree: ast.AST) -> bool:
    return any(isinstance(part, ast.Lambda | ast.GeneratorExp) for part in ast.walk(tree))


def code_of(term: ast.AST) -> str:
    """Return a term's code, parenthesised if necessary so that it fits into any expression."""
    text = ast.unparse(term)
    closed = isinstance(term, ast.Name | ast.Call | ast.Attribute | ast.Subscript | ast.Constant)
    return text if closed else f"({text})"


def tests(condition: ast.expr) -> list[Guard]:
    """Return the guards of a side condition: one for each part of a conjunction."""
    if isinstance(condition, ast.BoolOp) and isinstance(condition.op, ast.And):
        return [guard for part in condition.values for guard in tests(part)]
    return [Guard(code_of(condition), facts_of(condition, True))]


def facts_of(test: ast.expr, holds: bool) -> Facts:
    """Return what is known when the truth value of `test` is `holds`."""
    match test:
        case ast.UnaryOp(ast.Not(), inner):
            return facts_of(inner, not holds)
        case ast.Compare(left, [ast.Is() | ast.IsNot() | ast.In() | ast.NotIn() as op], [right]):
            sides = (ast.unparse(left), ast.unparse(right))
            question = frozenset(sides) if isinstance(op, ast.Is | ast.IsNot) else sides
            return {question: frozenset([holds == isinstance(op, ast.Is | ast.In)])}
        case ast.Compare(left, [op], [right]):
            orders = frozenset(ORDERS[type(op)])
            return comparison_facts(left, orders if holds else EVERY_ORDER - orders, right)
    return {("truth", ast.unparse(test)): frozenset([holds])}


def comparison_facts(left: ast.expr, orders: frozenset[str], right: ast.expr) -> Facts:
    a, b = ast.unparse(left), ast.unparse(right)
    mirrored = frozenset(MIRRORED.get(order, order) for order in orders)
    facts: Facts = {("order", a, b): orders, ("order", b, a): mirrored}
    if orders == {"="}:
        for term, other in ((a, right), (b, left)):
            for value in _constant(other):
                facts["value", term] = frozenset([value])
                facts["truth", term] = frozenset([bool(value)])
    return facts


def _constant(term: ast.expr) -> list[Hashable]:
    try:
        value = ast.literal_eval(term)
        hash(value)
    except (ValueError, TypeError):
        return []
    return [value]
