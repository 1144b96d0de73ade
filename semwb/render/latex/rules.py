"""Typesets a language's rules, each as a LaTeX macro."""

from __future__ import annotations

import ast
import re
from collections.abc import Collection, Iterable, Iterator, Sequence

from semantics.definition.language import Language
from semantics.passes.pipeline import every_pass
from semantics.passes.translation import Translation
from semantics.rules.fragments import parse_fragment
from semantics.rules.lines import plain_text
from semantics.rules.notation import (
    Claim,
    Definition,
    Do,
    Finally,
    For,
    Fresh,
    Given,
    Judgment,
    Outline,
    Premise,
    Property,
    Rule,
    Typesets,
    Where,
)
from semantics.rules.typesetting import TUPLE
from semantics.text.diagnostics import shortened
from semantics.text.source import Span
from semwb.render.latex.document import document, fragment
from semwb.render.latex.escaping import macro_name, prose
from semwb.render.latex.figure import figure
from semwb.render.latex.formulas import ATOM, BITS, Formula, commas
from semwb.render.latex.style import Style
from semwb.render.latex.syntax import Syntax, syntax_of
from semwb.render.latex.terms import Typesetter
from semwb.render.latex.variables import has_bar, keyword, metavariables, word

DONE = word("done")


def rules(language: Language, whole: bool) -> str:
    """Return a document that shows the syntax and all the rules if `whole`, or else a fragment that
    only defines their macros.
    """
    everything, grammar = [f"\\{each}{macro_name(language.name)}" for each in ("rules", "grammar")]
    syntax, macros = syntax_of(language), _macro_names(language, language.ruleset.definition)
    definitions = [f"\\newcommand{{{grammar}}}{{%\n{figure(syntax)}\n}}"]
    definitions += _definitions(syntax.definition, language, macros)
    parts = [f"  {grammar}", *_groups(syntax, syntax.definition, macros)]
    for each in every_pass(language.validate()) if language.passes else ():
        own = _macro_names(language, each.definition, macros.values(), each.name)
        macros |= {f"{each.name}.{name}": macro for name, macro in own.items()}
        definitions += _definitions(each.definition, each.source, own)
        parts += [_heading(each), *_groups(syntax_of(each.source), each.definition, own)]
    groups = "%\n".join(parts)
    definitions.append(f"\\newcommand{{{everything}}}{{%\n{groups}}}")
    if whole:
        title = f"The rules of {shortened(language.name, 40)}"
        return document(title, "\n".join(definitions), everything)
    purpose = f"Input it, then use a rule's macro, {grammar}, or {everything} for all."
    return fragment(purpose, "\n".join(definitions))


def _definitions(definition: Definition, language: Language, macros: dict[str, str]) -> list[str]:
    return [
        rf"\newcommand{{{macros[name]}}}{{{RuleSetter(rule, language).latex()}}}"
        for name, rule in definition.rules.items()
    ]


def _heading(translation: Translation) -> str:
    ends = [word(each.name) for each in (translation.source, translation.into)]
    name = rf"{word('pass')}\;{word(translation.name)}"
    name += rf"\;{word('under -O')}" if translation.stated.optimises else ""
    return _group(rf"{name}\colon {ends[0]} \longrightarrow {ends[1]}", [])


def _macro_names(
    language: Language, definition: Definition, taken: Collection[str] = (), *owner: str
) -> dict[str, str]:
    macros: dict[str, str] = {}
    for name in definition.rules:
        macro = f"\\rule{macro_name(language.name, *owner, name) or 'X'}"
        while macro in (*taken, *macros.values()):  # names such as If-True and IfTrue would collide
            macro += "X"
        macros[name] = macro
    return macros


def _groups(syntax: Syntax, definition: Definition, macros: dict[str, str]) -> Iterator[str]:
    for judgment in definition.judgments.values():
        own = [macros[n] for n, r in definition.rules.items() if r.conclusion.judgment == judgment]
        yield _group(_form(judgment, syntax), own)
    if stated := [
        RuleSetter(each, syntax.language).latex() for each in definition.properties.values()
    ]:
        yield _group(word("properties"), stated)


def _group(heading: str, inferences: list[str]) -> str:
    return f"  \\semwbJudgment{{{heading}}}{{%\n    " + "\\semwbAnd\n    ".join(inferences) + "}"


def _form(judgment: Judgment, syntax: Syntax) -> str:
    """Typeset a judgment with the variables of its `typeset` line, or with those of its sorts."""
    style = syntax.style
    if templates := style.templates(Typesets.JUDGMENT, judgment.name):
        *contexts, subject, result = [_general(p, style) for p in templates[0].outline.parts]
    else:
        names = [*judgment.contexts, judgment.subject, judgment.result]
        shown = [next(iter(syntax.metavariables(name)), name) for name in names]
        shown[-1] += "'" * (shown[-1] in shown[:-1])
        *contexts, subject, result = [_general(name, style) for name in shown]
    return claim(judgment, contexts, subject, DONE if judgment.gives_done else result, style)


def _general(pattern: Outline | str, style: Style) -> Formula:
    if isinstance(pattern, str):
        return Formula(style.metavariable(pattern))
    parts = tuple(_general(part, style) for part in pattern.parts)
    return Formula(f"({commas(part.latex for part in parts)})", ATOM, pattern.head, parts)


