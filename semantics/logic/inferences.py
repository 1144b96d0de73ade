"""Rules whose patterns and terms are shapes, so that they can be read in either direction."""

from __future__ import annotations

import ast
import contextlib
import functools
import re
from collections.abc import Callable, Sequence
from typing import Any

import attrs

from semantics.grammars.stems import PRIME
from semantics.logic.equality import lists_terms
from semantics.logic.shapes import Bindings, Computed, Shape, Through, Variable
from semantics.logic.translation import NEW_VARIABLE, OPENS, Translator, is_written
from semantics.rules import notation
from semantics.rules.fragments import Fragment, parse_fragment
from semantics.rules.notation import DONE, Claim, Judgment, Mood, Rule, Where
from semantics.rules.terms import EFFECTS
from semantics.text.diagnostics import Rejected, error, warn
from semantics.text.source import Span


@attrs.define(eq=False, kw_only=True)
class Premise:
    span: Span
    binds: frozenset[str] = frozenset()
    """The variables that it binds, when the rule is read from the top."""
    complaint: Shape | None = None

    @property
    def shapes(self) -> list[Shape]:
        """Its patterns and terms, in the order of its fields."""
        parts = attrs.astuple(self, recurse=False, filter=lambda field, _: not field.kw_only)
        flat = [each for part in parts for each in (part if type(part) is tuple else [part])]
        return [each for each in flat if isinstance(each, Shape)]

    @functools.cached_property
    def variables(self) -> frozenset[str]:
        return frozenset().union(*[shape.variables for shape in self.shapes])


@attrs.define(eq=False)
class Derive(Premise):
    claim: Claim
    contexts: tuple[Shape, ...]
    subject: Shape
    result: Shape


@attrs.define(eq=False)
class Equal(Premise):
    """`where pattern = term`, or `where pattern == term`."""

    pattern: Shape
    term: Shape
    compares: bool = False
    """True if it is written with `==`."""


@attrs.define(eq=False)
class Lookup(Premise):
    """`where pattern = table[key]`, which fails if there is no such entry."""

    pattern: Shape
    table: Shape
    key: Shape


@attrs.define(eq=False)
class Member(Premise):
    """`where pattern in rows`."""

    pattern: Shape
    rows: Shape


@attrs.define(eq=False)
class Test(Premise):
    term: Shape
    pieces: Callable[[], list[Shape]] = list
    """The parts of the term that fetch or compute a value, which may be unknown."""


@attrs.define(eq=False)
class Each(Premise):
    """`for pattern in items: inner`. `collected` takes the results of a judgment with a star."""

    pattern: Shape
    items: Shape
    columns: tuple[Shape, ...]
    """The arguments, if the items are a `zip`."""
    inner: list[Premise]
    collected: Shape | None

    @property
    def shapes(self) -> list[Shape]:
        own = [self.pattern, self.items, *([self.collected] if self.collected else [])]
        return own + [shape for premise in self.inner for shape in premise.shapes]


@attrs.define(eq=False)
class Effect(Premise):
    perform: Callable[[Bindings], Any]


ITEM = "*"
"""The variable that holds one result of a judgment with a star."""
FETCHED = "[]"
"""The variable that holds the entry that a conclusion fetches."""


@attrs.frozen(eq=False)
class Inference:
    """A static rule, or a rule of a relation."""

    rule: Rule
    contexts: tuple[Shape, ...]
    subject: Shape
    premises: tuple[Premise, ...]
    result: Shape
    is_fallback: bool

    @property
    def judgment(self) -> Judgment:
        return self.rule.conclusion.judgment

    def entered(self, contexts: Sequence[Any], subject: Any) -> Bindings | None:
        """Return the bindings of the conclusion's contexts and subject, if they match."""
        bound = Bindings()
        for pattern, value in zip(self.contexts, contexts, strict=True):
            if not pattern.match(value, bound):
                return None
        return bound if self.subject.match(subject, bound) else None


ITERATORS = ("map", "filter", "zip", "enumerate", "reversed")
TEST_HINT = "use `all(...)`, `any(...)` or `and`"
ALLOWED = {Mood.STATIC: {Mood.STATIC}, Mood.RELATION: {Mood.STATIC, Mood.RELATION}}


