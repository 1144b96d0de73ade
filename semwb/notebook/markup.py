"""The pieces of HTML that views are made of. All text enters through `text` or `attribute`.

Styles are inline, because Jupyter removes a style sheet from a notebook that is not trusted. The
colours are legible on a light page and on a dark one.
"""

from __future__ import annotations

import html
import itertools
import re
from collections.abc import Callable

from semwb.render.paint import Paint, plain

STYLES = {
    "good": "color:#2b9348;font-weight:bold",
    "bad": "color:#e5484d;font-weight:bold",
    "doubt": "color:#b57b00",
    "name": "color:#2f81d6",
    "faint": "color:#80868f",
    "keyword": "color:#a35fd6",
    "literal": "color:#2b9348",
}
MONOSPACE = "margin:0;padding:0;background:none;color:inherit;line-height:1.35;white-space:pre"
LONGEST_TEXT = 200_000
PRIVATE_USE = 0xF0000


def text(value: str) -> str:
    """Return HTML that shows a text as it is, and in which MathJax finds no formula.

    MathJax reads the page after its entities are decoded, but no formula spans elements. So each
    character that might begin one gets an element of its own.
    """
    # Control characters are shown by their pictures.
    value = re.sub(r"[\0-\b\v-\x1f]", lambda control: chr(0x2400 + ord(control[0])), value)
    return re.sub(r"[$\\]", r"<span>\g<0></span>", attribute(value))


def attribute(value: str) -> str:
    """Return a text escaped for an attribute. Half a surrogate pair could not be sent or saved."""
    return html.escape(value.encode(errors="backslashreplace").decode())


def styled(value: str, role: str) -> str:
    return f'<span style="{STYLES[role]}">{text(value)}</span>'


def painted(render: Callable[[Paint], str]) -> str:
    """Return as HTML what a renderer for the terminal gives.

    The renderer paints with characters that its plain text lacks, so no program can forge them.
    """
    taken = set(render(plain))
    free = (mark for code in itertools.count(PRIVATE_USE) if (mark := chr(code)) not in taken)
    marks, end = dict(zip(STYLES, free, strict=False)), next(free)
    tags = {ord(mark): f'<span style="{STYLES[role]}">' for role, mark in marks.items()}
    marked = render(lambda piece, role: marks[role] + piece + end)
    return text(marked).translate(tags | {ord(end): "</span>"})


def clipped(value: str) -> str:
    """Return a text, or the beginning of one that would make a notebook slow."""
    if len(value) <= LONGEST_TEXT:
        return value
    return f"{value[:LONGEST_TEXT]}\n... and {len(value) - LONGEST_TEXT:,} more characters"


def box(content: str, style: str = "") -> str:
    return f'<div style="{style}">{content}</div>'


def monospace(content: str, style: str = "") -> str:
    return f'<pre style="{MONOSPACE};{style}">{content}</pre>'


def scrolling(content: str) -> str:
    return box(content, "max-height:36em;overflow:auto")


def caption(value: str) -> str:
    return box(styled(value, "faint"), "font-size:90%;margin:2px 0")


def folded(heading: str, content: str, is_open: bool = False) -> str:
    summary = f'<summary style="cursor:pointer">{text(heading)}</summary>'
    return f"<details{' open' * is_open}>{summary}{content}</details>"


def inference(premises: str, conclusion: str, name: str) -> str:
    """Return premises over a bar and a conclusion, with the rule's name at the end of the bar."""
    above = box(premises, "display:flex;align-items:flex-end;justify-content:center;gap:1.5em")
    below = monospace(conclusion, "border-top:1px solid;text-align:center")
    label = monospace(styled(name, "name"), "font-size:80%;padding:0 0 1em 0.4em")
    return box(box(above + below) + label, "display:flex;align-items:flex-end")


def output(*parts: str) -> str:
    """Return the whole of a cell's output, with the classes by which MathJax 2 and 3 skip it."""
    return f'<div class="semwb tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'
