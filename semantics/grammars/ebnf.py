"""A grammar's rules as they are written, with their repetitions and options not yet expanded."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from typing import Any

import attrs
from lark.load_grammar import eval_escaping, load_grammar

from semantics.grammars.grammar import Grammar
from semantics.syntax.field_lists import FieldList, class_name
from semantics.syntax.parser import NO_FOLDER, Importer


@attrs.frozen
class Word:
    """A token with one spelling."""

    text: str


@attrs.frozen
class Name:
    """A rule, or a terminal with many spellings."""

    name: str
    is_terminal: bool = False
    field: tuple[str, str] | None = attrs.field(default=None, eq=False)
    """The node and the field that take it, if that is plain to see."""


@attrs.frozen
class Series:
    """Items, one after the other."""

    items: tuple[Item, ...]
    fields: FieldList | None = attrs.field(default=None, eq=False)
    node: str = attrs.field(default="", eq=False)
    """The constructor that it makes, if it is an alternative of a rule and makes one."""


@attrs.frozen
class Repetition:
    item: Item
    may_be_empty: bool
    separator: Word | None = None


@attrs.frozen
class Option:
    item: Item


@attrs.frozen
class Choice:
    items: tuple[Item, ...]


Item = Word | Name | Series | Repetition | Option | Choice


def names_in(item: Item) -> Iterator[Name]:
    if isinstance(item, Name):
        yield item
    elif isinstance(item, Series | Choice):
        for each in item.items:
            yield from names_in(each)
    elif not isinstance(item, Word):
        yield from names_in(item.item)


def optional(item: Item) -> Item:
    return attrs.evolve(item, may_be_empty=True) if isinstance(item, Repetition) else Option(item)


class Ebnf:
    """The alternatives of each rule that `start` leads to, in the order of the grammar."""

    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar
        load: Any = load_grammar  # which has no types
        loaded, _ = load(grammar.cut.text, NO_FOLDER, [Importer(grammar.grammars)], False)
        self._written: dict[str, Any] = {str(name): rest for name, *rest in loaded.rule_defs}
        self._rules: dict[str, list[Series]] = {}
        self._rule("start", ())
        places = list(self._written)
        in_order = sorted(self._rules, key=lambda name: places.index(name.partition("(")[0]))
        self.rules = {name: self._rules[name] for name in in_order}

    def _rule(self, rule: str, arguments: tuple[Item, ...]) -> Name:
        """Read a rule once. A template is read for each list of arguments, and named with it."""
        shown = [each.text if isinstance(each, Word) else each.name for each in _leaves(arguments)]
        name = f"{rule}({', '.join(shown)})" if arguments else rule
        if name not in self._rules:
            parameters, tree, options = self._written[rule]
            bound = dict(zip(parameters, arguments, strict=True))
            self._rules[name] = []
            for each in _alternatives(tree):
                self._rules[name].append(self._alternative(each, rule, options.expand1, bound))
        return Name(name)

    def _alternative(
        self, tree: Any, rule: str, may_pass: bool, bound: Mapping[str, Item]
    ) -> Series:
        tree, alias = tree.children if tree.data == "alias" else (tree, None)
        items = self._items(tree, bound)
        parts = [item for item in items if not isinstance(item, Word)]
        if not alias and may_pass and len(parts) == 1 and isinstance(parts[0], Name):
            return Series(items)
        name = alias.name if alias else rule
        if not (fields := self.grammar.cut.lists.get(name)):
            return Series(items, node=class_name(name) if name in self.grammar.given else "")
        if len(parts) == len(fields.names):
            takers = iter([(fields.constructor, field) for field in fields.names])
            items = tuple(i if isinstance(i, Word) else _taken(i, next(takers)) for i in items)
        return Series(items, fields, fields.constructor)

    def _items(self, expansion: Any, bound: Mapping[str, Item]) -> tuple[Item, ...]:
        """Return the items of an alternative, with each `x ("," x)*` as one repetition."""
        items: list[Item] = []
        for item in [self._item(child, bound) for child in expansion.children]:
            match item:
                case Repetition(Series([Word() as separator, last]), True) if items[-1:] == [last]:
                    items[-1] = Repetition(last, False, separator)
                case _:
                    items.append(item)
        return tuple(items)

    def _item(self, tree: Any, bound: Mapping[str, Item]) -> Item:
        if not hasattr(tree, "data"):
            if tree.is_term:
                return self._terminal(tree.name)
            return bound.get(tree.name) or self._rule(str(tree.name), ())
        match tree.data, tree.children:
            case "literal", [token] if token.type == "STRING":
                return Word(_unquoted(token))
            case (("literal" | "range"), tokens):
                return Name("..".join(tokens), is_terminal=True)
            case "template_usage", [rule, *arguments]:
                return self._rule(rule.name, tuple(self._item(each, bound) for each in arguments))
            case ("maybe", [inner]) | ("expr", [inner, "?"]):
                return optional(self._item(inner, bound))
            case "expr", [inner, sign, *counts]:
                return Repetition(self._item(inner, bound), sign == "*" or counts[:1] == ["0"])
            case "expansion", _:
                items = self._items(tree, bound)
                return items[0] if len(items) == 1 else Series(items)
        options = tuple(self._item(child, bound) for child in tree.children)
        return options[0] if len(options) == 1 else Choice(options)

    def _terminal(self, name: str) -> Word | Name:
        if name in self.grammar.literals or name.startswith("_"):
            return Word(self.grammar.spelling(name))
        return Name(str(name), is_terminal=True)


def _alternatives(tree: Any) -> list[Any]:
    """Lark puts the alternatives of each `%extend` in front, as a group. Here they come last."""
    own = [child for child in tree.children if child.data != "expansions"]
    added = [child for child in reversed(tree.children) if child.data == "expansions"]
    return own + [each for group in added for each in _alternatives(group)]


def _unquoted(literal: str) -> str:
    """Return the text of a quoted word, whose escapes Lark reads in a way of its own."""
    unescaped: Callable[[str], str] = eval_escaping
    return unescaped(literal.removesuffix("i")[1:-1]).replace("\\\\", "\\")


def _leaves(arguments: tuple[Item, ...]) -> list[Word | Name]:
    return [each for each in arguments if isinstance(each, Word | Name)]


def _taken(item: Item, field: tuple[str, str]) -> Item:
    return attrs.evolve(item, field=field) if isinstance(item, Name) else item
