"""The record that holds a language definition together."""

from __future__ import annotations

import functools
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import attrs

from semantics.definition import converters, sampling, validation
from semantics.definition.converters import Names, Text
from semantics.definition.extension import Layer
from semantics.definition.generator import Generator
from semantics.definition.inputs import Inputs
from semantics.definition.portability import Portability
from semantics.definition.target import Target
from semantics.rules.abbreviation import Display, Itemising
from semantics.rules.derivation import Derivation, Recorder
from semantics.rules.lines import plain_text
from semantics.rules.ruleset import RuleSet
from semantics.rules.runner import Goal, Task
from semantics.runtime.io import IO
from semantics.runtime.limits import Limits, deep_recursion
from semantics.runtime.outcomes import Exit, Outcome
from semantics.syntax.builder import Builder
from semantics.syntax.checker import Checker
from semantics.syntax.field_lists import has_field_lists
from semantics.syntax.printer import Printer
from semantics.syntax.tree import Node, children, phrased_by
from semantics.syntax.wrapping import joined, wrapped
from semantics.text.diagnostics import (
    Diagnostic,
    Rejected,
    describe_exception,
    did_you_mean,
    error,
    listed,
    reject_if_any,
    warn,
)
from semantics.text.source import Source

if TYPE_CHECKING:
    from semantics.definition.declared import Declared
    from semantics.definition.reserved import ReservedNames
    from semantics.definition.schema import Schema
    from semantics.logic.subsets import Subset
    from semantics.logic.theory import Theory
    from semantics.passes.pipeline import Focus
    from semantics.passes.record import Pass
    from semantics.passes.translation import Translation
    from semantics.rules.trace import Trace
    from semantics.runtime.choices import Choices
    from semantics.syntax.parser import Parser

START = "run"
"""The judgment that gives a whole program its meaning."""

LONGEST_PRINTED = 2000
STATIC = re.compile(r"^\s*static\s+judgment\b", re.MULTILINE)
WORDS = "static|relation|phrases|weight|draw|generate|form|context|property"
WORDS += "|variable|binder|pattern|label|subset"
LOGIC = re.compile(rf"`|^[ \t]*(?:(?:replace|remove)\s+)?(?:{WORDS})\s+[\w`]", re.MULTILINE)
"""What a rules file must hold before the packages for the rest of the notation are imported."""


