"""The command that starts a new definition."""

from __future__ import annotations

import shlex
from pathlib import Path

import click


@click.command()
@click.argument("name")
@click.option("--extends", metavar="LANG", help="Write an extension of this language.")
def new(name: str, extends: str | None) -> None:
    """Write a small declared language, or a small extension, with its tests, to the folder NAME.

    \b
    Example:
      semwb new tally
      semwb new epl-mod --extends epl
    """
    from semwb.scaffolds import write_scaffold

    for path in write_scaffold(Path(name), extends):
        print(f"wrote {path}")
    folder = shlex.quote(name)
    print(f"\nNext:\n  pytest {folder}\n  semwb fuzz {folder}")
