"""Loads a user's definition from a path."""

from __future__ import annotations

import contextlib
import hashlib
import importlib.util
import sys
import traceback
from collections.abc import Iterator
from pathlib import Path
from types import ModuleType

from semantics.text.diagnostics import Diagnostic, Rejected, error
from semantics.text.files import read_source
from semantics.text.source import Span

ENTRY_FILES = ("language.py", "__init__.py")

_loading: set[str] = set()


def read_definition(path: Path) -> ModuleType:
    """Run a `.py` file, or the `language.py` of a folder."""
    if path.is_dir():
        path = next((path / name for name in ENTRY_FILES if (path / name).is_file()), path)
    if path.suffix != ".py" or not path.is_file():
        hint = "name a .py file, or a folder with a language.py or with a .lark and a .rules file"
        raise error(f"{path} is not a language definition", hint=hint)
    package = package_for(path.parent)
    sys.modules.setdefault(package, ModuleType(package)).__path__ = [str(path.parent)]
    name = f"{package}.{path.stem.replace('.', '_')}"
    if name in _loading:
        hint = "to derive a language that its passes lead to, call `extend` in this file"
        raise error(f"the definition {path} extends itself", hint=hint)
    return sys.modules.get(name) or _executed(name, path)


def package_for(folder: Path) -> str:
    """Each folder is a package of its own, so two definitions may both have a `syntax.py`."""
    return "semwb_definition_" + hashlib.sha256(bytes(folder)).hexdigest()[:12]


def _executed(name: str, path: Path) -> ModuleType:
    spec = importlib.util.spec_from_file_location(name, path, submodule_search_locations=None)
    assert spec
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    _loading.add(name)
    known = set(sys.modules)
    sys.path.append(str(path.parent))  # so it can import its neighbours, as a script can
    try:
        # Bypass importlib's loader, whose bytecode cache misses an edit within the same second.
        exec(compile(read_source(path).text, str(path), "exec", dont_inherit=True), vars(module))
        _check_imported_once(name.partition(".")[0], set(sys.modules) - known)
    except BaseException:
        del sys.modules[name]
        raise
    finally:
        sys.path.remove(str(path.parent))
        _loading.discard(name)
    return module


def _check_imported_once(package: str, new: set[str]) -> None:
    """Reject a file that was imported under two names: its two sets of classes never match."""
    for name in sorted(new):
        twin = sys.modules.get(f"{package}.{name}")
        if twin and twin.__file__ == getattr(sys.modules[name], "__file__", None):
            message = f"{twin.__file__} is imported both with and without a leading dot"
            raise error(message, hint=f"write `from . import {name}` in every file")


@contextlib.contextmanager
def loading(reference: str) -> Iterator[None]:
    """Turn any exception in a definition's Python into an error at the line that caused it."""
    try:
        yield
    except Rejected as rejected:
        span = _blamed(rejected)
        raise Rejected(
            *[Diagnostic(d.message, d.span or span, d.hint) for d in rejected.diagnostics]
        ) from None
    except Exception as exception:
        reason = getattr(exception, "msg", None) or str(exception)
        span = _blamed(exception)
        where = "" if span else f"cannot load {reference}: "
        raise error(
            f"{where}{type(exception).__name__}: {reason}", span, _hint(exception, span)
        ) from exception


def _hint(exception: Exception, span: Span | None) -> str:
    """Explain an import that was meant for a neighbour with the name of one of semwb's packages."""
    name = str(getattr(exception, "name", "")).partition(".")[0]
    if not (isinstance(exception, ImportError) and span and name in sys.modules):
        return ""
    folder = Path(span.source.name).parent
    if any(path.exists() for path in (folder / f"{name}.py", folder / name / "__init__.py")):
        return f"'{name}' is another package here; for your own file, write `from .{name} import`"
    return ""


def _blamed(exception: Exception) -> Span | None:
    """Return the innermost line of the user's own files that an exception passed through."""
    places = [
        (frame.f_code.co_filename, line)
        for frame, line in traceback.walk_tb(exception.__traceback__)
        if frame.f_globals.get("__name__", "").startswith("semwb_definition_")
    ]
    if isinstance(exception, SyntaxError) and exception.filename and exception.lineno:
        places.append((exception.filename, exception.lineno))
    for filename, number in reversed(places):
        with contextlib.suppress(Rejected, IndexError):
            source = read_source(filename)
            line = source.line(number)
            start = sum(len(source.line(n)) + 1 for n in range(1, number))
            return Span(source, start + len(line) - len(line.lstrip()), start + len(line))
    return None