def claim(
    judgment: Judgment,
    contexts: Sequence[Formula | str],
    subject: Formula | str,
    result: Formula | str,
    style: Style | None = None,
) -> str:
    """Typeset an instance of a judgment, as its `typeset` line says if one fits."""
    style = style or Style(None)
    parts = [Formula(p) if isinstance(p, str) else p for p in (*contexts, subject, result)]
    *before, left, right = parts
    is_done = right.latex == DONE
    is_abrupt = judgment.gives_done and not is_done  # which such a line would not show
    if not is_abrupt and (own := style.applied(Typesets.JUDGMENT, judgment.name, parts)):
        return own.latex
    if is_done and judgment.arrow in style.arrows and (left.head, len(left.parts)) == (TUPLE, 2):
        left, right = left.parts
    elif is_done and judgment.arrow.isalpha() and judgment.arrow.isascii():
        right = Formula("")
    turnstile = rf"{commas(each.at(BITS) for each in before)} \vdash " if before else ""
    return f"{turnstile}{left.at(BITS)} {style.arrow(judgment.arrow)} {right.at(BITS)}".rstrip()


class RuleSetter:
    """Typesets one rule or property as an inference."""

    def __init__(self, rule: Rule | Property, language: Language) -> None:
        syntax = syntax_of(language)
        self.rule, self.style, self.contexts = rule, syntax.style, syntax.definition.contexts
        claims = [p for p in _simple([rule.conclusion, *rule.premises]) if isinstance(p, Claim)]
        names = {*syntax.definition.states, *_bound_names(rule)}
        contexts = [
            pair for c in claims for pair in zip(c.contexts, c.judgment.contexts, strict=True)
        ]
        # A static rule's variable need not stand in any pattern.
        names |= {c.text for c, _ in contexts if c.text.isidentifier()} - {*syntax.functions, "_"}
        roles = {context.text: role for context, role in contexts if context.text in names}
        self.setter = Typesetter(language, metavariables(sorted(names), roles, self.style.names))
        words = re.findall(r"\w+", plain_text(rule.span.source)[rule.span.start : rule.span.end])
        self.setter.used = {word for word in words if words.count(word) > 1}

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
        names = commas(self.style.metavariable(name.text) for name in given.names)
        return rf"{word('given')}\;{self.premise(given.claim) if given.claim else names}"

    def formula(self, span: Span, kind: str) -> Formula:
        return self.setter.formula(parse_fragment(span, kind).tree)

    def show(self, span: Span, kind: str, level: int = 0) -> str:
        return self.formula(span, kind).at(level)

    def claim(self, instance: Claim, given: str, found: str, index: str = "") -> str:
        """Typeset an instance of a judgment.

        Its contexts and subject are parsed as the kind `given`, and its result as the kind `found`.
        These are "term" and "pattern" in a premise, and the reverse in a conclusion. `index` is
        the variable of a `for` around it, which picks one of the results that are collected.
        """
        contexts = [self.formula(context, given) for context in instance.contexts]
        subject = self.setter.bare(parse_fragment(instance.subject, given).tree)
        result = self.formula(instance.result, found)
        if instance.raises:
            result = Formula(rf"{word('raises')}\;{result.at(BITS)}", BITS)
        elif instance.collects:
            is_indexed = index and has_bar(result.latex)
            result = Formula(
                f"{{{result.latex}}}_{{{index}}}" if is_indexed else "{*}" + result.at(BITS)
            )
        whose = re.match(r"in (\w+)\.", instance.judgment.name)
        scope = rf"{word('in')}\;{word(whose[1])}\colon\;" if whose else ""
        return scope + claim(instance.judgment, contexts, subject, result, self.style)

    def binding(self, pattern: Span, term: Span) -> str:
        """Typeset `where pattern = term`. A split `plug, a = E(e)` is written `e = E[a]`."""
        setter = self.setter
        left, right = parse_fragment(pattern, "pattern").tree, parse_fragment(term, "term").tree
        match left, right:
            case (
                ast.MatchSequence([ast.MatchAs(None, str(plug)), part]),
                ast.Call(ast.Name(context), [whole], []),
            ) if context in self.contexts:
                setter.plugs[plug] = self.style.metavariable(context + "'" * len(setter.plugs))
                return f"{setter.show(whole, BITS)} = {setter.plugs[plug]}[{setter.show(part)}]"
            case ast.MatchAs(None, str(name)), _ if setter.is_set(right):
                setter.sets.add(name)
        return f"{setter.show(left, BITS)} = {setter.show(right, BITS)}"

    def premise(self, premise: Premise, index: str = "") -> str:
        match premise:
            case Claim():
                return self.claim(premise, "term", "pattern", index)
            case Where(_, pattern, term, failure):
                otherwise = (
                    f" {keyword('or raise')} {self.show(failure, 'term')}" if failure else ""
                )
                return (
                    self.binding(pattern, term) if pattern else self.show(term, "term")
                ) + otherwise
            case Fresh(_, names):
                return rf"{commas(self.show(name, 'term') for name in names)}\;{word('fresh')}"
            case Do(_, statement):
                return self.show(statement, "statement")
            case Finally(_, statement):
                return rf"{word('finally')}\;{self.show(statement, 'statement')}"
            case For(_, pattern, items, inner, together):
                item = self.show(pattern, "pattern", BITS)
                each = rf"{item} \in {self.show(items, 'term', BITS)}"
                quantifier = word("together") + r"\;\forall" if together else r"\forall"
                return rf"{quantifier}\,{each}.\;\allowbreak {self.premise(inner, item)}"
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
        elif isinstance(premise, Fresh):
            patterns += premise.names
    for span in patterns:
        for part in ast.walk(parse_fragment(span, "pattern").tree):
            if isinstance(part, ast.MatchAs | ast.MatchStar) and part.name and part.name != "done":
                yield part.name
