"""Checks that what a pass has made is a program of the next language."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from semantics.grammars.kinds import Constant, Kind, Many, OneOf, Phrase, Row, Token
from semantics.syntax.builder import Builder
from semantics.syntax.tree import Node
from semantics.text.diagnostics import Diagnostic, Rejected, describe_exception, shortened
from semantics.text.source import Span

if TYPE_CHECKING:
    from semantics.definition.language import Language

ANYTHING = OneOf(())
LONGEST_SHOWN = 70


def first_error(language: Language, tree: Any) -> Diagnostic | None:
    """Return why a tree does not fit a language's grammar or its static rules, or None."""
    if misfit := next(Conformity(language).misfits(tree), None):
        return misfit
    try:
        language.check(tree)
    except Rejected as rejected:
        return rejected.diagnostics[0]
    except Exception as exception:
        return Diagnostic(f"the static checks fail on it: {describe_exception(exception)}")
    return None


class Conformity:
    """Holds a tree against the kinds of its fields.

    Annotations say less than lists of fields do, so with those only the nodes are checked.
    """

    def __init__(self, language: Language) -> None:
        self.language, self.schema = language, language.schema
        self.is_exact = self.schema.is_listed
        self.inner: list[tuple[Node, Kind]] = []

    def misfits(self, tree: Any) -> Iterator[Diagnostic]:
        name = self.language.name
        if not (isinstance(tree, Node) and self._fits(tree, self.schema.root)):
            yield Diagnostic(f"{self._shown(tree)} is not a whole program of {name}")
        for phrase, place in self.inner:
            for field, kind in self._fields(phrase, place).items():
                if not self._fits(value := getattr(phrase, field), kind):
                    where = f"the {field} of {type(phrase).__name__}"
                    yield self._misfit(value, kind, where, phrase.span)

    def _misfit(self, value: Any, kind: Kind, where: str, around: Span | None) -> Diagnostic:
        """Describe a field's value that does not fit, or the first item of it that does not."""
        items = value if isinstance(kind, Many) and type(value) is tuple else ()
        wrong = [
            each for each in items if isinstance(kind, Many) and not self._fits(each, kind.item)
        ]
        value, where = (wrong[0], f"in {where}") if wrong else (value, f"as {where}")
        span = value.span if isinstance(value, Node) else around
        return Diagnostic(f"{self.language.name} cannot have {self._shown(value)} {where}", span)

    def _shown(self, value: Any) -> str:
        text, own = shortened(repr(value), LONGEST_SHOWN), self.language.constructors
        is_homonym = isinstance(value, Node) and own.get(
            type(value).__name__, type(value)
        ) is not type(value)
        return f"another language's {text}" if is_homonym else text

    def _fields(self, phrase: Node, place: Kind) -> dict[str, Kind]:
        if self.is_exact:
            return self.language.declared.kinds.fields_in(place, type(phrase).__name__)
        return dict(zip(phrase.__match_args__, self.schema.fields(type(phrase)).kinds, strict=True))

    def _fits(self, value: Any, kind: Kind) -> bool:
        """True if a value has a kind. The nodes in it are queued, to be looked into later."""
        if kind == ANYTHING or (isinstance(kind, Token) and kind.type is object):
            return True
        match kind:
            case Phrase(names):
                name = type(value).__name__
                fits = name in names and self.language.constructors.get(name) is type(value)
                self.inner += [(value, kind)] if fits else []
                return fits or (value is None and not self.is_exact)
            case OneOf(kinds):
                return any(self._fits(value, each) for each in kinds)
            case Row(kinds):
                is_as_long = type(value) is tuple and len(value) == len(kinds)
                return is_as_long and all(map(self._fits, value, kinds))
            case Many(item, least, most):
                is_list = type(value) is tuple and (
                    least <= len(value) <= most or not self.is_exact
                )
                return is_list and all(self._fits(each, item) for each in value)
            case Constant(constant, cls):
                return type(value) is cls and value == constant
        if self.is_exact and self.language.builder is Builder:
            return type(value) is kind.type and self._is_spelt(value, kind.terminal)
        return not isinstance(value, Node)

    def _is_spelt(self, value: Any, terminal: str) -> bool:
        """True if a text has its terminal's shape. A tree may hold a keyword, or any number."""
        pattern = self.language.parser.lark.get_terminal(terminal).pattern
        return type(value) is not str or bool(re.fullmatch(pattern.to_regexp(), value))
