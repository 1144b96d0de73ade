"""Remembers which files a definition was made from, so that an edited one is loaded afresh."""

from __future__ import annotations

import contextlib
import importlib
import linecache
import sys
from collections.abc import Iterator
from pathlib import Path

import attrs

from semantics.definition.language import Language
from semantics.text.files import files_read
from semwb.loader import package_for

# A definition may read these for itself, without semwb seeing it.
TEXT_SUFFIXES = (".rules", ".lark", ".pass")
OUR_PACKAGES = ("semantics", "machines", "languages", "proofs", "semwb", "semwb_highlighting")


@attrs.define
class Folder:
    """What has been loaded from one folder. Its definitions may share modules, so all expire."""

    path: Path
    languages: dict[tuple[str, bool], Language] = attrs.Factory(dict)
    contents: dict[Path, bytes | None] = attrs.Factory(dict)
    modules: set[str] = attrs.Factory(set)

    def refresh(self) -> None:
        """Forget everything if one of the files has changed since it was read."""
        if all(_content(path) == content for path, content in self.contents.items()):
            return
        for name in self.modules:
            sys.modules.pop(name, None)
        self.languages, self.contents, self.modules = {}, {}, set()
        importlib.invalidate_caches()
        linecache.checkcache()

    @contextlib.contextmanager
    def recording(self) -> Iterator[None]:
        """Note the files and modules that a definition uses, also if it fails to load."""
        files, before = set[Path](), set(sys.modules)
        token = files_read.set(files)
        # Python's cache of bytecode misses an edit of the same length within the same second.
        usual, sys.dont_write_bytecode = sys.dont_write_bytecode, True
        try:
            yield
        finally:
            sys.dont_write_bytecode = usual
            files_read.reset(token)
            files |= self._own_modules(set(sys.modules) - before)
            files |= {self.path, *_texts_in(self.path)}
            self.contents = {path: _content(path) for path in files} | self.contents

    def _own_modules(self, names: set[str]) -> set[Path]:
        """Note which of some new modules were imported from this folder, and return their files."""
        files = set()
        for name in names:
            module, top = sys.modules[name], name.partition(".")[0]
            file = Path(getattr(module, "__file__", None) or "")
            is_inside = file.is_relative_to(self.path) and file != self.path
            first = file.relative_to(self.path).parts[0] if is_inside else ""
            is_neighbour = first in (top, f"{top}.py") and top not in OUR_PACKAGES
            if is_neighbour or top == package_for(self.path):
                self.modules.add(name)
                files |= {file} if is_inside else set()
        return files

    def report_use(self) -> None:
        """Make a definition that is being loaded depend on this folder's files too."""
        if (files := files_read.get()) is not None:
            files.update(self.contents)


def _texts_in(folder: Path) -> list[Path]:
    return [path for suffix in TEXT_SUFFIXES for path in sorted(folder.glob(f"*{suffix}"))]


def _content(path: Path) -> bytes | None:
    """Return what a file holds or, for a folder, which texts of a definition it has."""
    if path.is_dir():
        return b"\n".join(map(bytes, _texts_in(path)))
    try:
        return path.read_bytes()
    except OSError:
        return None
