import os
import shlex
import sys
import time

import pytest

import semwb

PYTHON = shlex.quote(sys.executable)


@pytest.fixture
def against(write):
    """Compares a program with a script in the place of the machine."""

    def compare(script, text="in/out x; x := 6 / x.", given="3", **options):
        command = f"{PYTHON} -S {shlex.quote(str(write('a folder/theirs.py', script)))} {{}}"
        [comparison] = semwb.diff(
            semwb.parse(text, "epl"), given, against=command, **options
        ).comparisons
        return comparison

    return compare


def test_it_gets_the_program_and_the_input(against):
    script = (
        "import sys; assert '6 / x' in open(sys.argv[1]).read(); print('x =', 6 // int(input()))"
    )
    assert against(script).verdict == "agree"


@pytest.mark.parametrize(
    ("script", "given", "verdict"),
    [
        ("print('x = 3')", "3", "differ"),
        ("print('x = 2', end='')", "3", "differ"),
        ("raise SystemExit(3)", "0", "agree"),
        ("pass", "0", "differ"),
        ("raise SystemExit(1)", "0", "differ"),
        ("print('x = 2'); raise SystemExit(3)", "3", "differ"),
        ("print('x = 2'); raise SystemExit(4)", "3", "differ"),
        ("import sys; sys.stdout.buffer.write(b'x = 2\\xff\\n')", "3", "differ"),
    ],
)
def test_endings(against, script, given, verdict):
    assert against(script, given=given).verdict == verdict


def test_its_complaint_is_shown(against):
    assert "ZeroDivisionError" in semwb.describe(against("1 / 0"))


def test_output_is_capped(against):
    comparison = against("while True: print('x' * 9999)")
    assert (comparison.verdict, comparison.other.summary) == ("differ", "limit: output")
    assert len(comparison.other.output) < 2**21


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_the_time_limit_also_ends_its_children(against, tmp_path):
    beat = tmp_path / "beat"
    script = f"""
import os, time
if os.fork() == 0:
    for _ in range(3000):
        open({str(beat)!r}, "a").write(".")
        time.sleep(0.01)
time.sleep(30)
"""
    comparison = against(script, timeout=1.5)
    assert (comparison.verdict, comparison.other.summary) == ("differ", "limit: time")
    time.sleep(0.1)
    beats = beat.read_text()
    time.sleep(0.2)
    assert beat.read_text() == beats


def test_it_is_not_blamed_where_the_rules_do_not_finish(against):
    assert against("1 / 0", "in/out x; while true do skip.", steps=100).verdict == "undecided"


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("no-such-compiler {}", "cannot start no-such-compiler"),
        (PYTHON, "needs {}"),
        ("'open {}", "cannot read the command"),
        ("{}", "cannot start"),
    ],
)
def test_a_command_that_cannot_run(cli, command, message):
    ran = cli("fuzz", "epl", "--programs", 1, "--against", command)
    assert ran.status == 2 and message in ran.err


def test_there_is_no_shell(cli, write, tmp_path):
    cli("diff", write("p.expr", "1"), "--against", f"{PYTHON} -c pass {{}} > made; touch made")
    assert not (tmp_path / "made").exists()


def test_a_students_interpreter_is_fuzzed_and_its_bug_shrunk(write):
    script = write(
        "student.py",
        "import sys\nt = open(sys.argv[1]).read()\nprint(0 if 'let' in t else eval(t))",
    )
    report = semwb.fuzz(
        "expr", 10, against=f"{PYTHON} -S {shlex.quote(str(script))} {{}}", stop_after=1
    )
    source = report.findings[0].program.source
    assert source.startswith("let") and len(source) < 32
