"""Forms, such as values, and evaluation contexts. Each is a list of alternative patterns."""

from __future__ import annotations

import ast
from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import Any

import attrs

from semantics.grammars.stems import stem_of
from semantics.logic.shapes import (
    SEQUENCES,
    Bindings,
    Construction,
    Shape,
    Variable,
    head,
    may_match,
    walk,
)
from semantics.logic.translation import Translator
from semantics.rules.fragments import Fragment, parse_fragment
from semantics.rules.metavariables import restriction
from semantics.rules.notation import Equation
from semantics.rules.patterns import instances
from semantics.runtime.limits import spend
from semantics.text.diagnostics import error
from semantics.text.source import Span

Path = tuple[str | int, ...]
"""The fields and the indexes that lead from a phrase to a part of it."""


Hole = tuple[Path, Any, "Context"]
"""A place at which a pattern has a context, with the part that stands there."""
Split = tuple[Callable[[Any], Any], Any]
"""The function that plugs a phrase into a context, and the phrase that was in its hole."""


class Patterns:
    """The alternatives of a form or a context. Only names of forms and contexts constrain them."""

    def __init__(self, equation: Equation) -> None:
        self.equation, self.name = equation, equation.name.text
        self.shapes: list[Shape] = []
        self.meanings: dict[str, Any] = {}
        self._by_class: dict[type, list[Shape]] = {}

    def read(self, namespace: dict[str, Any]) -> None:
        """Translate the alternatives, once all forms and contexts are in the namespace."""
        fragment = parse_fragment(self.equation.right, "pattern")
        whole = fragment.tree
        trees = whole.patterns if isinstance(whole, ast.MatchOr) else [whole]
        named = {name: each for name, each in namespace.items() if isinstance(each, Patterns)}
        for tree in trees:
            translator = ListTranslator(namespace)
            for part in ast.walk(tree):
                if name := getattr(part, "name", None):
                    stem = restriction(name, fragment.span.source) or stem_of(name, named)
                    self.meanings[name] = named.get(stem or "")
                    if stem:  # which spares it the checks of a variable's name
                        translator.declare(name)
            self.shapes.append(shape := translator.pattern_of(tree, fragment))
            self.check(shape, fragment.span_of(tree))

    def check(self, shape: Shape, span: Span) -> None:
        raise NotImplementedError

    def contexts_in(self, shape: Shape) -> int:
        names = [part.name for part in walk(shape) if isinstance(part, Variable)]
        return sum(isinstance(self.meanings.get(name), Context) for name in names)

    def matches(self, phrase: Any) -> list[list[Hole]]:
        """Return the holes for each way in which an alternative matches a phrase."""
        if (shapes := self._by_class.get(cls := type(phrase))) is None:
            shapes = self._by_class[cls] = [each for each in self.shapes if may_match(each, cls)]
        return [way for shape in shapes for way in self._ways(shape, phrase, ())]

    def _ways(self, shape: Shape, value: Any, path: Path) -> list[list[Hole]]:
        if isinstance(shape, Variable):
            if isinstance(meant := self.meanings.get(shape.name), Context):
                return [[(path, value, meant)]]
            return [[]] if meant is None or meant.has(value) else []
        if isinstance(shape, Construction) and type(value) is shape.cls:
            return self._all([(part, getattr(value, n), (*path, n)) for n, part in shape.fields])
        if isinstance(shape, Stretch) and type(value) in SEQUENCES:
            rows = shape.spread(len(value))
            goals = [[(p, value[at], (*path, at)) for at, p in enumerate(row)] for row in rows]
            return [way for each in goals for way in self._all(each)]
        return [[]] if shape.match(value, Bindings()) else []

    def _all(self, goals: list[tuple[Shape, Any, Path]]) -> list[list[Hole]]:
        ways: list[list[Hole]] = [[]]
        for shape, value, path in goals:
            if not (inner := self._ways(shape, value, path)):
                return []
            ways = [way + more for way in ways for more in inner]
        return ways


