"""What each field of a language's nodes may hold.

A list of fields in the grammar says so exactly. Otherwise the field's type annotation is used. That
does not tell a name from an operator, nor whether a tuple may be empty, so the rest is found by
*trial*: a value belongs in a field if a program with it there prints to text that parses back. The
*hosts* of a field are the places in some generated programs at which values are tried.
"""

from __future__ import annotations

import contextlib
import functools
import math
import re
import types
import typing
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

from semantics.definition.sampling import generated
from semantics.grammars.kinds import Kind, Many, Phrase, Row, Token, constructors_of, leaves, one_of
from semantics.grammars.printing import Unprintable, token_text
from semantics.runtime.choices import Seeded
from semantics.syntax.productions import Symbol
from semantics.syntax.sites import Field, Site, sites_of
from semantics.syntax.tree import Node, size
from semantics.text.diagnostics import Rejected

if TYPE_CHECKING:
    from semantics.definition.language import Language

HOST_PROGRAMS, HOSTS = 100, 4
UNLIKELY_NAME = "zq7"
UNLIKELY = {str: UNLIKELY_NAME, int: 7919}
LISTABLE = (int, bool, str, types.NoneType)
"""The annotations of the plain values that `Schema.values` can list."""


class Schema:
    """The kinds of one language's fields. Each is worked out on first use."""

    def __init__(self, language: Language) -> None:
        self.language = language
        self.is_declared = is_declared = language.has_field_lists and not language.handwritten
        self._listed = language.declared.kinds.fields if is_declared else {}
        self.is_listed = is_declared and not language.declared.grammar.has_builder_methods
        """True if the lists of fields say everything. A builder's method may make any node."""
        self.kind: Callable[..., Kind] = functools.cache(self._kind)
        self.takes: Callable[..., bool] = functools.lru_cache(None, typed=True)(self._takes)

    @property
    def root(self) -> Kind:
        """The kind of a whole program."""
        if self.is_listed:
            return self.of_symbol("start")
        return one_of(Phrase((type(tree).__name__,), "") for tree in self.samples)

    def of_symbol(self, name: str) -> Kind:
        """Return the kind of a rule or a terminal of a declared grammar."""
        declared = self.language.declared
        return declared.kinds.of(Symbol(name, name in declared.grammar.patterns))

    def fields(self, constructor: type[Node]) -> Row:
        return Row(tuple(self.kind((constructor, name)) for name in constructor.__match_args__))

    def constructors(self, kind: Kind) -> list[type[Node]]:
        """Return the classes of the nodes that a kind allows, in the language's own order."""
        names = constructors_of(kind)
        return [cls for name, cls in self.language.constructors.items() if name in names]

    def _kind(self, field: Field) -> Kind:
        listed = self._listed.get(field[0].__name__, {}).get(field[1])
        if listed and (self.is_listed or not self.hosts(field)):
            return listed
        try:
            hint = typing.get_type_hints(field[0], localns=self.language.nodes)[field[1]]
        except Exception:  # an annotation may be any expression at all
            hint = object
        annotated = self._annotated(hint, field)
        return listed if listed and not all(map(is_listable, leaves(annotated))) else annotated

    def _annotated(self, hint: Any, field: Field | None) -> Kind:
        """Return the kind of an annotation. Inside a tuple there is no `field` to try values in."""
        origin, arguments = typing.get_origin(hint), typing.get_args(hint)
        if origin in (types.UnionType, typing.Union):
            return one_of(self._annotated(each, field) for each in arguments)
        if origin is tuple and arguments[-1:] == (...,):
            return Many(self._annotated(arguments[0], None), self._shortest(field), math.inf)
        if origin is tuple:
            return Row(tuple(self._annotated(each, None) for each in arguments))
        if isinstance(hint, type) and issubclass(hint, Node):
            sort = self.language.nodes.get(hint.__name__, hint)  # an extension may have replaced it
            known = self.language.constructors.items()
            return Phrase(tuple(name for name, cls in known if issubclass(cls, sort)), "")
        return Token("", hint if isinstance(hint, type) else object, field)

    # Plain values

    def _takes(self, field: Field, value: object) -> bool:
        """True if some program is known to have a text with this plain value in the field."""
        tokens = [leaf for leaf in leaves(self.kind(field)) if isinstance(leaf, Token)]
        if any(self._spells(token, value) for token in tokens if token.terminal):
            return True
        return not self.is_listed and self.fits(value, self._spread(field))

    def holds_names(self, token: Token) -> bool:
        """True for a token with any number of spellings, and false for one such as an operator."""
        if token.type is not str or token.terminal:
            return token.type is str
        return token.field is not None and self.takes(token.field, UNLIKELY_NAME)

    def _spells(self, token: Token, value: object) -> bool:
        printer, grammar = self.language.printer(), self.language.declared.grammar
        is_typed = type(value) is token.type
        return is_typed and token_text(printer, grammar, token.terminal, value) is not None

    def values(self, token: Token, names: Sequence[str], numbers: Sequence[int]) -> list[Any]:
        """Return the values of a token, with only these for all the names and all the integers."""
        plain: dict[type, Sequence[Any]] = {str: names, int: numbers, bool: (False, True)}
        given = plain.get(token.type, (None,))
        if token.terminal:
            fitting = [value for value in given if self._spells(token, value)]
            return fitting or self.language.declared.palette.spellings(token)[:2]
        if not (token.field and (hosts := self._spread(token.field))):
            return list(given)
        if token.type is str:
            given = self._words(token.field, hosts, names)
        return [v for v in given if self.takes(token.field, v) or self._breaks_printer(v, hosts)]

    def _words(self, field: Field, hosts: list[Site], names: Sequence[str]) -> list[str]:
        """Return the strings that are worth a trial in a field."""
        grammar = "\n".join(source.text for source in self.language.grammar)
        seen = [host.value for host in hosts if type(host.value) is str]
        if self.takes(field, UNLIKELY_NAME):  # a field for names may also take keywords, like types
            return list(dict.fromkeys([*names, *sorted(w for w in seen if f'"{w}"' in grammar)]))
        return list(dict.fromkeys([*re.findall(r'"([^"\n]+)"', grammar), *seen]))

    # Trials

    @functools.cached_property
    def samples(self) -> list[Node]:
        """Some generated programs, the smallest first."""
        seeds = range(HOST_PROGRAMS) if self.language.generator else ()
        return sorted((generated(self.language, Seeded(seed)) for seed in seeds), key=size)

    def hosts(self, field: Field) -> list[Site]:
        """Return the places of a field in the samples, those in the smallest first."""
        return self._hosts.get(field, [])

    @functools.cached_property
    def _hosts(self) -> dict[Field, list[Site]]:
        hosts: dict[Field, list[Site]] = {}
        for site in (site for tree in self.samples for site in sites_of(tree)[1:]):
            if not site.is_item:
                hosts.setdefault(site.field, []).append(site)
        return hosts

    def _spread(self, field: Field) -> list[Site]:
        """Return a few hosts from different places, since a field's context may matter."""
        hosts = self.hosts(field)
        return hosts[:: max(1, len(hosts) // (4 * HOSTS))][:HOSTS]

    def fits(self, value: object, hosts: list[Site]) -> bool:
        """The trial: true if the program of some host reads back with `value` in its place."""
        for host in hosts:
            with contextlib.suppress(TypeError, ValueError):  # a node's validator refuses it
                if self.language.reads_back(host.replaced(value)):
                    return True
        return False

    def _shortest(self, field: Field | None) -> int:
        """Return the least length that a tuple may have in a field: 0, 1 or else 2."""
        hosts = [host for host in self._spread(field) if type(host.value) is tuple] if field else []
        for length in (0, 1):
            if not hosts or any(self.fits(host.value[:length], [host]) for host in hosts):
                return length
        return 2

    def _breaks_printer(self, value: object, hosts: list[Site]) -> bool:
        """True if a value that fails the trial has a text, so that the printer is to blame."""
        for host in hosts if type(value) in UNLIKELY else ():
            with contextlib.suppress(Exception):
                text = self.language.show(host.replaced(unlikely := UNLIKELY[type(value)]))
                tree = self.language.parse(text.replace(str(unlikely), str(value)))
                if tree == host.replaced(value):  # and yet it does not read back
                    return True
        return False

    def is_program(self, tree: Node) -> bool:
        """True if a tree is well formed and has a text, or if a defect keeps us from telling."""
        try:
            if not self.language.is_well_formed(tree):
                return False
        except Exception:  # a defect of the checker, unless it is a tree that no text has
            return self.language.reads_back(tree)
        try:
            return self.language.parse(self.language.show(tree)) == tree
        except (Rejected, Unprintable):
            return False
        except Exception:
            return True


def is_listable(kind: Kind) -> bool:
    """False for a plain value of which an annotation says too little, such as a `float`."""
    return not isinstance(kind, Token) or bool(kind.terminal) or kind.type in LISTABLE
