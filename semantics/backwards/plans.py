"""Reads each static rule for how to run it backwards: in what order, and with what to draw."""

from __future__ import annotations

import functools
import re
from collections.abc import Iterator, Mapping, Sequence

from semantics.backwards.drawing import Palette
from semantics.grammars.kinds import Kind, Many, OneOf, Phrase, Row, Token, constructors_of
from semantics.logic import shapes
from semantics.logic.inferences import Derive, Each, Equal, Inference, Lookup, Member, Premise, Test
from semantics.logic.shapes import Alternatives, Construction, Items, Named, Shape, Variable
from semantics.text.diagnostics import Diagnostic


def flat(premises: Sequence[Premise]) -> list[Premise]:
    """Return some premises, and those inside their loops."""
    return [each for p in premises for each in (p, *flat(p.inner if isinstance(p, Each) else ()))]


def derives(premises: Sequence[Premise]) -> list[Derive]:
    return [premise for premise in flat(premises) if isinstance(premise, Derive)]


class Plan:
    """How to run one rule backwards for one kind of subject."""

    def __init__(
        self, inference: Inference, kind: Kind, palette: Palette, results: Mapping[str, Kind]
    ) -> None:
        self.inference, self.palette, self.results = inference, palette, results
        self.name, self.result = inference.rule.name, inference.result
        self.subject = _narrowed(inference.subject, kind)
        self.derives = derives(inference.premises)
        self.kinds: dict[str, Kind] = {}
        self.fields: dict[str, tuple[str, str]] = {}
        """The constructor and the field at which a variable stands, for the hints."""
        self.aliases: dict[str, Shape] = {}
        self._find_kinds(kind)
        self.outer = frozenset().union(*[context.variables for context in inference.contexts])
        self.binders = frozenset().union(*[c.variables for d in self.derives for c in d.contexts])
        self.judged = self._judged()
        self.order = self._order()
        heads = [cls.__name__ for cls in shapes.head(self.subject) or ()]
        self.own = set(heads or constructors_of(kind))
        self.sized = [p for p in inference.premises if derives([p])]
        self.major = [p for p in self.sized if self._may_recur(p)] or self.sized
        """The premises that share the size. Others, as a statement's expression, are small."""
        lists = [p for p in self.sized if Many in map(type, self.subject_kinds(p))]
        self.tail = lists[-1] if lists and isinstance(self.subject, Items) else None
        self.rest = self.tail or self._continuation(kind)
        """The premise that gets most of the size, since what it generates is a sequence."""
        is_statement = inference.judgment.name not in results and bool(inference.contexts)
        self.is_simple = is_statement and not self._leads_to_statements()
        """True for a statement without statements in it, which is mostly to be small."""
        self.is_closing = all(map(self._descends, self.sized))
        excluded = palette.subset.excluded if palette.subset else frozenset()
        possible = self.own - excluded
        of_nodes = [palette.weights.get(n, 1) for n in possible or self.own if n != self.name]
        self.weight = palette.weights.get(self.name, 1) * min(of_nodes, default=1)
        if excluded and _always_made(self.subject) & excluded:
            self.weight = 0

    def _continuation(self, kind: Kind) -> Premise | None:
        """Return the premise for `k` in `x <- o; k`: the only one of its sort, in a new scope."""
        alike = [p for p in self.major if kind in self.subject_kinds(p)]
        match alike:
            case [Derive() as last] if last is self.major[-1] and len(self.major) > 1:
                return None if all(each.is_invertible for each in last.contexts) else last
        return None

    # What the variables stand for

    def _find_kinds(self, kind: Kind) -> None:
        self._note(self.subject, kind)
        self._note(self.result, self.results.get(self.inference.judgment.name))
        for premise in flat(self.inference.premises) * 2:  # a later premise may tell of an earlier
            if isinstance(premise, Derive):
                self._note(premise.result, self.results.get(premise.claim.judgment.name))
            elif isinstance(premise, Each):
                self._note_loop(premise)
            elif isinstance(premise, Equal):
                self._note(premise.pattern, self.kind_of(premise.term))
                self._note(premise.term, self.kind_of(premise.pattern))
            for shape in premise.shapes:
                self._note(shape, None)

    def _note_loop(self, loop: Each) -> None:
        pairs = columns(loop)
        if loop.collected:
            pairs.append((derives([loop])[0].result, loop.collected))
        for item, whole in pairs:
            if isinstance(kind := self.kind_of(whole), Many):
                self._note(item, kind.item)
            elif kind := self.kind_of(item):
                self._note(whole, Many(kind, 0, float("inf")))

    def _note(self, shape: Shape, kind: Kind | None) -> None:
        if isinstance(shape, Variable) and kind:
            self.kinds.setdefault(shape.name, kind)
        elif isinstance(shape, Construction):
            known = self.palette.kinds.fields_in(kind, shape.cls.__name__)
            for field, part in shape.fields:
                self._note(part, known.get(field))
                if isinstance(part, Variable) and field in known:
                    self.fields.setdefault(part.name, (shape.cls.__name__, field))
        elif isinstance(shape, Items):
            for part, each in zip(shape.parts, _item_kinds(shape, kind), strict=False):
                self._note(part, each)
        elif isinstance(shape, Named | Alternatives):
            self.aliases |= {shape.name: shape.inner} if isinstance(shape, Named) else {}
            for part in shape.parts:
                self._note(part, kind)

    def kind_of(self, shape: Shape) -> Kind | None:
        if isinstance(shape, Construction) and shape.cls.__name__ in self.palette.constructors:
            return Phrase((shape.cls.__name__,), "")
        return self.kinds.get(shape.name) if isinstance(shape, Variable) else None

    def may_be_key(self, lookup: Lookup, key: object) -> bool:
        """False for a key that no program can spell, as a name where an address is to stand."""
        kind = self.kind_of(lookup.key)
        if not isinstance(kind, Token):
            return True
        return type(key) is kind.type and (
            not isinstance(key, str) or self.palette.is_token(kind.terminal, key)
        )

    def _judged(self) -> frozenset[str]:
        """Return the variables whose values come from generating a premise."""
        names = frozenset().union(*[derive.subject.variables for derive in self.derives])
        for loop in self.inference.premises:
            for item, whole in columns(loop) if isinstance(loop, Each) else ():
                names |= whole.variables if item.variables & names else frozenset()
        return names

    # The order of the premises

    def _order(self) -> list[Premise]:
        """Return the premises in this order: lookups, tests of drawn values, judgments."""
        premises, early = list(self.inference.premises), list[Premise]()
        known = set(self.outer)
        for premise in premises:
            if isinstance(premise, Lookup | Member) and _source(premise).variables <= known:
                early.append(premise)
                known |= premise.variables
        # A variable that a context is computed from has to be drawn, with holes for its parts.
        computed = [p.term for p in premises if isinstance(p, Equal) and not p.term.is_invertible]
        sketched = self.binders.union(*[term.variables for term in computed])
        late = self.judged - sketched
        known |= {name for name in self.kinds if name not in late} | self.aliases.keys()
        for premise in premises:
            if premise not in early and not derives([premise]) and _inputs(premise) <= known:
                early.append(premise)
                known |= premise.variables
        rest = [premise for premise in premises if premise not in early]
        last = [p for p in rest if not derives([p]) and not p.binds and p.variables & late]
        self.early = len(early)
        """How many premises come before any phrase is generated. They are cheap to try again."""
        return [*early, *[premise for premise in rest if premise not in last], *last]

    # Size

    def subject_kinds(self, premise: Premise) -> list[Kind]:
        kinds = [self.kind_of(derive.subject) for derive in derives([premise])]
        return [kind for kind in kinds if kind]

    def _may_recur(self, premise: Premise) -> bool:
        kinds = self.subject_kinds(premise)
        recurs = any(isinstance(k, Many) or self.own & self.palette.inside(k) for k in kinds)
        return recurs or isinstance(self.subject, Items)

    def _leads_to_statements(self) -> bool:
        return any(derive.claim.judgment.name not in self.results for derive in self.derives)

    def _descends(self, premise: Premise) -> bool:
        """True if a premise asks for a part of the goal, or for another sort of phrase."""
        if isinstance(premise, Each):
            lists = [self.kind_of(whole) for _, whole in columns(premise)]
            if any(isinstance(kind, Many) and not kind.least for kind in lists):
                return True
        result = derives([premise])[0].result
        is_part = isinstance(result, Variable) and result.name in self.result.variables
        if is_part and self.result.parts:
            return True
        if isinstance(self.subject, Items):
            return not any(isinstance(kind, Many) for kind in self.subject_kinds(premise))
        is_same_sort = any(self.own & set(constructors_of(k)) for k in self.subject_kinds(premise))
        return isinstance(self.subject, Variable) or not is_same_sort

    # What the rule does with types

    @functools.cached_property
    def lookup(self) -> Lookup | None:
        """The premise that chooses an entry of a context, if there is one."""
        lookups = [p for p in self.order[: self.early] if isinstance(p, Lookup)]
        return next((lookup for lookup in lookups if isinstance(lookup.table, Variable)), None)

    @functools.cached_property
    def principal(self) -> Derive | None:
        """The first premise, if it takes apart a type of the same judgment in the same contexts."""
        first = self.sized[0] if self.sized else None
        if not isinstance(first, Derive) or first.claim.judgment is not self.inference.judgment:
            return None
        pairs = zip(first.contexts, self.inference.contexts, strict=True)
        is_alike = all(isinstance(a, Variable) and a.variables == b.variables for a, b in pairs)
        is_shaped = first.result.is_invertible and shapes.head(first.result) is not None
        is_plain = isinstance(first.subject, Variable) and self.result.is_invertible
        return first if is_alike and is_shaped and is_plain and not self.lookup else None

    @property
    def eliminates(self) -> bool:
        """True if its first premise has a larger type than the goal."""
        return bool(self.principal and self.principal.result.variables) and not self.result.parts

    def weaknesses(self) -> Iterator[Diagnostic]:
        """Yield the reasons why the rule can only be generated and then tested."""
        rule = self.inference.rule
        if not self.result.is_invertible and self.inference.judgment.name in self.results:
            hint = "list the cases in a table, as in `where (s, u, t) in [...]`"
            message = "its result is computed, so it cannot be matched with a goal"
            yield Diagnostic(message, rule.conclusion.result, hint)
        generated = self.judged.union(*[derive.binds for derive in self.derives])
        for premise in self.order[self.early :]:
            is_test = isinstance(premise, Test) and not _compares_lengths(premise)
            if is_test and premise.variables & generated:
                hint = "a `generate rule` can say how to make phrases that pass"
                message = "this test can only be tried after its phrases are made"
                yield Diagnostic(message, premise.span, hint)
        for name in sorted(self.subject.variables - self.kinds.keys() - self.aliases.keys()):
            if not any(name in premise.variables for premise in self.order[: self.early]):
                message = f"the grammar does not say what '{name}' may be"
                yield Diagnostic(message, rule.conclusion.subject, "give its node a list of fields")


