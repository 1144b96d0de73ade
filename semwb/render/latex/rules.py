"""Typesets a language's rules, each as a LaTeX macro."""

from __future__ import annotations

import ast
from collections.abc import Iterable, Iterator, Sequence

from semantics.definition.language import Language
from semantics.rules.fragments import parse_fragment
from semantics.rules.notation import (
    Claim,
    Do,
    Finally,
    For,
    Given,
    Judgment,
    Premise,
    Property,
    Rule,
    Where,
)
from semantics.text.diagnostics import shortened
from semantics.text.source import Span
from semwb.render.latex.document import document, fragment
from semwb.render.latex.escaping import macro_name, prose
from semwb.render.latex.terms import BITS, Typesetter, commas, keyword
from semwb.render.latex.variables import arrow, metavariable, metavariables, word

DONE = word("done")


def rules(language: Language, whole: bool) -> str:
    """Return a document that shows all the rules if `whole`, or else a fragment that only defines
    their macros.
    """
    everything = f"\\rules{macro_name(language.name)}"
    macros = _macro_names(language)
    definitions = [
        rf"\newcommand{{{macros[name]}}}{{{RuleSetter(rule, language).latex()}}}"
        for name, rule in language.ruleset.definition.rules.items()
    ]
    groups = "%\n".join(_groups(language, macros))
    definitions.append(f"\\newcommand{{{everything}}}{{%\n{groups}}}")
    if whole:
        title = f"The rules of {shortened(language.name, 40)}"
        return document(title, "\n".join(definitions), everything)
    return fragment(f"Input it, then use a rule's macro, or {everything}.", "\n".join(definitions))


def _macro_names(language: Language) -> dict[str, str]:
    macros: dict[str, str] = {}
    for name in language.ruleset.definition.rules:
        macro = f"\\rule{macro_name(language.name, name) or 'X'}"
        while macro in macros.values():  # names such as If-True and IfTrue would collide
            macro += "X"
        macros[name] = macro
    return macros


def _groups(language: Language, macros: dict[str, str]) -> Iterator[str]:
    ruleset = language.ruleset.definition
    yield from _declarations(language)
    for judgment in ruleset.judgments.values():
        own = [macros[n] for n, r in ruleset.rules.items() if r.conclusion.judgment == judgment]
        result = DONE if judgment.gives_done else metavariable(judgment.result)
        contexts = [metavariable(name) for name in judgment.contexts]
        form = claim(judgment, contexts, metavariable(judgment.subject), result)
        yield f"  \\semwbJudgment{{{form}}}{{%\n    " + "\\semwbAnd\n    ".join(own) + "}"
    if stated := [RuleSetter(each, language).latex() for each in ruleset.properties.values()]:
        yield (
            f"  \\semwbJudgment{{{word('properties')}}}{{%\n    "
            + "\\semwbAnd\n    ".join(stated)
            + "}"
        )


def _declarations(language: Language) -> Iterator[str]:
    """Yield the forms and contexts as productions, and the binders."""
    definition, setter = language.ruleset.definition, Typesetter(language, {})
    rows = []
    for name, equation in (*definition.forms.items(), *definition.contexts.items()):
        tree = parse_fragment(equation.right, "pattern").tree
        parts = [
            setter.subject(each)
            for each in (tree.patterns if isinstance(tree, ast.MatchOr) else [tree])
        ]
        parts = [r"[\,]", *parts] if name in definition.contexts else parts
        rows.append(
            metavariable(name) + r" \mathrel{::=} " + r" \;\mid\; ".join(f"{{{p}}}" for p in parts)
        )
    for binder in definition.binders:
        links = [keyword("in later" if each.is_sequential else "in") for each in binder.scopes]
        scopes = [
            f"{metavariable(scope.name.text)} {link} {metavariable(scope.body.text)}"
            for scope, link in zip(binder.scopes, links, strict=True)
        ]
        phrase = setter.subject(parse_fragment(binder.pattern, "pattern").tree)
        rows.append(rf"{phrase} \quad {keyword('binds')} {commas(scopes)}")
    for row in rows:
        yield rf"  {{\par\smallskip\noindent\raggedright\hangindent3em${row}$\par}}"


