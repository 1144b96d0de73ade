"""Escapes any text as LaTeX that prints that text and does nothing else."""

from __future__ import annotations

import re
import unicodedata

# The typewriter font has these at their ASCII places, in every font encoding. Quotes and the like
# are here too, because ligatures or a package such as babel would change them.
SPECIAL = frozenset('\\{}$&#^_%~"`<>|')
ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030c\u0327", "`'^~\"vc", strict=True))
GREEK = {
    "α": "alpha", "β": "beta", "γ": "gamma", "δ": "delta", "ε": "epsilon", "ζ": "zeta",
    "η": "eta", "θ": "theta", "ι": "iota", "κ": "kappa", "λ": "lambda", "μ": "mu", "ν": "nu",
    "ξ": "xi", "π": "pi", "ρ": "rho", "σ": "sigma", "τ": "tau", "υ": "upsilon", "φ": "phi",
    "χ": "chi", "ψ": "psi", "ω": "omega", "Γ": "Gamma", "Δ": "Delta", "Θ": "Theta",
    "Λ": "Lambda", "Ξ": "Xi", "Π": "Pi", "Σ": "Sigma", "Φ": "Phi", "Ψ": "Psi", "Ω": "Omega",
}  # fmt: skip
SYMBOLS = GREEK | {
    "⇓": "Downarrow", "⇒": "Rightarrow", "→": "rightarrow", "↦": "mapsto", "←": "leftarrow",
    "⟶": "longrightarrow", "⟹": "Longrightarrow", "↓": "downarrow", "⇝": "rightsquigarrow",
    "≤": "leq", "≥": "geq", "≠": "neq", "×": "times", "¬": "lnot", "∧": "land", "∨": "lor",
    "…": "ldots", "∈": "in", "⊢": "vdash", "∀": "forall", "∃": "exists", "∉": "notin",
    "⊂": "subset", "⊆": "subseteq", "⊃": "supset", "⊇": "supseteq", "∪": "cup", "∩": "cap",
    "∖": "setminus", "∅": "varnothing", "⊤": "top", "⊥": "bot", "⊔": "sqcup", "⊓": "sqcap",
    "⊑": "sqsubseteq", "⊨": "models", "⊣": "dashv", "≡": "equiv", "≈": "approx", "∼": "sim",
    "≺": "prec", "⪯": "preceq", "⟨": "langle", "⟩": "rangle", "⌊": "lfloor", "⌋": "rfloor",
    "⌈": "lceil", "⌉": "rceil", "∘": "circ", "·": "cdot", "•": "bullet", "⋆": "star",
    "⊕": "oplus", "⊗": "otimes", "⊸": "multimap", "↠": "twoheadrightarrow", "⇐": "Leftarrow",
    "↔": "leftrightarrow", "⇔": "Leftrightarrow", "↑": "uparrow", "⇑": "Uparrow", "÷": "div",
    "◁": "triangleleft", "▷": "triangleright", "□": "square", "◇": "lozenge", "ℓ": "ell",
    "∞": "infty", "∣": "mid", "ℕ": "mathbb{N}", "ℤ": "mathbb{Z}", "ℝ": "mathbb{R}",
    "𝔹": "mathbb{B}",
}  # fmt: skip
COMPOSED = {"⟦": r"[\![", "⟧": r"]\!]", "′": "'", "−": "-"}
COMPOSED |= {digit: f"_{value}" for value, digit in enumerate("₀₁₂₃₄₅₆₇₈₉")}
LONGEST_WORD = 24
WORDS = r"\\(?:text[a-z]*|mbox|operatorname|semwbWord|semwbCode)\s*\{[^{}]*\}"
"""A group in a formula that holds words, and not mathematics."""


def code(text: str) -> str:
    """Typeset text in the typewriter font, for a formula. Long text can break across lines."""
    pieces = re.findall(rf".{{1,{LONGEST_WORD}}}", text, re.DOTALL)
    return r"\allowbreak".join(rf"\semwbCode{{{_escaped(piece)}}}" for piece in pieces)


def prose(text: str) -> str:
    """Escape a name or a title, to be set in whatever font surrounds it."""
    return "".join(rf"\texttt{{{_character(c)}}}" if c in SPECIAL else _character(c) for c in text)


def in_ascii(latex: str) -> str:
    """Return an author's own LaTeX with commands for the characters that pdflatex lacks."""
    return "".join(
        c if c.isascii() else _character(c) if at % 2 else _in_formula(c)
        for at, piece in enumerate(re.split(f"({WORDS})", latex))
        for c in piece
    )


def _in_formula(c: str) -> str:
    if c in SYMBOLS:
        return f"\\{SYMBOLS[c]} "
    return COMPOSED.get(c) or rf"\text{{{_character(c)}}}"


def _escaped(text: str) -> str:
    escaped = "".join(map(_character, text))
    return re.sub(r"([-,'])(?=\1)", r"\1{}", escaped)  # doubled, they would make a ligature


def _character(c: str) -> str:
    if c in SPECIAL:
        return rf"{{\char{ord(c)}}}"
    if c.isspace():
        return "\\ "
    if c.isascii() and c.isprintable():
        return c
    if c in SYMBOLS:
        return rf"\ensuremath{{\{SYMBOLS[c]}}}"
    decomposed = unicodedata.normalize("NFD", c)
    base, accent = decomposed[0], decomposed[1:]
    if base.isascii() and base.isalpha() and accent in ACCENTS:
        return rf"\textrm{{\{ACCENTS[accent]}{{{base}}}}}"
    return rf"\ensuremath{{\langle}}U+{ord(c):04X}\ensuremath{{\rangle}}"


def macro_name(*names: str) -> str:
    """Join names into a macro name, which in TeX may have letters only.

    While-True becomes `WhileTrue`, and clang-8bit becomes `ClangEightBit`.
    """
    digits = ["Zero", "One", "Two", "Three", "Four", "Five", "Six", "Seven", "Eight", "Nine"]
    parts = re.findall(r"[A-Za-z]+|[0-9]", unicodedata.normalize("NFD", "-".join(names)))
    return "".join(digits[int(p)] if p.isdigit() else p[0].upper() + p[1:] for p in parts)
