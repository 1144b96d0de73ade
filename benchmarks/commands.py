"""Whole commands, timed and measured from outside."""

from __future__ import annotations

import math
import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from benchmarks.common import ROOT, Figures

# The command tells its own peak of memory: the one that `wait4` gives is at least its parent's.
CAPPED = """
import atexit, resource, sys
resource.setrlimit(resource.RLIMIT_AS, (2 * 2**30, 2 * 2**30))
resource.setrlimit(resource.RLIMIT_CPU, (120, 120))
atexit.register(lambda: sys.stderr.writelines(x for x in open("/proc/self/status") if "HWM" in x))
from semwb.__main__ import main
main()
"""
LOOP = "in/out n; proc Step; var k; [k := n; n := k - 1]; while n > 0 do Step()."
RECURSION = "in/out n; proc Down; if n > 0 then [n := n - 1; Down(); n := n + 2]; Down()."
ENDLESS = {
    "loop": "in/out x; while true do x := x + 1.",
    "squaring": "in/out x; x := 2; while true do x := x * x.",
    "recursion": "in/out x; proc P; [P(); x := 1]; P().",
}


class Measured(NamedTuple):
    status: int
    seconds: float
    megabytes: float
    message: str
    """The first line on standard error, without its place."""


def measured(arguments: list[str]) -> Measured:
    """A command, under a cap on its memory and its processor time, which is what is counted."""
    quiet = subprocess.DEVNULL
    words = [sys.executable, "-c", CAPPED, *arguments]
    child = subprocess.Popen(words, stdin=quiet, stdout=quiet, stderr=subprocess.PIPE, text=True)
    assert child.stderr
    said = child.stderr.read()
    _, status, usage = os.wait4(child.pid, 0)
    child.returncode = os.waitstatus_to_exitcode(status)
    message, _, peak = said.partition("VmHWM:")
    megabytes = int(peak.split()[0]) / 1024 if peak else math.inf
    first = message.partition("\n")[0].split(": ", 1)[-1]
    return Measured(child.returncode, usage.ru_utime + usage.ru_stime, megabytes, first)


def semwb(command: str, program: str, *options: str) -> Measured:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "program.epl")
        path.write_text(program)
        return measured([command, str(path), *options])


def startup() -> Figures:
    factorial = (ROOT / "languages/epl/examples/factorial.epl").read_text()
    runs = [semwb("diff", factorial) for _ in range(11)]
    median = statistics.median(run.seconds for run in runs)
    yield (
        median <= 0.5 and not runs[0].status,
        f"diff factorial.epl: {median:.2f} s, the median of 11",
    )


def memory() -> Figures:
    for side in ("reference", "machine"):
        short, long = [semwb("run", LOOP, "--on", side, "--input", n) for n in ("1000", "1000000")]
        line = f"{short.megabytes:.0f} MB for 1,000 rounds, {long.megabytes:.0f} MB for 1,000,000"
        yield long.status == 0 and long.megabytes < short.megabytes + 2, f"{side}: {line}"
        deep = semwb("run", RECURSION, "--on", side, "--input", "200000")
        line = f"recursion 200,000 deep in {deep.seconds:.1f} s and {deep.megabytes:.0f} MB"
        yield deep.status == 0, f"{side}: {line}"


def endless() -> Figures:
    for name, program in ENDLESS.items():
        run = semwb("diff", program)
        yield run.status == 4 and run.seconds < 10, f"{name}: undecided after {run.seconds:.1f} s"
