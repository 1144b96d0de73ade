"""Reads a rules file, alone or as changes to the rules of another language."""

from __future__ import annotations

import contextlib
import keyword
import re
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Any

import attrs

from semantics.grammars.stems import PRIME
from semantics.rules.declarations import EQUALS, EXAMPLES, Declarations
from semantics.rules.lines import Line, lines_of, plain_text
from semantics.rules.metavariables import Metavariables, RulesFile
from semantics.rules.notation import (
    Claim,
    Count,
    Definition,
    Do,
    Finally,
    For,
    Given,
    Judgment,
    Mood,
    Otherwise,
    Premise,
    Property,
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

if TYPE_CHECKING:
    from semantics.grammars.quotes import Quoter

KINDS = ("rule", "judgment", "state", "static judgment", "relation", "generate rule", "property")
ANY_KIND = "|".join([*KINDS, *EXAMPLES]).replace(" ", " +")
HEADING = re.compile(rf"(?:(?P<verb>replace|remove) +)?(?P<kind>{ANY_KIND})\b")
INFERENCE = r"(?:(?:generate +)?rule|property)\b"
TURNSTILE = r"\|-|⊢"
BAR = re.compile(r"-{3,}")
MOST_FORMS = 6
WORDS = ("where", "do", "finally", "for", "otherwise", "raises", "done")


def read_rules(
    source: Source, base: Definition | None = None, quoter: Callable[[], Quoter] | None = None
) -> Definition:
    """Return the definition that results from applying a rules file to `base`.

    All the mistakes in the file are raised together. `quoter` gives the reader of phrases.
    """
    reader, metavariables = Reader(base or Definition()), Metavariables(quoter)
    if reader.definition.phrases or re.search(r"(?m)`|^\s*phrases\b", plain_text(source)):
        source = RulesFile(source.name, source.text, metavariables=metavariables)
    # Judgments first, so that one may be declared below the rules that use it.
    declares = "(judgment|static +judgment|relation)"
    paragraphs = paragraphs_of(lines_of(source))
    for paragraph in sorted(paragraphs, key=lambda lines: not lines[0].after(declares)):
        try:
            reader.paragraph(paragraph[0], paragraph[1:])
        except Rejected as rejected:
            reader.diagnostics += rejected.diagnostics
    reject_if_any(reader.diagnostics)
    metavariables.declare(reader.definition)
    return reader.definition


def read_all(sources: Sequence[Source], quoter: Callable[[], Quoter] | None = None) -> Definition:
    """Return the definition in some files, each of which extends those before it."""
    definition = Definition()
    for source in sources:
        definition = read_rules(source, definition, quoter)
    return definition


def paragraphs_of(lines: Iterable[Line]) -> list[list[Line]]:
    """Group the lines into paragraphs, each a heading with the lines that belong to it.

    Only a rule heading ends an unfinished rule, since a premise may begin with a variable `state`.
    """
    paragraphs: list[list[Line]] = []
    for line in lines:
        if not paragraphs or _is_whole(paragraphs[-1]) or _heads_rule(line):
            paragraphs.append([])
        paragraphs[-1].append(line)
    return paragraphs


def _heads_rule(line: Line) -> bool:
    return bool(re.fullmatch(rf"((replace|remove) +)?{INFERENCE} +[\w-]+", line.outline))


def _is_whole(paragraph: list[Line]) -> bool:
    if not re.match(rf"(replace +)?{INFERENCE}", paragraph[0].outline):
        return bool(HEADING.match(paragraph[0].outline))
    return len(paragraph) > 2 and bool(BAR.fullmatch(paragraph[-2].outline))


class Reader:
    """Applies the paragraphs of a rules file to a copy of a base definition."""

    def __init__(self, base: Definition) -> None:
        self.definition = base.copy()
        self.judgments, self.states = self.definition.judgments, self.definition.states
        self.diagnostics: list[Diagnostic] = []
        self.is_static = False  # whether the premises being read may have `or error`

    def paragraph(self, heading: Line, body: list[Line]) -> None:
        found = HEADING.match(heading.outline)
        if not found:
            word = heading.outline.split()[0]
            hint = did_you_mean(word, [*KINDS, *EXAMPLES, "replace", "remove"])
            message = "expected 'rule', 'judgment', 'state', 'replace rule' or 'remove rule'"
            raise error(message, heading.span, hint or "a rule has one conclusion, below its bar")
        kind, rest = " ".join(found["kind"].split()), heading[found.end() :]
        if re.match(INFERENCE, kind):
            self.inference(found["verb"], kind, heading[found.start("kind") :], rest, body)
        elif found["verb"]:
            raise error(f"only a rule can be {found['verb']}d", heading.span)
        elif kind == "state":
            self.state(rest, heading.span)
        elif kind in EXAMPLES:
            Declarations(self.definition, self.claim).read(kind, rest, heading.span)
        else:
            self.judgment(rest, heading.span, Mood(kind))

    # Declarations

    def judgment(self, line: Line, span: Span, mood: Mood) -> None:
        name, form = line.cut(r"\s+") or (line, line[:0])
        left, right = form.cut(TURNSTILE) or (None, form)
        contexts = [context.outline for context in left.split(",")] if left and left.outline else []
        words = right.span.text.split()
        if len(words) != 3 or not all(w.isidentifier() for w in (*contexts, words[0], words[2])):
            example = "judgment eval   env |- expression => value"
            raise error("a judgment needs a name, a subject, an arrow and a result", span, example)
        judgment = Judgment(name.outline, tuple(contexts), words[0], words[1], words[2], span, mood)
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
        taken = (*self.states, "io", "processes", *WORDS, *keyword.kwlist)
        if name.outline in taken:
            raise error(f"the name '{name.outline}' is taken", name.span)
        self.states[name.outline] = State(name.outline, term.span, span)

    # Rules

    def inference(
        self, verb: str | None, kind: str, heading: Line, name_line: Line, body: list[Line]
    ) -> None:
        """Add, replace or remove a rule, a `generate rule` or a property."""
        name, definition = name_line.outline, self.definition
        tables: dict[str, Any] = {"rule": definition.rules, "property": definition.properties}
        table = tables.get(kind, definition.templates)
        if not re.fullmatch(r"[\w-]+", name):
            raise error(f"a {kind} needs a name of letters, digits and hyphens", heading.span)
        if verb and name not in table:
            hint = did_you_mean(name, table)
            raise error(f"there is no {kind} {name} to {verb}", name_line.span, hint)
        if not verb and name in table:
            message = f"there already is a {kind} {name}, at {table[name].span}"
            raise error(message, name_line.span, f"to change it, write 'replace {kind} {name}'")
        if verb == "remove":
            del table[name]
            return
        try:
            if len(body) < 2 or not BAR.fullmatch(body[-2].outline):
                message = "expected premises, a bar of dashes (---) and a conclusion"
                raise error(message, heading.span)
            span = Span(heading.span.source, heading.span.start, body[-1].span.end)
            read = self._property if kind == "property" else self._rule
            table[name] = read(name, body[:-2], body[-1], span)
        except Rejected as rejected:
            raise in_rule(name, rejected, kind) from None

    def _rule(self, name: str, above: list[Line], below: Line, span: Span) -> Rule:
        self.is_static = False
        with contextlib.suppress(Rejected):  # a mistake in a premise is reported first
            self.is_static = self.claim(below).judgment.mood is Mood.STATIC
        premises = tuple(self.premise(line) for line in above)
        conclusion = self.claim(below)
        if conclusion.complaint or conclusion.collects:
            raise error("a conclusion has one result, and no 'or error'", conclusion.span)
        return Rule(name, premises, conclusion, span)

    def _property(self, name: str, above: list[Line], below: Line, span: Span) -> Property:
        self.is_static = False
        counts = tuple(filter(None, map(_count, above)))
        above = [line for line in above if not _count(line)]
        count = next((n for n, line in enumerate(above) if not line.after("given")), len(above))
        for line in (*above[count:], below):
            if line.after("given"):
                raise error("the givens come before all other premises", line.span)
        if not count:
            hint = "write `given {} |- e : t` for a static judgment, or `given e` for any phrase"
            raise error("a property begins with a 'given'", span, hint)
        givens = tuple(map(self._given, above[:count]))
        premises = tuple(map(self.premise, above[count:]))
        return Property(name, givens, premises, self.premise(below), span, counts)

    def _given(self, line: Line) -> Given:
        rest = line[len("given") :]
        if all(name.outline.isidentifier() for name in rest.split(",")):
            return Given(line.span, None, tuple(name.span for name in rest.split(",")))
        if (claim := self.claim(rest)).judgment.mood is not Mood.STATIC or claim.raises:
            message = f"judgment {claim.judgment.name} is not static, so it cannot be generated"
            raise error(message, claim.span, "leave out 'given'")
        return Given(line.span, claim)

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
            rest, complaint = self._complaint(rest)
            condition, failure = rest.cut(r"\bor\s+raise\b") or (rest, None)
            pattern, term = condition.cut(EQUALS) or (None, condition)
            left, raised = [piece.span if piece else None for piece in (pattern, failure)]
            return Where(line.span, left, term.span, raised, complaint)
        return self.claim(line, in_loop)

    def _complaint(self, line: Line) -> tuple[Line, Span | None]:
        """Split a static premise before its `or error`."""
        pieces = line.cut(r"\bor\s+error\b") if self.is_static else None
        return (pieces[0], pieces[1].span) if pieces else (line, None)

    def loop(self, line: Line, rest: Line) -> For:
        pattern, rest = rest.cut(r"\bin\b") or (rest, rest[:0])
        items, inner = rest.cut(":") or (rest, None)
        if inner is None or inner.after("(for|finally|otherwise)"):
            example = "for a in arguments: env |- a => *values"
            message = "'for' takes one judgment, 'where' or 'do' after a colon"
            raise error(message, line.span, example)
        return For(line.span, pattern.span, items.span, self.simple_premise(inner, in_loop=True))

    def together(self, loop: For) -> For:
        inner = loop.premise
        if not isinstance(inner, Claim) or inner.result.text not in ("done", "_") or inner.collects:
            raise error("'together for' takes a judgment whose result is 'done' or '_'", loop.span)
        return For(loop.span, loop.pattern, loop.items, inner, together=True)

    def claim(self, line: Line, in_loop: bool = False) -> Claim:
        stated, complaint = self._complaint(line)
        left, right = stated.cut(TURNSTILE) or (None, stated)
        contexts = [piece.span for piece in left.split(",")] if left and left.outline else []
        arrow, subject, result = self._around_arrow(right, line)
        judgment = self._judgment(arrow, len(contexts), line)
        if abrupt := result.after("raises"):
            if in_loop:
                raise error("a premise under 'for' cannot take an abrupt outcome", result.span)
            return Claim(line.span, judgment, tuple(contexts), subject.span, abrupt.span, True)
        collects = (in_loop or judgment.mood is Mood.RELATION) and result.outline.startswith("*")
        result = result[1:] if collects else result
        claim = Claim(line.span, judgment, tuple(contexts), subject.span, result.span)
        return attrs.evolve(claim, collects=collects, complaint=complaint)

    def _around_arrow(self, right: Line, line: Line) -> tuple[str, Line, Line]:
        """Split a claim at its arrow, and return the arrow, the subject and the result.

        An arrow between blanks is preferred. A symbol is preferred to a word, because the word may
        be a variable.
        """
        declared = {judgment.arrow for judgment in self.judgments.values()}
        arrows = sorted(declared, key=lambda arrow: (arrow.isalpha(), -len(arrow)))
        spaced = [(arrow, rf"(?<=\s){re.escape(arrow)}(?=\s|$)") for arrow in arrows]
        symbol = r"[-=<>~|]"
        signs = [arrow for arrow in arrows if not arrow[0].isalpha()]
        tight = [(sign, rf"(?<!{symbol}){re.escape(sign)}(?![=<>~|])") for sign in signs]
        for arrow, mark in (*spaced, *tight):
            if pieces := right.cut(mark):
                return arrow, *pieces
        known = [f"'{judgment.form}'" for judgment in self.judgments.values()]
        forms = listed(known[:MOST_FORMS] + ["another"] * (len(known) > MOST_FORMS), "or")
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


def _count(line: Line) -> Count | None:
    found = re.match(r"count +([\w-]+) +when\b", line.outline)
    return Count(line.span, found[1], line[found.end() :].span) if found else None


def in_rule(name: str, rejected: Rejected, kind: str = "rule") -> Rejected:
    """Return the rejection with the rule's name in front of each message."""
    said = [(f"{kind} {name}: {d.message}", d) for d in rejected.diagnostics]
    return Rejected(*[Diagnostic(_primed(text), d.span, _primed(d.hint)) for text, d in said])


def _primed(text: str) -> str:
    return text.replace(PRIME, "'")