def template(rule: Rule, namespace: dict[str, Any]) -> Inference:
    """Read a `generate rule`. Its premises may use the variables of the result asked for."""
    with contextlib.suppress(Rejected):
        return inference(rule, namespace, is_template=True)
    return inference(rule, namespace, is_template=True, reads_goal=True)


def inference(
    rule: Rule, namespace: dict[str, Any], is_template: bool = False, reads_goal: bool = False
) -> Inference:
    conclusion, mood = rule.conclusion, rule.conclusion.judgment.mood
    reader = PremiseReader(Translator(namespace, shares=mood is Mood.STATIC), mood)
    translator = reader.translator
    contexts = tuple(map(translator.pattern, conclusion.contexts))
    subject = translator.pattern(conclusion.subject)
    if reads_goal and translator.has_unbound(parse_fragment(conclusion.result, "term").tree):
        translator.pattern(conclusion.result)
    stated = [p for p in rule.premises if not isinstance(p, notation.Otherwise)]
    premises = reader.restrictions(conclusion.subject)
    premises += [each for premise in stated for each in reader.read(premise)]
    for premise in [each for each in rule.premises if isinstance(each, Claim)]:
        # Backwards, a premise that asks for another result is another goal.
        is_other = is_template and premise.result.text != conclusion.result.text
        if _goal(premise) == _goal(conclusion) and not is_other:
            raise error("this premise is the rule's own goal, so it never ends", premise.span)
    if conclusion.raises:
        raise error(f"a rule of a {mood} cannot end abruptly", conclusion.span)
    lookups, result = _result(conclusion.result, translator)
    premises += [*reader.openings(conclusion.result), *lookups]
    if conclusion.judgment.gives_done and getattr(result, "value", None) is not DONE:
        raise error(f"judgment {conclusion.judgment.name} only gives 'done'", conclusion.result)
    warn_of_idle_variables(premises, [result])
    is_fallback = len(stated) < len(rule.premises)
    return Inference(rule, contexts, subject, tuple(premises), result, is_fallback)


def _result(span: Span, translator: Translator) -> tuple[list[Premise], Shape]:
    """Return a conclusion's result. One such as `env[x]` needs a premise, which may fail."""
    fragment, found = parse_fragment(span, "term"), Variable(FETCHED)
    if lookup := _instantiation(found, fragment, translator, span):
        return [attrs.evolve(lookup, binds=found.variables)], found
    tree = owner = fragment.tree
    while isinstance(owner, ast.Attribute):
        owner = owner.value
    if not (isinstance(owner, ast.Subscript) and isinstance(owner.slice, ast.Name)):
        return [], translator.term_of(tree, fragment)
    if tree is not owner or translator.open_in(owner.slice, fragment):
        return [
            Equal(found, translator.term_of(tree, fragment), span=span, binds=found.variables)
        ], found
    table, key = [translator.term_of(part, fragment) for part in (owner.value, owner.slice)]
    return [Lookup(found, table, key, span=span, binds=found.variables)], found


def _instantiation(
    pattern: Span | Shape, term: Fragment, translator: Translator, span: Span
) -> Lookup | None:
    """Read `instance(env[x])` as a lookup, so that it fails if there is no such entry."""
    match term.tree:
        case ast.Call(ast.Name("instance"), [ast.Subscript(table, key)], []) if (
            translator.shares and OPENS in translator.namespace and not isinstance(key, ast.Slice)
        ):
            shapes = [translator.term_of(part, term) for part in (table, key)]
            shape = pattern if isinstance(pattern, Shape) else translator.pattern(pattern)
            return Lookup(Through(translator.namespace["instance"], shape), *shapes, span=span)
    return None


def _goal(claim: Claim) -> tuple[str, ...]:
    return claim.judgment.name, claim.subject.text, *[context.text for context in claim.contexts]


def _check_can_fail(fragment: Fragment, translator: Translator, span: Span) -> None:
    """Refuse, or warn of, a test that is always true, such as a function or a tuple."""
    tests, names = [fragment.tree], translator.names
    taken = {*names.variables, *translator.namespace}
    for test in tests:
        tests += test.values if isinstance(test, ast.BoolOp) else []
        tests += [test.operand] if isinstance(test, ast.UnaryOp) else []
        is_name = isinstance(test, ast.Name) and test.id not in names.variables
        if is_name and names.is_global(test.id) and callable(names.value(test.id)):
            message = f"'{test.id}' is a function, which is always true"
            raise fragment.error(message, test, "call it")
        if isinstance(test, ast.GeneratorExp | ast.Lambda | ast.Tuple):
            raise fragment.error("this is always true", test, TEST_HINT)
        match test:
            case ast.Call(ast.Name(name)) if name in ITERATORS and name not in taken:
                warn_of_always_true(span)
            case ast.ListComp(_, loops) if not any(loop.ifs for loop in loops):
                warn("this list is true unless it is empty", span, TEST_HINT)
            case ast.List([first, *_]) if not isinstance(first, ast.Starred):
                warn_of_always_true(span)


