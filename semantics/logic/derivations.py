"""Turns a proof by static rules into a derivation that can be shown like that of a run."""

from __future__ import annotations

from semantics.logic.checking import Proof
from semantics.logic.sharing import whole
from semantics.rules.abbreviation import Display
from semantics.rules.derivation import Derivation


def derivation_of(root: Proof, display: Display, most: int) -> Derivation:
    """Return the `most` judgments nearest the root, or all of them if `most` is 0."""
    proofs = [root]
    for proof in proofs:
        proofs += proof.premises
    sizes: dict[Proof, int] = {}
    for proof in reversed(proofs):
        sizes[proof] = 1 + sum(sizes[premise] for premise in proof.premises)
    kept = {proof: _judgment(proof, sizes[proof], display) for proof in proofs[: most or None]}
    for proof, derivation in kept.items():
        derivation.premises = [kept[premise] for premise in proof.premises if premise in kept]
    return kept[root]


def _judgment(proof: Proof, size: int, display: Display) -> Derivation:
    contexts, subject = tuple(map(display, proof.contexts)), display(whole(proof.subject))
    span, result = getattr(proof.subject, "span", None), display(proof.result)
    rule = proof.inference.rule.name if proof.inference else "children"
    return Derivation(proof.judgment, contexts, subject, span, (rule,), result, size=size)