@attrs.frozen(kw_only=True, eq=False, repr=False, slots=False)
class Language:
    """A language, defined twice: by `rules`, and by the compilers in `targets`."""

    name: str
    summary: str = ""
    suffixes: tuple[str, ...] = attrs.field(
        converter=converters.words, default=attrs.Factory(lambda self: f".{self.name}", True)
    )
    grammar: tuple[Source, ...] = attrs.field(converter=converters.grammars)
    nodes: dict[str, type[Node]] = attrs.field(converter=converters.node_classes, default=())
    builder: type[Builder] = Builder
    printer: type[Printer] = Printer
    checker: type[Checker] = Checker
    rules: tuple[Source, ...] = attrs.field(converter=converters.rules_files)
    domains: dict[str, Any] = attrs.field(converter=converters.vocabulary, default=())
    targets: Mapping[str, type[Target]] = attrs.Factory(dict)
    """The compilers by name. The first is the default."""
    generator: type[Generator] | None = None
    inputs: type[Inputs] = Inputs
    portable: type[Portability] = Portability
    relation: type | None = None
    """How the rules' state corresponds to the machine's, for proofs by induction."""
    examples: tuple[Path, ...] = attrs.field(converter=converters.folders, default=())
    inherited_examples: tuple[Path, ...] = ()
    busy: tuple[str, ...] = attrs.field(converter=converters.words, default=())
    """The rules that run a loop's body or a call. Fuzzing counts the programs that use one."""
    equivalent_mutants: tuple[Path, ...] = attrs.field(converter=converters.folders, default=())
    replaces_nodes: bool = False
    removed_nodes: Mapping[str, type[Node]] = attrs.Factory(dict)
    """Nodes of a base language. They still parse, so that `check` can refuse them by name."""
    layers: tuple[Layer, ...] = ()
    """The extensions that were applied to a base language to make this one, oldest first."""
    origin: Origin | None = None
    handwritten: Language | None = None
    """The nearest base whose grammar has no lists of fields, if this language's grammar has."""
    passes: tuple[Pass, ...] = attrs.field(converter=converters.passes, default=())
    """The translations that come before the compilers of the language which they end in."""
    obsolete: frozenset[tuple[str, str]] = frozenset()
    """The inherited rules and declarations that are about nodes which `%remove` has taken out."""
    focus: Focus | None = None
    """The pass that this language is there to test, if it comes from `for_pass`."""
    subset: Subset | None = None
    """The subset that its programs keep to, if it comes from `within`."""

    def __attrs_post_init__(self) -> None:
        kinds = {"builder": Builder, "printer": Printer, "checker": Checker, "inputs": Inputs}
        for label, kind in kinds.items():
            converters.check_class(label, getattr(self, label), kind)
        converters.check_class("portable", self.portable, Portability)
        converters.check_class("generator", self.generator or Generator, Generator)
        if not isinstance(self.targets, Mapping):
            raise error("'targets' takes a dict from names to compiler classes")
        for name, target in self.targets.items():
            converters.check_class(f"targets[{name!r}]", target, Target)
        if not self.suffixes or not all(suffix.startswith(".") for suffix in self.suffixes):
            raise error("'suffixes' takes file extensions, each with its dot")
        reject_if_any(validation.undecorated(self))
        has_statics = any(STATIC.search(source.text) for source in self.rules)
        has_statics |= hasattr(self.checker, "declared")  # it must not keep to the former rules
        if has_statics or self.has_field_lists:
            from semantics.definition.declared import complete

            for label, part in complete(self, self.has_field_lists, has_statics).items():
                object.__setattr__(self, label, part)
        if self.passes:
            from semantics.passes.pipeline import with_pipelines

            object.__setattr__(self, "targets", with_pipelines(self))

    def extend(
        self,
        name: str,
        *,
        summary: str = "",
        suffixes: Iterable[str] = (),
        grammar: Text = (),
        nodes: Names = (),
        remove_nodes: Iterable[str] = (),
        builder: type | None = None,
        printer: type | None = None,
        checker: type | None = None,
        rules: Text = (),
        domains: Names = (),
        compiler: type | Mapping[str, type] | None = None,
        instructions: Sequence[Any] | Mapping[str, Sequence[Any]] = (),
        targets: Mapping[str, type[Target] | None] | None = None,
        generator: type | None = None,
        inputs: type | None = None,
        relation: type | None = None,
        portable: type | None = None,
        examples: converters.Paths = (),
        busy: Iterable[str] = (),
        equivalent_mutants: converters.Paths = (),
        passes: Sequence[Pass] = (),
    ) -> Language:
        """Return a new language with these additions and replacements. This one is unchanged.

        Each class is mixed in before the one that it extends, so its methods may call `super()`.
        """
        mixins = {"builder": builder, "printer": printer, "checker": checker, "inputs": inputs}
        mixins |= {"generator": generator, "relation": relation, "portable": portable}
        layer = Layer(
            name=name,
            summary=summary,
            suffixes=converters.words(suffixes),
            grammar=converters.grammars(grammar, name),
            nodes=converters.node_classes(nodes),
            remove_nodes=converters.words(remove_nodes),
            mixins=mixins,
            rules=converters.rules_files(rules, name),
            domains=converters.vocabulary(domains),
            compiler=compiler,
            instructions=instructions,
            targets=targets or {},
            examples=converters.folders(examples),
            busy=converters.words(busy),
            equivalent_mutants=converters.folders(equivalent_mutants),
            passes=converters.some(passes),
        )
        return layer.over(self)

    def plus(self, other: Language, name: str | None = None) -> Language:
        """Return this language with the extensions of `other` added. Both must share a base."""
        if self.rules[0] is not other.rules[0]:
            raise error(f"{self.name} and {other.name} do not extend the same language")
        both = self
        for layer in other.layers:
            both = both if layer in self.layers else layer.over(both)
        return both.extend(name or f"{self.name}+{other.name}")

    def with_rules(self, source: Source) -> Language:
        """Return this language with the rules file `source` applied.

        If the language already includes the file, it is unchanged. If the file declares the
        judgment `run`, it replaces all the rules. Otherwise it extends them.
        """
        if any(source.text == own.text for own in self.rules):
            return self
        if re.search(rf"^\s*judgment\s+{START}\b", source.text, re.MULTILINE):
            return attrs.evolve(self, rules=source, busy=())
        return self.extend(self.name, rules=source)

    def for_pass(self, name: str) -> Language:
        """Return the language that a pass starts from, with that pass in the place of a compiler.

        Its properties are those that the pass states.
        """
        from semantics.passes.pipeline import isolated

        if name not in self._narrowed:
            self._narrowed[name] = isolated(self, name)
        return self._narrowed[name]

    def within(self, name: str) -> Language:
        """Return this language with only the programs of a subset that its rules name."""
        from semantics.definition.subsets import restricted

        if (key := f"subset {name}") not in self._narrowed:
            self._narrowed[key] = restricted(self, name)
        return self._narrowed[key]

    # Parts that are built on first use

    @functools.cached_property
    def subsets(self) -> dict[str, Subset]:
        if not (equations := self.ruleset.definition.subsets):
            return {}
        from semantics.logic.subsets import subsets_of

        return subsets_of(equations, {**self.removed_nodes, **self.nodes})

    @functools.cached_property
    def _narrowed(self) -> dict[str, Language]:
        return {}

    @functools.cached_property
    def translations(self) -> tuple[Translation, ...]:
        """The passes, each between its two languages."""
        if not self.passes:
            return (self.focus.translation,) if self.focus else ()
        from semantics.passes.pipeline import translations_of

        return translations_of(self)

    @functools.cached_property
    def _has_valid_passes(self) -> bool:
        from semantics.passes.pipeline import mistakes

        reject_if_any(mistakes(self))
        return True

    @functools.cached_property
    def constructors(self) -> dict[str, type[Node]]:
        return converters.constructors_among(self.nodes)

    @functools.cached_property
    def has_field_lists(self) -> bool:
        return has_field_lists(self.grammar)

    @functools.cached_property
    def declared(self) -> Declared:
        from semantics.definition.declared import Declared

        return Declared(self)

    @functools.cached_property
    def schema(self) -> Schema:
        """What each field of each node may hold."""
        from semantics.definition.schema import Schema

        return Schema(self)

    @functools.cached_property
    def theory(self) -> Theory | None:
        """The static rules, relations, binders and properties, or None if there can be none."""
        texts = map(plain_text, self.rules)
        is_needed = self.has_field_lists or self.obsolete or self.focus
        return self.declared.theory if is_needed or any(map(LOGIC.search, texts)) else None

    @functools.cached_property
    def ruleset(self) -> RuleSet:
        """The rules, compiled. Raises Rejected if the definition is wrong or incomplete."""
        if theory := self.theory:
            ruleset = RuleSet(theory.definition, theory.vocabulary)
        else:
            ruleset = RuleSet(self.rules, self.nodes | self.domains)
        reject_if_any(validation.gaps(self, ruleset, START))
        return ruleset

    @functools.cached_property
    def covered_rules(self) -> list[str]:
        """The names of the rules that checking and running generated programs ought to reach."""
        return self.theory.rules_behind("check", START) if self.theory else list(self.ruleset.rules)

    @functools.cached_property
    def parser(self) -> Parser:
        from semantics.syntax.parser import Parser

        return Parser(self.grammar, {**self.removed_nodes, **self.constructors}, self.builder)

    @functools.cached_property
    def reserved_names(self) -> ReservedNames | None:
        """The names that extensions have turned into keywords, or None if none has a grammar."""
        if not any(layer.grammar for layer in self.layers):
            return None
        from semantics.definition.reserved import ReservedNames

        return ReservedNames(self)

    def validate(self) -> Language:
        """Raise Rejected if anything is wrong with the definition itself."""
        try:
            _ = self.ruleset, self.parser, self.subsets
            if self.has_field_lists:
                _ = self.declared.palette, self.declared.has_warned
            if self.passes:
                _ = self._has_valid_passes
        except Rejected as rejected:
            raise validation.after_removal(self, rejected) from None
        return self

    # Text and trees

    def parse(self, source: Source | str) -> Node:
        """Parse a text into a tree, without checking the static rules."""
        return self.parser.parse(Source("program", source) if isinstance(source, str) else source)

    def check(self, tree: Node) -> Node:
        """Raise Rejected if a program breaks the static rules."""
        reject_if_any([*self._removed_phrases(tree), *self._checked(tree).diagnostics])
        return tree

    def is_well_formed(self, tree: Node) -> bool:
        """True if a program passes the static rules. No time is spent on the words of errors."""
        try:
            return not (any(self._removed_phrases(tree)) or self._checked(tree, False).diagnostics)
        except Rejected:
            return False

    def _checked(self, tree: Node, explains: bool = True) -> Checker:
        checker = self.checker()
        checker._explains = explains
        with deep_recursion():
            checker.program(tree)
        return checker

    def free_names(self, tree: Node) -> list[str]:
        """Return the names that need values before the program can pass the static rules.

        The list is empty if the language's `Inputs` does not implement `bound`.
        """
        return list(self._checked(tree).free_names) if self.inputs.bound is not Inputs.bound else []

    def _removed_phrases(self, tree: Node) -> Iterator[Diagnostic]:
        waiting, subset = [tree] if self.removed_nodes or self.subset else [], self.subset
        for phrase in waiting:
            if (name := type(phrase).__name__) in self.removed_nodes:
                yield Diagnostic(f"the construct {name} is not part of {self.name}", phrase.span)
            elif subset and not subset.allows(phrase):
                yield Diagnostic(f"this {name} is outside the subset {subset.name}", phrase.span)
            else:
                waiting += children(phrase)

    def show(self, tree: Node) -> str:
        """Return a phrase as source text, with its long lines broken."""
        return wrapped(self.unwrapped(tree), lambda text: self.parser.tokens(text))

    def unwrapped(self, tree: Node) -> str:
        """Return a phrase just as the printer gives it."""
        with deep_recursion():
            return str(self.printer().show(tree))

    def reads_back(self, tree: Node) -> bool:
        """True if a program's text parses to the same tree. An edited tree may have no text."""
        try:
            return self.parse(self.show(tree)) == tree
        except Exception:  # a defect of the printer is reported by the check of printing
            return False

    def _phrase(self, tree: Node) -> str:
        """Return a phrase's text for a message.

        Unlike `show`, this truncates a huge phrase and has a fallback if the printer fails.
        """
        if tree.span and tree.span.end - tree.span.start > LONGEST_PRINTED:
            return tree.span.source.text[tree.span.start : tree.span.start + LONGEST_PRINTED]
        try:
            return self.unwrapped(tree)
        except Exception as exception:
            if hasattr(self.printer, type(tree).__name__) and tree.span:
                warn(f"a defect of the printer: {describe_exception(exception)}")
            return tree.span.text if tree.span else repr(tree)

    def generate(self, choices: Choices) -> tuple[Node, str]:
        """Return a random program and an input for it."""
        return sampling.random_program(self, choices)

    # Meaning

    @property
    def runs(self) -> bool:
        """False for a model whose rules do not say how a whole program runs."""
        return START in self.ruleset.judgments

    @functools.cached_property
    def has_exit_values(self) -> bool:
        """True if the rules or their primitives can end a run with an exit value."""
        names = self.nodes | self.domains
        is_named = any(re.search(r"\bExit\(", plain_text(source)) for source in self.rules)
        return (is_named and "Exit" not in names) or any(each is Exit for each in names.values())

    def run(self, tree: Node, io: IO, limits: Limits, used: set[str] | None = None) -> Outcome:
        """Run a checked program by the rules. The names of those applied are added to `used`."""
        if used is not None and self.theory and self.theory.has_check:
            used |= self.theory.checked(tree).used
        return self.attempt(self._start(tree), io, limits, used)[0]

    def _start(self, tree: Node) -> Goal:
        if not self.runs:
            hint = f"declare `judgment {START}   program halts done`, and give it a rule"
            raise error(f"the rules of {self.name} do not say how a program runs", hint=hint)
        return Goal(START, tree)

    def attempt(
        self,
        task: Task,
        io: IO,
        limits: Limits,
        observer: set[str] | Recorder | Trace | None = None,
        display: Display | None = None,
    ) -> tuple[Outcome, Any]:
        """Run a task that derives judgments. Return how it ended, and its result or None."""
        task, display = self._annotated(task), display or Display(self._phrase)
        if not self.has_field_lists:
            return self.ruleset.derive(task, io, limits, display, observer)
        with phrased_by(self.one_line):
            return self.ruleset.derive(task, io, limits, display, observer)

    def _annotated(self, task: Task) -> Task:
        """Prepare for premises that ask what the check has found."""
        if not (self.theory and self.theory.recalls):
            return task
        if isinstance(task, Goal) and task.judgment == START:
            return Goal(START, self.theory.annotated(task.subject, self.theory.recalls))
        self.theory.annotated(None, ())
        return task

    def one_line(self, tree: Node) -> str:
        """Return what `str` gives for a phrase: its text on one line, or else its constructors."""
        if self.focus:  # the phrase may be one of the pass's next language
            return self.focus.translation.one_line(tree)
        try:
            return joined(self.unwrapped(tree), lambda text: self.parser.tokens(text))
        except ValueError:
            return repr(tree)

    def derive(
        self, tree: Node, io: IO, limits: Limits, most: int
    ) -> tuple[Outcome, Derivation | None]:
        """Run a program by the rules, and return its outcome and its derivation.

        The derivation keeps the `most` judgments nearest the root, or all of them if `most` is 0.
        """
        texts: dict[int, tuple[Node, str]] = {}  # keyed by id, as hashing a node walks its tree

        def phrase(node: Node) -> str:
            if id(node) not in texts:
                texts[id(node)] = node, self._phrase(node)
            return texts[id(node)][1]

        display = Itemising(phrase)
        recorder = Recorder(self.ruleset.judgments, display, most or sys.maxsize, io)
        outcome, _ = self.attempt(self._start(tree), io, limits, recorder, display)
        return outcome, self._signed(root) if (root := recorder.derivation()) else None

    def derive_statically(self, tree: Node, most: int) -> Derivation:
        """Return the derivation of `check` for a checked program: its typing derivation."""
        from semantics.logic.derivations import derivation_of

        if not (self.theory and self.theory.has_check):
            raise error(f"{self.name} has no static rules in the rule notation")
        with deep_recursion():
            [proof] = self.theory.checked(tree, records=True).proof.premises
        return self._signed(derivation_of(proof, Itemising(self._phrase), most))

    def _signed(self, root: Derivation) -> Derivation:
        for derivation in root.walk():
            derivation.language = self
        return root

    # Looking things up

    def target(self, name: str | None = None) -> type[Target]:
        """Return the compiler with this name, or the default compiler if `name` is None."""
        if not self.targets:
            hint = (
                "pass a Compiler in `targets` or, without a language.py, define it in compiler.py; "
                "beside a language.py, .pass files count only if they are in `passes`; "
                "until then, compare with other rules (--versus) or with a command (--against)"
            )
            raise error(f"{self.name} has no compiler", hint=hint)
        if name is not None and name not in self.targets:
            hint = did_you_mean(name, self.targets) or f"it has {listed(list(self.targets))}"
            raise error(f"{self.name} has no target '{name}'", hint=hint)
        return self.targets[name or next(iter(self.targets))]

    @property
    def reference(self) -> str:
        """The name or path that selects this language on the command line."""
        return self.origin.reference if self.origin else self.name

    def example_files(self) -> list[Path]:
        """Return the paths of the example programs, including inherited ones.

        An inherited example must have the language's first suffix, because an extension with a
        suffix of its own may have a different syntax.
        """
        folders = self.inherited_examples + self.examples
        files = [path for folder in folders for path in sorted(folder.iterdir())]
        own = [p for p in files if p.parent in self.examples and p.suffix in self.suffixes]
        return [path for path in files if path in own or path.suffix == self.suffixes[0]]

    def __repr__(self) -> str:
        return f"<Language {self.name}>"

    def __reduce__(self) -> tuple[Callable[[str], Language], tuple[str]]:
        """Pickle the language by name or path, as classes made by `extend` cannot be pickled."""
        if self.origin is None:
            raise error("only a language loaded by name or path can go to another process")
        return self.origin.load, (self.origin.reference,)


@attrs.frozen
class Origin:
    """How to load a language again, in another process or in a command that replays a finding."""

    load: Callable[[str], Language]
    reference: str

    def narrowed(self, method: str, name: str) -> Origin:
        """Return the origin of what a method such as `within` makes of the language."""
        return attrs.evolve(self, load=functools.partial(_narrowed, self.load, method, name))


def _narrowed(load: Callable[[str], Language], method: str, name: str, reference: str) -> Language:
    narrowed: Language = getattr(load(reference), method)(name)
    return narrowed
