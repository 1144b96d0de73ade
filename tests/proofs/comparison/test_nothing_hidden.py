"""Mistakes that could pass for agreement, or leave a finding that does not replay."""

import json
import shlex
import sys

import pytest

import semwb
from semantics.text.files import input_file, read_input, write_file


def test_print_in_a_rule_is_warned_of(epl):
    rule = "replace rule Skip\n do print(1)\n ---\n env |- Skip() ==> done"
    with pytest.warns(UserWarning, match="never compared"):
        epl.extend("loud", rules=rule).validate()


def test_a_campaign_in_which_nothing_is_printed_decides_nothing():
    class Mute:
        def program(self):
            return semwb.parse("PROGRAM P; BEGIN END.", "clang").tree

    report = semwb.fuzz(semwb.language("clang").extend("mute", generator=Mute), 25)
    assert report.verdict == "undecided" and "printed anything" in semwb.describe(report)


class Leaving:
    def Skip(self, c, frame):
        sys.exit(0)


@pytest.mark.parametrize(
    "change",
    [
        {"compiler": Leaving},
        {
            "rules": "replace rule Skip\n do leave()\n ---\n env |- Skip() ==> done",
            "domains": {"leave": sys.exit},
        },
    ],
)
def test_sys_exit_in_a_definition_is_a_defect(epl, change):
    report = semwb.diff(semwb.parse("in/out x; skip.", epl.extend("bug", **change)))
    assert report.verdict == "defect" and "sys.exit" in semwb.describe(report)


def test_sys_exit_elsewhere_is_an_error_and_no_success(cli, write):
    text = "import semwb, sys\nclass C:\n def Skip(self, c, scope): sys.exit()\n"
    path = write("mine.py", text + "language = semwb.language('epl').extend('x', checker=C)")
    assert cli("diff", write("p.epl", "in/out x; skip."), "--lang", path).status == 2


def test_a_corpus_that_was_not_all_run_or_has_a_bad_input_is_reported(cli, write):
    for n in range(4):
        write(f"corpus/{n}.epl", f"in/out x; x := {n}.")
    write("corpus/0.in", "1 2 3")
    ran = cli("fuzz", "epl", "--corpus", "corpus", "--programs", 25, "--strict")
    assert ran.status == 4 and "2 programs of the corpus" in ran.out
    assert "0.epl is left out" in ran.err


@pytest.mark.parametrize("text", ["1 2\r\n", "\udc80", "\ufeff1", "a\0b", "1\x1a", ""])
def test_any_input_is_saved_as_it_is(tmp_path, text):
    path, content = input_file(tmp_path / "p.epl", text)
    write_file(path, content)
    assert read_input(path) == text and (path.name == "p.in") == (text in ("1 2\r\n", ""))


def test_a_difference_that_needs_earlier_runs_says_so(cli, write):
    text = """import semwb
class C:
    compiled = []
    def Program(self, p, scope):
        self.compiled.append(p)
        super().Program(p, scope)
    def Number(self, a, frame):
        self.emit("LIT", a.value + (len(self.compiled) > 1))
language = semwb.language('epl').extend('x', compiler=C)"""
    data = json.loads(cli("fuzz", write("mine.py", text), "--stop-after", 1, "--json").out)
    assert "in a fresh process this program agrees" in data["findings"][0]["note"]
    assert shlex.split(data["findings"][0]["replay"])[1] == "diff"


def test_the_lines_of_a_cached_function_count_as_reached(write):
    text = """import functools, semwb
@functools.cache
def same(n):
    return n
class C:
    def Number(self, a, frame):
        self.emit("LIT", same(a.value))
language = semwb.language('epl').extend('x', compiler=C)"""
    lines = semwb.fuzz(write("mine.py", text), 5).unreached_lines
    assert [line for line in lines if "mine.py" in line] == []
