"""Reads a rules file, alone or as changes to the rules of another language."""

from __future__ import annotations

import keyword
import re

from semantics.rules.lines import Line, lines_of
from semantics.rules.notation import (
    Claim,
    Definition,
    Do,
    Finally,
    For,
    Judgment,
    Otherwise,
    Premise,
    Rule,
    State,
    Where,
)
from semantics.text.diagnostics import (
    Diagnostic,
    Rejected,
    counted,
    did_you_mean,
    error,
    listed,
    reject_if_any,
)
from semantics.text.source import Source, Span

HEADING = re.compile(r"(?:(?P<verb>replace|remove) +)?(?P<kind>rule|judgment|state)\b")
TURNSTILE = r"\|-|⊢"
EQUALS = r"(?<![=!<>:])=(?!=)"
BAR = re.compile(r"-{3,}")
WORDS = ("where", "do", "finally", "for", "otherwise", "raises", "done")


def read_rules(source: Source, base: Definition | None = None) -> Definition:
    """Return the definition that results from applying a rules file to `base`.

    All the mistakes in the file are raised together.
    """
    reader = Reader(base or Definition())
    paragraphs = _paragraphs(source)
    # Judgments first, so that one may be declared below the rules that use it.
    for paragraph in sorted(paragraphs, key=lambda lines: not lines[0].after("judgment")):
        try:
            reader.paragraph(paragraph[0], paragraph[1:])
        except Rejected as rejected:
            reader.diagnostics += rejected.diagnostics
    reject_if_any(reader.diagnostics)
    return Definition(reader.judgments, reader.states, reader.rules)


def _paragraphs(source: Source) -> list[list[Line]]:
    """Group the lines into paragraphs, each a heading with the lines that belong to it.

    Only a rule heading ends an unfinished rule, since a premise may begin with a variable `state`.
    """
    paragraphs: list[list[Line]] = []
    for line in lines_of(source):
        if not paragraphs or _is_whole(paragraphs[-1]) or _heads_rule(line):
            paragraphs.append([])
        paragraphs[-1].append(line)
    return paragraphs


def _heads_rule(line: Line) -> bool:
    return bool(re.fullmatch(r"((replace|remove) +)?rule +[\w-]+", line.outline))


def _is_whole(paragraph: list[Line]) -> bool:
    if not re.match(r"(replace +)?rule\b", paragraph[0].outline):
        return bool(HEADING.match(paragraph[0].outline))
    return len(paragraph) > 2 and bool(BAR.fullmatch(paragraph[-2].outline))


