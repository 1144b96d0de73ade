"""A per-user disk cache of parser tables. A missing, damaged or read-only cache is harmless."""

from __future__ import annotations

import contextlib
import hashlib
import os
from pathlib import Path

from semantics.text.diagnostics import Rejected
from semantics.text.files import write_file


def _path(key: str) -> Path:
    home = os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"
    folder = os.environ.get("SEMWB_CACHE") or Path(home) / "semwb"
    return Path(folder) / hashlib.sha256(key.encode()).hexdigest()[:32]


def _seal(key: str, content: bytes) -> bytes:
    """Return the checksum that is stored in front of an entry's content."""
    return hashlib.sha256(key.encode() + content).digest()


def recall(key: str) -> bytes | None:
    """Return the content stored under a key, or None if it is missing or damaged.

    The key must include everything that the content depends on.
    """
    try:
        stored = _path(key).read_bytes()
    except (OSError, RuntimeError):  # RuntimeError: the user has no home folder
        return None
    seal, content = stored[:32], stored[32:]
    return content if seal == _seal(key, content) else None


def remember(key: str, content: bytes) -> None:
    with contextlib.suppress(Rejected, RuntimeError):
        write_file(_path(key), _seal(key, content) + content)