def warn_of_idle_variables(premises: Sequence[Premise], after: Sequence[Shape]) -> None:
    """Warn of `where a == b` if it binds a new variable that nothing uses, and so always holds."""
    for at, premise in enumerate(premises):
        rest = [*[shape for later in premises[at + 1 :] for shape in later.shapes], *after]
        rest += filter(None, [later.complaint for later in premises[at + 1 :]])
        if isinstance(premise, Each):
            warn_of_idle_variables(premise.inner, [])
        if (
            isinstance(premise, Equal)
            and premise.compares
            and isinstance(premise.pattern, Variable)
        ):
            for name in filter(is_written, premise.binds.difference(*[s.variables for s in rest])):
                shown = name.replace(PRIME, "'")
                warn(f"'{shown}' is not bound, so this comparison always holds", premise.span)


def warn_of_always_true(test: Span) -> None:
    warn("this test is always true, since its value is no truth value", test, TEST_HINT)


class PremiseReader:
    """Translates premises in order. The mood is that of their rule, or None in a property."""

    def __init__(self, translator: Translator, mood: Mood | None) -> None:
        self.translator, self.mood = translator, mood

    def read(self, premise: notation.Premise, in_loop: bool = False) -> list[Premise]:
        """Return a premise, and then the tests of the forms that its new variables must have."""
        names = self.translator.names
        before = set(names.variables)
        made = self._translated(premise, in_loop)
        openings = [] if in_loop else self.openings(premise.span)
        before |= {name for each in openings for name in each.binds}
        made.binds = frozenset(names.variables) - before
        if complaint := getattr(premise, "complaint", None):
            outer, names.variables = names.variables, {n: names.variables[n] for n in before}
            self.translator.declare("found")
            made.complaint = self.translator.term(complaint)
            if unbound := self.translator.opened:
                raise error(f"'{unbound[0]}' is not bound here", complaint)
            if re.match(r"""["'][^"']*\{\w+\}""", complaint.text):
                warn("this message is printed with its braces", complaint, "put an f before it")
            names.variables = outer
        return [*openings, made, *self.restrictions(premise.span)]

    def openings(self, span: Span) -> list[Premise]:
        """Return the premises that make a logic variable for each that was used unbound."""
        names, self.translator.opened = self.translator.opened, []
        for name in names:
            self.translator.declare(name)  # the rounds of a loop share it, and it outlives them
        make: Any = self.translator.namespace.get(NEW_VARIABLE)
        new = Computed(make, frozenset(), is_table=True)
        return [Equal(Variable(name), new, span=span, binds=frozenset([name])) for name in names]

    def restrictions(self, span: Span) -> list[Premise]:
        def test(name: str, form: Callable[[Any], bool]) -> Premise:
            has_form = Computed(lambda bound: form(bound[name]), frozenset([name]), False)
            return Test(has_form, span=span)

        pairs, self.translator.restricted = self.translator.restricted, []
        return [test(name, self.translator.namespace[form]) for name, form in pairs]

    def _translated(self, premise: notation.Premise, in_loop: bool) -> Premise:
        match premise:
            case Claim():
                is_item = in_loop and premise.collects
                return self._claim(premise, None if is_item else premise.result)
            case Where(failure=None):
                return self._where(premise)
            case notation.For(together=False):
                return self._loop(premise)
            case notation.Do(span, statement) if self.mood is None:
                fragment = parse_fragment(statement, "statement")
                if not isinstance(fragment.tree, EFFECTS):
                    raise error("an effect is a call, an assignment or a 'del'", statement)
                return Effect(self.translator.function(fragment.tree, fragment), span=span)
        if self.mood is None:
            raise error("a property cannot have this kind of premise", premise.span)
        hint = "write 'or error' and a message" if isinstance(premise, Where) else ""
        raise error(f"a rule of a {self.mood} has no effects", premise.span, hint)

    def _claim(self, claim: Claim, result: Span | None) -> Derive:
        judgment, translator = claim.judgment, self.translator
        if self.mood and judgment.mood not in ALLOWED[self.mood]:
            message = f"a rule of a {self.mood} cannot use the {judgment.mood} {judgment.name}"
            raise error(message, claim.span, f"declare {judgment.name} as a {self.mood} too")
        if claim.raises and judgment.mood is not Mood.DYNAMIC:
            raise error(f"judgment {judgment.name} never ends abruptly", claim.result)
        contexts = tuple(map(translator.term, claim.contexts))
        subject = translator.term(claim.subject)
        pattern = translator.pattern(result) if result else Variable(ITEM)
        must_be_done = judgment.gives_done and result and not claim.raises
        if must_be_done and not pattern.match(DONE, Bindings()):
            raise error(f"judgment {judgment.name} only gives 'done'", result)
        return Derive(claim, contexts, subject, pattern, span=claim.span)

    def _where(self, where: Where) -> Premise:
        translator, span = self.translator, where.span
        fragment = parse_fragment(where.term, "term")
        if where.pattern and (lookup := _instantiation(where.pattern, fragment, translator, span)):
            return lookup
        match tree := fragment.tree:
            case ast.Subscript(table, key) if where.pattern and not (
                isinstance(key, ast.Slice) or translator.open_in(key, fragment)
            ):
                shapes = [translator.term_of(part, fragment) for part in (table, key)]
                return Lookup(translator.pattern(where.pattern), shapes[0], shapes[1], span=span)
            case _ if where.pattern:
                term = translator.term_of(tree, fragment)
                return Equal(translator.pattern(where.pattern), term, span=span)
            case ast.Compare(left, [ast.In()], [right]) if lists_terms(
                right, translator.namespace
            ) and not translator.has_unbound(left):
                pass  # it is a test, up to renaming
            case ast.Compare(left, [ast.In() | ast.Eq() as operator], [right]):
                is_member = isinstance(operator, ast.In)
                if not is_member and translator.has_unbound(right):
                    left, right = right, left
                term = translator.term_of(right, fragment)
                if (pattern := self._side(left, fragment)).is_invertible:
                    if is_member:
                        return Member(pattern, term, span=span)
                    return Equal(pattern, term, True, span=span)
        return self.test(fragment, span)

    def _side(self, tree: ast.expr, fragment: Fragment) -> Shape:
        if self.translator.has_unbound(tree):
            return self.translator.pattern(fragment.span_of(tree))
        return self.translator.term_of(tree, fragment)

    def test(self, fragment: Fragment, span: Span | None = None) -> Test:
        span = span or fragment.span
        translator, known = self.translator, dict(self.translator.names.variables)
        _check_can_fail(fragment, translator, span)

        def pieces() -> list[Shape]:
            later, shapes = Translator(translator.namespace, list(known)), []
            for part in ast.walk(fragment.tree):
                with contextlib.suppress(Rejected):  # it may use a comprehension's variable
                    if isinstance(part, ast.Subscript | ast.Call):
                        shapes.append(later.term_of(part, fragment))
            return shapes

        return Test(translator.term_of(fragment.tree, fragment), functools.cache(pieces), span=span)

    def _loop(self, loop: notation.For) -> Each:
        translator, fragment = self.translator, parse_fragment(loop.items, "term")
        items, columns = translator.term_of(fragment.tree, fragment), list[Shape]()
        match fragment.tree:
            case ast.Call(ast.Name("zip"), parts) if ast.Starred not in map(type, parts):
                columns = [translator.term_of(part, fragment) for part in parts]
        outer = dict(translator.names.variables)
        for name in re.findall(r"\w+", loop.pattern.text):
            if name in outer:  # it would compare, and nobody means that
                hint = "give the item another name"
                raise error(f"'{name}' is already bound", loop.pattern, hint)
        pattern, claim = translator.pattern(loop.pattern), loop.premise
        inner = self.restrictions(loop.pattern)
        results = claim.result if isinstance(claim, Claim) and claim.collects else None
        inner += self.read(claim, in_loop=True)
        translator.names.variables = outer
        collected = translator.pattern(results) if results else None
        return Each(pattern, items, tuple(columns), inner, collected, span=loop.span)
