"""Runs a grammar's parser straight from its tree. No action is run, and no code is generated."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator

from languages.cocol import syntax as s
from languages.cocol.analysis import Analysis
from languages.cocol.runtime.parser import Abandoned, Descent
from languages.cocol.runtime.scanner import EOF
from languages.cocol.sets import Terminals, union
from semantics.text.diagnostics import Rejected


class Parser:
    """The decisions of a grammar's recursive-descent parser, which the emitter also writes out."""

    def __init__(self, analysis: Analysis) -> None:
        if (obstacles := analysis.obstacles()) or not analysis.sets:
            raise Rejected(*obstacles)
        self.grammar, self.sets = analysis.grammar, analysis.sets
        self.lexicon = analysis.automaton.lexicon()
        syncs = [phrase for phrase in self.sets.phrases if isinstance(phrase, s.Sync)]
        self.all_syncs = union(self.sets.follow[sync] for sync in syncs)
        choices = [phrase for phrase in self.sets.phrases if type(phrase) is s.Choice]
        self.selections = {a: self.sets.selection(a) for c in choices for a in c.alternatives}

    def parse(self, text: str) -> Descent:
        """Return the finished parse. It has a tree if it has no mistakes."""
        run = Descent(self.lexicon, text, self.all_syncs)
        # The stack of routines is explicit, so that no input is nested too deeply.
        waiting: list[Iterator[s.Node]] = [iter([self.grammar.goal])]
        with contextlib.suppress(Abandoned):
            run.advance()
            while waiting:
                if (phrase := next(waiting[-1], None)) is None:
                    waiting.pop()
                else:
                    waiting.append(self._steps(phrase, run))
            run.expect([EOF])
        return run

    def weak_loop(
        self, loop: s.Repeat
    ) -> tuple[str, Terminals, Terminals, tuple[s.Node, ...]] | None:
        """For `{ WEAK t x }`, return t, what may follow t, what may follow the loop, and x."""
        body = loop.alternatives[0]
        first, *rest = body.items if isinstance(body, s.Sequence) and body.items else [body]
        if isinstance(first, s.Terminal) and first.weak:
            return first.name, self.sets.follow[first], self.sets.follow[loop], tuple(rest)
        return None

    def _steps(self, phrase: s.Node, run: Descent) -> Iterator[s.Node]:
        """Parse a phrase, yielding each phrase inside it when its turn comes."""
        sets = self.sets
        match phrase:
            case s.Terminal(weak=True):
                run.expect_weak(phrase.name, sets.follow[phrase])
            case s.Terminal() | s.Wildcard():
                run.expect(sets.first[phrase])
            case s.NonTerminal():
                run.production(phrase.name)
                yield sets.bodies[phrase.name]
                run.close()
            case s.Sequence():
                yield from phrase.items
            case s.Repeat() if weak := self.weak_loop(phrase):
                for _ in run.repeat_weak(*weak[:3]):
                    yield from weak[3]
            case s.Repeat():
                for _ in run.repeat(sets.first[phrase]):
                    yield phrase.alternatives[0]
            case s.Option():
                if run.at(sets.first[phrase]):
                    yield phrase.alternatives[0]
            case s.Choice():
                for alternative in phrase.alternatives:
                    if run.at(self.selections[alternative]):
                        yield alternative
                        return
                run.unexpected()
            case s.Sync():
                run.sync(sets.follow[phrase])
