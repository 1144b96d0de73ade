"""The skeleton of every page. Its style and script are inline, and it cannot reach the network."""

from __future__ import annotations

import base64
import hashlib
import html
import json
from pathlib import Path


class Page(str):
    """The text of a whole web page. A notebook shows it in a frame."""


def asset(name: str) -> str:
    return Path(__file__).with_name(name).read_text(encoding="utf-8")


def text(value: object) -> str:
    """Return any value as text, escaped for use between tags or in an attribute."""
    return html.escape(str(value))


def data_block(data: object) -> str:
    """Return a script element that holds `data` as JSON.

    Every `<` is escaped, so that nothing in the data can close the element.
    """
    encoded = json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")
    return f'<script type="application/json" id="data">{encoded}</script>'


def page(title: str, body: str, style: str, script: str = "") -> Page:
    script = asset("theme.js") + script
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    policy = f"default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-{digest}'"
    return Page(f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{policy}; img-src data:">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{text(title)}</title>
<style>
{asset("page.css")}{style}</style>
</head>
<body>
{body}
<script>{script}</script>
</body>
</html>
""")
