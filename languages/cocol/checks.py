"""The errors of a grammar: names that are undefined, duplicate, or of no use to any sentence."""

from __future__ import annotations

from collections.abc import Iterator

import attrs
import networkx  # type: ignore[import-untyped, unused-ignore]

from languages.cocol import syntax as s
from languages.cocol.automaton import Automaton
from languages.cocol.runtime.scanner import EOF, folded
from languages.cocol.sets import Sets, names_among
from semantics.text.diagnostics import MOST_SHOWN, Diagnostic, did_you_mean, shortened
from semantics.text.source import Span


@attrs.frozen
class Flaw:
    """`kind` is "undefined", "duplicate", "unreachable", "nonterminating" or "circular"."""

    kind: str
    name: str
    diagnostic: Diagnostic


def _flaw(kind: str, name: str, span: Span, reason: str, hint: str = "") -> Flaw:
    adjective = {"nonterminating": "non-terminating", "duplicate": "a duplicate"}.get(kind, kind)
    return Flaw(kind, name, Diagnostic(f"{name} is {adjective}: {reason}", span, hint))


def undefined(grammar: s.Grammar) -> Iterator[Flaw]:
    defined = {production.name for production in grammar.productions}
    known = defined | {token.name for token in grammar.tokens if not token.name.startswith('"')}
    hints = {span.text: "a character set can only be used in a token" for span in grammar.set_names}
    hints |= {t.name: "a pragma never reaches the parser" for t in grammar.tokens if t.is_pragma}
    uses = [phrase for production in grammar.productions for phrase in s.walk(production.body)]
    missing: dict[str, Span] = {}
    for use in grammar.goal, *uses:
        if isinstance(use, s.NonTerminal) and use.name not in defined:
            missing.setdefault(use.name, use.span)
    for number, (name, span) in enumerate(missing.items()):
        hint = hints.get(name) or (did_you_mean(name, known) if number < MOST_SHOWN else "")
        reason = "it is the goal, and has" if name == grammar.goal.name else "it has"
        yield _flaw("undefined", name, span, f"{reason} no production", hint)


def duplicates(grammar: s.Grammar, automaton: Automaton) -> Iterator[Flaw]:
    symbols: list[s.Token | s.Production] = [*grammar.tokens, *grammar.productions]
    yield from _declared_twice([(span.text, span) for span in grammar.set_names])
    yield from _declared_twice([(each.name, each.span) for each in symbols])
    for each in symbols:
        if each.name == EOF:
            yield _flaw("duplicate", EOF, each.span, "it is the name of the end of the input")
    overlaps = dict(automaton.overlaps)
    spelt: dict[str, s.Token] = {}
    for token in grammar.tokens:
        if text := token.literal:
            overlaps[token] = (
                spelt.setdefault(folded(text) if grammar.ignore_case else text, token),
                text,
            )
    for token, (other, text) in overlaps.items():
        if other.name != token.name:
            reason = f"both it and {other.name} match {shortened(text, 40)!r}"
            yield _flaw("duplicate", token.name, token.span, reason)


def _declared_twice(declarations: list[tuple[str, Span]]) -> Iterator[Flaw]:
    first: dict[str, Span] = {}
    for name, span in declarations:
        if first.setdefault(name, span) is not span:
            reason = f"it is already declared on line {first[name].line}"
            yield _flaw("duplicate", name, span, reason)


def useless(grammar: s.Grammar, sets: Sets) -> Iterator[Flaw]:
    """Yield the unreachable, non-terminating and circular names."""
    goal = grammar.goal.name
    mentions = {name: names_among(s.walk(body)) for name, body in sets.bodies.items()}
    reachable = {goal, *networkx.descendants(networkx.DiGraph(mentions), goal)}
    circular = _on_cycles({name: _alone(body, sets) for name, body in sets.bodies.items()})
    for production in grammar.productions:
        name, span = production.name, production.span
        if name not in reachable:
            yield _flaw("unreachable", name, span, f"no derivation from {goal} uses it")
        if production.body not in sets.lengths:
            yield _flaw("nonterminating", name, span, "it derives no string of terminals")
        if name in circular:
            yield _flaw("circular", name, span, "it derives just itself")


def left_recursive(sets: Sets) -> set[str]:
    return _on_cycles({name: names_among(sets.corners(b)) for name, b in sets.bodies.items()})


def _alone(body: s.Node, sets: Sets) -> set[str]:
    """Return the names that are left of a body when nullable neighbours are erased."""
    found = [body]
    for phrase in found:
        solid = [part for part in s.parts(phrase) if not sets.nullable(part)]
        if not isinstance(phrase, s.Sequence) or not solid:
            found += s.parts(phrase)
        elif len(solid) == 1:
            found += solid
    return names_among(found)


def _on_cycles(edges: dict[str, set[str]]) -> set[str]:
    components = networkx.strongly_connected_components(networkx.DiGraph(edges))
    return {name for each in components for name in each if len(each) > 1 or name in edges[name]}
