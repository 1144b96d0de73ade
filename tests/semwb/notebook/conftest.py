import sys

import pytest

import semwb


@pytest.fixture
def shell(needs, monkeypatch, tmp_path):
    """An IPython shell in this process, which formats HTML as a notebook's kernel does."""
    needs("IPython", modules=["IPython"])
    from IPython.core.interactiveshell import InteractiveShell
    from traitlets.config import Config

    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])  # a shell replaces it
    shell = InteractiveShell(config=Config(HistoryManager={"enabled": False}))
    semwb.load_ipython_extension(shell)
    yield shell
    shell.cleanup()
