"""The mutants of a definition: small rewrites of its real source, made in memory."""

from __future__ import annotations

import ast
import collections
import contextlib
import itertools
import re
import types
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import attrs

from machines.core.compiler import Compiler
from proofs.introspection.reach import functions_behind
from proofs.mutation.operators import Change, changes, plus_one
from semantics.definition.language import Language
from semantics.rules.fragments import parse_fragment
from semantics.rules.notation import Claim, Do, Finally, For, Mood, Premise, Rule, Where
from semantics.text.python import compiled, definition_of, place_of, swapped, text_of
from semantics.text.source import Source, Span

if TYPE_CHECKING:
    from semantics.passes.translation import Translation


@attrs.frozen
class Mutant:
    """One planted bug: `text` replaces `span` in `owner`, which is a rule or a function."""

    part: str
    """The part of the definition that it changes: "rules", "passes", "compiler" or "machine"."""
    owner: Rule | types.FunctionType
    span: Span
    text: str
    name: str = ""
    translation: Translation | None = None
    """The pass that the rule is in, if it is in one."""

    @property
    def diff(self) -> str:
        text, span = self.span.source.text, self.span
        start = text.rfind("\n", 0, span.start) + 1
        end = (text + "\n").find("\n", span.end)
        before, after = text[start:end], text[start : span.start] + self.text + text[span.end : end]
        added = [f"+{line}" for line in after.split("\n") if line.strip()]
        return "\n".join([f"@@ {span} @@", *[f"-{line}" for line in before.split("\n")], *added])

    @contextlib.contextmanager
    def planted(self, language: Language) -> Iterator[Language]:
        """Yield the language with this bug in it. The bug is removed when the context ends."""
        text, span = self.span.source.text, self.span
        if isinstance(self.owner, Rule):
            rule = self.owner.span
            before, after = text[rule.start : span.start], text[span.end : rule.end]
            rewritten = f"replace {before}{self.text}{after}"
            if self.translation:
                with self.translation.rewritten(rewritten):
                    yield language
            else:  # the passes stay with the real rules, whose rivals are used
                alone = (
                    attrs.evolve(language, passes=(), targets={}) if language.passes else language
                )
                yield alone.extend(language.name, rules=Source("<mutant>", rewritten))
            return
        function: Any = self.owner
        real = function.__code__
        codes = compiled(text[: span.start] + self.text + text[span.end :], real.co_filename)
        with swapped({function: next(c for c in codes if place_of(c) == place_of(real))}):
            yield language


def mutants_of(
    language: Language, compilers: Sequence[type[Compiler]], passes: Sequence[Translation] = ()
) -> list[Mutant]:
    mutants = [m for rule in language.ruleset.definition.rules.values() for m in _of_rule(rule)]
    for each in passes:
        own = [m for rule in each.definition.rules.values() for m in _of_rule(rule)]
        mutants += [attrs.evolve(m, part="passes", translation=each) for m in own]
    rivals = {old: new for compiler in compilers for old, new in _rival_mnemonics(compiler).items()}
    for function, part in functions_behind(language, compilers).items():
        mutants += _of_function(function, part, rivals if part == "compiler" else {})
    return _named([m for m in mutants if _words(m.span.text) != _words(m.text)])


def _words(text: str) -> str:
    return " ".join(text.replace('"', "'").split())


def _named(mutants: list[Mutant]) -> list[Mutant]:
    """Name each mutant. Names have no line numbers, so a list of them survives other edits."""
    seen: collections.Counter[str] = collections.Counter()
    named = []
    for mutant in mutants:
        owner = mutant.owner
        where = f"rule {owner.name}" if isinstance(owner, Rule) else owner.__qualname__
        where = f"pass {mutant.translation.name}, {where}" if mutant.translation else where
        name = f"{where}: {_words(mutant.span.text)} -> {_words(mutant.text) or 'nothing'}"
        seen[name] += 1
        repeat = f" #{seen[name]}" if seen[name] > 1 else ""
        named.append(attrs.evolve(mutant, name=name + repeat))
    return named