class Stretch(Shape):
    """A list in which each starred part stands for any number of items, as in `*vs, E, *es`."""

    def __init__(self, parts: Sequence[Shape], stars: Sequence[bool]) -> None:
        self._take(parts)
        self.stars = stars

    def match(self, value: Any, bound: Bindings) -> bool:
        return False  # `Patterns` matches it against tuples, and nothing else fits

    def spread(self, length: int, start: int = 0) -> Iterator[list[Shape]]:
        """Yield each way to have one part for each of `length` items."""
        if start == len(self.parts):
            yield from [] if length else [[]]
            return
        for count in range(length + 1) if self.stars[start] else range(1, min(length, 1) + 1):
            for rest in self.spread(length - count, start + 1):
                yield [self.parts[start]] * count + rest


class ListTranslator(Translator):
    def pattern_of(self, tree: ast.pattern, fragment: Fragment) -> Shape:
        if isinstance(tree, ast.MatchSequence):
            parts = [self.pattern_of(item, fragment) for item in tree.patterns]
            return Stretch(parts, [isinstance(item, ast.MatchStar) for item in tree.patterns])
        if isinstance(tree, ast.MatchOr) or (isinstance(tree, ast.MatchAs) and tree.pattern):
            raise fragment.error("a form or a context has '|' only at its top, and no 'as'", tree)
        return super().pattern_of(tree, fragment)


class Form(Patterns):
    """The test that `form value = ...` declares. A tuple has a form if all its items do."""

    def has(self, phrase: Any) -> bool:
        if type(phrase) in SEQUENCES:
            return all([self.has(item) for item in phrase])
        spend(1)
        return bool(self.matches(phrase))

    __call__ = has

    def check(self, shape: Shape, span: Span) -> None:
        if self.contexts_in(shape):
            raise error("a form cannot contain a context", span)
        if isinstance(shape, Variable) and self.meanings.get(shape.name) is self:
            raise error(f"the form {self.name} is defined as itself", span)

    @property
    def types(self) -> frozenset[Hashable] | None:
        """The classes that its phrases may have, or None if that is not plain."""
        heads = [head(shape) for shape in self.shapes]
        classes = [cls for each in heads for cls in each or ()]
        is_plain = classes and all(heads)
        return frozenset(SEQUENCES).union(*map(instances, classes)) if is_plain else None


class Context(Patterns):
    """The function that `context E = ...` declares. The empty context always counts."""

    finished: Sequence[Form] = ()
    """The forms of the phrases that take no step, and that the hole is therefore never put at."""

    def check(self, shape: Shape, span: Span) -> None:
        if isinstance(shape, Variable) or self.contexts_in(shape) != 1:
            hint = f"the empty context goes without saying; write others like `{self.name} + e`"
            message = "each alternative of a context has exactly one context inside it"
            raise error(message, span, hint)

    def __call__(self, phrase: Any) -> Split:
        """Split a phrase at the first innermost place whose part is not finished."""
        if not self.finished:
            raise TypeError(f"outside a relation, the context {self.name} needs a form `value`")
        frames, context = list[tuple[Any, Path]](), self
        while True:
            spend(1)
            holes = [hole for [hole] in context.matches(phrase)]
            unfinished = (h for h in holes if not any(form.has(h[1]) for form in h[2].finished))
            if (hole := next(unfinished, None)) is None:
                return Plug(frames), phrase
            frames.append((phrase, hole[0]))
            _, phrase, context = hole

    def splits(self, phrase: Any) -> list[Split]:
        """Return every way to split a phrase, the outermost and leftmost first."""
        found: list[Split] = []
        waiting: list[tuple[list[tuple[Any, Path]], Any, Context]] = [([], phrase, self)]
        while waiting:
            frames, part, context = waiting.pop()
            spend(1 + len(frames))
            found.append((Plug(frames), part))
            for [(path, inner, below)] in reversed(context.matches(part)):
                waiting.append(([*frames, (part, path)], inner, below))
        return found


@attrs.frozen(repr=False)
class Plug:
    """A context with its hole. Calling it puts a phrase there."""

    frames: list[tuple[Any, Path]]

    def __call__(self, phrase: Any) -> Any:
        for outer, path in reversed(self.frames):
            phrase = _replaced(outer, path, phrase)
        return phrase

    def __repr__(self) -> str:
        return "<a context>"


def _replaced(whole: Any, path: Path, new: Any) -> Any:
    if not path:
        return new
    if isinstance(step := path[0], int):
        return (*whole[:step], _replaced(whole[step], path[1:], new), *whole[step + 1 :])
    parts = {name: getattr(whole, name) for name in whole.__match_args__}
    parts[step] = _replaced(parts[step], path[1:], new)
    return type(whole)(**parts)
