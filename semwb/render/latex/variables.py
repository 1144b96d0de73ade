"""Typesets a rule's variables as metavariables, and a judgment's arrow as a symbol."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping

from semantics.grammars.stems import PRIME, stem_of
from semwb.render.latex.escaping import GREEK, code, prose

CUSTOMARY = {"env": "rho", "environment": "rho", "store": "sigma", "type": "tau", "tenv": "Gamma"}
ARROWS = {
    "=>": r"\Rightarrow",
    "==>": r"\Longrightarrow",
    "->": r"\rightarrow",
    "-->": r"\longrightarrow",
    "-->*": r"\longrightarrow^{*}",
    "->*": r"\rightarrow^{*}",
    "~>": r"\rightsquigarrow",
    "->>": r"\twoheadrightarrow",
    "|->": r"\mapsto",
    ":": ":",
}


def arrow(text: str) -> str:
    if text.isalpha() and text.isascii():
        return keyword(text)
    return ARROWS.get(text) or rf"\mathrel{{{code(text)}}}"


def word(text: str) -> str:
    return rf"\semwbWord{{{prose(text)}}}"


def keyword(text: str) -> str:
    return rf"\mathrel{{{word(text)}}}"


def plain(name: str) -> str:
    return name if len(name) == 1 and name.isascii() and name != "_" else _italic(name)


def _italic(name: str) -> str:
    return rf"\text{{\normalfont\itshape {prose(name)}}}"


def has_bar(latex: str) -> bool:
    """True for a name with a bar over it, which says that it stands for several items."""
    return latex.lstrip("{").startswith(r"\overline")


def greek(name: str) -> str | None:
    letter = CUSTOMARY.get(name) or GREEK.get(name, name)
    return f"\\{letter} " if letter in GREEK.values() else None


def metavariable(name: str, chosen: Mapping[str, str] | None = None) -> str:
    """Typeset a variable's name. `chosen` has the names that the language itself typesets.

    `env` becomes ρ, `c1` becomes c₁, and `sigma_old` becomes σ with a subscript. Other names stay
    as they are.
    """
    chosen = chosen or {}
    if name in chosen:
        return f"{{{chosen[name]}}}"
    if (bare := name.rstrip("'" + PRIME)) != name:
        return f"{{{metavariable(bare, chosen)}}}" + "'" * (len(name) - len(bare))
    found = re.fullmatch(r"([^\W\d_]+)(?:([0-9]+)|_(\w+))?", name)
    if not found:
        return plain(name)
    stem, number, suffix = found.groups()
    letter = f"{{{chosen[stem]}}}" if stem in chosen else greek(stem)
    if suffix and not (letter or len(stem) == 1):
        return plain(name)
    letter = letter or plain(stem)
    return f"{letter}_{{{number or plain(suffix)}}}" if number or suffix else letter


def metavariables(
    names: Collection[str], roles: dict[str, str], chosen: Mapping[str, str] | None = None
) -> dict[str, str]:
    """Return the LaTeX for each variable of one rule.

    `roles` maps each variable that is used as a context to the judgment's own name for that
    context. Such a variable takes the letter of its role, so a second environment `inner` is a ρ as
    well. Of two variables that would look alike, only one in `chosen` keeps its look.
    """
    chosen = chosen or {}
    shown = {name: metavariable(name, chosen) for name in names}
    free = [name for name in names if not stem_of(name, chosen)]
    for name, role in roles.items():
        letter = metavariable(role, chosen) if role in chosen else greek(role)
        if letter and name in free and len(name) > 1 and not shown[name].startswith(letter):
            shown[name] = f"{letter}_{{{plain(name)}}}"
    looks = {name: re.sub(r"[{} ]", "", form) for name, form in shown.items()}
    return shown | {name: plain(name) for name in free if [*looks.values()].count(looks[name]) > 1}
