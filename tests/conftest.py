import gc
import importlib.util
import io
import os
import shutil
import sys
from pathlib import Path
from typing import NamedTuple

import attrs
import pytest

import semwb
from semantics.text.source import Source
from semwb.cli import status_of

ROOT = Path(__file__).parent.parent


def needs(what, *programs, modules=()):
    """Skip a test that cannot run here, saying why; CI has everything, and allows no skip."""
    missing = [name for name in programs if not shutil.which(name)]
    missing += [name for name in modules if not importlib.util.find_spec(name)]
    if missing and os.environ.get("SEMWB_NO_SKIPS"):
        pytest.fail(f"{what} is missing: {', '.join(missing)}")
    if missing:
        pytest.skip(f"needs {what}, and cannot find {', '.join(missing)}")


@pytest.fixture(name="needs", scope="session")
def needs_fixture():
    return needs


class Ran(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture(scope="session", autouse=True)
def private_cache(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SEMWB_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(scope="session", autouse=True)
def private_bytecode(tmp_path_factory):
    """Where bytecode may not be written beside the source, child processes keep it elsewhere.

    Otherwise each of some hundreds would compile semwb afresh.
    """
    with pytest.MonkeyPatch.context() as patch:
        if os.environ.get("PYTHONDONTWRITEBYTECODE"):
            base = tmp_path_factory.getbasetemp()
            shared = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base
            patch.delenv("PYTHONDONTWRITEBYTECODE")
            patch.setenv("PYTHONPYCACHEPREFIX", str(shared / "bytecode"))
        yield


def pytest_collection_finish():
    """Set the garbage collector as the command does, and hide what has been imported from it."""
    gc.set_threshold(100_000)
    gc.freeze()


@pytest.fixture
def root():
    return ROOT


@pytest.fixture
def cli(capsys, monkeypatch, tmp_path):
    """Runs a command in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments, stdin=b""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin)))
        status = status_of([str(argument) for argument in arguments])
        return Ran(status, *capsys.readouterr())

    return run


@pytest.fixture
def write(tmp_path):
    def write(name, content):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture
def epl():
    return semwb.language("epl")


@pytest.fixture
def planted():
    """Gives the path of a definition in tests/planted, by its name."""
    return lambda name: ROOT / "tests" / "planted" / f"{name}.py"


@pytest.fixture
def wrong_link():
    """The path of EPL with a compiler that links each frame to its caller's."""
    return ROOT / "tests" / "planted" / "wrong_link.py"


@pytest.fixture(scope="session")
def sample():
    """A typed lambda calculus with no Python beside it."""
    return semwb.language(ROOT / "tests/released/typed-lambda").validate()


@pytest.fixture(scope="session")
def rewritten():
    """Gives a language with some pieces of its rules file replaced."""

    def rewritten(language, *pairs):
        text = language.rules[0].text
        for old, new in pairs:
            assert text.count(old) == 1, old
            text = text.replace(old, new)
        return attrs.evolve(language, rules=Source("changed.rules", text), origin=None)

    return rewritten
