"""Counts and numbers all the trees of a language by size, from its schema."""

from __future__ import annotations

import functools
import math
from collections.abc import Iterator, Sequence
from typing import Any

from semantics.definition import schema
from semantics.definition.language import Language
from semantics.grammars.kinds import Constant, Kind, Many, OneOf, Phrase, Row, Token, leaves
from semantics.syntax.tree import Node
from semantics.text.diagnostics import error

# Earlier releases had these names here.
HOST_PROGRAMS, HOSTS, UNLIKELY_NAME = schema.HOST_PROGRAMS, schema.HOSTS, schema.UNLIKELY_NAME
Values, Either = Token, OneOf

SUITED = "`exhaust` suits Expr, EPL and declared languages; `fuzz` suits any language"


class Space:
    """All the trees of a language, numbered so that workers can divide them.

    Only nodes count towards a size. Their plain values are taken from `names` and `constants`.
    """

    def __init__(self, language: Language, names: Sequence[str], constants: Sequence[int]) -> None:
        self.language, self.schema = language, language.schema
        self.names, self.constants = tuple(names), tuple(constants)
        self.count: Any = functools.cache(self._count)
        self.fields: Any = functools.cache(self._fields)
        self.options: Any = functools.cache(self._options)
        self.splits: Any = functools.cache(lambda row, nodes: list(self._splits(row, nodes)))
        # With a faulty printer, trials would silently leave programs out.
        if not (self.schema.is_listed or all(map(language.reads_back, self.schema.samples))):
            message = f"{language.name}: some programs do not parse back from their printed text"
            raise error(message, hint=f"see: semwb fuzz {language.reference}")
        self.root = self.schema.root

    def takes_name(self, name: str) -> bool:
        """True unless the language has fields for names, and this one fits none of them."""
        rows = map(self.schema.fields, self.language.constructors.values())
        tokens = {leaf for row in rows for leaf in leaves(row) if isinstance(leaf, Token)}
        for_names = list(filter(self.schema.holds_names, tokens))
        return not for_names or any(name in self.options(token) for token in for_names)

    def _fields(self, constructor: type[Node]) -> Row:
        row = self.schema.fields(constructor)
        for name, kind in zip(constructor.__match_args__, row.kinds, strict=True):
            if not all(map(schema.is_listable, leaves(kind))):
                field = f"{constructor.__name__}.{name}"
                raise error(f"cannot list every value of the field {field}", hint=SUITED)
        return row

    def _options(self, kind: Constant | Token | Phrase | OneOf) -> Sequence[Any]:
        """Return the values of a plain kind, or the kinds and constructors that a union has."""
        match kind:
            case Token():
                return self.schema.values(kind, self.names, self.constants)
            case Phrase():
                return self.schema.constructors(kind)
        return [kind.value] if isinstance(kind, Constant) else kind.kinds

    def _count(self, kind: Kind | type[Node], nodes: int) -> int:
        match kind:
            case Constant() | Token():
                return 0 if nodes else len(self.options(kind))
            case Phrase() | OneOf():
                return sum(self.count(each, nodes) for each in self.options(kind))
            case Row() | Many():
                full = sum(heads * tails for *_, heads, tails in self.splits(kind, nodes))
                may_be_empty = not (kind.kinds if isinstance(kind, Row) else kind.least)
                return int(full + (may_be_empty and not nodes))
        return int(self.count(self.fields(kind), nodes - 1)) if nodes else 0

    def _splits(self, row: Row | Many, nodes: int) -> Iterator[tuple[Kind, Kind, int, int, int]]:
        """Yield each way to divide `nodes` between the first item of a tuple and the rest.

        Each is the first item's kind, the kind of the rest, the first item's nodes, and the counts
        of values for the first item and for the rest.
        """
        rest: Kind
        if isinstance(row, Row) and row.kinds:
            first, rest = row.kinds[0], Row(row.kinds[1:])
        elif isinstance(row, Many) and row.most:
            first, rest = row.item, Many(row.item, max(row.least - 1, 0), row.most - 1)
            if row.most == math.inf and self.count(first, 0):  # such lists all have the size 0
                hint = f"give its items a node of their own; {SUITED}"
                raise error("cannot list every value of a list of tokens", hint=hint)
        else:
            return
        for share in range(nodes + 1):
            if heads := self.count(first, share):
                yield first, rest, share, heads, self.count(rest, nodes - share)

    def numbered(self, kind: Kind | type[Node], nodes: int, number: int) -> Any:
        """Return the value with this number among those of a kind that have `nodes` nodes."""
        if isinstance(kind, Constant | Token):
            return self.options(kind)[number]
        if isinstance(kind, type):
            return kind(*self.numbered(self.fields(kind), nodes - 1, number))
        if isinstance(kind, Phrase | OneOf):
            for each in self.options(kind):
                if number < (count := self.count(each, nodes)):
                    return self.numbered(each, nodes, number)
                number -= count
        for first, rest, share, heads, tails in self.splits(kind, nodes):
            if number < heads * tails:
                head = self.numbered(first, share, number // tails)
                return head, *self.numbered(rest, nodes - share, number % tails)
            number -= heads * tails
        return ()

    def programs(self, nodes: int, numbers: range | None = None) -> Iterator[Node]:
        """Yield the well-formed trees with `nodes` nodes, or only those with the given numbers."""
        numbers = range(self.count(self.root, nodes)) if numbers is None else numbers
        return filter(self.schema.is_program, (self.numbered(self.root, nodes, n) for n in numbers))
