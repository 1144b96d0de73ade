"""Makes the node classes that a grammar's lists of fields declare, and their sorts."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable, Iterator, Mapping

from semantics.grammars.foreign import Foreign
from semantics.grammars.grammar import Grammar, Made
from semantics.grammars.kinds import Constant, Kind, Kinds, Many, OneOf, Phrase, Row, Token, leaves
from semantics.syntax.field_lists import FieldList, class_name
from semantics.syntax.productions import Production, Symbol
from semantics.syntax.tree import Node, is_constructor, node, sort_of
from semantics.text.diagnostics import Diagnostic, counted, reject_if_any

BRACKETS_HINT = "write a list that may be empty as `( ... )?`, and not as `[ ... ]`"


def declared_nodes(
    grammar: Grammar, given: Mapping[str, type[Node]], foreign: Foreign | None
) -> dict[str, type[Node]]:
    """Return the constructors and the sorts that the grammar declares and `given` lacks."""
    reject_if_any(_misfits(grammar, given))
    maker = Maker(grammar, given, foreign)
    reject_if_any(maker.mixed_lists())
    for production, fields in grammar.lists.items():
        if grammar.constructor(production) not in maker.nodes:
            maker.add(production, fields)
    return {name: cls for name, cls in maker.nodes.items() if name not in given}


def _misfits(grammar: Grammar, given: Mapping[str, type[Node]]) -> Iterator[Diagnostic]:
    """Yield an error for each production that does not fit its list, or list its node."""
    known = {name: cls.__match_args__ for name, cls in given.items() if is_constructor(cls)}
    for production in grammar.all:
        if not (fields := production.fields):
            continue
        name = grammar.constructor(production)
        if name in given and name not in known:
            yield Diagnostic(f"{name} is a sort, so it cannot be a node", fields.span)
        elif set(wanted := known.setdefault(name, fields.fields)) != set(fields.fields):
            message = f"{name} has the fields ({', '.join(wanted)}) elsewhere"
            yield Diagnostic(message, fields.span, "every list for one node names the same fields")
    for production, fields in grammar.lists.items():
        if production.fields and not grammar.parser.builder._method(fields.production):
            yield from misfit(grammar, production, fields)
    for production in grammar.all:
        has_nodes = any(other.fields for other in grammar.of[production.rule])
        if has_nodes and grammar.makes(production) is tuple and not production.may_pass:
            message = f"`{grammar.shown(production)}` gives a tuple, and the rest of its rule nodes"
            hint = f"give it a list of fields, or write `?{production.rule}` to hand a lone part on"
            yield Diagnostic(message, grammar.place(production), hint)
    used = {grammar.constructor(production) for production in grammar.lists}
    for production in grammar.all:
        if production.fields and grammar.constructor(production) not in used:
            message = "this node is never made, because '?' hands a lone part on as it is"
            yield Diagnostic(message, production.fields.span, "take the '?' off the rule")


def misfit(grammar: Grammar, production: Production, fields: FieldList) -> Iterator[Diagnostic]:
    """Yield an error if a production can have a number of parts that its fields cannot take."""
    least, most = grammar.counts(production)
    least, wanted = max(least, 2) if production.may_pass else least, len(fields.names)
    if least == most == wanted if fields.starred is None else least >= wanted - 1:
        return
    found = counted(least, "part") if most < math.inf else "any number of parts"
    verb = "does" if least == most == 1 else "do"
    declared = f"{fields.constructor}({', '.join(fields.names)})"
    message = f"`{grammar.shown(production)}` has {found}, which {verb} not fit {declared}"
    if most == math.inf:
        hint = "collect a repeated part with `*name`, or give it a rule of its own"
    else:
        hint = "quoted words are no parts; write an optional part as `[part]`, which gives None"
    yield Diagnostic(message, grammar.place(production), hint)


class Maker:
    """Makes the classes. The rules that `?` joins are one sort, named after the loosest."""

    def __init__(
        self, grammar: Grammar, given: Mapping[str, type[Node]], foreign: Foreign | None
    ) -> None:
        self.grammar, self.foreign, self.kinds = grammar, foreign, Kinds(grammar)
        self.nodes = dict(given)
        self.constructors = functools.cache(self._constructors)
        self.annotation: Callable[[Kind], str] = functools.cache(self._annotation)
        self.levels = {rule: [rule] for rule in grammar.of}
        for rule in grammar.of:
            for inner in map(grammar.inner, grammar.frames(rule)):
                if not inner.is_terminal and self.levels[inner.name] is not self.levels[rule]:
                    both = self.levels[rule] + self.levels[inner.name]
                    self.levels |= dict.fromkeys(both, both)

    def mixed_lists(self) -> Iterator[Diagnostic]:
        for production, fields in self.grammar.lists.items():
            if fields.starred is not None:
                name = fields.names[fields.starred]
                kind = self.kinds.fields[self.grammar.constructor(production)][name]
                if isinstance(kind, Many) and isinstance(kind.item, OneOf):
                    inside = {type(leaf) for leaf in leaves(kind.item)}
                    if Phrase in inside and self.kinds.is_bracketed(kind):
                        message = f"an empty '*{name}' would hold None, which an absent `[ ]` gives"
                        yield Diagnostic(message, fields.span, BRACKETS_HINT)
                    elif Phrase in inside and len(inside) > 1:
                        message = f"'*{name}' would mix tokens and phrases in one list"
                        yield Diagnostic(message, fields.span, "give its items a node of their own")

    def add(self, production: Production, fields: FieldList) -> None:
        name = fields.constructor
        types = {field: self.annotation(self.kinds.fields[name][field]) for field in fields.fields}
        sort = self.sort(production.rule) or Node
        members = {"__annotations__": types, "__module__": __name__, "_is_declared": True}
        self.nodes[name] = node(type(name, (sort,), members))

    def _constructors(self, rule: str) -> list[str]:
        """Return the names of the constructors in the sort of a rule."""
        productions = [p for level in self.levels[rule] for p in self.grammar.of[level]]
        keys = map(self.grammar.makes, productions)
        return list(dict.fromkeys(key[0] for key in keys if isinstance(key, Made) and key[0]))

    def sort(self, rule: str) -> type[Node] | None:
        """Return the sort of a rule's nodes, or None if it is a lone node named after the rule."""
        if self.foreign and (sort := self.foreign.sort(rule, self.grammar)):
            return sort
        names = self.constructors(rule)
        for cls in filter(None, map(self.nodes.get, names)):
            if sort_of(cls) is not cls:
                return sort_of(cls)
        name = class_name(self.loosest(rule).partition("{")[0])
        if names == [name] or name == "Start":
            return None
        while name in self.kinds.fields or is_constructor(self.nodes.get(name)):
            name += "Sort"
        return self.nodes.setdefault(name, type(name, (Node,), {"__module__": __name__}))

    def loosest(self, rule: str) -> str:
        grammar = self.grammar
        levels = [level for level in grammar.of if level in self.levels[rule] and level != "start"]
        frames = [frame for level in levels for frame in grammar.frames(level)]
        tighter = {grammar.inner(frame) for frame in frames if len(frame) == 2}
        return next((each for each in levels if Symbol(each, False) not in tighter), rule)

    def _annotation(self, kind: Kind) -> str:
        """Return the type of a field, as variation, shrinking and `exhaust` read it."""
        match kind:
            case Phrase(names, rule):
                sort = self.sort(rule)
                if sort and all(issubclass(self.nodes.get(name, sort), sort) for name in names):
                    return sort.__name__
                return " | ".join(names) or "object"
            case Token(_, cls) | Constant(_, cls):
                return "None" if cls is type(None) else cls.__name__
            case Row(kinds):
                return f"tuple[{', '.join(map(self.annotation, kinds)) or '()'}]"
            case Many(item):
                return f"tuple[{self.annotation(item)}, ...]"
        return " | ".join(dict.fromkeys(map(self.annotation, kind.kinds))) or "object"