def claim(judgment: Judgment, contexts: Sequence[str], subject: str, result: str) -> str:
    left = rf"{commas(contexts)} \vdash " if contexts else ""
    says_it_all = result == DONE and judgment.arrow.isalpha() and judgment.arrow.isascii()
    return f"{left}{subject} {arrow(judgment.arrow)} {'' if says_it_all else result}".rstrip()


class RuleSetter:
    """Typesets one rule or property as an inference."""

    def __init__(self, rule: Rule | Property, language: Language) -> None:
        self.rule = rule
        claims = [p for p in _simple([rule.conclusion, *rule.premises]) if isinstance(p, Claim)]
        names = {*language.ruleset.states, *_bound_names(rule)}
        roles = {
            context.text: role
            for each in claims
            for context, role in zip(each.contexts, each.judgment.contexts, strict=True)
            if context.text in names
        }
        self.setter = Typesetter(language, metavariables(sorted(names), roles))

    def latex(self) -> str:
        above = list(map(self.premise, self.rule.premises))
        if isinstance(self.rule, Property):
            above[:0] = map(self.given, self.rule.givens)
            conclusion = self.premise(self.rule.conclusion)
        else:
            conclusion = self.claim(self.rule.conclusion, "pattern", "term")
        premises = "".join(f"%\n  \\semwbPremise{{{each}}}" for each in above)
        return f"\\semwbRule{{{prose(self.rule.name)}}}{{{premises}}}%\n  {{{conclusion}}}"

    def given(self, given: Given) -> str:
        names = commas(metavariable(name.text) for name in given.names)
        return rf"{word('given')}\;{self.premise(given.claim) if given.claim else names}"

    def show(self, span: Span, kind: str, level: int = 0) -> str:
        return self.setter.show(parse_fragment(span, kind).tree, level)

    def claim(self, instance: Claim, given: str, found: str) -> str:
        """Typeset an instance of a judgment.

        Its contexts and subject are parsed as the kind `given`, and its result as the kind `found`.
        These are "term" and "pattern" in a premise, and the reverse in a conclusion.
        """
        contexts = [self.show(context, given, BITS) for context in instance.contexts]
        subject = self.setter.subject(parse_fragment(instance.subject, given).tree)
        result = self.show(instance.result, found, BITS)
        if instance.raises:
            result = word("raises") + r"\;" + result
        elif instance.collects:
            result = "{*}" + result
        return claim(instance.judgment, contexts, subject, result)

    def premise(self, premise: Premise) -> str:
        match premise:
            case Claim():
                return self.claim(premise, "term", "pattern")
            case Where(_, pattern, term, failure):
                left = f"{self.show(pattern, 'pattern', BITS)} = " if pattern else ""
                otherwise = (
                    f" {keyword('or raise')} {self.show(failure, 'term')}" if failure else ""
                )
                return left + self.show(term, "term", BITS if pattern else 0) + otherwise
            case Do(_, statement):
                return self.show(statement, "statement")
            case Finally(_, statement):
                return rf"{word('finally')}\;{self.show(statement, 'statement')}"
            case For(_, pattern, items, inner, together):
                each = (
                    rf"{self.show(pattern, 'pattern', BITS)} \in {self.show(items, 'term', BITS)}"
                )
                quantifier = word("together") + r"\;\forall" if together else r"\forall"
                return rf"{quantifier}\,{each}.\;\allowbreak {self.premise(inner)}"
        return word("otherwise")


def _simple(premises: Iterable[Premise]) -> list[Premise]:
    return [p.premise if isinstance(p, For) else p for p in premises]


def _bound_names(rule: Rule | Property) -> Iterator[str]:
    patterns = (
        [*rule.conclusion.contexts, rule.conclusion.subject] if isinstance(rule, Rule) else []
    )
    patterns += [p.pattern for p in rule.premises if isinstance(p, For)]
    for premise in _simple(rule.premises):
        if isinstance(premise, Claim):
            patterns.append(premise.result)
        elif isinstance(premise, Where) and premise.pattern:
            patterns.append(premise.pattern)
    for span in patterns:
        for part in ast.walk(parse_fragment(span, "pattern").tree):
            if isinstance(part, ast.MatchAs | ast.MatchStar) and part.name and part.name != "done":
                yield part.name
