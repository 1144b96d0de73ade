"""Renders what is known about a Cocol grammar, and what its parser made of an input."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from languages.cocol import syntax as s
from languages.cocol.analysis import Analysis, in_order
from languages.cocol.conflicts import Conflict
from languages.cocol.printer import ebnf, visible
from languages.cocol.runtime.parser import Descent, ParseTree, one_of, preorder
from languages.cocol.sets import Sets, Terminals
from languages.cocol.witnesses import Witness, Witnesses
from semantics.text.diagnostics import Diagnostic, counted, listed, located, shortened
from semantics.text.source import Source, Span
from semwb.render.paint import Paint

WIDEST_PHRASE = 70


def report(analysis: Analysis, paint: Paint) -> Iterator[str]:
    """Yield the lines of the sets, and of the conflicts."""
    if not (sets := analysis.sets):
        return
    nullable = [name for name, body in sets.bodies.items() if sets.nullable(body)]
    yield f"goal: {analysis.grammar.goal.name}"
    yield f"nullable: {' '.join(nullable) or '(none)'}"
    for name, body in sets.bodies.items():
        yield f"\n{paint(name, 'name')}"
        for title, table in ("FIRST", sets.first), ("LAST", sets.last), ("FOLLOW", sets.follow):
            yield f"  {title:6}  {_set(table[body])}"
        yield from _selection_sets(body, sets)
    witnesses = Witnesses(sets) if analysis.conflicts else None
    for conflict in analysis.conflicts:
        yield f"\n{_conflict(conflict, analysis, witnesses.of(conflict) if witnesses else {})}"
    yield ""


def verdict(analysis: Analysis, paint: Paint) -> str:
    goal, conflicts = analysis.grammar.goal.name, counted(len(analysis.conflicts), "conflict")
    if analysis.flaws:
        also = f" and {conflicts}" if analysis.conflicts else ""
        return f"{goal} has {paint(counted(len(analysis.flaws), 'error'), 'bad')}{also}"
    if analysis.conflicts:
        return f"{goal} is {paint('not LL(1)', 'doubt')}: it has {conflicts}"
    return f"{goal} is {paint('LL(1)', 'good')}"


def _set(terminals: Terminals) -> str:
    return visible(" ".join(in_order(terminals))) or "(none)"


def _phrase(phrase: s.Node) -> str:
    return shortened(ebnf(phrase), WIDEST_PHRASE) or "ε"


def _selection_sets(body: s.Node, sets: Sets) -> Iterator[str]:
    """Yield the selection set of each alternative of a production, and of each choice inside it."""
    has_alternatives = type(body) is s.Choice
    for alternative in s.parts(body) if has_alternatives else [body]:
        yield f"  SELECT  {_phrase(alternative)}  on  {_set(sets.selection(alternative))}"
    for phrase in s.walk(body):
        if isinstance(phrase, s.Choice) and not (phrase is body and has_alternatives):
            yield f"    in {_phrase(phrase)}"
            for alternative in phrase.alternatives:
                yield f"      {_phrase(alternative)}  on  {_set(sets.selection(alternative))}"


def _conflict(conflict: Conflict, analysis: Analysis, shown: dict[s.Node, Witness]) -> str:
    choice, name, terminals = conflict.choice, conflict.production, one_of([conflict.terminals])
    if type(choice) is s.Choice:
        pair = conflict.earlier, conflict.later
        roles = {each: f"alternative {choice.alternatives.index(each) + 1}" for each in pair}
        span = conflict.later.span
    else:
        brackets = "{ }" if isinstance(choice, s.Repeat) else "[ ]"
        roles = {conflict.earlier: f"entering the {brackets}", conflict.later: "passing it by"}
        span = choice.span
    message = f"LL(1) conflict in {name} (Rule {conflict.rule}): {visible(terminals)} selects both"
    lines = [located("warning", f"{message} {listed(list(roles.values()))}", span)]
    lines += [f"  shortest sentence for {roles[a]}: {_sentence(w)}" for a, w in shown.items()]
    if not shown:
        lines.append("  no sentence shows it, because of the grammar's errors")
    if name in analysis.left_recursive:
        lines.append(f"  {name} is left-recursive, so the grammar gets no parser")
    return "\n".join(lines)


def _sentence(witness: Witness) -> str:
    """Spell a sentence, with a dot where the parser must choose. A long one loses its ends."""
    before, after = witness.before, witness.after
    is_cut = after.length > len(after.head)
    rest = [*after.head, "..."] if is_cut else after.head[:-1] or after.head
    words = [*["..."] * (before.length > len(before.tail)), *before.tail, "•", *rest]
    return visible(" ".join(word[1:-1] if word.startswith('"') else word for word in words))


def syntax_errors(run: Descent, name: str, text: str) -> list[Diagnostic]:
    source, found = Source(name, text), []
    start = last = 0
    for message, token in run.mistakes:
        # A source has one character for each line end, and the input may have had two.
        start += token.offset - last - text.count("\r\n", last, token.offset + 1)
        last, hint = token.offset, ""
        if len(token.text) == 1 and token.text.isspace():
            hint = f"only spaces are skipped, unless the grammar says IGNORE CHR({ord(token.text)})"
        found.append(
            Diagnostic(visible(message), Span(source, start, start + len(token.text)), hint)
        )
    return found


def parse_data(run: Descent, errors: list[Diagnostic]) -> dict[str, Any]:
    """Return a parse as plain data. The tree is a flat list, since JSON readers limit nesting."""
    tree = [
        {"depth": depth, "symbol": node.name}
        if isinstance(node, ParseTree)
        else {"depth": depth, "symbol": node.kind, "text": node.text}
        for depth, node in ([] if errors else preorder(run.tree()))
    ]
    places = [
        {"line": each.span.line, "column": each.span.column, "message": each.message}
        for each in errors
        if each.span
    ]
    return {"accepted": not errors, "syntax_errors": places, "tree": tree}
