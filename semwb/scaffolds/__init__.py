"""The templates that `semwb new` copies.

Each folder here is a working definition called `newlang`, except `common`, which is added to all.
"""

from __future__ import annotations

import os
import re
from pathlib import Path

from semantics.definition.language import Language
from semantics.text.diagnostics import error
from semantics.text.files import read_source, write_new_files
from semwb import registry

HERE = Path(__file__).parent
PLACEHOLDER = "newlang"
BASE = re.compile(r'^BASE = ".*"$', re.MULTILINE)

# The bundled languages that have their own template here, each with the node that it adds.
ADDITIONS = {"epl": "Mod", "expr": "Neg"}


def write_scaffold(folder: Path, extends: str | None) -> list[Path]:
    name = folder.name
    _check_name(folder)
    base = None if extends is None else registry.language(extends).validate()
    files = {}
    for template in (HERE / "common", HERE / _template(base)):
        for path in sorted(template.rglob("*")):
            if path.is_file() and "__pycache__" not in path.parts:
                text = read_source(path).text.replace(PLACEHOLDER, name)
                text = BASE.sub(lambda _: f"BASE = {_reference(base, folder)}", text)
                files[folder / _renamed(str(path.relative_to(template)), name)] = text
    write_new_files(files)
    return list(files)


def _check_name(folder: Path) -> None:
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_-]*", folder.name):
        raise error(f"'{folder.name}' cannot name a language", hint="use letters, digits, - and _")
    if folder.name in (*registry.languages(), *registry.MACHINES):
        raise error(f"the name '{folder.name}' is taken")
    if folder.exists() and not (folder.is_dir() and not any(folder.iterdir())):
        raise error(f"{folder} exists already", hint="choose another name, or move it away")


def _renamed(path: str, name: str) -> str:
    return path.replace(PLACEHOLDER, name.replace("-", "_") if path.endswith(".py") else name)


def _template(base: Language | None) -> str:
    if base is None:
        return "whole"
    for name, addition in ADDITIONS.items():
        if base.rules[0] is registry.language(name).rules[0] and addition not in base.nodes:
            return name
    return "other"


def _reference(base: Language | None, folder: Path) -> str:
    """Return the Python expression by which the new definition names its base language.

    A path is made relative, so that the two definitions can be moved together.
    """
    reference = base.reference if base else ""
    if os.path.isabs(reference):
        return f'HERE / "{Path(os.path.relpath(reference, folder.resolve())).as_posix()}"'
    return f'"{reference}"'
