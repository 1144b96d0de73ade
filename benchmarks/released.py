"""The rate of campaigns, side by side with that of the last release."""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.common import ROOT, Figures

RELEASE = "a6f9e14"
PROGRAMS = {"epl": 2000, "expr": 2000, "euler": 1000, "clang": 600, "clang-8bit": 1000}
PROGRAMS |= {"calc": 2000, "kize": 1000, "skeme": 1000}
SCRIPT = """
import gc, sys, time, semwb
gc.set_threshold(100_000)
semwb.fuzz(sys.argv[1], 3)
began = time.process_time()
print(semwb.fuzz(sys.argv[1], int(sys.argv[2])).compared / (time.process_time() - began))
"""


def side_by_side() -> Figures:
    """Both versions run at once, so that a busy machine slows them alike."""
    with tempfile.TemporaryDirectory() as old:
        archive = subprocess.check_output(["git", "archive", RELEASE], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", old], input=archive, check=True)
        for name, count in PROGRAMS.items():
            runs = [_started(folder, name, count) for folder in (Path(old), ROOT)]
            before, now = [float(run.communicate()[0]) for run in runs]
            line = f"{name}: {now:.0f} compared a second, {now / before:.2f} times {before:.0f}"
            yield 3 * now >= 2 * before, line


def _started(folder: Path, name: str, count: int) -> subprocess.Popen[bytes]:
    command = [sys.executable, "-c", SCRIPT, name, str(count)]
    environment = os.environ | {"PYTHONPATH": str(folder)}
    return subprocess.Popen(command, cwd=folder, env=environment, stdout=subprocess.PIPE)
