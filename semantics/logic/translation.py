"""Translates the patterns and terms of one rule into shapes, and checks their names."""

from __future__ import annotations

import ast
import copy
import itertools
from collections.abc import Callable, Sequence
from typing import Any

import attrs

from semantics.logic.equality import Equality
from semantics.logic.shapes import (
    Alternatives,
    Bindings,
    Computed,
    Construction,
    Items,
    Literal,
    Named,
    Shape,
    Variable,
)
from semantics.logic.sharing import Sharing
from semantics.rules import terms
from semantics.rules.fragments import Fragment, parse_fragment
from semantics.rules.metavariables import restriction
from semantics.rules.notation import DONE
from semantics.rules.patterns import Matcher, Path
from semantics.syntax.field_lists import class_name
from semantics.syntax.tree import is_constructor
from semantics.text.diagnostics import error, warn
from semantics.text.source import Span

TABLES = (ast.Dict, ast.DictComp, ast.Subscript, ast.List, ast.Attribute)
SCHEMES = ("general", "instance")
OPENS, NEW_VARIABLE, GUARD = "_opens", "_new_variable", "_guard"
"""What a namespace has if some sort is open: the test for a variable of that sort, the maker of
logic variables, and the rewriter that keeps those out of Python."""


class Translator:
    """Knows which variables are bound so far. `ambient` names, such as states, always are."""

    def __init__(
        self, namespace: dict[str, Any], ambient: Sequence[str] = (), shares: bool = False
    ) -> None:
        self.namespace, self.ambient = namespace, frozenset(ambient)
        self.shares = shares
        """Whether a context that a term extends may be shared, as nothing will change it."""
        self.names = terms.Names(namespace, [])
        self.names.states = []
        self.restricted: list[tuple[str, str]] = []
        """The variables that must have a form, each with its form, until a premise tests them."""
        self.opened: list[str] = []
        """The variables that a term has used unbound, until a premise makes logic variables."""
        self._blanks = itertools.count(1)
        for name in ambient:
            self.declare(name)

    def declare(self, name: str) -> None:
        self.names.variables[name] = f"_b[{name!r}]"

    # Patterns

    def pattern(self, span: Span) -> Shape:
        fragment = parse_fragment(span, "pattern")
        return self.pattern_of(fragment.tree, fragment)

    def pattern_of(self, tree: ast.pattern, fragment: Fragment) -> Shape:
        matcher = Matcher(fragment, self.names, "")
        match tree:
            case ast.MatchAs(None, "done"):
                return Literal(DONE)
            case ast.MatchAs(None, name) | ast.MatchStar(name):
                return Variable(self._bound(name, tree, matcher))
            case ast.MatchAs(inner, name) if inner:
                return Named(self.pattern_of(inner, fragment), self._bound(name, tree, matcher))
            case ast.MatchSingleton(value):
                return Literal(value)
            case ast.MatchValue(term):
                return Literal(matcher.constant(term))
            case ast.MatchClass():
                return self._constructor(tree, matcher)
            case ast.MatchSequence(items):
                stars = [at for at, item in enumerate(items) if isinstance(item, ast.MatchStar)]
                if len(stars) > 1:
                    raise fragment.error("a pattern may have only one '*'", items[stars[1]])
                parts = [self.pattern_of(item, fragment) for item in items]
                return Items(parts, stars[0] if stars else None)
            case ast.MatchOr(alternatives):
                parts = [self.pattern_of(each, fragment) for each in alternatives]
                if len({frozenset(filter(is_written, part.variables)) for part in parts}) > 1:
                    raise fragment.error("each alternative must bind the same variables", tree)
                return Alternatives(parts)
        raise fragment.error("this kind of rule has no patterns for dicts", tree, "use `env[x]`")

    def _bound(self, name: str | None, tree: ast.pattern, matcher: Matcher) -> str:
        """Declare a variable, and return its name. Each `_` gets one of its own."""
        if name is None:
            return f"_{next(self._blanks)}"
        if name in self.ambient:
            raise matcher.fragment.error(f"'{name}' cannot be a variable", tree)
        if name not in self.names.variables:
            matcher.bind(name, Path("", ""), tree)  # for its checks of the name
            if self._spells_node(name):
                message = f"'{name}' is a variable here, and matches anything"
                warn(message, matcher.fragment.span_of(tree), "a phrase is written in backquotes")
            self.declare(name)
            if form := restriction(name, matcher.fragment.span.source):
                self.restricted.append((name, form))
        return name

    def _constructor(self, tree: ast.MatchClass, matcher: Matcher) -> Shape:
        cls, name = matcher.constant(tree.cls), ast.unparse(tree.cls)
        if not isinstance(cls, type):
            hint = "a pattern only takes apart; compute with 'where'"
            raise matcher.fragment.error(f"'{name}' is not a constructor", tree, hint)
        if cls.__module__ == "builtins" and len(tree.patterns) == 1:
            inner = self.pattern_of(tree.patterns[0], matcher.fragment)
            if isinstance(inner, Variable):
                return Named(Construction(cls, [], []), inner.name)
            return inner
        given = dict(matcher.fields(tree, cls, name))
        names = list(dict.fromkeys([*getattr(cls, "__match_args__", ()), *given]))
        parts = [self.pattern_of(given.get(n, ast.MatchAs()), matcher.fragment) for n in names]
        return Construction(cls, names, parts)

    # Terms

    def term(self, span: Span) -> Shape:
        fragment = parse_fragment(span, "term")
        return self.term_of(fragment.tree, fragment)

    def open_in(self, tree: ast.expr, fragment: Fragment) -> list[str]:
        """Return a term's variables of an open sort. Only static rules have any."""
        if not (self.shares and OPENS in self.namespace):
            return []
        names = [part for part in ast.walk(tree) if isinstance(part, ast.Name)]
        inner = {name.id for name in names if isinstance(name.ctx, ast.Store)}
        inner |= {part.arg for part in ast.walk(tree) if isinstance(part, ast.arg)}
        outer = [name.id for name in names if name.id not in inner | self.namespace.keys()]
        return [name for name in outer if self.namespace[OPENS](name, fragment.span.source)]

    def term_of(self, tree: ast.expr, fragment: Fragment) -> Shape:
        for name in self.open_in(tree, fragment):
            if name not in self.names.variables:
                self.opened.append(name)
                self.declare(name)
        match tree:
            case ast.Name(name) if name in self.names.variables:
                return Variable(name)
            case ast.Name(name) if name not in self.namespace and self._spells_node(name):
                message = f"'{name}' is not the node {class_name(name)}()"
                raise fragment.error(message, tree, "a phrase is written in backquotes")
            case ast.Name("done"):
                return Literal(DONE)
            case ast.Constant(value):
                return Literal(value)
            case ast.Tuple(items) if sum(isinstance(item, ast.Starred) for item in items) < 2:
                stars = [at for at, item in enumerate(items) if isinstance(item, ast.Starred)]
                inner = [item.value if isinstance(item, ast.Starred) else item for item in items]
                shapes = [self.term_of(each, fragment) for each in inner]
                return Items(shapes, stars[0] if stars else None)
            case ast.Call(ast.Name(name), parts, []) if self._is_construction(name, parts):
                cls = self.namespace[name]
                shapes = [self.term_of(part, fragment) for part in parts]
                shape = Construction(cls, cls.__match_args__, shapes)
                is_ground = shape.is_invertible and not shape.variables
                return Ground(shape) if is_ground else shape
        is_scheme = isinstance(tree, ast.Call) and ast.unparse(tree.func) in SCHEMES
        is_table = isinstance(tree, TABLES) or (is_scheme and OPENS in self.namespace)
        computed = Computed(self.function(tree, fragment), self.mentioned(tree), is_table)
        computed.projection = _projection(tree)
        return computed

    def _spells_node(self, name: str) -> bool:
        """True for a word such as `int`, if there is a node Int without fields."""
        cls: Any = self.namespace.get(class_name(name))
        return len(name) > 1 and is_constructor(cls) and not cls.__match_args__

    def _is_construction(self, name: str, parts: list[ast.expr]) -> bool:
        cls = None if name in self.names.variables else self.namespace.get(name)
        if not isinstance(cls, type) or any(isinstance(part, ast.Starred) for part in parts):
            return False
        return len(getattr(cls, "__match_args__", [*parts, "one more"])) == len(parts)

    def mentioned(self, tree: ast.AST) -> frozenset[str]:
        names = {part.id for part in ast.walk(tree) if isinstance(part, ast.Name)}
        return frozenset(names & self.names.variables.keys()) - self.ambient

    def has_unbound(self, tree: ast.expr) -> bool:
        """True if a term is really a pattern: it only constructs, and has a new variable."""
        kinds = (ast.Name, ast.Tuple, ast.List, ast.Call, ast.Constant, ast.Starred, ast.Load)
        parts = list(ast.walk(tree))
        names = {part.id for part in parts if isinstance(part, ast.Name)} - {"done"}
        is_new = any(n not in self.names.variables and not self.names.is_global(n) for n in names)
        return is_new and all(isinstance(part, kinds) for part in parts)

    def function(self, tree: Any, fragment: Fragment) -> Callable[[Bindings], Any]:
        """Compile a term or a statement to a function of the bindings."""
        renamed = terms.renamed(attrs.evolve(fragment, tree=_copied(tree)), self.names)
        if self.shares and GUARD in self.namespace:
            renamed = self.namespace[GUARD](self.namespace).visit(renamed)
        renamed = Equality(self.namespace).visit(renamed)
        renamed = Sharing().visit(renamed) if self.shares else renamed
        is_statement = isinstance(tree, ast.stmt)
        code = ast.unparse(renamed) if is_statement else f"return {terms.code_of(renamed)}"
        made: dict[str, Any] = {}
        try:
            exec(compile(f"def term(_b): {code}", "<term>", "exec"), self.namespace, made)
        except SyntaxError as problem:
            raise error(f"Python cannot compile this: {problem.msg}", fragment.span) from None
        function: Callable[[Bindings], Any] = made["term"]
        return function


