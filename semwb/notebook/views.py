"""What a notebook shows for each kind of value, as HTML."""

from __future__ import annotations

import re

from machines.core.code import Code
from proofs.comparison.program import Program
from semantics.definition.language import Language
from semantics.rules.derivation import Derivation
from semantics.rules.notation import Mood
from semantics.runtime.outcomes import Ending, Outcome
from semantics.text.diagnostics import Rejected, counted, listed
from semwb import api
from semwb.api.runs import Derived
from semwb.notebook.markup import (
    attribute,
    box,
    caption,
    clipped,
    folded,
    inference,
    monospace,
    output,
    painted,
    scrolling,
    styled,
    text,
)
from semwb.render import derivations, described
from semwb.render.highlighting import highlighted

MOST_RULES_OPEN = 20
WIDEST_TREE, LARGEST_TREE = 150, 40
"""The characters across, and the judgments, of a derivation that is drawn with bars."""

INFERENCE = re.compile(
    r"(?:rule )?(?P<name>[^\n]+)\n(?P<above>.*?) *-{3,}\n(?P<below>.*)", re.DOTALL
)
"""A rule, or what is written like one. A property or a `generate rule` says so in its name."""


def report(result: object) -> str:
    """Return a report at its full height, since its summary may come last."""
    return output(monospace(painted(lambda paint: described(result, paint)), "overflow-x:auto"))


def page(document: str) -> str:
    """Return a frame in which a page may run its script, but cannot reach the notebook."""
    frame = 'sandbox="allow-scripts" title="semwb" style="width:100%;height:640px;border:0"'
    instead = "To see this page, trust the notebook or run the cell again."
    return output(f'<iframe {frame} srcdoc="{attribute(document)}">{instead}</iframe>')


# Programs, code and runs


def program(shown: Program) -> str:
    lines = clipped(shown.source).removesuffix("\n").split("\n")
    width = len(str(len(lines)))
    rows = [styled(f"{n:{width}}  ", "faint") + text(line) for n, line in enumerate(lines, 1)]
    given = [caption("input"), _verbatim(shown.input)] if shown.input else []
    heading = caption(f"a program of {shown.language.name}")
    return output(heading, scrolling(monospace("\n".join(rows))), *given)


def listing(code: Code) -> str:
    heading = f"{counted(len(code.ops), 'instruction')} for {code.machine.name}"
    return output(caption(heading), _verbatim(code.listing()))


def outcome(ended: Outcome) -> str:
    printed = [_verbatim(ended.output)] if ended.output else []
    if ended.ending is Ending.NORMAL:
        return output(*printed, caption(f"ended normally, after {counted(ended.steps, 'step')}"))
    role = "doubt" if ended.ending is Ending.LIMIT else "bad"
    return output(*printed, scrolling(monospace(styled(ended.explanation(), role))))


def _verbatim(value: str) -> str:
    # A browser drops a line feed that directly follows <pre>.
    return scrolling(monospace(f"<span>{text(clipped(value))}</span>"))


# Derivations


def derived(both: Derived) -> str:
    if both.derivation and _is_static(both.derivation):  # nothing was run
        return derivation(both.derivation)
    return (derivation(both.derivation) if both.derivation else "") + outcome(both.outcome)


def derivation(root: Derivation) -> str:
    """Return a tree with bars if it fits across a page, and otherwise the outline of `derive`."""
    kept = sum(1 for _ in root.walk())
    if kept == root.size <= LARGEST_TREE and _width(root) <= WIDEST_TREE:
        return output(box(_tree(root), "overflow-x:auto;padding:4px 0"))
    outline = painted(lambda paint: "\n".join(derivations.lines(root, paint, _is_static(root))))
    cut = f"{kept:,} of {root.size:,} judgments are shown; size= shows more"
    return output(scrolling(monospace(outline)), caption(cut) if kept < root.size else "")


def _is_static(node: Derivation) -> bool:
    return node.judgment.mood is Mood.STATIC


def _left(node: Derivation) -> str:
    """Return what stands before the arrow. A run's contexts are too long to be written out."""
    contexts = ", ".join(node.contexts) if _is_static(node) else ""
    return f"{contexts} |- {node.subject}" if contexts else node.subject


def _width(node: Derivation) -> int:
    own = len(f"{_left(node)} {node.judgment.arrow} {node.result}")
    return max(own, sum(_width(premise) + 2 for premise in node.premises)) + len(node.rule)


def _tree(node: Derivation) -> str:
    arrow = styled(node.judgment.arrow, "keyword")
    contexts = attribute(", ".join(node.contexts))
    judgment = f'<span title="{contexts}">{text(_left(node))} {arrow} {text(node.result)}</span>'
    return inference("".join(map(_tree, node.premises)), judgment, node.rule)


# Languages


def language(shown: Language) -> str:
    heading = f"<b>{text(shown.name)}</b> {text(shown.summary)}"
    targets = f"compiled for {listed(list(shown.targets))}" if shown.targets else "no compiler"
    # A text from a cell or a Python file is padded with blank lines, to keep its line numbers.
    grammar = "\n\n".join(source.text.strip() for source in shown.grammar)
    return output(
        box(heading),
        caption(f"files {' '.join(shown.suffixes)}; {targets}"),
        folded("grammar", _verbatim(grammar)),
        _rules(shown),
    )


def _rules(shown: Language) -> str:
    try:
        paragraphs = api.rules(shown).strip().split("\n\n")
    except Rejected as rejected:
        return scrolling(monospace(styled(str(rejected), "bad")))
    count = sum(paragraph.startswith("rule ") for paragraph in paragraphs)
    tiles = "".join(map(_paragraph, paragraphs))
    style = "display:flex;flex-wrap:wrap;align-items:flex-end;gap:1.2em 2.5em;overflow-x:auto"
    return folded(counted(count, "rule"), box(tiles, style), count <= MOST_RULES_OPEN)


def _paragraph(paragraph: str) -> str:
    if not (rule := INFERENCE.fullmatch(paragraph)):
        return monospace(_notation(paragraph), "width:100%")
    return inference(monospace(_notation(rule["above"])), _notation(rule["below"]), rule["name"])


def _notation(lines: str) -> str:
    flush = re.sub(r"(?m)^  ", "", lines).rstrip()
    return painted(lambda paint: highlighted(flush, paint))