class Reader:
    """Applies the paragraphs of a rules file to a copy of a base definition."""

    def __init__(self, base: Definition) -> None:
        self.judgments = dict(base.judgments)
        self.states = dict(base.states)
        self.rules = dict(base.rules)
        self.diagnostics: list[Diagnostic] = []

    def paragraph(self, heading: Line, body: list[Line]) -> None:
        found = HEADING.match(heading.outline)
        if not found:
            word = heading.outline.split()[0]
            hint = did_you_mean(word, ["rule", "judgment", "state", "replace", "remove"])
            message = "expected 'rule', 'judgment', 'state', 'replace rule' or 'remove rule'"
            raise error(message, heading.span, hint or "a rule has one conclusion, below its bar")
        rest = heading[found.end() :]
        if found["kind"] == "rule":
            self.rule(found["verb"], heading[found.start("kind") :], rest, body)
        elif found["verb"]:
            raise error(f"only a rule can be {found['verb']}d", heading.span)
        elif found["kind"] == "judgment":
            self.judgment(rest, heading.span)
        else:
            self.state(rest, heading.span)

    # Declarations

    def judgment(self, line: Line, span: Span) -> None:
        name, form = line.cut(r"\s+") or (line, line[:0])
        left, right = form.cut(TURNSTILE) or (None, form)
        contexts = [context.outline for context in left.split(",")] if left and left.outline else []
        words = right.span.text.split()
        if len(words) != 3 or not all(w.isidentifier() for w in (*contexts, words[0], words[2])):
            example = "judgment eval   env |- expression => value"
            raise error("a judgment needs a name, a subject, an arrow and a result", span, example)
        judgment = Judgment(name.outline, tuple(contexts), words[0], words[1], words[2], span)
        self._check_new(judgment, name.span)
        self.judgments[judgment.name] = judgment

    def _check_new(self, new: Judgment, name: Span) -> None:
        if not re.fullmatch(r"[\w-]+", new.name):
            raise error("a judgment's name is made of letters, digits and hyphens", name)
        if new.arrow in WORDS or keyword.iskeyword(new.arrow) or re.search(r"[][(){},]", new.arrow):
            raise error(f"'{new.arrow}' cannot be the arrow of a judgment", new.span)
        for old in self.judgments.values():
            if old.name == new.name:
                raise error(f"judgment {new.name} is already declared, at {old.span}", name)
            if (old.arrow, len(old.contexts)) == (new.arrow, len(new.contexts)):
                message = f"judgments {old.name} and {new.name} would be written alike"
                raise error(message, new.span, "give one of them another arrow")

    def state(self, line: Line, span: Span) -> None:
        name, term = line.cut(EQUALS) or (line, None)
        if term is None or not re.fullmatch(r"[^\W\d_]\w*", name.outline):
            raise error("a state needs a name and a first value", span, "state store = {}")
        if name.outline in (*self.states, "io", "processes", *WORDS) or keyword.iskeyword(
            name.outline
        ):
            raise error(f"the name '{name.outline}' is taken", name.span)
        self.states[name.outline] = State(name.outline, term.span, span)

    # Rules

    def rule(self, verb: str | None, heading: Line, name_line: Line, body: list[Line]) -> None:
        name = name_line.outline
        if not re.fullmatch(r"[\w-]+", name):
            raise error("a rule needs a name of letters, digits and hyphens", heading.span)
        if verb and name not in self.rules:
            hint = did_you_mean(name, self.rules)
            raise error(f"there is no rule {name} to {verb}", name_line.span, hint)
        if not verb and name in self.rules:
            message = f"there already is a rule {name}, at {self.rules[name].span}"
            raise error(message, name_line.span, f"to change it, write 'replace rule {name}'")
        if verb == "remove":
            del self.rules[name]
            return
        try:
            self.rules[name] = self._rule(name, heading.span, body)
        except Rejected as rejected:
            raise in_rule(name, rejected) from None

    def _rule(self, name: str, heading: Span, body: list[Line]) -> Rule:
        if len(body) < 2 or not BAR.fullmatch(body[-2].outline):
            raise error("expected premises, a bar of dashes (---) and a conclusion", heading)
        premises = tuple(self.premise(line) for line in body[:-2])
        conclusion = self.claim(body[-1])
        return Rule(
            name, premises, conclusion, Span(heading.source, heading.start, body[-1].span.end)
        )

    def premise(self, line: Line) -> Premise:
        if line.outline == "otherwise":
            return Otherwise(line.span)
        if rest := line.after("finally"):
            return Finally(line.span, rest.span)
        if rest := line.after("for"):
            return self.loop(line, rest)
        if rest := line.after("together +for"):
            return self.together(self.loop(line, rest))
        return self.simple_premise(line)

    def simple_premise(self, line: Line, in_loop: bool = False) -> Claim | Where | Do:
        if rest := line.after("do"):
            return Do(line.span, rest.span)
        if rest := line.after("where"):
            condition, failure = rest.cut(r"\bor\s+raise\b") or (rest, None)
            pattern, term = condition.cut(EQUALS) or (None, condition)
            return Where(
                line.span,
                pattern.span if pattern else None,
                term.span,
                failure.span if failure else None,
            )
        return self.claim(line, in_loop)

    def loop(self, line: Line, rest: Line) -> For:
        pattern, rest = rest.cut(r"\bin\b") or (rest, rest[:0])
        items, inner = rest.cut(":") or (rest, None)
        if inner is None or inner.after("(for|finally|otherwise)"):
            example = "for a in arguments: env |- a => *values"
            raise error(
                "'for' takes one judgment, 'where' or 'do' after a colon", line.span, example
            )
        return For(line.span, pattern.span, items.span, self.simple_premise(inner, in_loop=True))

    def together(self, loop: For) -> For:
        inner = loop.premise
        if not isinstance(inner, Claim) or inner.result.text not in ("done", "_") or inner.collects:
            raise error("'together for' takes a judgment whose result is 'done' or '_'", loop.span)
        return For(loop.span, loop.pattern, loop.items, inner, together=True)

    def claim(self, line: Line, in_loop: bool = False) -> Claim:
        left, right = line.cut(TURNSTILE) or (None, line)
        contexts = [piece.span for piece in left.split(",")] if left and left.outline else []
        arrow, subject, result = self._around_arrow(right, line)
        judgment = self._judgment(arrow, len(contexts), line)
        if abrupt := result.after("raises"):
            if in_loop:
                raise error("a premise under 'for' cannot take an abrupt outcome", result.span)
            return Claim(
                line.span, judgment, tuple(contexts), subject.span, abrupt.span, raises=True
            )
        collects = in_loop and result.outline.startswith("*")
        result = result[1:] if collects else result
        return Claim(
            line.span, judgment, tuple(contexts), subject.span, result.span, False, collects
        )

    def _around_arrow(self, right: Line, line: Line) -> tuple[str, Line, Line]:
        """Split a claim at its arrow, and return the arrow, the subject and the result.

        An arrow between blanks is preferred. A symbol is preferred to a word, because the word may
        be a variable.
        """
        arrows = sorted(
            {j.arrow for j in self.judgments.values()}, key=lambda a: (a.isalpha(), -len(a))
        )
        spaced = [(arrow, rf"(?<=\s){re.escape(arrow)}(?=\s|$)") for arrow in arrows]
        symbol = r"[-=<>~|]"
        tight = [
            (a, rf"(?<!{symbol}){re.escape(a)}(?![=<>~|])") for a in arrows if not a[0].isalpha()
        ]
        for arrow, mark in (*spaced, *tight):
            if pieces := right.cut(mark):
                return arrow, *pieces
        forms = listed([f"'{judgment.form}'" for judgment in self.judgments.values()], "or")
        hint = did_you_mean(line.outline.split()[0], WORDS[:5]) if not line.cut(TURNSTILE) else ""
        if not hint and line.cut(EQUALS) and not line.cut(TURNSTILE):
            hint = "an effect begins with 'do', and a binding with 'where'"
        hint = hint or (f"write it like {forms}" if forms else "no judgment is declared")
        raise error("this has the arrow of no declared judgment", line.span, hint)

    def _judgment(self, arrow: str, contexts: int, line: Line) -> Judgment:
        alike = [judgment for judgment in self.judgments.values() if judgment.arrow == arrow]
        for judgment in alike:
            if len(judgment.contexts) == contexts:
                return judgment
        wanted = counted(len(alike[0].contexts), "context")
        message = f"judgment {alike[0].name} has {wanted} before '|-', not {contexts}"
        raise error(message, line.span, f"write it like '{alike[0].form}'")


def in_rule(name: str, rejected: Rejected) -> Rejected:
    """Return the rejection with the rule's name in front of each message."""
    return Rejected(
        *[Diagnostic(f"rule {name}: {d.message}", d.span, d.hint) for d in rejected.diagnostics]
    )
