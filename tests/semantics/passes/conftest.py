import shutil

import pytest


@pytest.fixture
def pipeline(root, tmp_path):
    """Copies examples/passes, with some edits: each a file, an old text and a new one."""

    def copy(*edits):
        folder = shutil.copytree(root / "examples/passes", tmp_path / "passes", dirs_exist_ok=True)
        for name, old, new in edits:
            path = folder / name
            text = path.read_text("utf-8") if path.exists() else ""
            assert text.count(old) == 1 or not old
            path.parent.mkdir(exist_ok=True)
            path.write_text(text.replace(old, new) if old else text + new, "utf-8")
        return folder

    return copy
