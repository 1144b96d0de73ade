"""Random sentences of a grammar, and damaged ones."""

from __future__ import annotations

from languages.cocol import syntax as s
from languages.cocol.charsets import CharSet
from languages.cocol.runtime.scanner import EOF, STRAY
from languages.cocol.sets import Sets
from semantics.runtime.choices import Choices
from semantics.text.diagnostics import error

LONGEST_SENTENCE = 2000
STRAYS = "?@~`\\\té"
PRINTABLE = CharSet(((33, 126),))


class Tight(str):
    """A token that is one only if its context follows at once, so no gap comes after it."""


class Sentences:
    def __init__(self, grammar: s.Grammar, sets: Sets, choices: Choices) -> None:
        if sets.lengths[grammar.goal] > LONGEST_SENTENCE:
            message = f"even the shortest sentence has more than {LONGEST_SENTENCE:,} tokens"
            raise error(message, grammar.goal.span)
        self.grammar, self.sets, self.choices = grammar, sets, choices
        self.tokens = {token.name: token for token in grammar.tokens}
        self.pragmas = [token.name for token in grammar.tokens if token.is_pragma]
        # Parts come before the phrases that they settle, so the earliest part leads to an end.
        self.rank = {phrase: rank for rank, phrase in enumerate(sets.lengths)}

    def derived(self) -> list[str]:
        """Return the spelt tokens of a random derivation, which turns short when its fuel ends."""
        fuel, words = self.choices.pick((3, 10, 30, 80)), []
        waiting: list[s.Node] = [self.grammar.goal]
        while waiting:
            match phrase := waiting.pop():
                case s.Terminal() | s.Wildcard():
                    words.append(self.spelt(self.choices.pick(sorted(self.sets.first[phrase]))))
                case s.Choice():
                    fuel -= 1
                    taken = self._alternative(phrase, is_free=fuel > 0)
                    goes_round = isinstance(phrase, s.Repeat) and taken is phrase.alternatives[0]
                    waiting += [phrase, taken] if goes_round else [taken]
                case _ if fuel > 0 or not self.sets.nullable(phrase):
                    waiting += reversed(self.sets.parts(phrase))
                    fuel -= self.choices.chance(0.01)
        return words

    def _alternative(self, choice: s.Choice, is_free: bool) -> s.Node:
        fitting = [a for a in choice.alternatives if self.sets.lengths[a] <= LONGEST_SENTENCE]
        if is_free:
            return self.choices.pick(fitting)
        if isinstance(choice, s.Repeat):
            return choice.alternatives[1]
        return min(fitting, key=self.rank.__getitem__)

    def damaged(self, words: list[str]) -> list[str]:
        """Return the words with one dropped, doubled, added, replaced, swapped, cut or misspelt."""
        choices, at = self.choices, self.choices.below(max(1, len(words)))
        word, next_one = "".join(words[at : at + 1]), words[at + 1 : at + 2]
        other, cut = self.spelt(choices.pick([STRAY, *self.tokens])), choices.below(len(word) + 1)
        openers = [comment.opener for comment in self.grammar.comments]
        edits = [
            [*next_one],
            [word, word, *next_one],
            [other, word, *next_one],
            [word, other, *next_one],
            [other, *next_one],
            [*next_one, word],
            [word[:cut] + word[cut + 1 :], *next_one],
            [word[:cut] + choices.pick([" ", other, *openers]) + word[cut:], *next_one],
            [word.swapcase(), *next_one],
        ]
        if choices.chance(0.1):
            return words[:at]
        return [*words[:at], *choices.pick(edits), *words[at + 2 :]]

    def text(self, words: list[str]) -> str:
        """Join words with blanks, and now and then a comment, a pragma or nothing at all."""
        plain = self.choices.chance(0.5)
        gaps = ["" if isinstance(w, Tight) else " " if plain else self._gap() for w in words]
        return "".join(word + gap for word, gap in zip(words, gaps, strict=True))

    def _gap(self) -> str:
        kind, grammar = self.choices.below(12), self.grammar
        if kind == 1 and grammar.ignored.ranges:
            return self._character(grammar.ignored)
        if kind == 2 and grammar.comments:
            comment = self.choices.pick(grammar.comments)
            inner = f"{comment.opener} {comment.closer}" if self.choices.chance(0.3) else ""
            return f" {comment.opener} x {inner}{comment.closer}"
        if kind == 3 and self.pragmas:
            return f" {self.spelt(self.choices.pick(self.pragmas))} "
        return "" if kind == 4 else " "

    def spelt(self, kind: str) -> str:
        if kind in (EOF, STRAY):
            return "" if kind == EOF else self.choices.pick(STRAYS)
        term = self.choices.pick(self.tokens[kind].terms)
        text = self._matching(term.body)
        if self.grammar.ignore_case and self.choices.chance(0.3):
            text = text.swapcase()
        return Tight(text) if term.context else text

    def _matching(self, phrase: s.Node) -> str:
        match phrase:
            case s.Text():
                return phrase.text
            case s.Characters():
                return self._character(phrase.members) if phrase.members.ranges else ""
            case s.Repeat():
                rounds = range(self.choices.pick((0, 0, 1, 1, 3)))
                return "".join([self._matching(phrase.alternatives[0]) for _ in rounds])
            case s.Choice():
                return self._matching(self.choices.pick(phrase.alternatives))
        return "".join([self._matching(item) for item in s.parts(phrase)])

    def _character(self, members: CharSet) -> str:
        usual = members - ~PRINTABLE
        is_usual = usual.ranges and self.choices.chance(0.9)
        low, high = self.choices.pick((usual if is_usual else members).ranges)
        return chr(self.choices.between(low, min(high, low + 255)))
