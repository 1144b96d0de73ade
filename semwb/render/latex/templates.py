"""Fills in the LaTeX of a `typeset` line, with brackets around the arguments that need them."""

from __future__ import annotations

import re
from collections.abc import Sequence

from semantics.rules.notation import Outline, Typeset, Typesets
from semwb.render.latex.escaping import GREEK, WORDS, in_ascii
from semwb.render.latex.formulas import ATOM, BITS, LOOSEST, RELATION, Formula

SCRIPTS = frozenset("^_'")


def _tokens(*rows: str) -> frozenset[str]:
    return frozenset(" ".join(rows).split())


OPENERS = _tokens(r"( [ { \{ \langle \lfloor \lceil \llbracket")
CLOSERS = _tokens(r") ] } \} \rangle \rfloor \rceil \rrbracket")
PUNCTUATION = _tokens(r", ; : \colon \mid")
RELATIONS = _tokens(
    r"= < > \neq \leq \geq \equiv \sim \approx \in \notin \subseteq \sqsubseteq \preceq",
    r"\vdash \models \mathrel",
)
ARROWS = _tokens(r"\mapsto \leftarrow \gets")
OPERATORS = _tokens(
    r"\lor \land \vee \wedge \cup \cap \sqcup \sqcap \setminus \times \cdot \circ",
    r"\oplus \otimes \mathbin",
)
ACCENTS = _tokens(r"\overline \underline \bar \vec \hat \widehat \tilde \widetilde")
SPACES = _tokens(r"\, \; \: \! \quad \left \right ~")
LETTERS = frozenset(f"\\{name}" for name in GREEK.values())


class Template:
    """The right side of a `typeset` line for a term or a judgment."""

    def __init__(self, line: Typeset) -> None:
        self.outline, self.is_judgment = line.outline, line.kind is Typesets.JUDGMENT
        self.variables = set(line.outline.variables) - {"_"}
        names = [rf"{re.escape(n)}(?![^\W_])" for n in sorted(self.variables, key=len)[::-1]]
        pattern = "|".join([WORDS, r"\\[A-Za-z]+|\\.", *names, r"[^\W_]+|."])
        self.tokens: list[str] = []
        for token in re.findall(pattern, line.latex.text):
            is_variable = token in self.variables
            self.tokens += [token] if is_variable else re.findall(pattern, in_ascii(token))

    def applied(self, head: str, parts: Sequence[Formula]) -> Formula | None:
        """Return the formula for a term with this head and these parts, or None if it differs."""
        arguments: dict[str, Formula] = {}
        if not _matches(self.outline, Formula("", ATOM, head, tuple(parts)), arguments):
            return None
        if len(self.tokens) == 1 and self.tokens[0] in self.variables:
            return arguments[self.tokens[0]]
        pieces = [
            self._argument(arguments[token], at) if token in self.variables else token
            for at, token in enumerate(self.tokens)
        ]
        return Formula("".join(pieces) + " ", self._level())

    def _argument(self, argument: Formula, at: int) -> str:
        before, after = _command_before(self.tokens[:at]), _first(self.tokens[at + 1 :])
        if before in SCRIPTS - {"'"} or before in ACCENTS:
            return f"{{{argument.latex}}}"
        depth = _depth(self.tokens[:at])
        level = max(self._pull(before, OPENERS, depth), self._pull(after, CLOSERS, depth))
        latex = argument.at(level)
        return f"{{{latex}}}" if after in SCRIPTS else f" {latex} "

    def _pull(self, neighbour: str, fences: frozenset[str], depth: int) -> int:
        """Return the level that an argument needs, so that a neighbour takes no part of it."""
        if neighbour in fences or neighbour == "|":
            return LOOSEST
        may_be_arrow = neighbour.startswith(("\\", "}")) and neighbour not in OPERATORS
        is_apart = (self.is_judgment and may_be_arrow) or (depth and neighbour in ARROWS)
        return BITS if is_apart or neighbour in {"", *PUNCTUATION, *RELATIONS} else ATOM

    def _level(self) -> int:
        """Return the level of the whole, from the operators that stand outside all brackets."""
        tokens = self.tokens
        outside = [token for at, token in enumerate(tokens) if _is_operator(tokens, at)]
        return RELATION if RELATIONS & set(outside) else BITS if outside else ATOM


def _matches(pattern: Outline | str, term: Formula, arguments: dict[str, Formula]) -> bool:
    if isinstance(pattern, str):
        arguments[pattern] = term
        return True
    is_alike = pattern.head == term.head and len(pattern.parts) == len(term.parts)
    pairs = zip(pattern.parts, term.parts, strict=False)
    return is_alike and all(_matches(each, part, arguments) for each, part in pairs)


def _first(tokens: Sequence[str]) -> str:
    return next((token for token in tokens if token not in SPACES and token.strip("\\ ")), "")


def _command_before(tokens: Sequence[str]) -> str:
    """Return the last token, or the one before a group such as `\\mathrel{<:}` or `=_{a}`."""
    if (last := _first(tokens[::-1])) != "}":
        return last
    end = max(at for at, token in enumerate(tokens) if token == "}")
    start = max(at for at in range(end) if tokens[at:end].count("{") > tokens[at:end].count("}"))
    owner = _first([token for token in tokens[:start][::-1] if token not in SCRIPTS])
    return owner if owner in OPERATORS | RELATIONS else last


def _depth(tokens: Sequence[str]) -> int:
    opened = sum((token in OPENERS) - (token in CLOSERS) for token in tokens)
    return opened + tokens.count("|") % 2


def _is_operator(tokens: Sequence[str], at: int) -> bool:
    token = tokens[at]
    if token in OPERATORS | RELATIONS:
        return not _depth(tokens[:at])
    if _depth(tokens[:at]) or token in {*OPENERS, *SCRIPTS, *LETTERS, " ", "|", "\\left"}:
        return False
    is_font = token.startswith("\\") and (token.endswith("}") or tokens[at + 1 : at + 2] == ["{"])
    is_script = at > 0 and tokens[at - 1] in SCRIPTS
    return not (token[0].isalnum() or is_font or is_script or token in ACCENTS)
