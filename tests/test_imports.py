"""Every module imports by itself, and every path and name of a release still leads to its code."""

import importlib
import importlib.metadata
import subprocess
import sys
from pathlib import Path

import pytest

import semwb
from semantics.moved import MOVED

ROOT = Path(__file__).parent.parent
PACKAGES = ["semantics", "machines", "languages", "proofs", "semwb", "semwb_highlighting"]
RELEASED = [line.split() for line in (ROOT / "tests/released/names.txt").read_text().splitlines()]

# Forking after the libraries are loaded gives each module a process in which nothing of semwb has
# been imported, at a fraction of the cost of starting Python again. Python imports a module's
# package before the module, so the modules of a package are forked from the process that has it.
EACH_FIRST = """
import importlib, os, sys
import attrs, click, hypothesis.strategies, lark, pytest, z3
assert not {"semantics", "semwb"} & set(sys.modules)
paths = [name.split(".") for name in sys.argv[1:]]
names = {".".join(path[: i + 1]) for path in paths for i in range(len(path))}
def import_each_in(package):
    for name in sorted(name for name in names if name.rpartition(".")[0] == package):
        if not os.fork():
            importlib.import_module(name)
            import_each_in(name)
            print(name, flush=True)
            os._exit(0)
        if os.wait()[1]:
            sys.exit(f"{name} cannot be imported first")
import_each_in("")
"""


def modules_of(package):
    paths = [path.relative_to(ROOT).with_suffix("") for path in (ROOT / package).rglob("*.py")]
    templates = [path for path in paths if "scaffolds" in path.parts[:-2]]
    return [".".join(p.parts).removesuffix(".__init__") for p in paths if p not in templates]


@pytest.mark.parametrize("package", PACKAGES)
def test_each_module_imports_first(package, needs):
    needs("Z3", modules=["z3"])
    old = [name for name in MOVED if name.startswith(f"{package}.")]
    command = [sys.executable, "-c", EACH_FIRST, *modules_of(package), *old[::5]]
    ran = subprocess.run(command, capture_output=True, text=True)
    assert ran.returncode == 0, ran.stderr
    assert set(ran.stdout.split()) >= set(command[3:])


def test_every_released_name_is_still_there(needs):
    needs("Z3", modules=["z3"])
    gone = [
        f"{module}.{name}"
        for module, *names in RELEASED
        for name in ["__name__", *names]
        if not hasattr(importlib.import_module(module), name)
    ]
    assert len(RELEASED) > 250 and gone == []


def test_an_old_path_gives_the_new_module_itself(needs):
    needs("Z3", modules=["z3"])
    for old, new in MOVED.items():
        parent, _, child = old.rpartition(".")
        module = importlib.import_module(new)
        assert getattr(importlib.import_module(parent), child) is module
        assert importlib.import_module(old) is module and module.__spec__.name == new


@pytest.mark.parametrize("package", ["semantics", "machines", "proofs"])
def test_the_core_has_few_loose_modules(package):
    assert len(list((ROOT / package).glob("*.py"))) <= 5


def test_the_version_is_the_installed_one(cli):
    assert semwb.__version__ == importlib.metadata.version("semwb")
    assert cli("--version").out == f"semwb, version {semwb.__version__}\n"
