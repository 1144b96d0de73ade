"""Typesets a rule's variables as metavariables, and a judgment's arrow as a symbol."""

from __future__ import annotations

import re
from collections.abc import Collection

from semantics.grammars.stems import PRIME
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
        return rf"\mathrel{{{word(text)}}}"
    return ARROWS.get(text) or rf"\mathrel{{{code(text)}}}"


def word(text: str) -> str:
    return rf"\semwbWord{{{prose(text)}}}"


def plain(name: str) -> str:
    return name if len(name) == 1 and name.isascii() and name != "_" else _italic(name)


def _italic(name: str) -> str:
    return rf"\text{{\normalfont\itshape {prose(name)}}}"


def greek(name: str) -> str | None:
    letter = CUSTOMARY.get(name) or GREEK.get(name, name)
    return f"\\{letter} " if letter in GREEK.values() else None


def metavariable(name: str) -> str:
    """Typeset a variable's name.

    `env` becomes ρ, `c1` becomes c₁, and `sigma_old` becomes σ with a subscript. Other names stay
    as they are.
    """
    if (bare := name.rstrip("'" + PRIME)) != name:
        return f"{{{metavariable(bare)}}}" + "'" * (len(name) - len(bare))
    found = re.fullmatch(r"([^\W\d_]+)(?:([0-9]+)|_(\w+))?", name)
    if not found:
        return plain(name)
    stem, number, suffix = found.groups()
    letter = greek(stem) or plain(stem)
    if suffix and not (greek(stem) or len(stem) == 1):
        return plain(name)
    return f"{letter}_{{{number or plain(suffix)}}}" if number or suffix else letter


def metavariables(names: Collection[str], roles: dict[str, str]) -> dict[str, str]:
    """Return the LaTeX for each variable of one rule.

    `roles` maps each variable that is used as a context to the judgment's own name for that
    context. Such a variable takes the letter of its role, so a second environment `inner` is a ρ as
    well.
    """
    shown = {name: metavariable(name) for name in names}
    for name, role in roles.items():
        if (letter := greek(role)) and len(name) > 1 and not shown[name].startswith(letter):
            shown[name] = f"{letter}_{{{plain(name)}}}"
    forms = list(shown.values())
    return {name: form if forms.count(form) == 1 else plain(name) for name, form in shown.items()}
