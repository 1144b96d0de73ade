"""Finds the `typeset` lines that name nothing in a language, or give a function wrong arguments."""

from __future__ import annotations

import builtins
import inspect
import keyword
import re
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from lark.lexer import PatternStr

from semantics.grammars.stems import PRIME
from semantics.rules.lines import STRING_OR_COMMENT, plain_text
from semantics.rules.notation import Outline, Typeset, Typesets
from semantics.rules.reader import HEADING, WORDS
from semantics.rules.ruleset import RuleSet
from semantics.rules.typesetting import LOOKUP, NONE, TUPLE, UPDATE
from semantics.syntax.field_lists import LITERAL_OR_COMMENT
from semantics.text.diagnostics import Diagnostic, counted, did_you_mean

if TYPE_CHECKING:
    from semantics.definition.language import Language

NO_VARIABLES = re.compile(
    rf"^[ \t]*(?:typeset\b.*|(?:\w+ +)?(?:rule|property|judgment|relation) +[\w-]+"
    rf"|{HEADING.pattern})|\.\w+",
    re.MULTILINE,
)


def known_names(language: Language, ruleset: RuleSet) -> dict[str, Any]:
    """Return the functions, constructors and constants that some kind of rule may use."""
    return (
        vars(builtins) | ruleset.vocabulary | (language.theory.namespace if language.theory else {})
    )


class Subjects:
    """What a language's `typeset` lines may name.

    It is taken from the text of all the files, so a line stays right when an extension removes the
    rule or the production that it was written for.
    """

    def __init__(self, language: Language, ruleset: RuleSet) -> None:
        self.judgments = ruleset.definition.judgments
        self.functions = known_names(language, ruleset)
        text = NO_VARIABLES.sub(" ", "\n".join(map(plain_text, language.rules)))
        words = set(re.findall(r"[^\W\d]\w*", STRING_OR_COMMENT.sub(" ", text)))
        stems = {word.rstrip(PRIME).partition("_")[0].rstrip("0123456789") for word in words}
        self.names = (words | stems | set(ruleset.vocabulary)) - {*WORDS, *keyword.kwlist}
        lark = language.parser.lark
        self.names |= {str(rule.origin.name) for rule in lark.rules}
        self.tokens = {t.pattern.value for t in lark.terminals if isinstance(t.pattern, PatternStr)}
        written = LITERAL_OR_COMMENT.findall(language.parser.text) + STRING_OR_COMMENT.findall(text)
        self.tokens |= {each[1:-1] for each in written if each[0] in "\"'"}

    def mistakes(self, line: Typeset) -> Iterator[Diagnostic]:
        name = line.outline.head
        if line.kind is Typesets.TOKEN and name not in self.tokens:
            hint = f"{name} is a name, so leave out the quotes" if name in self.names else ""
            hint = hint or did_you_mean(name, self.tokens) or "write it as the grammar does"
            yield Diagnostic(f'the grammar has no token "{name}"', line.left, hint)
        elif line.kind is Typesets.NAME:
            yield from self._of_name(name, line)
        elif line.kind is Typesets.TERM:
            yield from self._of_term(line.outline, line)
        elif line.kind is Typesets.JUDGMENT:
            for part in line.outline.parts:
                yield from self._of_term(part, line)

    def _of_name(self, name: str, line: Typeset) -> Iterator[Diagnostic]:
        if name in self.names:
            return
        if name in self.tokens:
            hint = f'a token of the grammar goes in quotes: "{name}"'
        elif name in self.judgments:
            hint = f"for that judgment, write its arrow or `{self.judgments[name].form}`"
        else:
            hint = did_you_mean(name, self.names) or "name a variable, a function or an arrow"
        yield Diagnostic(f"the rules have no name '{name}'", line.left, hint)

    def _of_term(self, term: Outline | str, line: Typeset) -> Iterator[Diagnostic]:
        if isinstance(term, str):
            return
        if term.head.endswith((LOOKUP, UPDATE)):
            yield from self._of_name(term.head.removesuffix(LOOKUP).removesuffix(UPDATE), line)
        elif term.head not in (TUPLE, NONE):
            yield from self._of_call(term.head, len(term.parts), line)
        for part in term.parts:
            yield from self._of_term(part, line)

    def _of_call(self, name: str, arguments: int, line: Typeset) -> Iterator[Diagnostic]:
        if not callable(function := self.functions.get(name)):
            callables = [each for each in self.names if callable(self.functions.get(each))]
            hint = did_you_mean(name, callables) or f"for a variable, write `typeset {name} as ...`"
            yield Diagnostic(f"the rules have no function '{name}'", line.left, hint)
            return
        try:
            signature = inspect.signature(function)
        except ValueError:  # some of Python's own functions do not tell
            return
        try:
            signature.bind(*range(arguments))
        except TypeError:
            names = [p.name for p in signature.parameters.values() if p.kind is not p.KEYWORD_ONLY]
            message = f"{name} does not take {counted(arguments, 'argument')}"
            yield Diagnostic(message, line.left, f"write it like {name}({', '.join(names)})")
