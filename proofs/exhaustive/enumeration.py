"""Enumerates every tree of a language up to a size, from the types of its nodes' fields.

The types do not tell which strings are names and which are operators, nor whether a tuple may be
empty. That is found out by trial: a value belongs in a field if a program with it there prints to
text that parses back to the same tree. The *hosts* of a field are the places in some generated
programs where values are tried.
"""

from __future__ import annotations

import contextlib
import functools
import math
import re
import types
import typing
from collections.abc import Iterator, Sequence
from typing import Any

import attrs

from proofs.shrinking.edits import Site, sites_of
from semantics.definition.language import Language
from semantics.grammars import kinds as declared_kinds
from semantics.runtime.choices import Seeded
from semantics.syntax.productions import Symbol
from semantics.syntax.tree import Node, size
from semantics.text.diagnostics import Rejected, error

HOST_PROGRAMS, HOSTS = 100, 4
UNLIKELY_NAME = "zq7"
UNLIKELY = {str: UNLIKELY_NAME, int: 7919}


@attrs.frozen(cache_hash=True)
class Values:
    """A field that holds one of these plain values, which add nothing to a tree's size."""

    values: tuple[Any, ...]


@attrs.frozen(cache_hash=True)
class Either:
    """A field that holds a value of any one of these kinds."""

    kinds: tuple[Kind, ...]


@attrs.frozen(cache_hash=True)
class Row:
    """A tuple with one item of each of `kinds`, followed by any number of items of kind `more`."""

    kinds: tuple[Kind, ...]
    more: Kind | None = None


Kind = Values | Either | Row | type[Node]


