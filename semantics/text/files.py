"""Reads and decodes users' files, and writes files atomically."""

from __future__ import annotations

import codecs
import contextlib
import json
import os
import re
from collections.abc import Mapping
from contextvars import ContextVar
from pathlib import Path

from semantics.text.diagnostics import Rejected, did_you_mean, error
from semantics.text.source import Source, Span

LARGEST_FILE = 16 * 2**20
SAVED_FROM = "--saved-from"
"""Ends a saved replay, with the folder that it ran in and, if `sh` runs it, the file's own path."""
EXACT_INPUT = ".in.json"

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)

files_read: ContextVar[set[Path] | None] = ContextVar("files read", default=None)
"""While a definition loads, collects the files that it asks for, whether or not they exist."""


def read_source(path: str | os.PathLike[str]) -> Source:
    return Source(os.fspath(path), read_text(path))


def read_text(path: str | os.PathLike[str]) -> str:
    """Return a file's text with its line endings unchanged, as program input and output need."""
    name = os.fspath(path)
    if (noted := files_read.get()) is not None:
        noted.add(Path(name).resolve())
    try:
        with open(name, "rb") as file:
            data = file.read(LARGEST_FILE + 1)
    except FileNotFoundError:
        raise error(f"there is no file {name}", hint=_neighbour(Path(name))) from None
    except OSError as problem:
        raise error(f"cannot read {name}: {problem.strerror}") from None
    return decode(data, name)


def read_input(path: str | os.PathLike[str]) -> str:
    """Return the input in a file. One that ends in EXACT_INPUT holds it as a JSON string."""
    text = read_text(path)
    if not os.fspath(path).endswith(EXACT_INPUT):
        return text
    with contextlib.suppress(ValueError):
        if isinstance(exact := json.loads(text), str):
            return exact
    raise error(f"{os.fspath(path)} should hold one JSON string")


def input_file(program: Path, text: str) -> tuple[Path, str]:
    """Return the name and content of a file beside a program from which this very input is read."""
    with contextlib.suppress(Rejected):
        if decode(text.encode("utf-8", "replace"), "input") == text:
            return program.with_suffix(".in"), text
    return program.with_suffix(EXACT_INPUT), json.dumps(text) + "\n"


def _neighbour(path: Path) -> str:
    """Return a hint for a missing file: a similar name, or that its folder is missing too."""
    try:
        names = [other.name for other in path.parent.iterdir()]
    except OSError:
        return f"the folder {path.parent} is not there either"
    return did_you_mean(path.name, names)


def decode(data: bytes, name: str) -> str:
    """Decode bytes that are in UTF-8, UTF-16, UTF-32 or Windows-1252."""
    if len(data) > LARGEST_FILE:
        raise error(f"{name} is larger than the limit of {LARGEST_FILE // 2**20} MiB")
    data, encodings = _likely_encodings(data)
    for encoding in encodings:
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError as problem:
            failure = problem
            continue
        if "\0" in text:
            raise error(f"{name} is not a text file", hint="save it as plain text, in UTF-8")
        # Joined files repeat the byte-order mark, and DOS editors close a file with Ctrl-Z.
        return text.lstrip("\ufeff").removesuffix("\x1a")
    start = len(Source(name, data[: failure.start].decode(encoding)).text)
    span = Span(Source(name, data.decode(encoding, "replace")), start, start + 1)
    raise error("this is not text in UTF-8, UTF-16 or Windows-1252", span, "save it as UTF-8")


def _likely_encodings(data: bytes) -> tuple[bytes, list[str]]:
    for mark, encoding in MARKS:
        if data.startswith(mark):
            return data[len(mark) :], [encoding]
    # Programs are mostly ASCII, so UTF-16 without a mark shows as a zero in every other byte.
    for half, encoding in ((data[1::2], "utf-16-le"), (data[::2], "utf-16-be")):
        if 2 * half.count(0) > len(half):
            return data, [encoding]
    return data, ["utf-8", "cp1252"]


def write_file(path: str | os.PathLike[str], content: str | bytes) -> None:
    """Write a file atomically, creating its folder if necessary."""
    data = content.encode("utf-8", "replace") if isinstance(content, str) else content
    try:
        _replace(Path(path), data)
    except OSError as problem:
        raise error(f"cannot write {path}: {problem.strerror}") from None


def write_new_files(files: Mapping[Path, str]) -> None:
    """Write several files. If any already exists with different content, write none and raise."""
    encoded = {path: _with_bytes(text) for path, text in files.items()}
    for path, content in encoded.items():
        if path.is_file() and path.read_bytes() != content:
            raise error(f"{path} exists and has other content", hint="choose another folder")
    for path, content in encoded.items():
        write_file(path, content)


def _with_bytes(text: str) -> bytes:
    """Encode a text in which U+DC80 to U+DCFF stand for bytes that a program has printed."""
    return re.sub("[\ud800-\udc7f\udd00-\udfff]", "?", text).encode(errors="surrogateescape")


def _replace(path: Path, data: bytes) -> None:
    if path.exists() and not path.is_file():  # a pipe or a device must not be replaced by a file
        path.write_bytes(data)
        return
    path = path.resolve()
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        draft.write_bytes(data)
        if path.exists():
            draft.chmod(path.stat().st_mode)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