def _compares_lengths(test: Test) -> bool:
    return bool(re.match(r"where\s+len\(\w+\)\s*==\s*len\(\w+\)\s*(or error|$)", test.span.text))


def _source(premise: Lookup | Member) -> Shape:
    return premise.table if isinstance(premise, Lookup) else premise.rows


def _inputs(premise: Premise) -> frozenset[str]:
    """Return the variables that must have values before a side condition can be tried."""
    if isinstance(premise, Each):
        own = premise.pattern.variables.union(*[inner.binds for inner in premise.inner])
        return premise.variables - own
    return premise.variables - premise.binds


def columns(loop: Each) -> list[tuple[Shape, Shape]]:
    """Return each list that a loop goes through, after the pattern of its items."""
    pattern = loop.pattern
    is_row = isinstance(pattern, Items) and pattern.starred is None
    if is_row and len(pattern.parts) == len(loop.columns) > 0:
        return list(zip(pattern.parts, loop.columns, strict=True))
    return [(pattern, loop.items)]


def _item_kinds(shape: Items, kind: Kind | None) -> Sequence[Kind | None]:
    if isinstance(kind, Row) and shape.starred is None:
        return kind.kinds
    if not isinstance(kind, Many):
        return [None] * len(shape.parts)
    others = len(shape.parts) - 1
    rest = Many(kind.item, max(kind.least - others, 0), kind.most - others)
    return [rest if at == shape.starred else kind.item for at in range(len(shape.parts))]


