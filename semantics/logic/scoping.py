"""Reads `variable`, `binder`, `pattern` and `label` into tables of where names are bound and used.

A *space* is one kind of variable. It is known by the first node of its `variable` line.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from semantics.grammars.kinds import Kind, Many, OneOf, Row, Token, constructors_of, leaves
from semantics.grammars.stems import PRIME
from semantics.logic.shapes import Construction, Variable
from semantics.logic.translation import Translator
from semantics.rules.notation import Binder, Definition, Pattern, Scope
from semantics.syntax.tree import Node, is_constructor
from semantics.text.diagnostics import Diagnostic, did_you_mean, error, listed
from semantics.text.source import Span

Space = type[Node]
Field = tuple[type[Node], str]


class Reach(NamedTuple):
    """The names in the field `names` are bound in the field `body`, or in its later items."""

    names: str
    body: str
    is_sequential: bool


class Scoping:
    """What each field of each node does with names."""

    def __init__(
        self,
        definition: Definition,
        nodes: Mapping[str, Any],
        kinds: Mapping[str, Mapping[str, Kind]],
    ) -> None:
        self.nodes, self.kinds = dict(nodes), kinds
        self.variables: set[Space] = set()
        """The nodes that stand for a name and nothing else."""
        self.uses: dict[type, dict[str, Space]] = {}
        self.terminals: dict[Space, set[str]] = {}
        self.reaches: dict[type, list[Reach]] = {}
        self.binds: dict[type, dict[str, Space]] = {}
        """The fields in which a binder declares names, each with the space that it means."""
        self.exports: dict[type, dict[str, Space | None]] = {}
        """The fields that hold the names of a node that is declared by a binder around it."""
        self.refusals: dict[type, Diagnostic] = {}
        """The nodes whose bindings are not clear. Nothing may be substituted in them."""
        self.mistakes: list[Diagnostic] = []
        self.labels = set(map(self._field, definition.labels))
        for line in definition.variables:
            self._add_space(line)
        scopes = self._scopes(definition.binders)
        bodies = [(cls, reach.body) for cls, reach, _ in scopes if reach.body != reach.names]
        self._bodies = [self._held([body]) - self.variables for body in bodies]
        self.stated = dict(map(self._pattern, definition.patterns))
        for cls, reach, _ in scopes:
            self.reaches.setdefault(cls, []).append(reach)
            self.binds.setdefault(cls, {})[reach.names] = next(iter(self.terminals))
        for cls, reach, scope in scopes:
            self._settle(cls, reach, scope)

    # Reading the declarations

    def _node(self, name: Span) -> type[Node]:
        cls: type[Node] = self.nodes.get(name.text, Node)
        if not is_constructor(cls):
            known = [each for each, value in self.nodes.items() if is_constructor(value)]
            raise error(f"there is no node {name.text}", name, did_you_mean(name.text, known))
        return cls

    def _field(self, span: Span) -> Field:
        owner, _, name = span.text.partition(".")
        cls = self._node(span.part(0, len(owner)))
        if not name and len(cls.__match_args__) != 1:
            hint = f"name a field that uses a variable's name, as in `{owner}.name`"
            raise error("the node of a variable has one field, its name", span, hint)
        if name and name not in cls.__match_args__:
            hint = f"it has {listed(list(cls.__match_args__))}"
            raise error(f"{owner} has no field '{name}'", span, hint)
        field = cls, name or cls.__match_args__[0]
        if self._kind(field) and not self._tokens(field):
            if name:
                raise error(f"{span.text} holds no name", span)
            self._refuse(cls, f"{owner} holds no name", span, "a variable's name is a string")
        return field

    def _add_space(self, line: tuple[Span, ...]) -> None:
        space, _ = self._field(line[0])
        for span in line:
            cls, name = field = self._field(span)
            self.uses.setdefault(cls, {})[name] = space
            self.terminals.setdefault(space, set()).update(self._tokens(field))
            self.variables |= set() if "." in span.text else {cls}

    def _scopes(self, binders: Iterable[Binder]) -> list[tuple[type[Node], Reach, Scope]]:
        """Return the scopes. Lines for one node add up, but replace those of an earlier file."""
        found: list[tuple[type[Node], Reach, Scope]] = []
        for binder in binders:
            if not self.terminals:
                hint = "declare it, as in `variable Var`"
                raise error("a binder needs to know which node is a variable", binder.span, hint)
            cls, field_of = self._flat(binder.pattern, "binder")
            found = [f for f in found if f[0] is not cls or f[2].name.source is binder.span.source]
            for scope in binder.scopes:
                names, body = [_field_of(each, field_of) for each in (scope.name, scope.body)]
                is_list = isinstance(self._kind((cls, body)), Many | None)
                if scope.is_sequential and not (names == body and is_list):
                    raise error("`later` takes the list that holds the names", scope.body)
                found.append((cls, Reach(names, body, scope.is_sequential), scope))
        return found

    def _pattern(self, pattern: Pattern) -> tuple[type[Node], list[str]]:
        cls, field_of = self._flat(pattern.pattern, "pattern")
        return cls, [_field_of(name, field_of) for name in pattern.names]

    def _flat(self, pattern: Span, what: str) -> tuple[type[Node], dict[str, str]]:
        """Return the node of a declaration's phrase, and the field of each of its variables."""
        shape = Translator(self.nodes).pattern(pattern)
        names = {part.name for part in shape.parts if isinstance(part, Variable)}
        is_flat = len(names) == len(shape.parts)
        if not (isinstance(shape, Construction) and is_constructor(shape.cls) and is_flat):
            message = f"a {what} is one node, with a different variable for each field"
            raise error(message, pattern)
        return shape.cls, {name: field for field, part in shape.fields for name in part.variables}

    # What the grammar says

    def _kind(self, field: Field) -> Kind | None:
        return self.kinds.get(field[0].__name__, {}).get(field[1])

    def _tokens(self, field: Field) -> set[str]:
        found = leaves(kind) if (kind := self._kind(field)) else []
        return {leaf.terminal for leaf in found if isinstance(leaf, Token) and leaf.type is str}

    def _spaces(self, field: Field) -> list[Space]:
        """Return the spaces whose names are spelt like the tokens of a field."""
        return [space for space, names in self.terminals.items() if names & self._tokens(field)]

    def _held(self, fields: Iterable[Field]) -> set[type[Node]]:
        kinds = filter(None, map(self._kind, fields))
        return {self.nodes[n] for kind in kinds for n in constructors_of(kind) if n in self.nodes}

    def _below(self, fields: Iterable[Field]) -> list[Field]:
        """Return the fields of all the nodes that can occur inside some fields."""
        found, seen = list(fields), set[type[Node]]()
        for field in found:
            new = sorted(self._held([field]) - seen, key=lambda cls: cls.__name__)
            seen.update(new)
            found += [each for cls in new for each in _fields_of(cls)]
        return found

    def _used_in(self, field: Field) -> set[Space]:
        below = self._below([field])
        return {self.uses[cls][name] for cls, name in below if name in self.uses.get(cls, ())}

    # Which names a binder declares

    def _settle(self, cls: type[Node], reach: Reach, scope: Scope) -> None:
        field, place = (cls, reach.names), scope.name
        if self._kind(field) is None:  # a node that is written in Python
            self.binds[cls][reach.names] = self._space(cls, reach, scope, list(self.terminals))
            return
        holders = self._holders(field, set(), place)
        choices = [self._spaces(each) for each in holders if each[0] not in self.variables]
        if unclear := [space for spaces in choices if len(spaces) > 1 for space in spaces]:
            self.binds[cls][reach.names] = self._space(cls, reach, scope, unclear)
        elif self._spaces(field):
            self.binds[cls][reach.names] = self._spaces(field)[0]
        if not (holders or self.refusals):
            hint = "a binder's names are spelt by the same terminal as those of some `variable`"
            self.mistakes.append(
                Diagnostic(f"'{place.text}' holds no variable's name", place, hint)
            )

    def _space(self, cls: type[Node], reach: Reach, scope: Scope, spaces: list[Space]) -> Space:
        """Choose between spaces whose names are spelt alike."""
        if scope.variable:
            if (space := self._node(scope.variable)) not in self.terminals:
                raise error(f"no `variable` line begins with {space.__name__}", scope.variable)
            return space
        used = self._used_in((cls, reach.body))
        spaces = list(dict.fromkeys([space for space in spaces if space in used] or spaces))
        if len(spaces) > 1:
            names = listed([space.__name__ for space in spaces], "or")
            hint = f"say which, as in `{spaces[0].__name__} {scope.name.text} in {scope.body.text}`"
            self._refuse(cls, f"'{scope.name.text}' may name a {names}", scope.name, hint)
        return spaces[0]

    def _holders(self, field: Field, outer: set[type[Node]], place: Span) -> list[Field]:
        """Settle the exports of the nodes in a field, and return the fields that hold the names."""
        held, found = self._held([field]), [field] if self._spaces(field) else []
        if (kind := self._kind(field)) and _has_mixed_rows(kind):
            message = f"{_shown(field)} holds tuples, in which no name can be told from a phrase"
            self._refuse(field[0], message, place, "give their rule a list of fields")
        # A node that is shared with expressions, such as a pair, is said to hold any of those.
        new = set() if held & outer and not self._may_declare(field) else held - outer
        for cls in sorted(new, key=lambda each: each.__name__):
            names = self._exported(cls, outer | held, place)
            spaces = {name: self._spaces((cls, name)) for name in names}
            self.exports[cls] = {
                n: each[0] if len(each) == 1 else None for n, each in spaces.items()
            }
            found += [f for name in names for f in self._holders((cls, name), outer | held, place)]
        return found

    def _exported(self, cls: type[Node], outer: set[type[Node]], place: Span) -> list[str]:
        """Return the fields whose names a node declares: its own name, or else its sub-patterns."""
        if cls in self.variables or cls in self.stated:
            return self.stated.get(cls, list(cls.__match_args__))
        fields = [f for f in _fields_of(cls) if f not in self.labels]
        fields = [f for f in fields if f[1] not in self.uses.get(cls, ())]
        names = [f for f in fields if self._spaces(f) and not isinstance(self._kind(f), Many)]
        fields = [f for f in fields if f[1] not in self.binds.get(cls, ())]
        lists = [f for f in fields if self._spaces(f) and f not in names]
        nested = [f for f in fields if self._is_nested(self._held([f]), outer)]
        if bool(names) != bool(lists or nested):
            return [name for _, name in names[:1] or [*lists, *nested]]
        parts = [f for f in fields if self._may_declare(f)]
        if names or len(parts) > 1:
            example = f"{cls.__name__}({', '.join(cls.__match_args__)})"
            hint = f"list them, as in `pattern {example}: {cls.__match_args__[-1]}`"
            self._refuse(cls, f"it is not clear which names {cls.__name__} binds here", place, hint)
            return []
        return [name for _, name in parts]

    def _is_nested(self, held: set[type[Node]], outer: set[type[Node]]) -> bool:
        return bool(held) and (held <= outer or bool(held & outer - self.variables))

    def _may_declare(self, field: Field) -> bool:
        """True if a field has names somewhere in it, and is no term like the body of a binder."""
        held = self._held([field]) - self.variables
        is_term = any(body and body <= held for body in self._bodies)
        return not is_term and any(map(self._spaces, self._below([field])))

    def _refuse(self, cls: type, message: str, place: Span, hint: str) -> None:
        if cls not in self.refusals:
            self.refusals[cls] = Diagnostic(message, place, hint)
            self.mistakes.append(self.refusals[cls])

    def strays(self) -> Iterator[tuple[str, Diagnostic]]:
        """Yield a node's name and a warning, for each name in a scope that is not accounted for."""
        bodies = [(cls, r.body) for cls, reaches in self.reaches.items() for r in reaches]
        names = [(cls, name) for cls, fields in self.binds.items() for name in fields]
        tables: tuple[Mapping[type, Iterable[str]], ...] = self.uses, self.binds, self.exports
        patterns = [self._held([f]) for f in names if self._may_declare(f)]
        for field in dict.fromkeys(self._below([*bodies, *names])):
            (cls, name), held = field, self._held([field])
            is_known = any(name in table.get(cls, ()) for table in tables) or cls in self.refusals
            is_pattern = held - self.variables and held in patterns and cls not in self.exports
            if (self._spaces(field) or is_pattern) and not (is_known or field in self.labels):
                shown = _shown(field)
                message = f"{shown} is neither a use nor a binding, so `subst` and `free` ignore it"
                binding = "a `pattern`" if cls in self.exports else "a `binder`"
                hint = f"name it in {binding}"
                hint += (
                    "" if is_pattern else f", add it to a `variable` line, or write `label {shown}`"
                )
                yield cls.__name__, Diagnostic(message, None, hint)


def _fields_of(cls: type[Node]) -> list[Field]:
    return [(cls, name) for name in cls.__match_args__]


def _shown(field: Field) -> str:
    return f"{field[0].__name__}.{field[1]}"


def _field_of(variable: Span, field_of: Mapping[str, str]) -> str:
    if (name := variable.text.replace("'", PRIME)) not in field_of:
        raise error(f"'{variable.text}' is not in this line's phrase", variable)
    return field_of[name]


def _has_mixed_rows(kind: Kind) -> bool:
    """True if a kind has tuples, as of `NAME "=" term`, whose items are not all alike."""
    if isinstance(kind, Many):
        return _has_mixed_rows(kind.item)
    parts = kind.kinds if isinstance(kind, OneOf | Row) else ()
    return (isinstance(kind, Row) and len(set(parts)) > 1) or any(map(_has_mixed_rows, parts))
