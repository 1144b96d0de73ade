"""Prints the TextMate grammar for rules files: `python -m semwb_highlighting.textmate`."""

from __future__ import annotations

import json

from semwb_highlighting.patterns import PATTERNS, PHRASE_END, PHRASE_START, Role


def grammar() -> str:
    patterns = [
        {
            "match": pattern,
            "captures": {group: {"name": f"{role}.semwb"} for group, role in enumerate(roles, 1)},
        }
        for pattern, *roles in PATTERNS
    ]
    phrase = {"name": f"{Role.PHRASE}.semwb", "begin": PHRASE_START, "end": PHRASE_END}
    whole = {
        "comment": "Made by `python -m semwb_highlighting.textmate` from patterns.py there.",
        "name": "semwb rules",
        "scopeName": "source.semwb",
        "fileTypes": ["rules", "pass"],
        "patterns": [phrase, *patterns],
    }
    return json.dumps(whole, indent=2) + "\n"


if __name__ == "__main__":
    print(grammar(), end="")
