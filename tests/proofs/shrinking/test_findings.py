"""A finding is never lost, and its replay shows it again."""

import os
import shlex
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

SLOW_POWER = "in/out n; var s; s := -1; s ^= n; n := s."


def replayed(cli):
    [file] = Path("semwb-findings").glob("*.replay")
    return cli(*shlex.split(file.read_text())[1:])


@pytest.mark.parametrize("command", [["fuzz", "--stop-after", 1], ["exhaust", "--size", 5]])
def test_a_finding_that_cannot_be_saved_is_still_reported(cli, write, planted, command):
    language = planted("wrong_link" if command[0] == "fuzz" else "exhaust_checker_crash")
    ran = cli(*command, language, "--out", write("a-file", ""))
    assert ran.status == 1 and "in/out" in ran.out
    assert "warning: the finding could not be saved" in ran.err


def test_a_page_that_cannot_be_written_keeps_the_status(cli, write, wrong_link):
    page = write("a-file", "") / "report.html"
    assert cli("fuzz", wrong_link, "--stop-after", 1, "--html", page).status == 1


def test_a_difference_at_the_end_of_input_replays(cli, write, planted):
    program = write("r.cln", "PROGRAM R; VAR N; BEGIN READ(N); READ(N); WRITE(N) END.")
    assert cli("reduce", program, "--lang", planted("eof_never_compared")).status == 1
    assert replayed(cli).status == 1


def test_a_replay_has_the_steps_and_the_seed_that_matter(cli, write, planted):
    command = ["reduce", write("p.epl", SLOW_POWER), "--lang", planted("power_loop")]
    ran = cli(*command, "--input", 30000, "--steps", 150_000, "--seconds", 0.5)
    assert "--steps 150000" in ran.out and replayed(cli).status == 1


def test_an_exception_in_the_checker_is_a_defect_in_exhaust(cli, planted):
    ran = cli("exhaust", planted("exhaust_checker_crash"), "--size", 5)
    assert ran.status == 1 and "swap x, x" in ran.out and "ValueError" in ran.out
    assert "ValueError" in replayed(cli).err


@pytest.mark.parametrize("failing", ["c.value.value == 97", "c.name == 'w'"])
def test_an_exception_in_the_printer_is_a_defect_in_exhaust(cli, write, failing):
    definition = f"""import semwb
class Printing:
    def Assign(self, c):
        if type(c.value).__name__ == "Number" and {failing}:
            raise KeyError("unforeseen")
        return super().Assign(c)
language = semwb.language("epl").extend("shy", printer=Printing)
"""
    path = write("shy.py", definition.replace("97", "987654321"))
    ran = cli("exhaust", path, "--size", 5, "--names", "w", "--constants", "0,987654321")
    assert ran.status == 1 and "unforeseen" in ran.out


@pytest.mark.parametrize(("number", "jobs"), [(signal.SIGTERM, 1), (signal.SIGHUP, 2)])
def test_a_signal_ends_the_command_with_a_report_and_leaves_nothing(write, tmp_path, number, jobs):
    script = write(
        "slow.sh",
        f"echo $$ > {tmp_path}/pid.new; mv {tmp_path}/pid.new {tmp_path}/pid; exec sleep 40\n",
    )
    (scratch := tmp_path / "scratch").mkdir()
    command = [sys.executable, "-m", "semwb", "fuzz", "epl", "--programs", "1", "--jobs", str(jobs)]
    command += ["--against", f"sh {script} {{}}", "--timeout", "30"]
    with subprocess.Popen(
        command,
        env=os.environ | {"TMPDIR": str(scratch)},
        stdout=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(number, signal.SIG_DFL),
    ) as child:
        while not (tmp_path / "pid").exists() and child.poll() is None:
            time.sleep(0.05)
        child.send_signal(number)
        assert f"stopped early by  {number.name}" in child.communicate()[0]
    assert child.returncode == 128 + number and list(scratch.iterdir()) == []
    with pytest.raises(ProcessLookupError):
        os.kill(int((tmp_path / "pid").read_text()), 0)
