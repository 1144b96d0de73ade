"""The cell magic `%%semwb`, which defines or extends a language from a grammar and rules."""

from __future__ import annotations

import contextlib
import keyword
import re
import sys
import warnings
from collections.abc import Iterator, Mapping
from typing import Any

import attrs

from semantics.definition.language import Language
from semantics.definition.review import review
from semantics.syntax.builder import production_name
from semantics.text.diagnostics import (
    Diagnostic,
    Rejected,
    SemwbWarning,
    counted,
    did_you_mean,
    error,
    listed,
)
from semantics.text.source import Source, Span
from semwb import registry

OPTIONS = ("--extends", "--compiler", "--domains")
USAGE = "write %%semwb NAME [--extends LANG] [--compiler CLASS] [--domains NAMES]"
DIVIDER = re.compile(r"^[ \t]*%%[ \t]*$", re.MULTILINE)


def define(shell: Any, line: str, body: str) -> None:
    """Bind a variable to the language that a cell defines. A cell with an error changes nothing."""
    cell = Cell.read(_cell_name(shell), line, body, shell.user_ns)
    with _placed_at(cell.name), warnings.catch_warnings(record=True) as issued:
        warnings.simplefilter("always", SemwbWarning)
        review(language := cell.language())
    for message in dict.fromkeys(str(warning.message) for warning in issued):
        print(message, file=sys.stderr)
    shell.user_ns[cell.variable] = language
    nodes, rules = language.constructors, language.ruleset.definition.rules
    print(f"{cell.variable}: {counted(len(nodes), 'node')} and {counted(len(rules), 'rule')}")


@contextlib.contextmanager
def _placed_at(word: Span) -> Iterator[None]:
    """Give a word's place to the errors that have none of their own."""
    try:
        yield
    except Rejected as rejected:
        placed = [Diagnostic(d.message, d.span or word, d.hint) for d in rejected.diagnostics]
        raise Rejected(*placed) from None


def _cell_name(shell: Any) -> str:
    """Return the name that Python's tracebacks give the running cell."""
    number = shell.history_manager and len(shell.history_manager.input_hist_raw) - 1
    return f"In[{number}]" if number else "cell"


@attrs.frozen
class Cell:
    """A `%%semwb` cell, with its first line taken apart, and the variables that it may name."""

    source: Source
    name: Span
    options: Mapping[str, Span]
    variables: Mapping[str, Any]

    @classmethod
    def read(cls, label: str, line: str, body: str, variables: Mapping[str, Any]) -> Cell:
        source = Source(label, f"%%semwb {line}\n{body}")
        found = re.finditer(r"""(--\w+)=?|"([^"]*)"|'([^']*)'|(\S+)""", source.line(1))
        magic, *words = [Span(source, *word.span(word.lastindex or 0)) for word in found]
        if not words or words[0].text.startswith("-"):
            raise error("the language needs a name", magic, USAGE)
        cell = cls(source, words[0], _options(words[1:]), variables)
        cell.check_name()
        return cell

    @property
    def variable(self) -> str:
        return _variable_for(self.name.text)

    def check_name(self) -> None:
        if not self.variable.isidentifier() or keyword.iskeyword(self.variable):
            hint = "it becomes a Python variable, with '_' for each '-'"
            raise error(f"'{self.name.text}' cannot be the name of a language", self.name, hint)
        if self.variable in self.variables and not self._holds_language(self.variable):
            message = f"the variable {self.variable} holds something else, which would be lost"
            raise error(message, self.name, f"choose another name, or `del {self.variable}`")

    def language(self) -> Language:
        parts: dict[str, Any] = self._texts()
        if "--domains" in self.options:
            parts["domains"] = self._domains(self.options["--domains"])
        compiler = self._class(span) if (span := self.options.get("--compiler")) else None
        if base := self.options.get("--extends"):
            return self._base(base).extend(self.name.text, compiler=compiler, **parts)
        if "grammar" not in parts or "rules" not in parts:
            hint = "write the grammar, a line with %% alone, and the rules; or give --extends"
            raise error("a new language needs a grammar and rules", self.name, hint)
        if compiler:
            parts["targets"] = {production_name(compiler.__name__).replace("_", "-"): compiler}
        return Language(name=self.name.text, **parts)

    def _texts(self) -> dict[str, Source]:
        """Return the grammar and the rules, each padded so that it keeps its lines in the cell."""
        text = self.source.text
        start = text.index("\n")
        dividers = [Span(self.source, *found.span()) for found in DIVIDER.finditer(text)]
        if dividers[1:]:
            raise error("only one line %% may stand between the grammar and the rules", dividers[1])
        divider = dividers[0] if dividers else Span(self.source, start, start)
        places = {"grammar": (start, divider.start), "rules": (divider.end, len(text))}
        return {
            part: Source(self.source.name, "\n" * text.count("\n", 0, begin) + text[begin:end])
            for part, (begin, end) in places.items()
            if text[begin:end].strip()
        }

    def _base(self, word: Span) -> Language:
        variable = _variable_for(word.text)
        if variable == self.variable:  # or each run of the cell would extend the run before
            raise error("an extension needs another name than its base", self.name)
        with _placed_at(word):
            is_ours = self._holds_language(variable)
            return registry.language(self.variables[variable] if is_ours else word.text)

    def _holds_language(self, variable: str) -> bool:
        return isinstance(self.variables.get(variable), Language)

    def _domains(self, names: Span) -> dict[str, Any]:
        found = re.finditer(r"[^,\s]+", names.text)
        words = [Span(self.source, names.start + w.start(), names.start + w.end()) for w in found]
        return {word.text: self._value(word) for word in words}

    def _class(self, word: Span) -> type:
        if not isinstance(value := self._value(word), type):
            raise error(f"the variable {word.text} holds no class", word)
        return value

    def _value(self, word: Span) -> Any:
        if word.text not in self.variables:
            hint = did_you_mean(word.text, self.variables) or "run the cell that defines it first"
            raise error(f"there is no variable '{word.text}'", word, hint)
        return self.variables[word.text]


def _variable_for(name: str) -> str:
    return name.replace("-", "_")


def _options(words: list[Span]) -> dict[str, Span]:
    options: dict[str, Span] = {}
    for at in range(0, len(words), 2):
        option, value = words[at], words[at + 1 : at + 2]
        if option.text not in OPTIONS:
            message = f"expected {listed(OPTIONS, 'or')}, but found '{option.text}'"
            raise error(message, option, did_you_mean(option.text, OPTIONS) or USAGE)
        if option.text in options:
            raise error(f"{option.text} is given twice", option)
        if not value or value[0].text.startswith("--"):
            raise error(f"{option.text} needs a value", option, USAGE)
        options[option.text] = value[0]
    return options
