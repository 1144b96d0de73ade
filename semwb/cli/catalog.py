"""Commands that show what there is: languages, rules and examples."""

from __future__ import annotations

from pathlib import Path

import click

from machines.core.machine import Machine
from proofs.comparison.implementations import compiler_of
from semantics.text.diagnostics import Rejected, counted
from semantics.text.files import read_text, write_new_files
from semwb import api, registry
from semwb.cli import console, options
from semwb.render.paint import plain


@click.command()
@options.lang
def languages(lang: str | None) -> None:
    """List the languages and the machines.

    \b
    Example:
      semwb languages
    """
    rows: list[tuple[str, ...]] = [("language", "files", "targets", "")]
    machines: dict[str, Machine] = {}
    for name in [lang] if lang else registry.languages():
        try:
            language = registry.language(name)
        except Rejected as rejected:
            if lang:
                raise
            rows.append((name, "", "", f"cannot be loaded: {rejected.diagnostics[0].message}"))
            continue
        rows.append(
            (
                language.name if lang else name,
                " ".join(language.suffixes),
                " ".join(language.targets),
                language.summary,
            )
        )
        for target in language.targets:
            machine = compiler_of(language, target).machine
            machines.setdefault(machine.name, machine)
    machines |= {} if lang else {name: registry.machine(name) for name in registry.MACHINES}
    _print_table(rows)
    print()
    _print_table(
        [
            ("machine", "files", ""),
            *[(m.name, " ".join(m.suffixes), m.summary) for m in machines.values()],
        ]
    )


def _print_table(rows: list[tuple[str, ...]]) -> None:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        line = "  ".join(
            cell.ljust(width) for cell, width in zip(row, widths, strict=True)
        ).rstrip()
        print(console.paint()(line, "faint") if row is rows[0] else line)


@click.command()
@options.language
@options.typesetting
def rules(name: str | None, lang: str | None, form: str, fragment: bool) -> None:
    """Print a language's rules, inherited ones included.

    \b
    Example:
      semwb rules epl
      semwb rules epl --format latex > epl.tex
    """
    chosen = options.one_language(name, lang)
    if form == "latex" or fragment:
        print(api.latex(chosen, fragment=fragment), end="")
    elif console.paint() is plain:
        print(api.rules(chosen), end="")
    else:
        from semwb.render.highlighting import highlighted

        print(highlighted(api.rules(chosen), console.paint()), end="")


@click.command()
@options.language
@click.option(
    "--out", metavar="DIR", help="Copy them to this folder, with their inputs and results."
)
def examples(name: str | None, lang: str | None, out: str | None) -> None:
    """List the bundled example programs, or copy them out.

    \b
    Example:
      semwb examples
      semwb examples epl --out .
    """
    names = [options.one_language(name, lang)] if name or lang else list(registry.BUNDLED)
    paths = list(
        dict.fromkeys(path for each in names for path in registry.language(each).example_files())
    )
    if out is None:
        print("".join(f"{path}\n" for path in paths), end="")
        return
    beside = [
        path.with_suffix(suffix)
        for path in paths
        for suffix in (path.suffix, ".in", ".out", ".exit")
    ]
    write_new_files({Path(out, path.name): read_text(path) for path in beside if path.exists()})
    print(f"copied {counted(len(paths), 'example')} to {out}")