class Ground(Construction):
    """A construction without variables, such as the type `int`. It is built only once."""

    def __init__(self, shape: Construction) -> None:
        super().__init__(shape.cls, [name for name, _ in shape.fields], shape.parts)
        self.value = shape.build(Bindings())

    def build(self, bound: Bindings) -> Any:
        return self.value


def _projection(tree: ast.expr) -> tuple[str, str] | None:
    match tree:
        case ast.Call(ast.Name("tuple" | "list"), [inner]):
            return _projection(inner)
        case ast.ListComp(item, [loop]) | ast.GeneratorExp(item, [loop]) if not loop.ifs:
            match item, loop.target, loop.iter:
                case ast.Attribute(ast.Name(owner), field), ast.Name(name), ast.Name(whole):
                    return (whole, field) if owner == name else None
    return None


def is_written(variable: str) -> bool:
    """False for the variable that stands for a `_`."""
    return not (variable.startswith("_") and variable[1:].isdigit())


def _copied(tree: Any) -> Any:
    """Copy a syntax tree, but not the spans that its nodes refer to."""
    if isinstance(tree, list):
        return [_copied(item) for item in tree]
    if not isinstance(tree, ast.AST):
        return tree
    new = copy.copy(tree)
    vars(new).update({name: _copied(value) for name, value in ast.iter_fields(tree)})
    return new