def _rival_mnemonics(compiler: type[Compiler]) -> dict[str, str]:
    """Map each mnemonic to the next one with the same numbers of operands, pops and pushes."""
    shapes = collections.defaultdict(list)
    for name, entry in compiler.machine.instructions.items():
        shapes[len(entry.operands), len(entry.pops), len(entry.pushes)].append(name)
    return {a: b for names in shapes.values() for a, b in itertools.pairwise(names + names[:1])}


def _of_function(
    function: types.FunctionType, part: str, rivals: Mapping[str, str]
) -> Iterator[Mutant]:
    code = function.__code__
    source = Source(code.co_filename, text_of(code))
    lines = re.findall(r".*\n?", source.text)

    def offset(line: int, byte: int) -> int:
        return sum(map(len, lines[: line - 1])) + len(lines[line - 1].encode()[:byte].decode())

    if definition := definition_of(code):
        for change in changes(definition, rivals):
            start = offset(change.first.lineno, change.first.col_offset)
            end = offset(change.last.end_lineno, change.last.end_col_offset)
            yield Mutant(part, function, Span(source, start, end), change.text)


def _of_rule(rule: Rule) -> Iterator[Mutant]:
    for premise in rule.premises:
        yield Mutant("rules", rule, premise.span, "")
    for span, kind in [piece for premise in rule.premises for piece in _pieces(premise)]:
        yield from _of_fragment(rule, span, kind)
    conclusion = rule.conclusion
    is_static = conclusion.judgment.mood is Mood.STATIC
    may_be_number = not (conclusion.judgment.gives_done or is_static or "`" in rule.span.text)
    yield from _of_fragment(rule, conclusion.result, "term", off_by_one=may_be_number)
    for premise in rule.premises if is_static else ():
        if isinstance(premise, Claim) and not premise.judgment.gives_done:
            yield Mutant("rules", rule, premise.result, "_")  # which accepts any type
    yield from _swapped_parts(rule)


def _pieces(premise: Premise) -> list[tuple[Span, str]]:
    match premise:
        case Claim():
            return [(span, "term") for span in (*premise.contexts, premise.subject)]
        case Where():
            return [(premise.term, "term")]
        case Do() | Finally():
            return [(premise.statement, "statement")]
        case For():
            return [(premise.items, "term"), *_pieces(premise.premise)]
    return []


def _of_fragment(rule: Rule, span: Span, kind: str, off_by_one: bool = False) -> Iterator[Mutant]:
    fragment = parse_fragment(span, kind)
    tree: Any = fragment.tree
    found = [change for change in changes(tree, {}) if change.text != "pass"]
    if off_by_one and not rule.conclusion.raises:
        found.append(Change(tree, tree, ast.unparse(plus_one(tree))))
    for change in found:
        text = _in_phrase(tree, {change.first: change.text}) or change.text
        yield Mutant("rules", rule, fragment.span_of(change.first), text)


def _in_phrase(tree: ast.AST, texts: Mapping[Any, str]) -> str | None:
    """Return the constructors of a phrase in backquotes, with new texts for some of its parts.

    Return None if the parts are in no such phrase. If they are, it can only be replaced whole.
    """

    def rewritten(part: Any) -> Any:
        if isinstance(part, list):
            return [rewritten(item) for item in part]
        if not isinstance(part, ast.AST):
            return part
        if part in texts:
            return ast.Name(texts[part])
        return type(part)(**{name: rewritten(value) for name, value in ast.iter_fields(part)})

    roots = [part for part in ast.walk(tree) if hasattr(part, "quoted")]
    around = [root for root in roots if texts.keys() <= set(ast.walk(root))]
    return ast.unparse(rewritten(around[0])) if around else None


def _swapped_parts(rule: Rule) -> Iterator[Mutant]:
    """Yield mutants that swap two neighbouring variables in the conclusion's subject."""
    fragment = parse_fragment(rule.conclusion.subject, "pattern")
    variables = [p for p in getattr(fragment.tree, "patterns", []) if isinstance(p, ast.MatchAs)]
    for a, b in itertools.pairwise(variables):
        first, second = fragment.span_of(a), fragment.span_of(b)
        if whole := _in_phrase(fragment.tree, {a: ast.unparse(b), b: ast.unparse(a)}):
            yield Mutant("rules", rule, first, whole)
            continue
        between = first.source.text[first.end : second.start]
        span = Span(first.source, first.start, second.end)
        yield Mutant("rules", rule, span, second.text + between + first.text)