def _always_made(subject: Shape) -> set[str]:
    """Return the constructors that are in every phrase which a pattern builds."""
    inside = [_always_made(part) for part in subject.parts]
    if isinstance(subject, Alternatives):
        return set.intersection(*inside)
    own = {subject.cls.__name__} if isinstance(subject, Construction) else set()
    return own.union(*inside)


def _narrowed(subject: Shape, kind: Kind) -> Shape:
    """Leave out the alternatives of a subject that cannot stand in a place of some kind."""
    if isinstance(subject, Items) and isinstance(kind, Many):
        items = [_narrowed(part, kind.item) for part in subject.parts]
        return subject if items == list(subject.parts) else Items(items, subject.starred)
    parts = subject.parts if isinstance(subject, Alternatives) else ()
    fitting = [part for part in parts if fits(part, kind)]
    return Alternatives(fitting) if 0 < len(fitting) < len(parts) else subject


def fits(shape: Shape, kind: Kind) -> bool:
    """True if a subject's pattern can build a value of a kind."""
    if isinstance(kind, OneOf):
        return any(fits(shape, each) for each in kind.kinds)
    if isinstance(shape, Items) and isinstance(kind, Many):
        if not all(fits(p, kind.item) for at, p in enumerate(shape.parts) if at != shape.starred):
            return False
        if shape.starred is not None:
            return len(shape.parts) - 1 <= kind.most
        return kind.least <= len(shape.parts) <= kind.most
    if (classes := shapes.head(shape)) is None:
        return True
    if isinstance(kind, Phrase):
        return any(cls.__name__ in kind.constructors for cls in classes)
    return (tuple if isinstance(kind, Row | Many) else kind.type) in classes