class Space:
    """All the trees of a language, counted and numbered by size so that workers can divide them."""

    def __init__(self, language: Language, names: Sequence[str], constants: Sequence[int]) -> None:
        self.language, self.names, self.constants = language, tuple(names), tuple(constants)
        self.count: Any = functools.cache(self._count)
        self.splits: Any = functools.cache(lambda row, nodes: list(self._splits(row, nodes)))
        self.root: Kind
        self.hosts: dict[tuple[type, int], list[Site]] = {}
        declared = language.declared if language.has_field_lists else None
        if (
            declared
            and language.constructors.keys() <= declared.kinds.fields.keys()
            and not declared.foreign
        ):
            self.root = self.listed(declared.kinds.of(Symbol("start", False)))
            self.fields: Any = functools.cache(self._declared_fields)
        else:
            self._find_hosts()
            self.fields = functools.cache(self._fields)

    def takes_name(self, name: str) -> bool:
        """True unless the name fits no field for names. A language may have no such field."""
        if not self.hosts:
            stock = self.language.declared.stock
            kinds = [kind for fields in stock.kinds.fields.values() for kind in fields.values()]
            leaves = [leaf for kind in kinds for leaf in declared_kinds.leaves(kind)]
            words = [k for k in leaves if isinstance(k, declared_kinds.Token) and k.type is str]
            return not words or any(stock.grammar.is_token(k.terminal, name) for k in words)
        hosts = [sites[:1] for sites in self.hosts.values() if type(sites[0].value) is str]
        return any(self.fits(name, sites) and self.fits(UNLIKELY_NAME, sites) for sites in hosts)

    def reads_back(self, tree: Node) -> bool:
        return self.language.reads_back(tree)

    # A grammar with lists of fields says what each field may hold

    def _declared_fields(self, constructor: type[Node]) -> Row:
        return Row(
            tuple(
                map(self.listed, self.language.declared.stock.fields(constructor.__name__).values())
            )
        )

    def listed(self, kind: declared_kinds.Kind) -> Kind:
        stock = self.language.declared.stock
        match kind:
            case declared_kinds.Phrase(names):
                return Either(tuple(self.language.constructors[name] for name in names))
            case declared_kinds.Constant(value):
                return Values((value,))
            case declared_kinds.Token(terminal, cls):
                given: Any = {int: self.constants, str: self.names}.get(cls, ())
                fitting = [v for v in given if stock.grammar.is_token(terminal, str(v))]
                return Values(tuple(fitting or stock.spellings(kind)[:2]))
            case declared_kinds.OneOf(kinds):
                return Either(tuple(map(self.listed, kinds)))
            case declared_kinds.Row(kinds):
                return Row(tuple(map(self.listed, kinds)))
        item = self.listed(kind.item)
        if kind.most < math.inf:
            lengths = range(kind.least, int(kind.most) + 1)
            return Either(tuple(Row((item,) * length) for length in lengths))
        if self.count(item, 0):  # tokens add nothing to the size, so there is no end of such lists
            raise error(
                "cannot list every list of tokens", hint="give its items a node of their own"
            )
        return Row((item,) * kind.least, item)

    def _find_hosts(self) -> None:
        language = self.language
        trees = sorted((language.generate(Seeded(n))[0] for n in range(HOST_PROGRAMS)), key=size)
        self.root = type(trees[0])
        if not all(map(language.reads_back, trees)):  # otherwise programs would be skipped silently
            message = f"{language.name}: some programs do not parse back from their printed text"
            raise error(message, hint=f"see: semwb fuzz {language.reference}")
        for site in (site for tree in trees for site in sites_of(tree)):
            if site.parent and isinstance(site.parent.value, Node):
                self.hosts.setdefault((type(site.parent.value), site.index), []).append(site)

    # Finding the values that each field may hold

    def _fields(self, constructor: type[Node]) -> Row:
        hints = typing.get_type_hints(constructor, localns=self.language.nodes)
        kinds = []
        for index, name in enumerate(constructor.__match_args__):
            hosts = self.hosts.get((constructor, index), [])
            spread = hosts[:: max(1, len(hosts) // (4 * HOSTS))]
            kinds.append(self.kind(hints[name], spread[:HOSTS], f"{constructor.__name__}.{name}"))
        return Row(tuple(kinds))

    def kind(self, hint: Any, hosts: list[Site], field: str) -> Kind:
        """Return what a field may hold, given its type hint."""
        arguments = typing.get_args(hint)
        if typing.get_origin(hint) in (types.UnionType, typing.Union):
            return Either(tuple(self.kind(each, hosts, field) for each in arguments))
        if typing.get_origin(hint) is tuple and arguments[-1:] == (...,):
            item = self.kind(arguments[0], [], field)
            if not self.count(item, 0):
                return Row((item,) * self.shortest(hosts), item)
        elif typing.get_origin(hint) is tuple:
            return Row(tuple(self.kind(each, [], field) for each in arguments))
        elif isinstance(hint, type) and issubclass(hint, Node):
            sort = self.language.nodes.get(hint.__name__, hint)  # an extension may have replaced it
            known = self.language.constructors.values()
            return Either(tuple(cls for cls in known if issubclass(cls, sort)))
        elif hint in (int, bool, str, types.NoneType):
            values = self.values(hint, hosts)
            return Values(
                tuple(v for v in values if self.fits(v, hosts) or self.breaks_printer(v, hosts))
            )
        suited = "`exhaust` suits Expr, EPL and their extensions; `fuzz` suits any language"
        raise error(f"cannot list every value of the field {field}", hint=suited)

    def values(self, hint: type, hosts: list[Site]) -> Sequence[Any]:
        if hint is not str:
            return {int: self.constants, bool: (False, True)}.get(hint, (None,))
        grammar = "\n".join(source.text for source in self.language.grammar)
        if self.fits(UNLIKELY_NAME, hosts):  # a field for names may also take keywords, like types
            words = {host.value for host in hosts if f'"{host.value}"' in grammar}
            return list(dict.fromkeys([*self.names, *sorted(words)]))
        return list(
            dict.fromkeys([*re.findall(r'"([^"\n]+)"', grammar), *[h.value for h in hosts]])
        )

    def shortest(self, hosts: list[Site]) -> int:
        """Return the least length that a tuple field may have: 0, 1 or else 2."""
        for length in (0, 1):
            if not hosts or any(self.fits(host.value[:length], [host]) for host in hosts):
                return length
        return 2

    def fits(self, value: object, hosts: list[Site]) -> bool:
        """True if some host still parses back with `value` in it, or if there are no hosts."""
        return not hosts or any(self.language.reads_back(host.replaced(value)) for host in hosts)

    def is_program(self, tree: Node) -> bool:
        """True if a tree is well formed, or if a defect of the definition keeps us from telling."""
        try:
            self.language.check(tree)
        except Rejected:
            return False
        except Exception:  # a defect, unless it is a tree that no text has
            return self.language.reads_back(tree)
        try:
            return self.language.parse(self.language.show(tree)) == tree
        except Rejected:
            return False
        except Exception:
            return True

    def breaks_printer(self, value: object, hosts: list[Site]) -> bool:
        """True if some text has `value` in the place of a host, and the printer fails on it."""
        if type(value) not in UNLIKELY:
            return False
        for host in hosts:
            with contextlib.suppress(Exception):
                text = self.language.show(host.replaced(unlikely := UNLIKELY[type(value)]))
                tree = self.language.parse(text.replace(str(unlikely), str(value)))
                if tree == host.replaced(value) and not self.prints(tree):
                    return True
        return False

    def prints(self, tree: Node) -> bool:
        try:
            self.language.show(tree)
        except Exception:
            return False
        return True

    # Counting and numbering

    def _count(self, kind: Kind, nodes: int) -> int:
        if isinstance(kind, Values):
            return len(kind.values) if nodes == 0 else 0
        if isinstance(kind, Either):
            return sum(self.count(each, nodes) for each in kind.kinds)
        if isinstance(kind, Row):
            empty = 1 if nodes == 0 and not kind.kinds else 0
            return empty + sum(heads * tails for *_, heads, tails in self.splits(kind, nodes))
        return int(self.count(self.fields(kind), nodes - 1)) if nodes else 0

    def _splits(self, row: Row, nodes: int) -> Iterator[tuple[Kind, Row, int, int, int]]:
        """Yield each way to divide `nodes` between the first item of a row and the rest.

        Each is the first item's kind, the rest of the row, the first item's nodes, and the counts
        of values for the first item and for the rest.
        """
        if (first := row.kinds[0] if row.kinds else row.more) is None:
            return
        rest = Row(row.kinds[1:], row.more)
        for share in range(nodes + 1):
            if heads := self.count(first, share):
                yield first, rest, share, heads, self.count(rest, nodes - share)

    def numbered(self, kind: Kind, nodes: int, number: int) -> Any:
        """Return the value with this number among those of a kind that have `nodes` nodes."""
        if isinstance(kind, Values):
            return kind.values[number]
        if isinstance(kind, Either):
            for each in kind.kinds:
                if number < (count := self.count(each, nodes)):
                    return self.numbered(each, nodes, number)
                number -= count
        if isinstance(kind, Row):
            for first, rest, share, heads, tails in self.splits(kind, nodes):
                if number < heads * tails:
                    head = self.numbered(first, share, number // tails)
                    return head, *self.numbered(rest, nodes - share, number % tails)
                number -= heads * tails
            return ()
        assert isinstance(kind, type)
        return kind(*self.numbered(self.fields(kind), nodes - 1, number))

    def programs(self, nodes: int, numbers: range | None = None) -> Iterator[Node]:
        """Yield the well-formed trees with `nodes` nodes, or only those with the given numbers."""
        every = range(self.count(self.root, nodes))
        trees = (
            self.numbered(self.root, nodes, n) for n in (every if numbers is None else numbers)
        )
        return filter(self.is_program, trees)
