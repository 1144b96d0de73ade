"""Models of two public benchmarks, and their bugs as small rewrites of the rules."""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple

import attrs

import semwb
from semantics.definition.language import Language
from semantics.text.source import Source

HERE = Path(__file__).parent


class Bug(NamedTuple):
    name: str
    model: str
    properties: tuple[str, ...]
    rewrites: tuple[tuple[str, str], ...]

    def planted(self) -> Language:
        language = semwb.language(HERE / self.model)
        text = language.rules[0].text
        for old, new in self.rewrites:
            assert text.count(old) == 1, (self.name, old)
            text = text.replace(old, new)
        return attrs.evolve(language, rules=Source(self.name, text))


SOUNDNESS = ("Progress", "Preservation")
STLC = {
    "an argument is checked against the result type": [("|- b : s", "|- b : t")],
    "a full cons is no value": [(" | `cons v w`\n", "\n")],
    "a call reads its function's type backwards": [("|- a : `s -> t`", "|- a : `t -> s`")],
    "cons is said to give an integer": [("`int -> list -> list`", "`int -> list -> int`")],
    "the tail of a list is its head": [("w)` ~> w", "w)` ~> v")],
    "the head is taken from a cons with one argument": [("`hd (cons v w)`", "`hd (cons v)`")],
    "arguments are never evaluated": [(" | `v E`", "")],
    "every variable is an integer": [("|- `x` : t", "|- `x` : `int`")],
    "every name has the innermost binder's type": [("tenv[x]", "tenv[0]"), ("x: s}", "0: s}")],
}
SUBST = {
    "the variable is left in place": [("`y` becomes a", "`y` becomes `y`")],
    "a binder is renamed the wrong way round": [("subst(e, y, `z`)", "subst(e, z, `y`)")],
    "the two sides of a call change places": [("becomes `b1 b2`", "becomes `b2 b1`")],
    "the new name may be the one being replaced": [(" | {x}", "")],
    "every variable is replaced": [("`y` becomes `y`", "`y` becomes a")],
}
NAMELESS = {
    "shifting moves no variable": [("n if n < floor else n + d", "n")],
    "shifting moves bound variables too": [("n if n < floor else n + d", "n + d")],
    "shifting spares the first free variable": [("n < floor", "n <= floor")],
    "shifting keeps its floor under a binder": [("floor + 1 |-", "floor |-")],
    "substitution replaces every variable": [("(new if n == j else `n`)", "new")],
    "substitution replaces no variable": [("(new if n == j else `n`)", "`n`")],
    "substitution does not shift under a binder": [("1, 0 |- new", "0, 0 |- new")],
    "substitution keeps its index under a binder": [("j + 1, inner", "j, inner")],
    "beta shifts neither way": [("1, 0 |- b'", "0, 0 |- b'"), ("-1, 0 |-", "0, 0 |-")],
    "beta does not shift back": [("-1, 0 |-", "0, 0 |-")],
}


def _bugs(
    label: str,
    model: str,
    table: dict[str, list[tuple[str, str]]],
    *properties: str,
    first: int = 1,
) -> list[Bug]:
    numbered = enumerate(table.items(), first)
    return [
        Bug(f"{label} {n}: {name}", model, properties, tuple(rewrites))
        for n, (name, rewrites) in numbered
    ]


# The last four bugs of stlc-subst are four of the first five again, to be found in one step.
AGAIN = {name: rewrites for name, rewrites in SUBST.items() if "new name" not in name}
REDEX = [
    *_bugs("stlc", "stlc", STLC, *SOUNDNESS),
    *_bugs("subst", "stlc", SUBST, "Same-Answer"),
    *_bugs("subst", "stlc", AGAIN, *SOUNDNESS, first=6),
]
ETNA = [
    *_bugs("one step", "nameless", NAMELESS, "One-Step"),
    *_bugs("many steps", "nameless", NAMELESS, "Many-Steps"),
]
